"""Sums of small terms, at any n.

The gap of a local condition is a sum over just the terms that hold its elements. Its maximum
over the other labels is found exactly, so terms may make up for one another.
"""

from collections import defaultdict
from typing import Any

import numpy as np

from ksubmod_cert.checking.findings import (
    MONOTONE,
    Findings,
    Request,
    conditions_at,
    gaps,
    sites,
)
from ksubmod_cert.checking.rounding import Rounding
from ksubmod_cert.checking.tabulate import OutOfTime
from ksubmod_cert.checking.witness import Witness
from ksubmod_cert.functions import Function
from ksubmod_cert.functions.base import LocalTerm
from ksubmod_cert.lattice import size_exceeds
from ksubmod_cert.numeric import precision_of, to_floats

MAX_FACTOR_CELLS = 2**20


def check_terms(f: Function, request: Request) -> Findings | None:
    given = f.local_terms()
    if given is None:
        return None
    precision = max((precision_of(table.dtype) for _, table in given), default=0)
    terms = [(s, to_floats(table) if precision else table.astype(object)) for s, table in given]
    if precision and not sum(np.abs(table).max() for _, table in terms) < 1e307:
        return None
    terms_at = defaultdict(list)
    for term in terms:
        for element in term[0]:
            terms_at[element].append(term)
    findings = Findings.unrefuted("structural", f"a sum of {len(terms):,} small terms")
    for kind, elements in sites([scope for scope, _ in terms]):
        if request.seconds_left < 0:
            raise OutOfTime
        if findings.holds[kind] is not False:
            involved = [term for term in terms_at[elements[0]] if elements[-1] in term[0]]
            largest = sum(np.abs(table).max() for _, table in involved) if precision else 0
            rounding = request.rounding(Rounding.at_scale(precision, len(involved), largest))
            if rounding.tolerance > findings.rounding.tolerance:
                findings.rounding = Rounding(float(rounding.tolerance))
            _examine(f, kind, elements, involved, rounding.tolerance, findings)
    if findings.candidate:
        findings.rounding = request.rounding(Rounding.of(findings.candidate.values, f.n))
    return findings


def _examine(
    f: Function,
    kind: str,
    elements: tuple[int, ...],
    terms: list[LocalTerm],
    tolerance: float,
    findings: Findings,
) -> None:
    for condition in conditions_at(kind, elements, f.k):
        factors = [
            (
                tuple(j for j in scope if j not in elements),
                gaps([view[None] for view in condition.slices(table, scope)])[0, ...],
            )
            for scope, table in terms
        ]
        if sum(table.max() for _, table in factors) <= tolerance:
            continue
        best = maximize_sum(factors, f.k)
        if best is None:
            findings.undecided(kind)
        elif best[0] > tolerance:
            findings.holds[kind] = False
            if kind != MONOTONE and findings.candidate is None:
                findings.candidate = Witness.evaluated(f, *condition.pair(best[1], f.n))
            return


def maximize_sum(factors: list[LocalTerm], k: int) -> tuple[Any, dict[int, int]] | None:
    """The maximum and its labels, by eliminating elements; None if a table grows too large."""
    choices = []
    while neighbours := _neighbours(factors):
        element = min(neighbours, key=lambda j: len(neighbours[j]))
        joint = tuple(sorted(neighbours[element]))
        if size_exceeds(len(joint), k, MAX_FACTOR_CELLS):
            return None
        total: Any = sum(
            table.reshape([k + 1 if j in scope else 1 for j in joint])
            for scope, table in factors
            if element in scope
        )
        rest, axis = tuple(j for j in joint if j != element), joint.index(element)
        choices.append((element, rest, total.argmax(axis)))
        factors = [factor for factor in factors if element not in factor[0]]
        factors.append((rest, total.max(axis, keepdims=True).squeeze(axis)))
    labels: dict[int, int] = {}
    for element, rest, best in reversed(choices):
        labels[element] = int(best[tuple(labels[j] for j in rest)])
    return sum(table.item() for _, table in factors), labels


def _neighbours(factors: list[LocalTerm]) -> dict[int, set[int]]:
    neighbours: dict[int, set[int]] = defaultdict(set)
    for scope, _ in factors:
        for element in scope:
            neighbours[element].update(scope)
    return neighbours
