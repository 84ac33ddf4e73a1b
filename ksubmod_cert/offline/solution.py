"""The answer of `maximize`."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ksubmod_cert.display import Displayed, Row, Summary, by_label, figure, percent
from ksubmod_cert.lattice import Assignment
from ksubmod_cert.limits import described
from ksubmod_cert.names import Names
from ksubmod_cert.numeric import Number, as_fraction, float_above, is_exact, number_text, simplest
from ksubmod_cert.problem import provisos
from ksubmod_cert.rules import Record
from ksubmod_cert.saving import write_file

FORMAT = "ksubmod-cert solution"
VERSION = 1
ENUMERATION = "enumeration"
UNPROVED = "that f is k-submodular, which is not proved"
DIGITS = 7
LARGEST_DOUBLE = 1e308


@dataclass(frozen=True)
class Solution(Displayed):
    """`ratio` is the method's guarantee, given only when its theorem's conditions are proved.

    Where f estimates another function from `samples`, the figures are about that sample, unless
    `confidence` is set. Then `value` is an estimate of the true value, with its `standard_error`,
    and `upper_bound` holds of the true optimum with that confidence.
    """

    assignment: Assignment
    value: Number
    upper_bound: Number
    method: str
    bound_method: str
    ratio: float | None = None
    ratio_in_expectation: bool = False
    assumptions: tuple[str, ...] = ()  # what `upper_bound` rests on
    names: Names = field(default=Names(), repr=False)
    timed_out: bool = False  # the method stopped at its time limit
    samples: int | None = None
    confidence: float | None = None
    standard_error: float | None = None
    cost: Number | None = None  # of the assignment, where there is a `capacity`
    capacity: Number | None = None
    k: int = field(default=1, repr=False)
    limits: Record | None = field(default=None, repr=False, hash=False)
    evidence: dict[str, Any] | None = field(default=None, repr=False, compare=False)
    problem: str = field(default="", repr=False, compare=False)
    ambiguous: bool = field(default=False, repr=False)  # as in a verdict

    @property
    def gap(self) -> Number:
        if self.upper_bound == math.inf:
            return math.inf
        gap = as_fraction(self.upper_bound) - as_fraction(self.value)
        exact = is_exact(self.upper_bound) and is_exact(self.value)
        return simplest(gap) if exact else float_above(gap)

    @property
    def share(self) -> float | None:
        """The value as a share of the bound, where that means something."""
        return share_of(self.value, self.upper_bound)

    def summary(self) -> Summary:
        facts = [*by_label(self.assignment, self.names, limit=None), *self._facts()]
        headline = self._headline() + provisos((), self.ambiguous)
        return Summary(headline, facts, [*self._details()], self._next_step())

    def _headline(self) -> str:
        share, provided = self.share, ", given what it assumes" * bool(self.assumptions)
        if self.confidence:
            found = f"value about {figure(self.value, digits=4)}"
            return f"{found}: about {percent(share)} of the optimum or more" if share else found
        found = f"value {shown(self.value)}" + " on the sample" * bool(self.samples)
        if self.gap == 0:
            return f"{found}: optimal{provided}"
        if share and share > 1 - 1e-9:
            return f"{found}: optimal, to within a billionth{provided}"
        return f"{found}: at least {percent(share)} of the optimum{provided}" if share else found

    def _facts(self) -> Iterator[Row]:
        bound = f"at most {shown(self.upper_bound, 1)}"
        if self.gap == 0 and not self.confidence:
            rounded = is_exact(self.value) and shown(self.value, 1) != shown(self.value, -1)
            bound = number_text(self.value) if rounded else shown(self.value)
        bound += f", with {self.confidence:.0%} confidence" if self.confidence else ""
        yield "optimum", "no bound is known" if self.upper_bound == math.inf else bound
        if self.cost is not None and self.capacity is not None:
            yield "cost", f"{shown(self.cost)} of {shown(self.capacity)}"
        yield "problem", self.problem
        yield from (("the bound assumes", text) for text in self.assumptions)
        if self.standard_error is not None:
            error = figure(self.standard_error, 1, 2)
            yield "value", f"from fresh simulations, with a standard error of {error}"
        elif self.samples:
            yield "sample", f"{self.samples:,} draws; the true value is likely to be lower"
        if self.timed_out:
            yield "time", f"it ran out before the {self.method} method finished"

    def _details(self) -> Iterator[Row]:
        yield "method", self.method
        if self.upper_bound != math.inf:
            yield "bound", self.bound_method
            yield "gap", shown(self.gap, 1)
        if self.confidence:
            yield "sample", f"the answer was chosen, and bounded, on {self.samples:,} draws"
        if self.ratio is not None:
            kind = " in expectation" * self.ratio_in_expectation
            yield "ratio", f"the method guarantees {percent(self.ratio)} of the optimum{kind}"

    def _next_step(self) -> str:
        if self.timed_out and self.gap:
            return "a longer time limit may find a better answer or a lower bound"
        return ""

    def to_dict(self) -> dict[str, Any]:
        hidden = ("names", "k", "limits", "evidence")
        record = {name: value for name, value in vars(self).items() if name not in hidden}
        return {
            **record,
            "value": plain(self.value),
            "upper_bound": plain(self.upper_bound, upwards=True),
            "gap": plain(self.gap),
            "cost": None if self.cost is None else plain(self.cost),
            "capacity": None if self.capacity is None else plain(self.capacity),
            "share": self.share,
            "constraints": described(self.limits, self.names),
            "elements": self.names.elements,
            "labels": self.names.labels,
        }

    def save(self, path: str | Path, *, overwrite: bool = False, model: Any = None) -> None:
        """Write the answer with its evidence, for `audit`. docs/bounds.md gives the format.

        With the `model` that was solved, an audit can read a bare data file in the same way.
        """
        kind = "evidence"
        if self.bound_method == ENUMERATION:
            kind = ENUMERATION
        elif set(self.assumptions) - {UNPROVED}:
            kind = "solver"
        record = {
            "format": FORMAT,
            "version": VERSION,
            "model": model and model.identity,
            "elements": self.names.elements,
            "labels": self.names.labels,
            "n": len(self.assignment),
            "k": self.k,
            "constraints": self.limits,
            "assignment": self.assignment,
            "value": _written(self.value),
            "upper_bound": None if self.upper_bound == math.inf else _written(self.upper_bound),
            "rests_on": kind,
            "samples": self.samples if self.confidence else None,
            "evidence": self.evidence,
        }
        text = json.dumps(record, allow_nan=False, separators=(",", ":"), default=np.ndarray.tolist)
        write_file(path, text + "\n", overwrite)


def share_of(value: Number, bound: Number) -> float | None:
    """Rounded down. None unless the value is positive and the bound finite."""
    if not value > 0 or bound == math.inf:
        return None
    return -float_above(-as_fraction(value) / as_fraction(bound))


def shown(value: Number, direction: int = 0) -> str:
    return figure(value, direction, DIGITS)


def plain(value: Any, upwards: bool = False) -> Any:
    """For JSON: a number, or text where a double cannot hold it, or None for infinity."""
    if is_exact(value) and (abs(value) > LARGEST_DOUBLE or 0 < abs(value) < 1 / LARGEST_DOUBLE):
        return number_text(value)
    if isinstance(value, int):
        return value
    return (float_above if upwards else float)(value) if math.isfinite(value) else None


def _written(value: Number) -> float | int | str:
    """Without loss."""
    if not is_exact(value) and float(value) == value:
        return float(value)
    small = isinstance(value, int) and abs(value) < 2**53
    return int(value) if small else number_text(as_fraction(value))
