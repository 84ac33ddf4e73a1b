"""The template that every statement fills in."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ksubmod_cert.errors import KSubmodError
from ksubmod_cert.saving import write_file

PROVED, TESTED, REFUTED = "proved", "tested", "refuted as printed"


class ClaimFailed(KSubmodError):
    """A step of a claim's check came out false."""


class Undecided(KSubmodError):
    """Z3 gave no answer in time."""


def require(holds: Any, problem: str) -> None:
    if not holds:
        raise ClaimFailed(problem)


@dataclass(frozen=True)
class Workspace:
    """Where proof objects are read, or with `writing` found afresh; and where plots go."""

    proofs: Path
    writing: bool = False
    plots: Path | None = None

    def text(self, name: str, find: Callable[[], str]) -> str:
        if self.writing:
            write_file(self.proofs / name, find(), overwrite=True)
        try:
            return (self.proofs / name).read_text(encoding="utf-8")
        except (OSError, UnicodeError) as error:
            raise ClaimFailed(f"cannot read the proof object {name}: {error}") from error

    def data(self, name: str, find: Callable[[], dict[str, Any]]) -> Any:
        def written() -> str:
            lines = (
                f"{json.dumps(key)}: {json.dumps(v, default=str)}" for key, v in find().items()
            )
            return "{\n" + ",\n".join(lines) + "\n}\n"

        try:
            return json.loads(self.text(name, written))
        except ValueError as error:
            raise ClaimFailed(f"{name} is not valid JSON: {error}") from error

    def record(self, name: str, example: dict[str, Any]) -> None:
        """The stored counterexample must be the one that was just checked."""
        expected = json.loads(json.dumps(example, default=str))
        require(self.data(name, lambda: example) == expected, f"{name} differs from the example")

    def plot(self, name: str, draw: Callable[[], Any]) -> None:
        if self.plots is not None:
            write_file(self.plots / name, draw().svg(), overwrite=True)


@dataclass(frozen=True)
class Claim:
    """`verify` returns what it found, or raises. `control` is the same check, made to fail."""

    statement: str
    place: str
    outcome: str
    method: str  # naming the tools that are trusted
    covers: str
    verify: Callable[[Workspace], str]
    control: Callable[[Workspace], str]
    control_is: str
    needs: tuple[str, ...] = ()
    corrected: str | None = None
