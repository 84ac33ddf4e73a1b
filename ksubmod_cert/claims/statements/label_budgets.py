"""Part 6 of proofs/budgets.md. Of the other slots, `left` are still to come."""

from fractions import Fraction
from functools import partial

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace
from ksubmod_cert.claims.tools import lemmas, multipliers, samplers
from ksubmod_cert.claims.tools.lemmas import Lemma
from ksubmod_cert.programs import sampler_draws

# By the labels' budgets.
CASES = {
    (1, 1): ("1 15", "8 8 | 8 8", "1 15 | 14 1", "5 2 | 3 9 | 8 4"),
    (2, 1): ("15 1 | 15 1", "9 7 | 12 3 | 11 5", "8 4 | 8 4 | 8 4 | 8 4"),
    (2, 2): ("8 8 | 1 14 | 13 2",),
    (1, 0, 2): ("6 0 10 | 7 0 9 | 3 0 12",),
    (1, 1, 1): ("1 7 8 | 9 3 2 | 5 5 5",),
    (1, 1, 1, 1): ("1 5 5 5 | 7 2 3 4",),
    (2,): ("7 | 15 | 2 | 8",),
}
STEPS = (
    Lemma(
        "Q1: the cap is at most the gain at the earlier moment",
        "at_end <= at_slot, 0 <= when_taken, "
        "(c == at_end and early == 0 or (c == 0 or c == when_taken) "
        "and (early == 1 or early == 0 and when_taken <= at_slot))",
        "c <= (when_taken if early == 1 else at_slot)",
    ),
    Lemma(
        "Q2: one more place in the order",
        "slots > left >= 1, later*slots == left, draws*left == weight, 0 <= weight <= q, "
        "g >= 0, early*slots <= q*total",
        "(early + later*draws*g)*slots <= q*(total + g)",
    ),
    Lemma(
        "Q3: one more pair of element and label",
        "weight >= 0, q <= 1, g >= 0, c <= g + q*g, cap <= 2*reward",
        "cap + weight*c <= 2*(reward + weight*g)",
    ),
)


def verify(workspace: Workspace, beta: Fraction = Fraction(2), monotone: bool = True) -> str:
    problems: multipliers.Problems = {}
    for budgets, cases in CASES.items():
        if monotone or len(budgets) == 2:
            sampler = partial(sampler_draws, label_budgets=budgets)
            found = samplers.problems(cases, sampler, beta, monotone)
            problems |= {f"budgets {budgets}, {key}": problem for key, problem in found.items()}
    small = multipliers.prove(workspace, "label-budgets", problems)
    return f"{lemmas.prove(workspace, 'label-budgets', STEPS)}; on small cases, {small}"


CLAIM = Claim(
    statement="For monotone functions under label budgets, the slots have β = 2: ratio 1/3",
    place="beyond the paper",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3; exact multipliers for the whole condition at some θ",
    covers="every n, k and T",
    verify=verify,
    controls={
        "β = 1.8": {"beta": Fraction(9, 5)},
        "functions that are not monotone": {"monotone": False},
    },
    page="budgets.md",
    needs=("budget-regret",),
)
