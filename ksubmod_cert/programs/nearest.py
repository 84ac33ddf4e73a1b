"""The nearest k-submodular table:  min ‖v − f‖ subject to A v ≤ 0."""

from typing import Any

import cvxpy as cp

from ksubmod_cert.numeric import Floats
from ksubmod_cert.programs.solvers import solve

NORMS = {"max": cp.norm_inf, "l1": cp.norm1, "l2": cp.sum_squares}
SOLVERS = {"max": "HIGHS", "l1": "HIGHS", "l2": "CLARABEL"}


def nearest_values(values: Floats, conditions: Any, norm: str) -> Floats:
    v = cp.Variable(len(values))
    problem = cp.Problem(cp.Minimize(NORMS[norm](v - values)), [conditions @ v <= 0])
    solve(problem, "the nearest-table program", SOLVERS[norm])
    return v.value
