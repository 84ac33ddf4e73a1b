"""Loading a model from a TOML file, from bare data, or from `file.py:name`."""

import functools
import json
import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.interface import BlackBox, Formula, Function, as_function
from ksubmod_cert.models.built import Built
from ksubmod_cert.models.context import Context
from ksubmod_cert.models.identity import identity_of, taken_for_callable, taken_for_data
from ksubmod_cert.models.limits import constraints_of
from ksubmod_cert.models.model import Model
from ksubmod_cert.models.python_target import TARGET
from ksubmod_cert.models.rounds import shown_monotone, stream_of, with_weights
from ksubmod_cert.models.schema import PYTHON, family_module, lowered, validated
from ksubmod_cert.names import Names, by_name
from ksubmod_cert.problem import Taken
from ksubmod_cert.readers.source import Source
from ksubmod_cert.statement import adopting

MAX_MODEL_CHARACTERS = 2**23


@dataclass(frozen=True)
class Request:
    """What the user asked for. `record` has the keys of a model file, as yet unchecked."""

    given: list[Any]
    record: dict[str, Any]
    folder: Path
    taken: Mapping[str, Any] = field(default_factory=dict)  # of `record`, from a stored file


def load_model(path: Any, **settings: Any) -> Model:
    """From a model file, `file.py:name`, or data: files, folders, DataFrames, matrices or a graph.

    `settings` are the keys of a model file, and override those in it. Bare data needs `family`
    (by default "table"), and `k` where the data does not show it.
    """
    return _model(_request(path, settings), Names())


def model_for(path: Any, identity: Mapping[str, Any], settings: Mapping[str, Any]) -> Model:
    """The user's model, for a stored file that records this identity.

    A model file is the user's alone. So is data with any setting that shapes the function. Data
    with none is read with all the file's settings, and the model lists them as taken.
    """
    given, settings = _listed(path), lowered(settings)
    choose = taken_for_callable if _is_python(given) else taken_for_data
    taken = {} if _is_model_file(given) else choose(identity, settings)
    try:
        return _model(replace(_request(given, _merged(taken, settings)), taken=taken), Names())
    except InputError as error:
        recorded = None if _is_model_file(given) else identity.get("settings")
        hint = "" if taken else adopting(identity, recorded, settings)
        if identity and not (settings or recorded or hint or _is_model_file(given)):
            hint = "; the stored file was made from a model file, so it holds no settings"
        error.args = (f"{error}{hint}",)
        raise


def _request(path: Any, settings: dict[str, Any]) -> Request:
    if isinstance(path, Mapping):
        labels = list(settings.get("labels") or map(str, path))
        path = by_name(path, labels, len(labels), "the data", "label")
        settings = settings | {"labels": labels}
    given = _listed(path)
    if _is_model_file(given):
        record = _merged(_read_toml(Source(given[0])), settings)
        return Request(given, record, Path(given[0]).parent)
    if _is_python(given):
        return Request(given, {**settings, "family": PYTHON}, Path())
    if isinstance(given[0], str) and given[0].endswith(".py"):
        raise InputError(f"name the function, as in {given[0]}:f")
    return Request(given, {**settings, "data": given}, Path())


def _listed(path: Any) -> list[Any]:
    """Paths as text. A list of numbers, or of lists, is one array."""
    if isinstance(path, list | tuple) and not path:
        raise InputError("a model needs a file")
    several = isinstance(path, list | tuple) and not isinstance(path[0], list | tuple | int | float)
    given = path if several else [path]
    return [str(one) if isinstance(one, os.PathLike) else one for one in given]


def _is_python(given: list[Any]) -> bool:
    return isinstance(given[0], str) and bool(TARGET.fullmatch(given[0]))


def _is_model_file(given: list[Any]) -> bool:
    found = any(isinstance(path, str) and path.lower().endswith(".toml") for path in given)
    if found and len(given) > 1:
        raise InputError("give one model file, or only data files")
    return found


def _read_toml(source: Source) -> dict[str, Any]:
    if len(source.text) > MAX_MODEL_CHARACTERS:
        raise source.error(
            f"model files may have {MAX_MODEL_CHARACTERS:,} characters", kind=LimitError
        )
    try:
        record = tomllib.loads(source.text)
        exact = tomllib.loads(source.text, parse_float=Decimal)
        limits = tomllib.loads(source.text, parse_float=_float_unless_rounded)
    except (ValueError, ArithmeticError) as error:
        raise source.error(f"not valid TOML: {error}") from error
    except RecursionError:
        raise source.error("it is nested too deeply", kind=LimitError) from None
    parsed = {"constants": exact, "constraints": limits}
    return {key.casefold(): parsed.get(key.casefold(), record)[key] for key in record}


def _float_unless_rounded(text: str) -> float | Decimal:
    return float(text) if Decimal(repr(float(text))) == Decimal(text) else Decimal(text)


def _merged(record: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    merged = lowered(record)
    for key, value in lowered(overrides).items():
        nested = isinstance(value, Mapping) and isinstance(merged.get(key), dict)
        merged[key] = {**merged[key], **value} if nested else value
    return merged


def _model(request: Request, started: Names) -> Model:
    try:
        return _read(request, started)
    except InputError as error:
        if _is_model_file(request.given):
            error.args = (f"{request.given[0]}: {error}",)
        elif "family" not in request.record and "no header row" in str(error):
            error.args = (f"{error}; if it is not a value table, give its family",)
        raise


def _read(request: Request, started: Names) -> Model:
    bare = not _is_model_file(request.given)
    record = {"family": "table", **request.record} if bare else request.record
    settings = validated(record)
    context = Context(settings, request.folder, started)
    build = family_module(settings.family).build
    if _is_python(request.given):
        build = functools.partial(build, target=request.given[0])
    built = with_weights(context, _named(context, build(context)))
    stream = stream_of(context, built)
    if (monotone := settings.monotone) is None:
        monotone = (
            shown_monotone(as_function(built.function)) if built.stream is None else built.monotone
        )
    files = ", ".join(
        Path(p).name if isinstance(p, str) else type(p).__name__ for p in request.given
    )
    identity = identity_of(context, built, files, bare)
    return Model(
        built.n,
        built.k,
        built.names,
        monotone,
        identity["description"],
        identity,
        context.notes,
        constraints_of(context, built),
        files,
        _shown(request, built),
        context,
        built,
        stream,
        functools.partial(_model, request),
    )


def _shown(request: Request, built: Built) -> tuple[Taken, ...]:
    taken = dict(request.taken)
    if taken and _is_python(request.given):
        first = built.function or next(iter(built.stream or ()), None)
        if not isinstance(first, BlackBox | Formula):  # it has its own n and k
            taken = {key: value for key, value in taken.items() if key not in ("n", "k")}
    if not taken:
        return ()
    settings = (f"{key}={json.dumps(v, ensure_ascii=False):.100}" for key, v in taken.items())
    return (Taken("the settings", ", ".join(settings)),)


def _named(context: Context[Any], built: Built | Function) -> Built:
    """With the declared names, where the builder has not applied them itself."""
    settings, built = context.settings, built if isinstance(built, Built) else Built.of(built)
    if settings.n not in (None, built.n) or settings.k not in (None, built.k):
        raise InputError(
            f"wrong shape: the function has n={built.n}, k={built.k}, but "
            f"n={settings.n or built.n}, k={settings.k or built.k} was expected"
        )
    elements = built.names.elements if built.data or built.rounds else context.elements
    labels = settings.labels or built.names.labels
    if (elements or built.names.elements, labels) == (built.names.elements, built.names.labels):
        return built
    names = Names.validated(built.n, built.k, elements or built.names.elements, labels)
    if context.version > 1 and (moved := built.names.moved_in(names)):
        raise InputError(f"the function has {moved} in another place; list the names in its order")
    f = built.function and as_function(built.function, elements=names.elements, labels=names.labels)
    return replace(built, names=names, function=f)
