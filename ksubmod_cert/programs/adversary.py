"""The selection game.

Y  = {(a, b) ∈ [−1, 1]²ᵏ : aᵢ + aⱼ ≥ 0 and bᵢ + bⱼ ≥ 0 for i ≠ j, a ≤ b}
Y₊ = Y ∩ {a ≥ 0}
ℓ(p, (a, b))ᵢ = aᵢ − p·(a + αb)
"""

import functools
from typing import Any

import cvxpy as cp
import numpy as np

from ksubmod_cert.programs.polytope import Polytope


def pairwise_nonnegative(v: cp.Expression) -> list[cp.Constraint]:
    i, j = np.triu_indices(v.shape[0], 1)
    return [v[i] + v[j] >= 0] if len(i) else []


def hidden_constraints(a: cp.Expression, b: Any, monotone: bool) -> list[cp.Constraint]:
    """a ∈ Y(b), for a legal b."""
    return [a <= b, a >= (0 if monotone else -1), *pairwise_nonnegative(a)]


def adversary_constraints(
    a: cp.Expression, b: cp.Expression, monotone: bool = False
) -> list[cp.Constraint]:
    """(a, b) ∈ Y, or Y₊."""
    return [*hidden_constraints(a, b, monotone), b <= 1, *pairwise_nonnegative(b)]


@functools.cache
def adversary_polytope(k: int, monotone: bool = False) -> Polytope:
    """Y or Y₊ in the coordinates (a, b)."""
    y = cp.Variable(2 * k)
    return Polytope.from_cvxpy(y, adversary_constraints(y[:k], y[k:], monotone))


def selection_loss(p: Any, a: Any, b: Any, alpha: Any = 1.0) -> Any:
    """ℓ(p, (a, b)), for arrays or CVXPY expressions."""
    return a - p @ (a + alpha * b)
