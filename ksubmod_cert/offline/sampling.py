"""Maximising a function that is known only by sampling.

An answer looks better on the sample that chose it than it is. So the sample grows until fresh
draws confirm the answer's value.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from ksubmod_cert.interface.base import MAX_SIZES, Resampler
from ksubmod_cert.lattice import Assignment
from ksubmod_cert.numeric import Number
from ksubmod_cert.offline.methods import Found, Task, greedy
from ksubmod_cert.progress import Progress
from ksubmod_cert.room import most_picks

CONFIDENCE = 0.95
ENOUGH_HITS = 20_000  # with fewer, a sample can agree with the truth by luck
ENOUGH_DRAWS = 160_000  # with fewer, near ties between elements are decided by noise
AGREEMENT = 0.015


def grown(
    task: Task, resampler: Resampler, estimate: Callable[[Assignment], tuple[float, float]]
) -> tuple[Task, Found, int]:
    """The task on a large enough sample, greedy's answer to it, and the sample's size."""
    deadline = math.inf if task.time_limit is None else time.monotonic() + task.time_limit
    progress, needed = Progress("growing the sample", len(resampler.sizes)), 0.0
    for size in resampler.sizes:
        progress.advance()
        if size < min(needed, resampler.sizes[-1]):
            continue
        task = replace(task, f=resampler.drawn(size))
        found = greedy(task, lazy=True)
        if not most_picks(task.rules):
            break
        value = float(task.f.evaluate(found.x))
        needed = ENOUGH_HITS * resampler.population / value if value else math.inf
        needed = max(needed, ENOUGH_DRAWS)
        if size >= needed and value <= (1 + AGREEMENT) * estimate(tuple(found.x.tolist()))[0]:
            break
        if time.monotonic() >= deadline:
            return task, replace(found, timed_out=True), size
    return task, found, size


def true_optimum_bound(on_sample: Number, samples: int, resampler: Resampler) -> float:
    """From a bound on the sample's optimum, with `CONFIDENCE`, for every size at once.

    The true optimum is one fixed assignment, which hits m draws in expectation. By Chernoff's
    bound, it hits fewer than m − √(2am) with a chance of at most exp(−a). How many sizes
    fit depends on the first sample, so the chance is divided among all that there could be.
    """
    a = math.log(MAX_SIZES / (1 - CONFIDENCE))
    hits = max(float(on_sample), 0.0) * samples / resampler.population
    expected = (math.sqrt(hits + a / 2) + math.sqrt(a / 2)) ** 2 * (1 + 1e-12)
    return min(expected / samples, 1.0) * resampler.population
