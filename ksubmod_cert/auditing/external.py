"""Audits of other algorithms. They certify what was achieved, and claim no ratio."""

import itertools
from collections.abc import Iterable, Iterator, Sized
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ksubmod_cert.auditing.certificates import functions_of, loaded
from ksubmod_cert.auditing.driver import audited
from ksubmod_cert.auditing.halt import Halt
from ksubmod_cert.auditing.result import AuditResult
from ksubmod_cert.certificate.header import UNDER_CONSTRAINTS, Header
from ksubmod_cert.certificate.layout import Rounds
from ksubmod_cert.certificate.limits import describe_limits, limits_record
from ksubmod_cert.certificate.reader import batch_rounds
from ksubmod_cert.constraints import Constraints
from ksubmod_cert.errors import InputError
from ksubmod_cert.interface.streams import MAX_ROUNDS, Stream
from ksubmod_cert.lattice import as_labels
from ksubmod_cert.names import by_name
from ksubmod_cert.numeric import (
    EXACT_FLOAT_LIMIT,
    Ints,
    exact_sum,
    nonnegative_float,
    to_floats,
    unseen_rounding,
)
from ksubmod_cert.trusted.arithmetic import Failure

if TYPE_CHECKING:
    from ksubmod_cert.auditing.binding import Binding


def audit_plays(
    plays: Any,
    model: Any,
    *,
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
    is as for `audit`, and brings its own constraints. Plain callables need `k`.
    """
    from ksubmod_cert.auditing.binding import Binding
    from ksubmod_cert.interface import as_function

    model = loaded(model)
    known = model if hasattr(model, "identity") else None
    first, functions = _peeked(functions_of(model, MAX_ROUNDS))
    if first is None:
        raise InputError("the model has no function")
    notes: list[str] = []
    if from_table := isinstance(plays, str | Path) or hasattr(plays, "columns"):
        from ksubmod_cert.readers.source import Source

        notes = (source := Source.of(plays)).notes
        plays = _read(source, known or first, known.stream() if known else functions)
    listed = isinstance(plays, np.ndarray | _EveryRound) or type(plays) in (list, tuple)
    first_play, plays = _peeked(plays)
    if first_play is None:
        return AuditResult("inconclusive", 0, True, "external", reason="there is no play to audit")
    shape = as_function(first, len(first_play) if known is None else known.n, k)
    names = (known or shape).names
    given = {"budget": budget, "label_budgets": label_budgets, "costs": costs, "capacity": capacity}
    limits = (known.constraints if known else {}) | {
        k: v for k, v in given.items() if v is not None
    }
    record = limits_record(Constraints(shape.n, shape.k, **limits, names=names))
    monotone = bool(known and known.monotone if monotone is None else monotone)
    extras: dict[str, Any] = {"constraints": record, **UNDER_CONSTRAINTS} if record else {}
    extras |= {name: listed and list(listed) for name, listed in vars(names).items()}
    header = Header(shape.n, shape.k, monotone, 0.0, "external", **extras)
    named = from_table or any(hasattr(limit, "keys") for limit in limits.values())
    binding = Binding(header, functions, known, undisturbed=listed)
    batches = _batched(header, _evaluated(binding, plays, named))
    return audited(header, batches, None, binding, exact, 0.95).with_notes(notes)


def _peeked(items: Iterable[Any]) -> tuple[Any, Iterable[Any]]:
    """The first item, and all of them. Nothing later is asked for."""
    first: Any = next(rest := iter(items), None)
    if isinstance(items, Stream):
        return first, replace(items, make=lambda t: items.make(t) if t else first)
    again = type(items) in (list, tuple, itertools.repeat)
    return first, items if again else itertools.chain([first], rest)


def _read(source: Any, described: Any, rounds: Iterable[Any]) -> Iterable[Any]:
    """A file with one assignment, as `solve` writes it, plays that in every round."""
    from ksubmod_cert.readers.side_files.plays import read_plays

    plays = read_plays(source, getattr(described, "names", None), getattr(described, "n", None))
    if plays.ndim == 2:
        return plays
    if isinstance(rounds, Sized | itertools.repeat):
        return [plays] * (len(rounds) if isinstance(rounds, Sized) else 1)
    return _EveryRound(plays)


class _EveryRound:
    """One assignment, for as long as there are functions."""

    def __init__(self, play: Ints) -> None:
        self.play = play

    def __iter__(self) -> Iterator[Any]:
        return itertools.chain([self.play], itertools.repeat(self))


def _evaluated(binding: "Binding", plays: Iterable[Any], named: bool) -> Iterator[Rounds]:
    """With no constraint the bound needs every element labelled, so a play's gaps are filled."""
    from ksubmod_cert.online.constrained import Constrained
    from ksubmod_cert.online.feedback import feedback_of, require_moderate, reward_error

    header = binding.header
    if pricing := Constrained(header) if header.constraints else None:
        state = pricing.start()
    for number, given in enumerate(plays, start=1):
        try:
            if (f := binding.next_function()) is None:
                if isinstance(given, _EveryRound):
                    return
                raise InputError("there are more plays than functions")
            given = given.play if isinstance(given, _EveryRound) else given
            if binding.renamed and (named or hasattr(given, "keys")):
                raise InputError(
                    "its names are not the first round's, so plays and limits cannot go by name"
                )
            given = by_name(given, header.elements, header.n, "the play")
            play = as_labels(given, header.n, header.k).copy()
            if pricing and not pricing.constraints.satisfied(play[None])[0]:
                needed, shown = describe_limits(header.constraints), f.names.describe(play.tolist())
                raise Halt(Failure(number, None, "the play", f"one that keeps {needed}", shown))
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
        except InputError as problem:
            problem.args = (f"round {number}, {problem}",)
            raise


def _batched(header: Header, rounds: Iterator[Rounds]) -> Iterator[Rounds]:
    chunk: list[Rounds] = []
    try:
        for one in rounds:
            chunk.append(one)
            if len(chunk) == batch_rounds(header):
                yield Rounds.stacked(chunk)
                chunk = []
    except Halt:
        yield from [Rounds.stacked(chunk)] if chunk else []
        raise
    yield from [Rounds.stacked(chunk)] if chunk else []


def audit_log(
    log: str | Path,
    *,
    monotone: bool = False,
    alpha: float = 1.0,
    exact: bool = False,
    confidence: float = 0.95,
) -> AuditResult:
    """From a CSV log with the columns round, element, p1…pk and b1…bk, and perhaps label and base.

    With the drawn labels it bounds the optimum; without, only the selection regret at `alpha`.
    """
    from ksubmod_cert.game.selection import GRID, on_grid
    from ksubmod_cert.online.feedback import require_moderate
    from ksubmod_cert.readers.side_files.logs import read_log
    from ksubmod_cert.readers.source import Source

    entries = read_log(source := Source.of(log))
    k, n = entries.p.shape[1:]
    if k == 1 and not monotone:
        raise InputError("a log with one label must be monotone; log the two-label embedding")
    alpha = nonnegative_float(alpha, "alpha")
    header = Header(n, k, bool(monotone), alpha, "external", elements=entries.elements)

    def rounds() -> Iterator[Rounds]:
        for row, (p, b, base) in enumerate(zip(entries.p, entries.b, entries.base, strict=True)):
            labels = None if entries.labels is None else entries.labels[row]
            require_moderate(float(to_floats(base)), np.abs(to_floats(b)).sum())
            p = np.where(p > 0, np.maximum(p, 2 / GRID), 0)  # a tiny chance is still a chance
            yield _logged(row + 1, on_grid(p), b, base, labels, header.monotone)

    result = audited(header, _batched(header, rounds()), None, None, exact, confidence)
    return result.with_notes(source.notes)


def _logged(number: int, p: Any, b: Any, base: Any, labels: Any, monotone: bool) -> Rounds:
    """Decimals may have been printed from floats, and get some room. Whole numbers get none."""
    n, gains, start = b.shape[1], to_floats(b), float(to_floats(base))
    size = float(np.abs(gains).max(axis=0).sum()) + abs(start)
    whole = not (b % 1 != 0).any() and base % 1 == 0
    if whole and (least := np.sort(b.astype(object), axis=0)[: 2 - monotone].sum(axis=0)).min() < 0:
        check = "b is nonnegative" if monotone else "no two gains have a negative sum"
        raise Halt(Failure(number, int(least.argmin()), check, "≥ 0", str(least.min())))
    error = 0.0 if whole and size < EXACT_FLOAT_LIMIT else unseen_rounding(n) * size
    # A large base excuses gains that are illegal by its rounding, but it must not raise the others.
    raised = gains + (error and unseen_rounding(n) * np.abs(gains).max(axis=0))
    raised += np.clip(-2 * np.sort(raised, axis=0)[: 2 - monotone].sum(axis=0), 0, error)
    one = Rounds(number, start, start, start, 3 * error, raised, p, labels=labels, play=labels)
    if labels is not None:
        chosen = np.array(
            [base, *b[labels - 1, np.arange(n)]], dtype=b.dtype if b.dtype.kind == "f" else object
        )
        one.value = one.reward = float(to_floats(exact_sum(chosen)))
    return one
