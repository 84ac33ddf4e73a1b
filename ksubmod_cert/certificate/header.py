"""header.json: the settings of a run. claim.json: what it says it achieved."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from typing import Any

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.numeric import whole_number

FORMAT, VERSION = "ksubmod-cert certificate", 1
MAX_CELLS = 20_000_000
MAX_LABELS = 10_000
CHOICES = {
    "policy": ("guarded", "plain", "external"),
    "oracle": ("closed-form", "lifted-lp", "printed-lp"),
    "learner": ("regret-matching", "gradient-descent"),
    "adversary": ("adaptive", "oblivious"),
    "monotone": (False, True),
    "compact": (False, True),
}


@dataclass(frozen=True)
class Header:
    n: int
    k: int
    monotone: bool
    alpha: float
    policy: str
    oracle: str = "closed-form"
    learner: str = "regret-matching"
    step: float | None = None
    allowance: float = 1.0
    adversary: str = "adaptive"
    seed: int = 0
    compact: bool = False
    model: dict[str, Any] | None = None
    elements: list[str] | None = None
    labels: list[str] | None = None

    def __post_init__(self) -> None:
        whole_number(self.seed, "seed", 0, 2**128)
        if whole_number(self.n, "n", 1) * whole_number(self.k, "k", 1, MAX_LABELS) > MAX_CELLS:
            raise LimitError(f"n·k is {self.n * self.k:,}; the limit is {MAX_CELLS:,}")
        for name, allowed in CHOICES.items():
            value = getattr(self, name)
            if type(value) is not type(allowed[0]) or value not in allowed:
                options = ", ".join(map(str, allowed))
                raise InputError(f"{name} must be one of {options}; got {value!r:.40}")
        _require_number(self.alpha, "alpha", 0, 1)
        _require_number(self.allowance, "allowance", 0, 1000)
        if self.learner == "gradient-descent":
            _require_number(self.step, "step", 1e-50, 1e50)
        elif self.step is not None:
            raise InputError("a step applies only to gradient descent")
        self._validate_text()

    def _validate_text(self) -> None:
        for name, count in (("elements", self.n), ("labels", self.k)):
            names = getattr(self, name)
            listed = isinstance(names, list) and all(isinstance(text, str) for text in names)
            if names is not None and not (listed and len(names) == count):
                raise InputError(f"{name} must be a list of {count} names")
        named = isinstance(self.model, dict) and isinstance(self.model.get("sha256"), str)
        if self.model is not None and not named:
            raise InputError("model must be an object with a sha256")

    @property
    def width(self) -> int:
        """The labels of the selection game: two when k = 1 is embedded."""
        return 2 if self.k == 1 and not self.monotone else self.k

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT, "version": VERSION, **vars(self)}

    @classmethod
    def from_dict(cls, record: Any) -> Header:
        if not isinstance(record, dict) or record.get("format") != FORMAT:
            raise InputError(f"it is not a {FORMAT}")
        if record.get("version") != VERSION:
            raise InputError(
                f"it has version {record.get('version')!r}; this release reads {VERSION}"
            )
        return cls(**_exactly(cls, record, ("format", "version")))


@dataclass(frozen=True)
class Claim:
    rounds: int
    ratio: float
    reward_at_least: float
    optimum_at_most: float

    def __post_init__(self) -> None:
        whole_number(self.rounds, "rounds", 0)
        for name in ("ratio", "reward_at_least", "optimum_at_most"):
            _require_number(getattr(self, name), name, -1e300, 1e300)

    @classmethod
    def from_dict(cls, record: Any) -> Claim:
        return cls(**_exactly(cls, record, ("sha256",)))


def _exactly(kind: Any, record: Any, extras: tuple[str, ...]) -> dict[str, Any]:
    names = [field.name for field in fields(kind)]
    if odd := set(record if isinstance(record, dict) else ()) ^ {*names, *extras}:
        raise InputError(f"the field {min(odd)!r} is missing or unknown")
    return {name: record[name] for name in names}


def _require_number(value: Any, name: str, low: float, high: float = math.inf) -> None:
    if type(value) not in (int, float) or not low <= value <= high:
        raise InputError(f"{name} must be a number from {low:g} to {high:g}; got {value!r:.40}")
