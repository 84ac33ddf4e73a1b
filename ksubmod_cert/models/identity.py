"""What a stored file records of its model, and which of that may serve to read bare data."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from ksubmod_cert.models.built import Built
from ksubmod_cert.models.context import Context
from ksubmod_cert.models.schema import PYTHON, lowered
from ksubmod_cert.names import first_few
from ksubmod_cert.statement import LATEST_READING, reading_of

# These change no round's function.
NOT_SHAPING = ("constraints", "monotone")
NOT_SHAPING_STREAM = ("rounds", "until")
# Files count by their content, and the reading is recorded beside the hash.
UNHASHED: Any = dict.fromkeys(("data", "elements", "reading", *NOT_SHAPING), True)
UNHASHED["stream"] = {"weights", *NOT_SHAPING_STREAM}
NEUTRAL_KEYS = {"family", "n", "k", "stream"}  # they neither name nor order anything
CALLABLE_KEYS = ("n", "k", "vectorized")


def identity_of(context: Context[Any], built: Built, files: str, bare: bool) -> dict[str, Any]:
    """A model that grows is named by its settings alone; each round has a hash of its own."""
    grows = built.rounds is not None and context.version > 1
    hashed = context.settings.model_dump(exclude=UNHASHED, exclude_defaults=True)
    hashed |= {} if grows else {"k": built.k}
    hashed |= {"elements": context.elements} if context.elements else {}
    hashed = {key: value for key, value in hashed.items() if value != {}}
    text = json.dumps([hashed, "grows" if grows else context.hashes], sort_keys=True, default=str)
    identity: dict[str, Any] = {"sha256": hashlib.sha256(text.encode()).hexdigest()}
    description = f"{files} ({context.settings.family}, n={built.n}, k={built.k})"
    if bare:
        identity["settings"] = hashed
        if extras := {key: v for key, v in hashed.items() if key not in ("family", "n", "k")}:
            extras |= {"elements": first_few(context.elements)} if context.elements else {}
            description += f" with {json.dumps(extras, ensure_ascii=False)}"
    identity |= {"reading": context.version} if context.version > 1 else {}
    return identity | ({"grows": True} if grows else {}) | {"description": description}


def taken_for_data(identity: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """All the file's settings if the user gave only data, and otherwise none of them."""
    if any(map(_shapes, given.items())):
        return {}
    recorded = {key: v for key, v in _recorded(identity).items() if key not in NOT_SHAPING}
    if str(recorded.get("family")).strip().casefold() == PYTHON:
        return {}
    # The file may name no other file, and may hide no round.
    recorded = {key: v for key, v in recorded.items() if key not in ("data", "reading")}
    if not isinstance(recorded.get("elements", []), list):
        del recorded["elements"]
    if isinstance(stream := recorded.pop("stream", None), dict):
        recorded["stream"] = {key: v for key, v in stream.items() if key not in UNHASHED["stream"]}
    if (reading := reading_of(identity)) < LATEST_READING:
        recorded["reading"] = reading
    return (
        {}
        if _go_by_order(given.get("constraints")) and recorded.keys() - NEUTRAL_KEYS
        else recorded
    )


def taken_for_callable(identity: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    recorded = _recorded(identity)
    return {key: recorded[key] for key in CALLABLE_KEYS if key in recorded and key not in given}


def _recorded(identity: Mapping[str, Any]) -> dict[str, Any]:
    return lowered(settings) if isinstance(settings := identity.get("settings"), dict) else {}


def _shapes(setting: tuple[str, Any]) -> bool:
    key, value = setting
    if key == "stream" and isinstance(value, dict):
        return bool(value.keys() - NOT_SHAPING_STREAM)
    return key not in NOT_SHAPING


def _go_by_order(limits: Any) -> bool:
    """Such limits mean what the user's own reading of the data makes of them."""
    if not isinstance(limits, dict):
        return False
    return "costs" in limits or not isinstance(limits.get("label_budgets", 0), int)
