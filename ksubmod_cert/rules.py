"""Which assignments are allowed: a mask of labels, and rows of whole numbers.

A *pick* is one label on one element. Tables of picks have a row per label and a column per element.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

Labels = NDArray[np.integer]


class Record(TypedDict, total=False):
    """Rules as files hold them: only the limits that bind, with costs scaled to whole numbers."""

    budget: int
    label_budgets: list[int]
    costs: list[list[int]]
    capacity: int


@dataclass(frozen=True, eq=False)
class Row:
    """The weights of an assignment's picks add up to at most `limit`.

    Without `weights`, each pick of `label` weighs 1, or each pick of any label if that is 0.
    """

    limit: int
    slot: int  # the place of its price in a stored file
    label: int = 0
    weights: NDArray | None = None

    @property
    def labels(self) -> slice:
        """The part of a table of picks that the row weighs."""
        return slice(self.label - 1, self.label) if self.label else slice(None)

    def used(self, xs: Labels) -> NDArray:
        """By each assignment in `xs`, exactly."""
        if self.weights is None:
            return (xs == self.label if self.label else xs > 0).sum(axis=1)
        picked = self.weights[np.maximum(xs, 1) - 1, np.arange(xs.shape[1])]
        return (picked * (xs > 0)).sum(axis=1)

    @property
    def amount(self) -> int:
        """The limit in the unit that is priced: one pick, or else the whole of the limit."""
        return self.limit if self.weights is None else int(np.sign(self.limit))

    @cached_property
    def shares(self) -> NDArray[np.float64]:
        """The weights in that unit. They are rounded down, which only relaxes the row."""
        if self.weights is None:
            return np.ones((1, 1))
        nearest = (self.weights.astype(object) / max(abs(self.limit), 1)).astype(float, order="C")
        return np.where(self.weights == 0, 0.0, np.nextafter(nearest, -np.inf))


@dataclass(frozen=True, eq=False)
class Rules:
    """`mask[i, j]` says whether element j may have label i, where label 0 is none."""

    mask: NDArray[np.bool_]
    rows: tuple[Row, ...] = ()
    record: Record | None = None

    @classmethod
    def of_record(cls, n: int, k: int, record: Record | None = None) -> Rules:
        """A file keeps k + 2 prices: for the budget, each label's budget, and the capacity."""
        mask, limits = np.broadcast_to(True, (k + 1, n)), record or Record()
        counts = [limits.get("budget", n), *limits.get("label_budgets", ())]
        rows = [Row(limit, label, label) for label, limit in enumerate(counts) if limit < n]
        if "costs" in limits:
            costs = np.array(limits["costs"], dtype=object).T
            affordable = costs <= limits["capacity"]
            mask = np.vstack([mask[:1], affordable])
            weights = costs * affordable
            small = weights.sum() + limits["capacity"] < 2**62
            weights = weights.astype(np.int64 if small else object, order="C")
            rows.append(Row(limits["capacity"], k + 1, weights=weights))
        return cls(mask, tuple(rows), record)

    @property
    def n(self) -> int:
        return self.mask.shape[1]

    @property
    def k(self) -> int:
        return len(self.mask) - 1

    @cached_property
    def masked(self) -> bool:
        return not self.mask.all()

    def __bool__(self) -> bool:
        """Whether there is any rule."""
        return bool(self.rows) or self.masked

    def allow(self, xs: Labels) -> NDArray[np.bool_]:
        """For each assignment in `xs`, whose labels are in 0…k."""
        allowed = np.ones(len(xs), dtype=bool)
        if self.masked:
            allowed &= self.mask[xs, np.arange(self.n)].all(axis=1)
        for row in self.rows:
            allowed &= row.used(xs) <= row.limit
        return allowed

    @property
    def slots(self) -> list[int]:
        """Where each row's price stands among those of a stored file."""
        return [row.slot for row in self.rows]

    @property
    def stored_prices(self) -> int:
        """How many prices a stored file has. One that belongs to no row is passed over."""
        return self.k + 2

    @cached_property
    def counts(self) -> NDArray[np.int64]:
        """By the rows that only count: the most picks in all, and then of each label."""
        counts = np.full(self.k + 1, self.n)
        for row in self.rows:
            if row.weights is None:
                counts[row.label] = min(counts[row.label], row.limit)
        return counts

    @property
    def most_counted(self) -> int:
        """No allowed assignment has more picks."""
        return int(min(self.counts[0], self.counts[1:].sum()))

    @cached_property
    def weighted(self) -> tuple[Row, ...]:
        return tuple(row for row in self.rows if row.weights is not None)

    @cached_property
    def shape(self) -> str:
        """Theorems cover the shapes "none", "budget" and "label budgets", and no "other"."""
        if self.masked or self.weighted:
            return "other"
        by_label = {row.label > 0 for row in self.rows}
        if len(by_label) == 1:
            return "label budgets" if by_label.pop() else "budget"
        return "other" if by_label else "none"
