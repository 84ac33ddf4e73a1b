"""The extreme feedback vectors. p is valid for θ exactly when θ·ℓ̂ ≤ 0 on each of them."""

import numpy as np

from ksubmod_cert.game.loss import advantage
from ksubmod_cert.numeric import Floats


def extreme_feedback(k: int, monotone: bool) -> Floats:
    """As rows: the unit vectors; then all ones with −1, 0 or 1 in one place."""
    units, ones = np.eye(k), np.ones((k, k))
    if monotone:
        return np.vstack([units, ones[:1]])
    return np.vstack([units, ones - 2 * units, ones - units, ones[:1]])


def worst_feedback(theta: Floats, p: Floats, alpha: float, monotone: bool) -> tuple[Floats, Floats]:
    """For each column of the (k, n) arrays, the extreme b that maximises θ·ℓ̂, and that value."""
    candidates = extreme_feedback(len(p), monotone)
    values = np.empty((len(candidates), p.shape[1]))
    for row, candidate in zip(values, candidates, strict=True):
        b = np.broadcast_to(candidate[:, None], p.shape)
        loss = advantage(p, b, monotone) - alpha * (candidate @ p)
        row[:] = (theta * loss).sum(axis=0)
    return candidates[values.argmax(axis=0)].T, values.max(axis=0)
