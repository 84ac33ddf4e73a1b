"""The answer of a check."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ksubmod_cert.certificate.verdicts import FORMAT, VERSION
from ksubmod_cert.checking.witness import Witness
from ksubmod_cert.display import Displayed
from ksubmod_cert.numeric import as_fraction, largest_size
from ksubmod_cert.saving import write_file

ANSWERS = {True: "yes", False: "no", None: "not decided"}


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

    def __bool__(self) -> bool:
        return self.status == "proved"

    @property
    def headline(self) -> str:
        subject = f"k-submodular (n={self.n}, k={self.k})"
        subject += "" if self.round is None else f" in round {self.round}"
        if self.status == "refuted":
            return f"refuted: not {subject}"
        if self.status == "proved":
            within = f" within a tolerance of {self.tolerance:.2g}" if self.tolerance else ""
            return f"proved{within}: {subject}"
        if self.condition is not None:
            return f"inconclusive, as it depends: {subject} exactly when {self.condition}"
        return f"inconclusive: not shown to be {subject}, and not refuted"

    def __str__(self) -> str:
        lines = [
            self.headline,
            f"method: {self.method} ({self.reason})",
            f"pairwise monotone: {ANSWERS[self.pairwise_monotone]}; "
            f"orthant submodular: {ANSWERS[self.orthant_submodular]}; "
            f"monotone: {ANSWERS[self.monotone]}",
        ]
        if self.witness:
            lines.append(f"witness: {self.witness}")
            if self.worst:
                worst = "as bad as this" if self.worst.gap == self.witness.gap else self.worst
                lines.append(f"violations: {self.violations:,}; the worst is {worst}")
            if self._only_last_digits():
                lines.append("if these values were rounded, set a tolerance: only last digits fail")
            lines += ["to reproduce:", self.witness.snippet]
        return "\n".join(lines)

    def _only_last_digits(self) -> bool:
        worst = self.worst
        return worst is not None and as_fraction(worst.gap) * 10**13 < as_fraction(
            largest_size(worst.values)
        )

    def to_dict(self) -> dict[str, Any]:
        record: dict[str, Any] = {"format": FORMAT, "version": VERSION, **vars(self)}
        for name in ("witness", "worst"):
            record[name] = record[name] and record[name].to_dict()
        record["condition"] = None if self.condition is None else str(self.condition)
        return record

    def save(self, path: str | Path, *, overwrite: bool = False) -> None:
        """Write JSON that `audit` can re-check."""
        write_file(path, json.dumps(self.to_dict(), allow_nan=False) + "\n", overwrite)
