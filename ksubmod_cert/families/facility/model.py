"""Models of facility location: similarities by site, label and client. Sparse data stays sparse."""

from ksubmod_cert.families.facility.function import FacilityLocation
from ksubmod_cert.families.facility.sparse import SparseSimilarity
from ksubmod_cert.models.built import Built
from ksubmod_cert.models.context import Context
from ksubmod_cert.models.schema import DataSettings
from ksubmod_cert.readers.matrices.cubes import Cube, Meaning

SIMILARITIES = Meaning("similarity", "client", additive=False)


class Keys(DataSettings):
    pass


def build(context: Context[Keys]) -> Built:
    return context.of_matrices(SIMILARITIES, _facility, monotone=True, joins=True)


def _facility(cube: Cube) -> FacilityLocation:
    if not cube.sparse:
        return FacilityLocation(cube.dense())
    sites, labels, clients = cube.at
    choices = sites * cube.k + labels
    return FacilityLocation(SparseSimilarity(cube.shape, choices, clients, cube.values))
