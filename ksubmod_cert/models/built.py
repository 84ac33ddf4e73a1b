"""What a family's builder hands back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from ksubmod_cert.interface import Function, Stream
from ksubmod_cert.models.growth import Rounds
from ksubmod_cert.names import Names
from ksubmod_cert.readers.matrices.matrix import Matrix


@dataclass(frozen=True)
class Built:
    """One `function`, or a `stream` where the data lists the rounds, or both."""

    n: int
    k: int
    names: Names
    function: Function | None = None
    stream: Stream | None = None
    rounds: Rounds[Any] | None = None  # the data behind a stream that can grow
    monotone: bool = False  # whether every round of the stream is, even those yet to come
    total: Callable[[int], Function] | None = None  # of the first rounds, if better than merging
    data: Any = None  # as read, on the model's elements
    ordered: bool = True  # whether a list with no names would surely follow the elements
    parts: list[str] | None = None  # what per-round weights weigh, where that has names
    parts_ordered: bool = True
    weights_of: Callable[[Matrix], NDArray[Any]] | None = None  # in place of matching `parts`

    @classmethod
    def of(cls, f: Function, **more: Any) -> Built:
        return cls(f.n, f.k, f.names, f, **more)
