"""Which solver runs a program, and what counts as an answer."""

import functools
import warnings
from typing import Any

import cvxpy as cp
import numpy as np

from ksubmod_cert.errors import SolverError
from ksubmod_cert.numeric import Floats


@functools.cache
def default_lp_solver() -> str:
    """ECOS where it is installed, otherwise Clarabel."""
    return "ECOS" if "ECOS" in cp.installed_solvers() else "CLARABEL"


def solve_status(problem: cp.Problem, solver: str | None = None, **options: Any) -> str:
    solver = solver or default_lp_solver()
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Solution may be inaccurate")
            problem.solve(solver=solver, **options)
    except cp.SolverError as error:
        raise SolverError(f"{solver} failed: {error}") from error
    return str(problem.status).removesuffix("_inaccurate")


def solve(problem: cp.Problem, what: str, solver: str | None = None, **options: Any) -> float:
    status = solve_status(problem, solver, **options)
    if status != cp.OPTIMAL:
        raise SolverError(f"{solver or default_lp_solver()} reports that {what} is {status}")
    return float(problem.value)


def distribution(p: cp.Variable) -> Floats:
    """A solved point of the simplex, less the solver's slight infeasibility."""
    clipped = np.maximum(p.value, 0)
    return clipped / clipped.sum()
