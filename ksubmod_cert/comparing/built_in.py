"""The learners that go by a name."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from ksubmod_cert.interface import Function
from ksubmod_cert.lattice import Assignment
from ksubmod_cert.limits import Limits
from ksubmod_cert.numeric import Floats, Ints
from ksubmod_cert.online import Heuristic, Leader, OnlineMaximizer
from ksubmod_cert.room import Room
from ksubmod_cert.seeds import generator


class Paper:
    """Algorithm 3 with the paper's ratio, and its gradient descent with the step 1/√T.

    The paper takes values in [0, 1], so larger ones are divided by the largest reward so far.
    """

    def __init__(self, n: int, k: int, monotone: bool, seed: int, rounds: int) -> None:
        choices: dict[str, Any] = {"alpha": "paper", "learner": "gradient-descent"}
        self._learner = OnlineMaximizer(
            n, k, monotone, seed, policy="plain", horizon=rounds, **choices
        )
        self.alpha, self._scale = self._learner.alpha, 1.0

    def strategy(self) -> tuple[Floats, Floats]:
        return self._learner.strategy()

    def play(self) -> Assignment:
        return self._learner.play()

    def update(self, f: Function) -> None:
        self._scale = max(self._scale, abs(float(f(self.play()))))
        self._learner.update(f if self._scale == 1 else f * (1 / self._scale))


class RandomPlay:
    """A uniform label for each element. In a random order, each is kept if it still fits."""

    def __init__(self, n: int, k: int, seed: int, **settings: Any) -> None:
        self._rules = Limits(**_limits(settings)).rules(n, k)
        self._random = generator(seed, "draws")

    def play(self) -> Ints:
        n, k = self._rules.n, self._rules.k
        drawn = self._random.integers(int(k > 1), k + 1, n)  # one label is either given or not
        if not self._rules:
            return drawn
        x, room = np.zeros_like(drawn), Room(self._rules)
        waiting = self._random.permutation(np.flatnonzero(drawn))
        while room.picks:
            waiting = waiting[room.allowed(waiting)[np.arange(len(waiting)), drawn[waiting] - 1]]
            if not len(waiting):
                break
            element, waiting = waiting[0], waiting[1:]
            x[element] = drawn[element]
            room.take(element, x[element])
        return x

    def update(self, f: Function) -> None:
        """It learns nothing."""


class Unguarded:
    """A heuristic played by itself, with no shadow to fall back on."""

    def __init__(self, heuristic: Heuristic) -> None:
        self.play, self.update = heuristic.propose, heuristic.observe


def _limits(settings: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if name != "monotone"}


BUILT_IN: dict[str, Callable[..., Any]] = {
    "paper": Paper,
    "default": OnlineMaximizer,
    "shadow": functools.partial(OnlineMaximizer, policy="plain"),
    "leader": Leader,
    "random": RandomPlay,
}
