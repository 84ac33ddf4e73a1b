"""`ks.files`: the public readers. None of them executes anything that a data file says."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface import Table
from ksubmod_cert.models.context import Context
from ksubmod_cert.models.load import load_model
from ksubmod_cert.models.model import Model
from ksubmod_cert.models.schema import validated
from ksubmod_cert.readers.graphs.formats import read_graph
from ksubmod_cert.readers.graphs.graph import Graph
from ksubmod_cert.readers.matrices.matrix import Matrix, read_matrix
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables.values import Entries, read_entries, read_full_table

__all__ = [
    "Graph",
    "Matrix",
    "Model",
    "Source",
    "load_model",
    "read_graph",
    "read_matrix",
    "read_table",
]


def read_table(path: Any, k: int | None = None, labels: Sequence[str] | None = None) -> Table:
    """From a file, a DataFrame or an array. Every assignment must have a value."""
    table = read_full_table(Source.of(path), k, labels)
    return Table(table.values, elements=table.elements, labels=table.labels)


def read_partial_table(paths: Sequence[Any], **settings: Any) -> Entries:
    """A value table that may have gaps. `settings` are the keys of a model file."""
    keys = validated({"family": "table", **settings})
    if len(paths) > 1 or keys.family != "table":
        raise InputError("a partial table is one file of the family table")
    return read_entries(Context(keys, Path()).source(paths[0]), keys.k, keys.labels)
