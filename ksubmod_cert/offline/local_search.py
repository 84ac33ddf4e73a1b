"""Relabel one element, or swap one for another, while that gains."""

import time

import numpy as np

from ksubmod_cert.interface import Function
from ksubmod_cert.numeric import Ints
from ksubmod_cert.room import moves
from ksubmod_cert.rules import Rules

NEGLIGIBLE = 1e-12


def local_search(f: Function, x: Ints, rules: Rules, deadline: float) -> Ints:
    reached = -np.inf
    while time.monotonic() < deadline:
        value, moved_value, moved = _best_move(f, x, rules)
        if not value > reached:  # the last move gained only by rounding, and could cycle
            break
        reached = value
        needed = value + NEGLIGIBLE * abs(value)
        for element in np.flatnonzero(x) if rules else ():
            if moved_value > needed or time.monotonic() > deadline:
                break
            without = np.where(np.arange(f.n) == element, 0, x)
            _, moved_value, moved = _best_move(f, without, rules)
        if moved_value <= needed:
            break
        x = moved
    return x


def _best_move(f: Function, x: Ints, rules: Rules) -> tuple[float, float, Ints]:
    """f(x), and the value and place of its best allowed neighbour."""
    around = f.neighbourhood(x)
    changes = np.where(moves(rules, x), around.changes, -np.inf)
    element, label = divmod(int(changes.argmax()), f.k + 1)
    moved = x.copy()
    moved[element] = label
    return around.value, around.value + changes[element, label], moved
