"""`file.py:name`: the one case where the user asks for code to be run."""

import re
import runpy
import sys
from dataclasses import replace
from typing import Any

from ksubmod_cert.errors import InputError, KSubmodError
from ksubmod_cert.interface import BlackBox, Function, Stream, as_function
from ksubmod_cert.interface.coerce import as_next_function
from ksubmod_cert.models.built import Built
from ksubmod_cert.models.context import Context
from ksubmod_cert.models.rounds import shown_monotone
from ksubmod_cert.models.schema import Settings
from ksubmod_cert.readers.source import Source

TARGET = re.compile(r"(.+\.py):(\w+)")
MAX_LOOKED_AT = 10_000  # rounds, to tell whether all are monotone


class Keys(Settings):
    vectorized: bool = False


def python_object(source: Source, name: str) -> Any:
    if (folder := str(source.path.resolve().parent)) not in sys.path:
        sys.path.append(folder)
    try:
        names = runpy.run_path(str(source.path), run_name="ksubmod_cert_target")
    except (Exception, SystemExit) as error:
        raise source.error(f"running it raised {type(error).__name__}: {error}") from error
    if name not in names:
        raise source.error(f"it defines no {name!r}")
    return names[name]


def build(context: Context[Keys], target: str = "") -> Built:
    """The name may hold anything that stands for a function, a `Stream`, or a list of functions."""
    if not (match := TARGET.fullmatch(target)):
        raise InputError("a model file cannot run Python; give file.py:name in its place")
    settings = context.settings
    source = Source(match[1], settings.encoding)
    context.hashes += [source.sha256, match[2]]
    found = python_object(source, match[2])

    last: Function | None = None

    def function_of(f: Any) -> Function:
        nonlocal last
        if callable(f) and not isinstance(f, Function):
            if settings.n is None or settings.k is None:
                raise InputError("a Python function needs n and k")
            if settings.vectorized and not hasattr(f, "free_symbols"):
                return BlackBox(f, settings.n, settings.k, vectorized=True)
            return (last := as_next_function(f, settings.n, settings.k, last))
        return as_function(f, settings.n, settings.k)

    if isinstance(found, list | tuple) and found and callable(found[0]):
        found = Stream(found.__getitem__, len(found), settled=True)
    if not isinstance(found, Stream):
        return Built.of(function_of(found))
    if not len(found):
        raise source.error(f"{match[2]} has no round")
    make = found.make

    def of_round(index: int) -> Function:
        try:
            made = make(index)
        except KSubmodError:
            raise
        except (Exception, SystemExit) as error:
            problem = f"making round {index + 1} raised {type(error).__name__}: {error}"
            raise source.error(problem) from error
        return function_of(made)

    found = replace(found, make=of_round)
    first = found[0]
    rounds = (
        [found.base] if found.base else () if found.endless or len(found) > MAX_LOOKED_AT else found
    )
    monotone = bool(rounds) and all(shown_monotone(function_of(f)) for f in rounds)
    return Built(first.n, first.k, first.names, stream=found, monotone=monotone)
