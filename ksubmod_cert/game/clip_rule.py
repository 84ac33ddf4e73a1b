"""The halfspace oracle in closed form. Arrays are (k, n): one column per element.

pᵢ = clip(c, Lᵢ, Uᵢ), with Lᵢ = θᵢ/(α + θᵢ), Uᵢ = (α + 2θᵢ)/(2 + 2α) and c such that Σp = 1.
The monotone game has no U. The proof of validity is in proofs/clip-rule.md.
"""

import numpy as np

from ksubmod_cert.numeric import Floats


def paper_alpha(k: int, monotone: bool) -> float:
    return 1 - 1 / k if monotone else 1.0


def best_alpha(k: int, monotone: bool) -> float:
    """The least α for which the clip rule is proved valid. The ratio is 1/(1 + α)."""
    if monotone:
        return 1 - 1 / k
    return 1.0 if k <= 2 else max(25 / 32, 1 - 1 / k)


def normalized(theta: Floats) -> Floats:
    """Columns scaled to sum to 1. Every p is valid for θ = 0, so it counts as uniform."""
    weights = theta + (theta.max(axis=0) == 0)
    return weights / weights.sum(axis=0)


def clip_rule(theta: Floats, alpha: float, monotone: bool) -> Floats:
    k = len(theta)
    if k == 1:
        return np.ones_like(theta)
    weights = normalized(theta)
    lower = weights / (alpha + weights)
    if monotone or alpha / (2 + 2 * alpha) >= 1 / k:  # c ≤ 1/k never reaches U
        return np.maximum(lower, _level_above(lower))
    upper = (alpha + 2 * weights) / (2 + 2 * alpha)
    if k == 2:
        return upper
    return np.minimum(np.maximum(lower, _level_between(lower, upper)), upper)


def _level_above(lower: Floats) -> Floats:
    """c is the least, over m, of the mass the k − m largest L leave, shared among the other m."""
    ordered = np.sort(lower, axis=0)
    left = 1 - ordered.sum(axis=0)
    level = np.full_like(left, np.inf)
    for sharing, row in enumerate(ordered, start=1):
        left += row
        np.minimum(level, left / sharing, out=level)
    return level


def _level_between(lower: Floats, upper: Floats) -> Floats:
    """Σ clip(c, L, U) is piecewise linear in c: step on from its last corner at or below 1."""
    corner, mass = np.zeros(lower.shape[1]), lower.sum(axis=0)
    for candidate in (*lower, *upper):
        total = np.minimum(np.maximum(lower, candidate), upper).sum(axis=0)
        np.maximum(corner, candidate * (total <= 1), out=corner)
        np.maximum(mass, total * (total <= 1), out=mass)
    slope = ((lower <= corner) & (corner < upper)).sum(axis=0)
    return corner + (1 - mass) / np.maximum(slope, 1)
