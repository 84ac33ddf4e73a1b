"""Ad allocation, or budget-additive welfare: f(x) = Σᵢ min(budgetᵢ, Σ over j ∈ Xᵢ of bid[j, i])."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.families.concave.function import LoadFunction
from ksubmod_cert.interface.relaxation import Data, Dual, Objective, Relaxation, whole_step
from ksubmod_cert.names import by_name
from ksubmod_cert.numeric import (
    Floats,
    Ints,
    Number,
    as_weights,
    exact_sum,
    float_above,
    require_nonnegative,
    to_floats,
)
from ksubmod_cert.readers.matrices.arguments import by_label

MAX_LOAD_CELLS = 50_000_000


class AdAllocation(LoadFunction, keeps_shortcuts=True):
    """Elements are impressions and labels are advertisers. `bids` has shape (n, k).

    A DataFrame names both, and then `budgets` may be a dict or Series by advertiser.
    """

    _what_is_maximised = "the revenue from bids, within the budgets"
    _fixed = (*LoadFunction._fixed, "budgets")

    def __init__(
        self,
        bids: Any,
        budgets: Any,
        *,
        elements: Iterable[Any] | None = None,
        labels: Iterable[Any] | None = None,
    ) -> None:
        named = by_label(bids, elements, labels)
        array = as_weights(named.values, "the bid")
        if array.ndim != 2:
            raise InputError(f"the bids need shape (n, k); got {array.shape}")
        super().__init__(len(array), array.shape[1], named.elements, named.labels)
        if self.n * self.k**2 > MAX_LOAD_CELLS:
            raise LimitError(f"n·k² is {self.n * self.k**2:,}; the limit is {MAX_LOAD_CELLS:,}")
        budgets = by_name(budgets, self.names.labels, self.k, "budgets", "label")
        self.budgets = as_weights(budgets, "the budgets", (self.k,))
        require_nonnegative(array, "the bid")
        require_nonnegative(self.budgets, "the budget")
        self.loads = array[:, :, None] * np.eye(self.k, dtype=np.int64)

    def curve(self, totals: Floats) -> Floats:
        return np.minimum(totals, to_floats(self.budgets))

    def relaxation(self) -> Relaxation:
        return AdAllocationRelaxation(self)

    def evaluate(self, x: Ints) -> Number:
        if not self._is_exact():
            return super().evaluate(x)
        return exact_sum(np.minimum(self._chosen(x).sum(axis=0), self.budgets))

    def ceiling(self) -> float:
        if not self._is_exact():
            return super().ceiling()
        return float_above(exact_sum(np.minimum(self.loads.sum(axis=(0, 1)), self.budgets)))

    def _is_exact(self) -> bool:
        return "f" not in (self.loads.dtype.kind, self.budgets.dtype.kind)


@dataclass(frozen=True)
class AdAllocationRelaxation(Relaxation):
    """Ad allocation's linear relaxation. No bid can earn more than its advertiser's whole budget.

    Its dual has a price from 0 to 1 per label: the share of each bid that counts.
    """

    f: AdAllocation
    name = "a price on each advertiser's budget"

    @property
    def _given_bids(self) -> Any:
        return np.diagonal(self.f.loads, axis1=1, axis2=2)

    @cached_property
    def _useful(self) -> tuple[Floats, Floats]:
        """The bids and budgets, less what can never be spent."""
        bids = np.minimum(to_floats(self._given_bids), budgets := to_floats(self.f.budgets))
        return bids, np.minimum(budgets, bids.sum(axis=0))

    def objective(self, z: Any, unit: float) -> Objective:
        import cvxpy as cp

        bids, budgets = self._useful
        # In shares of each budget, so that a solver's tolerance means the same at any scale.
        spent = cp.sum(cp.multiply(bids / np.where(budgets > 0, budgets, 1), z), axis=0)
        return (budgets / unit) @ cp.minimum(spent, 1), []

    def largest_term(self) -> float:
        return float(self._useful[1].max())

    def data(self) -> Data:
        return "budgeted", {"bids": self._given_bids, "budgets": self.f.budgets}

    def step(self) -> Fraction:
        return whole_step(self.f.loads, self.f.budgets)

    def quick_prices(self, x: Ints) -> Iterator[Floats]:
        spent = (self._useful[0] * (x[:, None] == np.arange(1, self.f.k + 1))).sum(axis=0)
        yield 1.0 * (spent < to_floats(self.f.budgets))

    def dual(self, x: Ints) -> Dual:
        return _BudgetPrices(self._useful[0], to_floats(self.f.budgets), next(self.quick_prices(x)))


class _BudgetPrices(Dual):
    highest = reach = 1.0

    def __init__(self, bids: Floats, budgets: Floats, start: Floats) -> None:
        self._bids, self._budgets, self.start, self.work = bids, budgets, start, 2 * bids.size

    def cap(self, prices: Floats) -> tuple[float, Floats]:
        return float((1 - prices) @ self._budgets), prices * self._bids

    def excess(self, prices: Floats, z: Floats) -> Floats:
        spent = (z * self._bids).sum(axis=0)
        return np.maximum(1 - spent / np.where(self._budgets > 0, self._budgets, 1), -1)
