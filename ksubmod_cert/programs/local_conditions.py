"""k-submodular tables form the cone {v : A v ≤ 0}, with one row of A per local condition."""

import itertools

import numpy as np
import scipy.sparse

from ksubmod_cert.errors import LimitError
from ksubmod_cert.lattice import size_exceeds
from ksubmod_cert.numeric import Ints

MAX_CELLS = 5_000
MAX_CONDITIONS = 250_000


def condition_cells(n: int, k: int) -> Ints:
    """One row per condition: the flat positions of x, y, their join and their meet."""
    if (
        size_exceeds(n, k, MAX_CELLS)
        or n * n * k * k * (k + 1) ** (n - 2) + n * k * k * (k + 1) ** (n - 1) > 2 * MAX_CONDITIONS
    ):
        raise LimitError(
            f"programs over tables take up to {MAX_CELLS:,} cells and {MAX_CONDITIONS:,} conditions"
        )
    cells, labels = np.arange((k + 1) ** n).reshape((k + 1,) * n), range(1, k + 1)
    rows = [np.zeros((4, 0), dtype=np.int64)]
    for j in range(n):
        at: Ints = np.moveaxis(cells, j, 0).reshape(k + 1, -1)
        rows += [at[[i, m, 0, 0]] for i, m in itertools.combinations(labels, 2)]
    for pair in itertools.combinations(range(n), 2):
        at = np.moveaxis(cells, pair, (0, 1)).reshape(k + 1, k + 1, -1)
        rows += [at[[i, 0, i, 0], [0, m, m, 0]] for i, m in itertools.product(labels, labels)]
    return np.hstack(rows).T


def condition_matrix(cells: Ints, size: int) -> scipy.sparse.csr_array:
    """A: each row is f(join) + f(meet) − f(x) − f(y)."""
    rows, signs = np.repeat(np.arange(len(cells)), 4), np.tile([-1, -1, 1, 1], len(cells))
    return scipy.sparse.csr_array((signs, (rows, cells.ravel())), shape=(len(cells), size))
