"""Tying rounds to the user's own functions, by evaluating each in its turn.

A function is asked for only when the one before it is done with, since a stream may hand out the
same object again with other values. The tolerance comes from the function, never from the record.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from ksubmod_cert.auditing.halt import Halt
from ksubmod_cert.auditing.hindsight import Hindsight
from ksubmod_cert.auditing.shapes import ShapeChecks
from ksubmod_cert.certificate.header import Header
from ksubmod_cert.certificate.layout import Rounds
from ksubmod_cert.errors import InputError
from ksubmod_cert.interface import Function, PathMarginals, Stream
from ksubmod_cert.interface.coerce import as_next_function
from ksubmod_cert.interface.local_sum import is_ambiguous
from ksubmod_cert.interface.sums import sample_size
from ksubmod_cert.names import Names
from ksubmod_cert.numeric import Ints, Number, as_fraction, is_exact, to_floats, unseen_rounding
from ksubmod_cert.online.feedback import gains_along, malformed_labels
from ksubmod_cert.online.sources import changed_round, was_filling
from ksubmod_cert.problem import Problem
from ksubmod_cert.trusted.arithmetic import Failure

UNDERFLOW = 1e-300
SPARE = 8  # the run may have had the same function in a form that rounds differently

Fill: TypeAlias = Callable[[Rounds, PathMarginals], Rounds]


@dataclass(frozen=True)
class Measured:
    """What the function itself says about one round."""

    f: Function
    gains: PathMarginals
    reward: Number
    play: Ints


class Binding:
    def __init__(
        self, header: Header, problem: Problem, functions: Iterable[Any], undisturbed: bool = True
    ) -> None:
        """`undisturbed` is False if the caller runs the user's code between rounds."""
        self.header, self.problem, self._functions = header, problem, iter(functions)
        self.hindsight, self.shapes = (
            Hindsight(problem.rules, header.monotone),
            ShapeChecks(header.monotone),
        )
        # None of the user's code runs between the rounds of these, so an object stays as it is.
        self._settled = type(functions) in (list, tuple, itertools.repeat)
        self._settled |= isinstance(functions, Stream) and functions.settled
        self._settled &= undisturbed
        self._previous: tuple[Any, Function] | None = None
        self.rounds, self.reward = 0, Fraction(0)
        self.names = problem.names
        self.changed_round: str | None = None  # the first whose data has another hash than recorded
        self.renamed = False  # whether some round has other names than the first
        self.samples: int | None = None
        self.ambiguous = False  # whether some round's callable is
        # By how much the records, with their error, overstate the reward and understate the bound.
        self.overstated, self.understated = Fraction(0), 0.0

    def next_function(self) -> Function | None:
        """The same object as last time only if it is certain to be the same function."""
        self.rounds += 1
        if (given := next(self._functions, None)) is None:
            return None
        last, f = self._previous or (None, None)
        if (
            f is None
            or given is not last
            or not (self._settled or f is given and given.is_frozen())
        ):
            f = as_next_function(given, self.problem.n, self.problem.k, f)
            f = f.snapshot() or f
            self._follow_names(f.names)
            if not (self._settled or f.is_frozen()):
                self.hindsight.forget()
                self.shapes.forget()
        self._previous = given, f
        return f

    def _follow_names(self, names: Names) -> None:
        before, self.names = self.names, self.names.aligned_with(names)
        own = names.filled_from(before)
        self.renamed |= self.rounds > 1 and own != before

    def measure(self, f: Function, labels: Ints, rank: Ints | None, play: Ints) -> Measured:
        return Measured(f, gains_along(f, labels, rank, self.header), f.evaluate(play), play)

    def absorb(self, found: Measured) -> None:
        self.reward += as_fraction(found.reward)
        self.samples = min(filter(None, (self.samples, sample_size(found.f))), default=None)
        self.ambiguous = self.ambiguous or is_ambiguous(found.f)
        table = self.hindsight.add(found.f, found.play, found.gains.error)
        self.shapes.check(found.f, table, self.rounds)

    def bound_batches(self, batches: Iterable[Rounds], fill: Fill | None) -> Iterator[Rounds]:
        """The recorded rounds, as far as the functions agree. `fill` completes a compact one."""
        for batch in batches:
            rows: list[Rounds] = []
            halt = None
            try:
                for one in map(batch.row, range(len(batch.round))):
                    found = self._measure_recorded(one)
                    rows.append(fill(one, found.gains) if fill else one)
                    self._compare(rows[-1], found)
                    self.absorb(found)
            except Halt as stop:
                halt = stop
            except InputError as error:
                error.args = (f"the model, round {self.rounds}: {error}",)
                raise
            if rows:
                yield Rounds.stacked(rows) if fill else batch.row(slice(len(rows)))
            if halt:
                raise halt

    def _failure(self, check: str, needed: str, found: str, element: int | None = None) -> Failure:
        return Failure(self.rounds, element, check, needed, found)

    def _measure_recorded(self, one: Rounds) -> Measured:
        if self.problem.model and not self.changed_round:
            self.changed_round = changed_round(self.problem.model, self.rounds, one.source)
            if self.changed_round and was_filling(one.source):
                self.changed_round += ", while its window was still filling"
        if (f := self.next_function()) is None:
            failure = self._failure("the model", "a function for this round", "none")
            raise Halt(failure, "inconclusive")
        if malformed_labels(one, self.header):
            raise Halt(self._failure("the assignments", "labels in range", "one outside"))
        return self.measure(f, one.labels.astype(np.int64), one.rank, one.play.astype(np.int64))

    def _compare(self, one: Rounds, found: Measured) -> None:
        gains, error = found.gains, float(one.error)
        mine = {"base": gains.base, "value": gains.value, "reward": float(to_floats(found.reward))}
        size = abs(gains.base) + abs(mine["reward"]) + abs(gains.marginals).max(axis=1).sum()
        tolerance = SPARE * max(3 * gains.error, unseen_rounding(self.header.n) * float(size))
        tolerance += UNDERFLOW * (size > 0)
        above = one.b - gains.marginals.T
        if not (fine := (-tolerance <= above) & (above <= error + tolerance)).all():
            j, i = np.argwhere(~fine.T)[0].tolist()
            texts = f"{gains.marginals[j, i]:.17g}", f"{one.b[i, j]:.17g}"
            raise Halt(self._failure(f"the model's gain from label {i + 1}", *texts, j))
        for name, value in mine.items():
            if not abs((recorded := float(getattr(one, name))) - value) <= error + tolerance:
                raise Halt(self._failure(f"the model's {name}", repr(value), repr(recorded)))
        if not 0 <= error <= tolerance:
            needed = f"from 0 to {tolerance:.3g}, the most that rounding in the model explains"
            status = "inconclusive" if tolerance < error < np.inf else "refuted"
            raise Halt(self._failure("the recorded error", needed, repr(error)), status)
        # A family's error has a factor of two to spare. A gain enters a bound at most twice.
        margin = gains.error / 2
        short = 2 * np.maximum(margin - above.min(axis=0), 0).sum()
        self.understated += 2 * (short + max(margin + (gains.value - one.value) - error, 0))
        least = as_fraction(found.reward) - Fraction(0 if is_exact(found.reward) else margin)
        self.overstated += max(Fraction(float(one.reward)) - Fraction(error) - least, Fraction(0))

    def notes(self, rounds: int) -> Iterator[str]:
        if rounds < (self.problem.count or 0):
            yield f"this covers the first {rounds:,} of the data's {self.problem.count:,} rounds"
        if self.problem.count and rounds > self.problem.count:
            yield f"this covers {rounds:,} rounds, though the model sets {self.problem.count:,}"
        if self.changed_round:
            yield f"{self.changed_round}, but the recorded values hold for the data as it is now"
        if self.renamed:
            yield "the rounds have different names, so they were matched by position"
        if self.samples:
            yield f"the figures are about samples of {self.samples:,} draws, not the true values"

    @property
    def source(self) -> str:
        if (model := self.problem.model) is None:
            return "evaluated from the functions given"
        return f"evaluated from {model.description}, sha256 {model.identity['sha256']:.12}…"
