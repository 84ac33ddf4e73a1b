"""The bound that prices on the rules give. For prices μ ≥ 0 and every allowed assignment o,

    Σⱼ gain[oⱼ, j] ≤ Σ μ·limit + Σⱼ max over the allowed i of (gain[i, j] − Σ μ·weight[i, j]),

where the sums over μ have a term for each row, and label 0 has no gain and no weight.
"""

import numpy as np

from ksubmod_cert.rules import Rules
from ksubmod_cert.trusted.arithmetic import UNIT, Array, rationals


def priced_bound(rules: Rules, gains: Array, prices: Array) -> Array:
    """For several cases at once: gains have shape (k, cases, n), and prices (rows, cases).

    Rationals give the exact bound, and doubles give one that is rounded upwards. A negative price
    counts as 0.
    """
    exact = gains.dtype == object
    # Each number is first moved by the most that the operations after it can lose.
    unit = 0 if exact else UNIT
    net_error, sum_error = (len(rules.rows) + 2) * unit, (rules.n + len(rules.rows) + 2) * unit
    net = gains + net_error * abs(gains)
    paid = size = 0
    for row, price in zip(rules.rows, np.maximum(prices, 0), strict=True):
        shares = rationals(row.shares) if exact else row.shares
        shares = shares - net_error * abs(shares)
        net[row.labels] -= price[:, None] * shares[:, None]
        paid, size = paid + price * row.amount, size + price * abs(row.amount)
    if rules.masked:
        net = np.where(rules.mask[1:, None], net, -np.inf)
    best = net.max(axis=0)
    best = np.where(rules.mask[0], np.maximum(best, 0), best)
    return paid + best.sum(axis=1) + sum_error * (size + abs(best).sum(axis=1))
