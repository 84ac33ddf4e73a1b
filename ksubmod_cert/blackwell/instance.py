"""(X, Y, ℓ, S) with polytopes X and Y, a biaffine ℓ and a cone S = {z : C z ≤ 0}."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
from scipy.optimize import nnls

from ksubmod_cert.errors import InputError
from ksubmod_cert.numeric import Floats, as_array, to_floats
from ksubmod_cert.programs import Polytope, default_lp_solver
from ksubmod_cert.programs.solvers import solve, solve_status

TOLERANCE = 1e-7


@dataclass(frozen=True)
class Strategy:
    """The best x found. It meets its target, to the solver's accuracy, when `excess` ≤ 0."""

    x: Floats
    excess: float
    solver: str
    tolerance: float

    @property
    def satisfies(self) -> bool:
        return self.excess <= self.tolerance

    def __bool__(self) -> bool:
        return self.satisfies


class Instance:
    """`payoff(x, y)` maps two arrays to a vector. `cone` is C, by default the identity."""

    def __init__(
        self,
        player: Polytope,
        adversary: Polytope,
        payoff: Callable[[Floats, Floats], Any],
        cone: Any = None,
        *,
        solver: str | None = None,
    ) -> None:
        self.player, self.adversary = player, adversary
        self.solver = solver or default_lp_solver()
        for name, polytope in (("X", player), ("Y", adversary)):
            _require_polytope(polytope, name, self.solver)
        self._tensor = _biaffine_tensor(payoff, player.dimension, adversary.dimension)
        size = len(self._tensor)
        self.cone = np.eye(size) if cone is None else to_floats(as_array(cone, "the cone"))
        if self.cone.ndim != 2 or self.cone.shape[1] != size:
            raise InputError(f"the cone needs {size} columns; it has shape {self.cone.shape}")
        self._x = cp.Variable(player.dimension)
        self._form = cp.Parameter(self._tensor.shape[1:])
        self._halfspace_lp = self._minimax([self._form])

    def payoff(self, x: Any, y: Any) -> Floats:
        x, y = _member(x, self.player, "x"), _member(y, self.adversary, "y")
        return self._tensor @ np.append(y, 1) @ np.append(x, 1)

    def satisfiability(self) -> Strategy:
        """One x for all y:  min over x of max over y of max(C ℓ(x, y))."""
        forms = np.tensordot(self.cone, self._tensor, 1)
        return self._strategy(self._minimax(list(forms)), forms)

    def response(self, y: Any) -> Strategy:
        """The best x against a known y:  min over x of max(C ℓ(x, y))."""
        rows = self.cone @ (self._tensor @ np.append(_member(y, self.adversary, "y"), 1))
        worst = cp.max(rows[:, :-1] @ self._x + rows[:, -1])
        return self._strategy(cp.Problem(cp.Minimize(worst), [self.player.holds(self._x)]), rows)

    def halfspace_oracle(self, theta: Any) -> Strategy:
        """min over x of max over y of θ·ℓ(x, y), for the halfspace {z : θ·z ≤ 0}."""
        direction = _vector(theta, len(self._tensor), "theta")
        self._form.value = np.tensordot(direction, self._tensor, 1)
        return self._strategy(self._halfspace_lp, self._form.value)

    def polar_part(self, z: Floats) -> Floats:
        """The projection of z on the polar cone. Its length is dist(z, S)."""
        return self.cone.T @ nnls(self.cone.T, z)[0]

    def _minimax(self, forms: list[Any]) -> cp.Problem:
        """min over x of the largest (x, 1)ᵀ form (y, 1), with each maximum over y dualised."""
        worst, constraints = cp.Variable(), [self.player.holds(self._x)]
        for form in forms:
            in_y = cp.hstack([self._x, np.ones(1)]) @ form
            support, duality = self.adversary.support(in_y[:-1])
            constraints += [duality, support + in_y[-1] <= worst]  # in_y[-1] depends on x too
        return cp.Problem(cp.Minimize(worst), constraints)

    def _strategy(self, problem: cp.Problem, coefficients: Floats) -> Strategy:
        excess = solve(problem, "the Blackwell LP", self.solver)
        tolerance = TOLERANCE * float(np.abs(coefficients).max() or 1.0)
        return Strategy(self._x.value.copy(), excess, self.solver, tolerance)


def _biaffine_tensor(payoff: Callable[[Floats, Floats], Any], m: int, n: int) -> Floats:
    """T with ℓ(x, y) = (x, 1)ᵀ T (y, 1), read off at the origin and the unit vectors."""

    def value(x: Floats, y: Floats) -> Floats:
        return np.atleast_1d(to_floats(as_array(payoff(x.copy(), y.copy()), "the payoff")))

    tensor = np.array([[value(x, y) for y in np.eye(n + 1, n)] for x in np.eye(m + 1, m)])
    if tensor.ndim != 3:
        raise InputError("the payoff must return a vector")
    tensor[:-1] -= tensor[-1]
    tensor[:, :-1] -= tensor[:, -1:]
    tensor = tensor.transpose(2, 0, 1)
    random = np.random.default_rng(0)
    for x, y in zip(random.normal(size=(8, m)), random.normal(size=(8, n)), strict=True):
        predicted = tensor @ np.append(y, 1) @ np.append(x, 1)
        if np.abs(value(x, y) - predicted).max() > 1e-9 * np.abs(tensor).sum():
            raise InputError(f"the payoff is not biaffine: see x={x.round(3)}, y={y.round(3)}")
    return tensor


def _require_polytope(polytope: Polytope, name: str, solver: str) -> None:
    """Non-empty, and bounded: the rows have full rank and a positive combination that is zero."""
    point = cp.Variable(polytope.dimension)
    if solve_status(cp.Problem(cp.Minimize(0), [polytope.holds(point)]), solver) != cp.OPTIMAL:
        raise InputError(f"{name} is empty")
    q = cp.Variable(len(polytope.bounds))
    spanning = cp.Problem(cp.Minimize(cp.sum(q)), [q >= 1, polytope.matrix.T @ q == 0])
    full_rank = np.linalg.matrix_rank(polytope.matrix) == polytope.dimension
    if not full_rank or solve_status(spanning, solver) != cp.OPTIMAL:
        raise InputError(f"{name} is unbounded")


def _vector(values: Any, size: int, name: str) -> Floats:
    vector = to_floats(as_array(values, name))
    if vector.shape != (size,):
        raise InputError(f"{name} needs shape ({size},); got {vector.shape}")
    return vector


def _member(values: Any, polytope: Polytope, name: str) -> Floats:
    point = _vector(values, polytope.dimension, name)
    excess = polytope.matrix @ point - polytope.bounds
    if excess.max() > 10 * TOLERANCE * (1 + np.abs(polytope.bounds).max()):
        raise InputError(
            f"{name} breaks row {excess.argmax()} of its polytope by {excess.max():.3g}"
        )
    return point
