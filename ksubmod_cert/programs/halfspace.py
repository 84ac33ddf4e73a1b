"""What the two halfspace LPs share: the inner maximum is replaced by its dual."""

from abc import ABC, abstractmethod
from typing import Any

import cvxpy as cp

from ksubmod_cert.numeric import Floats, to_floats
from ksubmod_cert.programs.polytope import Polytope
from ksubmod_cert.programs.solvers import distribution, solve


class HalfspaceLP(ABC):
    """min over p ∈ Δₖ of max over y of direction(θ, p)·y, compiled once. Call it with θ."""

    def __init__(
        self, k: int, alpha: float = 1.0, monotone: bool = False, solver: str | None = None
    ) -> None:
        self._solver = solver
        self._theta, self._p = cp.Parameter(k, nonneg=True), cp.Variable(k, nonneg=True)
        direction = self.direction(self._theta, self._p, alpha)
        worst, duality = self.adversary(k, monotone).support(direction)
        self._problem = cp.Problem(cp.Minimize(worst), [duality, cp.sum(self._p) == 1])

    @staticmethod
    @abstractmethod
    def adversary(k: int, monotone: bool) -> Polytope:
        """Where y ranges."""

    @staticmethod
    @abstractmethod
    def direction(theta: Any, p: Any, alpha: float) -> cp.Expression:
        """The coefficients of y, for θ that sums to 1."""

    def __call__(self, theta: Any) -> Floats:
        weights = to_floats(theta) if any(theta) else to_floats(theta) + 1
        self._theta.value = weights / weights.sum()
        solve(self._problem, "the halfspace LP", self._solver)
        return distribution(self._p)
