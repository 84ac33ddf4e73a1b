"""The stated problem: what is maximised, over which elements and labels, under which rules.

It is built once, from the user's arguments. Checking, solving, learning, comparing and every audit
take only this. A stored file is compared with it in `statement.py`, and never merged into it.
"""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface import Function, Stream
from ksubmod_cert.interface.local_sum import is_ambiguous
from ksubmod_cert.limits import Limits, described
from ksubmod_cert.names import Names, first_few
from ksubmod_cert.rules import Rules

FILES_PROBLEM = "the problem is as the file states it"


class Origin(ABC):
    """A loaded model, as a problem sees it. `models/model.py` describes each part."""

    description: str
    identity: dict[str, Any]

    @property
    @abstractmethod
    def function(self) -> Function: ...
    @property
    @abstractmethod
    def problem(self) -> Problem: ...
    @property
    @abstractmethod
    def reading(self) -> int | None: ...
    @property
    @abstractmethod
    def lists_rounds(self) -> bool: ...
    @property
    @abstractmethod
    def grows(self) -> bool: ...
    @abstractmethod
    def stream(self, rounds: int | None = None) -> Stream: ...
    @abstractmethod
    def closed(self) -> Origin: ...
    @abstractmethod
    def started_with(self, names: Names) -> Origin: ...
    @abstractmethod
    def round_sha256(self, index: int) -> bytes | None: ...
    @abstractmethod
    def round_name(self, index: int) -> str: ...


class Taken(NamedTuple):
    """A part of the problem that the user left open, as a file under audit fills it in."""

    part: str
    value: str


@dataclass(frozen=True, eq=False)
class Problem:
    """Its functions come from `model`, or from `given`, or are not at hand."""

    n: int
    k: int
    names: Names
    objective: str
    rules: Rules
    limits: Limits = Limits()  # those that the user stated, in the problem's order
    monotone: bool = False  # whether every round is said to be
    model: Origin | None = None
    given: Function | Iterable[Any] | None = None  # one function for all rounds, or one for each
    count: int | None = None  # of the rounds, where they are listed
    taken: tuple[Taken, ...] = ()
    sample: Function | None = None  # the function, or the first round's

    @classmethod
    def of_shape(cls, n: int, k: int, names: Names, objective: str, **more: Any) -> Problem:
        return cls(n, k, names, objective, Rules.of_record(n, k), **more)

    @classmethod
    def of(cls, f: Function) -> Problem:
        return cls.of_shape(f.n, f.k, f.names, f._in_words(), given=f, sample=f)

    def under(self, limits: Limits) -> Problem:
        """With these limits in place of its own of the same kind."""
        if not limits:
            return self
        limits = (self.limits | limits).in_order(self.n, self.k, self.names)
        return replace(self, limits=limits, rules=limits.rules(self.n, self.k, self.names))

    def taking(self, part: str, value: str) -> Problem:
        return replace(self, taken=(*self.taken, Taken(part, value)))

    @property
    def has_functions(self) -> bool:
        return self.model is not None or self.given is not None

    @property
    def function(self) -> Function:
        """The one to solve. Where a model lists rounds, their sum."""
        if self.model is not None:
            return self.model.function
        if not isinstance(self.given, Function):
            raise InputError("one function is needed here")
        return self.given

    def rounds(self, wanted: int) -> Iterable[Any]:
        """The rounds' functions: at least this many, unless fewer are listed."""
        if self.model is not None:
            stream = self.model.stream()
            return stream.with_rounds(max(wanted, 1)) if stream.endless else stream
        if isinstance(self.given, Function):
            return itertools.repeat(self.given)
        return () if self.given is None else self.given

    @property
    def checked_singly(self) -> Sequence[Function] | Stream:
        """The functions that must each be k-submodular. A sum of rounds can hide a fault."""
        if self.model is None or not self.model.lists_rounds:
            return [self.function]
        if not len(stream := self.model.stream()):
            raise InputError(f"{self.model.description} has no round yet")
        return stream

    @property
    def constraints(self) -> str:
        return described(self.rules.record, self.names)

    @property
    def ambiguous(self) -> bool:
        """Whether a callable gets tuples, and gives other values on arrays. This calls it."""
        code = self.model is not None and self.model.lists_rounds and self.model.reading is None
        functions = self.checked_singly if code else [self.sample] if self.sample else []
        return any(map(is_ambiguous, functions))

    @property
    def taken_in_full(self) -> str:
        return "; ".join(f"{part}: {value}" for part, value in self.taken)

    @property
    def parts_taken(self) -> tuple[str, ...]:
        return tuple(part for part, _ in self.taken)

    def about(self) -> dict[str, Any]:
        """The fields by which an audit's result says what it is about."""
        return {"problem": str(self), "taken": self.parts_taken, "ambiguous": self.ambiguous}

    def __str__(self) -> str:
        elements = f"n={self.n:,} element{'s' * (self.n != 1)}"
        labels = f"k={self.k:,} label{'s' * (self.k != 1)}"
        labels += f" ({first_few(self.names.labels)})" if self.names.labels else ""
        return f"maximise {self.objective}, over {elements} and {labels}, under {self.constraints}"


def provisos(taken: Sequence[str], ambiguous: bool) -> str:
    """For the end of a headline."""
    listed = " and ".join(filter(None, [", ".join(taken[:-1]), *taken[-1:]]))
    from_file = f", taking {listed} from the file" if taken else ""
    return from_file + ", with x as a tuple; as an array it gives other values" * ambiguous
