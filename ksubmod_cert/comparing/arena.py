"""What the learners face: fixed rounds or an adaptive adversary, and the constraints."""

import inspect
import itertools
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface import Function, Stream, as_function
from ksubmod_cert.limits import Limits
from ksubmod_cert.models.rounds import DEFAULT_ROUNDS
from ksubmod_cert.names import Names
from ksubmod_cert.numeric import whole_number
from ksubmod_cert.problem import Origin, Problem
from ksubmod_cert.rules import Rules
from ksubmod_cert.stating import is_path, stated


@dataclass(frozen=True)
class Arena:
    """The problem's rounds come from `stream` or from `adversary`."""

    problem: Problem
    rounds: int
    stream: Stream | None = None
    adversary: Any = None

    @property
    def rules(self) -> Rules:
        return self.problem.rules

    def settings(self, seed: int) -> dict[str, Any]:
        """The arguments that every learner of ours takes."""
        shape = {"n": self.problem.n, "k": self.problem.k, "monotone": self.problem.monotone}
        return {**shape, "seed": seed, **self.problem.limits.arguments}


def as_arena(
    source: Any,
    n: int | None,
    k: int | None,
    rounds: int | None,
    monotone: bool | None,
    limits: Limits,
) -> Arena:
    if monotone not in (None, False, True):
        raise InputError(f"monotone must be True or False; got {monotone!r}")
    rounds = None if rounds is None else whole_number(rounds, "rounds", 1)
    if is_adversary(source):
        if n is None or k is None:
            raise InputError("an adversary needs n (the elements) and k (the labels)")
        n, k = whole_number(n, "n", 1), whole_number(k, "k", 1)
        objective = "the adversary's functions, added up over the rounds"
        problem = Problem.of_shape(n, k, Names(), objective, monotone=bool(monotone))
        return Arena(problem.under(limits), rounds or DEFAULT_ROUNDS, adversary=source)
    of_model = (
        stated(stated(source), n, k) if is_path(source) or isinstance(source, Origin) else None
    )
    stream = _as_stream(
        of_model.model.stream() if of_model and of_model.model else source, n, k, rounds
    )
    problem = (of_model or stated(stream, n, k)).under(limits)
    monotone = problem.monotone if monotone is None else bool(monotone)
    # Other processes get the rounds once, as the stream.
    return Arena(
        replace(problem, monotone=monotone, model=None, given=None, sample=None),
        len(stream),
        stream,
    )


def is_adversary(source: Any) -> bool:
    """A function takes an assignment; an adversary needs the learner and the previous play."""
    if isinstance(source, Function) or not callable(source):
        return False
    try:
        first = list(inspect.signature(source).bind(None).arguments)
    except TypeError:
        return True
    except ValueError:  # a built-in, such as `sum`, may have no signature
        return False
    return inspect.isclass(source) or first == ["learner"]


def _as_stream(source: Any, n: int | None, k: int | None, rounds: int | None) -> Stream:
    if isinstance(source, Stream):
        return source.with_rounds(rounds or len(source))
    if callable(source):
        return Stream.repeated(as_function(source, n, k), rounds or DEFAULT_ROUNDS)
    if not isinstance(source, Iterable) or hasattr(source, "shape"):
        raise InputError(
            "compare needs a model, a stream, a list of functions or an adversary; "
            f"got {type(source).__name__}"
        )
    functions = _of_one_shape(list(itertools.islice(source, rounds)), n, k)
    return Stream(functions.__getitem__, len(functions)).with_rounds(rounds or len(functions))


def _of_one_shape(given: list[Any], n: int | None, k: int | None) -> list[Function]:
    """An entry that is repeated stays one object, so that it is enumerated only once."""
    if not given:
        raise InputError("the list of functions is empty")
    known: dict[int, Function] = {}
    for number, entry in enumerate(given, start=1):
        try:
            f = known[id(entry)] = known.get(id(entry)) or as_function(entry, n, k)
        except InputError as error:
            error.args = (f"round {number}: {error}",)
            raise
        n, k = f.n, f.k
    return [known[id(entry)] for entry in given]
