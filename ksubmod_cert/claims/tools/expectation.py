"""The proof of Theorem 3.6, step by step, over every sample path of a tiny run of the real learner.

Its probabilities are multiples of 2⁻⁴⁸, so the expectations are exact fractions.
"""

import itertools
import math
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from ksubmod_cert.claims.template import require
from ksubmod_cert.claims.tools import exact
from ksubmod_cert.functions import Coverage, Cut, Function, Modular
from ksubmod_cert.game.selection import SelectionAlgorithm, SelectionState, make_oracle
from ksubmod_cert.lattice import Assignment, assignments, with_label

N = 2
# From the plays so far to the next function.
Adversary = Callable[[tuple[Assignment, ...]], Function]


def sample_function(k: int, monotone: bool, seed: int) -> Function:
    random = np.random.default_rng(seed)
    coverage = Coverage(random.integers(0, 4, (N, k, 2)).tolist(), random.integers(1, 4, 4))
    if monotone:
        return coverage + Modular(random.integers(0, 3, (N, k)))
    return coverage + Cut(N, k, [(0, 1)], [2 * int(random.integers(1, 5))])


def check_theorem(adversary: Adversary, k: int, rounds: int, alpha: float, monotone: bool) -> int:
    """For every full o, in expectation: Σ f(o) − Σ f(x) ≤ α Σ f(x) + Σⱼ ‖Rⱼ⁺‖'s bound.

    Returns the number of sample paths.
    """
    walk = _Walk(adversary, k, alpha, monotone)
    walk.visit((), SelectionState.start(N, k), Fraction(1), rounds)
    mean = walk.means
    require(mean["paths' mass"] == 1, "the paths' probabilities do not sum to 1")
    for o in walk.full:
        for j in range(N):
            step = mean["hybrid drop", o, j] - Fraction(alpha) * mean["gain", j]
            require(
                step == mean["loss", o, j], f"o={o}, element {j}: the step is not the game's loss"
            )
            require(step <= mean["rate", j] * (1 + 1e-9), f"element {j} exceeds its selection rate")
        drops = sum(mean["hybrid drop", o, j] for j in range(N))
        require(drops == mean["fixed", o] - mean["reward"], f"o={o}: the hybrids do not telescope")
    best = max(mean["fixed", o] for o in assignments(N, k))
    require(best == max(mean["fixed", o] for o in walk.full), "no maximiser has full support")
    allowed = sum(max(mean["loss", o, j] for o in walk.full) for j in range(N))
    require(best <= (1 + Fraction(alpha)) * mean["reward"] + allowed, "the final inequality fails")
    return mean["paths"]


class _Walk:
    def __init__(self, adversary: Adversary, k: int, alpha: float, monotone: bool) -> None:
        self.adversary, self.k = adversary, k
        self.algorithm = SelectionAlgorithm(
            alpha, monotone, make_oracle("closed-form", k, alpha, monotone)
        )
        self.full = list(itertools.product(range(1, k + 1), repeat=N))
        self.means: Any = Counter()

    def visit(
        self, plays: tuple[Assignment, ...], state: SelectionState, mass: Fraction, left: int
    ) -> None:
        if not left:
            self.means.update({"paths": 1, "paths' mass": mass})
            for j, bound in enumerate(self.algorithm.distance_bound(state)):
                self.means["rate", j] += mass * Fraction(bound)
            return
        function, p = self.adversary(plays), self.algorithm.distribution(state)
        f = {x: function(x) for x in assignments(N, self.k)}
        mixes = [[Fraction(value) for value in column] for column in p.T]
        for x in self.full:
            if chance := mass * math.prod(mix[i - 1] for mix, i in zip(mixes, x, strict=True)):
                b = self._account(f, x, mixes, chance)
                after, _ = self.algorithm.updated(state, p, np.array(b, dtype=float).T)
                self.visit((*plays, x), after, chance, left - 1)

    def _account(self, f: Any, x: Assignment, mixes: Any, chance: Fraction) -> list[list[Any]]:
        def gains(point: Assignment, j: int) -> list[Any]:
            return [
                f[with_label(point, j, i)] - f[with_label(point, j, 0)]
                for i in range(1, self.k + 1)
            ]

        b = [gains(x[:j] + (0,) * (N - j), j) for j in range(N)]
        self.means["reward"] += chance * f[x]
        for o in f:
            self.means["fixed", o] += chance * f[o]
        for j in range(N):
            self.means["gain", j] += chance * b[j][x[j] - 1]
            for o in self.full:
                before, after = x[:j] + o[j:], x[: j + 1] + o[j + 1 :]
                a = gains(before, j)
                require(exact.in_y(a, b[j], self.algorithm.monotone), f"({a}, {b[j]}) is not in Y")
                losses = exact.loss(mixes[j], a, b[j], Fraction(self.algorithm.alpha))
                self.means["loss", o, j] += chance * losses[o[j] - 1]
                self.means["hybrid drop", o, j] += chance * (f[before] - f[after])
        return b
