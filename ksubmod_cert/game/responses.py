"""Responses to a known b: distributions p with ℓ̂(p, b) ≤ 0. Exact when b is."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ksubmod_cert.errors import SolverError
from ksubmod_cert.game.loss import advantage, least_of_others
from ksubmod_cert.numeric import Floats


def general_response(b: Sequence[Any]) -> list[Any]:
    """Iwata, Tanigawa and Yoshida's rule for α = 1."""
    ranked = sorted(range(len(b)), key=lambda i: -b[i])
    positive = sum(value > 0 for value in b)
    shares: list[Any] = [1]
    if positive == 2:
        shares = [b[i] / (b[ranked[0]] + b[ranked[1]]) for i in ranked[:2]]
    elif positive > 2:
        shares = [Fraction(1, 2 ** min(rank, positive - 1)) for rank in range(1, positive + 1)]
    by_label = dict(zip(ranked, shares, strict=False))
    return [by_label.get(i, 0) for i in range(len(b))]


def monotone_response(b: Sequence[Any]) -> list[Any]:
    """Their rule for the monotone game and α = 1 − 1/k: pᵢ in proportion to bᵢ^(k−1)."""
    if max(b) <= 0:
        return [1] + [0] * (len(b) - 1)
    powers = [(max(value, 0) / max(b)) ** (len(b) - 1) for value in b]
    return [power / sum(powers) for power in powers]


def minimax_response(b: Floats, alpha: float) -> Floats:
    """The p that minimises max ℓ̂ in the general game.

    At an α where the clip rule is valid, Blackwell's theorem says that the minimum is at most 0.
    """
    k = len(b)
    pure = np.eye(k)[b.argmax()]
    if b.max() <= 0 or (advantage(pure[:, None], b[:, None], False) <= alpha * b.max()).all():
        return pure
    from scipy.optimize import linprog

    b = b / b.max()
    mu, rows = least_of_others(b[:, None])[:, 0], []
    for i in range(k):  # the extreme a: bᵢ at i, and −s at one other label with s elsewhere
        for m in range(k):
            for s in {max(0, -b[m]), mu[m]} if m != i else {max(0, -b[m])}:
                a = np.where(np.arange(k) == m, -s, s)
                a[i] = b[i]
                if (a <= b + 1e-12).all():
                    rows.append(a[i] - a - alpha * b)
    program = np.hstack([rows, -np.ones((len(rows), 1))])
    bounds = [(0, 1)] * k + [(None, None)]
    solved = linprog([0] * k + [1], program, [0] * len(rows), [[1] * k + [0]], [1], bounds)
    if not solved.success or solved.fun > 1e-7:
        raise SolverError(f"HiGHS found no response to the marginals {b}")
    p = np.maximum(solved.x[:k], 0)
    return p / p.sum()
