"""The door: from whatever a user passes for the functions, to one `Problem`."""

import itertools
from collections.abc import Callable, Iterable, Mapping, Sized
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface import Function, Stream, as_function
from ksubmod_cert.names import Names
from ksubmod_cert.problem import Origin, Problem
from ksubmod_cert.statement import Statement

# A callable does not know its n and k. This gives a file's, and is asked only if they are needed.
Sizes: TypeAlias = Callable[[], Mapping[str, int]]


def stated(
    source: Any,
    n: int | None = None,
    k: int | None = None,
    *,
    one: bool = False,
    sizes: Sizes = dict,
) -> Problem:
    """From a model or its path, one function for all rounds, or a function for each.

    With `one`, a list is a table of values, and not a list of rounds.
    """
    if is_path(source):
        source = _loaded(source, {}, n, k)
    if isinstance(source, Origin | Problem):
        problem = source if isinstance(source, Problem) else source.problem
        if n not in (None, problem.n) or k not in (None, problem.k):
            raise InputError(
                f"wrong shape: the model has n={problem.n}, k={problem.k}, but "
                f"n={n or problem.n}, k={k or problem.k} was expected"
            )
        return problem
    if one or callable(source) or _is_table(source) or hasattr(source, "free_symbols"):
        return _of_function(source, n, k, sizes)
    if not isinstance(source, Iterable):
        raise InputError(f"model must be a model, a path or functions; got {type(source).__name__}")
    endless = isinstance(source, Stream) and source.endless
    count = len(source) if isinstance(source, Sized) and not endless else None
    first, rounds = peeked(source)
    if first is None:
        raise InputError("there is no function to play")
    problem = _of_function(first, n, k, sizes)
    objective = f"{problem.objective}, added up over the rounds"
    return replace(problem, objective=objective, given=rounds, count=count)


def stated_for(
    stored: Statement, source: Any, n: int | None = None, k: int | None = None, *, one: bool = False
) -> Problem:
    """The problem to hold a stored file against. It fills in only what the user left open."""
    if source is None:
        return stored.problem
    if is_path(source):
        source = _loaded(source, stored.identity, n, k)
    if isinstance(source, Origin) and not one:
        source = source.started_with(stored.names)
    return stated(source, n, k, one=one, sizes=lambda: {"n": stored.n, "k": stored.k})


def require_model(source: Any) -> Any:
    if not (source is None or is_path(source) or isinstance(source, Origin | Problem)):
        raise InputError(f"model must be a loaded model or its path; got {type(source).__name__}")
    return source


def renamed(problem: Problem, elements: Any, labels: Any) -> Problem:
    """With the names that are given in place of its own."""
    given, own = Names.validated(problem.n, problem.k, elements, labels), problem.names
    return replace(problem, names=given.filled_from(own))


def is_path(source: Any) -> bool:
    paths = source if isinstance(source, list | tuple) else [source]
    return bool(paths) and all(isinstance(path, str | Path) for path in paths)


def peeked(items: Iterable[Any]) -> tuple[Any, Iterable[Any]]:
    """The first item or None, and all of them. Nothing is asked for twice, or before its turn."""
    first: Any = next(rest := iter(items), None)
    if isinstance(items, Stream):
        return first, replace(items, make=lambda t: items.make(t) if t else first)
    return first, items if type(items) in (list, tuple) else itertools.chain([first], rest)


def _loaded(path: Any, identity: Mapping[str, Any], n: int | None, k: int | None) -> Origin:
    from ksubmod_cert.models.load import model_for  # the readers are slow to import

    return model_for(
        path, identity, {key: v for key, v in {"n": n, "k": k}.items() if v is not None}
    )


def _is_table(source: Any) -> bool:
    return hasattr(source, "shape") and len(set(source.shape)) == 1


def _of_function(f: Any, n: int | None, k: int | None, sizes: Sizes) -> Problem:
    sized = isinstance(f, Function) or not (callable(f) or hasattr(f, "free_symbols"))
    own = {"n": n, "k": k}
    taken = {} if sized or None not in (n, k) else sizes()
    taken = {name: size for name, size in taken.items() if own[name] is None}
    problem = Problem.of(as_function(f, taken.get("n", n), taken.get("k", k)))
    for name, size in taken.items():
        problem = problem.taking(name, f"{size:,}")
    return problem
