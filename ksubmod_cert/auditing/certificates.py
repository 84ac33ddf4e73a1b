"""Auditing a run's certificate, with or without its functions."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import replace

from ksubmod_cert.auditing.binding import Binding, Fill
from ksubmod_cert.auditing.driver import audited
from ksubmod_cert.auditing.result import AuditResult
from ksubmod_cert.certificate.header import Header
from ksubmod_cert.certificate.reader import Reader
from ksubmod_cert.errors import CertificateError, InputError
from ksubmod_cert.limits import Limits
from ksubmod_cert.online import environment
from ksubmod_cert.online.replay import Replay
from ksubmod_cert.problem import Problem
from ksubmod_cert.statement import OtherProblem, Statement, matched, other_model


def audit_certificate(
    reader: Reader, problem: Problem, exact: bool, confidence: float
) -> AuditResult:
    header = reader.header
    if header.policy == "external":
        raise CertificateError(f"{reader.folder}: a certificate's policy is guarded or plain")
    if not problem.has_functions:
        if header.compact:
            advice = "give its model, so that the rounds can be replayed"
            raise InputError(f"{reader.folder} is compact: {advice}")
        batches = reader.batches()
        return audited(
            header, problem, batches, reader.claim, None, exact, confidence, reader.rounds
        )
    # Before runs took constraints, a model's were for `solve` alone. Such a run is still audited.
    ignored = problem.constraints if problem.rules and not header.rules else None
    try:
        problem = matched(
            replace(problem, limits=Limits()) if ignored else problem, Statement.of_header(header)
        )
    except OtherProblem as other:
        result = AuditResult("inconclusive", 0, bool(reader.claim), header.policy, exact)
        return replace(result, reason=str(other), problem=str(problem))
    attempt = functools.partial(_attempt, reader, problem, exact, confidence)
    result = _replayed(header, problem, attempt) if header.compact else attempt(None)
    note = ignored and f"the run was made with no constraint, but the model has {ignored}"
    return replace(result, ignores_constraints=bool(ignored)).with_notes([note])


def _attempt(
    reader: Reader, problem: Problem, exact: bool, confidence: float, fill: Fill | None
) -> AuditResult:
    header = reader.header
    binding = Binding(header, problem, problem.rounds(reader.rounds))
    batches = binding.bound_batches(reader.batches(), fill)
    result = audited(
        header, problem, batches, reader.claim, binding, exact, confidence, reader.rounds
    )
    doubt = other_model(problem.model, header.model or {}) or binding.changed_round
    if doubt and result.status != "proved":
        reason = f"{doubt}. Here, {result.failure or result.reason}"
        return replace(result, status="inconclusive", failure=None, reason=reason)
    return result


def _replayed(
    header: Header, problem: Problem, attempt: Callable[[Fill], AuditResult]
) -> AuditResult:
    """A replay that drifts refutes nothing, unless it runs just as the original did."""
    variants = [header]
    if header.replay is None and environment.uses_solver(header.oracle):
        once = isinstance(problem.given, Iterator)
        solvers = environment.installed_solvers()[: 1 if once else None]
        variants = [replace(header, replay={"solver": name}) for name in solvers]
    for variant in variants:
        result = attempt(Replay(variant).step)
        failure = result.failure
        if result or failure and (not failure.round or failure.check.startswith("the model")):
            return result
    difference = environment.difference(header)
    if problem.model is None:
        difference = difference or "the functions given may round otherwise than its own model"
    if failure is None or difference is None:
        return result
    reason = f"the replay of this compact certificate differs from round {failure.round} on"
    return replace(result, status="inconclusive", failure=None, reason=f"{reason}: {difference}")
