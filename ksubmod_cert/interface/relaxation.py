"""What a family knows about its own optimum. z[j, i−1] = 1 when element j has label i.

A family states its relaxation three ways: as a CVXPY program, as plain data for the trusted
checker, and as a fast search for prices. A wrong price can only loosen a bound.
"""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from ksubmod_cert.numeric import Floats, Ints

Objective: TypeAlias = tuple[Any, list[Any]]
Data: TypeAlias = tuple[str, dict[str, Any]]  # a kind of `trusted.evidence`, and its arguments


@dataclass(frozen=True)
class Effort:
    """`amount` scales a count of operations, so it gives the same result on every machine."""

    amount: float = 1.0
    deadline: float = math.inf  # on the clock of `time.monotonic`

    def steps(self, usual: int, work_each: float, work_in_all: float) -> int:
        return int(self.amount * min(usual, work_in_all / max(work_each, 1)))

    def spent(self, within: float = 0.0) -> bool:
        return not self.amount or time.monotonic() + within >= self.deadline


class Dual(ABC):
    """A cap for each vector of prices from `lowest` to `highest`, for a descent to choose among."""

    start: Floats
    lowest: Floats | float = 0.0
    highest: Floats | float
    reach: Floats | float  # how far a price may usefully move from the start
    work: int  # the operations in one call of `cap`

    @abstractmethod
    def cap(self, prices: Floats) -> tuple[float, Floats]:
        """Its constant, and its gains of shape (n, k)."""

    @abstractmethod
    def excess(self, prices: Floats, z: Floats) -> Floats:
        """From −1 to 1 for each price: positive where a rise would lower the cap at this z."""


class Relaxation(ABC):
    name: str  # what the bound is called in results
    linear = True  # whether `objective` suits a solver of integer linear programs
    tight = False  # whether its best prices do as well as any mixture of caps along paths

    @abstractmethod
    def objective(self, z: Any, unit: float) -> Objective:
        """A concave CVXPY expression and constraints whose maximum, for whole z, is f/unit."""

    @abstractmethod
    def largest_term(self) -> float:
        """The size of the largest coefficient in f, so that a program can be scaled."""

    @abstractmethod
    def data(self) -> Data:
        """All that the checker knows of f."""

    def step(self) -> Fraction:
        """A number of which every value of f is a whole multiple, or 0."""
        return Fraction(0)

    def quick_prices(self, x: Ints) -> Iterator[Floats]:
        """Prices that need no search, given a good assignment."""
        return iter(())

    def dual(self, x: Ints) -> Dual | None:
        """For the descent that sets prices and the constraints' prices together."""
        return None

    def own_prices(self, effort: Effort, to_beat: float) -> Iterator[Floats]:
        """From a search of the family's own: the best first, then safer ones should it fail."""
        return iter(())


def whole_step(*parts: Any, unit: Any = 1) -> Fraction:
    """`unit`, if it is exact and every part holds whole numbers. Otherwise 0."""
    whole = all(np.asarray(part).dtype.kind in "iub" for part in parts)
    return Fraction(unit) if whole and isinstance(unit, int | Fraction) else Fraction(0)
