"""Similarities held in full. They answer the same questions as `SparseSimilarity`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.numeric import Floats, Ints, to_floats

BLOCK_CELLS = 2**16


class DenseSimilarity:
    """`values` has shape (n, k, clients). `matrix` has a row per choice, j·k + i − 1."""

    def __init__(self, values: NDArray[Any]) -> None:
        self.values, self.shape, self.work = values, values.shape, values.size // 2
        self.floats = np.ascontiguousarray(to_floats(values, "a similarity"))

    @property
    def matrix(self) -> Floats:
        return self.floats.reshape(-1, self.shape[2])

    def data(self) -> dict[str, Any]:
        return {"similarity": self.values.reshape(-1, self.shape[2])}

    def tops(self, values: NDArray[Any]) -> NDArray[Any]:
        return values.max(axis=(0, 1))

    def served(self, x: Ints, values: NDArray[Any]) -> NDArray[Any]:
        assigned = np.flatnonzero(x)
        return values[assigned, x[assigned] - 1].max(axis=0, initial=0)

    def _service(self, x: Ints) -> Floats:
        return self.floats[np.arange(len(x)), x - 1] * (x > 0)[:, None]

    def along_path(self, x: Ints, weights: Floats) -> tuple[Floats, Floats]:
        best = np.maximum.accumulate(np.pad(self._service(x), ((1, 0), (0, 0))))
        return np.maximum(self.floats - best[:-1, None], 0) @ weights, best[-1]

    def relabelled(self, x: Ints, weights: Floats) -> Floats:
        service = np.pad(self._service(x), ((0, 1), (0, 0)))
        second, best = np.partition(service, -2, axis=0)[-2:]
        without = np.where(service[:-1] == best, second, best)
        opened = np.maximum(self.floats, without[:, None]) @ weights
        return np.column_stack([without @ weights, opened])

    def surplus(self, prices: Floats, weights: Floats) -> Floats:
        rows, count = self.matrix, max(1, BLOCK_CELLS // len(prices))
        blocks = (rows[at : at + count] for at in range(0, len(rows), count))
        return np.concatenate([np.maximum(b, prices) @ weights for b in blocks]) - prices @ weights

    def demand(self, prices: Floats, choices: Ints, shares: Floats) -> Floats:
        return shares @ (self.matrix[choices] > prices)
