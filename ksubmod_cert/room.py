"""For searches: what the rules leave open, where leaving a pick out never breaks one."""

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.numeric import Floats, Ints, to_floats
from ksubmod_cert.rules import Rules


class Room:
    """What is left of the rules as an assignment grows from empty."""

    def __init__(self, rules: Rules) -> None:
        self._rules, self._counts = rules, rules.counts.copy()
        self._weights = [row.weights.T for row in rules.rows if row.weights is not None]
        self._left = [row.limit for row in rules.weighted]

    @property
    def picks(self) -> int:
        """No more than this many will fit."""
        return int(self._counts[0])

    def allowed(self, elements: Ints) -> NDArray[np.bool_]:
        """[j, i − 1]: whether label i still fits the j-th of these elements, while `picks` last."""
        allowed = self._rules.mask.T[elements, 1:] & (self._counts[1:] > 0)
        for weights, left in zip(self._weights, self._left, strict=True):
            allowed &= weights[elements] <= left
        return allowed

    def take(self, element: int, label: int) -> None:
        self._counts[0] -= 1
        self._counts[label] -= 1
        for index, weights in enumerate(self._weights):
            self._left[index] -= weights[element, label - 1]


def most_picks(rules: Rules) -> int:
    """No allowed assignment labels more elements than this."""
    most = rules.most_counted
    for row in rules.rows:
        if row.weights is not None:
            weights = np.where(rules.mask[1:], row.weights, row.limit + 1)
            lightest = np.sort(weights.min(axis=0)).astype(object)
            most = min(most, int((lightest.cumsum() <= row.limit).sum()))
    return most


def moves(rules: Rules, x: Ints) -> NDArray[np.bool_]:
    """[j, i]: whether the allowed x stays allowed when element j gets label i, or 0."""
    allowed = rules.mask.T.copy()
    open_labels = np.bincount(x, minlength=rules.k + 1)[1:] < rules.counts[1:]
    allowed[:, 1:] &= open_labels & ((x > 0) | (np.count_nonzero(x) < rules.counts[0]))[:, None]
    for row in rules.rows:
        if row.weights is not None:
            own = row.weights[np.maximum(x, 1) - 1, np.arange(len(x))] * (x > 0)
            allowed[:, 1:] &= row.limit - own.sum() >= (row.weights - own).T
    return allowed


def pick_costs(rules: Rules) -> Floats | None:
    """[j, i − 1]: what a greedy search may divide a gain by. None if the rules only count."""
    weights = [to_floats(row.weights.T) for row in rules.rows if row.weights is not None]
    return np.maximum(sum(weights), 0.5) if weights else None  # weights are whole numbers
