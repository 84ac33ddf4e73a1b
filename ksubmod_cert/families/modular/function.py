"""f(x) = offset + Σⱼ gains[j, xⱼ − 1] over the assigned elements."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface.base import Function, LocalTerm, Neighbourhood, PathMarginals, Structure
from ksubmod_cert.interface.frozen import Frozen
from ksubmod_cert.interface.relaxation import Data, Objective, Relaxation, whole_step
from ksubmod_cert.interface.shortcuts import is_plain
from ksubmod_cert.interface.summation import added, sum_above
from ksubmod_cert.interface.tracker import Tracker
from ksubmod_cert.lattice import with_label
from ksubmod_cert.numeric import (
    Floats,
    Ints,
    Number,
    as_array,
    as_fraction,
    as_number,
    as_weights,
    exact_sum,
    float_above,
    is_exact,
    summation_error,
    to_floats,
    total,
)
from ksubmod_cert.readers.matrices.arguments import by_label


class Modular(Frozen):
    """`gains` has shape (n, k). A DataFrame names the elements and the labels."""

    _what_is_maximised = "the sum of the picks' gains"
    _fixed = (*Frozen._fixed, "gains", "offset", "_table")

    def __init__(
        self,
        gains: Any,
        offset: Any = 0,
        *,
        elements: Iterable[Any] | None = None,
        labels: Iterable[Any] | None = None,
    ) -> None:
        named = by_label(gains, elements, labels)
        self.gains, constant = as_weights(named.values, "the gain"), as_number(offset, "the offset")
        self.offset = constant if is_exact(constant) else float(constant)
        if self.gains.ndim != 2:
            raise InputError(f"the gains need shape (n, k); got {self.gains.shape}")
        super().__init__(len(self.gains), self.gains.shape[1], named.elements, named.labels)
        self._table = _with_unassigned(self.gains)

    def _chosen(self, x: Ints) -> NDArray[Any]:
        return self._table[np.arange(self.n), x]

    def evaluate(self, x: Ints) -> Number:
        return as_number(total([self.offset, exact_sum(self._chosen(x))]))

    def float_values(self, xs: Ints) -> Floats:
        return float(self.offset) + to_floats(self._chosen(xs)).sum(axis=1)

    def path_marginals(self, x: Ints) -> PathMarginals:
        offset, value = float(to_floats(self.offset)), float(self.evaluate(x))
        return PathMarginals(offset, value, to_floats(self.gains), self.gain_error())

    def magnitude(self) -> float:
        largest = np.abs(to_floats(self.gains)).max(axis=1)
        return abs(float(to_floats(self.offset))) + float(largest.sum())

    def gain_error(self) -> float:
        parts = self.gains[:, 0] if isinstance(self.offset, int) else np.zeros(self.n)
        return summation_error(parts, self.magnitude())

    def neighbourhood(self, x: Ints) -> Neighbourhood:
        changes = to_floats(self._table - self._chosen(x)[:, None])
        return Neighbourhood(float(self.evaluate(x)), changes)

    def structure(self) -> Structure:
        monotone = bool(self.gains.min() >= 0)
        if self.k > 1:
            order = np.argsort(self.gains, axis=1)[:, :2]
            pair_sums = np.take_along_axis(self.gains, order, axis=1).sum(axis=1)
            if pair_sums.min() < 0:
                j = int(pair_sums.argmin())
                x, y = (with_label((0,) * self.n, j, int(i) + 1) for i in order[j])
                reason = f"two gains of {self.names.describe_element(j)} have a negative sum"
                return Structure(False, True, False, reason, (x, y))
        return Structure(True, True, monotone, "modular, and no two gains have a negative sum")

    def local_terms(self) -> list[LocalTerm]:
        constant = as_array([self.offset] * (self.k + 1), "the offset")
        return [((0,), constant), *(((j,), row) for j, row in enumerate(self._table))]

    def tracker(self) -> Tracker:
        return _ModularTracker(self)

    def relaxation(self) -> Relaxation:
        return ModularRelaxation(self)

    def ceiling(self) -> float:
        best = self._table.max(axis=1)
        gained = sum_above(best) if best.dtype.kind == "f" else exact_sum(best)
        return float_above(as_fraction(self.offset) + as_fraction(gained))

    def thinned(self, random: np.random.Generator, keep: float) -> Modular:
        return self._like(self.gains * (random.random((self.n, 1)) < keep), self.offset)

    def merged(self, other: Function) -> Modular | None:
        if is_plain(other, Modular) and other.gains.shape == self.gains.shape:
            return self._like(added(self.gains, other.gains), total([self.offset, other.offset]))
        return None

    def _like(self, gains: NDArray[Any], offset: Number) -> Modular:
        gains = as_weights(gains, "the gain")
        return self._replaced(gains=gains, offset=offset, _table=_with_unassigned(gains))


def _with_unassigned(gains: NDArray[Any]) -> NDArray[Any]:
    return np.hstack([np.zeros_like(gains[:, :1]), gains])


class _ModularTracker(Tracker):
    def __init__(self, modular: Modular) -> None:
        super().__init__(modular)
        self._gains = to_floats(modular.gains)

    def gains(self, elements: Ints) -> Floats:
        return self._gains[elements]


@dataclass(frozen=True)
class ModularRelaxation(Relaxation):
    """A modular function is linear, so it is its own relaxation and needs no prices."""

    f: Modular
    name = "the gains themselves"
    tight = True

    def objective(self, z: Any, unit: float) -> Objective:
        import cvxpy as cp

        f = self.f
        return float(f.offset) / unit + cp.sum(cp.multiply(to_floats(f.gains) / unit, z)), []

    def largest_term(self) -> float:
        return float(np.abs(to_floats(self.f.gains)).max())

    def data(self) -> Data:
        return "linear", {"offset": self.f.offset, "gains": self.f.gains}

    def step(self) -> Fraction:
        return whole_step(self.f.gains, self.f.offset)

    def quick_prices(self, x: Ints) -> Iterator[Floats]:
        yield np.zeros(0)
