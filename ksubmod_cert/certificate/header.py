"""header.json: the settings of a run. claim.json: what it says it achieved."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields
from typing import Any

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.limits import stored_rules
from ksubmod_cert.names import Names
from ksubmod_cert.numeric import whole_number
from ksubmod_cert.rules import Record, Rules

FORMAT, VERSION = "ksubmod-cert certificate", 2
# A header that needs none of these is written as version 1, which every release reads.
ADDED_IN_VERSION_2 = {"constraints": None, "sources": False, "replay": None}
UNDER_CONSTRAINTS = {"oracle": "sampler", "learner": "regularised-leader"}
MAX_CELLS = 20_000_000
MAX_LABELS = 10_000
CHOICES = {
    "policy": ("guarded", "plain", "external"),
    "oracle": ("closed-form", "lifted-lp", "printed-lp", "sampler"),
    "learner": ("regret-matching", "gradient-descent", "regularised-leader"),
    "adversary": ("adaptive", "oblivious"),
    "monotone": (False, True),
    "compact": (False, True),
    "sources": (False, True),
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
    constraints: Record | None = None
    sources: bool = False  # whether each record holds the hash of its round's data
    replay: dict[str, str] | None = None  # what rebuilding a compact certificate depends on
    rules: Rules = field(init=False, repr=False, compare=False)  # what `constraints` stand for

    def __post_init__(self) -> None:
        whole_number(self.seed, "seed", 0, 2**128)
        if whole_number(self.n, "n", 1) * whole_number(self.k, "k", 1, MAX_LABELS) > MAX_CELLS:
            raise LimitError(f"n·k is {self.n * self.k:,}; the limit is {MAX_CELLS:,}")
        for name, allowed in CHOICES.items():
            value = getattr(self, name)
            if type(value) is not type(allowed[0]) or value not in allowed:
                options = ", ".join(map(str, allowed))
                raise InputError(f"{name} must be one of {options}; got {value!r:.40}")
        _require_number(self.alpha, "alpha", 0, 2 if self.constraints else 1)
        _require_number(self.allowance, "allowance", 0, 1000)
        if self.learner == "gradient-descent":
            _require_number(self.step, "step", 1e-50, 1e50)
        elif self.step is not None:
            raise InputError("a step applies only to gradient descent")
        object.__setattr__(self, "rules", stored_rules(self.constraints, self.n, self.k))
        for name, value in UNDER_CONSTRAINTS.items():
            if (getattr(self, name) == value) != bool(self.constraints):
                raise InputError(f"{name} is {value!r} under constraints, and only then")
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
        texts = isinstance(self.replay, dict) and all(type(v) is str for v in self.replay.values())
        if self.replay is not None and not texts:
            raise InputError("replay must be an object of texts")

    @property
    def width(self) -> int:
        """The labels of the selection game: two when k = 1 is embedded."""
        return 2 if self.k == 1 and not self.monotone else self.k

    @property
    def names(self) -> Names:
        return Names(
            *(tuple(listed) if listed else None for listed in (self.elements, self.labels))
        )

    def to_dict(self) -> dict[str, Any]:
        stored = {name: v for name, v in vars(self).items() if name != "rules"}
        old = {name: v for name, v in stored.items() if name not in ADDED_IN_VERSION_2}
        if stored == old | ADDED_IN_VERSION_2:
            return {"format": FORMAT, "version": 1, **old}
        return {"format": FORMAT, "version": VERSION, **stored}

    @classmethod
    def from_dict(cls, record: Any) -> Header:
        if not isinstance(record, dict) or record.get("format") != FORMAT:
            raise InputError(f"it is not a {FORMAT}")
        if (version := record.get("version")) not in (1, VERSION):
            raise InputError(f"it has version {version!r:.40}; this release reads 1 to {VERSION}")
        defaults = ADDED_IN_VERSION_2 if version == 1 else {}
        header = cls(**_exactly(cls, defaults | record, ("format", "version")))
        if header.to_dict().keys() != record.keys() or header.to_dict()["version"] != version:
            raise InputError(f"its fields are not those of version {version}")
        return header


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
    names = [one.name for one in fields(kind) if one.init]
    if odd := set(record if isinstance(record, dict) else ()) ^ {*names, *extras}:
        raise InputError(f"the field {min(odd)!r} is missing or unknown")
    return {name: record[name] for name in names}


def _require_number(value: Any, name: str, low: float, high: float = math.inf) -> None:
    if type(value) not in (int, float) or not low <= value <= high:
        raise InputError(f"{name} must be a number from {low:g} to {high:g}; got {value!r:.40}")
