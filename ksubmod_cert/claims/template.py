"""The template that every statement fills in."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ksubmod_cert.errors import KSubmodError
from ksubmod_cert.saving import write_file

PROVED, TESTED, REFUTED = "proved", "tested", "refuted as printed"
FALSE = "refuted"  # of a statement that the paper does not make
# How far an argument is checked. `runner.CHECKED` says it in words.
MACHINE, WRITTEN, INSTANCES = "machine", "written", "test"


class ClaimFailed(KSubmodError):
    """A step of a claim's check came out false."""


class Undecided(KSubmodError):
    """A solver gave no answer in time, or a proof object is missing."""


class Vacuous(ClaimFailed):
    """A step says nothing. That fails a claim, and does not count as a control's failure."""


def require(holds: Any, problem: str) -> None:
    if not holds:
        raise ClaimFailed(problem)


@dataclass(frozen=True)
class Workspace:
    """Where proof objects are read, or with `writing` found afresh; and where plots go.

    A control is a `trial`. It is not compared with stored objects, so that it can fail only
    because it is false, and never because it differs from the claim.
    """

    proofs: Path
    writing: bool = False
    plots: Path | None = None
    trial: bool = False

    def text(self, name: str, find: Callable[[], str]) -> str:
        if self.writing:
            write_file(self.proofs / name, find(), overwrite=True)
        try:
            return (self.proofs / name).read_text(encoding="utf-8")
        except OSError as error:
            raise Undecided(f"cannot read {self.proofs / name}: {error.strerror}") from error
        except UnicodeError as error:
            raise ClaimFailed(f"{name} is not UTF-8 text") from error

    def data(self, name: str, find: Callable[[], dict[str, Any]]) -> Any:
        def written() -> str:
            lines = (
                f"{json.dumps(key)}: {json.dumps(v, default=str)}" for key, v in find().items()
            )
            return "{\n" + ",\n".join(lines) + "\n}\n"

        try:
            return json.loads(self.text(name, written))
        except (ValueError, RecursionError) as error:
            raise ClaimFailed(f"{name} is not valid JSON: {error}") from error

    def record(self, name: str, example: dict[str, Any]) -> None:
        """The stored counterexample must be the one that was just checked."""
        expected = json.loads(json.dumps(example, default=str))
        same = self.trial or self.data(name, lambda: example) == expected
        require(same, f"{name} differs from the example")

    def plot(self, name: str, draw: Callable[[], Any]) -> None:
        if self.plots is not None:
            write_file(self.plots / name, draw().svg(), overwrite=True)


class Finding(NamedTuple):
    found: str
    example: str | None = None  # of a refutation, with its arithmetic


Check = Callable[..., str | Finding]  # of a workspace; any other argument has a default


@dataclass(frozen=True)
class Claim:
    """`verify` returns what it found, or raises. With the arguments of a control it must raise."""

    statement: str
    place: str
    outcome: str
    checked: str
    method: str  # naming the tools that are trusted
    covers: str
    verify: Check
    controls: Mapping[str, Mapping[str, Any]]  # by what they make false, in words
    page: str | None = None  # in proofs/
    needs: tuple[str, ...] = ()
    corrected: str | None = None

    def __post_init__(self) -> None:
        if not self.controls:
            raise ValueError("a claim needs a control")
