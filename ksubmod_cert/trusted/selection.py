"""Checks 8 to 11, for a run with no rule. Each element plays a selection game of its own.

Its loss in a round is ℓ̂ = G − α p·b, and R = Σ ℓ̂. The distance is ‖R⁺‖.
"""

from typing import NamedTuple

import numpy as np

from ksubmod_cert.certificate.header import Header
from ksubmod_cert.certificate.layout import Rounds
from ksubmod_cert.trusted.arithmetic import (
    LARGEST_WEIGHT,
    UNDERFLOW,
    Array,
    Checker,
    Floats,
    RunningSum,
    floats,
    partial_sums,
)
from ksubmod_cert.trusted.every_run import Rounding
from ksubmod_cert.trusted.loss import Gains

GRID = 2**48
DRAWS = (0x6B73, 0, 0)  # names the stream of random numbers that the format prescribes
# θ·ℓ̂ may exceed 0 by this, for ‖θ‖₁ = max|b| = 1. What it does exceed enters the distance bound.
HALFSPACE_TOLERANCE = {"closed-form": 1e-10, "lifted-lp": 1e-6, "printed-lp": 1e-6}


class Game(NamedTuple):
    """For each round and element."""

    distance: Floats
    squares: Floats  # Σ ‖ℓ̂‖²
    products: Floats  # Σ θ·ℓ̂
    length: Floats  # ‖θ‖
    unit: Floats  # bounds the relative rounding of the first three
    error: Floats  # bounds the rounding of R


def check_8_draws(check: Checker, p: Array, labels: Array | None, draws: Floats | None) -> None:
    """p is on the simplex exactly: sums of multiples of 2⁻⁴⁸ in [0, 1] are not rounded."""
    units = floats(p) * GRID
    check.require("p is nonnegative", p, "≥", 0)
    check.require("p·2⁴⁸ is whole", units, "=", np.rint(units))
    check.require("p sums to 1", p.sum(axis=0), "=", 1)
    if labels is not None and draws is not None:
        drawn = 1 + (partial_sums(0, units, 0) <= draws).sum(axis=0)
        check.require("the label follows from the seed", labels, "=", drawn)
    elif labels is not None:  # another algorithm's draws cannot be replayed
        chosen = np.arange(1, len(p) + 1)[:, None, None] == labels
        impossible = ((p == 0) & chosen).sum(axis=0)
        check.require("labels drawn with probability 0", impossible, "=", 0)


def check_9_halfspace(
    check: Checker, header: Header, theta: Array, product: Array, gains: Gains
) -> None:
    check.require("θ is nonnegative", theta, "≥", 0)
    allowed = HALFSPACE_TOLERANCE[header.oracle] * floats(theta.sum(axis=0)) * gains.size
    check.require("the halfspace inequality θ·ℓ̂ ≤ 0", product, "≤", 0, allowed + 1e-300)


def check_10_regret(check: Checker, step: float | None, game: Game, sizes: Floats) -> None:
    if step is None:  # regret matching: ‖R⁺‖² − 2Σθ·ℓ̂ ≤ Σ‖ℓ̂‖²
        regret, bound = game.distance**2 - 2 * game.products, game.squares
        allowed = 16 * game.error * (sizes + UNDERFLOW)
    else:  # gradient descent from 0 in the unit ball: ‖R⁺‖ − Σθ·ℓ̂ ≤ B
        regret, bound = game.distance - game.products, regret_bound(step, game)
        allowed = 2 * game.error + game.unit * bound
    check.require("the optimiser's regret", regret, "≤", bound, allowed)


def check_11_distance(check: Checker, game: Game, bound: Floats) -> None:
    allowed = 2 * game.error + game.unit * bound
    check.require("the distance bound", game.distance, "≤", bound, allowed)


def regret_bound(step: float | None, game: Game) -> Floats:
    """B."""
    return np.sqrt(game.squares) if step is None else (1 / step + step * game.squares) / 2


class Selection:
    """The sums of the games. `distance` and `bound` are each element's, after the last round."""

    def __init__(self, header: Header, check: Checker) -> None:
        self._header, self._check = header, check
        self._random = np.random.PCG64(np.random.SeedSequence(header.seed, spawn_key=DRAWS))
        self._squares, self._products, self._excess = RunningSum(), RunningSum(), RunningSum()
        self.loss = RunningSum(axis=1)  # R
        self.advantage = RunningSum(axis=1)  # Σ G, which is R at α = 0
        self.variance = 0.0  # bounds that of Σ (p·a − a at the drawn label)
        self.distance: Floats | None = None
        self.bound: Floats | None = None

    def add(self, rounds: Rounds, t: Floats, gains: Gains, rounding: Rounding) -> dict[str, Array]:
        """Checks these rounds, and returns the games' columns of the summary."""
        check, header = self._check, self._header
        ours = header.policy != "external"
        p = check.numbers("p", rounds.p, 1)
        check_8_draws(check, p, rounds.labels, self._draws(rounds) if ours else None)

        advantage = gains.advantage(p)
        loss = advantage - check.constant(header.alpha) * (p * gains.b).sum(axis=0)
        totals = self.loss.add(loss)
        distance = np.sqrt(floats((np.maximum(totals, 0) ** 2).sum(axis=0)))
        self.advantage.add(advantage.sum(axis=1, keepdims=True))
        self.distance = distance[-1]
        # The drawn entry of a lies between −(second least b) and max b.
        spread = floats(gains.largest + gains.second) * (p.max(axis=0) < 1)
        self.variance += (spread**2).sum() / 4
        columns = {
            "selection_regret": totals.max(axis=0).sum(axis=1),
            "distance": distance.max(axis=1) / t,
        }
        if ours:
            slack, bound = self._guarantee(rounds, gains, loss, distance, rounding)
            columns |= {"slack": slack.max(axis=1), "distance_bound": bound.max(axis=1) / t}
        return columns

    def _draws(self, rounds: Rounds) -> Floats:
        """The top 48 bits of the next outputs."""
        return (self._random.random_raw(rounds.labels.shape) >> np.uint64(16)).astype(float)

    def _guarantee(
        self, rounds: Rounds, gains: Gains, loss: Array, distance: Floats, rounding: Rounding
    ) -> tuple[Floats, Floats]:
        """The slack, and the bound on the distance."""
        check, step, k = self._check, self._header.step, len(loss)
        theta = check.numbers("θ", rounds.theta, LARGEST_WEIGHT)
        product = (theta * loss).sum(axis=0)
        check_9_halfspace(check, self._header, theta, product, gains)

        unit = rounding.unit[:, None]
        game = Game(
            distance,
            squares=floats(self._squares.add((loss * loss).sum(axis=0))),
            products=floats(self._products.add(product)),
            length=np.sqrt(floats((theta * theta).sum(axis=0))),
            unit=unit,
            error=k * unit * rounding.sizes + UNDERFLOW,
        )
        if step is None:  # regret matching is the same for every multiple of θ
            slack = floats(product) / np.where(game.length == 0, 1, game.length)
        else:
            slack = floats(product)
            check.require("‖θ‖ is at most 1", game.length, "≤", 1, k * unit)
        bound = regret_bound(step, game) + self._excess.add(np.maximum(slack, 0))
        check_11_distance(check, game, bound)
        check_10_regret(check, step, game, rounding.sizes)
        self.bound = bound[-1]
        return slack, bound
