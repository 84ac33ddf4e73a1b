"""The shadow under constraints: an optimiser proposes θ, a sampler draws from it, and the
optimiser is paid the cap along the draw. docs/budgets.md explains each."""

from typing import Any

import numpy as np

from ksubmod_cert.certificate.header import Header
from ksubmod_cert.certificate.layout import Rounds
from ksubmod_cert.numeric import Floats, Ints
from ksubmod_cert.online.optimiser import Optimiser
from ksubmod_cert.online.samplers import Picks, sample
from ksubmod_cert.online.shadow import Draw, Shadow, State
from ksubmod_cert.seeds import generator


class Constrained(Shadow):
    def __init__(self, header: Header) -> None:
        super().__init__(header)
        self._optimiser = Optimiser(header.rules)

    def start(self) -> State:
        """The sums are those of c[0], of ⟨c, θ⟩, of ‖g‖² and of α·(f − f(0))."""
        rules = self.header.rules
        gains, prices = np.zeros((rules.k, rules.n)), np.zeros(rules.stored_prices)
        return State({"gains": gains, "prices": prices, "sums": np.zeros(4)})

    def _prices(self, arrays: dict[str, Floats]) -> Floats:
        return arrays["prices"][self.header.rules.slots]

    def _theta(self, arrays: dict[str, Floats]) -> Floats:
        smoothing = self._optimiser.smoothing(arrays["sums"][2])
        return self._optimiser.theta(arrays["gains"], self._prices(arrays), smoothing)

    def draw(self, state: State) -> Draw:
        return self.drawn_from(self._theta(state.arrays), state.rounds)

    def drawn_from(self, theta: Floats, rounds: int) -> Draw:
        random = generator(self.header.seed, "sampler", rounds)
        picks = sample(theta, self.header.rules, self.header.monotone, random)
        labels, rank = self.built(picks)
        return Draw(labels, theta, rank=rank)

    def built(self, picks: Picks) -> tuple[Ints, Ints]:
        """The labels and ranks. The embedding of k = 1 labels every element, in index order."""
        labels, rank = np.zeros((2, self.header.n), dtype=np.int64)
        for position, (element, label) in enumerate(picks, start=1):
            labels[element], rank[element] = label, position
        return (2 - labels, 0 * rank) if self.header.width > self.header.k else (labels, rank)

    def strategy(self, draw: Draw) -> tuple[Floats, Floats]:
        return draw.theta, draw.theta

    def _cap(self, labels: Ints, b: Floats) -> tuple[Floats, float]:
        """The net gains g = c − c[0], and Σⱼ c[0, j]."""
        assigned = np.flatnonzero(labels)
        own = labels[assigned] - 1, assigned
        gains, undone = b.copy(), np.zeros(len(assigned))
        if not self.header.monotone:
            gains[own] = np.inf
            undone = gains[:, assigned].min(axis=0)
        gains[own] = -undone
        if len(b) > self.header.k:  # the embedding's label 2 stands for 0
            return gains[:1] - gains[1], float((gains[1] + undone).sum())
        return gains, float(undone.sum())

    def _learned(self, state: State, one: Rounds) -> tuple[dict[str, Floats], tuple[Any, ...]]:
        """A new round is given its prices here. A recorded one keeps its own."""
        old, optimiser = state.arrays, self._optimiser
        gains, left = self._cap(one.labels, one.b)
        theta = self._theta(old) if one.theta is None else one.theta
        paid = left + float((theta * gains).sum())
        risen = self.header.alpha * (one.value - one.base)
        sums, totals = (
            old["sums"] + [left, paid, (gains * gains).sum(), risen],
            old["gains"] + gains,
        )
        if one.prices is None:
            start = self._prices(old) * (state.rounds / max(state.rounds - 1, 1))
            prices = optimiser.prices(totals, optimiser.smoothing(sums[2]), start)
            one.prices = optimiser.as_stored(prices)
        arrays = {"gains": totals, "prices": one.prices, "sums": sums}
        capped, bound = self._above(arrays), optimiser.regret_bound(sums[2]) + sums[1] - sums[3]
        return arrays, (max(capped - sums[3], 0), max(bound, 0), paid - risen, capped - sums[1])

    def _above(self, arrays: dict[str, Floats]) -> float:
        return float(arrays["sums"][0]) + self._optimiser.bound(
            arrays["gains"], self._prices(arrays)
        )
