"""Facility location's linear relaxation: each client splits itself among the open sites.

Its dual has a price per client: the similarity that it is granted in any case.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.families.facility.dense import DenseSimilarity
from ksubmod_cert.families.facility.sparse import SparseSimilarity
from ksubmod_cert.interface.relaxation import Data, Dual, Objective, Relaxation, whole_step
from ksubmod_cert.numeric import Floats, Ints, to_floats

NEGLIGIBLE = 1e-3

Similarity = DenseSimilarity | SparseSimilarity


@dataclass(frozen=True)
class FacilityLocationRelaxation(Relaxation):
    similarity: Similarity
    weights: NDArray[Any]
    name = "a price on each client"
    tight = True

    def objective(self, z: Any, unit: float) -> Objective:
        import cvxpy as cp
        import scipy.sparse

        from ksubmod_cert.programs.integer import nonnegative, variable

        weights = nonnegative(self.weights)
        pairs = scipy.sparse.coo_array(self.similarity.matrix)
        if not pairs.nnz:
            return 0 * cp.sum(z), []
        serves, each = variable(pairs.nnz), (pairs.col, np.arange(pairs.nnz))
        by_client = scipy.sparse.csr_array((np.ones(pairs.nnz), each), (len(weights), pairs.nnz))
        value = (pairs.data * weights[pairs.col] / unit) @ serves
        return value, [by_client @ serves <= 1, serves <= cp.vec(z, order="C")[pairs.row]]

    def largest_term(self) -> float:
        tops = self.similarity.tops(self.similarity.floats)
        return float((tops * np.abs(to_floats(self.weights))).max())

    def data(self) -> Data:
        shape = self.similarity.shape[:2]
        return "service", {"shape": shape, "weights": self.weights, **self.similarity.data()}

    def step(self) -> Fraction:
        return whole_step(self.weights, self.similarity.values)

    def quick_prices(self, x: Ints) -> Iterator[Floats]:
        yield self.similarity.served(x, self.similarity.floats)
        yield np.zeros(len(self.weights))

    def dual(self, x: Ints) -> Dual:
        return _ClientPrices(self.similarity, np.maximum(to_floats(self.weights), 0), x)


class _ClientPrices(Dual):
    def __init__(self, similarity: Similarity, weights: Floats, x: Ints) -> None:
        self._similarity, self._weights = similarity, weights
        self.start = similarity.served(x, similarity.floats)
        self.highest = similarity.tops(similarity.floats)
        self.work = similarity.work + 8 * len(weights)
        missed = self.highest - self.start
        self.reach = np.minimum(self.highest, missed + missed.mean()) / 2

    def cap(self, prices: Floats) -> tuple[float, Floats]:
        gains = self._similarity.surplus(prices, self._weights)
        return float(prices @ self._weights), gains.reshape(-1, self._similarity.shape[1])

    def excess(self, prices: Floats, z: Floats) -> Floats:
        rows = np.flatnonzero((shares := z.ravel()) > NEGLIGIBLE)
        return np.minimum(self._similarity.demand(prices, rows, shares[rows]) - 1, 1)
