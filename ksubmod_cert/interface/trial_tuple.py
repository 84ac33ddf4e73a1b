"""The tuple of a trial, which notices `x == 1`. On a plain tuple that is False, and no error."""

from __future__ import annotations

import numbers
from collections.abc import Callable
from functools import partialmethod
from typing import NoReturn, Self

import numpy as np


class Comparison:
    """A result that serves only as a condition: `if x != previous` is sound code for a tuple."""

    def __init__(self, x: TrialTuple, other: object, answer: bool) -> None:
        self._answer, self._as_array = answer, x.compared_as_array
        self._also_for_arrays = len(x) == 1 and isinstance(other, numbers.Number)
        self._as_array.add(self)

    def __bool__(self) -> bool:
        if not self._also_for_arrays:
            self._as_array.discard(self)
        return self._answer

    def __array__(self, dtype: object = None, copy: object = None) -> NoReturn:
        raise TypeError("x is not an array")  # ends the call before it can cache a wrong value


class TrialTuple(tuple):
    """Its slices, sums and multiples report to the same set."""

    compared_as_array: set[Comparison]

    @classmethod
    def reporting_to(cls, compared_as_array: set[Comparison], labels: tuple[int, ...]) -> Self:
        x = cls(labels)
        x.compared_as_array = compared_as_array
        return x

    def _compared(self, other: object, answer: bool) -> Comparison:
        # NumPy's own scalars and arrays compare label by label, even with a tuple.
        if isinstance(other, numbers.Number | list | range) and not isinstance(other, np.generic):
            return Comparison(self, other, answer)
        return NotImplemented

    def __eq__(self, other: object) -> bool | Comparison:  # type: ignore[override]
        return super().__eq__(other) if isinstance(other, tuple) else self._compared(other, False)

    def __ne__(self, other: object) -> bool | Comparison:  # type: ignore[override]
        return super().__ne__(other) if isinstance(other, tuple) else self._compared(other, True)

    def _ordered(self, compare: Callable[..., bool], other: object) -> bool:
        self._compared(other, False)  # the function may catch the TypeError of x > 0
        return compare(self, other)

    __lt__ = partialmethod(_ordered, tuple.__lt__)
    __le__ = partialmethod(_ordered, tuple.__le__)
    __gt__ = partialmethod(_ordered, tuple.__gt__)
    __ge__ = partialmethod(_ordered, tuple.__ge__)
    __hash__ = tuple.__hash__

    def _derived(self, part: object) -> object:
        return self.reporting_to(self.compared_as_array, part) if type(part) is tuple else part

    def __getitem__(self, index: int | slice) -> object:  # type: ignore[override]
        return self._derived(super().__getitem__(index))

    def __add__(self, other: tuple[int, ...]) -> object:  # type: ignore[override]
        return self._derived(tuple(self) + other)

    def __mul__(self, count: int) -> object:  # type: ignore[override]
        return self._derived(tuple(self) * count)

    __rmul__ = __mul__  # type: ignore[assignment]

    def __deepcopy__(self, memo: object) -> Self:
        return self
