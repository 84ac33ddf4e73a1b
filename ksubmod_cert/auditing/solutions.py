"""Checking a saved solution against its model. No solver's bound is trusted.

Every figure of the result is worked out here from the model. The file's figures are only claims.
"""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ksubmod_cert.bounds.subject import Subject
from ksubmod_cert.checking import check
from ksubmod_cert.display import Displayed, Summary, by_label, percent
from ksubmod_cert.errors import LimitError
from ksubmod_cert.interface import Function, Sum, as_function
from ksubmod_cert.interface.sums import sample_size
from ksubmod_cert.interrupts import interruptibly
from ksubmod_cert.lattice import Assignment
from ksubmod_cert.names import Names
from ksubmod_cert.numeric import Ints, Number, as_fraction, float_above, is_exact, simplest
from ksubmod_cert.offline.enumeration import MAX_CANDIDATES, candidates, enumerate_best
from ksubmod_cert.offline.methods import default_method
from ksubmod_cert.offline.sampling import CONFIDENCE, true_optimum_bound
from ksubmod_cert.offline.saved import SavedSolution
from ksubmod_cert.offline.solution import ENUMERATION, UNPROVED, plain, share_of, shown
from ksubmod_cert.problem import FILES_PROBLEM, Problem, provisos
from ksubmod_cert.statement import OtherProblem, matched, other_function
from ksubmod_cert.trusted.evidence.caps import Invalid, Unconfirmed
from ksubmod_cert.trusted.evidence.checker import checked_bound

CHECK_EVALUATIONS = 2**16
MAX_EXACT_NUMBERS = 1_000_000
ROUNDING = Fraction(1, 10**9)  # a claim that fails by less than this share is not called false
STANDARD_ERRORS = 6
FAIR_SAMPLE = "that the seed, settings and constraints were fixed before anyone saw the sample"
ROUNDED_SUM = (
    "that values which differ only by rounding in the sum of its rounds or terms count as equal"
)
TRUSTS_Z3 = "that Z3 is right in finding the formula k-submodular"


@dataclass(frozen=True)
class SolutionAudit(Displayed):
    """The figures hold under `constraints` and `assumptions`. A refuted file has none.

    An inconclusive one has those that could be checked. With `confidence`, the bound is on the
    true optimum of a sampled model, and `value` is only an estimate. With `samples` alone, the
    figures are about the model's sample.
    """

    status: str
    reason: str = ""
    value: Number | None = None
    optimum_upper_bound: Number | None = None
    constraints: str | None = None
    assumptions: tuple[str, ...] = ()
    samples: int | None = None
    confidence: float | None = None
    exact: bool = False
    tolerance: float = 0.0  # within which k-submodularity holds; the bound allows for it
    model: str | None = None
    assignment: Assignment | None = None
    names: Names = field(default=Names(), repr=False)
    problem: str = field(default="", compare=False)
    taken: tuple[str, ...] = ()  # the parts of the problem that the file chose
    ambiguous: bool = False  # as in a verdict

    def __bool__(self) -> bool:
        return self.status == "proved"

    @property
    def share(self) -> float | None:
        if self.value is None or self.optimum_upper_bound is None or self.confidence:
            return None
        return share_of(self.value, self.optimum_upper_bound)

    @property
    def headline(self) -> str:
        if not self or self.value is None or self.optimum_upper_bound is None:
            return f"{self.status}: {self.reason}"
        found = f"the optimum is at most {shown(self.optimum_upper_bound, 1)}"
        if self.confidence:
            found += f" under {self.constraints}{provisos(self.taken, self.ambiguous)}"
            found += ", if the problem was not picked to suit its sample"
            return f"proved with {self.confidence:.0%} confidence: {found}"
        if as_fraction(self.value) == as_fraction(self.optimum_upper_bound):
            found = "this answer is optimal"
        elif self.share:
            found = f"this answer reaches at least {percent(self.share)} of the optimum"
        found += f" under {self.constraints}" + ", on the model's sample" * bool(self.samples)
        provided = ", up to rounding in its sum" * (ROUNDED_SUM in self.assumptions)
        provided += ", if the function is k-submodular" * (UNPROVED in self.assumptions)
        return f"proved: {found}{provisos(self.taken, self.ambiguous)}{provided}"

    def summary(self) -> Summary:
        facts = by_label(self.assignment, self.names, limit=None) if self.assignment else []
        details = [("arithmetic", "rationals" if self.exact else "doubles, rounded up")]
        if self.value is not None:
            estimated = ", an estimate that is not proved" * bool(self.confidence)
            facts.append(("value", shown(self.value) + estimated))
        if self.optimum_upper_bound is not None:
            facts.append(("optimum", f"at most {shown(self.optimum_upper_bound, 1)}"))
        facts.append(("problem", self.problem))
        facts += [("the bound assumes", text) for text in self.assumptions]
        facts += [("sample", f"{self.samples:,} draws")] if self.samples else []
        facts += [("model", self.model)] if self.model else []
        details += [("tolerance", f"{self.tolerance:.2g}, allowed for")] if self.tolerance else []
        return Summary(self.headline, facts, details)

    def to_dict(self) -> dict[str, Any]:
        record = {**vars(self), "share": self.share, "headline": self.headline}
        del record["names"]
        for name, upwards in (("value", False), ("optimum_upper_bound", True)):
            record[name] = None if record[name] is None else plain(record[name], upwards)
        return record


class _Stop(Exception):
    """Ends an audit early, with a status and its reason."""


def audit_solution(saved: SavedSolution, problem: Problem, exact: bool) -> SolutionAudit:
    result = SolutionAudit("inconclusive", exact=exact, problem=str(problem))
    if not problem.has_functions:
        return replace(result, reason="a solution is checked against its model; give that")
    try:
        problem = matched(problem, saved.statement)
    except OtherProblem as other:
        return replace(result, reason=str(other))
    given = f"the function given (n={problem.n}, k={problem.k})"
    result = replace(result, model=problem.model.description if problem.model else given)
    audit = _Audit(saved, problem, replace(result, problem=str(problem)))
    try:
        result = replace(audit.run(), **problem.about())
        if _may_round(problem, result.value):
            result = replace(result, assumptions=(*result.assumptions, ROUNDED_SUM))
        assumed = (f"that {FILES_PROBLEM} ({problem.taken_in_full})",) * bool(problem.taken)
        return replace(result, assumptions=result.assumptions + assumed)
    except _Stop as stop:
        status, reason = stop.args
    if status != "refuted":
        return replace(audit.result, reason=reason)
    if doubt := other_function(problem.model, saved.statement.identity):
        status, reason = "inconclusive", f"{doubt}. Here, {reason}"
    return replace(result, status=status, reason=reason, problem=str(problem))


def _may_round(problem: Problem, value: Number | None) -> bool:
    """Data has one number type. Terms from code can have another at each assignment."""
    f, model = problem.function, problem.model
    if model and model.lists_rounds and model.reading is not None:
        return not is_exact(value)
    is_sum = isinstance(f, Sum) or bool(model and model.lists_rounds)
    return is_sum and not (is_exact(value) and Subject.by_structure(f).step())


class _Audit:
    def __init__(self, saved: SavedSolution, problem: Problem, blank: SolutionAudit) -> None:
        self.saved, self.f, self.rules = saved, as_function(problem.function), problem.rules
        self.result = replace(blank, constraints=problem.constraints, names=problem.names)
        self.exact, self.enumerated = blank.exact, False
        self.decisive = True  # whether an honest file's evidence must give the same bound here

    def run(self) -> SolutionAudit:
        x = self._feasible_assignment()
        self._record(assignment=tuple(x.tolist()))
        if self.saved.samples is None:
            self._record(value=self._value(x), samples=sample_size(self.f))
            if as_fraction(self.saved.value) > self.saved.upper_bound:
                raise _Stop("refuted", "its bound is below its own value")
            bound = self._bound(self.f, x)
        else:
            bound = self._bound_with_confidence(x, self.saved.samples)
        self._record(optimum_upper_bound=bound)
        self._require_claim_follows(bound)
        return replace(self.result, status="proved")

    def _record(self, **figures: Any) -> None:
        self.result = replace(self.result, **figures)

    def _assume(self, *texts: str) -> None:
        self._record(assumptions=self.result.assumptions + texts)

    def _feasible_assignment(self) -> Ints:
        labels = self.saved.assignment
        if len(labels) != self.f.n or not 0 <= min(labels) <= max(labels) <= self.f.k:
            raise _Stop("refuted", f"its assignment is not {self.f.n:,} labels in 0…{self.f.k}")
        if not self.rules.allow((x := np.array(labels, dtype=np.int64))[None])[0]:
            raise _Stop("refuted", f"its assignment is not allowed under {self.result.constraints}")
        return x

    def _value(self, x: Ints) -> Number:
        value, claimed = self.f.evaluate(x), self.saved.value
        if self.f.evaluate(x) != value:
            raise _Stop("inconclusive", "the function gives the assignment different values")
        excess = abs(as_fraction(value) - as_fraction(claimed))
        beyond_rounding = excess - ROUNDING * abs(as_fraction(value)) > (self.f.gain_error() or 0)
        if excess if is_exact(value) else beyond_rounding:
            raise _Stop("refuted", f"its assignment is worth {shown(value)}, not {shown(claimed)}")
        return value

    def _bound_with_confidence(self, x: Ints, samples: int) -> float:
        """The model sets the samples, and the confidence covers each that a file could name."""
        resampler, self.decisive = self.f.resampler(), False
        if not resampler or samples not in resampler.sizes:
            raise _Stop("inconclusive", f"the model has no sample of {samples:,} draws to grow to")
        value, error = resampler.estimate(x)
        self._record(value=value, samples=samples, confidence=CONFIDENCE)
        self._assume(FAIR_SAMPLE)
        allowed = Fraction(STANDARD_ERRORS * error) + ROUNDING * Fraction(value)
        if abs(Fraction(value) - as_fraction(self.saved.value)) > allowed:
            raise _Stop("inconclusive", "simulating the assignment does not give its stated value")
        bound = true_optimum_bound(self._bound(resampler.drawn(samples), x), samples, resampler)
        if bound < value - allowed:
            raise _Stop("inconclusive", "its sample gives a bound below the simulated value")
        return bound

    def _bound(self, f: Function, x: Ints) -> Number:
        rules, grounds = self.rules, self.saved.rests_on
        few = grounds == "solver" and default_method(f, rules) == "enumerate"
        if few or grounds == ENUMERATION and candidates(rules) <= MAX_CANDIDATES:
            self.enumerated = True
            return f.evaluate(enumerate_best(f, rules))
        if self.saved.evidence is None:
            alone = "its bound rests on a solver alone, which an audit does not trust"
            raise _Stop("inconclusive", alone if grounds == "solver" else "it holds no evidence")
        subject = self._subject(f)
        if self.exact and (count := _numbers(subject, self.saved.evidence)) > MAX_EXACT_NUMBERS:
            raise LimitError(
                f"an exact audit takes {MAX_EXACT_NUMBERS:,} numbers; this has {count:,}"
            )
        try:
            arithmetic, step = subject.arithmetic(self.exact), subject.step()
            quietly = np.errstate(all="ignore")(checked_bound)  # what overflows is not confirmed
            work = partial(quietly, self.saved.evidence, subject, self.rules, step, arithmetic)
            # Paths may call the user's function, which stays in the user's thread.
            bound = work() if self.saved.uses_paths else interruptibly(work)
            if bound < as_fraction(f.evaluate(x)):
                raise Unconfirmed("it bounds the function below a value that it takes")
            return simplest(bound) if step or self.exact else float_above(bound)
        except Invalid as error:
            raise _Stop("refuted", f"its evidence is wrong: {error}") from error
        except (Unconfirmed, OverflowError, LimitError) as error:
            raise _Stop("inconclusive", f"its evidence could not be checked: {error}") from error

    def _subject(self, f: Function) -> Subject:
        """K-submodularity and monotonicity are established again, where the evidence uses them."""
        if not self.saved.uses_paths:
            return Subject(f, False, False)
        verdict = check(f, max_evaluations=CHECK_EVALUATIONS, workers=1)
        self.decisive &= bool(verdict) and verdict.monotone is not None
        assumed = (TRUSTS_Z3,) * (verdict.method == "symbolic") if verdict else (UNPROVED,)
        self._assume(*assumed)
        self._record(tolerance=verdict.tolerance)
        usable = verdict.status != "refuted" and not verdict.noisy
        return Subject(f, usable, bool(verdict.monotone), verdict.tolerance)

    def _require_claim_follows(self, bound: Number) -> None:
        claimed = self.saved.upper_bound
        if claimed == math.inf or (excess := as_fraction(bound) - as_fraction(claimed)) <= 0:
            return
        if self.saved.rests_on == "solver" and not self.enumerated:
            reason = f"its bound of {shown(claimed, 1)} rests on a solver alone"
            raise _Stop("inconclusive", f"{reason}, which an audit does not trust")
        if excess <= ROUNDING * abs(as_fraction(bound)):
            raise _Stop("inconclusive", "its bound is confirmed only up to rounding")
        source = "enumeration" if self.enumerated else "its evidence"
        reason = f"{source} gives a bound of {shown(bound, 1)}, not {shown(claimed, 1)}"
        raise _Stop("refuted" if self.decisive else "inconclusive", reason)


def _numbers(subject: Subject, evidence: dict[str, Any]) -> int:
    """Roughly how many rationals an exact audit would make."""
    terms = [term for _, term in subject.terms()] or [subject]
    data = [value for term in terms for value in (term.data() or ("", {}))[1].values()]
    return len(evidence["caps"]) * len(terms) * subject.n * subject.k + sum(map(np.size, data))
