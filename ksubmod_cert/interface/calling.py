"""Finding out whether a user's callable was written for a tuple or for a NumPy array.

The assignments tried depend on n and k alone, so every process reads a callable in the same way.
"""

import itertools
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ksubmod_cert.interface.base import black_box_error
from ksubmod_cert.interface.trial_tuple import Comparison, TrialTuple
from ksubmod_cert.lattice import Assignment, size_exceeds
from ksubmod_cert.numeric import Number, as_fraction, as_number, is_exact
from ksubmod_cert.seeds import generator

UserCallable: TypeAlias = Callable[[Any], object]

FEW_ENOUGH_TO_COMPARE_ALL = 9


def needs_arrays(function: UserCallable, n: int, k: int) -> bool:
    """Whether it compares x with a number, or fails on a tuple where an array works."""
    for x in _trial_points(n, k):
        compared_as_array: set[Comparison] = set()
        outcome = _attempt(function, TrialTuple.reporting_to(compared_as_array, x))
        if compared_as_array:
            return True
        if isinstance(outcome, BaseException):
            outcome = _attempt(function, x)  # pandas and compiled code may take no subclass
        if isinstance(outcome, BaseException) and array_mends(function, x, outcome):
            return True
    return False


def array_mends(function: UserCallable, x: Assignment, error: BaseException) -> bool:
    """An array would only hide a division by zero, or the mistake in x + [0]."""
    joins_a_list = "concatenate" in str(error) and "list" in str(error)
    if joins_a_list or isinstance(error, ArithmeticError):
        return False
    return not isinstance(_attempt(function, np.array(x)), BaseException)


def differs_on_arrays(function: UserCallable, n: int, k: int) -> bool:
    """Whether an array is seen to give another value than a tuple, beyond rounding and noise."""
    floats: list[Number] = []
    gaps = []
    for x in _compared_points(n, k):
        on_tuple = _attempt(function, x)  # first, so that a cache in the function keeps this value
        if isinstance(on_tuple, BaseException):
            continue
        with np.errstate(all="ignore"):
            on_array = _attempt(function, np.array(x))
        if isinstance(on_array, BaseException):
            continue
        floats += [value for value in (on_tuple, on_array) if not is_exact(value)]
        gap = abs(as_fraction(on_array) - as_fraction(on_tuple))
        if gap and _attempt(function, x) == on_tuple:
            gaps.append(gap)
    rounding = black_box_error(floats, n) if floats else 0
    return any(gap > rounding for gap in gaps)


def compares_in_a_branch(function: UserCallable, n: int, k: int) -> bool:
    """Whether it compares x with a number, on points that give any two elements any two labels."""
    points = {
        tuple(labels[j >> bit & 1] for j in range(n))  # any two indices differ in some bit
        for bit in range(max(n - 1, 1).bit_length())
        for labels in itertools.product(range(k + 1), repeat=2)
    }
    compared_as_array: set[Comparison] = set()
    for x in sorted(points.difference(_trial_points(n, k))):
        _attempt(function, TrialTuple.reporting_to(compared_as_array, x))
    return bool(compared_as_array)


def _attempt(function: UserCallable, x: object) -> Number | BaseException:
    """The work may never ask for this assignment, so an error here must not end it."""
    try:
        return as_number(function(x))
    except (Exception, SystemExit) as error:
        return error


def _trial_points(n: int, k: int) -> list[Assignment]:
    """They take the usual branches: on one element's label, on a budget, on labels that differ."""
    uniform = [(label,) * n for label in (0, 1, min(2, k), k)]
    single = (1,) + (0,) * (n - 1)
    mixed = tuple((np.arange(1, n + 1) % (k + 1)).tolist())
    return list(dict.fromkeys([*uniform, single, mixed]))


def _compared_points(n: int, k: int) -> list[Assignment]:
    """Others than the trial's, from sparse to full, for a second chance at a branch it missed."""
    if not size_exceeds(n, k, FEW_ENOUGH_TO_COMPARE_ALL):
        return list(itertools.product(range(k + 1), repeat=n))
    random, points = generator(0, "search"), []
    for size in (1, 2, n // 2, 3 * n // 4, n, n):
        labels = random.integers(1, k + 1, n)
        labels[size:] = 0
        points.append(tuple(random.permutation(labels).tolist()))
    return list(dict.fromkeys(points))
