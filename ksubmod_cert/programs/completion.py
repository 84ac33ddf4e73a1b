"""Filling in a partial table:  min t subject to A v + known ≤ t and t ≥ −1.

A completion exists when t ≤ 0. Otherwise the dual is a combination of conditions that rules it out.
"""

from typing import Any

import cvxpy as cp

from ksubmod_cert.numeric import Floats
from ksubmod_cert.programs.solvers import solve

SOLVER = "HIGHS"  # a simplex vertex rounds to exact rationals; an interior point does not


def least_violation(unknown_part: Any, known_part: Floats) -> tuple[Floats, Floats]:
    """The values v and the multipliers."""
    v, t = cp.Variable(unknown_part.shape[1]), cp.Variable()
    conditions = unknown_part @ v + known_part <= t
    solve(cp.Problem(cp.Minimize(t), [conditions, t >= -1]), "the completion LP", SOLVER)
    return v.value, conditions.dual_value
