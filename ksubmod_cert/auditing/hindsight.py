"""What the functions themselves say about the best feasible fixed assignment."""

import copy
import math
from typing import Any

import numpy as np

from ksubmod_cert.bounds import best_bound
from ksubmod_cert.interface import Function, Sum, Table, is_plain
from ksubmod_cert.lattice import assignment_block, size_exceeds
from ksubmod_cert.names import Names
from ksubmod_cert.numeric import EPSILON, EXACT_FLOAT_LIMIT, Ints, float_above, is_exact, to_floats
from ksubmod_cert.rules import Rules

LARGEST_TABLE = 2**14
TABLE_EVALUATIONS = 2_000_000
MOST_PARTS = 100
SHOWN_PRECISION = 1e-6
UNDERFLOW = 1e-300


def is_batched(f: Function) -> bool:
    """Whether `float_values` is quick, and its rounding has a known size."""
    own = type(f).float_values is not Function.float_values
    return is_plain(f, Table) or own and f.magnitude() < math.inf


class Hindsight:
    """Keeps Σ f as a table while that is cheap, and as a short sum of functions while it can."""

    def __init__(self, rules: Rules, monotone: bool) -> None:
        n, k = rules.n, rules.k
        self._rules, self._monotone, self._rounds = rules, monotone, 0
        small = not size_exceeds(n, k, LARGEST_TABLE)
        self._points = assignment_block(n, k, 0, (k + 1) ** n) if small else None
        self._evaluations_left = TABLE_EVALUATIONS
        self._table: Any = 0.0
        self._last: tuple[Function, Any] | None = None
        self._parts: list[tuple[int, Function]] | None = []
        self._ceiling = self._ceiling_size = self._error = self._magnitude = 0.0
        self._whole = True

    def forget(self) -> None:
        """The functions so far may change, so none of them can be used again."""
        self._last = self._parts = None

    def add(self, f: Function, play: Ints, error: float) -> Table | None:
        """Returns f's table if one was made from its exact values, to save evaluating it again."""
        self._rounds, self._play, ceiling = self._rounds + 1, play, f.ceiling()
        self._ceiling, self._ceiling_size = (
            self._ceiling + ceiling,
            self._ceiling_size + abs(ceiling),
        )
        self._error += float(error)
        self._keep(f)
        if self._points is None:
            return None
        table = None
        if self._last is None or self._last[0] is not f:
            vectorized = is_batched(f)
            self._evaluations_left -= len(self._points) // (100 if vectorized else 1)
            if self._evaluations_left < 0:
                self._points = None
                return None
            if vectorized:
                self._last = f, f.float_values(self._points)
            else:
                values = f.values(self._points).reshape((f.k + 1,) * f.n)
                table = Table(values, elements=f.names.elements, labels=f.names.labels)
                self._last = f, to_floats(values).ravel()
        self._table = self._table + self._last[1]
        parts = f.magnitude()  # terms that cancel are rounded at their own size
        self._magnitude += max(float(np.abs(self._last[1]).max()), parts if parts < math.inf else 0)
        self._whole &= not (2 * self._last[1] % 1).any()
        return table

    def _keep(self, f: Function) -> None:
        if (parts := self._parts) is None:
            return
        count, last = parts[-1] if parts else (0, None)
        if last is f:
            parts[-1] = count + 1, f
        elif last is not None and count == 1 and (merged := last.merged(f)):
            parts[-1] = 1, merged
        else:
            self._parts = [*parts, (1, f)] if len(parts) < MOST_PARTS else None

    def _enumerated(self) -> tuple[float, float] | None:
        """The optimum in doubles, and a bound on its rounding."""
        if self._points is None:
            return None
        rounding = (self._rounds + 1000) * EPSILON * self._magnitude + self._error
        return float(self._table[self._rules.allow(self._points)].max()), rounding

    def optimum(self) -> float | None:
        """None if it was not enumerated, or if rounds that cancel have left too few digits."""
        if (found := self._enumerated()) is None:
            return None
        unrounded = self._whole and self._magnitude < EXACT_FLOAT_LIMIT / 2**20
        precise = found[1] - self._error <= SHOWN_PRECISION * abs(found[0])
        return found[0] if unrounded or precise else None

    @property
    def underflow(self) -> float:
        """What values too small for a double can lose. A function that is 0 loses none."""
        return UNDERFLOW if self._ceiling or self._magnitude else 0.0

    def optimum_at_least(self) -> float:
        return found[0] - found[1] if (found := self._enumerated()) else -math.inf

    def upper_bound(self, tolerance: float) -> float | None:
        """For functions whose sum is k-submodular within this tolerance."""
        bounds = [self._ceiling + (self._rounds + 2) * EPSILON * self._ceiling_size]
        if found := self._enumerated():
            bounds.append(found[0] + found[1] + self.underflow)
        elif self._parts:
            bounds.append(self._bound_on_sum(self._parts, tolerance))
        return float(min(bounds)) if min(bounds) < math.inf else None

    def _bound_on_sum(self, parts: list[tuple[int, Function]], tolerance: float) -> float:
        """Adding the rounds' floats has rounded them, once in each round."""
        counts, functions = zip(*parts, strict=True)
        total = functions[0] if counts == (1,) else Sum(map(_nameless, functions), counts)
        known: dict[str, Any] = {"monotone": self._monotone, "tolerance": tolerance}
        bound = best_bound(total, self._rules, self._play, k_submodular=True, **known)
        if is_exact(bound.value) and not self._error:
            return float_above(bound.value)
        value = float_above(bound.value)
        return value + (self._rounds + 2) * (self._error + EPSILON * abs(value))


def _nameless(f: Function) -> Function:
    """A sum insists on equal names, and rounds may have unrelated ones."""
    f = copy.copy(f)
    f.names = Names()
    return f
