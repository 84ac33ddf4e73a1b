"""The selection regret and the distance ‖R⁺‖ above it, against T and against k.

The adversary sees p and picks the b that most raises the distance. From k = 5 on, the default
α is the least possible, which leaves the learner no room.
"""

from typing import Any

import numpy as np

from ksubmod_cert.claims.template import INSTANCES, TESTED, Claim, Workspace, require
from ksubmod_cert.claims.tools import experiments
from ksubmod_cert.game import best_alpha
from ksubmod_cert.game.selection import SelectionAlgorithm, make_oracle
from ksubmod_cert.numeric import Floats

HORIZONS, LABELS, K = 2 ** np.arange(5, 11), np.array([5, 8, 12, 20]), 5


def played(k: int, shrink: float) -> dict[str, Floats]:
    alpha = shrink * best_alpha(k, monotone=False)
    algorithm = SelectionAlgorithm(alpha, False, make_oracle("closed-form", k, alpha, False))
    run = experiments.duel(algorithm, experiments.against_distance, k, HORIZONS[-1])
    return {name: np.maximum.accumulate(run[name])[HORIZONS - 1] for name in ("regret", "distance")}


def drawn(name: str, x: Any, curves: dict[str, Floats], paper: Floats) -> Any:
    from ksubmod_cert.report.figures import BLUE, GREEN, GREY, Plot

    figure = Plot(f"Selection regret against {name}", name, "largest so far")
    figure.line(x, paper, "the paper's k√T", GREY, ":")
    for (label, y), colour in zip(curves.items(), (BLUE, GREEN), strict=True):
        figure.line(x, y, f"{label}: exponent {experiments.exponent(x, y):.2f}", colour)
    figure.plot.set(xscale="log", yscale="log")
    return figure


def verify(workspace: Workspace, shrink: float = 1.0) -> str:
    by_t = played(K, shrink)
    in_t = experiments.exponent(HORIZONS, by_t["regret"])
    require(0.3 < in_t < 0.6, f"the regret grows like T^{in_t:.2f}")
    runs = [by_t if k == K else played(k, shrink) for k in LABELS.tolist()]
    by_k = {name: np.array([run[name][-1] for run in runs]) for name in by_t}
    in_k = {name: experiments.exponent(LABELS, values) for name, values in by_k.items()}
    require(in_k["regret"] < 0.6, f"the regret grows like k^{in_k['regret']:.2f}")
    require((by_k["distance"] <= 3 * np.sqrt(LABELS * HORIZONS[-1])).all(), "it passes 3√(kT)")
    workspace.plot("rate-in-T.svg", lambda: drawn("T", HORIZONS, by_t, K * np.sqrt(HORIZONS)))
    workspace.plot(
        "rate-in-k.svg", lambda: drawn("k", LABELS, by_k, LABELS * np.sqrt(HORIZONS[-1]))
    )
    return f"regret ∝ T^{in_t:.2f} and k^{in_k['regret']:.2f}; distance ∝ k^{in_k['distance']:.2f}"


CLAIM = Claim(
    statement="The selection regret grows no faster than √(kT)",
    place="the rates of Theorem 3.2",
    outcome=TESTED,
    checked=INSTANCES,
    method="experiment, with fitted exponents and plots",
    covers=f"k ≤ {LABELS[-1]}, T ≤ {HORIZONS[-1]:,}",
    verify=verify,
    controls={"a smaller α": {"shrink": 0.8}},
)
