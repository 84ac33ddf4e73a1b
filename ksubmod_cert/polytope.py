"""The rules in doubles, for the searches for prices. Nothing here is trusted.

Gains and fractional assignments have shape (k, n). Prices have an entry for each row.
"""

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.numeric import Floats, Ints
from ksubmod_cert.rules import Rules


class Polytope:
    """The rows that only count are handled together, since there may be one for each label."""

    def __init__(self, rules: Rules) -> None:
        self.rules, self.amounts = rules, np.array([row.amount for row in rules.rows], dtype=float)
        self.labels = np.array([row.label for row in rules.rows], dtype=np.int64)
        self.counting = np.array([row.weights is None for row in rules.rows], dtype=bool)
        self.weighted = [
            (at, row.shares) for at, row in enumerate(rules.rows) if row.weights is not None
        ]

    def net(self, gains: Floats, prices: Floats) -> Floats:
        """Each gain less the price of its pick. Compact certificates replay this arithmetic."""
        counted = np.bincount(self.labels, prices * self.counting, self.rules.k + 1)
        net = gains - (counted[0] + counted[1:])[:, None]
        for at, shares in self.weighted:
            net -= prices[at] * shares
        return np.where(self.rules.mask[1:], net, 0.0) if self.rules.masked else net

    def bound(self, gains: Floats, prices: Floats) -> float:
        """No allowed assignment has more of the gains than this."""
        best = np.maximum(self.net(gains, prices).max(axis=0), 0)
        return float((prices * self.amounts).sum() + best.sum())

    def used(self, z: Floats, columns: Ints | slice = slice(None)) -> Floats:
        """Of each row's amount, by the fractional picks z on these elements."""
        by_label = z.sum(axis=1)
        used = np.concatenate([[by_label.sum()], by_label])[self.labels]
        for at, shares in self.weighted:
            used[at] = (z * shares[:, columns]).sum()
        return used

    def shares(self, label_rows: Ints, elements: Ints) -> Floats:
        """[row, pick], for the picks at these places of a table."""
        counted: NDArray[np.bool_] = self.labels[:, None] == label_rows + 1
        table = (counted | (self.labels == 0)[:, None]).astype(float)
        for at, shares in self.weighted:
            table[at] = shares[label_rows, elements]
        return table

    def as_stored(self, prices: Floats) -> Floats:
        stored = np.zeros(self.rules.stored_prices)
        stored[self.rules.slots] = prices
        return stored
