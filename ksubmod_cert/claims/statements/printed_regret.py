"""The monotone game with k = 3 and η = 1/√T, against the b that maximises θ·ℓ̂."""

from functools import partial
from typing import Any

from ksubmod_cert.claims.template import TESTED, Claim, Workspace, require
from ksubmod_cert.claims.tools import experiments
from ksubmod_cert.game import paper_alpha
from ksubmod_cert.game.olo import GradientDescent
from ksubmod_cert.game.selection import SelectionAlgorithm, make_oracle
from ksubmod_cert.numeric import Floats
from ksubmod_cert.programs import default_lp_solver

ROUNDS, K = 400, 3


def regret(oracle: str, solver: str | None = None) -> Floats:
    alpha, learner = paper_alpha(K, monotone=True), GradientDescent(ROUNDS**-0.5)
    algorithm = SelectionAlgorithm(
        alpha, True, make_oracle(oracle, K, alpha, True, solver), learner
    )
    return experiments.duel(algorithm, experiments.against_halfspace, K, ROUNDS)["regret"]


def late_slope(curve: Floats) -> float:
    return (curve[-1] - curve[ROUNDS // 2 - 1]) / (ROUNDS // 2)


def drawn(curves: dict[str, Floats]) -> Any:
    from ksubmod_cert.report.figures import BLUE, GREY, ORANGE, Plot

    figure = Plot("The printed and the repaired Algorithm 2", "round", "selection regret")
    for (label, curve), colour in zip(curves.items(), (ORANGE, GREY, BLUE), strict=True):
        figure.line(range(1, ROUNDS + 1), curve, label, colour)
    return figure


def verify(workspace: Workspace, suspect: str = "printed-lp") -> str:
    """The LP has many optimal points, so the slope depends on which one a solver returns."""
    vertex, solver = regret(suspect, "HIGHS"), default_lp_solver()
    require(late_slope(vertex) > 0.02, f"the regret grows by {late_slope(vertex):.4f} a round")
    interior, repaired = regret(suspect), regret("lifted-lp")
    require(late_slope(repaired) < 0.005, "the repaired regret grows too")
    curves = {
        "printed LP, HiGHS": vertex,
        f"printed LP, {solver}": interior,
        f"lifted LP, {solver}": repaired,
    }
    workspace.plot("printed-regret.svg", lambda: drawn(curves))
    return "a round: " + "; ".join(f"{late_slope(c):.3f} ({name})" for name, c in curves.items())


CLAIM = Claim(
    statement="With the printed LP the selection regret grows linearly",
    place="Algorithm 2",
    outcome=TESTED,
    method="experiment, with a plot",
    covers=f"monotone, k = {K}, T = {ROUNDS}",
    verify=verify,
    control=partial(verify, suspect="closed-form"),
    control_is="a valid oracle",
)
