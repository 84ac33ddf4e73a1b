"""Farkas's lemma as two CVXPY programs. For rows G and a goal g, exactly one has a solution:

    multipliers   minimise Σy     subject to  Gᵀy = g,  y ≥ 0
    a point       minimise ‖z‖₁   subject to  Gz ≥ 0,  g·z ≤ −1

The solver's answer is a vertex. It only says which equations hold there; those are then solved in
fractions, and the result is tried exactly. Where that fails, as when an inequality is false by
less than the solver's tolerance, Z3 solves the whole system in fractions.
"""

import contextlib
import math
import time
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

import cvxpy as cp
import scipy.sparse

from ksubmod_cert.errors import SolverError
from ksubmod_cert.programs.solvers import solve_status
from ksubmod_cert.proving import rational
from ksubmod_cert.proving.equations import scaled, solutions
from ksubmod_cert.proving.forms import (
    ONE,
    Form,
    combination,
    in_whole_numbers,
    transposed,
    value_at,
)

ZERO = 1e-9
SMALL_SECONDS = 2.0  # a smaller example is a nicety, and may not exist


class Cone:
    """The points at which every row is at least 0. Searches raise `SolverError` when they fail."""

    def __init__(self, rows: Mapping[Any, Form], variables: Iterable[Any], seconds: float) -> None:
        self._deadline = time.monotonic() + seconds
        self._rows, self._variables = rows, list(variables)
        self._columns = {variable: column for column, variable in enumerate(self._variables)}
        self._matrix = self._scaled(list(rows.values()))

    def where_zero(self, level: Form) -> "Cone":
        """The part of the cone on which `level` is 0, with the same deadline."""
        if not level:
            return self
        both = {("zero", sign): combination((sign, level)) for sign in (1, -1)}
        return Cone({**self._rows, **both}, self._variables, self._deadline - time.monotonic())

    def decide(self, goal: Form) -> tuple[dict[Any, Fraction], dict[Any, int] | None]:
        """Multipliers that prove goal ≥ 0 with None; or none, with a whole point where it fails."""
        for multipliers, point in self._candidates(goal):
            if point is not None and self._refutes(whole := in_whole_numbers(point), goal):
                return {}, dict.fromkeys(self._variables, 0) | whole
            if multipliers is not None:
                used = {key: value for key, value in multipliers.items() if value > 0}
                if combination(*((value, self._rows[key]) for key, value in used.items())) == goal:
                    return used, None
        raise SolverError("the solvers found neither a proof nor a counterexample")

    def _candidates(self, goal: Form) -> Iterator[tuple[Any, Any]]:
        """Multipliers or points, the cheapest first."""
        if not goal:
            yield {}, None
        yield from ((candidate, None) for candidate in self._multipliers(goal))
        yield from ((None, candidate) for candidate in self._points(goal))
        yield None, rational.point(self._rows.values(), goal, self._seconds_left())
        yield rational.multipliers(self._rows, goal, self._seconds_left()), None

    def _multipliers(self, goal: Form) -> Iterator[dict[Any, Fraction]]:
        if not self._rows:
            return
        y = cp.Variable(len(self._rows), nonneg=True)
        adds_up = self._matrix.T @ y == self._scaled([goal]).toarray()[0]
        if self._solved(cp.Problem(cp.Minimize(cp.sum(y)), [adds_up])):
            rows = zip(self._rows.items(), y.value, strict=True)
            columns = transposed({key: row for (key, row), used in rows if used > ZERO})
            yield from solutions([(column, goal.get(v, 0)) for v, column in columns.items()])

    def _points(self, goal: Form) -> Iterator[dict[Any, Fraction]]:
        above, below = (cp.Variable(len(self._variables), nonneg=True) for _ in range(2))
        # Negative values read less easily, so they cost more than a shift of the whole table.
        z, size = above - below, cp.sum(above + 2 * len(self._variables) * below)
        fails = self._scaled([goal]) @ z <= -1
        if self._solved(cp.Problem(cp.Minimize(size), [*self._holds(z), fails])) and z.value.any():
            values = z.value / abs(z.value).max()
            used = {
                v for v, value in zip(self._variables, values, strict=True) if abs(value) > ZERO
            }
            slacks = zip(self._rows.values(), self._matrix @ values, strict=True)
            tight = [{v: row[v] for v in row if v in used} for row, slack in slacks if slack < ZERO]
            largest = abs(values).argmax()
            scale = {self._variables[largest]: Fraction(1)}, round(values[largest])
            yield from solutions([scale, *((row, 0) for row in tight)])

    def small_point(self, goal: Form) -> dict[Any, int] | None:
        """A small whole point where the goal fails and ONE is 1, if a short search finds one."""
        z, whole = cp.Variable(len(self._variables), integer=True), in_whole_numbers(goal)
        needs = [*self._holds(z), self._scaled([goal]) @ z <= -1 / max(map(abs, whole.values()))]
        needs += [z[self._columns[ONE]] == 1] if ONE in self._columns else []
        with contextlib.suppress(SolverError):
            self._solved(cp.Problem(cp.Minimize(cp.norm1(z)), needs), SMALL_SECONDS)
        if z.value is None:
            return None
        point = dict(zip(self._variables, map(round, z.value.tolist()), strict=True))
        return point if point.get(ONE, 1) == 1 and self._refutes(point, goal) else None

    def _holds(self, z: cp.Expression) -> list[cp.Constraint]:
        return [self._matrix @ z >= 0] if self._rows else []

    def _refutes(self, point: dict[Any, int], goal: Form) -> bool:
        rows = self._rows.values()
        return value_at(goal, point) < 0 and all(value_at(row, point) >= 0 for row in rows)

    def _scaled(self, rows: list[Form]) -> scipy.sparse.csr_array:
        return scaled(rows, self._columns)

    def _solved(self, problem: cp.Problem, seconds: float = math.inf) -> bool:
        limit = min(seconds, self._seconds_left())
        try:
            return solve_status(problem, "HIGHS", time_limit=limit) == cp.OPTIMAL
        except SolverError:  # the exact search is still to come
            return False

    def _seconds_left(self) -> float:
        if (left := self._deadline - time.monotonic()) <= 0:
            raise SolverError("the time ran out")
        return left
