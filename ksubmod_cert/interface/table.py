"""A function given by all its values."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface.base import Function
from ksubmod_cert.interface.frozen import Frozen
from ksubmod_cert.interface.shortcuts import is_plain
from ksubmod_cert.interface.summation import added
from ksubmod_cert.numeric import (
    Ints,
    Number,
    as_number,
    as_values,
    as_weights,
    float_above,
    largest_entry,
)


class Table(Frozen):
    """f(x) = array[x], for an array of shape (k+1,)*n.

    A NumPy array is not copied, so f follows the edits that its owner makes.
    """

    _what_is_maximised = "the table's value"

    def __init__(
        self,
        array: Any,
        *,
        elements: Iterable[Any] | None = None,
        labels: Iterable[Any] | None = None,
    ) -> None:
        self.array = as_values(array, "the table")
        shape = self.array.shape
        if len(set(shape)) != 1 or shape[0] < 2:
            raise InputError(f"a table needs shape (k+1,)*n with n, k ≥ 1; got shape {shape}")
        super().__init__(len(shape), shape[0] - 1, elements, labels)

    def is_frozen(self) -> bool:
        return "array" in self._fixed

    def snapshot(self) -> "Table":
        return self if self.is_frozen() else self._holding(np.array(self.array))

    def _holding(self, private: NDArray[Any]) -> "Table":
        fixed = (*Frozen._fixed, "array")
        return self._replaced(array=as_values(private, "the table"), _fixed=fixed)

    def evaluate(self, x: Ints) -> Number:
        return as_number(self.array[tuple(x.tolist())])

    def values(self, xs: Ints) -> NDArray[Any]:
        return self.array[tuple(xs.T)]

    def ceiling(self) -> float:
        return float_above(largest_entry(self.array))

    def merged(self, other: Function) -> "Table | None":
        if not is_plain(other, Table) or other.array.shape != self.array.shape:
            return None
        total = added(as_weights(self.array, "the table"), as_weights(other.array, "the table"))
        return self._holding(total)
