"""From the learner's arguments to a certificate's header."""

import math
from dataclasses import replace
from typing import Any

from ksubmod_cert.certificate.header import UNDER_CONSTRAINTS, Header
from ksubmod_cert.errors import InputError
from ksubmod_cert.game import best_alpha, paper_alpha
from ksubmod_cert.numeric import nonnegative_float, whole_number
from ksubmod_cert.online.environment import environment, solver_of
from ksubmod_cert.problem import Problem
from ksubmod_cert.rules import Record
from ksubmod_cert.trusted.theorems import UNPROVED_ALPHA, proved_alpha

OPTIONS = {
    "policy": ("guarded", "plain"),
    "oracle": ("closed-form", "lifted-lp", "printed-lp"),
    "learner": ("regret-matching", "gradient-descent"),
}


def make_header(
    problem: Problem,
    choices: dict[str, Any],
    alpha: float | str | None,
    horizon: int | None,
    step: float | None,
) -> Header:
    model, names = problem.model, problem.names
    for name, allowed in OPTIONS.items():
        if choices[name] not in allowed:
            raise InputError(f"{name} must be one of {', '.join(allowed)}; got {choices[name]!r}")
    if choices["compact"] and model is None:
        raise InputError("a compact certificate is replayed from its model, so it needs model=")
    header = Header(
        problem.n,
        problem.k,
        problem.monotone,
        1.0,
        **choices | _optimiser(choices["learner"], horizon, step),
        model=None if model is None else model.identity,
        elements=list(names.elements) if names.elements else None,
        labels=list(names.labels) if names.labels else None,
        sources=model is not None and model.grows,
    )
    if record := problem.rules.record:
        header = _constrained(header, record, alpha)
    else:
        alpha = "paper" if alpha is None and header.oracle == "printed-lp" else alpha
        header = replace(header, alpha=_alpha(alpha, problem.k, problem.monotone))
    return replace(header, replay=environment(solver_of(header))) if header.compact else header


def _optimiser(learner: str, horizon: int | None, step: float | None) -> dict[str, Any]:
    if learner == "gradient-descent" and step is None:
        if horizon is None:
            raise InputError("gradient descent needs horizon= (for values in [0, 1]) or step=")
        step = 1 / math.sqrt(whole_number(horizon, "horizon", 1))
    return {"step": None if step is None else nonnegative_float(step, "step")}


def _constrained(header: Header, record: Record, alpha: float | str | None) -> Header:
    chosen = [name for name in UNDER_CONSTRAINTS if getattr(header, name) != OPTIONS[name][0]]
    if chosen := chosen + ["alpha"] * (alpha not in (None, "best")):
        raise InputError(f"{chosen[0]} is an option of runs with no constraint; leave it out")
    header = replace(header, constraints=record, **UNDER_CONSTRAINTS)  # type: ignore[arg-type]
    return replace(header, alpha=proved_alpha(header) or UNPROVED_ALPHA)


def _alpha(alpha: float | str | None, k: int, monotone: bool) -> float:
    best = best_alpha(k, monotone)
    if alpha is None or alpha == "best":
        return best
    if alpha == "paper":
        return paper_alpha(k, monotone)
    value = nonnegative_float(alpha, "alpha")
    if not best - 1e-12 <= value <= 1:
        raise InputError(f"alpha is proved from {best:g} to 1 for this game; got {value:g}")
    return max(value, best)
