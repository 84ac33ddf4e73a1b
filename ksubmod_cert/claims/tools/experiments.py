"""Selection games and whole runs against hard adversaries."""

import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ksubmod_cert.claims.template import require
from ksubmod_cert.functions import Function
from ksubmod_cert.game.clip_rule import best_alpha, clip_rule, normalized
from ksubmod_cert.game.extremes import extreme_feedback, worst_feedback
from ksubmod_cert.game.loss import advantage
from ksubmod_cert.game.selection import SelectionAlgorithm, SelectionState
from ksubmod_cert.lattice import assignment_block
from ksubmod_cert.numeric import Floats
from ksubmod_cert.online import OnlineMaximizer, adversaries

Opponent = Callable[[SelectionAlgorithm, SelectionState, Floats], Floats]


def check_clip_rule(monotone: bool) -> str:
    """The written proof joins the steps. This guards the joins, and the code, on a grid of θ."""
    for k, parts in ((2, 64), (3, 96), (4, 48), (5, 30), (6, 20), (8, 12), (20, 4)):
        bars = np.array(list(itertools.combinations_with_replacement(range(parts + 1), k - 1)))
        theta = np.diff(bars, prepend=0, append=parts).T / parts  # the grid's points, as columns
        for alpha in (best_alpha(k, monotone), 1.0):
            p = clip_rule(theta, alpha, monotone)
            require(abs(p.sum(axis=0) - 1).max() < 1e-14, f"k={k}: p does not sum to 1")
            if monotone:
                require(np.all(p >= theta / (alpha + theta) - 1e-14), f"k={k}: p is below L")
            else:
                _, violation = worst_feedback(theta, p, alpha, monotone)
                require(violation.max() < 1e-14, f"k={k}: a violation")
    return "the code has no violation on grids of θ for k ≤ 20"


def against_halfspace(algorithm: SelectionAlgorithm, state: SelectionState, p: Floats) -> Floats:
    """The b that maximises θ·ℓ̂."""
    return worst_feedback(normalized(state.theta), p, algorithm.alpha, algorithm.monotone)[0]


def against_distance(algorithm: SelectionAlgorithm, state: SelectionState, p: Floats) -> Floats:
    """Of the extreme b, and the ones on the labels that lead, the b that most raises ‖R⁺‖."""
    k = len(p)
    rank = state.total_loss[:, 0].argsort().argsort()
    leading = rank[:, None] >= np.arange(k)
    b = np.hstack([extreme_feedback(k, algorithm.monotone).T, leading, ~leading])
    mixes = np.broadcast_to(p, b.shape)
    totals = (
        state.total_loss + advantage(mixes, b, algorithm.monotone) - algorithm.alpha * (p.T @ b)
    )
    return b[:, [(np.maximum(totals, 0) ** 2).sum(axis=0).argmax()]]


def duel(
    algorithm: SelectionAlgorithm, opponent: Opponent, k: int, rounds: int
) -> dict[str, Floats]:
    """By round: the selection regret max R, the distance ‖R⁺‖ and its bound, and θ·ℓ̂."""
    state, rows = SelectionState.start(1, k), []
    for _ in range(rounds):
        p = algorithm.distribution(state)
        state, slack = algorithm.updated(state, p, opponent(algorithm, state, p))
        bound = algorithm.learner.bound(state.squared_losses)
        rows.append((state.total_loss.max(), state.distance[0], bound[0], slack[0]))
    return dict(zip(("regret", "distance", "bound", "slack"), np.array(rows).T, strict=True))


def exponent(x: Any, y: Any) -> float:
    return float(np.polyfit(np.log(x), np.log(np.maximum(y, 1e-9)), 1)[0])


class Stubborn(OnlineMaximizer):
    """A negative control: it reports one fixed play, whatever it has learnt."""

    def play(self) -> tuple[int, ...]:
        super().play()
        return (1,) * self.n


def check_regret(
    monotone: bool, kind: type[OnlineMaximizer], n: int = 3, rounds: int = 120
) -> float:
    """The paper's algorithm against adaptive adversaries: the worst share of the bound."""
    opponents = [adversaries.contrarian, adversaries.worst_case]
    worst = -math.inf
    for k in (2, 3, 4):
        for opponent in opponents if monotone else [*opponents, adversaries.uncut_edges]:
            learner = kind(n, k, monotone, policy="plain", alpha="paper")
            points, previous = assignment_block(n, k, 0, (k + 1) ** n), None
            totals, reward = np.zeros(len(points)), 0.0
            for _ in range(rounds):
                f: Function = opponent(learner, previous)
                previous = learner.play()
                learner.update(f)
                totals, reward = totals + f.float_values(points), reward + float(f(previous))
            ratio = 1 / (1 + learner.alpha)
            bound = 3 * n * math.sqrt(k * rounds) * ratio  # gains here are within ±1
            worst = max(worst, (ratio * totals.max() - reward) / bound)
            require(
                worst <= 1, f"k={k}, {opponent.__name__}: the regret is {worst:.2f} of its bound"
            )
    return worst
