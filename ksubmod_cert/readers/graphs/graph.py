"""Graphs, whatever their format, and what is done with loops and repeats."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.numeric import Ints, as_weights
from ksubmod_cert.readers.matrices.axes import Axes
from ksubmod_cert.readers.number_style import fast
from ksubmod_cert.readers.ordering import (
    combined,
    note_near_twins,
    order_is_plain,
    places_in,
    sorted_names,
)
from ksubmod_cert.readers.source import Source

NUMBER = re.compile(r"[-+]?\d{1,30}([.,]\d{0,30})?([eE]\+?[01]?\d)?")
FLOAT_FORM = re.compile(r"-?(0|[1-9]\d*)([.,]0+|[.,]\d+[eE]\+?\d+|[eE]\+\d+)")
ACTIONS = {"first": "counted once", "sum": "added to the edge's weight"}


@dataclass(frozen=True)
class Wanted:
    """What the caller will use, which settles some columns that have no title."""

    timed: bool = False
    topics: bool | None = None  # a probability per topic, or else one weight; None takes either
    k: int | None = None
    labels: Sequence[str] = ()


@dataclass(frozen=True)
class Graph:
    """`arcs` has one row per line of the file, self-loops and repeats included."""

    nodes: list[str]
    arcs: Ints
    weights: NDArray[Any] | None = None  # exact; one column per weight or probability column
    times: NDArray[Any] | None = None
    directed: bool | None = None  # where the format says
    repeats: str | None = None  # how edges between the same nodes combine, where that is known
    topics: list[str] | None = None  # the titles of the columns of `weights`, if they are labels
    dated: bool = False
    source: Source = field(default_factory=lambda: Source("the graph"), repr=False, compare=False)

    def edges(self, notes: list[str] | None = None) -> tuple[Ints, NDArray[Any]]:
        """Undirected, without self-loops, and each pair once with its weight."""
        ends, weights = self.exact_edges(notes)
        return ends, fast(weights)

    def exact_edges(self, notes: list[str] | None = None) -> tuple[Ints, NDArray[Any]]:
        n, (proper, keys, group) = len(self.nodes), self._pairs()
        given = np.ones(len(group), np.int64) if self.weights is None else self.weights[proper, 0]
        how = self.repeats or ("sum" if self._repeats_add(proper, group, given) else "first")
        if notes is not None:
            loops, repeats = len(self.arcs) - len(group), len(group) - len(keys)
            action = ACTIONS.get(how, f"combined by {how}")
            facts = [f"{n:,} nodes, {len(keys):,} edges"]
            facts += [f"{loops:,} self-loops dropped"] if loops else []
            facts += [f"{repeats:,} repeated or reversed edges {action}"] if repeats else []
            notes.append("; ".join(facts))
        return np.column_stack(np.divmod(keys, n)), combined(group, given, how)

    def _pairs(self) -> tuple[NDArray[np.bool_], Ints, Ints]:
        """Which arcs are no loops, the distinct pairs of nodes, and each such arc's pair."""
        proper = self.arcs[:, 0] != self.arcs[:, 1]
        keys = np.sort(self.arcs[proper]) @ [len(self.nodes), 1]
        return proper, *np.unique(keys, return_inverse=True)

    def _repeats_add(self, proper: NDArray[np.bool_], group: Ints, given: NDArray[Any]) -> bool:
        """They do where they have times or weights, unless every edge is listed once each way."""
        if self.times is not None or self.weights is None:
            return self.times is not None
        arcs = len(np.unique(self.arcs[proper] @ [len(self.nodes), 1]))
        both_ways = len(group) == arcs == 2 * (group.max(initial=-1) + 1)
        return not (both_ways and (given == combined(group, given, "first")[group]).all())

    def merged_columns(self, weights: NDArray[Any]) -> NDArray[Any]:
        """From one column per line of the file to one per edge of `edges`."""
        proper, keys, group = self._pairs()
        given = as_weights(weights[:, proper], "the weight")
        merged = np.zeros((len(keys), len(weights)), given.dtype)
        np.add.at(merged, group, given.T)
        return merged.T

    # What a model needs of any data that it divides into rounds; see `models.growth.Data`.
    labels, k, numbered = None, 0, False

    @property
    def elements(self) -> list[str]:
        return self.nodes

    @property
    def values(self) -> NDArray[Any] | None:
        return self.weights

    @property
    def n(self) -> int:
        return len(self.nodes)

    @property
    def ordered(self) -> bool:
        return order_is_plain(self.nodes, self.arcs.ravel())

    def select(self, entries: Ints) -> Graph:
        used, arcs = np.unique(self.arcs[entries].ravel(), return_inverse=True)
        weights, times = (None if x is None else x[entries] for x in (self.weights, self.times))
        nodes = [self.nodes[node] for node in used.tolist()]
        return replace(self, nodes=nodes, arcs=arcs.reshape(-1, 2), weights=weights, times=times)

    def records(self) -> Iterator[tuple[Any, ...]]:
        weights = [[]] * len(self.arcs) if self.weights is None else self.weights.tolist()
        for (u, v), row in zip(self.arcs.tolist(), weights, strict=True):
            yield self.nodes[u], self.nodes[v], *row

    def aligned(self, axes: Axes) -> Graph:
        places = axes.element_places(self.nodes, self.n, self.source)
        return replace(self, nodes=axes.elements or [], arcs=places[self.arcs])


def of_pairs(source: Source, pairs: Iterable[Sequence[str]], nodes: Iterable[str] = ()) -> Graph:
    place = {node: index for index, node in enumerate(nodes)}
    ends = [place.setdefault(node, len(place)) for pair in pairs for node in pair]
    return Graph(list(place), np.array(ends, dtype=np.int64).reshape(-1, 2), source=source)


def whole_number_in(text: str) -> int | None:
    if not NUMBER.fullmatch(text):
        return None
    value = Decimal(text.replace(",", "."))
    return int(value) if value == int(value) else None


def with_sorted_nodes(graph: Graph) -> Graph:
    """Names are text, so 007 is not 7. Only a column of floats writes 7 as 7.0 or 7e+00."""
    names, odd = graph.nodes, [name for name in graph.nodes if not name.isdecimal()]
    floats = {name: whole_number_in(name) for name in odd if FLOAT_FORM.fullmatch(name)}
    if (
        floats
        and None not in floats.values()
        and all(n in floats or n[1:].isdecimal() for n in odd)
    ):
        names = [str(floats.get(name, name)) for name in names]
        graph.source.note(f"nodes such as {min(floats)} are read as whole numbers")
    elif 0 < 2 * len(words := [n for n in odd if whole_number_in(n) is None]) < len(names):
        graph.source.note(f"most nodes are numbers, but not {min(words)!r:.40}")
    nodes = sorted_names(set(names))
    note_near_twins(graph.source, nodes, "nodes")
    return replace(graph, nodes=nodes, arcs=places_in(nodes, names)[graph.arcs])
