"""A loaded model: a function, its stream of rounds, and the hash that names both."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ksubmod_cert.checking import Verdict, check
from ksubmod_cert.display import Displayed, Summary
from ksubmod_cert.errors import InputError
from ksubmod_cert.interface import Function, Stream, as_function
from ksubmod_cert.limits import Limits
from ksubmod_cert.models import summary
from ksubmod_cert.models.built import Built
from ksubmod_cert.models.context import Context
from ksubmod_cert.models.rounds import sum_of_rounds
from ksubmod_cert.names import Names, first_few
from ksubmod_cert.problem import Origin, Problem, Taken
from ksubmod_cert.readers.ordering import sorted_names


@dataclass(frozen=True, repr=False)
class Model(Displayed, Origin):
    """Prints what was read. `notes` say what the readers decided or skipped."""

    n: int
    k: int
    names: Names
    monotone: bool  # of every round
    description: str
    identity: dict[str, Any]
    notes: list[str]
    constraints: dict[str, Any]  # arguments for `maximize` and `OnlineMaximizer`
    _files: str
    _taken: tuple[Taken, ...]
    _context: Context[Any]
    _built: Built
    _stream: Stream
    _read_again: Callable[[Names], Model]  # on just these elements and labels

    @property
    def problem(self) -> Problem:
        sample = self._built.function or next(iter(self._stream), None)
        sample = None if sample is None else as_function(sample, self.n, self.k)
        words = sample._in_words() if sample else "the function"
        objective = f"{words} in {self._files}" + ", added up over the rounds" * self.lists_rounds
        if keep := (settings := self._context.settings.stream).keep:
            objective += f", of whose parts each online round keeps a random {keep:g}"
        count = settings.rounds if self._stream.endless else len(self._stream)
        problem = Problem.of_shape(
            self.n, self.k, self.names, objective, count=count, sample=sample
        )
        problem = replace(problem, monotone=self.monotone, model=self, taken=self._taken)
        return problem.under(Limits(**self.constraints))

    @property
    def reading(self) -> int | None:
        """The version of the readers, if the function depends on it."""
        return self._context.version if self._context.has_data else None

    @property
    def lists_rounds(self) -> bool:
        """Whether the data gives each round, and not one function that the rounds are made of."""
        return self._built.stream is not None

    @cached_property
    def function(self) -> Function:
        """What `solve` works on. Where the data is a stream, the sum of its rounds."""
        if self._built.function is not None:
            return self._built.function
        count, total = len(self._stream), self._built.total
        if not count:
            raise InputError(f"{self.description} has no round yet")
        return total(count) if total else sum_of_rounds(self._stream, self.names)

    def stream(self, rounds: int | None = None) -> Stream:
        return self._stream if rounds is None else self._stream.with_rounds(rounds)

    def check(self, **options: Any) -> Verdict:
        """`ks.check`. Rounds that the data lists are checked singly: a sum can hide a fault."""
        return check(self.problem, **options)

    @property
    def grows(self) -> bool:
        """Whether rounds may be appended, which leaves `identity["sha256"]` as it is."""
        return bool(self.identity.get("grows"))

    def round_sha256(self, index: int) -> bytes | None:
        """Of the data of the round with this index, from 0. None unless the model grows."""
        rounds = self._built.rounds
        return rounds.sha256(range(rounds.count)[index]) if rounds and self.grows else None

    def round_name(self, index: int) -> str:
        """Its file or its times, for messages."""
        rounds = self._built.rounds
        return rounds.name(index) if rounds and index < rounds.count else f"round {index + 1:,}"

    def closed(self) -> Model:
        """Without a last window that may still be filling."""
        rounds = self._built.rounds
        if rounds is None or rounds.closed >= len(self._stream):
            return self
        return replace(self, _stream=replace(self._stream, rounds=rounds.closed))

    def started_with(self, names: Names) -> Model:
        """A log without the names that came after a run began. A round that has one is refused.

        They keep the data's own order, since lists of costs and budgets go by position.
        """
        own = self.names
        kept = Names(_kept(own.elements, names.elements), _kept(own.labels, names.labels))
        if not (self.grows and self._context.timed) or kept == own:
            return self
        model = self._read_again(kept)
        now = {*(model.names.elements or ())}, {*(model.names.labels or ())}
        later = [name for name in own.elements or () if name not in now[0]]
        later += [name for name in own.labels or () if name not in now[1]]
        left_out = [Taken("the elements and labels", f"all but {first_few(later)}")] * bool(later)
        stream = replace(model._stream, rounds=len(self._stream))
        return replace(model, _stream=stream, _taken=(*self._taken, *left_out))

    def follow_notes(self, show: Callable[[str], None]) -> None:
        """Shows each note, now or when a later round adds it. One that each file repeats, once."""
        shown, count = set(), 0

        def catch_up() -> None:
            nonlocal count
            for note in self.notes[count:]:
                if (text := note.partition(": ")[2] if self.grows else note) not in shown:
                    shown.add(text or note)
                    show(note)
            count = len(self.notes)

        self._context.listener = catch_up
        catch_up()

    def summary(self) -> Summary:
        return summary.summary_of(self.to_dict())

    def to_dict(self) -> dict[str, Any]:
        """What was read. Every round is read for this, so that its notes are complete."""
        return summary.record_of(self, self._context, self._built)

    def __repr__(self) -> str:
        return f"Model({self.description})"


def _kept(own: Sequence[str] | None, wanted: Sequence[str] | None) -> tuple[str, ...] | None:
    """Those of `own` that are wanted, as the data had them before the others came."""
    kept = list(filter(set(wanted or ()).__contains__, own or ()))
    # One name that is no number turns an order by value into an order as text.
    return tuple(sorted_names(kept) if list(own or ()) == sorted_names(own or ()) else kept) or None
