"""Choosing the method, and putting a bound beside its answer."""

import functools
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ksubmod_cert.bounds import Bound, best_bound
from ksubmod_cert.bounds.subject import Subject
from ksubmod_cert.checking import Verdict, check
from ksubmod_cert.errors import InputError
from ksubmod_cert.interface import Function, as_function
from ksubmod_cert.interface.base import Resampler
from ksubmod_cert.interface.sums import sample_size
from ksubmod_cert.limits import Limits
from ksubmod_cert.numeric import (
    Number,
    as_fraction,
    nonnegative_float,
    simplest,
    whole_number,
)
from ksubmod_cert.offline.enumeration import candidates
from ksubmod_cert.offline.methods import METHODS, Found, Task, default_method, enumeration
from ksubmod_cert.offline.sampling import CONFIDENCE, grown, true_optimum_bound
from ksubmod_cert.offline.solution import ENUMERATION, UNPROVED, Solution
from ksubmod_cert.problem import Problem

CHECK_EVALUATIONS = 2**13
BOUND_SECONDS = 10.0
THOROUGH = ("auto", "local-search", "exact")  # the methods that search for a bound unasked
GROWING = ("auto", "greedy", "lazy-greedy", "local-search", "randomized", "clip")
ENUMERATED_DRAWS = 2**27
UNSEEN_VALUES = 16  # an audit samples more values, and may allow them more rounding
GROWN_EFFORT = 0.075  # the allowance for chance outweighs what more would gain
NEGLIGIBLE = 1e-6  # the share of the value that rounding may put at stake under a stated ratio


def maximize(
    f: Any,
    n: int | None = None,
    k: int | None = None,
    budget: int | None = None,
    seed: int = 0,
    *,
    label_budgets: Sequence[int] | Mapping[Any, int] | None = None,
    costs: Any = None,
    capacity: Any = None,
    method: str = "auto",
    time_limit: float | None = None,
    effort: float | None = None,
) -> Solution:
    """A good assignment, with an upper bound on the optimum under the same constraints.

    `budget` limits the assigned elements, `label_budgets` those of each label, and `capacity`
    their `costs`. `time_limit` is in seconds, for the search and again for the bound. `effort`
    scales the work on the bound: by default 1, but 0 for the greedy and randomized methods.
    """
    problem = Problem.of(as_function(f, n, k)).under(Limits(budget, label_budgets, costs, capacity))
    return solve(problem, seed, method, time_limit, effort)


def solve(
    problem: Problem, seed: int, method: str, time_limit: float | None, effort: float | None
) -> Solution:
    if method != "auto" and method not in METHODS:
        raise InputError(f"method must be auto, {', '.join(METHODS)}; got {method!r}")
    seconds = None if time_limit is None else nonnegative_float(time_limit, "time_limit")
    effort = nonnegative_float(float(method in THOROUGH) if effort is None else effort, "effort")
    task = Task(
        problem.function, problem.rules, False, False, whole_number(seed, "seed", 0), seconds
    )
    best = _best(task, method, effort)
    cost, capacity = problem.limits.spending(np.array(best.assignment))
    return replace(
        best, cost=cost, capacity=capacity, problem=str(problem), ambiguous=problem.ambiguous
    )


def _best(task: Task, method: str, effort: float) -> Solution:
    if (resampler := task.f.resampler()) and resampler.sizes:
        best = _solved_beyond_the_sample(task, resampler, method, effort)
        if method == "exact":  # the program's sample is small, so the default may do better
            usual = _solved_beyond_the_sample(task, resampler, "auto", effort)
            timed_out = best.timed_out or usual.timed_out
            best = replace(max(usual, best, key=lambda one: one.value), timed_out=timed_out)
        return best
    return replace(_solved(task, method, effort), samples=sample_size(task.f))


def _solved_beyond_the_sample(
    task: Task, resampler: Resampler, method: str, effort: float
) -> Solution:
    """The figures are about the function that the sample estimates."""
    samples, found = resampler.samples, None
    estimates = functools.cache(lambda x: resampler.estimate(np.array(x)))
    if method in GROWING:
        task, found, samples = grown(task, resampler, estimates)
        effort *= GROWN_EFFORT
    if method == "auto":
        few = candidates(task.rules) * samples <= ENUMERATED_DRAWS
        method = "enumerate" if few else "lazy-greedy"
    best = _solved(task, method, effort, found if method == "lazy-greedy" else None)
    best = replace(best, timed_out=best.timed_out or bool(found and found.timed_out))
    value, error = estimates(best.assignment)
    bound = max(value, true_optimum_bound(best.upper_bound, samples, resampler))
    best = replace(best, samples=samples, confidence=CONFIDENCE, standard_error=error)
    return replace(best, value=value, upper_bound=bound, ratio=None, ratio_in_expectation=False)


def _solved(task: Task, method: str, effort: float, found: Found | None = None) -> Solution:
    method = default_method(task.f, task.rules) if method == "auto" else method
    if method == "enumerate":
        found = enumeration(task)
        return _solution(task, found, Bound(task.f.evaluate(found.x), ENUMERATION))
    verdict = check(task.f, max_evaluations=CHECK_EVALUATIONS, workers=1)
    refuted = verdict.status == "refuted" or verdict.noisy
    task = replace(task, refuted=refuted, monotone=bool(verdict.monotone))
    found = found or METHODS[method](task)
    solution = _solution(task, found, _bound(task, found, verdict, effort))
    if not _ratio_holds(task.f, solution.value, verdict):
        return replace(solution, ratio=None, ratio_in_expectation=False)
    return solution


def _bound(task: Task, found: Found, verdict: Verdict, effort: float) -> Bound:
    """The checked bound, unless only the solver's is as low. Its evidence is kept either way."""
    value, solver = as_fraction(task.f.evaluate(found.x)), found.bound
    bound = best_bound(
        task.f,
        task.rules,
        found.x,
        monotone=task.monotone,
        k_submodular=not task.refuted,
        tolerance=verdict.tolerance * (1 if verdict else UNSEEN_VALUES),
        effort=effort,
        order=found.order,
        first_gains=found.first_gains,
        deadline=time.monotonic() + (BOUND_SECONDS if task.time_limit is None else task.time_limit),
    )
    bound = replace(bound, needs=(UNPROVED,) if bound.needs and not verdict else ())
    if solver is None or not value <= solver.value < bound.value:
        return bound
    if step := Subject.by_structure(task.f).step():
        solver = replace(solver, value=simplest(as_fraction(solver.value) // step * step))
    return min(bound, replace(solver, evidence=bound.evidence), key=lambda one: one.value)


def _ratio_holds(f: Function, value: Number, verdict: Verdict) -> bool:
    """The methods compare gains as doubles, so those must not have lost what matters."""
    subject = Subject(f, True, False, verdict.tolerance)
    if not verdict or subject.base < 0:
        return False
    return f.n * subject.gain_error() / NEGLIGIBLE <= as_fraction(value)


def _solution(task: Task, found: Found, bound: Bound) -> Solution:
    return Solution(
        tuple(found.x.tolist()),
        task.f.evaluate(found.x),
        bound.value,
        found.method,
        bound.method,
        found.ratio,
        found.in_expectation and found.ratio is not None,
        bound.needs,
        task.f.names,
        timed_out=found.timed_out,
        k=task.f.k,
        limits=task.rules.record,
        evidence=bound.evidence,
    )
