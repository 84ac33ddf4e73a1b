"""Seeded inputs that several test files share."""

import numpy as np


def mixed_distribution(random, k):
    """Often sparse or tied, where the closed forms switch case."""
    if random.random() < 0.5:
        return random.dirichlet(np.full(k, random.choice([0.2, 1, 5])))
    counts = random.multinomial(random.integers(1, 8), np.full(k, 1 / k))
    return counts / counts.sum()


def legal_feedback(random, k, monotone):
    b = random.integers(0, 4, k) / 3 if random.random() < 0.4 else random.random(k)
    if not monotone and random.random() < 0.5:
        m = random.integers(k)
        b[m] = -np.delete(b, m).min() * random.choice([1, random.random()])
    return b
