"""One run of one learner, refereed: we check each play, and we work out each reward."""

import contextlib
import inspect
import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from ksubmod_cert.comparing.arena import Arena
from ksubmod_cert.comparing.built_in import RandomPlay
from ksubmod_cert.comparing.entrants import Entrant, built, copied
from ksubmod_cert.comparing.isolation import LearnerView, private, seeded_globals
from ksubmod_cert.comparing.optimum import Bracket, Optimum, summed
from ksubmod_cert.errors import EvaluationError, InputError, KSubmodError
from ksubmod_cert.interface import Function, as_function
from ksubmod_cert.interface.sums import sample_size
from ksubmod_cert.lattice import Assignment, as_labels
from ksubmod_cert.numeric import Ints, to_floats
from ksubmod_cert.problem import Problem


@dataclass
class Trace:
    """Figures at each measured round, summed over the rounds so far.

    One fixed assignment, the probe, is scored both as the rounds are played and as they are added
    up for the optimum. If the two differ, the rounds did not keep still.
    """

    reward: list[float] = field(default_factory=list)
    optimum: list[Bracket] = field(default_factory=list)
    probe_played: list[float] = field(default_factory=list)
    probe_summed: list[float] = field(default_factory=list)
    probe_size: float = 0.0
    has_strategy: bool = False
    samples: int | None = None


@dataclass(frozen=True)
class Referee:
    arena: Arena
    points: tuple[int, ...]
    method: str

    def run(self, entrant: Entrant, seed: int) -> Trace:
        """Against an adversary, the trace holds this run's own optimum too."""
        trace = Trace()
        with seeded_globals(seed), _placed(f"learner {entrant.name!r}, seed {seed}"):
            functions = self._played(entrant, seed, trace)
            if self.arena.stream is None:
                self._add_optima(map(private, functions), trace)
            for _ in functions:
                pass
        return trace

    def stream_optimum(self) -> Trace:
        """The same for every learner and seed."""
        trace, first = Trace(), self._function(1)
        if all(f is first for f in self.arena.stream or ()):
            once = Optimum(self.arena, self.method, 1).after(first)
            value = _value(first, self._probe())
            trace.optimum = [once.times(t) for t in self.points]
            trace.probe_summed = [value * t for t in self.points]
        else:
            self._add_optima(map(self._function, itertools.count(1)), trace)
        return trace

    def _add_optima(self, functions: Iterable[Function], trace: Trace) -> None:
        optimum = Optimum(self.arena, self.method, len(self.points))
        probe, probed = self._probe(), 0.0
        for start, stop in itertools.pairwise([0, *self.points]):
            stretch = summed(itertools.islice(functions, stop - start))
            with _placed(f"the optimum of rounds 1 to {stop}"):
                trace.optimum.append(optimum.after(stretch))
                trace.probe_summed.append(probed := probed + _value(stretch, probe))

    def _probe(self) -> Ints:
        return RandomPlay(**self.arena.settings(0)).play()

    def _function(self, t: int) -> Function:
        stream: Any = self.arena.stream
        problem = self.arena.problem
        with _blaming(f"round {t}, the stream"):
            f = as_function(stream[t - 1], problem.n, problem.k)
            problem.names.aligned_with(f.names)
            return f

    def _played(self, entrant: Entrant, seed: int, trace: Trace) -> Iterator[Function]:
        """Plays the rounds, and yields each one's function."""
        with _blaming("making it"):
            learner = entrant.fresh(self.arena, seed)
        view, adversary = LearnerView(learner, self.arena.problem, seed), self._adversary(seed)
        trace.has_strategy = hasattr(learner, "strategy")
        probe, points = self._probe(), set(self.points)
        previous, reward, probed = None, 0.0, 0.0
        for t in range(1, self.arena.rounds + 1):
            view.rounds = t - 1
            f = self._function(t) if adversary is None else _chosen(adversary, view, previous)
            with _blaming(f"round {t}, play()"):
                x = _feasible(learner.play(), self.arena.problem)
            with _blaming(f"round {t}"):
                reward, sample = reward + _value(f, x), _value(f, probe)
            probed, trace.probe_size = probed + sample, trace.probe_size + abs(sample)
            previous, trace.samples = tuple(x.tolist()), trace.samples or sample_size(f)
            with _blaming(f"round {t}, update()"):
                learner.update(f if entrant.built_in else private(f))
            if t in points:
                trace.reward.append(reward)
                trace.probe_played.append(probed)
            yield f

    def _adversary(self, seed: int) -> Any:
        given = self.arena.adversary
        with _blaming("making the adversary"):
            return built(given, self.arena, seed) if inspect.isclass(given) else copied(given)


def _chosen(adversary: Any, view: LearnerView, previous: Assignment | None) -> Function:
    with _blaming(f"round {view.rounds + 1}, the adversary"):
        return as_function(adversary(view, previous), view.n, view.k)


def _value(f: Function, x: Ints) -> float:
    return float(to_floats(f.evaluate(x)))


def _feasible(play: Any, problem: Problem) -> Ints:
    if play is None:
        raise InputError("it returned None, not an assignment")
    x = as_labels(play, problem.n, problem.k).copy()
    if not problem.rules.allow(x[None])[0]:
        shown = problem.names.describe(x.tolist())
        raise InputError(f"its assignment {shown} does not keep {problem.constraints}")
    return x


@contextlib.contextmanager
def _placed(place: str) -> Iterator[None]:
    try:
        yield
    except KSubmodError as error:
        error.args = (f"{place}, {error}",)
        raise


@contextlib.contextmanager
def _blaming(place: str) -> Iterator[None]:
    """Around the user's code. Not even `sys.exit(0)` may pass for a finished comparison."""
    try:
        yield
    except KSubmodError as error:
        error.args = (f"{place}: {error}",)
        raise
    except (Exception, SystemExit) as error:
        raise EvaluationError(f"{place}: it raised {type(error).__name__}: {error}") from error
