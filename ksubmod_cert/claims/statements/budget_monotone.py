"""Part 4 of proofs/budgets.md. The holder has the amount r, and meets an element with chance q."""

from fractions import Fraction
from functools import partial

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace
from ksubmod_cert.claims.tools import lemmas, multipliers, samplers
from ksubmod_cert.claims.tools.lemmas import Lemma
from ksubmod_cert.programs import sampler_draws

MEETING = "0 <= r < 1, 0 < q < 1"
STEPS = (
    Lemma(
        "W1: a pool under 1, where the element takes over with chance w",
        f"{MEETING}, r + q < 1, w*(r + q) == q",
        "0 <= w <= 1, (1 - w)*(r + q) == r, 0 <= r*q",
    ),
    Lemma(
        "W2: a pool of 1 or more, where the holder is chosen with chance w",
        f"{MEETING}, rest == r + q - 1, rest >= 0, w*(1 - rest) == 1 - q",
        "0 <= w <= 1, w + (1 - w)*rest == r, (1 - w) + w*rest == q, rest <= r*q",
    ),
    Lemma(
        "W3: being chosen goes with a larger gain",
        "both <= r*q, beside <= alone",
        "q*(r*beside + (1 - r)*alone) <= both*beside + (q - both)*alone",
    ),
    Lemma(
        "W4: one more label of the cap",
        "weight >= 0, b >= 0, (c == 0 or c <= b), cap <= gains",
        "cap + weight*c <= gains + weight*b",
    ),
)


def verify(workspace: Workspace, beta: Fraction = Fraction(1)) -> str:
    cases = (*samplers.TOTAL_BUDGET_CASES, "8 | 8 | 8 | 8 | 8", "3 | 14 | 9 | 1 | 12")
    problems = samplers.problems(cases, partial(sampler_draws, monotone=True), beta, True)
    small = multipliers.prove(workspace, "budget-monotone", problems)
    return f"{lemmas.prove(workspace, 'budget-monotone', STEPS)}; on small cases, {small}"


CLAIM = Claim(
    statement="For monotone functions under a total budget, pivotal sampling has β = 1: ratio 1/2",
    place="beyond the paper",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3; exact multipliers for the whole condition at some θ",
    covers="every n, k and T",
    verify=verify,
    controls={"β = 0.9": {"beta": Fraction(9, 10)}},
    page="budgets.md",
    needs=("budget-regret",),
)
