"""Models of a concave curve of each group's load."""

from ksubmod_cert.families.concave.function import ConcaveOfModular
from ksubmod_cert.models.built import Built
from ksubmod_cert.models.context import Context
from ksubmod_cert.models.schema import DataSettings
from ksubmod_cert.readers.matrices.cubes import Meaning

LOADS = Meaning("load", "group")


class Keys(DataSettings):
    curve: str = "sqrt"


def build(context: Context[Keys]) -> Built:
    curve = context.settings.curve
    ConcaveOfModular([[0]], curve)  # so that an unknown curve is refused before any round
    return context.of_matrices(LOADS, lambda cube: ConcaveOfModular(cube.dense(), curve), True)
