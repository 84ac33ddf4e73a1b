"""A loaded model: a function, its stream of rounds, and the hash that names both."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ksubmod_cert.functions import Function, Stream
from ksubmod_cert.functions.names import Names


@dataclass(frozen=True)
class Model:
    """`notes` say what the readers decided. `constraints` are arguments for `maximize`."""

    n: int
    k: int
    names: Names
    monotone: bool
    description: str
    identity: dict[str, Any]
    notes: list[str]
    constraints: dict[str, Any]
    _function: Callable[[], Function]
    _stream: Stream

    @cached_property
    def function(self) -> Function:
        """What `check` and `solve` work on. Where the data is a stream, the sum of its rounds."""
        return self._function()

    def stream(self, rounds: int | None = None) -> Stream:
        return self._stream if rounds is None else self._stream.with_rounds(rounds)

    def __repr__(self) -> str:
        return f"Model({self.description})"
