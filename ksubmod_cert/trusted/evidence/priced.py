"""The caps that prices give. Each takes the model's data as keywords; none needs f submodular."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ksubmod_cert.trusted.arithmetic import Array, Real
from ksubmod_cert.trusted.evidence.caps import Arithmetic, Cap, Invalid

Curve: TypeAlias = Callable[[Array], Array]

BLOCK_CELLS = 2**16
CURVES: dict[str, tuple[Curve, Curve]] = {  # each with its slope
    "sqrt": (np.sqrt, lambda load: 0.5 / np.sqrt(load)),
    "log1p": (np.log1p, lambda load: 1 / (1 + load)),
    "saturating": (lambda load: -np.expm1(-load), lambda load: np.exp(-load)),
}
CURVE_ROUNDING = 64  # operations' worth of error allowed to NumPy's logarithm and exponential


def linear(prices: ArrayLike, arithmetic: Arithmetic, *, offset: Real, gains: Array) -> Cap:
    """f(o) = offset + Σⱼ gains[j, oⱼ − 1] is its own cap."""
    arithmetic.prices(prices, 0)
    return arithmetic.cap(arithmetic.numbers(offset)[()], arithmetic.numbers(gains), len(gains))


def service(
    prices: ArrayLike,
    arithmetic: Arithmetic,
    *,
    shape: tuple[int, int],
    weights: Array,
    similarity: Array,
    entries: tuple[Array, Array] | None = None,
    unit: Real = 1,
) -> Cap:
    """f(o) = unit · Σ over clients of weight · the best similarity to a choice in o, or 0.

    That best is at most y + Σ over the choices in o of (similarity − y)⁺, for any y ≥ 0.
    `similarity` ≥ 0 has a row per choice, or a number for each of the `entries` (choice, client).
    """
    y = arithmetic.prices(prices, len(weights))
    weights = np.maximum(arithmetic.numbers(weights), 0)
    gains = arithmetic.numbers(np.zeros(shape[0] * shape[1]))
    if entries is None and not y.any():
        gains = arithmetic.numbers(similarity) @ weights
    elif entries is None:
        rows = max(1, BLOCK_CELLS // len(y))
        for start in range(0, len(gains), rows):
            surplus = arithmetic.numbers(similarity[start : start + rows]) - y
            gains[start : start + rows] = np.maximum(surplus, 0, out=surplus) @ weights
    else:
        choices, clients = entries
        surplus = np.maximum(arithmetic.numbers(similarity) - y[clients], 0)
        np.add.at(gains, choices, surplus * weights[clients])
    scale = arithmetic.numbers(unit)[()]
    constant, gains = (scale * arithmetic.above(part, len(y)) for part in (y @ weights, gains))
    return arithmetic.cap(constant, gains.reshape(shape), 1)


def budgeted(prices: ArrayLike, arithmetic: Arithmetic, *, bids: Array, budgets: Array) -> Cap:
    """f(o) = Σᵢ min(budgetᵢ, the bids for label i), and min(a, b) ≤ (1 − y)·a + y·b."""
    y, budgets = arithmetic.prices(prices, len(budgets), 1), arithmetic.numbers(budgets)
    useful = np.minimum(arithmetic.numbers(bids), budgets)
    return arithmetic.cap((1 - y) @ budgets, y * useful, len(bids) + len(y))


def tangents(prices: ArrayLike, arithmetic: Arithmetic, *, loads: Array, curve: str) -> Cap:
    """f(o) = Σ over groups of curve(the load), which lies below its tangent at any load."""
    points = Arithmetic().prices(prices, loads.shape[2])
    if not points.all():
        raise Invalid("a tangent must touch at a positive load")
    height, slope = (arithmetic.numbers(part(points)) for part in CURVES[curve])
    least_slope = slope - arithmetic.slack(slope, CURVE_ROUNDING)
    rise = np.maximum(least_slope, 0) * arithmetic.numbers(points)
    intercepts = np.maximum(arithmetic.above(height, CURVE_ROUNDING) - rise, 0)
    gains = arithmetic.numbers(loads) @ arithmetic.above(slope, CURVE_ROUNDING)
    return arithmetic.cap(intercepts.sum(), gains, len(loads) + len(points) + CURVE_ROUNDING)
