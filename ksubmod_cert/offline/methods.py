"""The methods of `maximize`. Each states its ratio for a k-submodular f with f(0) ≥ 0."""

import functools
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from ksubmod_cert.bounds import Bound
from ksubmod_cert.errors import InputError
from ksubmod_cert.game import best_alpha, paper_alpha, responses
from ksubmod_cert.interface import Function, Table
from ksubmod_cert.interface.shortcuts import is_plain
from ksubmod_cert.numeric import Floats, Ints, as_fraction
from ksubmod_cert.offline.enumeration import MAX_CANDIDATES, candidates, enumerate_best
from ksubmod_cert.offline.greedy import Greedy
from ksubmod_cert.offline.local_search import local_search
from ksubmod_cert.offline.randomized import randomized
from ksubmod_cert.rules import Rules
from ksubmod_cert.seeds import generator

SEARCH_SECONDS = 5.0
EXACT_SECONDS = 60.0
AUTOMATIC_CANDIDATES = 2**16


@dataclass(frozen=True)
class Task:
    f: Function
    rules: Rules
    refuted: bool
    monotone: bool
    seed: int
    time_limit: float | None


@dataclass(frozen=True)
class Found:
    x: Ints
    method: str
    ratio: float | None = None
    in_expectation: bool = False
    order: tuple[int, ...] = ()
    first_gains: Floats | None = None
    bound: Bound | None = None
    timed_out: bool = False


def default_method(f: Function, rules: Rules) -> str:
    limit = MAX_CANDIDATES if is_plain(f, Table) else AUTOMATIC_CANDIDATES
    return "enumerate" if candidates(rules) <= limit else "local-search"


def _greedy_ratio(task: Task) -> float | None:
    rules, k = task.rules, task.f.k
    if not task.monotone:
        return 1 / 3 if k > 1 and not rules else None
    if rules.weighted or rules.masked:
        return None
    if k == 1:
        return 1 - 1 / math.e if rules else 1.0
    return {"none": 1 / 2, "budget": 1 / 2, "label budgets": 1 / 3}.get(rules.shape)


def greedy(task: Task, lazy: bool) -> Found:
    found = []
    for per_cost in (False, True) if task.rules.weighted else (False,):
        run = Greedy(task.f, task.rules, per_cost)
        x, name = (
            (run.lazy(), "lazy-greedy") if lazy and not task.refuted else (run.plain(), "greedy")
        )
        found.append(
            Found(x, name, _greedy_ratio(task), order=tuple(run.order), first_gains=run.first_gains)
        )
    return found[0] if len(found) == 1 else max(found, key=lambda one: task.f.evaluate(one.x))


def search(task: Task) -> Found:
    """It starts from greedy and only improves, so greedy's ratio holds."""
    f, start = task.f, greedy(task, lazy=True)
    deadline = time.monotonic() + (SEARCH_SECONDS if task.time_limit is None else task.time_limit)
    x = start.x
    if not task.rules:
        own = f.own_search(generator(task.seed, "search"), deadline)
        x = x if own is None else max(x, own, key=f.evaluate)
    x = max(start.x, local_search(f, x, task.rules, deadline), key=f.evaluate)
    return replace(start, x=x, method="local-search", timed_out=time.monotonic() >= deadline)


def draw(task: Task, method: str) -> Found:
    if task.rules or task.refuted:
        raise InputError(f"the {method} method needs a k-submodular function and no constraint")
    f, k, monotone = task.f, task.f.k, task.monotone
    alpha = (best_alpha if method == "clip" else paper_alpha)(k, monotone)
    respond: Callable[[Any], Any] = responses.general_response
    if monotone:
        respond = responses.monotone_response
    elif alpha < 1:
        respond = functools.partial(responses.minimax_response, alpha=alpha)
    game = f.embedded() if k == 1 and not monotone else f
    x = randomized(game, respond, generator(task.seed, "search")) % (k + 1)
    nonnegative = game.evaluate(0 * x) >= 0
    return Found(x, method, 1 / (1 + alpha) if nonnegative else None, in_expectation=True)


def enumeration(task: Task) -> Found:
    return Found(enumerate_best(task.f, task.rules), "enumerate")


def integer_program(task: Task) -> Found:
    """The default method runs too, so that a solver short of time costs nothing."""
    from ksubmod_cert.programs.integer import SOLVER, solve_integer_program

    f, seconds = task.f, EXACT_SECONDS if task.time_limit is None else task.time_limit
    solved = solve_integer_program(f, task.rules, seconds)
    patient = replace(task, time_limit=max(task.time_limit or 0, SEARCH_SECONDS))
    usual = METHODS[default_method(f, task.rules)](patient).x
    x = usual if solved.x is None else max(solved.x, usual, key=lambda x: as_fraction(f(x)))
    bound = Bound(solved.bound, SOLVER, (f"that {SOLVER} solved the integer program correctly",))
    return Found(x, "exact", _greedy_ratio(task), bound=bound, timed_out=solved.timed_out)


METHODS: dict[str, Callable[[Task], Found]] = {
    "greedy": functools.partial(greedy, lazy=False),
    "lazy-greedy": functools.partial(greedy, lazy=True),
    "randomized": functools.partial(draw, method="randomized"),
    "clip": functools.partial(draw, method="clip"),
    "local-search": search,
    "enumerate": enumeration,
    "exact": integer_program,
}
