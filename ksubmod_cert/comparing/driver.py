"""Every learner over every seed, on the cores or a cluster."""

import contextlib
import functools
import numbers
import os
import sys
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ksubmod_cert import parallel
from ksubmod_cert.comparing.arena import Arena, as_arena
from ksubmod_cert.comparing.curves import Curves
from ksubmod_cert.comparing.entrants import Entrant, as_entrants
from ksubmod_cert.comparing.optimum import METHODS
from ksubmod_cert.comparing.result import Comparison
from ksubmod_cert.comparing.trial import Referee, Trace
from ksubmod_cert.errors import InputError
from ksubmod_cert.game import paper_alpha
from ksubmod_cert.limits import Limits
from ksubmod_cert.numeric import nonnegative_float, whole_number
from ksubmod_cert.online import OnlineMaximizer, adversaries
from ksubmod_cert.progress import Progress

MAX_SEEDS = 100_000
WORTH_WORKERS_ROUNDS = 10_000  # over all runs; fewer end before processes have started
PROBE_TOLERANCE = 1e-5  # relative; it allows for values in single precision

Job = tuple[Entrant, int] | None  # a run, or the stream's optimum


def compare(
    source: Any,
    learners: Any = None,
    seeds: int | Iterable[int] = 10,
    *,
    rounds: int | None = None,
    n: int | None = None,
    k: int | None = None,
    monotone: bool | None = None,
    budget: int | None = None,
    label_budgets: Sequence[int] | None = None,
    costs: Any = None,
    capacity: Any = None,
    ratio: float | None = None,
    points: int | Iterable[int] = 20,
    method: str = "auto",
    workers: Any = None,
) -> Comparison:
    """Run each learner once per seed, and measure its regret. See docs/comparing.md.

    `source` is a model or its path, a stream, a list of functions, one function for all rounds,
    or an adversary. `learners` maps names to classes, factories or instances with `play()` and
    `update(f)`, or to "paper", "default", "shadow", "leader" or "random"; a list names itself.
    Regret is measured at `points` evenly spaced rounds, or at those listed, with the optimum found
    by `method`. `workers` is a number of processes or a Dask client.
    """
    limits = Limits(budget, label_budgets, costs, capacity)
    arena = as_arena(source, n, k, rounds, monotone, limits)
    return compare_on(arena, learners, seeds, ratio, points, method, workers)


def compare_on(
    arena: Arena,
    learners: Any,
    seeds: int | Iterable[int],
    ratio: float | None,
    points: int | Iterable[int],
    method: str,
    workers: Any,
) -> Comparison:
    entrants, seeds = as_entrants(learners, arena), _seeds(seeds)
    ratio = ratio_for(arena, ratio)
    if method not in METHODS:
        raise InputError(f"method must be {', '.join(METHODS)}; got {method!r}")
    referee = Referee(arena, _points(points, arena.rounds), method)
    # Seed by seed, so that a faulty learner fails early.
    jobs: list[Job] = [(entrant, seed) for seed in seeds for entrant in entrants]
    if arena.stream:
        jobs.insert(len(entrants), None)
    traces = _traces(referee, jobs, workers)
    shared = traces.pop(len(entrants)) if arena.stream else None
    by_entrant = [traces[index :: len(entrants)] for index in range(len(entrants))]
    pairs = list(zip(entrants, by_entrant, strict=True))
    brackets = [bracket for trace in ([shared] if shared else traces) for bracket in trace.optimum]
    return Comparison(
        {entrant.name: _curves(runs, shared) for entrant, runs in pairs},
        seeds,
        referee.points,
        ratio,
        adaptive=shared is None,
        assumptions=tuple(dict.fromkeys(text for one in brackets for text in one.assumptions)),
        notes=tuple(_notes(pairs, arena)),
        problem=str(arena.problem),
    )


def _seeds(given: Any) -> tuple[int, ...]:
    if not isinstance(given, Iterable):
        given = range(whole_number(given, "the number of seeds", 1, MAX_SEEDS))
    seeds = tuple(whole_number(seed, "a seed", 0) for seed in given)
    if len(set(seeds)) < len(seeds) or not seeds:
        raise InputError("a seed is repeated" if seeds else "there is no seed")
    return seeds


def _points(given: Any, rounds: int) -> tuple[int, ...]:
    """The last round is always one of them."""
    if isinstance(given, numbers.Number) or not isinstance(given, Iterable):
        count = min(whole_number(given, "points", 1), rounds)
        return tuple(rounds * index // count for index in range(1, count + 1))
    return tuple(
        sorted({rounds, *(whole_number(t, "a round in points", 1, rounds) for t in given)})
    )


def ratio_for(arena: Arena, given: float | None) -> float | None:
    """One for all learners, so that their figures compare."""
    if given is not None:
        if not 0 < nonnegative_float(given, "ratio") <= 1:
            raise InputError(f"ratio must be above 0 and at most 1; got {given}")
        return float(given)
    if arena.rules:
        return OnlineMaximizer(**arena.settings(0)).ratio
    return 1 / (1 + paper_alpha(arena.problem.k, arena.problem.monotone))


def _traces(referee: Referee, jobs: list[Job], workers: Any) -> list[Trace]:
    if workers is None:
        worthwhile = len(jobs) * referee.arena.rounds >= WORTH_WORKERS_ROUNDS
        spread = worthwhile and parallel.can_be_sent((referee, jobs))
        workers = min(parallel.local_cores(), len(jobs)) if spread else 1
    elif workers != 1 and not parallel.can_be_sent((referee, jobs)):
        raise InputError("a learner or the rounds cannot be sent to other processes; use 1 worker")
    progress, traces = Progress("runs", len(jobs)), []
    for trace in parallel.ordered_map(functools.partial(_do, referee, os.getpid()), jobs, workers):
        traces.append(trace)
        progress.advance()
    return traces


def _do(referee: Referee, home: int, job: Job) -> Trace:
    # What a learner prints in another process must stay out of the command's results.
    away = os.getpid() != home
    with contextlib.redirect_stdout(sys.stderr) if away else contextlib.nullcontext():
        return referee.stream_optimum() if job is None else referee.run(*job)


def _curves(runs: list[Trace], shared: Trace | None) -> Curves:
    for run in runs:
        gap = np.subtract(run.probe_played, (shared or run).probe_summed)
        if not np.abs(gap).max() <= PROBE_TOLERANCE * run.probe_size:
            raise InputError(
                "a round's function gave other values when it was asked again, so regret has no "
                "meaning; it must not draw fresh random numbers, or read data that changes later"
            )
    optima = [(shared or run).optimum for run in runs]
    return Curves(
        np.array([run.reward for run in runs]),
        np.array([[bracket.lower for bracket in row] for row in optima]),
        np.array([[bracket.upper for bracket in row] for row in optima]),
    )


def _notes(pairs: list[tuple[Entrant, list[Trace]]], arena: Arena) -> Iterable[str]:
    if sizes := [run.samples for _, runs in pairs for run in runs if run.samples]:
        yield f"the figures are about samples of {min(sizes):,} draws, not the true values"
    for entrant, runs in pairs:
        if entrant.ready and len(runs) > 1:
            yield f"{entrant.name} is an instance, so it is not told the seed; pass its class"
    if arena.adversary is not adversaries.worst_case:
        return
    if blind := [entrant.name for entrant, runs in pairs if not runs[0].has_strategy]:
        yield f"worst_case needs a strategy(), so these met contrarian: {', '.join(blind)}"
    if any(entrant.built_in and entrant.given is OnlineMaximizer for entrant, _ in pairs):
        yield "worst_case aims at the default learner's shadow, not at its heuristic"
