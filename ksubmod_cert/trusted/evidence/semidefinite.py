"""The semidefinite bound on a k-cut. docs/bounds.md derives it, with its allowance for rounding."""

from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from ksubmod_cert.trusted.arithmetic import Array
from ksubmod_cert.trusted.evidence.caps import Arithmetic, Cap, Unconfirmed

MAX_NODES = 7000
MAX_EXACT_NODES = 300
GRID = 2**100


def cut(
    prices: ArrayLike,
    arithmetic: Arithmetic,
    *,
    shape: tuple[int, int],
    ends: Array,
    weights: Array,
) -> Cap:
    """If Diag(y) + A(w − z) ⪰ 0, no k-cut exceeds (k − 1)/k · (Σw + Σy/2 + Σz/(k − 1)).

    The prices are y per node and then z per edge, in units of the largest weight.
    """
    n, k = shape
    given, w = arithmetic.prices(prices, n + len(weights)), arithmetic.numbers(weights)
    if k > 1:  # a partial assignment may dodge a negative edge, which the formula does not see
        w = np.maximum(w, 0)
    scale, k = abs(w).max(initial=0) or arithmetic.numbers(1)[()], max(k, 2)
    y, z, w = given[:n], given[n:], w / scale
    nodes, places = np.unique(ends, return_inverse=True)
    if len(nodes) > (limit := MAX_EXACT_NODES if arithmetic.exact else MAX_NODES):
        raise Unconfirmed(f"this check of a cut takes up to {limit:,} nodes with an edge")
    tails, heads = places.reshape(2, -1)
    matrix = np.diag(y[nodes])
    matrix[tails, heads] = matrix[heads, tails] = w - z
    total = (k - 1) * (2 * w.sum() + y.sum() + _shortfall(matrix, arithmetic)) + 2 * z.sum()
    total += k * arithmetic.slack(2 * abs(w).sum() + y.sum() + 4 * z.sum(), len(given) + 8)
    bound = arithmetic.above(total / (2 * k) * scale, 3)
    whole = weights.dtype.kind == "i"  # and so is the best cut
    return arithmetic.cap(bound // 1 if whole else bound, arithmetic.numbers(np.zeros(shape)), 0)


def _shortfall(matrix: Array, arithmetic: Arithmetic) -> Array | Fraction:
    """At least Σ|matrix − L·Lᵀ| for some L. So ⟨matrix, X⟩ ≥ −this, if X ⪰ 0 and |X| ≤ 1."""
    try:
        factor = np.linalg.cholesky(np.asarray(matrix, dtype=float))
    except np.linalg.LinAlgError:
        factor = np.array(np.nan)
    if not np.isfinite(factor).all():
        raise Unconfirmed("the prices' matrix was not found to be positive definite")
    if not arithmetic.exact:  # each entry is off by at most γₙ₊₁/(1 − γₙ₊₁) · √(yᵢ·yⱼ)
        return len(matrix) * arithmetic.slack(np.trace(matrix) + len(matrix), len(matrix))
    whole = np.frompyfunc(lambda entry: int(Fraction(entry) * GRID), 1, 1)(factor)
    return Fraction(abs(matrix * GRID**2 - whole @ whole.T).sum()) / GRID**2
