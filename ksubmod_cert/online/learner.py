"""The online learner: `play`, then `update`. It knows no file but its certificate."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from ksubmod_cert.certificate import layout
from ksubmod_cert.certificate.header import Header
from ksubmod_cert.certificate.layout import Position, Rounds
from ksubmod_cert.certificate.writer import Writer
from ksubmod_cert.errors import InputError
from ksubmod_cert.interface import Function
from ksubmod_cert.interface.coerce import as_next_function
from ksubmod_cert.lattice import Assignment, as_labels
from ksubmod_cert.limits import described
from ksubmod_cert.numeric import Floats, Ints, Number, to_floats
from ksubmod_cert.online.feedback import feedback_of, gains_along, require_legal, reward_error
from ksubmod_cert.online.heuristics import Heuristic, Leader
from ksubmod_cert.online.replay import shadow_of
from ksubmod_cert.online.shadow import Draw, State


@dataclass(frozen=True)
class Move:
    draw: Draw
    play: Ints | None = None  # until `play` is called
    by_heuristic: bool = False


class Moment(NamedTuple):
    """These change together, in one assignment, so an interrupted round leaves no trace."""

    state: State
    position: Position
    move: Move | None = None


class Learner:
    def __init__(self, header: Header, heuristic: Heuristic | None) -> None:
        usable = header.policy == "guarded" and isinstance(heuristic, Heuristic)
        if heuristic is not None and not usable:
            raise InputError("a heuristic needs propose(), observe(f) and the guarded policy")
        if heuristic is None and header.policy == "guarded":
            heuristic = Leader(header.n, header.k, header.seed, **header.constraints or {})
        self.n, self.k, self.monotone = header.n, header.k, header.monotone
        self.alpha, self.seed = header.alpha, header.seed
        self._header, self._shadow = header, shadow_of(header)
        self._heuristic: Any = heuristic
        self._names = header.names
        self._source_of: Callable[[int], bytes | None] | None = None  # a round's hash, by index
        self._writer: Writer | None = None
        self._wrapped: Function | None = None  # the last round's callable
        self._closed = False
        self._now = Moment(self._shadow.start(), layout.start(header))

    @property
    def ratio(self) -> float | None:
        """None where no theorem applies: under some constraints, or while Σ f(0) is negative."""
        applies = self._shadow.has_ratio and self._now.state.base >= 0
        return 1 / (1 + self.alpha) if applies else None

    @property
    def rounds(self) -> int:
        return self._now.state.rounds

    @property
    def reward(self) -> float:
        return self._now.state.reward

    @property
    def optimum_upper_bound(self) -> float:
        """The learner's own figure; `audit` recomputes it."""
        return self._shadow.claim(self._now.state).optimum_at_most

    def _move(self) -> Move:
        """Each round is drawn once, so that a solver is asked the same things in a replay."""
        if (move := self._now.move) is None:
            move = Move(self._shadow.draw(self._now.state))
            self._now = self._now._replace(move=move)
        return move

    def strategy(self) -> tuple[Floats, Floats]:
        """θ and p for the coming round, one row per element. Both follow from past rounds.

        Under constraints both are θ: the weight that the sampler is given for each label.
        """
        theta, p = self._shadow.strategy(self._move().draw)
        return theta.T.copy(), p.T.copy()

    def play(self) -> Assignment:
        """This round's assignment. It stays the same until `update`."""
        if self._closed:
            raise InputError("the learner is closed")
        move = self._move()
        if (play := move.play) is None:
            led = self._heuristic is not None and self._shadow.permits_heuristic(self._now.state)
            play = self._proposal() if led else move.draw.labels % (self.k + 1)
            self._now = self._now._replace(move=replace(move, play=play, by_heuristic=led))
        return tuple(play.tolist())

    def _proposal(self) -> Ints:
        try:
            x = as_labels(self._heuristic.propose(), self.n, self.k).copy()
            if self._header.rules and not self._header.rules.allow(x[None])[0]:
                limits = described(self._header.constraints, self._names)
                raise InputError(
                    f"its proposal {self._names.describe(x.tolist())} does not keep {limits}"
                )
        except InputError as error:
            raise InputError(f"round {self.rounds + 1}, the heuristic: {error}") from error
        return x

    def update(self, f: Any) -> float:
        """Learn from this round's function and return the reward. After an error, call it again."""
        state, position, move = self._now
        if move is None or move.play is None or self._closed:
            problem = "the learner is closed" if self._closed else "call play() before update()"
            raise InputError(f"round {state.rounds + 1}: {problem}")
        before = self._heuristic_state()
        try:
            one = self._observed(self._as_function(f), move)
            new, summary = self._shadow.advanced(state, one)
            if self._writer:
                position = self._writer.append(position, one, summary, self._heuristic_state())
            self._now = Moment(new, position)
        except BaseException as error:
            if self._now.state is state and before is not None:
                self._heuristic.restore(before)
            if isinstance(error, InputError):
                error.args = (f"round {state.rounds + 1}, {error}",)
            raise
        return one.reward

    def _as_function(self, given: Any) -> Function:
        f = as_next_function(given, self.n, self.k, self._wrapped)
        self._wrapped = None if f is given else f
        return f

    def _observed(self, f: Function, move: Move) -> Rounds:
        draw, self._names = move.draw, self._names.aligned_with(f.names)
        feedback = feedback_of(gains_along(f, draw.labels, draw.rank, self._header))
        require_legal(feedback, self._header, self._names)
        if self._heuristic is not None:
            self._heuristic.observe(f)
        reward = self._value_of_proposal(f, move.play) if move.by_heuristic else feedback.value
        error = reward_error(feedback, reward, self.n)
        one = Rounds(
            self.rounds + 1, feedback.base, feedback.value, float(reward), error, feedback.b
        )
        source = self._source_of and self._source_of(self.rounds) or bytes(layout.DIGEST_BYTES)
        return replace(one, **vars(draw), play=move.play, source=np.frombuffer(source, np.uint8))

    def _value_of_proposal(self, f: Function, play: Any) -> Number:
        ask = getattr(self._heuristic, "known_value", None)
        known = ask(play) if ask else None
        return f.evaluate(play) if known is None else known

    def _heuristic_state(self) -> Floats | None:
        if not hasattr(self._heuristic, "restore"):
            return None
        return to_floats(self._heuristic.state()).flatten()

    def close(self) -> None:
        """Write the final claim, which marks the certificate as finished."""
        self._shut(finished=True)

    def _shut(self, finished: bool) -> None:
        writer, self._writer, self._closed = self._writer, None, True
        if writer:
            try:
                if finished:
                    writer.finish(self._now.position, self._shadow.claim(self._now.state))
            finally:
                writer.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *details: object) -> None:
        self._shut(finished=error_type is None)

    def __getstate__(self) -> dict[str, Any]:
        if self._writer:
            raise InputError(
                "a learner that is writing a certificate cannot be copied or pickled; "
                "close it, and continue elsewhere with OnlineMaximizer.resume"
            )
        return {**vars(self), "_source_of": None, "_wrapped": None}
