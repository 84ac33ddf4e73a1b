"""Running the trusted core over some rounds."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ksubmod_cert.auditing.binding import Binding
from ksubmod_cert.auditing.figures import assumptions, figures_of
from ksubmod_cert.auditing.halt import Halt
from ksubmod_cert.auditing.result import AuditResult
from ksubmod_cert.certificate.header import Claim, Header
from ksubmod_cert.certificate.layout import COLUMNS, Rounds
from ksubmod_cert.certificate.reader import batch_rounds
from ksubmod_cert.errors import InputError
from ksubmod_cert.online.constrained import Constrained
from ksubmod_cert.problem import Problem
from ksubmod_cert.progress import Progress
from ksubmod_cert.trusted.arithmetic import Failure
from ksubmod_cert.trusted.core import Auditor

HISTORY_POINTS = 2000


def audited(
    header: Header,
    problem: Problem,
    batches: Iterable[Rounds],
    claim: Claim | None,
    binding: Binding | None,
    exact: bool,
    confidence: float,
    expected_rounds: int | None = None,
) -> AuditResult:
    if not 0 < confidence < 1:
        raise InputError(f"confidence must be between 0 and 1; got {confidence}")
    auditor, history = Auditor(header, exact), _History(header)
    finished = claim is not None or header.policy == "external"
    result = AuditResult("inconclusive", 0, finished, header.policy, exact, confidence=confidence)
    result = replace(result, constraints=problem.rules.record, problem=str(problem))
    try:
        _feed(auditor, batches, history, Progress("auditing", expected_rounds))
        if claim:
            auditor.conclude(claim)
            _halt_on(auditor.failure)
        if not auditor.rounds:
            return replace(result, reason="there is no finished round to audit")
        result = replace(result, names=binding.names if binding else problem.names)
        figures = figures_of(auditor, binding, result)
    except Halt as halt:
        stop = halt.failure.round or auditor.rounds + 1
        result = replace(result, status=halt.status, rounds=stop - 1, history=history.before(stop))
        if halt.status == "refuted":
            return replace(result, failure=halt.failure)
        return replace(result, reason=str(halt.failure))
    figures["assumptions"] = assumptions(auditor, problem, binding, figures, finished)
    figures |= {"history": history.before(math.inf), **history.plays(auditor.rounds)}
    figures["notes"] = tuple(binding.notes(auditor.rounds)) if binding else ()
    figures |= {"taken": problem.parts_taken, "ambiguous": bool(binding and binding.ambiguous)}
    return replace(result, status="proved", rounds=auditor.rounds, **figures)


def batched(header: Header, rounds: Iterator[Rounds]) -> Iterator[Rounds]:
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


def _halt_on(failure: Failure | None) -> None:
    if failure:
        raise Halt(failure)


def _feed(
    auditor: Auditor, batches: Iterable[Rounds], history: "_History", progress: Progress
) -> None:
    _halt_on(auditor.failure)
    header = auditor.header
    sampler = Constrained(header) if header.rules and header.policy != "external" else None
    for batch in batches:
        first = auditor.rounds
        history.add(auditor.feed(batch), batch.play)
        last = (auditor.failure.round or 1) - 1 if auditor.failure else auditor.rounds
        if sampler:
            for index in range(first, last):
                _require_drawn(sampler, batch.row(index - first), index)
        _halt_on(auditor.failure)
        progress.advance(len(batch.round))


def _require_drawn(sampler: Constrained, one: Rounds, index: int) -> None:
    """No bound rests on this. It shows that the shadow is the sampler that the ratio is about."""
    draw = sampler.drawn_from(one.theta.copy(), index)
    if (differs := (draw.labels != one.labels) | (draw.rank != one.rank)).any():
        j = int(differs.argmax())
        picks = (draw.labels, draw.rank), (one.labels, one.rank)
        texts = (f"label {labels[j]} as pick {np.asarray(rank)[j]}" for labels, rank in picks)
        raise Halt(Failure(index + 1, j, "the shadow follows from θ and the seed", *texts))


class _History:
    """Evenly spaced rounds and the last one, so that memory does not grow with the run."""

    def __init__(self, header: Header) -> None:
        self._stride = 1
        self._rows: list[Any] = []
        self._last: list[Any] = []
        self._names: list[str] = []
        self._counts, self._play = np.zeros((header.k, header.n)), None

    def add(self, columns: dict[str, Any], plays: Any) -> None:
        self._names = [name for name in COLUMNS if name in columns]
        rows = np.array([columns[name] for name in self._names], dtype=float).T
        self._rows += rows[(rows[:, 0] - 1) % self._stride == 0].tolist()
        self._last = rows[-1:].tolist()
        while len(self._rows) > HISTORY_POINTS:
            self._stride, self._rows = 2 * self._stride, self._rows[::2]
        if plays is not None:
            self._play = plays[-1]
            self._counts += (np.arange(1, len(self._counts) + 1)[:, None] == plays[:, None]).sum(0)

    def before(self, stop: float) -> dict[str, Any]:
        rows = self._rows + (self._last if self._last != self._rows[-1:] else [])
        columns = np.array([row for row in rows if row[0] < stop]).T
        return dict(zip(self._names, columns, strict=False))

    def plays(self, rounds: int) -> dict[str, Any]:
        if self._play is None:
            return {}
        return {"last_play": tuple(self._play.tolist()), "play_shares": self._counts.T / rounds}
