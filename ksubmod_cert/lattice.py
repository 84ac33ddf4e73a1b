"""Assignments in {0, …, k}ⁿ, where 0 means unassigned, with their join, meet and order."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np

from ksubmod_cert.errors import InputError
from ksubmod_cert.numeric import Ints

Assignment: TypeAlias = tuple[int, ...]


def join(x: Sequence[int], y: Sequence[int]) -> Assignment:
    """x ⊔ y: labels that clash cancel to 0."""
    return tuple(0 if a and b and a != b else a or b for a, b in zip(x, y, strict=True))


def meet(x: Sequence[int], y: Sequence[int]) -> Assignment:
    """x ⊓ y: the labels on which both agree."""
    return tuple(a if a == b else 0 for a, b in zip(x, y, strict=True))


def precedes(x: Sequence[int], y: Sequence[int]) -> bool:
    """x ≤ y: y keeps every label of x."""
    return meet(x, y) == tuple(x)


def with_label(x: Sequence[int], element: int, label: int) -> Assignment:
    return (*x[:element], label, *x[element + 1 :])


def assignments(n: int, k: int) -> Iterator[Assignment]:
    """All (k+1)ⁿ assignments, in the order of a C-contiguous table."""
    return itertools.product(range(k + 1), repeat=n)


def assignment_block(n: int, k: int, start: int, stop: int) -> Ints:
    """Rows start…stop−1 of `assignments(n, k)` as an array."""
    places = (k + 1) ** np.arange(n - 1, -1, -1, dtype=np.int64)
    return np.arange(start, stop, dtype=np.int64)[:, None] // places % (k + 1)


def as_labels(x: Any, n: int, k: int) -> Ints:
    """A validated assignment as an array."""
    if hasattr(x, "mask") and np.ma.is_masked(x):
        raise InputError("an assignment has masked entries; give 0 for no label")
    try:
        labels = np.asarray(x)
    except ValueError as error:
        raise InputError(f"an assignment is a flat sequence of {n} labels") from error
    if labels.shape != (n,):
        raise InputError(f"an assignment needs {n} labels, one per element; got {labels.shape}")
    if labels.dtype.kind not in "iub":
        raise InputError(f"labels must be ints in 0…{k}; got values of type {labels.dtype}")
    if labels.min() < 0 or labels.max() > k:
        element = int(np.argmax((labels < 0) | (labels > k)))
        raise InputError(f"element {element} has label {labels[element]}, outside 0…{k}")
    return labels.astype(np.int64, copy=False)


def size_exceeds(n: int, k: int, limit: int) -> bool:
    """Whether (k+1)ⁿ > limit, without building a huge number."""
    return n > limit.bit_length() or (k + 1) ** n > limit
