"""Doubles with a bound on their error, or exact rationals; and the record of what failed.

Rounds are checked in batches. An array has the shape (rounds,), (rounds, n) or (labels, rounds, n).
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray  # of doubles, or of rationals in an exact audit
Floats: TypeAlias = NDArray[np.float64]
Real: TypeAlias = float | Fraction
Relation: TypeAlias = Literal["=", "≤", "≥"]

UNIT = 2.0**-52  # twice the relative error of one operation
UNDERFLOW = 1e-150  # covers numbers whose squares are too small for a double
LARGEST = 1e100  # far enough from overflow for any sum of squares
LARGEST_WEIGHT = 1e125  # of θ and prices, which are sums over the rounds


@dataclass(frozen=True)
class Failure:
    round: int | None
    element: int | None
    check: str
    needed: str
    found: str

    def __str__(self) -> str:
        place = "the run" if self.round is None else f"round {self.round}"
        place += "" if self.element is None else f", element {self.element}"
        return f"{place}: {self.check}: needed {self.needed}, found {self.found}"


class Checker:
    """Converts recorded doubles for computing, and keeps the earliest failure."""

    def __init__(self, exact: bool) -> None:
        self.exact = exact
        self.first_round = 1  # of the batch at hand
        self.failure: Failure | None = None

    def require(
        self,
        check: str,
        found: Array,
        relation: Relation,
        needed: Array | Real,
        slack: Array | Real = 0,
    ) -> None:
        """Of every entry in a batch, to within `slack`. A NaN fails."""
        excess = needed - found if relation == "≥" else found - needed
        fine = (abs(excess) if relation == "=" else excess) <= slack
        if fine.all():
            return
        index = tuple(min(np.argwhere(~fine).tolist(), key=lambda place: place[-2:]))
        row, element = (index[0], None) if fine.ndim == 1 else index[-2:]
        number = self.first_round + row
        if self.failure is None or number < (self.failure.round or 0):
            got = float(np.broadcast_to(found, fine.shape)[index])
            wanted = float(np.broadcast_to(np.asarray(needed), fine.shape)[index])
            self.failure = Failure(number, element, check, f"{relation} {wanted!r}", repr(got))

    def require_once(self, check: str, found: float, relation: Relation, needed: float) -> None:
        """Of the run as a whole, with no tolerance."""
        holds = {"=": found == needed, "≤": found <= needed, "≥": found >= needed}[relation]
        if not holds and self.failure is None:
            self.failure = Failure(None, None, check, f"{relation} {needed!r}", repr(found))

    def numbers(self, name: str, recorded: Floats, limit: float = LARGEST) -> Array:
        """A recorded field, with the labels' axis first. It must be finite and within `limit`."""
        values = np.ascontiguousarray(recorded.swapaxes(0, 1) if recorded.ndim == 3 else recorded)
        if not -limit <= values.min() <= values.max() <= limit:
            self.require(f"the size of {name}", abs(values), "≤", limit)
            values = np.where(abs(values) <= limit, values, 0.0)
        return rationals(values) if self.exact else values

    def constant(self, value: float) -> Real:
        return Fraction(value) if self.exact else float(value)


class RunningSum:
    """A sum over the rounds, which lie along `axis` of each batch, 0 or 1."""

    def __init__(self, axis: int = 0) -> None:
        self._axis = axis
        self._total: Array | int = 0

    @property
    def total(self) -> Array:
        """Over all rounds so far."""
        return np.asarray(self._total)

    def add(self, steps: Array) -> Array:
        """The sum as it stands after each round of this batch."""
        sums = partial_sums(self._total, steps, self._axis)
        self._total = sums[:, -1] if self._axis else sums[-1]
        return sums


def partial_sums(start: Array | int, steps: Array, axis: int) -> Array:
    sums = steps.copy()
    rows = np.moveaxis(sums, axis, 0)
    rows[0] += start
    if len(rows) > 32:
        return sums.cumsum(axis)
    for row in range(1, len(rows)):  # faster than cumsum on a few long rows
        rows[row] += rows[row - 1]
    return sums


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=float)


def rationals(values: ArrayLike) -> Array:
    return np.asarray(np.frompyfunc(Fraction, 1, 1)(np.asarray(values, dtype=object)), dtype=object)


def rounded(value: Real, direction: Literal[1, -1]) -> float:
    """The nearest double on that side of the value."""
    nearest = float(value)
    if (Fraction(nearest) - Fraction(value)) * direction >= 0:
        return nearest
    return math.nextafter(nearest, direction * math.inf)
