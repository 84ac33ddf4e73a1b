"""Prices on the rules, for given gains of shape (k, n)."""

import functools
from collections.abc import Callable

import numpy as np

from ksubmod_cert.numeric import Floats, Ints
from ksubmod_cert.polytope import Polytope
from ksubmod_cert.rules import Rules

PRICE_STEPS = 50


class Pricer(Polytope):
    """It only searches: any nonnegative prices give a true bound."""

    def __init__(self, rules: Rules) -> None:
        super().__init__(rules)
        usable = rules.mask[1:] & (rules.counts[1:, None] > 0) & (rules.counts[0] > 0)
        self.usable = np.ascontiguousarray(usable)  # so that a maximum over the labels is quick
        self._total = np.flatnonzero(self.counting & (self.labels == 0))
        self._by_label = np.flatnonzero((self.labels > 0) & (self.amounts < rules.counts[0]))
        self._weighted = [row for row in self.weighted if row[1].max(axis=0).sum() > 1 - 1e-9]
        self._setters: list[Callable[[Floats, Floats], None]] = [
            *[self._budget_price] * bool(len(self._total)),
            *[self._label_prices] * bool(len(self._by_label)),
            *(functools.partial(self._weighted_price, *row) for row in self._weighted),
        ]

    @property
    def interact(self) -> bool:
        """Whether `quick` may miss the best prices."""
        return len(self._setters) > 1 or bool(len(self._by_label)) and self.rules.k > 1

    def bound(self, gains: Floats, prices: Floats) -> float:
        """What the checker finds for these prices once they are `closed`."""
        return super().bound(np.where(self.usable, gains, 0), prices)

    def closed(self, prices: Floats, gains: Floats) -> Floats:
        """A limit of 0 costs nothing at any price, so it gets one that no gain reaches."""
        return np.where(self.amounts == 0, 2 * np.abs(gains).max(), prices)

    def quick(self, gains: Floats) -> Floats:
        """Each rule priced alone, and then the others in turn on what it leaves."""
        given, gains = gains, np.where(self.usable, gains, 0)
        found = [np.zeros(len(self.amounts))]
        for first in range(len(self._setters)):
            prices = found[0]
            for setter in self._setters[first:] + self._setters[:first]:
                setter(self.net(gains, prices), prices := prices.copy())
                found.append(prices)
        return self.closed(min(found, key=lambda prices: self.bound(gains, prices)), given)

    def _budget_price(self, net: Floats, prices: Floats) -> None:
        prices[self._total] += _first_left_out(net.max(axis=0), self.rules.counts[0])

    def _label_prices(self, net: Floats, prices: Floats) -> None:
        """With the budget's price too, as if an element could take several labels."""
        total, *counts = self.rules.counts.tolist()
        kept = [np.sort(row)[::-1][:count] for row, count in zip(net, counts, strict=True)]
        shared = _first_left_out(np.concatenate(kept), total) if len(self._total) else 0.0
        prices[self._total] += shared
        for at in self._by_label:
            prices[at] = _first_left_out(net[self.labels[at] - 1] - shared, self.amounts[at])

    def _weighted_price(self, at: int, shares: Floats, net: Floats, prices: Floats) -> None:
        """The bound is convex and piecewise linear in it: try where two of its pieces meet."""
        columns = np.arange(self.rules.n)

        def piece(price: float) -> tuple[float, float]:
            """What is gained, and the share that is spent, by the best choices at this price."""
            left = net - price * shares
            best, taken = (left.argmax(axis=0), columns), left.max(axis=0) > 0
            return net[best] @ taken, shares[best] @ taken

        low = piece(0.0)
        if low[1] <= 1:
            prices[at] = 0
            return
        high = piece(low[0])  # no better price is higher than all the gains
        for _ in range(PRICE_STEPS):
            if not low[1] > high[1]:
                break
            prices[at] = max((low[0] - high[0]) / (low[1] - high[1]), 0)
            if (found := piece(prices[at])) in (low, high):
                break
            low, high = (found, high) if found[1] > 1 else (low, found)

    def demand(self, gains: Floats, prices: Floats, softness: float) -> Floats:
        """A fractional assignment that nearly maximises the net gains.

        `prices` move, in place, by a damped Newton step towards those at which it is feasible.
        """
        z = self._soft_choice(gains, prices, softness)
        if len(rows := self._by_label):
            taken = z[self.labels[rows] - 1]
            self._adjust(prices, rows, taken.sum(1), (taken * (1 - taken)).sum(1), softness)
            z = self._soft_choice(gains, prices, softness)
        if len(self._total):
            taken = z.sum(axis=0)
            self._adjust(prices, self._total, taken.sum(), taken @ (1 - taken), softness)
            z = self._soft_choice(gains, prices, softness)
        for at, shares in self._weighted:
            spent = z * shares
            square, used = (spent * shares).sum(), spent.sum(axis=0)
            usual = max(square / used.sum(), 1e-9) if used.any() else 1.0
            self._adjust(prices, at, used.sum(), (square - used @ used) / usual, softness / usual)
            z = self._soft_choice(gains, prices, softness)
        return z

    def _soft_choice(self, gains: Floats, prices: Floats, softness: float) -> Floats:
        net = np.where(self.usable, self.net(gains, prices), -np.inf) / softness
        top = np.maximum(net.max(axis=0), 0)
        odds = np.exp(np.maximum(net - top, -50))
        return odds / (odds.sum(axis=0) + np.exp(-np.minimum(top, 50)))

    def _adjust(
        self, prices: Floats, which: Ints | int, used: Floats, spread: Floats, softness: float
    ) -> None:
        move = (used - self.amounts[which]) / np.maximum(spread, 1e-12)
        prices[which] = np.maximum(prices[which] + softness * np.clip(move, -2, 2), 0)


def _first_left_out(gains: Floats, limit: float) -> float:
    if limit >= len(gains):
        return 0.0
    return max(float(-np.partition(-gains, int(limit))[int(limit)]), 0.0)
