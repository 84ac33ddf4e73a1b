"""The keys that every model may have. A family adds its own; docs/models.md explains them."""

import datetime
import difflib
import importlib
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainSerializer, ValidationError

from ksubmod_cert.errors import InputError
from ksubmod_cert.models.families import FAMILIES
from ksubmod_cert.names import index_names, name_text
from ksubmod_cert.readers.layout import Count, Layout, Section
from ksubmod_cert.statement import LATEST_READING

PYTHON = "python"  # the family of `file.py:name`, which no model file may choose
VERSION_1_FORMATS = ("edges", "gset", "dimacs", "networkx", "graphml")


def _plain(value: Any) -> Any:
    """Tuples, arrays and Series as the lists and tables of a model file."""
    if hasattr(value, "iloc") and value.ndim == 1 and index_names(value.index):
        value = dict(zip(value.index, value.tolist(), strict=True))
    if isinstance(value, Mapping):
        return {name_text(key): entry for key, entry in value.items()}
    return (
        value.tolist() if hasattr(value, "tolist") else [*value] if type(value) is tuple else value
    )


def _names(value: Any) -> Any:
    listed = value.tolist() if hasattr(value, "tolist") and value.ndim == 1 else value
    if not isinstance(listed, list | tuple | range):
        return value
    return [name_text(name) if type(name) is int else name for name in listed]


def _time(value: Any) -> Any:
    return value.isoformat() if isinstance(value, datetime.date) else value


Natural = Annotated[int, Field(ge=0)]
# An int is kept whole, but named as a float wherever that is exact: 30 and 30.0 are one model.
Amount = Annotated[int | float, PlainSerializer(lambda v: float(v) if abs(v) < 2**53 else v)]
AsInFile = BeforeValidator(_plain)
NameList = Annotated[list[str], BeforeValidator(_names)]
Time = Annotated[int | float | str, BeforeValidator(_time)]
File = Any  # a path, a table with the key `file` and keys of `Layout`, or data held in Python


class StreamSettings(Section):
    rounds: Count | None = None
    keep: Annotated[float, Field(gt=0, le=1)] | None = None
    seed: Natural = 0
    window: Annotated[Amount, Field(gt=0)] | None = None
    start: Time | None = None
    until: Time | None = None
    weights: File = None


class ConstraintSettings(Section):
    budget: Natural | None = None
    label_budgets: Annotated[list[Natural] | dict[str, Natural] | Natural, AsInFile] | None = None
    costs: File = None
    capacity: Any = None


class Settings(Layout):
    version: Literal[1] = 1
    reading: Annotated[int, Field(ge=1, le=LATEST_READING)] = LATEST_READING
    family: str
    n: Count | None = None
    k: Count | None = None
    elements: Annotated[File, BeforeValidator(_names)] = None
    labels: NameList | None = None
    monotone: bool | None = None
    stream: StreamSettings = Field(default_factory=StreamSettings)
    constraints: ConstraintSettings = Field(default_factory=ConstraintSettings)

    def needs(self, key: str) -> Any:
        if not (value := getattr(self, key)):
            meaning = {"k": ", the number of labels (-k)", "n": ", the number of elements (-n)"}
            raise InputError(f"the {self.family} family needs {key}{meaning.get(key, '')}")
        return value


class DataSettings(Settings):
    """For a family that reads `data`."""

    data: list[File] = []


def family_module(family: str) -> Any:
    if family == PYTHON:
        return importlib.import_module("ksubmod_cert.models.python_target")
    if family not in FAMILIES:
        raise InputError(
            f"family must be one of {', '.join(FAMILIES)}; got {family!r}{_hint(family, FAMILIES)}"
        )
    return importlib.import_module(FAMILIES[family])


def validated(record: Mapping[str, Any]) -> Settings:
    record = lowered(record)
    family = record["family"] = str(record.get("family", "")).strip().casefold()
    keys: type[Settings] = family_module(family).Keys
    for key in sorted(record.keys() - keys.model_fields.keys()):
        sections = (("stream", StreamSettings), ("constraints", ConstraintSettings))
        section = next((name for name, kind in sections if key in kind.model_fields), None)
        hint = f"; it belongs under [{section}]" if section else _hint(key, keys.model_fields)
        raise InputError(f"the {family} family has no key {key!r}{hint}")
    if "data" in record and not isinstance(record["data"], list):
        record["data"] = [record["data"]]
    try:
        settings = keys.model_validate(record)
    except ValidationError as error:
        raise InputError(_explained(error.errors())) from None
    if settings.reading == 1 and (later := _keys_after_version_1(settings)):
        raise InputError(
            f"version 1 of the readers has no key {min(later)}; leave out that, or reading = 1"
        )
    return settings


def _keys_after_version_1(settings: Settings) -> set[str]:
    later = Layout.model_fields.keys() - {"encoding", "decimal"}
    later |= {"elements"} if isinstance(settings, DataSettings) else set()
    later -= {"format"} if settings.format in VERSION_1_FORMATS else set()
    windows = {"start", "until"} & settings.stream.model_fields_set
    return later & settings.model_fields_set | {f"stream.{key}" for key in windows}


def lowered(record: Mapping[str, Any]) -> dict[str, Any]:
    found = {str(key).casefold().replace("-", "_"): value for key, value in record.items()}
    if len(found) < len(record):
        raise InputError("a key is given twice, in different spellings")
    for section in ("stream", "constraints", "roles"):
        if isinstance(found.get(section), dict):
            found[section] = lowered(found[section])
    return found


def _explained(problems: list[Any]) -> str:
    """Of the ways in which a value fails, one that gets past its type says most."""
    problem = next((p for p in problems if not p["type"].endswith("_type")), problems[0])
    kinds = ("int", "float", "str", "bool", "constrained-int")
    place = ".".join(
        str(part) for part in problem["loc"] if "[" not in str(part) and part not in kinds
    )
    if problem["type"] == "extra_forbidden":
        known = [*StreamSettings.model_fields, *ConstraintSettings.model_fields]
        return f"there is no key {place}{_hint(problem['loc'][-1], known)}"
    given, advice = problem["input"], ""
    if place == "stream.window" and isinstance(given, str):
        advice = "; for dates it counts seconds, so a day is 86400"
    elif problem["type"] == "list_type" and isinstance(given, int | float):
        advice = f"; write one for each label, as in [{given}]"
    return f"{place}: {problem['msg'].lower()}; got {given!r:.60}{advice}"


def _hint(word: str, options: Any) -> str:
    close = difflib.get_close_matches(word, options, 1)
    return f"; did you mean {close[0]!r}?" if close else ""
