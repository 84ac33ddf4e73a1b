"""Facility location: f(x) = Σ_c weight_c · max over assigned j of similarity[j, xⱼ − 1, c]."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.errors import InputError
from ksubmod_cert.families.facility.dense import DenseSimilarity
from ksubmod_cert.families.facility.relaxation import FacilityLocationRelaxation, Similarity
from ksubmod_cert.families.facility.sparse import SparseSimilarity
from ksubmod_cert.interface.base import Function, Neighbourhood, PathMarginals, Structure
from ksubmod_cert.interface.relaxation import Relaxation
from ksubmod_cert.interface.shortcuts import is_plain
from ksubmod_cert.interface.summation import added, alike, sum_above
from ksubmod_cert.interface.tracker import Tracker
from ksubmod_cert.interface.weighted import Weighted, weights_or_ones
from ksubmod_cert.names import by_name
from ksubmod_cert.numeric import (
    EPSILON,
    Floats,
    Ints,
    Number,
    as_weights,
    exact_sum,
    require_nonnegative,
    summation_error,
    to_floats,
)
from ksubmod_cert.readers.matrices.arguments import per_label

MAX_JOINED_ENTRIES = 100_000  # joining copies them all, and an audit joins in every round


class FacilityLocation(Weighted):
    """`similarity` is nonnegative, with shape (n, k, clients), or (n, clients) for k = 1.

    It may also be a DataFrame or SciPy sparse matrix of sites × clients, or a list or dict of
    them, one per label. Sparse data stays sparse. `weights` may go by the clients' names.
    """

    _what_is_maximised = "the sum of each client's best value"
    _fixed = (*Weighted._fixed, "similarity")
    similarity: Any  # an array, or a `SparseSimilarity`

    def __init__(
        self,
        similarity: Any,
        weights: Any = None,
        *,
        elements: Iterable[Any] | None = None,
        labels: Iterable[Any] | None = None,
    ) -> None:
        clients = None
        if named := per_label(similarity, elements, labels, "client"):
            elements, labels, clients = named.elements, named.labels, named.parts
            sparse = any(hasattr(matrix, "tocoo") for matrix in named.values)
            similarity = SparseSimilarity.of_matrices(named.values) if sparse else named.stacked()
        self.is_sparse = isinstance(similarity, SparseSimilarity)
        self.similarity = similarity if self.is_sparse else _dense(similarity)
        n, k, count = self.similarity.shape
        super().__init__(n, k, elements, labels)
        self.weights = weights_or_ones(by_name(weights, clients, count, "weights", "client"), count)
        self._held: Similarity = similarity if self.is_sparse else DenseSimilarity(self.similarity)
        self._tops = self._held.tops(self._held.floats)

    def _sparse(self) -> SparseSimilarity:
        return self.similarity if self.is_sparse else SparseSimilarity.of_array(self.similarity)

    def _stored(self) -> NDArray[Any]:
        return self.similarity.values if self.is_sparse else self.similarity

    def evaluate(self, x: Ints) -> Number:
        best = self._held.served(x, self._stored())
        if "f" in (best.dtype.kind, self.weights.dtype.kind):
            return float(to_floats(best) @ self._float_weights)
        if not self._sum_error():  # so no product is large
            return exact_sum(best * self.weights)
        return exact_sum(best.astype(object) * self.weights.astype(object))

    def path_marginals(self, x: Ints) -> PathMarginals:
        marginals, served = self._held.along_path(x, self._float_weights)
        return PathMarginals(0.0, float(served @ self._float_weights), marginals, self._sum_error())

    def magnitude(self) -> float:
        return float(self._tops @ np.abs(self._float_weights))

    def _sum_error(self) -> float:
        kind = np.result_type(self._stored(), self.weights)  # which says if the sums are exact
        return 2 * summation_error(np.empty(len(self.weights), kind), self.magnitude())

    def gain_error(self) -> float:
        error, dropped = self._sum_error(), _FacilityTracker.NOISE * self.magnitude()
        return 0.0 if not error and dropped < 1 else error + 2 * dropped

    def neighbourhood(self, x: Ints) -> Neighbourhood:
        values = self._held.relabelled(x, self._float_weights)
        current = values[np.arange(self.n), x]
        return Neighbourhood(float(current[0]), values - current[:, None])

    def structure(self) -> Structure | None:
        if (self.weights < 0).any():
            return None
        return Structure(True, True, True, "facility location with nonnegative weights")

    def tracker(self) -> Tracker:
        return _SparseTracker(self) if self.is_sparse else _FacilityTracker(self)

    def relaxation(self) -> Relaxation:
        return FacilityLocationRelaxation(self._held, self.weights)

    def ceiling(self) -> float:
        stored = self._stored()
        if "f" in (stored.dtype.kind, self.weights.dtype.kind):
            return sum_above(self._tops * np.maximum(self._float_weights, 0))
        best = self._held.tops(stored)
        return sum_above(best.astype(object) * np.maximum(self.weights, 0).astype(object))

    def merged(self, other: Function) -> FacilityLocation | None:
        if not is_plain(other, FacilityLocation) or (other.n, other.k) != (self.n, self.k):
            return None
        if other.similarity is self.similarity:
            return self.reweighted(added(self.weights, other.weights))
        if self._stored().size + other._stored().size > MAX_JOINED_ENTRIES:
            return None
        weights = np.concatenate(alike(self.weights, other.weights))
        if self.is_sparse or other.is_sparse:
            joined = FacilityLocation(self._sparse().beside(other._sparse()), weights)
        else:
            both = np.concatenate(alike(self.similarity, other.similarity), axis=2)
            joined = FacilityLocation(both, weights)
        joined.names = self.names
        return joined


def _dense(similarity: Any) -> NDArray[Any]:
    array = as_weights(similarity, "the similarity")
    if array.ndim not in (2, 3) or array.size == 0:
        raise InputError(f"the similarity needs shape (n, k, clients); got {array.shape}")
    require_nonnegative(array, "the similarity")
    return array[:, None, :] if array.ndim == 2 else array


class _SparseTracker(Tracker):
    def __init__(self, facility: FacilityLocation) -> None:
        super().__init__(facility)
        self._similarity, self._weights = facility.similarity, facility._float_weights
        self._best = np.zeros(len(self._weights))

    def gains(self, elements: Ints) -> Floats:
        return self._similarity.gains(elements, self._best, self._weights)

    def _absorb(self, element: int, label: int) -> None:
        stored = self._similarity
        entries = stored.entries_of(np.array([element * stored.k + label - 1]))
        np.maximum.at(self._best, stored.clients[entries], stored.floats[entries])


class _FacilityTracker(Tracker):
    ROWS = 32  # keeps the buffer in cache
    NOISE = 32 * EPSILON

    def __init__(self, facility: FacilityLocation) -> None:
        super().__init__(facility)
        self._similarity, self._weights = facility._held.floats, facility._float_weights
        self._buffer = np.empty_like(self._similarity[: self.ROWS], order="C")
        self._best = np.zeros(len(self._weights))
        self._value_now = self._noise = 0.0

    def gains(self, elements: Ints) -> Floats:
        if len(elements) == len(self.x):  # nothing is open yet
            return (self._similarity.reshape(-1, len(self._best)) @ self._weights).reshape(
                len(self.x), -1
            )[elements]
        gains = np.empty((len(elements), self._similarity.shape[1]))
        for start in range(0, len(elements), self.ROWS):
            chunk = elements[start : start + self.ROWS]
            rows = self._similarity.take(chunk, 0, self._buffer[: len(chunk)], mode="clip")
            np.maximum(rows, self._best, out=rows)
            flat = rows.reshape(-1, len(self._best)) @ self._weights
            gains[start : start + self.ROWS] = flat.reshape(len(rows), -1)
        gains -= self._value_now
        gains[np.abs(gains) <= self._noise] = 0  # so that no useless site is picked
        return gains

    def _absorb(self, element: int, label: int) -> None:
        np.maximum(self._best, self._similarity[element, label - 1], out=self._best)
        self._value_now = float(self._best @ self._weights)
        self._noise = self.NOISE * float(self._best @ np.abs(self._weights))
