"""Ad allocation, or budget-additive welfare: f(x) = Σᵢ min(budgetᵢ, Σ over j ∈ Xᵢ of bid[j, i])."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.families.concave.function import LoadFunction
from ksubmod_cert.interface.relaxation import Relaxation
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
        from ksubmod_cert.families.ads.relaxation import AdAllocationRelaxation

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
