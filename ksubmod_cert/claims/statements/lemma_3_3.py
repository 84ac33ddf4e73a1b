"""Part 4 of proofs/selection.md."""

import itertools
from fractions import Fraction

import numpy as np

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace, require
from ksubmod_cert.claims.tools import exact, lemmas, multipliers
from ksubmod_cert.claims.tools.lemmas import Lemma
from ksubmod_cert.game.responses import general_response
from ksubmod_cert.programs import response
from ksubmod_cert.proving.forms import form

LARGEST_K = 8


def linear_cases(k: int, alpha: Fraction) -> multipliers.Problems:
    problems = {}
    for positive in {*range(k + 1)} - {2}:
        rows = exact.y_conditions(k, monotone=False)
        rows |= {f"b{i + 1} <= b{i}": form([(f"b{i + 1}", 1), (f"b{i}", -1)]) for i in range(k - 1)}
        rows |= {f"sign of b{i}": form([(f"b{i}", -1 if i < positive else 1)]) for i in range(k)}
        p = general_response([Fraction(i < positive) for i in range(k)])
        for best in range(k):
            goal = exact.weighted_loss([int(i == best) for i in range(k)], p, alpha)
            problems[f"k={k}, {positive} positive, label {best}"] = rows, goal
    return problems


def two_positive(k: int) -> Lemma:
    """p = (b0, b1)/(b0 + b1). Later labels are alike, so k = 3 stands for all larger k."""
    given = ["b0 >= b1 > 0", "a0 <= b0", "a1 <= b1", *(["a2 <= 0"] if k > 2 else [])]
    given += [f"a{i} + a{j} >= 0" for i, j in itertools.combinations(range(k), 2)]
    goals = (f"a{i}*(b0 + b1) <= b0*(a0 + b0) + b1*(a1 + b1)" for i in range(k))
    return Lemma(f"I{k - 1}: two positive entries, k = {k}", ", ".join(given), ", ".join(goals))


def compare_with_the_program() -> None:
    random = np.random.default_rng(0)
    for k in [*range(2, LARGEST_K + 1)] * 3:
        a = random.random(k) * random.integers(0, 2)
        a[0] = -a[1:].min()
        b = a + random.random(k) * (random.random(k) < 0.6)
        explicit = max(exact.loss(general_response(b.tolist()), a, b, 1))
        require(response(a, b)[1] - 1e-7 <= explicit <= 1e-12, f"the response fails at {a}, {b}")


def verify(workspace: Workspace, alpha: Fraction = Fraction(1)) -> str:
    problems = {
        key: p for k in range(2, LARGEST_K + 1) for key, p in linear_cases(k, alpha).items()
    }
    linear = multipliers.prove(workspace, "lemma-3.3", problems)
    rest = lemmas.prove(workspace, "lemma-3.3", [two_positive(2), two_positive(3)])
    compare_with_the_program()
    return f"{linear}; {rest}; the CVXPY response LP agrees"


CLAIM = Claim(
    statement="Every (a, b) has a response with ℓ ≤ 0",
    place="Lemma 3.3",
    outcome=PROVED,
    checked=WRITTEN,
    method="exact LP multipliers, and Z3",
    covers=f"k = 2…{LARGEST_K}",
    verify=verify,
    controls={"α = 0.9": {"alpha": Fraction(9, 10)}},
    page="selection.md",
)
