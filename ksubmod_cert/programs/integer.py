"""A family's program under constraints. z[j, i−1] = 1 when element j has label i.

With whole z its maximum is the optimum. With fractional z it is the bound that prices approach.
"""

import math
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.interface import Function, Sum
from ksubmod_cert.interface.relaxation import Relaxation
from ksubmod_cert.interface.shortcuts import is_plain
from ksubmod_cert.numeric import Ints, to_floats
from ksubmod_cert.programs.solvers import solve_status
from ksubmod_cert.rules import Rules

SOLVER = "HIGHS"
MAX_VARIABLES = 500_000
LARGEST_COEFFICIENT = 1e3  # the solver's tolerances are absolute, so the objective is scaled
TOLERANCE = 1e-2  # in that scale
TOLERANCE_PER_VARIABLE = 1e-6
ROUNDING = 1e-12
SMALLEST_UNIT = 1e-305
TINY = 1e-320


@dataclass(frozen=True)
class Solved:
    x: Ints | None
    bound: float
    timed_out: bool


def variable(*shape: int) -> cp.Variable:
    if math.prod(shape) > MAX_VARIABLES:
        raise LimitError(f"the integer program would have more than {MAX_VARIABLES:,} variables")
    return cp.Variable(shape, nonneg=True)


def nonnegative(weights: Any) -> Any:
    if (np.asarray(weights) < 0).any():
        raise InputError("this integer program needs nonnegative weights")
    return to_floats(weights)


def _terms(f: Function, whole: bool) -> list[tuple[float, Function, Relaxation]]:
    terms = []
    for weight, term in f.parts if is_plain(f, Sum) else [(1, f)]:
        if not (relaxation := term.relaxation()) or whole and not relaxation.linear:
            name = type(term).__name__
            raise InputError(f"a {name} has no integer program; try the enumerate method")
        terms.append((float(nonnegative(weight)), term, relaxation))
    return [term for term in terms if term[0]]


def program(f: Function, rules: Rules, z: cp.Variable, unit: float = 1.0) -> cp.Problem:
    """Maximise f/unit. z is a boolean or a nonnegative variable of shape (n, k)."""
    value = 0 * cp.sum(z)
    labelled = cp.sum(z, axis=1)
    constraints = [labelled <= 1, labelled >= ~rules.mask[0], z <= rules.mask[1:].T]
    for row in rules.rows:
        constraints.append(cp.sum(cp.multiply(row.shares.T, z[:, row.labels])) <= row.amount)
    for weight, _, relaxation in _terms(f, whole=False):
        term, own = relaxation.objective(z, unit / weight)
        value, constraints = value + term, constraints + own
    return cp.Problem(cp.Maximize(value), constraints)


def solve_integer_program(f: Function, rules: Rules, seconds: float) -> Solved:
    """The best assignment that the solver found, and its bound widened by its tolerances."""
    terms, empty = _terms(f, whole=True), np.zeros(f.n, dtype=np.int64)
    largest = max((w * relaxation.largest_term() for w, _, relaxation in terms), default=0.0)
    unit = max(largest / LARGEST_COEFFICIENT, SMALLEST_UNIT) if largest else 1.0
    offsets = sum(w * abs(float(to_floats(term.evaluate(empty)))) for w, term, _ in terms)
    if not math.isfinite(unit + offsets / unit) or any(unit / w < TINY for w, _, _ in terms):
        raise LimitError("the function's numbers are too far apart for an integer program")
    z = cp.Variable((f.n, f.k), boolean=True)
    problem = program(f, rules, z, unit)
    status = solve_status(problem, SOLVER, mip_rel_gap=0.0, time_limit=float(seconds))
    report, timed_out = problem.solver_stats.extra_stats, status == cp.USER_LIMIT
    gap = report.objective_function_value - report.mip_dual_bound
    if z.value is None or not math.isfinite(gap):
        return Solved(None, math.inf, timed_out)
    x = np.rint(z.value).astype(np.int64) @ np.arange(1, f.k + 1)
    variables = sum(one.size for one in problem.variables())
    bound = unit * (float(problem.value) + gap + TOLERANCE + TOLERANCE_PER_VARIABLE * variables)
    bound += ROUNDING * (abs(bound) + offsets)
    return Solved(x if rules.allow(x[None])[0] else None, bound, timed_out)
