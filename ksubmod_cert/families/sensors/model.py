"""Models of sensor placement: readings by place, type and moment. Some may be missing."""

from dataclasses import replace

import numpy as np

from ksubmod_cert.families.sensors.function import Entropy
from ksubmod_cert.models.built import Built
from ksubmod_cert.models.context import Context
from ksubmod_cert.models.schema import DataSettings
from ksubmod_cert.numeric import to_floats
from ksubmod_cert.readers.layout import Count
from ksubmod_cert.readers.matrices.cubes import Cube, Meaning

READINGS = Meaning("reading", "moment", signed=True, missing=True, additive=False)


class Keys(DataSettings):
    bins: Count = 3


def build(context: Context[Keys]) -> Built:
    def make(cube: Cube) -> Entropy:
        cells = cube.n * cube.k * cube.shape[2]
        if cube.complete or len(cube.values) == cells:
            readings = cube.dense()
        else:
            readings = replace(cube, values=to_floats(cube.values)).dense(np.nan)
            share = "some" if context.timed else f"{cells - len(cube.values):,} of {cells:,}"
            cube.source.note(f"{share} readings are missing; each counts as its sensor's usual one")
        return Entropy(list(readings.swapaxes(0, 1)), context.settings.bins)

    return context.of_matrices(READINGS, make, monotone=True)
