"""The repaired oracle, where each label i meets its own worst aⁱ:

min over p ∈ Δₖ of max over b, a¹…aᵏ with every (aⁱ, b) ∈ Y of Σᵢ θᵢ ℓ(p, (aⁱ, b))ᵢ.
"""

import functools
from typing import Any

import cvxpy as cp
import numpy as np

from ksubmod_cert.numeric import to_floats
from ksubmod_cert.programs.adversary import hidden_constraints
from ksubmod_cert.programs.halfspace import HalfspaceLP
from ksubmod_cert.programs.polytope import Polytope
from ksubmod_cert.programs.solvers import solve


@functools.cache
def lifted_polytope(k: int, monotone: bool) -> Polytope:
    """In the coordinates (a¹, …, aᵏ, b). As a ≤ b, the pairwise conditions on b follow."""
    y = cp.Variable(k * k + k)
    *a, b = (y[start : start + k] for start in range(0, k * k + k, k))
    hidden = [c for a_i in a for c in hidden_constraints(a_i, b, monotone)]
    return Polytope.from_cvxpy(y, [b <= 1, *hidden])


class LiftedHalfspaceLP(HalfspaceLP):
    adversary = staticmethod(lifted_polytope)

    @staticmethod
    def direction(theta: Any, p: Any, alpha: float) -> cp.Expression:
        """Σᵢ θᵢ ℓᵢ = Σᵢ θᵢ (eᵢ − p)·aⁱ − αp·b."""
        units = np.eye(p.shape[0])
        return cp.hstack([*(theta[i] * (unit - p) for i, unit in enumerate(units)), -alpha * p])


def halfspace_violation(
    theta: Any, p: Any, alpha: float = 1.0, monotone: bool = False, solver: str | None = None
) -> float:
    """max over legal b of θ·ℓ̂(p, b), with θ scaled to sum to 1. It is 0 when p is valid."""
    weights = to_floats(theta)
    polytope = lifted_polytope(len(weights), monotone)
    y = cp.Variable(polytope.dimension)
    direction = LiftedHalfspaceLP.direction(weights / weights.sum(), to_floats(p), alpha)
    problem = cp.Problem(cp.Maximize(direction.value @ y), [polytope.holds(y)])
    return solve(problem, "the adversary's LP", solver)
