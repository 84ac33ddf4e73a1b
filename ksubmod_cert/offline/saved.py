"""Reading a saved solution. This checks only its form; `auditing` checks what it says."""

import math
from dataclasses import dataclass
from typing import Any

from ksubmod_cert.interface.base import MAX_CELLS
from ksubmod_cert.limits import stored_rules
from ksubmod_cert.names import Names
from ksubmod_cert.numeric import Number, number_from_json, whole_number
from ksubmod_cert.offline.solution import ENUMERATION, FORMAT, VERSION
from ksubmod_cert.statement import Statement

KEYS = (
    *("format", "version", "model", "elements", "labels", "n", "k", "constraints", "assignment"),
    *("value", "upper_bound", "rests_on", "samples", "evidence"),
)
MAX_CAPS = 10_000
GROUNDS = ("evidence", ENUMERATION, "solver")
CAP_FIELDS: dict[str, dict[str, tuple[type, ...]]] = {
    "ceiling": {},
    "prices": {"prices": (int, float)},
    "path": {"elements": (int,), "labels": (int,)},
    "embedded path": {"elements": (int,), "labels": (int,)},
    "terms": {"caps": (dict,)},
}


@dataclass(frozen=True)
class SavedSolution:
    statement: Statement
    assignment: list[int]
    value: Number
    upper_bound: Number
    rests_on: str
    samples: int | None
    evidence: dict[str, Any] | None

    @property
    def uses_paths(self) -> bool:
        """Along the whole function. A term's path rests on that term's own structure."""
        return any("elements" in cap for cap in (self.evidence or {}).get("caps", ()))


def parsed(record: Any) -> SavedSolution:
    """Raises ValueError, naming the field."""
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise ValueError("it is not a saved solution")
    if type(version := record.get("version")) is not int or version != VERSION:
        raise ValueError(f"it has version {version!r:.40}; this release reads {VERSION}")
    _require_keys(record, set(KEYS), "it")
    for name in ("elements", "labels"):
        if record[name] is not None:
            _require_list(record, name, (str,))
    _require_list(record, "assignment", (int,))
    for name in ("n", "k", *["samples"] * (record["samples"] is not None)):
        if type(record[name]) is not int or record[name] < 1:
            raise ValueError(f"{name} must be a whole number of at least 1")
    if not isinstance(record["model"], dict | None) or record["rests_on"] not in GROUNDS:
        raise ValueError(f"model must be an object or null, and rests_on one of {GROUNDS}")
    if record["evidence"] is not None:
        _require_evidence(record["evidence"])
    n, k = record["n"], record["k"]
    whole_number(n * k, "n·k", 1, MAX_CELLS)
    names = Names.validated(n, k, record["elements"], record["labels"])
    return SavedSolution(
        Statement(n, k, names, stored_rules(record["constraints"], n, k), record["model"] or {}),
        record["assignment"],
        _number(record, "value"),
        math.inf if record["upper_bound"] is None else _number(record, "upper_bound"),
        record["rests_on"],
        record["samples"],
        record["evidence"],
    )


def _require_keys(record: Any, keys: set[str], what: str) -> None:
    if not isinstance(record, dict):
        raise ValueError(f"{what} must be an object")
    if odd := keys ^ set(record):
        raise ValueError(f"{what} {'lacks' if min(odd) in keys else 'has'} {min(odd)!r:.40}")


def _require_list(record: dict[str, Any], name: str, kinds: tuple[type, ...]) -> None:
    if not isinstance(record[name], list) or not set(map(type, record[name])) <= set(kinds):
        raise ValueError(f"{name} must be a list of {kinds[-1].__name__}")


def _require_evidence(evidence: Any) -> None:
    _require_keys(evidence, {"caps", "weights", "prices"}, "the evidence")
    for name, kinds in (("caps", (dict,)), ("weights", (int, float)), ("prices", (int, float))):
        _require_list(evidence, name, kinds)
    if len(evidence["caps"]) > MAX_CAPS:
        raise ValueError(f"it mixes more than {MAX_CAPS:,} caps")
    pending = list(evidence["caps"])
    while pending:
        cap = pending.pop()
        if not isinstance(kind := cap.get("kind"), str) or kind not in CAP_FIELDS:
            raise ValueError(f"a cap's kind must be one of {', '.join(CAP_FIELDS)}")
        _require_keys(cap, {"kind", *CAP_FIELDS[kind]}, f"a cap of the kind {kind!r}")
        for name, types in CAP_FIELDS[kind].items():
            _require_list(cap, name, types)
        pending += cap.get("caps", [])


def _number(record: dict[str, Any], name: str) -> Number:
    try:
        return number_from_json(record[name])
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from error
