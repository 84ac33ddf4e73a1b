"""Part 5 of proofs/budgets.md."""

from fractions import Fraction
from functools import partial

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace
from ksubmod_cert.claims.tools import lemmas, multipliers, samplers
from ksubmod_cert.claims.tools.lemmas import Lemma
from ksubmod_cert.programs import sampler_draws

STEPS = (
    Lemma(
        "Y1: a chosen element, where `own` is the weight of its label",
        "own >= 0, b + u >= 0, u <= b_next, cap == gains - own*b + (1 - own)*u",
        "cap <= gains + b_next",
    ),
    Lemma(
        "Y2: one more label of an element left out",
        "weight >= 0, c <= b, cap <= gains",
        "cap + weight*c <= gains + weight*b",
    ),
    Lemma(
        "Y3: one more label of the shifted draw",
        "p == phi/2 + p_before/2, left == 2*right",
        "left + phi*b + p_before*b == 2*(right + p*b)",
    ),
)


def verify(workspace: Workspace, beta: Fraction = Fraction(2), from_phi: bool = False) -> str:
    sampler = partial(sampler_draws, monotone=from_phi)
    problems = samplers.problems(samplers.TOTAL_BUDGET_CASES, sampler, beta, False)
    small = multipliers.prove(workspace, "budget-general", problems)
    return f"{lemmas.prove(workspace, 'budget-general', STEPS)}; on small cases, {small}"


CLAIM = Claim(
    statement="For any function under a total budget, shifted labels give β = 2: ratio 1/3",
    place="beyond the paper",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3; exact multipliers for the whole condition at some θ",
    covers="every n, k ≥ 2, T",
    verify=verify,
    controls={
        "β = 1.8": {"beta": Fraction(9, 5)},
        "labels drawn from φ": {"from_phi": True},
    },
    page="budgets.md",
    needs=("budget-monotone",),
)
