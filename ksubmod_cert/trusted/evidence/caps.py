"""A cap is a number v and a table c with f(o) ≤ v + Σⱼ c[j, oⱼ] for every assignment o."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from ksubmod_cert.trusted.arithmetic import UNIT, Array, Real, rationals

TINY = 2.0**-1070  # more than one operation can lose to underflow


class Invalid(ValueError):
    """The evidence is not of the form that its kind needs."""


class Unconfirmed(ValueError):
    """The evidence has the right form, but no bound could be drawn from it here."""


@dataclass(frozen=True)
class Cap:
    constant: Array  # with no axis
    table: Array  # of shape (n, k + 1)


@dataclass(frozen=True)
class Arithmetic:
    """Doubles rounded upwards, or rationals. `precision` is that of f: 0 if it never rounds."""

    exact: bool = False
    precision: float = UNIT

    def numbers(self, values: Real | ArrayLike) -> Array:
        """An array of numbers that are not below the given ones."""
        values = np.asarray(values)
        if self.exact:
            return rationals(values)
        doubles = values.astype(float, copy=False)
        if values.dtype.kind == "O":
            return np.where(doubles < values, np.nextafter(doubles, math.inf), doubles)
        wide = values.dtype.kind != "f" and max(doubles.max(initial=0), -doubles.min(initial=0))
        return np.nextafter(doubles, math.inf) if wide >= 2**53 else doubles

    def prices(self, given: ArrayLike, count: int, highest: float = math.inf) -> Array:
        prices = np.asarray(given, dtype=float)
        if prices.shape != (count,):
            raise Invalid(f"{count:,} prices are needed; found {prices.size:,}")
        if not (np.isfinite(prices) & (prices >= 0) & (prices <= highest)).all():
            raise Invalid(f"a price is not a number from 0 to {highest:g}")
        return self.numbers(prices)

    def slack(self, size: Array, operations: int) -> Array:
        """What that many roundings can lose on a sum of this size, here and again inside f."""
        if not self.exact:
            return (operations + 4) * ((UNIT + self.precision) * size + 2 * TINY)
        tiny = Fraction(TINY if self.precision else 0)
        return (operations + 4) * (Fraction(self.precision) * size + tiny)

    def above(self, values: Array, operations: int) -> Array:
        """For sums of products of one sign."""
        return values + self.slack(abs(values), operations)

    def cap(self, constant: Array, gains: Array, operations: int) -> Cap:
        """The cap in which unassigned elements add nothing."""
        table = np.hstack([np.zeros_like(gains[:, :1]), self.above(gains, operations)])
        return Cap(self.above(constant, operations), table)


def added(caps: Sequence[Cap], weights: Sequence[Real], arithmetic: Arithmetic) -> Cap:
    """A cap on Σ weightₘ·fₘ from a cap on each fₘ."""
    constant = table = 0
    for cap, weight in zip(caps, weights, strict=True):
        if not weight >= 0:
            raise Invalid("a cap has a negative weight")
        weight = Fraction(*weight.as_integer_ratio())
        if not arithmetic.exact and 0 < weight < 2.0**-1000:
            raise Unconfirmed("a weight is too small for doubles")
        weight = weight if arithmetic.exact else float(weight)
        constant += arithmetic.above(weight * cap.constant, len(caps))
        table += arithmetic.above(weight * cap.table, len(caps))
    return Cap(np.asarray(constant)[()], np.asarray(table))


def mixed(caps: Sequence[Cap], weights: ArrayLike, arithmetic: Arithmetic) -> Cap:
    """An average of caps on one function. The weights are scaled here to add up to 1."""
    parts = [Fraction(weight) for weight in arithmetic.prices(weights, len(caps))]
    if not (total := sum(parts)):
        raise Invalid("the mixture is empty")
    return added(caps, [part / total for part in parts], arithmetic)


def along_path(
    value: Real, x: Array, gains: Array, error: Array, monotone: bool, arithmetic: Arithmetic
) -> Cap:
    """For k-submodular f with f(x) = `value`, and k ≥ 2 unless f is monotone or x is empty.

    Row j of `gains` is taken as j was assigned, or at x if it never was. `error` bounds what
    rounding, and a tolerance on k-submodularity, can add to each gain.
    """
    gains = arithmetic.above(arithmetic.numbers(gains) + arithmetic.numbers(error), 1)
    table, rows = np.hstack([np.zeros_like(gains[:, :1]), gains]), np.flatnonzero(x)
    if monotone:
        table[rows] += arithmetic.numbers(error)[rows].max(axis=1, keepdims=True)
    elif len(rows):
        if gains.shape[1] == 1:
            raise Unconfirmed("with one label, a path needs a function that is monotone")
        others = np.arange(1, table.shape[1]) != x[rows, None]
        table[rows] += gains[rows][others].reshape(len(rows), -1).min(axis=1, keepdims=True)
    table[rows, x[rows]] = 0
    return Cap(arithmetic.above(arithmetic.numbers(value)[()], 1), arithmetic.above(table, 1))
