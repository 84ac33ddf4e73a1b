"""Keeping runs apart, so that no learner's slip or luck reaches another's figures."""

import contextlib
import copy
import random
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface import Function
from ksubmod_cert.problem import Problem
from ksubmod_cert.seeds import generator

# A Dask worker's threads share the global generators, so they take turns.
_GLOBAL_GENERATORS = threading.RLock()


@contextlib.contextmanager
def seeded_globals(seed: int) -> Iterator[None]:
    """For code that calls `random.random()` or `np.random.rand()`. The user's states come back."""
    first, second = generator(seed, "data", 1).integers(2**32, size=2).tolist()
    with _GLOBAL_GENERATORS:
        states = random.getstate(), np.random.get_state()  # noqa: NPY002
        random.seed(first)
        np.random.seed(second)  # noqa: NPY002
        try:
            yield
        finally:
            random.setstate(states[0])
            np.random.set_state(states[1])  # noqa: NPY002


def private(f: Function) -> Function:
    """A copy through which f cannot be changed: its arrays are locked, or else its own."""
    twin = copy.copy((frozen := f.snapshot()) or f)
    if frozen is None:
        arrays = {name: part for name, part in vars(f).items() if isinstance(part, np.ndarray)}
        vars(twin).update(copy.deepcopy(arrays))
    return twin


class LearnerView:
    """The learner as an adversary sees it: all that it holds, but not the coming play."""

    def __init__(self, learner: Any, problem: Problem, seed: int) -> None:
        self._viewed, self.seed, self.rounds = learner, seed, 0
        self.n, self.k, self.monotone = problem.n, problem.k, problem.monotone

    def __getattr__(self, name: str) -> Any:
        if name in ("play", "update"):
            raise InputError(f"it chooses before the learner plays, so it may not call {name}()")
        return getattr(self._viewed, name)
