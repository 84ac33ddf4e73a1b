"""Integer programs for the families that have one. z[j, i−1] = 1 when element j has label i."""

import functools
import math
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.functions import (
    AdAllocation,
    Coverage,
    Cut,
    FacilityLocation,
    Function,
    Modular,
    Sum,
)
from ksubmod_cert.numeric import Ints, to_floats
from ksubmod_cert.programs.solvers import solve_status

SOLVER = "HIGHS"
MAX_VARIABLES = 500_000
Objective = tuple[Any, list[Any]]


@functools.singledispatch
def objective(f: Function, z: cp.Variable) -> Objective:
    """An expression and constraints whose maximum, for fixed z, is f."""
    raise InputError(f"a {type(f).__name__} has no integer program; try the enumerate method")


def _variable(*shape: int) -> cp.Variable:
    if math.prod(shape) > MAX_VARIABLES:
        raise LimitError(f"the integer program would have more than {MAX_VARIABLES:,} variables")
    return cp.Variable(shape, nonneg=True)


def _nonnegative(weights: Any) -> Any:
    if (np.asarray(weights) < 0).any():
        raise InputError("this integer program needs nonnegative weights")
    return to_floats(weights)


@objective.register
def _modular(f: Modular, z: cp.Variable) -> Objective:
    return float(f.offset) + cp.sum(cp.multiply(to_floats(f.gains), z)), []


@objective.register
def _cut(f: Cut, z: cp.Variable) -> Objective:
    if not len(f.weights):
        return 0 * cp.sum(z), []
    tails, heads, both = z[f.tails], z[f.heads], _variable(len(f.weights), f.k)
    crossing = cp.sum(tails + heads - 2 * both, axis=1) / min(f.k, 2)
    return to_floats(f.weights) @ crossing, [
        both >= tails + heads - 1,
        both <= tails,
        both <= heads,
    ]


@objective.register
def _coverage(f: Coverage, z: cp.Variable) -> Objective:
    covered, shape = _variable(len(f.weights)), (len(f.weights), f.n * f.k)
    covers = scipy.sparse.csr_array((np.ones(len(f.items)), (f.items, f.choices)), shape)
    value = float(f.unit) * _nonnegative(f.weights) @ covered
    return value, [covered <= 1, covered <= covers @ cp.vec(z, order="C")]


@objective.register
def _facility(f: FacilityLocation, z: cp.Variable) -> Objective:
    serves = _variable(f.n * f.k, len(f.weights))
    worth = to_floats(f.similarity).reshape(serves.shape) * _nonnegative(f.weights)
    is_open = cp.reshape(z, (f.n * f.k, 1), order="C") @ np.ones((1, len(f.weights)))
    return cp.sum(cp.multiply(worth, serves)), [cp.sum(serves, axis=0) <= 1, serves <= is_open]


@objective.register
def _ads(f: AdAllocation, z: cp.Variable) -> Objective:
    spent = cp.sum(cp.multiply(to_floats(f.loads).sum(axis=2), z), axis=0)
    return cp.sum(cp.minimum(spent, to_floats(f.budgets))), []


@objective.register
def _sum(f: Sum, z: cp.Variable) -> Objective:
    weights = _nonnegative([weight for weight, _ in f.parts])
    values, constraints = zip(*(objective(term, z) for _, term in f.parts), strict=True)
    return weights @ cp.hstack(values), [c for group in constraints for c in group]


def solve_integer_program(
    f: Function, limits: Any, scale: float, seconds: float
) -> tuple[Ints | None, float]:
    """The best assignment HiGHS found under `limits`, and its bound on the optimum."""
    z = cp.Variable((f.n, f.k), boolean=True)
    value, constraints = objective(f, z)
    costs = to_floats(limits.costs[:, 1:]) / max(limits.capacity, 1)
    constraints += [
        cp.sum(z, axis=1) <= 1,
        cp.sum(z) <= limits.budget,
        cp.sum(z, axis=0) <= limits.label_budgets,
        cp.sum(cp.multiply(costs, z)) <= min(limits.capacity, 1),
    ]
    problem = cp.Problem(cp.Maximize(value / scale), constraints)
    solve_status(problem, SOLVER, mip_rel_gap=0.0, time_limit=float(seconds))
    report = problem.solver_stats.extra_stats
    gap = report.objective_function_value - report.mip_dual_bound
    if z.value is None or not math.isfinite(gap):
        return None, math.inf
    x = np.rint(z.value).astype(np.int64) @ np.arange(1, f.k + 1)
    return x, scale * (problem.value + gap)
