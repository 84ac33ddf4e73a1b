"""Part 2 of proofs/selection.md assumes nothing about how b is chosen. This runs the code."""

import itertools

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace, require
from ksubmod_cert.claims.tools import experiments
from ksubmod_cert.game.olo import GradientDescent
from ksubmod_cert.game.selection import SelectionAlgorithm, make_oracle

ROUNDS = 100


def verify(workspace: Workspace, alpha: float = 1.0) -> str:
    for k, opponent in itertools.product(
        (2, 3, 6), (experiments.against_halfspace, experiments.against_distance)
    ):
        oracle = make_oracle("closed-form", k, alpha, False)
        run = experiments.duel(
            SelectionAlgorithm(alpha, False, oracle, GradientDescent(ROUNDS**-0.5)),
            opponent,
            k,
            ROUNDS,
        )
        require(run["slack"].max() < 1e-12, f"k={k}: the halfspace inequality fails")
        require((run["distance"] <= run["bound"]).all(), f"k={k}: the distance passes its bound")
    return f"in runs of {ROUNDS} rounds, every round is within its bound"


CLAIM = Claim(
    statement="The selection guarantee holds against an adaptive adversary",
    place="Remark 3.5",
    outcome=PROVED,
    checked=WRITTEN,
    method="the proof of Theorem 3.2; runs against adversaries that see p",
    covers="every k ≥ 2 and T",
    verify=verify,
    controls={"a smaller α": {"alpha": 0.6}},
    page="selection.md",
    needs=("theorem-3.2",),
)
