"""Models of independent gains: a row per element and a column per label, or a long table."""

from ksubmod_cert.families.modular.function import Modular
from ksubmod_cert.models.built import Built
from ksubmod_cert.models.context import Context
from ksubmod_cert.models.schema import DataSettings
from ksubmod_cert.readers.matrices.cubes import Meaning

GAINS = Meaning("gain", rounded=False, signed=True)  # the verdict rests on sums of two gains


class Keys(DataSettings):
    pass


def build(context: Context[Keys]) -> Built:
    return context.of_matrices(GAINS, lambda cube: Modular(cube.dense()[:, :, 0]), monotone=False)
