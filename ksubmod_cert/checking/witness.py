"""A pair that breaks the definition: f(x) + f(y) < f(x ⊔ y) + f(x ⊓ y)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ksubmod_cert.certificate.verdicts import CORNERS
from ksubmod_cert.checking.rounding import Rounding
from ksubmod_cert.interface import BlackBox, Function
from ksubmod_cert.lattice import Assignment, join, meet, with_label
from ksubmod_cert.names import Names
from ksubmod_cert.numeric import (
    Number,
    as_fraction,
    decimal_text,
    is_exact,
    largest_size,
    number_text,
    simplest,
)


class NoisyFunction(Exception):
    """The function gave two answers for one assignment."""


@dataclass(frozen=True)
class Witness:
    x: Assignment
    y: Assignment
    values: tuple[Number, ...]  # at x, y, their join and their meet
    names: Names = field(default=Names(), repr=False)
    as_arrays: bool = field(default=False, repr=False)  # the function was written for NumPy

    @classmethod
    def evaluated(cls, f: Function, x: Assignment, y: Assignment) -> Witness:
        values = tuple(f(point) for point in (x, y, join(x, y), meet(x, y)))
        return cls(x, y, values, f.names, isinstance(f, BlackBox) and f.takes_arrays)

    @property
    def join(self) -> Assignment:
        return join(self.x, self.y)

    @property
    def meet(self) -> Assignment:
        return meet(self.x, self.y)

    @property
    def points(self) -> dict[str, Assignment]:
        """By name, in the order of `values`."""
        return dict(zip(CORNERS, (self.x, self.y, self.join, self.meet), strict=True))

    @property
    def gap(self) -> Number:
        """How far the inequality fails, computed without rounding."""
        at_x, at_y, at_join, at_meet = map(as_fraction, self.values)
        gap = at_join + at_meet - at_x - at_y
        return simplest(gap) if all(map(is_exact, self.values)) or abs(gap) > 1e308 else float(gap)

    def violates(self, rounding: Rounding) -> bool:
        return bool(self.gap > self.allowance(rounding))

    def allowance(self, rounding: Rounding) -> float:
        if not rounding.tolerance:
            return 0
        largest = min(largest_size(map(as_fraction, self.values)), 1e300)
        return float(rounding.allowance(float(largest)))

    @property
    def snippet(self) -> str:
        """Python that fails on this pair, given the function as `f`."""
        lines = [f"{name} = {_literal(point)}" for name, point in self.points.items()]
        if self.as_arrays:
            lines += ["import numpy", "x, y, join, meet = numpy.array([x, y, join, meet])"]
        return "\n".join([*lines, "assert f(x) + f(y) >= f(join) + f(meet)"])

    @property
    def inequality(self) -> str:
        shown = map(decimal_text, (*self.values, self.gap))
        return "f(x) + f(y) = {} + {} < {} + {} = f(join) + f(meet), by {}".format(*shown)

    def corners(self) -> list[tuple[str, str]]:
        return [(name, self.names.describe(point)) for name, point in self.points.items()]

    def __str__(self) -> str:
        rows = [
            f"  {name:<4} = {point}   f = {decimal_text(value)}"
            for (name, point), value in zip(self.corners(), self.values, strict=True)
        ]
        return "\n".join([self.inequality, *rows])

    def to_dict(self) -> dict[str, Any]:
        values = [number_text(v) if is_exact(v) else float(v) for v in self.values]
        points = {name: list(point) for name, point in self.points.items()}
        return {**points, "values": dict(zip(CORNERS, values, strict=True))}


def _literal(x: Assignment) -> str:
    if len(x) <= 30:
        return str(x)
    return f"tuple({ {j: i for j, i in enumerate(x) if i} }.get(j, 0) for j in range({len(x)}))"


def reevaluated(f: Function, witness: Witness, rounding: Rounding) -> Witness:
    again = Witness.evaluated(f, witness.x, witness.y)
    for name, first, second in zip(CORNERS, witness.values, again.values, strict=True):
        if abs(as_fraction(first) - as_fraction(second)) > witness.allowance(rounding):
            raise NoisyFunction(
                f"the function is noisy: at {f.names.describe(witness.points[name])} it gave "
                f"{number_text(first)} and then {number_text(second)}"
            )
    return again


def shrunk(f: Function, witness: Witness, rounding: Rounding) -> Witness:
    """Drop labels, in ever smaller blocks, for as long as the violation stays."""
    while True:
        trials = (Witness.evaluated(f, *pair) for pair in _smaller_pairs(witness.x, witness.y))
        smaller = next((trial for trial in trials if trial.violates(rounding)), None)
        if smaller is None:
            return witness
        witness = smaller


def _smaller_pairs(x: Assignment, y: Assignment) -> Iterator[tuple[Assignment, Assignment]]:
    support = [j for j, pair in enumerate(zip(x, y, strict=True)) if any(pair)]
    size = len(support) // 2
    while size:
        for start in range(0, len(support), size):
            block = set(support[start : start + size])
            yield _without(x, block), _without(y, block)
        size //= 2
    for j in support:
        if x[j] and y[j] and x[j] != y[j]:
            yield _without(x, {j}), y
            yield x, _without(y, {j})
    if len(support) > 2:
        yield from _pairs_on_two_elements(x, y, support)


def _pairs_on_two_elements(
    x: Assignment, y: Assignment, support: list[int]
) -> Iterator[tuple[Assignment, Assignment]]:
    """Dropping labels can get stuck although two of the same elements fail on their own."""
    empty = (0,) * len(x)
    pivot = next((j for j in support if x[j] != y[j]), support[0])
    for j in support:
        if j != pivot:
            other = with_label(empty, j, x[j] or y[j])
            yield with_label(other, pivot, x[pivot]), with_label(other, pivot, y[pivot])
            for label in {x[pivot], y[pivot], other[j]} - {0}:
                yield with_label(empty, pivot, label), other


def _without(x: Assignment, elements: set[int]) -> Assignment:
    return tuple(0 if j in elements else label for j, label in enumerate(x))
