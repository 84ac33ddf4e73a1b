"""What a stored file says of its problem, and the one comparison of that with the user's.

Sizes, names and rules are compared here. Functions are compared by their values, in the audits: a
hash cannot show that two functions are the same, and only explains why values differ.
"""

from __future__ import annotations

import json
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ksubmod_cert.certificate.header import Header
from ksubmod_cert.errors import CertificateError, InputError
from ksubmod_cert.limits import described
from ksubmod_cert.names import Names, first_few
from ksubmod_cert.problem import Origin, Problem
from ksubmod_cert.rules import Record, Rules

LATEST_READING = 2  # the version of the readers' guesses
LONGEST_FLAG = 2000


class OtherProblem(CertificateError):
    """The file is about another problem than the user's. That refutes nothing."""


@dataclass(frozen=True)
class Statement:
    n: int
    k: int
    names: Names
    rules: Rules | None  # None for a verdict, which holds under any
    identity: Mapping[str, Any] = field(default_factory=dict)  # of its model, if it names one

    @classmethod
    def of_header(cls, header: Header) -> Statement:
        return cls(header.n, header.k, header.names, header.rules, header.model or {})

    @property
    def problem(self) -> Problem:
        """For a user who gave no function, so that all of it is the file's."""
        problem = Problem.of_shape(self.n, self.k, self.names, "the function that the file records")
        return replace(problem, rules=self.rules) if self.rules else problem


def reading_of(identity: Mapping[str, Any]) -> int:
    reading = identity.get("reading", 1) if identity else LATEST_READING
    if type(reading) is not int or not 1 <= reading <= LATEST_READING:
        raise InputError(
            f"its data was read by version {reading!r:.20}; this release has {LATEST_READING}"
        )
    return reading


def matched(problem: Problem, stored: Statement) -> Problem:
    """The user's problem, if the file is about it. Otherwise raises `OtherProblem`.

    Names and rules that the user left open are taken from the file whole, and listed in `taken`.
    """
    if difference := _other_shape(problem, stored) or _other_rules(problem, stored):
        hint = other_model(problem.model, stored.identity)
        raise OtherProblem(f"{difference}; {hint}" if hint else difference)
    own, theirs = problem.names, stored.names
    if (names := own.filled_from(theirs)) != own:
        listed = [*(() if own.elements else names.elements or ())]
        listed += () if own.labels else names.labels or ()
        problem = replace(problem, names=names).taking("the names", first_few(listed))
    if stored.rules is not None and stored.rules.record != problem.rules.record:
        problem = replace(problem, rules=stored.rules)
        return problem.taking("the rules", problem.constraints + _costs(stored.rules.record))
    return problem


def _costs(record: Record | None) -> str:
    if not record or "costs" not in record:
        return ""
    costs = ["/".join(map(str, row if len(set(row)) > 1 else row[:1])) for row in record["costs"]]
    return f", which in whole numbers is {record['capacity']:,} on {first_few(costs)}"


def _other_shape(problem: Problem, stored: Statement) -> str | None:
    for kind in ("elements", "labels"):
        ours, theirs = getattr(problem.names, kind), getattr(stored.names, kind)
        if ours and theirs and ours != theirs:
            found = f"it has the {kind} {first_few(theirs)}, but the model has {first_few(ours)}"
            if len(ours) == len(theirs) and first_few(ours) == first_few(theirs):
                found += ", which differ further on"
            return f"{found} (to adopt the file's: {as_flags({kind: theirs})})"
    if (problem.n, problem.k) != (stored.n, stored.k):
        theirs, ours = (f"n={one.n:,} and k={one.k:,}" for one in (stored, problem))
        grows = problem.model and problem.model.grows
        advice = "; where data grows, declare `elements` and `labels` before starting" * bool(grows)
        return f"it has {theirs}, but the model has {ours}{advice}"
    return None


def _other_rules(problem: Problem, stored: Statement) -> str | None:
    if not problem.limits or stored.rules is None or stored.rules.record == problem.rules.record:
        return None
    theirs, ours = described(stored.rules.record, problem.names), problem.constraints
    ours = "other costs or another capacity" if ours == theirs else ours
    flags = _adopting_rules(stored.rules.record or Record(), problem)
    return f"it was made under {theirs}, but the model has {ours} (to adopt the file's: {flags})"


def _adopting_rules(record: Record, problem: Problem) -> str:
    """Flags cannot remove a limit, but can loosen it until it does not bind."""
    ours, theirs = dict(problem.rules.record or {}), dict(record)
    loose = {"budget": problem.n, "label_budgets": problem.n, "capacity": 1e99}
    loosened = {key: most for key, most in loose.items() if key in ours and key not in theirs}
    other_costs = any(ours.get(key) != theirs.get(key) for key in ("costs", "capacity"))
    costs = ("costs", "capacity") * other_costs  # they were scaled together
    changed = {key: v for key, v in theirs.items() if key in costs or ours.get(key) != v}
    remark = f"; that {' and '.join(loosened)} is no limit" if loosened else ""
    return as_flags({"constraints": changed | loosened}) + remark


def other_model(model: Origin | None, identity: Mapping[str, Any]) -> str | None:
    """Why an honest file could hold other values than the user's model gives, if it could."""
    if model is None or not identity:
        return None
    same = identity.get("sha256") == model.identity["sha256"]
    settings = {} if same else identity.get("settings")
    flags = adopting(identity, settings, model.identity.get("settings"))
    if model.reading not in (None, reading := reading_of(identity)):
        return f"it was made with version {reading} of the readers{flags}"
    if same:
        return None
    hint = "" if settings else ", so repeat any --set that it was made with"
    return f"it names another model: a setting, a data file or the code differs{flags or hint}"


def other_function(model: Origin | None, identity: Mapping[str, Any]) -> str | None:
    """The same, for a file that is about all of a model's rounds at once."""
    other = "it may be about other rounds: earlier data, or another stream.rounds or stream.until"
    return other_model(model, identity) or (other if model and model.lists_rounds else None)


def adopting(identity: Mapping[str, Any], recorded: Any, own: Any) -> str:
    """The flags that would read the user's data with the file's settings, if those differ."""
    settings = dict(recorded) if isinstance(recorded, dict) and recorded != own else {}
    if settings.get("family") == "python":  # which `file.py:name` says already
        del settings["family"]
    alone = ", in place of your own settings" if settings else ""
    if (reading := reading_of(identity)) < LATEST_READING:
        settings["reading"] = reading
    return f" (to adopt the file's choice: {as_flags(settings)}{alone})" if settings else ""


def as_flags(settings: Mapping[str, Any]) -> str:
    pairs = []
    for key, value in settings.items():
        nested = key in ("stream", "constraints") and isinstance(value, dict)
        pairs += [(f"{key}.{name}", v) for name, v in value.items()] if nested else [(key, value)]
    texts = (f"{key}={value if key == 'family' else _as_toml(value)}" for key, value in pairs)
    shortened = (text if len(text) < LONGEST_FLAG else text[:LONGEST_FLAG] + "…" for text in texts)
    return " ".join(f"--set {shlex.quote(text)}" for text in shortened)


def _as_toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_as_toml(k)} = {_as_toml(v)}" for k, v in value.items()) + "}"
    return json.dumps(value, ensure_ascii=False, default=str)
