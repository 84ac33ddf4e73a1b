"""Concave of modular: f(x) = Σ_g φ(Σ over assigned j of loads[j, xⱼ − 1, g])."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface.base import Function, Neighbourhood, PathMarginals, Structure
from ksubmod_cert.interface.frozen import Frozen
from ksubmod_cert.interface.relaxation import Data, Dual, Objective, Relaxation
from ksubmod_cert.interface.shortcuts import is_plain
from ksubmod_cert.interface.tracker import Tracker
from ksubmod_cert.numeric import (
    EPSILON,
    Floats,
    Ints,
    Number,
    as_weights,
    require_nonnegative,
    to_floats,
)
from ksubmod_cert.readers.matrices.arguments import by_label, per_label
from ksubmod_cert.trusted.evidence import priced

MAX_JOINED_CELLS = 100_000  # joining copies them all, and an audit joins in every round

CURVES: dict[str, Any] = {
    "sqrt": np.sqrt,
    "log1p": np.log1p,
    "saturating": lambda load: -np.expm1(-load),
}
LEAST_SHARE = 1e-4  # of a group's largest load: the square root is too steep below it


class LoadFunction(Frozen):
    """A nondecreasing concave curve, zero at zero, of nonnegative loads of shape (n, k, groups)."""

    loads: NDArray[Any]
    _fixed: ClassVar[tuple[str, ...]] = (*Frozen._fixed, "loads")

    @abstractmethod
    def curve(self, totals: Floats) -> Floats:
        """φ, applied along the last axis."""

    def _worth(self, totals: Floats) -> Floats:
        return self.curve(totals).sum(axis=-1)

    def _chosen(self, x: Ints) -> NDArray[Any]:
        return self.loads[np.arange(self.n), x - 1] * (x > 0)[:, None]

    def evaluate(self, x: Ints) -> Number:
        return float(self._worth(to_floats(self._chosen(x)).sum(axis=0)))

    def _running_totals(self, chosen: NDArray[Any]) -> Floats:
        return np.pad(to_floats(chosen), ((1, 0), (0, 0))).cumsum(axis=0)

    def _relative_error(self) -> float:
        """Such a curve never magnifies a relative error in its argument."""
        return 4 * (self.n + self.loads.shape[2] + 8) * EPSILON

    def path_marginals(self, x: Ints) -> PathMarginals:
        totals = self._running_totals(self._chosen(x))
        after = self._worth(totals[:-1, None] + to_floats(self.loads))
        worth = self._worth(totals)
        error = self._relative_error() * float(after.max())
        return PathMarginals(0.0, float(worth[-1]), after - worth[:-1, None], error)

    def neighbourhood(self, x: Ints) -> Neighbourhood:
        chosen = self._chosen(x)
        others = self._running_totals(chosen)[:-1] + self._running_totals(chosen[::-1])[-2::-1]
        options = np.pad(to_floats(self.loads), ((0, 0), (1, 0), (0, 0)))
        values = self._worth(others[:, None] + options)
        current = values[np.arange(self.n), x]
        return Neighbourhood(float(current[0]), values - current[:, None])

    def structure(self) -> Structure:
        return Structure(True, True, True, "a nondecreasing concave curve of nonnegative loads")

    def tracker(self) -> Tracker:
        return _LoadTracker(self)

    def magnitude(self) -> float:
        return self.ceiling()

    def gain_error(self) -> float:
        return 2 * self._relative_error() * self.ceiling()

    def ceiling(self) -> float:
        top = float(self._worth(to_floats(self.loads).max(axis=1).sum(axis=0)))
        return top * (1 + self._relative_error())

    def thinned(self, random: np.random.Generator, keep: float) -> Self:
        return self._replaced(loads=self.loads * (random.random((self.n, 1, 1)) < keep))


class ConcaveOfModular(LoadFunction):
    """`loads` has shape (n, k, groups), or (n, k) for one group. `curve` is a key of CURVES.

    It may also be a list or dict with a DataFrame or sparse matrix (n, groups) for each label.
    """

    _what_is_maximised = "the sum of a concave curve of each load"
    _fixed = (*LoadFunction._fixed, "_curve")

    def __init__(
        self,
        loads: Any,
        curve: str = "sqrt",
        *,
        elements: Iterable[Any] | None = None,
        labels: Iterable[Any] | None = None,
    ) -> None:
        several = None if hasattr(loads, "shape") else per_label(loads, elements, labels, "group")
        named = several or by_label(loads, elements, labels)
        loads, elements, labels = (
            named.stacked() if several else named.values,
            named.elements,
            named.labels,
        )
        array = as_weights(loads, "the load")
        if array.ndim not in (2, 3):
            raise InputError(f"the loads need shape (n, k) or (n, k, groups); got {array.shape}")
        if curve not in CURVES:
            raise InputError(f"the curve must be one of {', '.join(CURVES)}; got {curve!r}")
        require_nonnegative(array, "the load")
        super().__init__(len(array), array.shape[1], elements, labels)
        self.loads, self._curve = np.atleast_3d(to_floats(array)), curve

    def curve(self, totals: Floats) -> Floats:
        return CURVES[self._curve](totals)

    def relaxation(self) -> Relaxation:
        return ConcaveRelaxation(self)

    def merged(self, other: Function) -> ConcaveOfModular | None:
        if not is_plain(other, ConcaveOfModular) or other._curve != self._curve:
            return None
        fits = self.loads.size + other.loads.size <= MAX_JOINED_CELLS
        if not fits or (other.n, other.k) != (self.n, self.k):
            return None
        return self._replaced(loads=np.concatenate([self.loads, other.loads], axis=2))


class _LoadTracker(Tracker):
    def __init__(self, function: LoadFunction) -> None:
        super().__init__(function)
        self._worth, self._loads = function._worth, to_floats(function.loads)
        self._totals = np.zeros(self._loads.shape[2])

    def gains(self, elements: Ints) -> Floats:
        return self._worth(self._totals + self._loads[elements]) - self._worth(self._totals)

    def _absorb(self, element: int, label: int) -> None:
        self._totals += self._loads[element, label - 1]


@dataclass(frozen=True)
class ConcaveRelaxation(Relaxation):
    """A concave curve of loads is concave in z as it stands.

    Its dual has a tangent per group. The price is the load at which that tangent touches the curve.
    """

    f: ConcaveOfModular
    name = "a tangent to each curve"
    linear = False

    def objective(self, z: Any, unit: float) -> Objective:
        import cvxpy as cp

        f = self.f
        loads = cp.vec(z, order="C") @ f.loads.reshape(f.n * f.k, -1)
        curves = {"sqrt": cp.sqrt, "log1p": cp.log1p, "saturating": lambda t: 1 - cp.exp(-t)}
        return cp.sum(curves[f._curve](loads)) / unit, []

    def largest_term(self) -> float:
        return float(self.f.curve(self.f.loads).max(initial=0))

    def data(self) -> Data:
        return "tangents", {"loads": self.f.loads, "curve": self.f._curve}

    def quick_prices(self, x: Ints) -> Iterator[Floats]:
        yield self.dual(x).start

    def dual(self, x: Ints) -> Dual:
        return _Tangents(self.f.loads, self.f._curve, self.f._chosen(x).sum(axis=0))


class _Tangents(Dual):
    highest = np.inf

    def __init__(self, loads: Floats, curve: str, reached: Floats) -> None:
        self._loads, self._curve, self.work = loads, priced.CURVES[curve], loads.size
        largest = loads.max(axis=(0, 1))
        self.lowest = np.maximum(LEAST_SHARE * largest, np.finfo(float).tiny)
        self.start = np.maximum(np.maximum(reached, largest / 4), self.lowest)
        self.reach = self.start + largest

    def cap(self, prices: Floats) -> tuple[float, Floats]:
        height, slope = (part(prices) for part in self._curve)
        return float((height - slope * prices).sum()), self._loads @ slope

    def excess(self, prices: Floats, z: Floats) -> Floats:
        loads = np.tensordot(z, self._loads, 2)
        return np.clip((loads - prices) / self.reach, -1, 1)
