"""Streams: sequences of functions that are made on demand, so memory does not grow with them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ksubmod_cert.errors import InputError
from ksubmod_cert.functions.base import Function
from ksubmod_cert.functions.cut import Cut, validated_edges
from ksubmod_cert.functions.weighted import Weighted, weights_or_ones
from ksubmod_cert.numeric import as_array, to_floats, whole_number
from ksubmod_cert.seeds import generator

MAX_ROUNDS = 1_000_000_000


@dataclass(frozen=True)
class Stream:
    """`make(t)` is the function of round t + 1, the same on every call."""

    make: Callable[[int], Function]
    rounds: int
    endless: bool = False  # whether `make` also works past `rounds`

    def __post_init__(self) -> None:
        whole_number(self.rounds, "rounds", 1, MAX_ROUNDS)

    def __len__(self) -> int:
        return self.rounds

    def __getitem__(self, index: int) -> Function:
        return self.make(range(self.rounds)[index])

    def __iter__(self) -> Iterator[Function]:
        return map(self.make, range(self.rounds))

    def with_rounds(self, rounds: int) -> "Stream":
        if rounds > self.rounds and not self.endless:
            raise InputError(f"{rounds:,} rounds were asked for; the data has {self.rounds:,}")
        return replace(self, rounds=rounds)

    @classmethod
    def repeated(cls, f: Function, rounds: int) -> "Stream":
        return cls(lambda t: f, rounds, endless=True)

    @classmethod
    def thinned(cls, f: Function, rounds: int, keep: float = 0.5, seed: int = 0) -> "Stream":
        """Each round keeps each part of f (edge, item, sample…) with probability `keep`."""
        if not 0 < keep <= 1:
            raise InputError(f"keep must be above 0 and at most 1; got {keep}")
        whole_number(seed, "seed", 0)
        return cls(lambda t: f.thinned(generator(seed, "stream", t), keep), rounds, True)

    @classmethod
    def reweighted(cls, f: Weighted, weights: Any) -> "Stream":
        """Row t of `weights` weighs the parts of f in round t + 1."""
        rows = as_array(weights, "the weight")
        if rows.ndim != 2 or rows.shape[1] != len(f.weights):
            raise InputError(f"each round needs {len(f.weights)} weights; got shape {rows.shape}")
        return cls(lambda t: f.reweighted(rows[t]), len(rows))

    @classmethod
    def time_windows(
        cls, n: int, k: int, edges: Any, times: Any, window: float, weights: Any = None
    ) -> "Stream":
        """One cut per window of time. Windows with no edge are left out."""
        ends, moments = validated_edges(edges, n), to_floats(as_array(times, "the time"))
        if moments.shape != (len(ends),) or not len(ends) or not window > 0:
            raise InputError("time windows need one time per edge and a positive window")
        sizes = weights_or_ones(weights, len(ends))
        slots = (moments - moments.min()) // window
        order = np.argsort(slots, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(slots[order])) + 1)
        return cls(lambda t: Cut(n, k, ends[groups[t]], sizes[groups[t]]), len(groups))
