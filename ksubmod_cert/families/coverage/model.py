"""Models of coverage: rows of element, label and item, or sets drawn from a seed."""

from dataclasses import replace

import numpy as np

from ksubmod_cert.errors import LimitError
from ksubmod_cert.families.coverage.function import Coverage
from ksubmod_cert.models.built import Built
from ksubmod_cert.models.context import MAX_GENERATED, Context
from ksubmod_cert.models.schema import DataSettings, Natural
from ksubmod_cert.readers.layout import Count
from ksubmod_cert.readers.matrices.cubes import Cube, Meaning
from ksubmod_cert.readers.ordering import combined
from ksubmod_cert.seeds import generator

SETS = Meaning("weight", "item", rounded=False, signed=True, listed=True)


class Keys(DataSettings):
    items: Count | None = None
    set_size: Count = 10
    seed: Natural = 0


def build(context: Context[Keys]) -> Built | Coverage:
    if not context.settings.data:
        return _drawn(context)

    def make(cube: Cube) -> Coverage:
        if context.timed or cube.source.is_round:  # a run relies on every round being monotone
            replace(cube, meaning=replace(SETS, signed=False)).require_signs()
        elements, labels, items = cube.at
        weights = context.fast(_item_weights(cube))
        return Coverage.from_entries(cube.n, cube.k, elements * cube.k + labels, items, weights)

    return context.of_matrices(SETS, make, monotone=True, joins=True)


def _item_weights(cube: Cube) -> np.ndarray:
    items, weights = cube.at[2], np.zeros(cube.shape[2], cube.values.dtype)
    present, group = np.unique(items, return_inverse=True)
    weights[present] = combined(group, cube.values, "first")
    if (others := weights[items] != cube.values).any() and cube.parts and cube.lines is not None:
        entry = others.argmax()
        problem = f"the item {cube.parts[items[entry]]!r} had another weight on an earlier line"
        raise cube.source.error(problem, int(cube.lines[entry]))
    return weights


def _drawn(context: Context[Keys]) -> Coverage:
    settings = context.settings
    n, k = len(context.elements or ()) or settings.needs("n"), context.k or settings.needs("k")
    if max(n * k * settings.set_size, items := settings.needs("items")) > MAX_GENERATED:
        raise LimitError(f"generated coverage may have up to {MAX_GENERATED:,} entries")
    sets = generator(settings.seed, "data").random((n, k, settings.set_size)) * items
    return Coverage(sets.astype(np.int64).tolist(), np.ones(items, dtype=np.int64))
