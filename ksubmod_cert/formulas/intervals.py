"""Exact intervals that contain every value of a tree."""

import functools
from collections.abc import Sequence
from typing import Any, TypeAlias

from ksubmod_cert.formulas.tree import EXACT, Node
from ksubmod_cert.lattice import assignments, size_exceeds

Interval: TypeAlias = tuple[Any, Any]
ENUMERATED_POINTS = 256


class Intervals:
    """For piecewise polynomials. None means that no interval is known, as for a free parameter."""

    def __init__(self, k: int) -> None:
        self._k = k
        self._known: dict[Node, Interval | None] = {}

    def of(self, node: Node) -> Interval | None:
        if node not in self._known:
            self._known[node] = self._computed(node)
        return self._known[node]

    def _computed(self, node: Node) -> Interval | None:
        if not node.parameters and not size_exceeds(len(node.scope), self._k, ENUMERATED_POINTS):
            points = assignments(len(node.scope), self._k)
            values = [node.evaluate(dict(zip(node.scope, x, strict=True))) for x in points]
            return min(values), max(values)
        if node.operation in ("less", "equal"):
            return 0, 1
        return self.combined(node.operation, node.arguments)

    def combined(self, operation: str, parts: Sequence[Node]) -> Interval | None:
        intervals = [interval for part in parts if (interval := self.of(part))]
        if len(intervals) < len(parts) or operation not in ("add", "mul", "min", "max"):
            return None
        if operation == "mul":
            return functools.reduce(_product, intervals)
        lows, highs = zip(*intervals, strict=True)
        return EXACT[operation](*lows), EXACT[operation](*highs)


def _product(first: Interval, second: Interval) -> Interval:
    corners = [a * b for a in first for b in second]
    return min(corners), max(corners)
