"""Online linear optimisation over K = {θ ≥ 0, ‖θ‖ ≤ 1}, one column per element.

Each learner bounds ‖R⁺‖ − Σ max(0, slack), where R = Σ ℓ̂ and slack is the oracle's θ·ℓ̂.
"""

from dataclasses import dataclass

import numpy as np

from ksubmod_cert.numeric import Floats


def norms(columns: Floats) -> Floats:
    return np.sqrt(np.einsum("kn,kn->n", columns, columns))


@dataclass(frozen=True)
class RegretMatching:
    """θ = R⁺, up to scale. It needs no horizon, step size or scale."""

    def next_theta(self, theta: Floats, loss: Floats, total_loss: Floats) -> Floats:
        return np.maximum(total_loss, 0)

    def slack(self, theta: Floats, loss: Floats) -> Floats:
        length = norms(theta)
        return np.einsum("kn,kn->n", theta, loss) / (length + (length == 0))

    def bound(self, squared_losses: Floats) -> Floats:
        return np.sqrt(squared_losses)


@dataclass(frozen=True)
class GradientDescent:
    """The paper's Algorithm 1, started at θ = 0."""

    step: float

    def next_theta(self, theta: Floats, loss: Floats, total_loss: Floats) -> Floats:
        moved = np.maximum(theta + self.step * loss, 0)
        return moved / np.maximum(norms(moved), 1)

    def slack(self, theta: Floats, loss: Floats) -> Floats:
        return np.einsum("kn,kn->n", theta, loss)

    def bound(self, squared_losses: Floats) -> Floats:
        return (1 / self.step + self.step * squared_losses) / 2
