"""Part 2 of proofs/repair.md: optimal points of the printed LP, chosen by a fixed rule."""

from fractions import Fraction
from typing import Any

import numpy as np

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Finding, Workspace, require
from ksubmod_cert.claims.tools import exact, experiments, lemmas, multipliers
from ksubmod_cert.claims.tools.lemmas import Lemma
from ksubmod_cert.game.clip_rule import normalized
from ksubmod_cert.game.olo import GradientDescent
from ksubmod_cert.game.selection import SelectionAlgorithm, SelectionState, make_oracle
from ksubmod_cert.numeric import Floats

ROUNDS, K = 400, 3
LEAST = Fraction(1, 6)
# The θ whose last entry is the least are the mixtures of these, on which the rule is linear.
CORNERS = ("1 0 0", "0 1 0", "1/3 1/3 1/3")


def rule(theta: Any, least: Fraction = LEAST) -> list[Any]:
    """`least` for a label of least θ. The other two share the rest, tilted by their θ."""
    last, first, second = sorted(range(K), key=lambda i: (theta[i], -i))
    tilt = (theta[first] - theta[second]) / 4
    p = {last: least, first: (1 - least) / 2 + tilt, second: (1 - least) / 2 - tilt}
    return [p[i] for i in range(K)]


def steps(least: Fraction) -> list[Lemma]:
    return [
        Lemma(
            "P1: one round, where the best label is paid or not",
            f"p == {least}, (paid == 0 or paid == 1), regret == (5*count - t)/6",
            "regret + (paid - paid*p - p) == (5*(count + paid) - (t + 1))/6",
        ),
        Lemma(
            "P2: the label paid most", "3*count >= t, regret == (5*count - t)/6", "regret >= t/9"
        ),
    ]


def pay_least_likely(algorithm: SelectionAlgorithm, state: SelectionState, p: Floats) -> Floats:
    return np.eye(K)[:, [p.argmin()]]


def regret(oracle: Any) -> Floats:
    algorithm = SelectionAlgorithm(1.0, False, oracle, GradientDescent(ROUNDS**-0.5))
    return experiments.duel(algorithm, pay_least_likely, K, ROUNDS)["regret"]


def drawn(printed: Floats, repaired: Floats) -> Any:
    from ksubmod_cert.report.figures import BLUE, GREY, ORANGE, Plot

    rounds = np.arange(1, ROUNDS + 1)
    figure = Plot("The printed and the repaired Algorithm 2", "round", "selection regret")
    figure.line(rounds, printed, "optimal points of the printed LP", ORANGE)
    figure.line(rounds, rounds / 9, "T/9", GREY, ":")
    figure.line(rounds, repaired, "repaired, with the clip rule", BLUE)
    return figure


def verify(workspace: Workspace, least: Fraction = LEAST) -> Finding:
    problems = {
        f"θ = {corner}": (
            exact.y_conditions(K, False),
            exact.weighted_loss(theta, rule(theta, least), 1),
        )
        for corner in CORNERS
        for theta in [exact.fractions(corner)]
    }
    optimal = multipliers.prove(workspace, "printed-regret", problems)
    growth = lemmas.prove(workspace, "printed-regret", steps(least))
    printed = regret(lambda theta: np.array([rule(normalized(theta)[:, 0], least)], dtype=float).T)
    repaired = regret(make_oracle("closed-form", K, 1.0, False))
    require(printed[-1] >= ROUNDS / 9 - 1e-9, f"a run has the regret {printed[-1]:.1f} only")
    workspace.plot("printed-regret.svg", lambda: drawn(printed, repaired))
    return Finding(
        f"{optimal}; {growth}; "
        f"after {ROUNDS} rounds the regret is {printed[-1]:.1f}, "
        f"against {repaired[-1]:.1f} when repaired",
        "p is 1/6 on a label m of least θ, and 5/12 ± (θᵢ − θⱼ)/4 on the other two; "
        "b is 1 at m only\n"
        "label m loses 1 − 1/6 − 1/6 = 2/3 and each other label −1/6\n"
        "some label is m in a third of the rounds: regret ≥ (T/3)·(2/3) − (2T/3)·(1/6) = T/9",
    )


CLAIM = Claim(
    statement="Some optimal points of the printed LP give a selection regret of T/9, "
    "with any deterministic optimiser",
    place="Algorithm 2",
    outcome=PROVED,
    checked=WRITTEN,
    method="exact example, with multipliers and Z3; no solver picks p",
    covers=f"k = {K}, every T",
    verify=verify,
    controls={
        "a p that is not optimal for the printed LP": {"least": Fraction(1, 7)},
        "1/4 in place of 1/6": {"least": Fraction(1, 4)},
    },
    page="repair.md",
)
