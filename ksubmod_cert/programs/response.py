"""The best response to a known y:  min over p ∈ Δₖ of maxᵢ ℓ(p, (a, b))ᵢ.

The orthant is response-satisfiable when the value is at most 0 for every y.
"""

from typing import Any

import cvxpy as cp

from ksubmod_cert.numeric import Floats, to_floats
from ksubmod_cert.programs.adversary import selection_loss
from ksubmod_cert.programs.solvers import distribution, solve


def response(a: Any, b: Any, alpha: float = 1.0, solver: str | None = None) -> tuple[Floats, float]:
    """The minimising p and the value."""
    p = cp.Variable(len(a), nonneg=True)
    worst = cp.max(selection_loss(p, to_floats(a), to_floats(b), alpha))
    value = solve(cp.Problem(cp.Minimize(worst), [cp.sum(p) == 1]), "the response LP", solver)
    return distribution(p), value
