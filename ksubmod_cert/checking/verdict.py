"""The answer of a check."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ksubmod_cert.certificate.verdicts import FORMAT, PROPERTIES, VERSION
from ksubmod_cert.checking.witness import Witness
from ksubmod_cert.display import Displayed, Row, Summary, figure
from ksubmod_cert.names import Names
from ksubmod_cert.numeric import as_fraction, as_written, largest_size
from ksubmod_cert.problem import provisos
from ksubmod_cert.saving import write_file

ANSWERS = {True: "yes", False: "no", None: "not decided"}
SHOWN_IGNORED = 10


def within(tolerance: float) -> str:
    return (
        f" within a tolerance of {figure(as_written(tolerance), +1, digits=2)}" if tolerance else ""
    )


@dataclass(frozen=True)
class Verdict(Displayed):
    """`tolerance` is the most that a local condition may fail by, as rounding; 0 is exact."""

    status: str
    method: str
    reason: str
    n: int
    k: int
    pairwise_monotone: bool | None
    orthant_submodular: bool | None
    monotone: bool | None
    tolerance: float = 0.0
    witness: Witness | None = None
    worst: Witness | None = None  # the largest violation of a local condition
    violations: int | None = None
    noisy: bool = False
    condition: Any = None  # for a formula with free parameters: a SymPy truth value in them
    round: int | None = None  # of a model's stream, where one round decides
    ignored: tuple[int, ...] = ()  # elements on which f is known not to depend
    notes: tuple[str, ...] = ()
    ambiguous: bool = False  # a callable was given tuples, and an array gave other values
    names: Names = field(default=Names(), repr=False, compare=False)
    problem: str = field(default="", repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.status == "proved"

    @property
    def headline(self) -> str:
        subject = f"k-submodular (n={self.n}, k={self.k})"
        subject += "" if self.round is None else f" in round {self.round}"
        subject += provisos((), self.ambiguous)
        if self.status == "refuted":
            return f"refuted: not {subject}"
        if self.status == "proved":
            return f"proved{within(self.tolerance)}: {subject}"
        if self.condition is not None:
            return f"inconclusive, as it depends: {subject} exactly when {self.condition}"
        return f"inconclusive: not shown to be {subject}, and not refuted"

    @property
    def answers(self) -> dict[str, bool | None]:
        found = self.pairwise_monotone, self.orthant_submodular, self.monotone
        return dict(zip(PROPERTIES, found, strict=True))

    @property
    def constant(self) -> bool:
        """Whether f is known to have one value only."""
        return len(self.ignored) == self.n

    def summary(self) -> Summary:
        facts = (
            [*self.witness.corners(), ("fails", self.witness.inequality)] if self.witness else []
        )
        facts += [("problem", self.problem)] if self.problem else []
        facts.append(("method", f"{self.method}: {self.reason}"))
        answers = [(name.replace("_", " "), ANSWERS[said]) for name, said in self.answers.items()]
        facts += [row for row in answers if row[1] == "no" and row[0] != "monotone"]
        facts += [answers[2]] if self else []
        facts += [("note", note) for note in (*self._unused(), *self.notes)]
        details = [row for row in answers if row not in facts]
        return Summary(self.headline, facts, [*details, *self._violations()], self._next_step())

    def _unused(self) -> list[str]:
        if self.constant:
            return ["the function is constant: is it the one you meant?"]
        if not self.ignored:
            return []
        listed = ", ".join(map(self.names.element, self.ignored[:SHOWN_IGNORED]))
        more = len(self.ignored) - SHOWN_IGNORED
        listed += f", and {more:,} more" if more > 0 else ""
        return [f"the function ignores {len(self.ignored):,} of its {self.n:,} elements: {listed}"]

    def _violations(self) -> list[Row]:
        if not self.witness:
            return []
        rows = [("to reproduce", self.witness.snippet)]
        if self.worst:
            same = self.worst.gap == self.witness.gap
            worst = "as bad as the one shown" if same else str(self.worst)
            rows[:0] = [("violations", f"{self.violations:,}"), ("the worst", worst)]
        return rows

    def _next_step(self) -> str:
        if self._only_last_digits():
            return "only the last digits fail; if these values were rounded, set a tolerance"
        if self.status != "inconclusive":
            return ""
        if self.noisy:
            return "fix the function's seed, so that each assignment has one value"
        if self.condition is not None:
            return "give the parameters values that meet this condition"
        if self.method == "sampled":
            return "for a proof, check a smaller n, or give f as a family, a formula or a LocalSum"
        return "raise the time limit" if "time" in self.reason else ""

    def _only_last_digits(self) -> bool:
        worst = self.worst
        return worst is not None and as_fraction(worst.gap) * 10**13 < as_fraction(
            largest_size(worst.values)
        )

    def to_dict(self) -> dict[str, Any]:
        record: dict[str, Any] = {"format": FORMAT, "version": VERSION, **vars(self)}
        del record["names"]
        record["ignored"], record["notes"] = list(self.ignored), list(self.notes)
        for name in ("witness", "worst"):
            record[name] = record[name] and record[name].to_dict()
        record["condition"] = None if self.condition is None else str(self.condition)
        return record

    def save(self, path: str | Path, *, overwrite: bool = False) -> None:
        """Write JSON that `audit` can re-check."""
        write_file(path, json.dumps(self.to_dict(), allow_nan=False) + "\n", overwrite)
