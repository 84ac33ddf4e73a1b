"""Checking that each round's function is k-submodular, as every bound assumes."""

import math

from ksubmod_cert.auditing.halt import Halt
from ksubmod_cert.checking import check
from ksubmod_cert.interface import Function, Table, is_plain
from ksubmod_cert.lattice import size_exceeds
from ksubmod_cert.trusted.arithmetic import Failure

# Spent on functions whose family gives no verdict: in all, and on one that is too large to prove.
CHECK_EVALUATIONS = 2_000_000
LARGEST_PROVED = 2**16
SAMPLED_EVALUATIONS = 2000


class ShapeChecks:
    def __init__(self, monotone: bool) -> None:
        self._monotone, self._evaluations_left = monotone, CHECK_EVALUATIONS
        self._checked: Function | None = None
        self._methods: set[str] = set()
        self._all_proved = True
        self._tolerance = self._widest = 0.0  # of the last function, and of any
        self.total_tolerance = 0.0  # over the rounds

    def forget(self) -> None:
        """The last function may have changed."""
        self._checked = None

    def check(self, f: Function, table: Table | None, number: int) -> None:
        """`table` holds the values of f, if they are at hand."""
        if f is not self._checked:
            self._checked, self._tolerance = f, 0.0
            self._check_anew(f, table, number)
        if self._tolerance:
            self.total_tolerance = math.nextafter(self.total_tolerance + self._tolerance, math.inf)

    def _check_anew(self, f: Function, table: Table | None, number: int) -> None:
        structure = f.structure()
        if structure and structure.k_submodular and (structure.monotone or not self._monotone):
            self._methods.add("structural")
            return
        small = not size_exceeds(f.n, f.k, LARGEST_PROVED)
        if not (table or is_plain(f, Table) or structure):
            if self._evaluations_left <= 0:
                self._all_proved = False
                return
            self._evaluations_left -= (f.k + 1) ** f.n if small else CHECK_EVALUATIONS // 10
        budget = LARGEST_PROVED if small else SAMPLED_EVALUATIONS
        verdict = check(table or f, max_evaluations=budget, workers=1, progress=False)
        if verdict.witness:
            found = " ".join(str(verdict.witness).split())
            raise Halt(Failure(number, None, "the model", "a k-submodular function", found))
        if self._monotone and verdict.monotone is False:
            raise Halt(Failure(number, None, "the model", "a monotone function", "a negative gain"))
        self._all_proved &= bool(verdict and (verdict.monotone or not self._monotone))
        self._methods.add(verdict.method)
        self._tolerance, self._widest = verdict.tolerance, max(self._widest, verdict.tolerance)

    def outcome(self) -> tuple[str, str]:
        """Whether every function was proved k-submodular, and how."""
        if not self._all_proved:
            return "assumed", "no violation was found, but not every function could be proved"
        within = (
            f", within a tolerance of {self._widest:.2g}, which the bounds allow for"
            if self._widest
            else ""
        )
        return "proved", f"{' and '.join(sorted(self._methods))} check of each{within}"
