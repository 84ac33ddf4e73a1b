"""The k-cut: f(x) = ½ Σᵢ cut(Xᵢ), the weight between different labels once x is full.

An edge with one unassigned end counts half. For k = 1, f is the plain cut of the chosen set.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.errors import InputError
from ksubmod_cert.families.cut.relaxation import CutRelaxation
from ksubmod_cert.interface.base import Function, LocalTerm, Neighbourhood, PathMarginals, Structure
from ksubmod_cert.interface.relaxation import Relaxation
from ksubmod_cert.interface.shortcuts import is_plain
from ksubmod_cert.interface.summation import added, alike, sum_above, totals_by_group
from ksubmod_cert.interface.tracker import Tracker
from ksubmod_cert.interface.weighted import Weighted, weights_or_ones
from ksubmod_cert.lattice import assignment_block, with_label
from ksubmod_cert.numeric import (
    Floats,
    Ints,
    Number,
    as_array,
    exact_sum,
    halved,
    sums_by_group,
)


class Cut(Weighted):
    """The k-cut of an undirected graph on elements 0…n−1.

    Self-loops are dropped and parallel edges add up. Afterwards edge e joins
    `tails[e]` < `heads[e]` with `weights[e]`, sorted by (tail, head).
    """

    _what_is_maximised = "the weight of the edges cut"
    _fixed = (*Weighted._fixed, "tails", "heads")
    _derived = ("_float_weights", "_degrees")

    def __init__(
        self,
        n: int,
        k: int,
        edges: Any,
        weights: Any = None,
        *,
        elements: Iterable[Any] | None = None,
        labels: Iterable[Any] | None = None,
    ) -> None:
        super().__init__(n, k, elements, labels)
        ends = np.sort(validated_edges(edges, self.n), axis=1)
        given = weights_or_ones(weights, len(ends))
        proper = ends[:, 0] != ends[:, 1]
        keys, group = np.unique(ends[proper] @ [self.n, 1], return_inverse=True)
        self.tails, self.heads = np.divmod(keys, self.n)
        self.weights = totals_by_group(group, given[proper], len(keys))

    @classmethod
    def from_graph(
        cls,
        graph: Any,
        k: int,
        *,
        weight: str | None = "weight",
        labels: Iterable[Any] | None = None,
    ) -> Cut:
        """From a NetworkX graph. Elements follow its node order; directions are ignored."""
        index = {node: j for j, node in enumerate(graph)}
        edges = list(graph.edges(data=True))
        ends = [(index[u], index[v]) for u, v, _ in edges]
        default = graph.graph.get("edge_default", {}).get(weight, 1)  # as GraphML gives it
        weights = [_attribute(data, weight, default) for _, _, data in edges]
        return cls(len(index), k, ends, weights, elements=index, labels=labels)

    @cached_property
    def _degrees(self) -> Floats:
        weights = self._float_weights
        return sums_by_group(self.tails, weights, self.n) + sums_by_group(
            self.heads, weights, self.n
        )

    @property
    def _share(self) -> float:
        return 1.0 if self.k == 1 else 0.5

    def _crossings(self, xs: Ints) -> NDArray[np.int8]:
        """How many of the label classes each edge leaves: 0, 1 or 2."""
        tails, heads = xs[..., self.tails], xs[..., self.heads]
        return (tails != heads) * ((tails > 0).astype(np.int8) + (heads > 0))

    def evaluate(self, x: Ints) -> Number:
        total = exact_sum(self.weights * self._crossings(x))
        if self.k == 1:
            return total
        return halved(total)

    def float_values(self, xs: Ints) -> Floats:
        return self._share * (self._crossings(xs) @ self._float_weights)

    def _weight_by_label(self, at: Ints, other_end: Ints, x: Ints) -> Floats:
        """[i, j]: the weight of edges at element j whose other end has label i."""
        cells = (x * self.n)[other_end] + at
        totals = sums_by_group(cells, self._float_weights, (self.k + 1) * self.n)
        return totals.reshape(self.k + 1, self.n)

    def path_marginals(self, x: Ints) -> PathMarginals:
        earlier = self._weight_by_label(self.heads, self.tails, x)[1:]
        marginals = (self._share * (self._degrees - 2 * earlier)).T
        value = float(marginals[np.arange(self.n), x - 1].sum())
        return PathMarginals(0.0, value, marginals, self.gain_error())

    def magnitude(self) -> float:
        return self._total_weight()

    def gain_error(self) -> float:
        return 4 * self._summation_error()

    def neighbourhood(self, x: Ints) -> Neighbourhood:
        around = self._weight_by_label(self.heads, self.tails, x)
        around += self._weight_by_label(self.tails, self.heads, x)
        gains = self._share * (self._degrees - 2 * around)
        gains[0] = 0
        own = gains[x, np.arange(self.n)]
        value = (own.sum() + self._share * self._degrees[x > 0].sum()) / 2
        return Neighbourhood(float(value), (gains - own).T)

    def structure(self) -> Structure:
        negative = np.flatnonzero(self.weights < 0)
        if not len(negative):
            return Structure(True, True, not self.weights.any(), "a cut with nonnegative weights")
        edge = negative[np.argmin(self.weights[negative])]
        u, v, empty = int(self.tails[edge]), int(self.heads[edge]), (0,) * self.n
        reason = (
            f"a cut whose edge {self.names.element(u)}–{self.names.element(v)} "
            f"has the negative weight {self.weights[edge]}"
        )
        violation = with_label(empty, u, 1), with_label(empty, v, 1)
        return Structure(self.k == 1, False, False, reason, violation)

    @cached_property
    def _adjacency(self) -> tuple[Ints, Ints, Ints]:
        """Row starts, neighbours and edge numbers. It does not depend on the weights."""
        ends = np.concatenate([self.tails, self.heads])
        order = np.argsort(ends, kind="stable")
        starts = np.searchsorted(ends[order], np.arange(self.n + 1))
        others = np.concatenate([self.heads, self.tails])[order]
        return starts, others, order % max(len(self.tails), 1)

    def tracker(self) -> Tracker:
        return _CutTracker(self)

    def relaxation(self) -> Relaxation:
        return CutRelaxation(self.n, self.k, self.tails, self.heads, self.weights)

    def own_search(self, random: np.random.Generator, deadline: float) -> Ints:
        from ksubmod_cert.families.cut.annealing import anneal  # it loads SciPy

        cut = self if self.k > 1 else self.embedded()
        edges = cut._float_weights, (cut.tails, cut.heads)
        runs = anneal(cut.n, cut.k, edges, random, deadline)
        return runs[cut.float_values(runs).argmax()] % (self.k + 1)

    def ceiling(self) -> float:
        return sum_above(self.weights[self.weights > 0])

    def local_terms(self) -> list[LocalTerm]:
        edge = Cut(2, self.k, [(0, 1)])
        table = edge.values(assignment_block(2, self.k, 0, (self.k + 1) ** 2))
        table = table.reshape(self.k + 1, -1).astype(
            float if self.weights.dtype.kind == "f" else object
        )
        scopes = zip(self.tails.tolist(), self.heads.tolist(), strict=True)
        return [(ends, w * table) for ends, w in zip(scopes, self.weights.tolist(), strict=True)]

    def merged(self, other: Function) -> Cut | None:
        if not is_plain(other, Cut) or (other.n, other.k) != (self.n, self.k):
            return None
        if other.tails is self.tails:
            return self.reweighted(added(self.weights, other.weights))
        ends = np.hstack([[self.tails, self.heads], [other.tails, other.heads]]).T
        total = Cut(self.n, self.k, ends, np.concatenate(alike(self.weights, other.weights)))
        total.names = self.names
        return total

    def embedded(self) -> Cut:
        """A cut is symmetric, so its embedding is the 2-cut."""
        if self.k != 1:
            raise InputError(f"only k = 1 is embedded; the function has k = {self.k}")
        return self._replaced(k=2, names=type(self.names)(self.names.elements))


def _attribute(data: dict[Any, Any], name: Any, default: Any) -> Any:
    """In any letter case, as in a file."""
    if name in data or not isinstance(name, str):
        return data.get(name, default)
    return next((v for key, v in data.items() if str(key).casefold() == name.casefold()), default)


class _CutTracker(Tracker):
    """`_table[j, i]` is what element j would gain from label i, were it unassigned."""

    def __init__(self, cut: Cut) -> None:
        super().__init__(cut)
        self._starts, self._others, edges = cut._adjacency
        self._penalties = 2 * cut._share * cut._float_weights[edges]
        self._table = np.outer(cut._share * cut._degrees, np.arange(cut.k + 1) > 0)

    def gains(self, elements: Ints) -> Floats:
        return self._table[elements, 1:]

    def _absorb(self, element: int, label: int) -> None:
        """Each neighbour would lose their edge by sharing this label."""
        row = slice(self._starts[element], self._starts[element + 1])
        self._table[self._others[row], label] -= self._penalties[row]


def validated_edges(edges: Any, n: int) -> Ints:
    ends = as_array(edges, "the edge list")
    if ends.size == 0:
        return np.zeros((0, 2), dtype=np.int64)
    if ends.ndim != 2 or ends.shape[1] != 2 or ends.dtype.kind not in "iu":
        raise InputError("edges must be pairs of element indices")
    outside = ((ends < 0) | (ends >= n)).any(axis=1)
    if outside.any():
        edge = int(outside.argmax())
        raise InputError(f"edge {edge} is {tuple(ends[edge].tolist())}, outside 0…{n - 1}")
    return ends.astype(np.int64)
