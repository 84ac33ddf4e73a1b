"""What the guarded policy plays while its certified shadow allows."""

from collections.abc import Sequence
from typing import Protocol, runtime_checkable

import numpy as np

from ksubmod_cert.errors import CertificateError
from ksubmod_cert.functions import Function
from ksubmod_cert.numeric import Floats, Ints
from ksubmod_cert.seeds import generator


@runtime_checkable
class Heuristic(Protocol):
    """To be saved or resumed, it also needs `state()`, a flat array, and `restore(array)`."""

    def propose(self) -> Sequence[int] | Ints:
        """The assignment it would play now. It may leave elements unassigned."""

    def observe(self, f: Function) -> None:
        """The round's function, whether or not the proposal was played."""


class Leader:
    """Each element moves to the label that would have earned most lately, given the others.

    Only some elements move in a round, or neighbours would keep swapping with each other.
    This is fictitious play with inertia; on a steady stream it acts as local search.
    """

    MOVING_SHARE = 0.5
    EXPLORING_ROUNDS = 80  # noise that fades over these rounds escapes poor local optima
    FORGETTING = 25  # after t rounds, the memory spans about t/25 of them

    def __init__(self, n: int, k: int, seed: int = 0) -> None:
        self._lowest = int(k > 1)  # with two or more labels, some full assignment is best
        self._seed, self._rounds = seed, 0
        self._x = self._random().integers(self._lowest, k + 1, n)
        self._scores = np.zeros((k + 1 - self._lowest, n))
        self.last_value = 0.0  # of the proposal, in the round last observed

    def _random(self) -> np.random.Generator:
        return generator(self._seed, "leader", self._rounds)

    def propose(self) -> Ints:
        return self._x

    def observe(self, f: Function) -> None:
        around = f.neighbourhood(self._x)
        self._rounds += 1
        kept = self._rounds / (self._rounds + self.FORGETTING)
        scores = kept * self._scores + around.changes.T[self._lowest :]
        random, appeal = self._random(), scores
        if (heat := 1 - self._rounds / self.EXPLORING_ROUNDS) > 0:
            appeal = scores + heat * np.ptp(scores, axis=0) * random.random(scores.shape)
        behind = appeal[self._x - self._lowest, np.arange(f.n)] < appeal.max(axis=0)
        x, movers = self._x.copy(), np.flatnonzero(behind)
        movers = movers[random.random(len(movers)) < self.MOVING_SHARE]
        x[movers] = appeal[:, movers].argmax(axis=0) + self._lowest
        self._x, self._scores, self.last_value = x, scores, around.value

    def state(self) -> Floats:
        return np.concatenate([[self._rounds], self._x, self._scores.ravel()])

    def restore(self, state: Floats) -> None:
        n, labels = len(self._x), range(self._lowest, self._lowest + len(self._scores))
        fits = state.shape == (1 + n + self._scores.size,) and np.isfinite(state).all()
        if not fits or state[0] < 0 or not np.isin(state[1 : n + 1], labels).all():
            raise CertificateError(
                "the saved state is not the default heuristic's; pass heuristic="
            )
        self._rounds, self._x = int(state[0]), state[1 : n + 1].astype(np.int64)
        self._scores = state[n + 1 :].reshape(self._scores.shape).copy()
