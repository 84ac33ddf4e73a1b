"""From the core's sums, and the model's, to the figures and assumptions of a result."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from ksubmod_cert.auditing.binding import Binding
from ksubmod_cert.auditing.halt import Halt
from ksubmod_cert.auditing.result import RATIO_ROOM, Assumption, AuditResult, ElementFigures
from ksubmod_cert.online.optimiser import Optimiser
from ksubmod_cert.problem import FILES_PROBLEM, Problem
from ksubmod_cert.trusted.arithmetic import Failure, floats, rounded
from ksubmod_cert.trusted.core import Auditor
from ksubmod_cert.trusted.theorems import cap_allowance, proved_alpha

WORST_ELEMENTS = 10
LARGEST_SHARE = 1e6


def figures_of(auditor: Auditor, binding: Binding | None, result: AuditResult) -> dict[str, Any]:
    figures = {"tolerance": float(2 * auditor.header.width * auditor.error)}
    figures |= _selection_figures(auditor, result)
    if "optimum_upper_bound" in auditor.latest:
        figures |= _Rewards(auditor, binding).figures(result)
    return figures


def _selection_figures(auditor: Auditor, result: AuditResult) -> dict[str, Any]:
    names = [n for n in ("distance", "distance_bound", "selection_regret") if n in auditor.latest]
    figures: dict[str, Any] = {name: float(auditor.latest[name]) for name in names}
    if (ledger := auditor.selection).distance is None:
        return figures
    regret = floats(ledger.loss.total.max(axis=0))
    figures["worst_elements"] = tuple(
        ElementFigures(
            j,
            result.names.element(j),
            float(ledger.distance[j] / auditor.rounds),
            None if ledger.bound is None else float(ledger.bound[j] / auditor.rounds),
            float(regret[j]),
        )
        for j in np.argsort(-regret, kind="stable")[:WORST_ELEMENTS].tolist()
    )
    return figures


def _is_oblivious(auditor: Auditor, binding: Binding | None) -> bool:
    """Functions that are given may have reacted to the plays, unless a model fixes them."""
    model = binding and binding.problem.model
    fixed = binding is None or bool(model and not (model.grows and auditor.header.sources))
    return fixed and auditor.header.adversary == "oblivious"


class _Rewards:
    def __init__(self, auditor: Auditor, binding: Binding | None) -> None:
        self.auditor, self.binding, self.totals = auditor, binding, auditor.totals
        overstated = binding.overstated if binding else 0
        self.earned = rounded(Fraction(auditor.reward_at_least()) - overstated, -1)
        self.at_least = binding.hindsight.optimum_at_least() if binding else -math.inf

    def _raised(self, bound: float) -> float:
        """By what the records understate, and by what the check of each function forgave."""
        if self.binding is None:
            return bound
        forgiven = cap_allowance(self.auditor.header.n, self.binding.shapes.total_tolerance)
        raised = rounded(Fraction(bound) + Fraction(self.binding.understated) + forgiven, +1)
        return raised + self.binding.hindsight.underflow

    def _share(self, bound: float) -> float | None:
        """None where the bound is not positive, or is mere rounding beside the reward."""
        telling = 0 <= self.earned < LARGEST_SHARE * bound
        return math.nextafter(self.earned / bound, 0) if telling else None

    def _certain_bound(self) -> float:
        bound = self.auditor.optimum_at_most()
        if caps := self.auditor.caps:
            prices = Optimiser(caps.rules).best_prices(floats(caps.net.total))
            bound = min(bound, self.auditor.optimum_at_most(prices))
        if (bound := self._raised(bound)) < self.at_least:  # so the functions are not as assumed
            found = repr(self.at_least)
            raise Halt(Failure(None, None, "the optimum by enumeration", f"≤ {bound!r}", found))
        return bound

    def figures(self, result: AuditResult) -> dict[str, Any]:
        binding, upper = self.binding, self._certain_bound()
        figures: dict[str, Any] = {"reward": float(self.totals.reward), "certain_bound": upper}
        figures["recorded_error"] = float(self.totals.error)
        if binding:
            own = binding.hindsight.upper_bound(binding.shapes.total_tolerance)
            figures |= {"model_bound": own, "optimum": binding.hindsight.optimum()}
            figures["reward"], upper = (
                float(binding.reward),
                min(upper, math.inf if own is None else own),
            )
        figures |= {"optimum_upper_bound": upper, "fraction": self._share(upper)}
        if self.auditor.selection.distance is not None:
            figures |= self._likely(result)
        if self.auditor.header.policy != "external":
            figures["deficit"] = float(self.totals.value - self.totals.reward)
            if proved_alpha(self.auditor.header) is None:
                figures["uncovered"] = "these constraints on this kind of function"
            elif self.totals.base < 0:
                full = " and the full set" * (self.auditor.header.width > self.auditor.header.k)
                figures["uncovered"] = f"a negative total at the empty assignment{full}"
            else:
                figures |= self._guarantee(upper, figures["deficit"])
        return figures

    def _likely(self, result: AuditResult) -> dict[str, Any]:
        oblivious = _is_oblivious(self.auditor, self.binding)
        bound = self.auditor.optimum_with_confidence(result.confidence, oblivious, result.finished)
        if (bound := self._raised(bound)) < self.at_least:
            return {}
        return {"confidence_bound": bound, "confidence_fraction": self._share(bound)}

    def _guarantee(self, upper: float, deficit: float) -> dict[str, Any]:
        """The theorem's terms hold in expectation, so each is raised to what is certain here."""
        auditor, header = self.auditor, self.auditor.header
        ratio, rounds = 1 / (1 + header.alpha), auditor.rounds
        regret = rounded(Fraction(ratio) * Fraction(upper) - Fraction(self.earned), +1)
        shown = regret + 2 * (RATIO_ROOM - 1) * (abs(upper) + abs(regret))
        figures: dict[str, Any] = {"ratio": ratio, "regret_bound": regret}
        if auditor.selection.bound is None:
            distances = float(auditor.latest["distance_bound"]) * rounds
        else:
            distances = float(auditor.selection.bound.sum())
            # The paper's rate, with constant 1 and the largest value seen as the range of f.
            rate = header.n * header.width * math.sqrt(rounds) * float(auditor.scale)
            worst = max((1 + header.alpha) * (float(self.totals.value) + rate), upper)
            share = self._share(worst) if worst < rounds * auditor.scale else None
            figures |= {"worst_case_bound": worst, "worst_case_fraction": share}
        return figures | {"additive_term": max(ratio * distances + max(deficit, 0), shown)}


def assumptions(
    auditor: Auditor,
    problem: Problem,
    binding: Binding | None,
    figures: dict[str, Any],
    finished: bool,
) -> tuple[Assumption, ...]:
    """The first two are behind every figure."""
    header = auditor.header
    shape = "every function is " + ("monotone and " if header.monotone else "") + "k-submodular"
    values = "the recorded values are the functions' own"
    if binding:
        found = [Assumption(shape, *binding.shapes.outcome())]
        found.append(Assumption(values, "checked", binding.source))
    else:
        external = header.policy == "external"
        hint = "f(0) is 0 unless the log gives it" if external else "only the model can show that"
        seen = "the recorded gains agree with it, which is no proof"
        found = [Assumption(shape, "assumed", seen), Assumption(values, "assumed", hint)]
    if problem.rules:
        origin = "the constraints that you gave" if problem.limits else "as the file states them"
        found.append(Assumption(f"every play keeps {problem.constraints}", "checked", origin))
    if problem.taken:
        found.append(Assumption(FILES_PROBLEM, "assumed", problem.taken_in_full))
    if "confidence_bound" in figures:
        found += _behind_confidence(auditor, _is_oblivious(auditor, binding), finished)
    return tuple(found)


def _behind_confidence(auditor: Auditor, oblivious: bool, finished: bool) -> list[Assumption]:
    draws = "the draws replay from the seed, which is taken to be secret and picked blindly"
    draws = "the draws cannot be replayed" if auditor.header.policy == "external" else draws
    sight = "it may see all earlier plays, but not the current one"
    if oblivious:
        sight = f"the functions{' and their number' * finished} do not depend on the plays"
    kind, only = "oblivious" if oblivious else "adaptive", "; only the confidence bound needs this"
    return [
        Assumption("the sampling is honest", "assumed", draws + only),
        Assumption(f"the adversary is {kind}", "assumed", sight + only),
    ]
