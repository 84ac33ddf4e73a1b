"""Auditing what another algorithm played. It certifies what was achieved, and claims no ratio."""

import itertools
from collections.abc import Iterable, Iterator, Sized
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ksubmod_cert.auditing.binding import Binding
from ksubmod_cert.auditing.driver import audited, batched
from ksubmod_cert.auditing.halt import Halt
from ksubmod_cert.auditing.result import AuditResult
from ksubmod_cert.certificate.header import UNDER_CONSTRAINTS, Header
from ksubmod_cert.certificate.layout import Rounds
from ksubmod_cert.errors import InputError
from ksubmod_cert.interface import Function, Stream
from ksubmod_cert.interface.streams import MAX_ROUNDS
from ksubmod_cert.lattice import as_labels
from ksubmod_cert.limits import Limits
from ksubmod_cert.names import Names, by_name
from ksubmod_cert.numeric import Ints, to_floats
from ksubmod_cert.online.constrained import Constrained
from ksubmod_cert.online.feedback import feedback_of, require_moderate, reward_error
from ksubmod_cert.problem import Problem
from ksubmod_cert.stating import peeked, stated
from ksubmod_cert.trusted.arithmetic import Failure


def audit_plays(
    plays: Any,
    model: Any,
    *,
    n: int | None = None,
    k: int | None = None,
    monotone: bool | None = None,
    exact: bool = False,
    budget: int | None = None,
    label_budgets: Any = None,
    costs: Any = None,
    capacity: Any = None,
) -> AuditResult:
    """What these plays earned against the best feasible fixed assignment.

    `plays` is a file or a DataFrame, or a sequence of assignments, which may be partial. `model`
    is as for `audit`, and brings its own constraints. Plain callables need `k`. Without `n`, theirs
    is taken from the plays, and the result says so.
    """
    evidence, limits = _Plays(plays, k), Limits(budget, label_budgets, costs, capacity)
    try:
        problem = stated(model, n, k, sizes=lambda: {"n": evidence.width()}).under(limits)
        if monotone is not None:
            problem = replace(problem, monotone=bool(monotone))
        plays = evidence.read(problem)
    except _NoPlay:
        return AuditResult("inconclusive", 0, True, "external", reason="there is no play to audit")
    header = _header(problem)
    binding = Binding(header, problem, problem.rounds(MAX_ROUNDS), undisturbed=evidence.listed)
    named = evidence.in_table or any(hasattr(one, "keys") for one in limits.arguments.values())
    batches = batched(header, _evaluated(binding, plays, named))
    return audited(header, problem, batches, None, binding, exact, 0.95).with_notes(evidence.notes)


class _NoPlay(Exception):
    """There is nothing to audit."""


@dataclass(frozen=True)
class _WhileRoundsLast:
    play: Ints


class _Plays:
    """They are looked at only after the first function, which a generator of plays may follow."""

    def __init__(self, given: Any, k: int | None) -> None:
        if not isinstance(given, Iterable | Path):
            raise InputError(f"plays must be a file or assignments; got {type(given).__name__}")
        self._given: Any = given
        self._k = k
        self.in_table = isinstance(given, str | Path) or hasattr(given, "columns")
        self.listed = self.in_table or isinstance(given, np.ndarray) or type(given) in (list, tuple)
        self.notes: list[str] = []

    def width(self) -> int:
        if self.in_table:
            return int(self._table(None, None, self._k).shape[-1])
        if not isinstance(first := self._first(), Sized):
            raise InputError("plays must be a list of assignments, each a sequence of labels")
        return len(first)

    def read(self, problem: Problem) -> Iterable[Any]:
        if self.in_table:
            table = self._table(problem.names, problem.n, problem.k)
            self._given = table if table.ndim == 2 else _in_every_round(table, problem)
        self._first()
        return self._given

    def _first(self) -> Any:
        first, self._given = peeked(self._given)
        if first is None:
            raise _NoPlay
        return first

    def _table(self, names: Names | None, n: int | None, k: int | None) -> Ints:
        from ksubmod_cert.readers.side_files.plays import read_plays  # slow to import
        from ksubmod_cert.readers.source import Source

        self.notes = (source := Source.of(self._given)).notes
        return read_plays(source, names, n, k)


def _in_every_round(play: Ints, problem: Problem) -> Iterable[Any]:
    """For a file with one assignment, as `solve` writes it."""
    rounds = problem.model.stream() if problem.model else problem.given
    if isinstance(rounds, Function | Stream):
        return itertools.repeat(play, len(rounds) if isinstance(rounds, Stream) else 1)
    return itertools.repeat(_WhileRoundsLast(play))


def _header(problem: Problem) -> Header:
    extras: dict[str, Any] = {name: own and list(own) for name, own in vars(problem.names).items()}
    if problem.rules:
        extras |= {"constraints": problem.rules.record, **UNDER_CONSTRAINTS}
    return Header(problem.n, problem.k, problem.monotone, 0.0, "external", **extras)


def _as_played(given: Any) -> Any:
    """Whatever names its entries goes by those names, or is refused, and never by position."""
    if hasattr(given, "_asdict"):
        return given._asdict()
    if hasattr(given, "iloc"):
        if not given.index.is_unique:
            raise InputError("the play names an element twice")
        keys = set(map(str, given.index))
        counts = (set(map(str, range(start, start + len(keys)))) for start in (0, 1))
        return given if keys in counts else given.to_dict()
    return given.play if isinstance(given, _WhileRoundsLast) else given


def _evaluated(binding: Binding, plays: Iterable[Any], named: bool) -> Iterator[Rounds]:
    """With no constraint the bound needs every element labelled, so a play's gaps are filled."""
    header, problem = binding.header, binding.problem
    if pricing := Constrained(header) if problem.rules else None:
        state = pricing.start()
    for number, given in enumerate(plays, start=1):
        try:
            if (f := binding.next_function()) is None:
                if isinstance(given, _WhileRoundsLast):
                    return
                raise InputError("there are more plays than functions")
            given = _as_played(given)
            if binding.renamed and (named or hasattr(given, "keys")):
                raise InputError(
                    "its names are not the first round's, so plays and limits cannot go by name"
                )
            if hasattr(given, "keys") and len(given) > problem.n:
                raise InputError(f"the play names {len(given):,} elements, of {problem.n:,}")
            given = by_name(given, problem.names.elements, problem.n, "the play")
            play = as_labels(given, problem.n, problem.k).copy()
            if not problem.rules.allow(play[None])[0]:
                needed, shown = (
                    f"one that keeps {problem.constraints}",
                    f.names.describe(play.tolist()),
                )
                raise Halt(Failure(number, None, "the play", needed, shown))
            partial = pricing and header.width == header.k
            labels = play if partial else np.where(play > 0, play, header.width)
            found = binding.measure(f, labels, None, play)
            feedback, reward = feedback_of(found.gains), float(to_floats(found.reward))
            require_moderate(feedback.base, feedback.value, np.abs(feedback.b).max())
            error = reward_error(feedback, found.reward, header.n)
            one = Rounds(number, feedback.base, feedback.value, reward, error, feedback.b)
            one.labels, one.play = labels, play
            if pricing:
                state, _ = pricing.advanced(state, one)
            yield one
            binding.absorb(found)
        except InputError as fault:
            fault.args = (f"round {number}, {fault}",)
            raise
