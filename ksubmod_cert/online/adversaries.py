"""Opponents for experiments. Each picks a round's function before seeing that round's play."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np

from ksubmod_cert.functions import Cut, Function, Modular, as_function
from ksubmod_cert.game.clip_rule import normalized
from ksubmod_cert.game.extremes import worst_feedback
from ksubmod_cert.lattice import Assignment
from ksubmod_cert.online.maximizer import OnlineMaximizer

# Given the learner and its previous play (None at first), the next function.
Adversary: TypeAlias = Callable[[OnlineMaximizer, Assignment | None], Any]


def duel(learner: OnlineMaximizer, adversary: Adversary, rounds: int) -> Iterator[Function]:
    """Play the rounds, yielding each function once the learner has seen it."""
    previous = None
    for _ in range(rounds):
        f = as_function(adversary(learner, previous), learner.n, learner.k)
        previous = learner.play()
        learner.update(f)
        yield f


def oblivious(functions: Iterable[Any]) -> Adversary:
    source = iter(functions)
    return lambda learner, previous: next(source)


def worst_case(learner: OnlineMaximizer, previous: Assignment | None) -> Modular:
    """Adaptive: each element gets the marginals b that maximise θ·ℓ̂."""
    theta, p = learner.strategy()
    b, _ = worst_feedback(normalized(theta.T), p.T, learner.alpha, learner.monotone)
    if p.shape[1] > learner.k:  # the embedding of k = 1 turns a gain g into marginals ±g/2
        gains = np.where(p[:, :1] < 0.5, 1, -1)
        return Modular(gains, int((gains < 0).sum()))
    return Modular(b.T.astype(np.int64))


def contrarian(learner: OnlineMaximizer, previous: Assignment | None) -> Modular:
    """Adaptive: pays every label but the one that each element had in the previous play."""
    last = np.array(previous or (1,) * learner.n)[:, None]
    if learner.k == 1 and not learner.monotone:
        return Modular(1 - 2 * last, int(last.sum()))
    return Modular(np.arange(1, learner.k + 1) != last)


def uncut_edges(learner: OnlineMaximizer, previous: Assignment | None) -> Cut:
    """Adaptive, and not monotone: joins the elements that shared a label in the previous play."""
    last = np.array(previous or (1,) * learner.n)
    return Cut(learner.n, learner.k, np.argwhere(np.triu(last[:, None] == last, 1)))
