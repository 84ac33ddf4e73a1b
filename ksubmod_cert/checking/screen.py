"""The fast pass over a table: which sites have a gap above a threshold?

The marginals of one element are formed in a buffer that fits in cache, and must not grow along
any later element. Only the sites found here are then looked at in full.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.checking.findings import MONOTONE, ORTHANT, PAIRWISE, Site

BUFFER_BYTES = 2**19
SHORT_RUN_BYTES = 512


def suspect_sites(table: NDArray[Any], threshold: float, dtype: Any) -> set[Site]:
    """`dtype` holds every difference of two entries; integers may wrap on the way to it."""
    n, width = table.ndim, table.shape[0]
    cells = BUFFER_BYTES // np.dtype(dtype).itemsize
    depth = min(n - 1, max(1, int(np.log2(cells) / np.log2(width))))
    screen = _Screen(n, width, depth, threshold, dtype)
    for element in range(n):
        screen.scan(table, element)
    return screen.found


class _Screen:
    def __init__(self, n: int, width: int, depth: int, threshold: float, dtype: Any) -> None:
        self.n, self.width, self.depth, self.dtype = n, width, depth, dtype
        self.threshold = threshold
        self.found: set[Site] = set()
        self._cells = width**depth
        self._flags = np.empty(self._cells, dtype=bool)
        self._raised = np.empty(self._cells, dtype=dtype)
        self._unassigned: dict[int, NDArray[np.bool_]] = {}

    def scan(self, table: NDArray[Any], element: int) -> None:
        # Leading axes of `lines` index the blocks; the last `depth` lie within a block.
        lines = np.moveaxis(table, element, 0)
        outer = self.n - 1 - self.depth
        gains = np.empty((self.width - 1, *lines.shape[1 + outer :]), dtype=self.dtype)
        blocks = gains.reshape(self.width - 1, -1)
        for place in np.ndindex(lines.shape[1 : 1 + outer]):
            self._gains(lines, place, gains)
            self._signs(blocks, element)
            for block in blocks:
                self._within_block(block, element, outer)
            self._across_blocks(lines, place, gains, element)

    def _gains(self, lines: Any, place: tuple[int, ...], out: NDArray[Any]) -> None:
        base = lines[(0, *place)]
        np.subtract(
            lines[(slice(1, None), *place)], base, out=out, dtype=self.dtype, casting="unsafe"
        )

    def _signs(self, blocks: NDArray[Any], element: int) -> None:
        if blocks.min() >= -self.threshold / 2:
            return
        self.found.add((MONOTONE, (element,)))
        least = blocks[0]
        for row in blocks[1:]:
            if (least + row).min() < -self.threshold:
                self.found.add((PAIRWISE, (element,)))
            least = np.minimum(least, row)

    def _within_block(self, block: NDArray[Any], element: int, outer: int) -> None:
        raised = np.add(block, self.threshold, out=self._raised) if self.threshold else block
        for other in range(max(element, outer) + 1, self.n):
            if self._grows(block, raised, self.width ** (self.n - 1 - other)):
                self.found.add((ORTHANT, (element, other)))

    def _grows(self, block: NDArray[Any], raised: NDArray[Any], stride: int) -> bool:
        if stride * block.itemsize > SHORT_RUN_BYTES:
            shape = (-1, self.width, stride)
            return bool((block.reshape(shape)[:, 1:] > raised.reshape(shape)[:, :1]).any())
        # NumPy is slow on short runs, so compare whole shifted blocks and mask the result.
        if stride not in self._unassigned:
            self._unassigned[stride] = np.arange(self._cells) // stride % self.width == 0
        for shift in range(stride, self.width * stride, stride):
            flags = np.greater(block[shift:], raised[:-shift], out=self._flags[:-shift])
            flags &= self._unassigned[stride][:-shift]
            if flags.any():
                return True
        return False

    def _across_blocks(
        self, lines: NDArray[Any], place: tuple[int, ...], gains: NDArray[Any], element: int
    ) -> None:
        before = np.empty_like(gains)
        for axis in range(element, len(place)):
            if place[axis]:
                self._gains(lines, (*place[:axis], 0, *place[axis + 1 :]), before)
                if self.threshold:
                    before += self.threshold
                if (gains > before).any():
                    self.found.add((ORTHANT, (element, axis + 1)))
