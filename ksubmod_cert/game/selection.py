"""Algorithm 2, repaired, for n selection games at once. Arrays are (k, n)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ksubmod_cert.game.clip_rule import clip_rule
from ksubmod_cert.game.loss import advantage
from ksubmod_cert.game.olo import GradientDescent, RegretMatching, norms
from ksubmod_cert.numeric import Floats

GRID = 2.0**48


def on_grid(p: Floats) -> Floats:
    """Each column as multiples of 2⁻⁴⁸ that sum to exactly 1, so that no check needs slack."""
    edges = np.empty((len(p) + 1, p.shape[1]))
    edges[0] = 0
    for label, row in enumerate(p):
        np.add(edges[label], row, out=edges[label + 1])
    edges = np.rint(edges * (GRID / edges[-1]))
    return (edges[1:] - edges[:-1]) / GRID


def make_oracle(
    name: str, k: int, alpha: float, monotone: bool, solver: str | None = None
) -> Callable[[Floats], Floats]:
    if name == "closed-form" or k == 1:
        return lambda theta: clip_rule(theta, alpha, monotone)
    from ksubmod_cert.programs import LiftedHalfspaceLP, PrintedHalfspaceLP

    kind = {"lifted-lp": LiftedHalfspaceLP, "printed-lp": PrintedHalfspaceLP}[name]
    program = kind(k, alpha, monotone, solver)
    return lambda theta: np.array([program(column) for column in theta.T]).T


@dataclass(frozen=True)
class SelectionState:
    """The games after some rounds. Updates make a new state, so a failed round leaves no trace."""

    theta: Floats
    total_loss: Floats
    squared_losses: Floats
    excess_slack: Floats

    @classmethod
    def start(cls, n: int, k: int) -> "SelectionState":
        return cls(np.zeros((k, n)), np.zeros((k, n)), np.zeros(n), np.zeros(n))

    @property
    def distance(self) -> Floats:
        """‖R⁺‖: the rounds times the distance of the mean loss from the negative orthant."""
        return norms(np.maximum(self.total_loss, 0))


@dataclass(frozen=True)
class SelectionAlgorithm:
    alpha: float
    monotone: bool
    oracle: Callable[[Floats], Floats]
    learner: RegretMatching | GradientDescent = RegretMatching()

    def distribution(self, state: SelectionState) -> Floats:
        return on_grid(self.oracle(state.theta))

    def updated(self, state: SelectionState, p: Floats, b: Floats) -> tuple[SelectionState, Floats]:
        """The state after feedback b, and the oracle's slack θ·ℓ̂ in this round."""
        loss = advantage(p, b, self.monotone) - self.alpha * np.einsum("kn,kn->n", p, b)
        slack = self.learner.slack(state.theta, loss)
        total_loss = state.total_loss + loss
        return SelectionState(
            self.learner.next_theta(state.theta, loss, total_loss),
            total_loss,
            state.squared_losses + np.einsum("kn,kn->n", loss, loss),
            state.excess_slack + np.maximum(slack, 0),
        ), slack

    def distance_bound(self, state: SelectionState) -> Floats:
        return self.learner.bound(state.squared_losses) + state.excess_slack
