"""The default heuristic when there is no constraint."""

import math

import numpy as np

from ksubmod_cert.interface import Function, is_plain
from ksubmod_cert.interface.weighted import Weighted
from ksubmod_cert.numeric import Floats, Ints, to_floats
from ksubmod_cert.rules import Rules
from ksubmod_cert.seeds import generator


class Relabelling:
    """Each element moves to the label that would have earned most lately, given the others.

    Only some elements move in a round, or neighbours would keep swapping with each other. This is
    fictitious play with inertia; on a steady stream it acts as local search. To start it near a
    good local optimum, a small weighted family's early rounds are added up and solved offline.
    Any other stream gets a fading noise instead.
    """

    MOVING_SHARE = 0.5
    FORGETTING = 25  # after t rounds, the memory spans about t/25 of them
    EXPLORING_ROUNDS = 80
    SOLVING_ROUNDS = (4, 16, 64, 256)
    SOLVING_ELEMENTS, SOLVING_WEIGHTS = 500, 50_000

    def __init__(self, n: int, k: int, seed: int = 0) -> None:
        self._lowest = int(k > 1)  # with two or more labels, some full assignment is best
        self._seed, self._rounds = seed, 0
        self._x = generator(seed, "leader").integers(self._lowest, k + 1, n)
        self._scores = np.zeros((k + 1 - self._lowest, n))
        self._weights = np.zeros(0)  # summed over the rounds; empty once that is given up
        self.evaluated: tuple[Ints, float] | None = None  # in the round last observed

    def propose(self) -> Ints:
        return self._x

    def observe(self, f: Function) -> None:
        around = f.neighbourhood(self._x)
        self._weights = self._summed_weights(f)
        self._rounds += 1
        kept = self._rounds / (self._rounds + self.FORGETTING)
        self._scores = kept * self._scores + around.changes.T[self._lowest :]
        self.evaluated, self._x = (self._x, around.value), self._moved()
        if len(self._weights) and self._rounds in self.SOLVING_ROUNDS and is_plain(f, Weighted):
            self._adopt_solution(f.reweighted(self._weights))

    def _moved(self) -> Ints:
        random, appeal = generator(self._seed, "leader", self._rounds), self._scores
        if (heat := 1 - self._rounds / self.EXPLORING_ROUNDS) > 0 and not len(self._weights):
            appeal = appeal + heat * np.ptp(appeal, axis=0) * random.random(appeal.shape)
        x = self._x.copy()
        movers = np.flatnonzero(appeal[x - self._lowest, np.arange(len(x))] < appeal.max(axis=0))
        movers = movers[random.random(len(movers)) < self.MOVING_SHARE]
        x[movers] = appeal[:, movers].argmax(axis=0) + self._lowest
        return x

    def _summed_weights(self, f: Function) -> Floats:
        early = self._rounds < self.SOLVING_ROUNDS[-1]
        if early and is_plain(f, Weighted) and f.n <= self.SOLVING_ELEMENTS:
            if self._rounds == 0 and len(f.weights) <= self.SOLVING_WEIGHTS:
                return to_floats(f.weights)
            if len(f.weights) == len(self._weights):
                return self._weights + to_floats(f.weights)
        return np.zeros(0)

    def _adopt_solution(self, total: Function) -> None:
        from ksubmod_cert.offline.methods import Task, search

        # No time limit: the plays must not depend on the machine's speed.
        found = search(
            Task(total, Rules.of_record(total.n, total.k), False, False, self._seed, math.inf)
        )
        x = np.where(found.x >= self._lowest, found.x, self._x)
        best = max(self._x, x, key=total.evaluate)
        scores = total.neighbourhood(best).changes.T[self._lowest :]
        self._x, self._scores = best, scores * (1 / self.FORGETTING + 1 / self._rounds)

    def state(self) -> Floats:
        return np.concatenate([[self._rounds], self._x, self._scores.ravel(), self._weights])

    def restore(self, state: Floats) -> None:
        n, labels = len(self._x), range(self._lowest, self._lowest + len(self._scores))
        end = 1 + n + self._scores.size
        fits = state.ndim == 1 and len(state) >= end and np.isfinite(state).all()
        if not fits or state[0] < 0 or not np.isin(state[1 : n + 1], labels).all():
            raise ValueError("the state does not fit")
        self._rounds, self._x = int(state[0]), state[1 : n + 1].astype(np.int64)
        self._scores = state[n + 1 : end].reshape(self._scores.shape).copy()
        self._weights = state[end:].copy()
