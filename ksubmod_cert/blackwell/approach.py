"""Blackwell's algorithm. With R = Σ ℓ and θ its projection on the polar cone,

dist(R, S)² ≤ Σ ‖ℓ‖² + 2 Σ θ·ℓ.
"""

import math
from typing import Any

import numpy as np

from ksubmod_cert.blackwell.instance import Instance
from ksubmod_cert.errors import InputError
from ksubmod_cert.numeric import Floats


class Approacher:
    """Call `play`, then `update` with the adversary's y."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.rounds = 0
        self._total = self._theta = np.zeros(instance.cone.shape[1])
        self._potential = 0.0
        self._x: Floats | None = None

    def play(self) -> Floats:
        if self._x is None:
            direction = self._theta / (np.linalg.norm(self._theta) or 1.0)
            strategy = self.instance.halfspace_oracle(direction)
            if not strategy.satisfies:
                raise InputError(
                    f"round {self.rounds + 1}: the cone is not approachable; for θ={direction}, "
                    f"every x lets the adversary reach θ·ℓ ≥ {strategy.excess:.3g}"
                )
            self._x = strategy.x
        return self._x.copy()

    def update(self, y: Any) -> None:
        if self._x is None:
            raise InputError(f"round {self.rounds + 1}: call play() before update()")
        payoff = self.instance.payoff(self._x, y)
        self._potential += float(payoff @ payoff) + 2 * max(float(self._theta @ payoff), 0)
        self._total = self._total + payoff
        self._theta = self.instance.polar_part(self._total)
        self.rounds, self._x = self.rounds + 1, None

    @property
    def distance(self) -> float:
        """Of the mean payoff from the cone."""
        return float(np.linalg.norm(self._theta)) / max(self.rounds, 1)

    @property
    def distance_bound(self) -> float:
        return math.sqrt(self._potential) / max(self.rounds, 1)
