"""Choosing the method, and turning its findings into a verdict."""

import functools
import math
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from ksubmod_cert.checking.definition import check_by_definition
from ksubmod_cert.checking.exhaustive import check_exhaustively
from ksubmod_cert.checking.findings import MONOTONE, ORTHANT, PAIRWISE, Findings, Request
from ksubmod_cert.checking.rounding import Rounding
from ksubmod_cert.checking.sampled import check_by_sampling
from ksubmod_cert.checking.structural import check_structure
from ksubmod_cert.checking.symbolic import check_formula
from ksubmod_cert.checking.tabulate import OutOfTime
from ksubmod_cert.checking.terms import check_terms
from ksubmod_cert.checking.verdict import Verdict
from ksubmod_cert.checking.witness import NoisyFunction, reevaluated, shrunk
from ksubmod_cert.errors import InputError
from ksubmod_cert.interface import BlackBox, Formula, Function, Table, as_function, is_plain
from ksubmod_cert.interface.black_box import AS_ARRAYS, AS_TUPLES
from ksubmod_cert.interface.local_sum import is_ambiguous
from ksubmod_cert.lattice import size_exceeds
from ksubmod_cert.numeric import (
    absorbed_floats,
    as_fraction,
    as_written,
    float_above,
    nonnegative_float,
    whole_number,
)
from ksubmod_cert.problem import Problem

Method = Callable[[Function, Request], Findings | None]

METHODS: dict[str, list[Method]] = {
    "structural": [check_structure, check_terms],
    "symbolic": [check_formula],
    "exhaustive": [check_exhaustively],
    "definition": [check_by_definition],
    "sampled": [check_by_sampling],
}
AUTOMATIC_POINTS = 2**21
AUTOMATIC_VECTORIZED_POINTS = 2**24
TINY_POINTS = 2**12  # below this, enumeration is quick and needs no trust in Z3


def check(
    f: Any,
    n: int | None = None,
    k: int | None = None,
    *,
    method: str = "auto",
    tolerance: float | None = None,
    max_evaluations: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    vectorized: bool = False,
    workers: Any = None,
    elements: Iterable[Any] | None = None,
    labels: Iterable[Any] | None = None,
    progress: bool = True,
) -> Verdict:
    """Decide whether f is k-submodular, by the strongest method that fits.

    `tolerance` replaces the automatic allowance for rounding. `workers` is a number of
    processes or a Dask client; by default a costly function is spread over the local cores.
    """
    if method != "auto" and method not in METHODS:
        raise InputError(f"method must be auto, {', '.join(METHODS)}; got {method!r}")
    if vectorized and callable(f) and not isinstance(f, Function):
        f = BlackBox(f, whole_number(n, "n", 1), whole_number(k, "k", 1), vectorized=True)
    if not isinstance(f, Problem):
        f = Problem.of(as_function(f, n, k, elements=elements, labels=labels))
    request = Request(
        None if tolerance is None else nonnegative_float(tolerance, "tolerance"),
        None if max_evaluations is None else whole_number(max_evaluations, "max_evaluations", 1),
        math.inf
        if time_limit is None
        else time.monotonic() + nonnegative_float(time_limit, "time_limit"),
        whole_number(seed, "seed", 0),
        workers,
        progress,
    )
    decide = functools.partial(_decided, request=request, method=method, tolerance=tolerance)
    listed = f.model is not None and f.model.lists_rounds
    return replace(_of_rounds(f, decide) if listed else decide(f.function), problem=str(f))


def _of_rounds(problem: Problem, decide: Callable[[Function], Verdict]) -> Verdict:
    undecided, tolerance, ambiguous = None, 0.0, False
    monotone: set[bool | None] = set()
    ignored = set(range(problem.n))
    for number, f in enumerate(problem.checked_singly, start=1):
        verdict = decide(as_function(f, problem.n, problem.k, **vars(problem.names)))
        if verdict.status == "refuted":
            return replace(verdict, round=number, ignored=())
        if not verdict:
            undecided = replace(verdict, round=number, ignored=())
        ignored &= set(verdict.ignored)
        ambiguous |= verdict.ambiguous
        tolerance, monotone = max(tolerance, verdict.tolerance), monotone | {verdict.monotone}
    if undecided is not None:
        return undecided
    reason = f"each of {number:,} rounds; the last: {verdict.reason}"
    always = next(answer for answer in (False, None, True) if answer in monotone)
    verdict = replace(verdict, ignored=tuple(sorted(ignored)), ambiguous=ambiguous)
    return replace(verdict, reason=reason, tolerance=tolerance, monotone=always)


def _decided(function: Function, request: Request, method: str, tolerance: float | None) -> Verdict:
    try:
        if is_plain(function, Formula) and function.parameters:
            return _parametric(function, request)
        return _beyond_rounding(function, request, method, tolerance)
    except OutOfTime:
        return _verdict(function, Findings(method, "the time limit ran out"), "inconclusive")


def _beyond_rounding(f: Function, request: Request, method: str, given: Any) -> Verdict:
    """Checks again if the witness fails by no more than a rounding that the methods cannot see.

    That is the rounding of floats inside exact values, or of the given tolerance to a double.
    """
    with absorbed_floats() as floats:
        while (verdict := _first_decision(f, request, method)).witness:
            hidden = Rounding.of(floats, f.n).tolerance
            meant = as_fraction(hidden) if given is None else as_written(given)
            if verdict.witness.gap > meant or meant <= (request.tolerance or 0):
                break
            request = replace(request, tolerance=max(float_above(meant), verdict.tolerance))
    return verdict


def _automatic(f: Function, request: Request) -> list[Method]:
    limit = AUTOMATIC_VECTORIZED_POINTS if getattr(f, "vectorized", False) else AUTOMATIC_POINTS
    fits = is_plain(f, Table) or not size_exceeds(f.n, f.k, request.max_evaluations or limit)
    last = check_exhaustively if fits else check_by_sampling
    if fits and _is_tiny(f):
        return [check_structure, check_terms, last]
    return [check_structure, check_terms, check_formula, last]


def _first_decision(f: Function, request: Request, method: str) -> Verdict:
    verdict, methods = None, _automatic(f, request) if method == "auto" else METHODS[method]
    for candidate in methods:
        findings = candidate(f, request)
        if findings is not None:
            verdict = _concluded(f, findings)
            if verdict.status != "inconclusive" or verdict.noisy:
                break
    if verdict is None:
        raise InputError(f"the {method} method does not apply to this {type(f).__name__}")
    if verdict and verdict.monotone is None and check_exhaustively in methods[1:] and _is_tiny(f):
        return replace(verdict, monotone=_monotone(f, request, verdict.tolerance))
    return verdict


def _monotone(f: Function, request: Request, tolerance: float) -> bool | None:
    """By enumeration. A yes must hold within the tolerance that the verdict states."""
    findings = check_exhaustively(f, request)
    if findings.holds[MONOTONE] and findings.rounding.tolerance > tolerance:
        strict = check_exhaustively(f, replace(request, tolerance=tolerance))
        return strict.holds[MONOTONE] or None
    return findings.holds[MONOTONE]


def _is_tiny(f: Function) -> bool:
    return not size_exceeds(f.n, f.k, TINY_POINTS)


def _concluded(f: Function, findings: Findings) -> Verdict:
    if findings.candidate is None:
        proved = findings.holds[PAIRWISE] and findings.holds[ORTHANT]
        return _verdict(f, findings, "proved" if proved else "inconclusive")
    rounding = findings.rounding
    try:
        first = reevaluated(f, findings.candidate, rounding)
        witness = reevaluated(f, shrunk(f, first, rounding), rounding)
    except NoisyFunction as noise:
        return replace(
            _verdict(f, Findings(findings.method, str(noise)), "inconclusive"), noisy=True
        )
    if not witness.violates(rounding):
        doubt = Findings(findings.method, f"{findings.reason}, but only by rounding")
        return _verdict(f, doubt, "inconclusive")
    return replace(_verdict(f, findings, "refuted"), witness=witness, worst=findings.worst)


def _verdict(f: Function, findings: Findings, status: str) -> Verdict:
    holds = {
        kind: known if known is None else bool(known) for kind, known in findings.holds.items()
    }
    # Finding this out takes calls, and an inconclusive check may have run out of them.
    tabulated = status == "proved" and findings.method in ("exhaustive", "definition")
    ambiguous = status != "inconclusive" and is_ambiguous(f, thoroughly=tabulated)
    calling_note = AS_TUPLES if ambiguous else ""
    if isinstance(f, BlackBox) and f.takes_arrays:
        calling_note = AS_ARRAYS
    return Verdict(
        status,
        findings.method,
        findings.reason,
        f.n,
        f.k,
        holds[PAIRWISE],
        holds[ORTHANT],
        holds[MONOTONE],
        tolerance=float(findings.rounding.tolerance),
        violations=findings.violations,
        condition=findings.condition,
        ignored=findings.ignored,
        names=f.names,
        notes=tuple(filter(None, [*findings.notes, calling_note])),
        ambiguous=ambiguous,
    )


def _parametric(f: Formula, request: Request) -> Verdict:
    import sympy

    from ksubmod_cert.checking.parameters import parameter_condition

    findings = parameter_condition(f, request)
    if findings.condition is not sympy.false:
        return _concluded(f, findings)
    at_zero = f.at(**dict.fromkeys(f.parameters, 0))
    example = _first_decision(at_zero, replace(request, tolerance=None), "symbolic")
    reason = "no values of the parameters work; the witness is for all of them set to 0"
    always = _verdict(f, findings, example.status)
    return replace(always, reason=reason, witness=example.witness)
