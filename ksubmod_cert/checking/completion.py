"""Does a partial table have a k-submodular completion? Either answer is checked exactly."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.checking.dispatch import check
from ksubmod_cert.checking.findings import gaps
from ksubmod_cert.checking.rounding import Rounding
from ksubmod_cert.checking.tabulate import OutOfTime
from ksubmod_cert.checking.verdict import within
from ksubmod_cert.checking.working_table import BLUR
from ksubmod_cert.display import Displayed, Summary
from ksubmod_cert.errors import InputError
from ksubmod_cert.interface import Table
from ksubmod_cert.interrupts import heeded
from ksubmod_cert.lattice import Assignment, as_labels
from ksubmod_cert.names import Names
from ksubmod_cert.numeric import Ints, as_fraction, as_number, number_text, to_floats, whole_number

FALLBACK_SECONDS = 60
Conflict = tuple[tuple[Fraction, Assignment, Assignment], ...]


@dataclass(frozen=True)
class Completion(Displayed):
    """Proved: `function` is one. Refuted: `conflict` lists (weight, x, y).

    In the weighted sum of their inequalities the unknown values cancel, and the rest is false.
    """

    status: str
    tolerance: float
    function: Table | None = None
    conflict: Conflict = ()
    names: Names = field(default=Names(), repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.status == "proved"

    def summary(self) -> Summary:
        if self.status == "proved":
            return Summary(f"proved{within(self.tolerance)}: a k-submodular completion exists")
        if self.status == "inconclusive":
            doubt = "neither a completion nor a conflict could be confirmed exactly"
            return Summary(f"inconclusive: {doubt}")
        rows = [
            (str(w), self.names.describe(x), self.names.describe(y)) for w, x, y in self.conflict
        ]
        meaning = (
            "add f(x) + f(y) ≥ f(join) + f(meet) over these pairs, with these weights: "
            "the missing values cancel, and what is left is false"
        )
        headline = "refuted: no k-submodular completion exists"
        return Summary(headline, [("why", meaning)], table=[("weight", "x", "y"), *rows])


def complete(known: Mapping[Assignment, Any], n: int, k: int) -> Completion:
    """`known` maps some assignments to their values."""
    from ksubmod_cert.programs.local_conditions import condition_cells

    cells = condition_cells(whole_number(n, "n", 1), whole_number(k, "k", 1))
    given = {tuple(as_labels(x, n, k)): as_number(v, f"f{x}") for x, v in known.items()}
    if not given:
        raise InputError("a partial table needs at least one value")
    table, missing = np.full((k + 1,) * n, Fraction(0)), np.ones((k + 1,) * n, dtype=bool)
    for x, value in given.items():
        table[x], missing[x] = as_fraction(value), False
    problem = _Problem(table, missing.ravel(), cells, Rounding.of(given.values(), n))
    return problem.decide()


class _Problem:
    def __init__(self, table: NDArray[Any], missing: Any, cells: Ints, rounding: Rounding) -> None:
        self._shape, self._values, self._missing = table.shape, table.ravel(), missing
        self._cells, self._rounding, self._tolerance = cells, rounding, rounding.tolerance

    def decide(self) -> Completion:
        open_rows = self._missing[self._cells].any(axis=1)
        known_gaps = gaps(list(self._values[self._cells.T]))
        if len(broken := np.flatnonzero(~open_rows & (known_gaps > self._tolerance))):
            answer = self._refuted({int(broken[0]): Fraction(1)})
        elif not open_rows.any():
            answer = self._proved([Fraction(0)] * self._missing.sum())
        else:
            rows = np.flatnonzero(open_rows)
            answer = self._by_lp(rows)
            answer = self._by_z3(rows) if answer is None else answer
        return Completion("inconclusive", self._tolerance) if answer is None else answer

    def _by_lp(self, rows: Ints) -> Completion | None:
        from ksubmod_cert.programs.completion import least_violation
        from ksubmod_cert.programs.local_conditions import condition_matrix

        known = self._values[~self._missing]
        low, spread = known.min(), known.max() - known.min() or Fraction(1)
        matrix = condition_matrix(self._cells[rows], len(self._values))
        known_part = matrix[:, ~self._missing] @ to_floats((known - low) / spread)
        values, multipliers = least_violation(matrix[:, self._missing], known_part)
        weights = {
            int(row): _rational(m) for row, m in zip(rows, multipliers, strict=True) if m > 1e-9
        }
        refutation = self._refuted(weights)
        if refutation is not None:
            return refutation
        return self._proved([low + spread * _rational(value) for value in values])

    @heeded()
    def _by_z3(self, rows: Ints) -> Completion | None:
        """Exact simplex, for values with more digits than the LP solver keeps."""
        import z3

        from ksubmod_cert.checking.smt import model_of

        terms = np.array([z3.RealVal(number_text(value)) for value in self._values])
        terms[self._missing] = [z3.FreshReal() for _ in range(self._missing.sum())]
        allowed = z3.RealVal(number_text(Fraction(self._tolerance)))
        facts = [gap <= allowed for gap in gaps(list(terms[self._cells[rows].T]))]
        try:
            model = model_of(facts, FALLBACK_SECONDS)
        except OutOfTime:
            return None
        if model is None:
            return None
        return self._proved([model.eval(term, True).as_fraction() for term in terms[self._missing]])

    def _proved(self, filling: list[Fraction]) -> Completion | None:
        values = self._values.copy()
        values[self._missing] = filling
        table = Table(values.reshape(self._shape))
        proved = check(table, tolerance=self._tolerance).status == "proved"
        sound = proved and self._only_rounding_is_forgiven(values)
        return Completion("proved", self._tolerance, table) if sound else None

    def _only_rounding_is_forgiven(self, values: NDArray[Any]) -> bool:
        """The rules of `check`: neither one large value nor a common part hides a violation."""
        all_gaps = gaps(list(values[self._cells.T]))
        if not (forgiven := all_gaps > 0).any():
            return True
        known = self._values[~self._missing]
        doubtful = max(self._tolerance / 8, (known.max() - known.min()) * Fraction(BLUR))
        typical = np.sort(np.abs(known[known != 0]))[(np.count_nonzero(known) - 1) // 4]
        sizes = np.minimum(
            np.maximum(np.abs(values[self._cells[forgiven]]).max(axis=1), typical), 1e300
        )
        allowed = replace(self._rounding, typical=0.0).allowance(to_floats(sizes))
        return bool((all_gaps[forgiven] <= allowed).all() and all_gaps.max() <= doubtful)

    def _refuted(self, weights: dict[int, Fraction]) -> Completion | None:
        totals: Any = Counter()
        for row, weight in weights.items():
            for cell, sign in zip(self._cells[row], (-1, -1, 1, 1), strict=True):
                totals[cell] += sign * weight
        cancels = not any(total for cell, total in totals.items() if self._missing[cell])
        gap = sum(total * self._values[cell] for cell, total in totals.items())
        if not cancels or gap <= Fraction(self._tolerance) * sum(weights.values()):
            return None
        conflict = tuple((w, *map(self._point, self._cells[row, :2])) for row, w in weights.items())
        return Completion("refuted", self._tolerance, conflict=conflict)  # type: ignore[arg-type]

    def _point(self, cell: int) -> Assignment:
        return tuple(map(int, np.unravel_index(cell, self._shape)))


def _rational(value: float) -> Fraction:
    return Fraction(value).limit_denominator(10**6)
