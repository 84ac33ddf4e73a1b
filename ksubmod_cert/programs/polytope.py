"""{y : A y ≤ c}, and the LP dual  max {w·y : A y ≤ c} = min {c·q : Aᵀq = w, q ≥ 0}."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np

from ksubmod_cert.errors import InputError
from ksubmod_cert.numeric import Floats, as_array, to_floats


@dataclass(frozen=True, init=False)
class Polytope:
    matrix: Floats
    bounds: Floats

    def __init__(self, matrix: Any, bounds: Any) -> None:
        rows, limits = to_floats(as_array(matrix, "A")), to_floats(as_array(bounds, "c"))
        if rows.ndim != 2 or limits.shape != rows.shape[:1]:
            raise InputError(
                f"A y ≤ c needs shapes (m, d) and (m,); got {rows.shape}, {limits.shape}"
            )
        object.__setattr__(self, "matrix", rows)
        object.__setattr__(self, "bounds", limits)

    @classmethod
    def from_cvxpy(cls, variable: cp.Variable, constraints: Sequence[Any]) -> Polytope:
        """From linear `<=`, `>=` and `==` constraints on one vector variable."""
        if variable.ndim != 1 or any(
            value is not None and value is not False for value in variable.attributes.values()
        ):
            raise InputError("use a plain vector variable, and state its signs as constraints")
        if not constraints:
            raise InputError("a polytope needs at least one constraint")
        sides = [side for index, c in enumerate(constraints) for side in _sides(c, variable, index)]
        saved, columns = variable.value, []
        for point in np.vstack([np.zeros(variable.size), np.eye(variable.size)]):
            variable.value = point
            columns.append(np.concatenate([np.ravel(side.value) for side in sides]))
        variable.value = saved
        return cls((np.array(columns[1:]) - columns[0]).T, -columns[0])

    @classmethod
    def simplex(cls, dimension: int) -> Polytope:
        p = cp.Variable(dimension)
        return cls.from_cvxpy(p, [p >= 0, cp.sum(p) == 1])

    @classmethod
    def box(cls, dimension: int, low: float, high: float) -> Polytope:
        y = cp.Variable(dimension)
        return cls.from_cvxpy(y, [low <= y, y <= high])

    @property
    def dimension(self) -> int:
        return self.matrix.shape[1]

    def holds(self, y: cp.Expression) -> cp.Constraint:
        return self.matrix @ y <= self.bounds

    def support(self, direction: cp.Expression) -> tuple[cp.Expression, cp.Constraint]:
        """max of direction·y as a value to minimise, and the constraint that goes with it."""
        q = cp.Variable(len(self.bounds), nonneg=True)
        return self.bounds @ q, self.matrix.T @ q == direction


def _sides(constraint: Any, variable: cp.Variable, index: int) -> list[cp.Expression]:
    """The affine expressions that the constraint keeps at or below zero."""
    linear = isinstance(constraint, cp.constraints.Inequality | cp.constraints.Equality)
    if not linear or not constraint.expr.is_affine():
        raise InputError(f"constraint {index} is not a linear <=, >= or == constraint")
    if any(other is not variable for other in constraint.variables()):
        raise InputError(f"constraint {index} uses another variable")
    equality = isinstance(constraint, cp.constraints.Equality)
    return [constraint.expr, -constraint.expr] if equality else [constraint.expr]
