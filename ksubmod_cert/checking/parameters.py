"""The exact condition on a formula's free parameters.

Z3 looks for parameter values that meet the inequalities found so far and still break a local
condition. That condition joins the list, until no such values are left.
"""

import contextlib
import time
from dataclasses import replace
from typing import Any

import sympy

from ksubmod_cert.checking.findings import MONOTONE, ORTHANT, PAIRWISE, Condition, Findings, Request
from ksubmod_cert.checking.smt import Encoder, model_of
from ksubmod_cert.checking.symbolic import absent_elements, sites_with_terms, with_default_deadline
from ksubmod_cert.checking.tabulate import OutOfTime
from ksubmod_cert.errors import InputError
from ksubmod_cert.formulas.tree import Node, apply, negative
from ksubmod_cert.interface import Formula
from ksubmod_cert.interrupts import heeded

SYMPY = {
    "add": sympy.Add,
    "mul": sympy.Mul,
    "power": sympy.Pow,
    "min": sympy.Min,
    "max": sympy.Max,
    "less": lambda a, b: sympy.Piecewise((1, a < b), (0, True)),
    "equal": lambda a, b: sympy.Piecewise((1, sympy.Eq(a, b)), (0, True)),
    "if": lambda test, a, b: sympy.Piecewise((a, sympy.Ne(test, 0)), (b, True)),
}


@heeded()
def parameter_condition(f: Formula, request: Request) -> Findings:
    if not f.tree.is_piecewise_polynomial:
        raise InputError(
            f"give values to {', '.join(f.parameters)}: conditions on parameters are not found "
            "for formulas with sqrt, log, exp or a division by a variable"
        )
    request, encoder = with_default_deadline(request), Encoder(f.n, f.k)
    findings = Findings("symbolic", "Z3 is trusted", ignored=absent_elements(f))
    slacks: dict[Node, Any] = {}  # each must be nonnegative
    for kind in (PAIRWISE, ORTHANT):
        needed, findings.holds[kind] = _needed_for(kind, f, encoder, request)
        slacks |= needed
    findings.condition = _simplified(slacks, request)
    with contextlib.suppress(OutOfTime):  # a side question gets little time
        brief = replace(request, deadline=time.monotonic() + request.seconds_left / 20)
        findings.holds[MONOTONE] = _needed_for(MONOTONE, f, encoder, brief)[1]
    return findings


def _needed_for(
    kind: str, f: Formula, encoder: Encoder, request: Request
) -> tuple[dict[Node, Any], bool | None]:
    """What one property asks of the parameters, and whether it holds always, never or neither."""
    slacks: dict[Node, Any] = {}
    for _, elements, terms in sites_with_terms(f, request, kind):
        while found := encoder.violation(
            kind, elements, terms, [*slacks.values()], request.seconds_left
        ):
            slack = _slack(terms, *found)
            slacks[slack] = encoder.term(slack, {}) >= 0
    if not slacks:
        return slacks, True
    return slacks, False if model_of([*slacks.values()], request.seconds_left) is None else None


def _simplified(slacks: dict[Node, Any], request: Request) -> Any:
    if model_of([*slacks.values()], request.seconds_left) is None:
        return sympy.false
    for slack in list(slacks):
        holds = slacks.pop(slack)
        if model_of([*slacks.values(), ~holds], request.seconds_left) is not None:
            slacks[slack] = holds
    return sympy.And(*(_inequality(slack) for slack in slacks))


def _slack(terms: list[Node], condition: Condition, others: dict[int, int]) -> Node:
    def total(side: tuple[tuple[int, ...], ...]) -> Node:
        points = [{**others, **dict(zip(condition.elements, s, strict=True))} for s in side]
        return apply("add", *(term.bound(point) for point in points for term in terms))

    return apply("add", total(condition.larger), negative(total(condition.smaller)))


def _inequality(slack: Node) -> Any:
    expression = sympy.expand(_to_sympy(slack))
    if len(expression.free_symbols) == 1:
        (symbol,) = expression.free_symbols
        line = expression.as_poly(symbol) if expression.is_polynomial(symbol) else None
        if line is not None and line.degree() == 1:
            slope, constant = line.all_coeffs()
            return symbol >= -constant / slope if slope > 0 else symbol <= -constant / slope
    return expression >= 0


def _to_sympy(node: Node) -> Any:
    if node.operation == "number":
        return sympy.Rational(*node.value.as_integer_ratio())
    if node.operation == "parameter":
        return sympy.Symbol(node.value)
    return SYMPY[node.operation](*map(_to_sympy, node.arguments))
