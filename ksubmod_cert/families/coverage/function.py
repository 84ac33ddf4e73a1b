"""Weighted coverage: each (element, label) covers some items, and f is the weight covered."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface.base import (
    Function,
    Neighbourhood,
    PathMarginals,
    Structure,
    fewest_draws,
)
from ksubmod_cert.interface.relaxation import Data, Dual, Objective, Relaxation, whole_step
from ksubmod_cert.interface.shortcuts import is_plain
from ksubmod_cert.interface.summation import added, alike, sum_above
from ksubmod_cert.interface.tracker import Tracker
from ksubmod_cert.interface.weighted import Weighted, weights_or_ones
from ksubmod_cert.numeric import (
    EPSILON,
    Floats,
    Ints,
    Number,
    as_number,
    as_weights,
    exact_sum,
    is_exact,
    joined_ranges,
    simplest,
    sums_by_group,
    to_floats,
)

MAX_JOINED_ENTRIES = 100_000  # joining copies them all, and an audit joins in every round
NEGLIGIBLE = 1e-3


class Coverage(Weighted):
    """`sets[j][i−1]` holds the items that element j covers under label i.

    `sets` may also map element names to such lists. `weights` maps items to numbers, or is a
    sequence when the items are 0, 1, …; by default each weighs 1.
    """

    _what_is_maximised = "the weight of the items covered"
    unit: Number = 1  # a positive factor on the whole function
    draws: int | None = None  # where the items are a random sample: its size
    _fixed = (*Weighted._fixed, "choices", "items", "unit")

    def __init__(
        self,
        sets: Any,
        weights: Any = None,
        *,
        elements: Iterable[Any] | None = None,
        labels: Iterable[Any] | None = None,
    ) -> None:
        if isinstance(sets, Mapping):
            elements, sets = elements or list(sets), sets.values()
        rows = [_sets_of_element(row, j) for j, row in enumerate(_listed(sets, "the sets"))]
        super().__init__(len(rows), len(rows[0]) if rows else 1, elements, labels)
        if ragged := [j for j, row in enumerate(rows) if len(row) != self.k]:
            raise InputError(f"{self.names.describe_element(ragged[0])} needs {self.k} sets")
        flat = [items for row in rows for items in row]
        index, weights = _indexed_items(flat, weights)
        choices = np.repeat(np.arange(len(flat)), [len(items) for items in flat])
        covered = np.array([index[item] for items in flat for item in items], dtype=np.int64)
        self._connect(choices, covered, weights_or_ones(weights, len(index)))
        self.unit = type(self).unit

    @staticmethod
    def from_entries(
        n: int,
        k: int,
        choices: Any,
        items: Any,
        weights: Any,
        unit: Number = 1,
        *,
        elements: Iterable[Any] | None = None,
        labels: Iterable[Any] | None = None,
    ) -> Coverage:
        """Element j under label i covers `items[e]` for each e with `choices[e]` = j·k + i − 1."""
        f = Coverage.__new__(Coverage)
        Function.__init__(f, n, k, elements, labels)
        f.unit, sizes = as_number(unit, "the unit"), as_weights(weights, "the weights")
        if f.unit <= 0 or sizes.ndim != 1 or np.shape(choices) != np.shape(items):
            raise InputError("give a positive unit, a weight per item and an item per choice")
        f._connect(_indices(choices, n * k, "choice"), _indices(items, len(sizes), "item"), sizes)
        return f

    def _connect(self, choices: Ints, items: Ints, weights: Any) -> None:
        """Choice j·k + i − 1 covers the items paired with it."""
        count = max(len(weights), 1)
        keys = np.sort(choices * count + items)  # several times quicker than np.unique
        self.choices, self.items = np.divmod(keys[np.diff(keys, prepend=-1) > 0], count)
        self._starts = np.searchsorted(self.choices, np.arange(self.n * self.k + 1))
        self._owners = self.choices if self.k == 1 else self.choices // self.k
        self.weights = weights

    def _entries(self, choices: Ints) -> Ints:
        """Where in `items` these choices' items stand, in order."""
        starts = self._starts[choices]
        sizes = self._starts[choices + 1] - starts
        return joined_ranges(starts, sizes)

    def _chosen(self, x: Ints) -> Ints:
        assigned = np.flatnonzero(x)
        return self._entries(assigned * self.k + x[assigned] - 1)

    def evaluate(self, x: Ints) -> Number:
        covered = np.zeros(len(self.weights), dtype=bool)
        covered[self.items[self._chosen(x)]] = True
        total = exact_sum(self.weights[covered]) * self.unit
        return simplest(Fraction(total)) if is_exact(total) else total

    def _gains_where(self, counted: Any) -> Floats:
        entry_weights = self._float_weights[self.items] * counted
        gains = sums_by_group(self.choices, entry_weights, self.n * self.k)
        return float(self.unit) * gains.reshape(self.n, self.k)

    def path_marginals(self, x: Ints) -> PathMarginals:
        chosen, first = self._chosen(x), np.full(len(self.weights), self.n)
        np.minimum.at(first, self.items[chosen], self._owners[chosen])
        marginals = self._gains_where(first[self.items] >= self._owners)
        value = float(self.unit) * float(self._float_weights[first < self.n].sum())
        return PathMarginals(0.0, value, marginals, self.gain_error())

    def magnitude(self) -> float:
        return float(self.unit) * self._total_weight()

    def gain_error(self) -> float:
        error = self._summation_error()
        if self.unit != 1:
            error = float(self.unit) * (error + 4 * EPSILON * self._total_weight())
        return error

    def neighbourhood(self, x: Ints) -> Neighbourhood:
        chosen = self._chosen(x)
        counts = np.bincount(self.items[chosen], minlength=len(self.weights))
        sole = np.full(len(self.weights), -1)
        sole[self.items[chosen]] = self._owners[chosen]
        sole[counts > 1] = self.n
        holder = sole[self.items]
        gains = np.pad(self._gains_where((holder < 0) | (holder == self._owners)), ((0, 0), (1, 0)))
        value = float(self.unit) * float(self._float_weights[counts > 0].sum())
        return Neighbourhood(value, gains - gains[np.arange(self.n), x][:, None])

    def structure(self) -> Structure | None:
        if (self.weights < 0).any():
            return None
        return Structure(True, True, True, "coverage with nonnegative weights")

    def tracker(self) -> Tracker:
        return _CoverageTracker(self)

    def relaxation(self) -> Relaxation:
        return CoverageRelaxation(self)

    def ceiling(self) -> float:
        reachable = np.bincount(self.items, minlength=len(self.weights)) > 0
        return sum_above(self.weights[reachable & (self.weights > 0)], self.unit)

    def merged(self, other: Function) -> Coverage | None:
        if not is_plain(other, Coverage) or (other.n, other.k) != (self.n, self.k):
            return None
        if other.items is self.items:
            return self.reweighted(added(self.weights, other.weights))
        if other.unit != self.unit or len(self.items) + len(other.items) > MAX_JOINED_ENTRIES:
            return None
        choices = np.concatenate([self.choices, other.choices])
        items = np.concatenate([self.items, other.items + len(self.weights)])
        weights = np.concatenate(alike(self.weights, other.weights))
        joined = Coverage.from_entries(self.n, self.k, choices, items, weights, self.unit)
        joined.names, joined.draws = self.names, fewest_draws([self, other])
        return joined


class _CoverageTracker(Tracker):
    def __init__(self, coverage: Coverage) -> None:
        super().__init__(coverage)
        self._coverage = coverage
        self._uncovered = float(coverage.unit) * coverage._float_weights

    def gains(self, elements: Ints) -> Floats:
        f = self._coverage
        if len(elements) == len(self.x):  # one pass over all the entries, with none to look up
            gains = sums_by_group(f.choices, self._uncovered[f.items], f.n * f.k)
            return gains.reshape(f.n, f.k)[elements]
        choices = (elements[:, None] * f.k + np.arange(f.k)).ravel()
        rows = np.repeat(np.arange(len(choices)), f._starts[choices + 1] - f._starts[choices])
        open_weights = self._uncovered[f.items[f._entries(choices)]]
        return sums_by_group(rows, open_weights, len(choices)).reshape(-1, f.k)

    def _absorb(self, element: int, label: int) -> None:
        f, choice = self._coverage, element * self._coverage.k + label - 1
        self._uncovered[f.items[f._starts[choice] : f._starts[choice + 1]]] = 0


def _indices(values: Any, count: int, what: str) -> Ints:
    array = np.ravel(values)
    if array.size and (array.dtype.kind not in "iu" or array.min() < 0 or array.max() >= count):
        raise InputError(f"each {what} must be an index in 0…{count - 1}")
    return array.astype(np.int64)


def _listed(collection: Any, place: str) -> list[Any]:
    if isinstance(collection, str | bytes):
        raise InputError(
            f"{place} must be a collection, not the text {collection!r:.40}; "
            f"for one item, write [{collection!r:.40}]"
        )
    try:
        return list(collection)
    except TypeError as error:
        raise InputError(f"{place} must be a collection; got {collection!r:.40}") from error


def _sets_of_element(row: Any, element: int) -> list[list[Hashable]]:
    if isinstance(row, Mapping | Set):
        raise InputError(f"element {element} needs a list of sets, in the order of the labels")
    sets = _listed(row, f"the sets of element {element}")
    return [_listed(s, f"the set of element {element}, label {i}") for i, s in enumerate(sets, 1)]


def _indexed_items(sets: list[list[Hashable]], weights: Any) -> tuple[dict[Hashable, int], Any]:
    try:
        named = dict.fromkeys(item for items in sets for item in items)
    except TypeError as error:
        raise InputError(f"an item must be a name, a number or a tuple: {error}") from error
    if any(isinstance(item, bool | np.bool_) for item in named):
        raise InputError("a set lists the items that it covers, not True or False for each item")
    if hasattr(weights, "keys"):  # a pandas Series too goes by name
        weights = dict(weights.items())
    if weights is None:
        return {item: index for index, item in enumerate(sorted(named, key=repr))}, None
    keys = list(weights) if isinstance(weights, Mapping) else range(len(weights))
    index: dict[Hashable, int] = {item: position for position, item in enumerate(keys)}
    if missing := [item for item in named if item not in index]:
        raise InputError(f"item {missing[0]!r} has no weight")
    return index, list(weights.values()) if isinstance(weights, Mapping) else weights


@dataclass(frozen=True)
class CoverageRelaxation(Relaxation):
    """Coverage's linear relaxation: an item counts as far as it is covered, up to once.

    Its dual has a price from 0 to 1 per item: the share of its weight that is paid in any case.
    """

    f: Coverage
    name = "a price on each item"
    tight = True

    def objective(self, z: Any, unit: float) -> Objective:
        import cvxpy as cp

        from ksubmod_cert.programs.integer import nonnegative, variable

        f = self.f
        covered = variable(len(f.weights))
        value = (float(f.unit) * nonnegative(f.weights) / unit) @ covered
        return value, [covered <= 1, covered <= _covers(f).T @ cp.vec(z, order="C")]

    def largest_term(self) -> float:
        return float(self.f.unit) * float(np.abs(to_floats(self.f.weights)).max(initial=0))

    def data(self) -> Data:
        f = self.f
        sets = {"entries": (f.choices, f.items), "similarity": 1}
        return "service", {"shape": (f.n, f.k), "weights": f.weights, "unit": f.unit, **sets}

    def step(self) -> Fraction:
        return whole_step(self.f.weights, unit=self.f.unit)

    def _covered(self, x: Ints) -> Floats:
        prices = np.zeros(len(self.f.weights))
        prices[self.f.items[self.f._chosen(x)]] = 1
        return prices

    def quick_prices(self, x: Ints) -> Iterator[Floats]:
        yield self._covered(x)
        yield np.zeros(len(self.f.weights))

    def dual(self, x: Ints) -> Dual:
        return _ItemPrices(self.f, self._covered(x) / 2)


def _covers(f: Coverage) -> Any:
    """A row per choice and a column per item."""
    import scipy.sparse

    arrays = np.ones(len(f.items)), f.items.astype(np.int32), f._starts.astype(np.int32)
    return scipy.sparse.csr_array(arrays, (f.n * f.k, len(f.weights)))


class _ItemPrices(Dual):
    highest = reach = 1.0

    def __init__(self, f: Coverage, start: Floats) -> None:
        self.start, self.work = start, len(f.items) + 8 * len(start)
        self._covers, self._k = _covers(f), f.k
        self._weights = float(f.unit) * np.maximum(to_floats(f.weights), 0)

    def cap(self, prices: Floats) -> tuple[float, Floats]:
        paid = self._weights * prices
        constant, unpaid = float(paid.sum()), np.subtract(self._weights, paid, out=paid)
        return constant, (self._covers @ unpaid).reshape(-1, self._k)

    def excess(self, prices: Floats, z: Floats) -> Floats:
        rows = np.flatnonzero((shares := z.ravel()) > NEGLIGIBLE)
        excess = shares[rows] @ self._covers[rows]
        excess -= 1
        return np.minimum(excess, 1, out=excess)
