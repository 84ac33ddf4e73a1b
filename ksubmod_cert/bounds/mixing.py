"""The best mixture of known caps, with prices on all the constraints together: one LP.

It maximises t ≤ each cap at z, over the feasible fractional z. The multipliers are the evidence.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ksubmod_cert.bounds.prices import Pricer
from ksubmod_cert.interrupts import interruptibly
from ksubmod_cert.numeric import Floats
from ksubmod_cert.trusted.evidence.caps import Cap

MAX_CHOICES = 5000


@dataclass(frozen=True)
class Mixture:
    weights: Floats
    prices: Floats
    z: Floats  # of shape (k, n): where the caps are weakest


def gains_of(cap: Cap) -> Floats:
    """Of shape (k, n): what each label adds to leaving the element unassigned."""
    return np.subtract(cap.table[:, 1:].T, cap.table[:, 0], order="C")


def constant_of(cap: Cap) -> float:
    return float(cap.constant + cap.table[:, 0].sum())


def best_mixture(caps: Sequence[Cap], pricer: Pricer, appeal: Floats) -> Mixture | None:
    """Only the choices of the most `appeal` enter the LP. Leaving one out can only loosen it."""
    import scipy.sparse
    from scipy.optimize import linprog

    k, n = pricer.usable.shape
    usable = np.flatnonzero(pricer.usable)
    choices = usable[np.argsort(-appeal.ravel()[usable], kind="stable")[:MAX_CHOICES]]
    labels, elements = np.divmod(choices, n)
    gains = np.array([gains_of(cap)[labels, elements] for cap in caps])
    constants = np.array([constant_of(cap) for cap in caps])
    if not 0 < (unit := np.abs(gains).max(initial=0)) < np.inf:
        return None
    columns, ones = np.arange(len(choices)), np.ones(len(choices))
    places = np.unique(elements, return_inverse=True)[1]
    rows = scipy.sparse.vstack(
        [
            scipy.sparse.csr_array(-gains / unit),
            scipy.sparse.csr_array(pricer.shares(labels, elements)),
            scipy.sparse.csr_array((ones, (places, columns))),
        ]
    )
    heights = np.minimum((constants - constants.min()) / unit, 4.0 * n)  # higher ones never bind
    solve = functools.partial(
        linprog,
        np.append(0 * ones, -1),
        scipy.sparse.hstack([rows, (np.arange(rows.shape[0]) < len(caps))[:, None] * 1.0]),
        np.concatenate([heights, pricer.amounts, np.ones(places.max() + 1)]),
        bounds=[(0, None)] * len(choices) + [(None, None)],
        method="highs-ds",
    )
    found = interruptibly(solve)
    if found.status != 0:
        return None
    multipliers, z = np.maximum(-found.ineqlin.marginals, 0), np.zeros((k, n))
    z[labels, elements] = np.clip(found.x[:-1], 0, 1)
    prices = unit * multipliers[len(caps) : len(caps) + len(pricer.amounts)]
    largest = np.array([np.abs(gains_of(cap)).max() for cap in caps])
    return Mixture(multipliers[: len(caps)], pricer.closed(prices, largest), z)
