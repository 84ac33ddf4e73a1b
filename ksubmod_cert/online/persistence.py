"""Carrying a learner over to another process, by a checkpoint or by its certificate."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ksubmod_cert.certificate.header import Header
from ksubmod_cert.certificate.layout import Rounds
from ksubmod_cert.certificate.reader import Reader
from ksubmod_cert.certificate.writer import Writer
from ksubmod_cert.errors import CertificateError, InputError
from ksubmod_cert.interface import PathMarginals, as_function
from ksubmod_cert.limits import Limits
from ksubmod_cert.numeric import Floats
from ksubmod_cert.online.checkpoint import Checkpoint
from ksubmod_cert.online.environment import difference
from ksubmod_cert.online.feedback import gains_along, malformed_labels
from ksubmod_cert.online.learner import Learner, Moment
from ksubmod_cert.online.replay import Replay
from ksubmod_cert.online.sources import changed_round, was_filling
from ksubmod_cert.problem import Origin, Problem
from ksubmod_cert.progress import Progress
from ksubmod_cert.statement import OtherProblem, Statement, matched, other_model, reading_of
from ksubmod_cert.stating import require_model, stated_for

REPLAY_TOLERANCE = 1e-13
RESTORE = (
    "Data was edited or removed, or put in before a learned round. Undo that, or start a new run "
    "in another folder, which learns all the data afresh"
)


def checkpoint_of(learner: Learner) -> Checkpoint:
    state, position, move = learner._now
    heuristic = learner._heuristic_state()
    if learner._heuristic is not None and heuristic is None:
        raise InputError("to be saved, the heuristic needs state() and restore(array)")
    digest = position.digest.hex() if position.rounds == state.rounds else None
    awaiting = move is not None and move.play is not None
    return Checkpoint(learner._header, state, heuristic, awaiting, digest)


def restore(learner: Learner, saved: Checkpoint, certificate: str | Path | None) -> None:
    """Bring a new learner to a checkpoint, and to its certificate if that ends there too."""
    _restore_heuristic(learner, saved.heuristic)
    position = learner._now.position
    if certificate is not None:
        reader = Reader(certificate)
        for _ in reader.batches():
            pass
        if not saved.matches(position := reader.position):
            problem = "does not end where the checkpoint was saved; use resume"
            raise CertificateError(f"{certificate} {problem}")
        learner._writer = Writer(certificate, saved.header)
        learner._writer.truncate(position)
    learner._now = Moment(saved.state, position)
    if saved.awaiting_update:
        learner.play()


def problem_to_continue(
    certificate: str | Path, header: Header, source: Any, limits: Limits | None
) -> Problem:
    """The user's problem, if the run is about it. With None for `limits`, rules are passed over."""
    if header.policy == "external":
        raise CertificateError(f"{certificate}: a certificate's policy is guarded or plain")
    stored = Statement.of_header(header)
    problem = stated_for(stored, require_model(source))
    try:
        if problem.model and _has_other_hash(problem.model, stored):
            raise OtherProblem(other_model(problem.model, stored.identity) or "it names no model")
        if limits is None:
            return matched(replace(problem, limits=Limits()), stored)
        return matched(problem.under(limits), stored)
    except OtherProblem as error:
        advice = "a run keeps its constraints and its model, so to change them start a new one"
        raise OtherProblem(
            f"{certificate} is a run of another problem: {error}; {advice}"
        ) from None


def _has_other_hash(model: Origin, stored: Statement) -> bool:
    """Hashes of two readings cannot be compared. There, `catch_up` compares the values."""
    comparable = model.reading in (None, reading_of(stored.identity))
    return comparable and stored.identity.get("sha256") != model.identity["sha256"]


def continue_certificate(learner: Learner, certificate: str | Path, model: Origin | None) -> None:
    writer = Writer(certificate, learner._header)
    try:
        reader = Reader(certificate)  # now that no one else can write
        source = reader.last_source()
        # Its play does not depend on its own data, so a round can be learned afresh.
        if (
            redone := model
            and was_filling(source)
            and changed_round(model, reader.rounds - 1, source)
        ):
            reader.rounds, reader.claim = reader.rounds - 1, None
        catch_up(learner, reader, model)
        if redone:
            writer.withdraw_claim()
        writer.truncate(learner._now.position)
    except BaseException:
        writer.close()
        raise
    learner._writer = writer


def catch_up(learner: Learner, reader: Reader, model: Origin | None) -> None:
    """Bring a new learner to the certificate's last whole round. Nothing is written."""
    header, heuristic = reader.header, reader.heuristic_state()
    if header.compact and model is None:
        raise InputError(f"{reader.folder} is compact: it can only be read with its model")
    doubt = other_model(model, header.model or {})
    replay, progress = Replay(header, learner._shadow), Progress("reading", reader.rounds)
    for batch in reader.batches():
        for one in map(batch.row, range(len(batch.round))):
            index, gains = replay.state.rounds, None
            if malformed_labels(one, header):
                raise CertificateError(
                    f"{reader.folder}, round {index + 1}: a label is out of range"
                )
            if model is not None and (change := changed_round(model, index, one.source)):
                raise InputError(f"{change}. {RESTORE}")
            if model is not None and (header.compact or doubt):
                f = as_function(model.stream(reader.rounds)[index], header.n, header.k)
                gains = gains_along(f, one.labels.astype(np.int64), one.rank, header)
                if doubt and not _agree(one, gains):
                    place = f"{reader.folder}, round {index + 1}"
                    raise OtherProblem(f"{place}: the model gives other values; {doubt}")
            replay.step(one, gains if header.compact else None)
            if header.compact:
                _require_match(reader, one, replay, doubt)
        progress.advance(len(batch.round))
    if reader.rounds:
        _restore_heuristic(learner, heuristic)
    learner._now = Moment(replay.state, reader.position)


def _agree(recorded: Rounds, gains: PathMarginals) -> bool:
    """Up to rounding. This only keeps a run from going astray; an audit is stricter."""
    off = max(abs(recorded.base - gains.base), abs(recorded.value - gains.value))
    if recorded.b is not None:
        off = max(off, np.abs(recorded.b - gains.marginals.T).max())
    size = abs(gains.value) + np.abs(gains.marginals).sum()
    return bool(off <= recorded.error + gains.error + REPLAY_TOLERANCE * size)


def _require_match(reader: Reader, recorded: Rounds, replay: Replay, doubt: str | None) -> None:
    """Rounds added to a replay that has drifted would spoil the certificate."""
    allowed = REPLAY_TOLERANCE * (reader.header.n + replay.state.rounds) * replay.state.magnitude
    if not np.abs(recorded.summary - replay.summary).max() <= allowed:
        reason = doubt or difference(reader.header) or "audit it to see why"
        raise CertificateError(
            f"{reader.folder} does not replay here, from round {replay.state.rounds}: {reason}"
        )


def _restore_heuristic(learner: Learner, state: Floats | None) -> None:
    if state is not None and hasattr(learner._heuristic, "restore"):
        learner._heuristic.restore(state)
    elif learner._heuristic is not None:
        message = "the heuristic's state was not saved, so plays may differ; the guarantee holds"
        warnings.warn(message, stacklevel=5)
