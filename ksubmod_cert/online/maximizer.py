"""The public learner: its arguments, its model, and saving and resuming it."""

from __future__ import annotations

import functools
import secrets
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from ksubmod_cert.certificate.header import Header
from ksubmod_cert.certificate.reader import Reader
from ksubmod_cert.certificate.writer import Writer
from ksubmod_cert.errors import InputError
from ksubmod_cert.limits import Limits
from ksubmod_cert.names import Names
from ksubmod_cert.numeric import whole_number
from ksubmod_cert.online import persistence, sources
from ksubmod_cert.online.checkpoint import Checkpoint
from ksubmod_cert.online.heuristics import Heuristic
from ksubmod_cert.online.learner import Learner
from ksubmod_cert.online.settings import make_header
from ksubmod_cert.problem import Problem
from ksubmod_cert.statement import Statement
from ksubmod_cert.stating import renamed, require_model, stated


class OnlineMaximizer(Learner):
    """Call `play`, then `update(f)`. It earns `ratio` of the best fixed assignment, less O(√T).

    That holds in expectation. The "plain" policy plays the algorithm with this guarantee. The
    "guarded" policy keeps it as a shadow, and plays a heuristic for as long as that keeps up.
    `budget`, `label_budgets`, `costs` and `capacity` are as in `maximize`; a `model` brings its
    own. See docs/online.md and docs/budgets.md.
    """

    def __init__(
        self,
        n: int,
        k: int,
        monotone: bool = False,
        seed: int | None = 0,
        certificate: str | Path | None = None,
        *,
        budget: int | None = None,
        label_budgets: Any = None,
        costs: Any = None,
        capacity: Any = None,
        policy: str = "guarded",
        heuristic: Heuristic | None = None,
        alpha: float | str | None = None,
        oracle: str = "closed-form",
        learner: str = "regret-matching",
        horizon: int | None = None,
        step: float | None = None,
        adversary: str = "adaptive",
        model: Any = None,
        compact: bool = False,
        overwrite: bool = False,
        elements: Iterable[Any] | None = None,
        labels: Iterable[Any] | None = None,
    ) -> None:
        seed = secrets.randbits(53) if seed is None else whole_number(seed, "seed", 0)
        limits = Limits(budget, label_budgets, costs, capacity)
        problem = renamed(_problem(model, n, k, monotone), elements, labels).under(limits)
        choices: dict[str, Any] = {
            "policy": policy,
            "oracle": oracle,
            "learner": learner,
            "adversary": adversary,
        }
        choices |= {"seed": seed, "compact": compact}
        header = make_header(problem, choices, alpha, horizon, step)
        self._begin(header, heuristic, problem)
        if certificate is not None:
            self._writer = Writer.create(certificate, header, overwrite)

    def _begin(self, header: Header, heuristic: Heuristic | None, problem: Problem) -> Self:
        super().__init__(header, heuristic)
        self.problem = str(problem)
        if header.sources and problem.model is not None:
            self._source_of = functools.partial(sources.source_of, problem.model)
        return self

    def save(self, path: str | Path, *, overwrite: bool = False) -> None:
        """Write a checkpoint for `load`."""
        persistence.checkpoint_of(self).save(path, overwrite)

    @classmethod
    def load(
        cls,
        path: str | Path,
        certificate: str | Path | None = None,
        *,
        heuristic: Heuristic | None = None,
    ) -> Self:
        """Continue from a checkpoint, and with its certificate if that ends at the same round."""
        saved = Checkpoint.load(path)
        self = cls.__new__(cls)._begin(
            saved.header, heuristic, Statement.of_header(saved.header).problem
        )
        persistence.restore(self, saved, certificate)
        return self

    @classmethod
    def resume(
        cls, certificate: str | Path, *, model: Any = None, heuristic: Heuristic | None = None
    ) -> Self:
        """Continue a certificate after its last whole round. A compact one needs its `model`."""
        header = Reader(certificate).header
        problem = persistence.problem_to_continue(certificate, header, model, Limits())
        return cls._continued(certificate, header, problem, heuristic)

    @classmethod
    def _continued(
        cls, certificate: str | Path, header: Header, problem: Problem, heuristic: Heuristic | None
    ) -> Self:
        self = cls.__new__(cls)._begin(header, heuristic, problem)
        persistence.continue_certificate(self, certificate, problem.model)
        return self


def _problem(model: Any, n: int, k: int, monotone: bool) -> Problem:
    n, k = whole_number(n, "n", 1), whole_number(k, "k", 1)
    if monotone not in (False, True):
        raise InputError(f"monotone must be True or False; got {monotone!r}")
    if model is None:
        problem = Problem.of_shape(n, k, Names(), "the functions given, added up over the rounds")
    else:
        problem = stated(stated(require_model(model)), n, k)
    return replace(problem, monotone=bool(monotone))
