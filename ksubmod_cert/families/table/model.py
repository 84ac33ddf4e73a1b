"""Models of value tables: one file, or a folder with one per round."""

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface import Table
from ksubmod_cert.models.built import Built
from ksubmod_cert.models.context import Context
from ksubmod_cert.models.schema import DataSettings
from ksubmod_cert.readers.tables.values import read_full_table


class Keys(DataSettings):
    pass


def build(context: Context[Keys]) -> Built:
    if context.timed:
        raise InputError("value tables have no time windows; give a folder with one per round")
    k, labels = context.settings.k, context.settings.labels
    return context.assemble(
        lambda sources: read_full_table(context.only(sources), k, labels),
        lambda table: Table(table.values),
    )
