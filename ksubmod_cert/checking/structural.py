"""A family's verdict from its parameters."""

import contextlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.checking.definition import local_kind
from ksubmod_cert.checking.findings import MONOTONE, ORTHANT, PAIRWISE, Findings, Request
from ksubmod_cert.checking.rounding import Rounding
from ksubmod_cert.checking.witness import Witness
from ksubmod_cert.errors import LimitError
from ksubmod_cert.interface import Function, Sum, is_plain


def check_structure(f: Function, request: Request) -> Findings | None:
    structure = f.structure()
    if structure is None:
        return None
    holds = {
        PAIRWISE: structure.pairwise_monotone,
        ORTHANT: structure.orthant_submodular,
        MONOTONE: structure.monotone,
    }
    if request.tolerance and not structure.violation:
        holds[MONOTONE] = holds[MONOTONE] or None  # it may fail by less than the tolerance
    findings = Findings("structural", structure.reason, holds)
    if structure.violation:
        findings.candidate = Witness.evaluated(f, *structure.violation)
        findings.rounding = request.rounding(Rounding.of(findings.candidate.values, f.n))
        if request.tolerance:  # the parameters do not say by how much the others fail
            shown = local_kind(*structure.violation)
            findings.holds = {kind: known or None for kind, known in holds.items()}
            findings.holds.update({shown: False} if shown else {})
    elif structure.k_submodular and (f.k > 1 or structure.monotone):
        with contextlib.suppress(LimitError):  # exact parameters may be too large for floats
            findings.ignored = tuple(np.flatnonzero(_idle(f)).tolist())
    return findings


def _idle(f: Function) -> NDArray[np.bool_]:
    """Gains only shrink, and no two add up to less than 0. So those that start at 0 stay there."""
    if is_plain(f, Sum):  # gains that cancel as floats may not cancel exactly
        parts = [_idle(part) for weight, part in f.parts if weight]
        return np.all([np.ones(f.n, dtype=bool), *parts], axis=0)
    if f.gain_error() is None:
        return np.zeros(f.n, dtype=bool)
    idle: Any = ~f.tracker().gains(np.arange(f.n)).any(axis=1)
    labels = range(f.k + 1) if idle.any() else ()
    underflowed = len({f.evaluate(idle * label) for label in labels}) > 1
    return idle & (not underflowed)
