"""Gᵢ = max of aᵢ − p·a over a ≤ b with no two entries of negative sum (monotone: over 0 ≤ a ≤ b).

Here b holds an element's gains as the shadow met it, p the chances of its labels, and a its gains
at any larger assignment.

Such an a has at most one negative entry. At best aᵢ = bᵢ, and the rest is zero, or −s at one
label m and s elsewhere. That adds s·(2p_m + pᵢ − 1), for s from max(0, −b_m) to the least b
outside m. If b_m < 0, that m is forced; if it is i itself, the rest is −bᵢ and Gᵢ doubles.
"""

import numpy as np

from ksubmod_cert.trusted.arithmetic import Array, floats


class Gains:
    """The recorded b, with each element's two least entries. For monotone f both count as 0."""

    def __init__(self, b: Array, monotone: bool) -> None:
        self.b, self.monotone, self.largest = b, monotone, b.max(axis=0)
        self.size = floats(abs(self.largest))  # max|b|, once b is known to be legal
        zero: Array = 0 * self.largest
        self.least, self.second = (zero, zero) if monotone else _two_least(b)

    def advantage(self, p: Array) -> Array:
        """G."""
        b, least, second, rest = self.b, self.least, self.second, 1 - p
        if self.monotone:
            return rest * b
        own, extra = rest * b, np.zeros_like(b)
        for m in range(len(b)):
            slope = 2 * p[m] - rest
            slope[m] = 0
            np.maximum(extra, slope * np.where(b[m] == least, second, least), out=extra)
        if (forced := least < 0).any():
            is_negative = b < 0
            slope = 2 * (p * is_negative).sum(axis=0) - rest
            at_m = np.maximum(slope * second, slope * -least)
            extra = np.where(is_negative, own, np.where(forced, at_m, extra))
        return own + extra

    def at(self, chosen: Array) -> Array:
        """Each element's gain from the label that `chosen` marks, or 0 where it marks none."""
        return (self.b * chosen).sum(axis=0)

    def undone(self, chosen: Array) -> Array:
        """The most that removing the chosen label can gain: a there is ≥ −(any other b)."""
        if self.monotone:
            return self.least
        return np.where(self.at(chosen) == self.least, self.second, self.least) * chosen.any(axis=0)

    def cap(self, chosen: Array, undone: Array) -> Array:
        """G for a p that is all on the chosen label. Where none is chosen, it is b."""
        return (self.b + undone) * ~chosen


def _two_least(b: Array) -> tuple[Array, Array]:
    least, second = np.minimum(b[0], b[1]), np.maximum(b[0], b[1])
    for row in b[2:]:
        least, second = np.minimum(least, row), np.minimum(second, np.maximum(least, row))
    return least, second
