"""The value-oracle interface. A family defines `evaluate`; the rest has slow defaults."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface.relaxation import Relaxation
from ksubmod_cert.interface.shortcuts import HasShortcuts, shortcut
from ksubmod_cert.interface.tracker import Tracker
from ksubmod_cert.lattice import Assignment, as_labels
from ksubmod_cert.names import Names
from ksubmod_cert.numeric import (
    EXACT_FLOAT_LIMIT,
    Floats,
    Ints,
    Number,
    as_number,
    as_values,
    difference,
    to_floats,
    unseen_rounding,
    whole_number,
)

# The elements a term depends on, in increasing order, and its table over them.
LocalTerm: TypeAlias = tuple[tuple[int, ...], NDArray[Any]]

MAX_ELEMENTS = 10_000_000
MAX_LABELS = 10_000
MAX_CELLS = 20_000_000
MAX_SIZES = 9


@dataclass(frozen=True)
class PathMarginals:
    """What f does as a full assignment x is built up, one element at a time in index order.

    marginals[j, i−1] = f(x₀…x_{j−1}, i, 0…0) − f(x₀…x_{j−1}, 0, 0…0).
    """

    base: float  # f(0)
    value: float  # f(x)
    marginals: Floats
    error: float  # bounds the rounding error of each number above


@dataclass(frozen=True)
class Neighbourhood:
    """f around any x: changes[j, i] = f(x with element j given label i) − f(x), for i in 0…k."""

    value: float
    changes: Floats


@dataclass(frozen=True)
class Structure:
    """What a family's parameters prove, at any n. None means they do not settle it."""

    pairwise_monotone: bool | None
    orthant_submodular: bool | None
    monotone: bool | None
    reason: str
    violation: tuple[Assignment, Assignment] | None = None  # re-evaluate before reporting

    @property
    def k_submodular(self) -> bool:
        return bool(self.pairwise_monotone and self.orthant_submodular)


class Resampler(ABC):
    """f(x) is `population` times the share of independent draws that x hits."""

    samples: int  # the draws in f's own sample
    population: int
    # The sample sizes that solving may use, from f's own upwards; none if the sample is fixed.
    # There are at most MAX_SIZES, so that one confidence statement can cover them all.
    sizes: tuple[int, ...]

    @abstractmethod
    def drawn(self, samples: int) -> Function:
        """The function on its sample of one of the `sizes`, which the model's seed determines."""

    @abstractmethod
    def estimate(self, x: Ints) -> tuple[float, float]:
        """The true value of x and its standard error, from draws that are in no sample."""


class Function(HasShortcuts, ABC):
    """A real function on assignments of k labels to n elements."""

    __array_ufunc__ = None  # so that a NumPy scalar times a function reaches __rmul__
    # Sums and embeddings are functions too, so their own modules fill these in.
    _sum: ClassVar[Callable[..., Function]]
    _embedding: ClassVar[Callable[..., Function]]

    def __init__(
        self,
        n: int,
        k: int,
        elements: Iterable[Any] | None = None,
        labels: Iterable[Any] | None = None,
    ) -> None:
        self.n = whole_number(n, "n", 1, MAX_ELEMENTS)
        self.k = whole_number(k, "k", 1, MAX_LABELS)
        whole_number(self.n * self.k, "n·k", 1, MAX_CELLS)
        self.names = Names.validated(self.n, self.k, elements, labels)

    @abstractmethod
    def evaluate(self, x: Ints) -> Number:
        """f(x) for a validated x; exact when the parameters are. Must not keep or change x."""

    def __call__(self, x: Sequence[int] | Ints) -> Number:
        return as_number(self.evaluate(as_labels(x, self.n, self.k)))

    @shortcut
    def values(self, xs: Ints) -> NDArray[Any]:
        """f on each row of xs. Exact values stay exact: see `as_values`."""
        return as_values([self.evaluate(x) for x in xs], "the values")

    @shortcut
    def float_values(self, xs: Ints) -> Floats:
        """`values` in double precision, for searching."""
        return to_floats(self.values(xs))

    @shortcut
    def path_marginals(self, x: Ints) -> PathMarginals:
        """All marginals along the full assignment x. This default evaluates f nk + 1 times."""
        point = np.zeros(self.n, dtype=np.int64)
        seen = [self._probe(point, None)]
        current, marginals = seen[0], []
        for element in range(self.n):
            for label in range(1, self.k + 1):
                point[element] = label
                seen.append(self._probe(point, element))
                marginals.append(difference(seen[-1], current))
            point[element] = x[element]
            current = seen[x[element] - self.k - 1]
        base, value = to_floats([seen[0], current]).tolist()
        table = to_floats(marginals).reshape(self.n, self.k)
        return PathMarginals(base, value, table, black_box_error(seen, self.n))

    @shortcut
    def neighbourhood(self, x: Ints) -> Neighbourhood:
        """The effect of relabelling each element. This default evaluates f nk + 1 times."""
        point = x.copy()
        value = self._probe(point, None)
        changes: list[Number] = []
        for element in range(self.n):
            for label in range(self.k + 1):
                point[element] = label
                other = value if label == x[element] else self._probe(point, element)
                changes.append(difference(other, value))
            point[element] = x[element]
        return Neighbourhood(float(to_floats(value)), to_floats(changes).reshape(self.n, -1))

    def _probe(self, point: Ints, element: int | None) -> Number:
        try:
            return self.evaluate(point)
        except InputError as error:
            if element is not None:
                error.args = (f"{self.names.describe_element(element)}: {error}",)
            raise

    @shortcut
    def structure(self) -> Structure | None:
        """A verdict from the parameters alone, where the family has one."""
        return None

    @shortcut
    def local_terms(self) -> list[LocalTerm] | None:
        """f as a sum of small tables, where it is one."""
        return None

    @shortcut
    def tracker(self) -> Tracker:
        """Gains as an assignment grows from empty, in any order."""
        return Tracker(self)

    @shortcut
    def gain_error(self) -> float | None:
        """A bound on the rounding of any value as a double, and of any gain from `tracker`."""
        return None

    @shortcut
    def magnitude(self) -> float:
        """Up to rounding, no value or gain is larger than this in size."""
        return math.inf

    @shortcut
    def ceiling(self) -> float:
        """A number that no value exceeds, whether or not f is k-submodular."""
        return math.inf

    @shortcut
    def relaxation(self) -> Relaxation | None:
        """The family's convex relaxation, which gives tight bounds and an integer program."""
        return None

    @shortcut
    def own_search(self, random: np.random.Generator, deadline: float) -> Ints | None:
        """A good assignment under no constraint, where the family has a method of its own."""
        return None

    @shortcut
    def resampler(self) -> Resampler | None:
        """For a function that estimates another from a sample: how to draw more samples."""
        return None

    def thinned(self, random: np.random.Generator, keep: float) -> Function:
        """f with each of its parts (edges, items, samples…) kept with probability `keep`."""
        raise InputError(f"a {type(self).__name__} has no parts to draw at random")

    @shortcut
    def merged(self, other: Function) -> Function | None:
        """self + other as one function of this family, where that is possible."""
        return None

    @shortcut
    def embedded(self) -> Function:
        """For k = 1, the bisubmodular function (g(S) + g(V∖T))/2 on two labels."""
        return Function._embedding(self)

    @shortcut
    def is_frozen(self) -> bool:
        """Whether f is known to keep its values, so that what was learnt about it stays true."""
        return False

    @shortcut
    def snapshot(self) -> Function | None:
        """A frozen function with the values that f has now, or None where we cannot make one."""
        return self if self.is_frozen() else None

    def __add__(self, other: Any) -> Function:
        return self if type(other) is int and other == 0 else Function._sum([self, other])

    __radd__ = __add__

    def __mul__(self, weight: Any) -> Function:
        return Function._sum([self], [weight])

    __rmul__ = __mul__

    def __sub__(self, other: Any) -> Function:
        return Function._sum([self, other], [1, -1])

    def _in_words(self) -> str:
        """What is maximised. A subclass may compute something else, so it inherits no words."""
        return vars(type(self)).get("_what_is_maximised") or f"the function {type(self).__name__}"

    def __repr__(self) -> str:
        return f"{type(self).__name__}(n={self.n}, k={self.k})"


def fewest_draws(functions: Iterable[Function]) -> int | None:
    """A function that is a sample says so in `draws`, even if it cannot draw another."""
    return min(filter(None, (getattr(f, "draws", None) for f in functions)), default=None)


def black_box_error(seen: Sequence[Number], n: int) -> float:
    """The rounding allowed to a function whose arithmetic we cannot see, from values it gave."""
    magnitude = float(np.abs(to_floats(seen)).max())
    kinds = set(map(type, seen))
    if kinds == {int} and magnitude < EXACT_FLOAT_LIMIT:
        return 0.0
    coarse = [float(np.finfo(kind).eps) for kind in kinds if issubclass(kind, np.floating)]
    return max([unseen_rounding(n), *(8 * eps for eps in coarse)]) * magnitude
