"""Similarities of which most are 0, and so are not stored."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface.frozen import locked
from ksubmod_cert.interface.summation import alike
from ksubmod_cert.numeric import Floats, Ints, as_weights, joined_ranges, sums_by_group, to_floats


class SparseSimilarity:
    """Entry e says that choice `choices[e]` = j·k + i − 1 serves `clients[e]` with `values[e]`.

    No choice and client may stand together twice. The entries are kept sorted by both.
    """

    def __init__(
        self, shape: tuple[int, int, int], choices: Any, clients: Any, values: Any
    ) -> None:
        self.shape, (n, self.k, self.count) = shape, shape
        shift = self.count.bit_length()
        keys = np.left_shift(choices, shift, dtype=np.int64)
        keys |= clients
        keys, order = _sorting(keys)
        self.choices = locked(keys >> shift)
        keys &= (1 << shift) - 1
        self.clients = locked(keys)
        self.values = locked(as_weights(values, "the similarity")[order])
        if len(order) and self.values.min() < 0:
            raise InputError(f"a similarity is {self.values.min()}; it must not be negative")
        self.floats = locked(to_floats(self.values, "a similarity"))
        self.starts = np.searchsorted(self.choices, np.arange(n * self.k + 1))
        self.work = 4 * len(order)

    @classmethod
    def of_matrices(cls, matrices: Sequence[Any]) -> SparseSimilarity:
        """From a matrix per label, sparse or not. Entries that SciPy holds twice add up."""
        import scipy.sparse

        parts = [scipy.sparse.coo_array(matrix, copy=True) for matrix in matrices]
        if len(shapes := {part.shape for part in parts}) > 1 or 0 in parts[0].shape:
            raise InputError(
                f"each label needs similarities of one shape (n, clients); got {shapes}"
            )
        for part in parts:
            part.data = part.data.astype(np.result_type(part.data, np.int64))
            part.sum_duplicates()
        k, (n, count) = len(parts), parts[0].shape
        choices = np.concatenate([p.row.astype(np.int64) * k + i for i, p in enumerate(parts)])
        clients = np.concatenate([part.col for part in parts])
        return cls((n, k, count), choices, clients, np.concatenate(alike(*(p.data for p in parts))))

    @classmethod
    def of_array(cls, array: NDArray[Any]) -> SparseSimilarity:
        n, k, count = array.shape
        flat = array.reshape(n * k, count)
        choices, clients = flat.nonzero()
        return cls((n, k, count), choices, clients, flat[choices, clients])

    def beside(self, other: SparseSimilarity) -> SparseSimilarity:
        """With the other's clients after its own."""
        return SparseSimilarity(
            (*self.shape[:2], self.count + other.count),
            np.concatenate([self.choices, other.choices]),
            np.concatenate([self.clients, other.clients + self.count]),
            np.concatenate(alike(self.values, other.values)),
        )

    def data(self) -> dict[str, Any]:
        """For the checker."""
        return {"similarity": self.values, "entries": (self.choices, self.clients)}

    def entries_of(self, choices: Ints) -> Ints:
        return joined_ranges(self.starts[choices], self.starts[choices + 1] - self.starts[choices])

    def chosen(self, x: Ints) -> Ints:
        assigned = np.flatnonzero(x)
        return self.entries_of(assigned * self.k + x[assigned] - 1)

    def best(self, entries: Any, values: NDArray[Any]) -> NDArray[Any]:
        """For each client, the largest of `values` among these entries."""
        best = np.zeros(self.count, values.dtype)
        np.maximum.at(best, self.clients[entries], values[entries])
        return best

    def tops(self, values: NDArray[Any]) -> NDArray[Any]:
        return self.best(slice(None), values)

    def served(self, x: Ints, values: NDArray[Any]) -> NDArray[Any]:
        return self.best(self.chosen(x), values)

    def _by_choice(self, improvements: Floats, weights: Floats) -> Floats:
        gains = np.maximum(improvements, 0) * weights[self.clients]
        return sums_by_group(self.choices, gains, len(self.starts) - 1).reshape(-1, self.k)

    @cached_property
    def _by_client(self) -> tuple[Ints, Ints, Ints, Floats]:
        """Each entry's place when sorted by client, and the place before its element's first.

        Also its rank among the distinct values, and those values; rank 0 is the value 0.
        """
        order = np.argsort(self.clients, kind="stable")
        keys = self.clients[order] * self.shape[0] + self.choices[order] // self.k
        places = np.argsort(order)
        levels, ranks = np.unique(np.append(self.floats, 0), return_inverse=True)
        return places + 1, np.searchsorted(keys, keys)[places], ranks[:-1], levels

    def along_path(self, x: Ints, weights: Floats) -> tuple[Floats, Floats]:
        """Each choice's gain over the elements before its own, and how x serves each client."""
        places, before, ranks, levels = self._by_client
        chosen, offsets = self.chosen(x), self.clients * len(levels)
        # One running maximum serves all clients, as each one's ranks lie above the last one's.
        running = np.zeros(len(places) + 1, np.int64)
        running[places[chosen]] = offsets[chosen] + ranks[chosen]
        served = np.maximum(np.maximum.accumulate(running)[before] - offsets, 0)
        return self._by_choice(self.floats - levels[served], weights), self.best(
            chosen, self.floats
        )

    def relabelled(self, x: Ints, weights: Floats) -> Floats:
        """[j, i]: the value when element j gets label i, or 0."""
        chosen, elements = self.chosen(x), self.choices // self.k
        best, server = self.best(chosen, self.floats), np.full(self.count, len(x))
        top = chosen[self.floats[chosen] == best[self.clients[chosen]]]
        server[self.clients[top]] = elements[top]
        second = self.best(chosen[server[self.clients[chosen]] != elements[chosen]], self.floats)
        without = best @ weights - sums_by_group(server, (best - second) * weights, len(x) + 1)[:-1]
        rivals = np.where(
            server[self.clients] == elements, second[self.clients], best[self.clients]
        )
        gains = self._by_choice(self.floats - rivals, weights)
        return without[:, None] + np.pad(gains, ((0, 0), (1, 0)))

    def gains(self, elements: Ints, best: Floats, weights: Floats) -> Floats:
        choices = (elements[:, None] * self.k + np.arange(self.k)).ravel()
        rows = np.repeat(np.arange(len(choices)), self.starts[choices + 1] - self.starts[choices])
        clients = self.clients[entries := self.entries_of(choices)]
        gains = np.maximum(self.floats[entries] - best[clients], 0) * weights[clients]
        return sums_by_group(rows, gains, len(choices)).reshape(-1, self.k)

    @cached_property
    def matrix(self) -> Any:
        import scipy.sparse

        shape = len(self.starts) - 1, self.count
        return scipy.sparse.csr_array((self.floats, self.clients, self.starts), shape, copy=True)

    def surplus(self, prices: Floats, weights: Floats) -> Floats:
        """What each choice offers above the clients' prices."""
        above = self.matrix.data - prices[self.matrix.indices]
        return _like(self.matrix, np.maximum(above, 0, out=above)) @ weights

    def demand(self, prices: Floats, choices: Ints, shares: Floats) -> Floats:
        """For each client, the shares of these choices that offer more than its price."""
        chosen = self.matrix[choices]
        return shares @ _like(chosen, 1.0 * (chosen.data > prices[chosen.indices]))


def _sorting(keys: Ints) -> tuple[Ints, Ints]:
    """The keys in order, and where each stood. Sorting both as one number is four times faster."""
    shift = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + shift > 62:
        order = np.argsort(keys, kind="stable")
        return keys[order], order
    packed = keys << shift
    packed |= np.arange(len(keys))
    packed.sort()
    order = packed & (1 << shift) - 1
    packed >>= shift
    return packed, order


def _like(matrix: Any, entries: Floats) -> Any:
    return type(matrix)((entries, matrix.indices, matrix.indptr), matrix.shape)
