"""Take the allowed (element, label) of the largest gain until none gains. Ties go to the first."""

import heapq

import numpy as np

from ksubmod_cert.interface import Function
from ksubmod_cert.interface.tracker import Tracker
from ksubmod_cert.numeric import Floats, Ints
from ksubmod_cert.room import Room, pick_costs
from ksubmod_cert.rules import Rules

LARGEST_BATCH = 64


class Greedy:
    """With `per_cost`, gains are divided by what their picks weigh."""

    def __init__(self, f: Function, rules: Rules, per_cost: bool = False) -> None:
        self._tracker, self._room = f.tracker(), Room(rules)
        self._costs = pick_costs(rules) if per_cost else None
        self.order: list[int] = []
        self.first_gains: Floats | None = None  # of single elements, which the bounds need too

    def _scores(self, elements: Ints) -> Floats:
        gains = self._tracker.gains(elements)
        if not self.order and len(elements) == len(self._tracker.x):
            self.first_gains = gains
        useful = self._room.allowed(elements) & (gains > 0)
        if self._costs is not None:
            gains = gains / self._costs[elements]
        return np.where(useful, gains, 0.0)

    def _take(self, element: int, label: int) -> None:
        self._tracker.add(element, label)
        self._room.take(element, label)
        self.order.append(element)

    def plain(self) -> Ints:
        while self._room.picks and len(free := np.flatnonzero(self._tracker.x == 0)):
            scores = self._scores(free)
            if scores.max() <= 0:
                break
            row, column = divmod(int(scores.argmax()), scores.shape[1])
            self._take(int(free[row]), column + 1)
        return self._tracker.x

    def lazy(self) -> Ints:
        """The same picks if gains only shrink, since an old score then bounds the new one."""
        # Batches repay NumPy's overhead, but only waste a black box's evaluations.
        largest_batch = 1 if type(self._tracker) is Tracker else LARGEST_BATCH
        heap = self._entries(np.arange(len(self._tracker.x)))
        heapq.heapify(heap)
        batch = 1
        while self._room.picks and heap:
            if heap[0][3] == len(self.order):
                _, element, label, _ = heapq.heappop(heap)
                self._take(element, label)
                batch = max(1, batch // 4)
                continue
            stale: list[int] = []
            while heap and len(stale) < batch and heap[0][3] < len(self.order):
                stale.append(heapq.heappop(heap)[1])
            for entry in self._entries(np.array(stale)):
                heapq.heappush(heap, entry)
            batch = min(2 * batch, largest_batch)
        return self._tracker.x

    def _entries(self, elements: Ints) -> list[tuple[float, int, int, int]]:
        """(−score, element, label, picks so far) for the elements that still gain."""
        scores, picks = self._scores(elements), len(self.order)
        rows = zip(
            scores.max(1).tolist(), elements.tolist(), scores.argmax(1).tolist(), strict=True
        )
        return [
            (-score, element, column + 1, picks) for score, element, column in rows if score > 0
        ]
