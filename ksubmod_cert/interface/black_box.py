"""A function given as the user's own callable."""

import traceback
from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.errors import EvaluationError, InputError
from ksubmod_cert.interface.base import Function
from ksubmod_cert.interface.calling import (
    array_mends,
    compares_in_a_branch,
    differs_on_arrays,
    needs_arrays,
)
from ksubmod_cert.lattice import Assignment
from ksubmod_cert.numeric import Ints, Number, as_number, as_values

AS_ARRAYS = "the function was written for NumPy arrays, so it was given arrays"
SAY_WHICH = "to say which you mean, begin it with x = numpy.asarray(x) or x = tuple(map(int, x))"
AS_TUPLES = f"the function was given tuples, and NumPy arrays give other values; {SAY_WHICH}"


class BlackBox(Function):
    """Wraps a callable on a tuple of n labels, or on a NumPy array if it was written for one.

    With `vectorized=True` it takes an (m, n) integer array and returns m values.
    """

    def __init__(
        self,
        function: Callable[[Any], Any],
        n: int,
        k: int,
        *,
        vectorized: bool = False,
        elements: Iterable[Any] | None = None,
        labels: Iterable[Any] | None = None,
    ) -> None:
        super().__init__(n, k, elements, labels)
        if not callable(function):
            raise InputError(f"expected a callable; got {type(function).__name__}")
        self.function = function
        self.vectorized = vectorized

    def __setattr__(self, name: str, value: object) -> None:
        if name == "function":  # another callable gets its own trial
            vars(self).pop("takes_arrays", None)
            vars(self).pop("ambiguous", None)
        super().__setattr__(name, value)

    def __getstate__(self) -> object:
        """A worker gets the decision with the callable, and repeats no trial."""
        _ = self.takes_arrays
        return super().__getstate__()

    @cached_property
    def takes_arrays(self) -> bool:
        """Whether the callable gets each x as a NumPy array. The first use runs the trial."""
        return not self.vectorized and needs_arrays(self.function, self.n, self.k)

    @cached_property
    def ambiguous(self) -> bool:
        """Whether it gets tuples, and an array gave other values. The first use makes calls."""
        gets_tuples = not (self.vectorized or self.takes_arrays)
        return gets_tuples and differs_on_arrays(self.function, self.n, self.k)

    def examine_branches(self) -> None:
        """Look further for array code, with more calls than suit any work but a full table."""
        if not (self.vectorized or self.takes_arrays or self.ambiguous):
            self.ambiguous = compares_in_a_branch(self.function, self.n, self.k)

    def _in_words(self) -> str:
        name = str(getattr(self.function, "__name__", ""))
        return f"the function {name if name.isidentifier() else 'given'}"

    def evaluate(self, x: Ints) -> Number:
        return self._ask(tuple(x.tolist()))

    def _ask(self, x: Assignment) -> Number:
        try:
            if self.vectorized:
                answer = self.function(np.array([x]))
            else:
                answer = self.function(np.array(x) if self.takes_arrays else x)
        except (Exception, SystemExit) as error:  # sys.exit(0) must not look like "proved"
            raise EvaluationError(
                f"the function raised {type(error).__name__} at {self.names.describe(x)}: {error}"
                + _place(error)
                + self._advice(x, error)
            ) from error
        if type(answer) is int and not self.vectorized:
            return answer
        try:
            return as_number(_batch(answer, 1)[0] if self.vectorized else answer)
        except InputError as error:
            raise EvaluationError(f"at {self.names.describe(x)}, {error}") from None

    def _advice(self, x: Assignment, error: BaseException) -> str:
        """Changing the kind of argument now would mix the values of two functions."""
        if self.vectorized:
            return ""
        if self.takes_arrays:
            if isinstance(error, TypeError | AttributeError):
                return f"; {AS_ARRAYS}; {SAY_WHICH}"
        elif array_mends(self.function, x, error):
            return "; x is a tuple, and if you meant an array, begin with x = numpy.asarray(x)"
        return ""

    def values(self, xs: Ints) -> NDArray[Any]:
        if not self.vectorized:
            return as_values([self._ask(x) for x in map(tuple, xs.tolist())], "the values")
        try:
            return as_values(_batch(self.function(xs.copy()), len(xs)), "the result")
        except (Exception, SystemExit) as error:
            super().values(xs)  # one row at a time, to name the assignment at fault
            raise EvaluationError(f"on a batch of {len(xs)} assignments: {error}") from error


def _batch(answer: Any, rows: int) -> Any:
    if np.shape(answer) != (rows,):
        raise InputError(
            f"a vectorized function must return shape ({rows},); it returned {np.shape(answer)}"
        )
    return answer if isinstance(answer, list | tuple) else np.asanyarray(answer)


def _place(error: BaseException) -> str:
    """The line of the user's own code, which is the first outside this package."""
    package = str(Path(__file__).parents[1])
    frames = [
        f for f in traceback.extract_tb(error.__traceback__) if not f.filename.startswith(package)
    ]
    return f" ({Path(frames[0].filename).name}, line {frames[0].lineno})" if frames else ""
