"""ℓ̂(i) = max over a ∈ Y(b) of ℓ(p, (a, b))ᵢ, with its own a for each i."""

from typing import Any

import cvxpy as cp
import numpy as np

from ksubmod_cert.numeric import Floats, to_floats
from ksubmod_cert.programs.adversary import hidden_constraints
from ksubmod_cert.programs.solvers import solve


class WorstCaseLossLP:
    """Compiled once; call it with p and b. The k maxima are independent, so one LP finds all."""

    def __init__(
        self, k: int, alpha: float = 1.0, monotone: bool = False, solver: str | None = None
    ) -> None:
        self._alpha, self._solver = alpha, solver
        self._p, self._b = cp.Parameter(k), cp.Parameter(k)
        a = [cp.Variable(k) for _ in range(k)]
        self._advantage = cp.hstack([a[i][i] - self._p @ a[i] for i in range(k)])
        feasible = [c for a_i in a for c in hidden_constraints(a_i, self._b, monotone)]
        self._problem = cp.Problem(cp.Maximize(cp.sum(self._advantage)), feasible)

    def __call__(self, p: Any, b: Any) -> Floats:
        p, b = to_floats(p), to_floats(b)
        scale = np.abs(b).max() or 1.0  # Y is a bounded set, and ℓ̂ is homogeneous in b
        self._p.value, self._b.value = p, b / scale
        solve(self._problem, "the worst-case loss LP", self._solver)
        return scale * self._advantage.value - self._alpha * p @ b
