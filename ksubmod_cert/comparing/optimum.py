"""The optimum of the first t rounds: by enumeration where that is affordable, else a bracket."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ksubmod_cert.auditing.hindsight import is_batched
from ksubmod_cert.comparing.arena import Arena
from ksubmod_cert.errors import LimitError
from ksubmod_cert.interface import Function, Sum, Table, is_plain
from ksubmod_cert.models.rounds import total_of
from ksubmod_cert.numeric import Floats, Ints, Number, float_above, to_floats
from ksubmod_cert.offline.dispatch import solve
from ksubmod_cert.offline.enumeration import MAX_CANDIDATES, blocks, candidates

METHODS = ("auto", "enumerate", "local-search", "exact")
STREAM_EVALUATIONS = 1_000_000
ADVERSARY_EVALUATIONS = 250_000  # fewer, since every run has its own optimum
CELLS_PER_EVALUATION = 200  # where a family evaluates many assignments at once
MOST_CANCELLATION = 1e6
CLOSED_GAP = 1e-7  # relative; bounds are padded for rounding, so a tight one comes this near
EARLY_EFFORT = 0.2  # on the bound, before the last round
NO_CLOCK = 1e9  # seconds: the figures must not depend on the machine's speed


@dataclass(frozen=True)
class Bracket:
    """A feasible assignment earns `lower`, and under the assumptions none earns over `upper`."""

    lower: float
    upper: float
    assumptions: tuple[str, ...] = ()

    def times(self, factor: int) -> "Bracket":
        return replace(self, lower=factor * self.lower, upper=factor * self.upper)


class Optimum:
    """It takes the rounds in a number of `stretches`, each added up as one function."""

    def __init__(self, arena: Arena, method: str, stretches: int) -> None:
        self._arena, self._method, self._stretches = arena, method, stretches
        self._total: Function | None = None
        self._tables: list[Floats] = []  # of the feasible assignments, block by block
        if method == "enumerate" and candidates(arena.rules) > MAX_CANDIDATES:
            raise LimitError(
                f"enumeration tries up to {MAX_CANDIDATES:,} assignments; there are more"
            )

    def after(self, stretch: Function) -> Bracket:
        """For all rounds so far."""
        if self._method == "auto":
            self._method = "enumerate" if self._can_enumerate(stretch) else "local-search"
        self._stretches -= 1
        return self._enumerated(stretch) if self._method == "enumerate" else self._searched(stretch)

    def _can_enumerate(self, stretch: Function) -> bool:
        terms = [term for _, term in stretch.parts] if is_plain(stretch, Sum) else [stretch]
        cost = candidates(self._arena.rules) * self._stretches * sum(map(_cost, terms))
        return cost <= (STREAM_EVALUATIONS if self._arena.stream else ADVERSARY_EVALUATIONS)

    def _enumerated(self, stretch: Function) -> Bracket:
        rules = self._arena.rules
        feasible = (block[rules.allow(block)] for block in blocks(rules))
        tables = [_values(stretch, block) for block in feasible if len(block)]
        self._tables = list(map(np.add, self._tables, tables)) if self._tables else tables
        best = max(float(table.max()) for table in self._tables)
        return Bracket(best, best)

    def _searched(self, stretch: Function) -> Bracket:
        self._total = summed([self._total, stretch]) if self._total else stretch
        seconds = None if self._method == "exact" else NO_CLOCK
        effort = EARLY_EFFORT if self._stretches else 1.0
        # In a sum, a sampled function keeps the sample that the learners were scored on.
        f = Sum([self._total]) if self._total.resampler() else self._total
        best = solve(replace(self._arena.problem, given=f), 0, self._method, seconds, effort)
        lower, upper = float(best.value), float_above(best.upper_bound)
        # Measured against what the labels add, so that a huge f(0) hides no gap.
        gained = lower - float(self._total((0,) * self._total.n))
        closed = upper - lower <= CLOSED_GAP * gained
        return Bracket(lower, lower if closed else upper, best.assumptions)


def _values(f: Function, points: Ints) -> Floats:
    """In doubles, unless terms that cancel would then leave too few digits."""
    if is_batched(f):
        values = f.float_values(points)
        if is_plain(f, Table) or f.magnitude() <= MOST_CANCELLATION * np.abs(values).max():
            return values
    return to_floats(f.values(points))


def _cost(f: Function) -> float:
    """Of one value, in single evaluations."""
    return max(f.n, 12) / CELLS_PER_EVALUATION if is_batched(f) else 1.0


def summed(functions: Iterable[Function]) -> Function:
    """Their sum, in which a function that comes many times is one term."""
    first = next(rest := iter(functions))
    total = total_of(itertools.chain([first], rest), first.names)
    if not is_plain(total, Sum):
        return total
    weights: dict[int, Number] = {}
    for weight, term in total.parts:
        weights[id(term)] = weights.get(id(term), 0) + weight
    return Sum({id(term): term for _, term in total.parts}.values(), weights.values())
