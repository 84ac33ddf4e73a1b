"""Drawing a feasible assignment from θ, where θ[i−1, j] is the weight of label i on element j.

A sampler returns (element, label) picks in the order in which they are made. θ is on a grid, so
that its sums are exact and a draw is the same on every machine.
"""

from typing import TypeAlias

import numpy as np

from ksubmod_cert.numeric import Floats, Ints
from ksubmod_cert.room import Room
from ksubmod_cert.rules import Rules

Picks: TypeAlias = list[tuple[int, int]]


def sample(theta: Floats, rules: Rules, monotone: bool, random: np.random.Generator) -> Picks:
    """Where no theorem covers the constraints, picks that no longer fit are passed over."""
    if any(row.label for row in rules.rows):
        picks = by_slots(theta, rules.counts[1:], random)
    else:
        picks = by_pivots(theta, not monotone, random)
    if rules.shape != "other":
        return picks
    room, kept = Room(rules), []
    for element, label in picks:
        if room.picks and room.allowed(np.array([element]))[0, label - 1]:
            room.take(element, label)
            kept.append((element, label))
    return kept


def by_pivots(theta: Floats, shifted: bool, random: np.random.Generator) -> Picks:
    """Element j is chosen with chance qⱼ = Σᵢ θ[i, j], and labelled from φ = θ[:, j]/qⱼ.

    With `shifted`, the label then moves on to the next, cyclically, for as long as a fair coin
    shows heads. Its distribution p solves 2p = φ + shift(p).
    """
    elements = pivotal(theta.sum(axis=0), random)
    edges = theta[:, elements].cumsum(axis=0)
    labels = (edges[:-1] <= edges[-1] * random.random(len(elements))).sum(axis=0)
    if shifted:
        heads = -np.frexp(random.random(len(elements)))[1]  # the zeros that lead the binary digits
        labels = (labels + heads) % len(theta)
    return list(zip(elements.tolist(), (labels + 1).tolist(), strict=True))


def pivotal(chances: Floats, random: np.random.Generator) -> Ints:
    """Deville and Tillé's method, in index order. It chooses at most ⌈Σ chances⌉ elements.

    One element holds a fraction and meets the next. They pool their chances, and one of them is
    settled: left out if the pool is below 1, and chosen otherwise. The other holds the rest.
    """
    chosen = np.flatnonzero(chances >= 1).tolist()
    open_elements = np.flatnonzero((chances > 0) & (chances < 1))
    *draws, last = random.random(len(open_elements) + 1).tolist()
    holder, held = -1, 0.0
    meetings = zip(open_elements.tolist(), chances[open_elements].tolist(), draws, strict=True)
    for element, chance, draw in meetings:
        pool = held + chance
        if pool < 1:
            holder, held = element if draw * pool < chance else holder, pool
        elif draw * (2 - pool) < 1 - chance:
            chosen.append(holder)
            holder, held = element, pool - 1
        else:
            chosen.append(element)
            held = pool - 1
    return np.array(sorted(chosen + [holder] * (last < held)), dtype=np.int64)


def by_slots(theta: Floats, budgets: Ints, random: np.random.Generator) -> Picks:
    """Label i has budgets[i] slots, and each draws element j with chance θ[i, j]/budgets[i].

    In a random order, each slot labels its element if that is still free.
    """
    drawn = [
        np.searchsorted(row.cumsum(), budget * random.random(budget), side="right")
        for row, budget in zip(theta, budgets.tolist(), strict=True)
    ]
    elements, labels = np.concatenate(drawn), np.repeat(np.arange(1, len(theta) + 1), budgets)
    order = np.argsort(random.random(len(elements)), kind="stable")
    picks: dict[int, int] = {}
    for element, label in zip(elements[order].tolist(), labels[order].tolist(), strict=True):
        if element < theta.shape[1]:  # otherwise the slot drew nothing
            picks.setdefault(element, label)
    return list(picks.items())
