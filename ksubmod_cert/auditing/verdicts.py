"""Re-checking a saved verdict. The file says what to confirm; the function decides."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from ksubmod_cert.bounds.subject import Subject
from ksubmod_cert.certificate.verdicts import CORNERS
from ksubmod_cert.checking import Verdict, check
from ksubmod_cert.checking.rounding import Rounding
from ksubmod_cert.checking.saved import SavedVerdict
from ksubmod_cert.checking.verdict import within
from ksubmod_cert.display import Displayed, Summary, figure
from ksubmod_cert.interface import Formula, Function, as_function
from ksubmod_cert.lattice import join, meet
from ksubmod_cert.numeric import absorbed_floats, as_fraction
from ksubmod_cert.problem import FILES_PROBLEM, Problem, provisos
from ksubmod_cert.statement import OtherProblem, matched, other_function

# A saved tolerance counts only up to this share of the range of f's values. Else any f would pass.
WIDEST_TOLERANCE = Fraction(1, 100)


@dataclass(frozen=True)
class VerdictAudit(Displayed):
    """`status` is about the saved claim: "proved" with `claim` "refuted" confirms a witness."""

    status: str
    claim: str
    reason: str
    tolerance: float = 0.0  # within which a saved "proved" was confirmed
    model: str = ""  # what it was checked against
    problem: str = field(default="", compare=False)
    taken: tuple[str, ...] = ()  # the parts of the problem that the file chose
    ambiguous: bool = False  # as in a verdict
    assumptions: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.status == "proved"

    @property
    def headline(self) -> str:
        return f"{self.status}: {self.reason}{provisos(self.taken, self.ambiguous)}"

    def summary(self) -> Summary:
        facts = [("the file says", self.claim), ("problem", self.problem)]
        facts += [("assumed", text) for text in self.assumptions]
        only = "the witness only, not the file's answers on other properties"
        scope = {"refuted": only, "proved": "the status and the three properties, nothing else"}
        details = [("checked", scope[self.claim])] if self.claim in scope else []
        details += [("model", self.model)] if self.model else []
        unbound = not self.model and self.claim != "inconclusive" and self.status != "refuted"
        step = "give the model, to evaluate the function again" if unbound else ""
        return Summary(self.headline, facts, details, step)

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "headline": self.headline}


def audit_verdict(saved: SavedVerdict, problem: Problem) -> VerdictAudit:
    given = repr(problem.given) if problem.has_functions else ""
    model = problem.model.description if problem.model else given
    result = VerdictAudit("inconclusive", saved.status, "", model=model, problem=str(problem))
    try:
        problem = matched(problem, saved.statement)
    except OtherProblem as other:
        return replace(result, reason=str(other))
    status, reason, tolerance = _rechecked(saved, problem)
    if status == "refuted" and (doubt := other_function(problem.model, saved.statement.identity)):
        status, reason = "inconclusive", f"{doubt}. Here, {reason}"
    assumed = (f"{FILES_PROBLEM} ({problem.taken_in_full})",) * bool(problem.taken)
    result = replace(result, assumptions=assumed, **problem.about())
    return replace(result, status=status, reason=reason, tolerance=tolerance)


def _rechecked(saved: SavedVerdict, problem: Problem) -> tuple[str, str, float]:
    if saved.status == "inconclusive":
        return "inconclusive", "the saved verdict settles nothing", 0.0
    if saved.status == "refuted":
        return *_recheck_refutation(saved, problem), 0.0
    if not problem.has_functions:
        return "inconclusive", "a saved proof can only be checked against its function", 0.0
    return _recheck_proof(saved, problem)


def _recheck_proof(saved: SavedVerdict, problem: Problem) -> tuple[str, str, float]:
    """First by the checker's own rule for rounding, and only then within the saved tolerance."""
    if False in (saved.answers["pairwise_monotone"], saved.answers["orthant_submodular"]):
        return "refuted", "the file contradicts itself: it denies half of k-submodularity", 0.0
    own, subject = check(problem), f"k-submodular (n={problem.n}, k={problem.k})"
    subject += " in each round" if problem.model and problem.model.lists_rounds else ""
    confirmed = own and not _unconfirmed(saved, own)
    if confirmed and own.tolerance <= saved.tolerance:
        return "proved", f"{subject}{within(own.tolerance)}, on checking again", own.tolerance
    again = check(problem, tolerance=saved.tolerance)
    if confirmed and (not again or _unconfirmed(saved, again)):
        return "inconclusive", f"it holds only{within(own.tolerance)}, which is rounding", 0.0
    if again.witness:
        return "refuted", f"not {subject}{within(saved.tolerance)}: {again.witness.inequality}", 0.0
    if not again:
        return "inconclusive", f"on checking again, {subject} was neither shown nor refuted", 0.0
    for name in _unconfirmed(saved, again):
        if saved.answers[name] is False and own.answers[name] is False:
            continue
        # That a property holds within a tolerance does not show that it never fails.
        sure = again.answers[name] is not None and (saved.answers[name] or not again.tolerance)
        doubt = f"the saved answer on {name.replace('_', ' ')} was not confirmed"
        return "refuted" if sure else "inconclusive", doubt, 0.0
    reason = f"{subject}{within(again.tolerance)}, on checking again"
    if confirmed:
        return "proved", reason, again.tolerance
    worst, too_wide = _weighed(saved, problem)
    reason += "; the file chose that tolerance"
    reason += f", and without it an inequality fails by {figure(worst, digits=2)}" * bool(worst)
    if too_wide:
        return "inconclusive", f"{reason}; it is too wide for these values to count", 0.0
    return "proved", reason, again.tolerance


def _unconfirmed(saved: SavedVerdict, verdict: Verdict) -> list[str]:
    return [
        name for name, said in saved.answers.items() if said not in (None, verdict.answers[name])
    ]


def _weighed(saved: SavedVerdict, problem: Problem) -> tuple[Fraction, bool]:
    """The most that any round fails by, and whether the tolerance is too wide for one of them."""
    worst, too_wide = Fraction(0), False
    for given in problem.checked_singly:
        own = check(f := as_function(given, problem.n, problem.k))
        if witness := own.worst or own.witness:
            worst = max(worst, as_fraction(witness.gap))
        if not own or any(saved.answers[name] for name in _unconfirmed(saved, own)):
            too_wide |= saved.tolerance > WIDEST_TOLERANCE * _spread(f, own)
    return worst, too_wide


def _spread(f: Function, verdict: Verdict) -> Fraction:
    """The range of f's values is at least this."""
    if isinstance(f, Formula) and f.parameters:
        return Fraction(0)
    values = [f((label,) * f.n) for label in {0, 1, f.k}]
    values += [v for witness in (verdict.witness, verdict.worst) if witness for v in witness.values]
    return max(map(as_fraction, values)) - min(map(as_fraction, values))


def _recheck_refutation(saved: SavedVerdict, problem: Problem) -> tuple[str, str]:
    if not problem.has_functions:
        return _recheck_witness(saved, None)
    if not (saved.round and problem.model and problem.model.lists_rounds):
        f, place = problem.function, ""
    elif saved.round <= len(problem.checked_singly):
        f, place = problem.checked_singly[saved.round - 1], f", in round {saved.round}"
    else:
        return "inconclusive", f"it is of round {saved.round}, which the model does not have"
    if isinstance(f := as_function(f, problem.n, problem.k), Formula) and f.parameters:
        return _recheck_for_all_parameters(saved, f)
    status, reason = _recheck_witness(saved, f)
    return status, reason + place


def _recheck_for_all_parameters(saved: SavedVerdict, f: Formula) -> tuple[str, str]:
    status, reason = _recheck_witness(saved, f.at(**dict.fromkeys(f.parameters, 0)))
    if status != "proved":
        return status, reason
    again = check(f)
    if again.status == "refuted":
        return "proved", "the function is NOT k-submodular, whatever its parameters"
    if again.condition is None:
        return "inconclusive", "the witness holds with all parameters 0; other values are undecided"
    return "refuted", f"the function is k-submodular when {again.condition}"


def _recheck_witness(saved: SavedVerdict, f: Function | None) -> tuple[str, str]:
    points, values = saved.points, saved.values
    if points[2:] != (join(*points[:2]), meet(*points[:2])):
        return "refuted", "the witness is wrong: its join or meet is not that of x and y"
    source, allowed = "by the saved values, which are assumed to be the function's", Fraction(0)
    if f is not None:
        with absorbed_floats() as floats:
            found = [f(point) for point in points]
        allowed = Fraction(Rounding.of([*found, *floats], f.n).tolerance)
        for name, stated, value in zip(CORNERS, values, found, strict=True):
            # Another machine may round differently. Only the new values decide below.
            if abs(stated - as_fraction(value)) > max(allowed, Fraction(saved.tolerance)):
                return "refuted", f"the witness is wrong: the function has another value at {name}"
        source, values = "as evaluated again", tuple(map(as_fraction, found))
    if values[0] + values[1] >= values[2] + values[3]:
        return "refuted", "the witness is wrong: its values satisfy the inequality"
    gap = values[2] + values[3] - values[0] - values[1]
    # Terms that cancel inside a family are rounded at their own size, which `check` allows for.
    if gap <= allowed or f and gap <= 4 * Subject(f, False, False).gain_error() and check(f):
        return "inconclusive", "the witness fails the inequality only by rounding"
    return "proved", f"the witness holds, so the function is NOT k-submodular ({source})"
