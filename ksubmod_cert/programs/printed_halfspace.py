"""Algorithm 2's LP as printed:  min over p ∈ Δₖ of max over (a, b) ∈ Y of θ·ℓ(p, (a, b)).

One a serves every label, so the answer may still have θ·ℓ̂ > 0. The lifted LP repairs that.
"""

from typing import Any

import cvxpy as cp

from ksubmod_cert.programs.adversary import adversary_polytope
from ksubmod_cert.programs.halfspace import HalfspaceLP


class PrintedHalfspaceLP(HalfspaceLP):
    adversary = staticmethod(adversary_polytope)

    @staticmethod
    def direction(theta: Any, p: Any, alpha: float) -> cp.Expression:
        """θ·ℓ = (θ − p)·a − αp·b, as θ sums to 1."""
        return cp.hstack([theta - p, -alpha * p])
