"""The online linear optimiser under constraints: follow the regularised leader.

θ maximises ⟨G, θ⟩ − (λ/2)‖θ‖² over the feasible tables, where G sums the net gains so far. Given
the constraints' prices, that splits by element. So only the prices are searched for, and θ
follows from them by plain arithmetic.
"""

from typing import Any

import numpy as np

from ksubmod_cert.numeric import Floats, Ints
from ksubmod_cert.polytope import Polytope
from ksubmod_cert.rules import Rules

GRID = 2.0**28  # θ is in multiples of its inverse, so that sums of θ are exact
TOLERANCE = 1e-8
NEWTON_STEPS, LINE_STEPS, RETRIES = 25, 80, 12


class Optimiser(Polytope):
    def __init__(self, rules: Rules) -> None:
        super().__init__(rules)
        self.picks = max(rules.most_counted, 1)

    def smoothing(self, squares: float) -> float:
        """λ, from Σ‖g‖² so far."""
        return float(np.sqrt(squares / self.picks))

    def regret_bound(self, squares: float) -> float:
        return 3 * float(np.sqrt(self.picks * squares))

    def theta(self, totals: Floats, prices: Floats, smoothing: float) -> Floats:
        """Feasible exactly: what the prices leave over a limit is scaled away."""
        theta = np.zeros_like(totals)
        if smoothing:
            weights, columns = self._response(totals, prices, smoothing)
            weights = np.floor(weights * GRID) / GRID
            for row, used in zip(self.rules.rows, self.used(weights, columns), strict=True):
                if used > row.amount:
                    kept = row.amount / used * (1 - 2.0**-40)
                    weights[row.labels] = np.floor(weights[row.labels] * (kept * GRID)) / GRID
            theta[:, columns] = weights
        return theta

    def _response(self, totals: Floats, prices: Floats, smoothing: float) -> tuple[Floats, Ints]:
        """θ on the elements that are worth their price, and those elements."""
        net = self.net(totals, prices)
        columns = np.flatnonzero(net.max(axis=0) > 0)
        return _projected(net[:, columns] / smoothing), columns

    def prices(self, totals: Floats, smoothing: float, start: Floats) -> Floats:
        """Where the search from `start` is slow, it goes by way of smoother problems."""
        if not smoothing:
            return np.zeros_like(start)
        for coarser in range(RETRIES):
            start, found = self._newton(totals, smoothing * 4**coarser, start)
            if found:
                break
        for finer in reversed(range(coarser)):
            start, _ = self._newton(totals, smoothing * 4**finer, start)
        return start

    def _newton(self, totals: Floats, smoothing: float, start: Floats) -> tuple[Floats, bool]:
        """On the dual, whose slope is each limit less what θ uses of it. Says if it converged."""
        scores, prices = totals / smoothing, start / smoothing
        response = self._response(scores, prices, 1)
        for _ in range(NEWTON_STEPS):
            slope = self.amounts - self.used(*response)
            free = (prices > 0) | (slope < 0)
            if not (abs(slope) > TOLERANCE * np.maximum(self.amounts, 1))[free].any():
                return prices * smoothing, True
            direction = _descent(self._curvature(*response), slope, free, prices)
            prices, response = self._line_search(scores, prices, direction, slope @ direction)
        return prices * smoothing, False

    def best_prices(self, totals: Floats) -> Floats:
        """Those that make `bound` nearly least, by fading the smoothing out."""
        prices = np.zeros_like(self.amounts)
        for smoothing in float(abs(totals).max()) * 0.1 ** np.arange(7):
            prices = self.prices(totals, smoothing, prices)
        return prices

    def _curvature(self, weights: Floats, columns: Ints) -> Floats:
        places, labels = np.nonzero(weights.T)
        shares = self.shares(labels, columns[places])
        # An element whose weights add up to 1 can only shift them between its labels.
        full = (weights.sum(axis=0) > 1 - 1e-12)[places]
        _, starts, sizes = np.unique(places[full], return_index=True, return_counts=True)
        by_element = np.add.reduceat(shares[:, full], starts, axis=1)
        return shares @ shares.T - (by_element / sizes) @ by_element.T

    def _line_search(
        self, scores: Floats, prices: Floats, direction: Floats, first: float
    ) -> tuple[Floats, tuple[Floats, Ints]]:
        """A step that goes most of the way down, but not past the bottom or a price of 0."""
        falling = direction < 0
        room = np.where(falling, prices / np.where(falling, -direction, 1), np.inf)
        low, high, step = 0.0, np.inf, min(1.0, room.min())
        for _ in range(LINE_STEPS):
            moved = np.where(room <= step, 0.0, np.maximum(prices + step * direction, 0))
            response = self._response(scores, moved, 1)
            left = (self.amounts - self.used(*response)) @ direction / first
            if -1e-6 <= left <= 0.5 or left > 0 and step == room.min():
                break
            low, high = (step, high) if left > 0 else (low, step)
            step = (low + high) / 2 if high < np.inf else min(4 * step, room.min())
        return moved, response


def _descent(curvature: Floats, slope: Floats, free: Any, prices: Floats) -> Floats:
    """A damped Newton direction that takes no price below 0."""
    while True:
        block, direction = curvature[np.ix_(free, free)], np.zeros_like(slope)
        damping = np.where(block.diagonal() > 1e-9, 1e-7 * block.diagonal(), 0.1)
        direction[free] = -np.linalg.solve(block + np.diag(damping), slope[free])
        if not (blocked := (direction < 0) & (prices == 0)).any():
            return direction
        free = free & ~blocked


def _projected(scores: Floats) -> Floats:
    """The nearest columns that are nonnegative and sum to at most 1."""
    weights = np.maximum(scores, 0)
    over = np.flatnonzero(weights.sum(axis=0) > 1)
    if len(over):
        below_top = scores[:, over] - scores[:, over].max(axis=0)
        sums = np.sort(below_top, axis=0)[::-1].cumsum(axis=0)
        level = ((sums - 1) / np.arange(1, len(scores) + 1)[:, None]).max(axis=0)
        weights[:, over] = np.maximum(below_top - level, 0)
    return weights
