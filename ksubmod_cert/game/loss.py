"""ℓ̂(i) = (1 − pᵢ) bᵢ − α p·b + eᵢ in closed form. Arrays are (k, n): one column per element.

With c(i, m) = 2p_m + pᵢ − 1 and μ(m) the least b outside m:

- monotone game: eᵢ = 0;
- b ≥ 0: eᵢ = max(0, max over m ≠ i of c(i, m) μ(m));
- b_m < 0: e_m = (1 − p_m) b_m, and eᵢ = max(c(i, m) μ(m), −c(i, m) b_m).
"""

import numpy as np

from ksubmod_cert.numeric import Floats, Ints


def least_of_others(values: Floats) -> Floats:
    """[i] = the minimum over the rows other than i."""
    least, second = np.minimum(values[0], values[1]), np.maximum(values[0], values[1])
    for row in values[2:]:
        np.minimum(second, np.maximum(least, row), out=second)
        np.minimum(least, row, out=least)
    return np.where(values == least, second, least)


def advantage(p: Floats, b: Floats, monotone: bool) -> Floats:
    """max over a ∈ Y(b) of aᵢ − p·a, which is ℓ̂ at α = 0."""
    own = (1 - p) * b
    if monotone:
        return own
    mu = least_of_others(b)
    # c(i, m) > 0 only where m is the likeliest label other than i.
    rival_p = -least_of_others(-p)
    likeliest = p == p.max(axis=0)
    runner_up = ~likeliest & (p == rival_p.min(axis=0))
    rival_mu = np.where(likeliest, (mu * runner_up).max(axis=0), (mu * likeliest).max(axis=0))
    if (tied := likeliest.sum(axis=0) > 1).any():
        rival_mu[:, tied] = -least_of_others(-(mu * likeliest)[:, tied])
    extra = np.maximum(2 * rival_p + p - 1, 0) * rival_mu
    negative = b < 0
    if negative.any():
        c = 2 * (p * negative).sum(axis=0) + p - 1
        forced = np.maximum(c * mu.max(axis=0), -c * b.min(axis=0))
        extra = np.where(negative, own, np.where(negative.any(axis=0), forced, extra))
    return own + extra


def played_advantage(labels: Ints, b: Floats, monotone: bool) -> Floats:
    """`advantage` when p is all on the played label: bᵢ + μ(played), and 0 for that label."""
    played = np.arange(1, len(b) + 1)[:, None] == labels
    if monotone:
        return np.where(played, 0.0, b)
    return np.where(played, 0.0, b + np.where(played, np.inf, b).min(axis=0))
