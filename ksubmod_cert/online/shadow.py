"""Algorithm 3 and its accounts, as pure steps from one state to the next."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ksubmod_cert.certificate.header import Claim, Header
from ksubmod_cert.certificate.layout import Rounds
from ksubmod_cert.game.loss import played_advantage
from ksubmod_cert.game.olo import GradientDescent, RegretMatching
from ksubmod_cert.game.selection import GRID, SelectionAlgorithm, SelectionState, make_oracle
from ksubmod_cert.numeric import EPSILON, Floats, Ints, float_above
from ksubmod_cert.seeds import bits


@dataclass(frozen=True)
class State:
    selection: SelectionState
    path_advantage: Floats
    rounds: int = 0
    value: float = 0.0  # earned by the certified path
    reward: float = 0.0  # earned by the plays
    error: float = 0.0
    largest_gap: float = 0.0
    magnitude: float = 0.0  # of all that was summed, which bounds the rounding


class Shadow:
    def __init__(self, header: Header) -> None:
        self.header = header
        oracle = make_oracle(header.oracle, header.width, header.alpha, header.monotone)
        learner = RegretMatching() if header.step is None else GradientDescent(header.step)
        self.algorithm = SelectionAlgorithm(header.alpha, header.monotone, oracle, learner)
        self._generator = bits(header.seed, "draws")
        self._drawn: int | None = 0

    def start(self) -> State:
        n, width = self.header.n, self.header.width
        return State(SelectionState.start(n, width), np.zeros((width, n)))

    def draw(self, state: State, p: Floats) -> Ints:
        """Round t uses the t-th block of n outputs of the generator, however we got here."""
        n, drawn, self._drawn = self.header.n, self._drawn, None
        if drawn != state.rounds:
            self._generator = bits(self.header.seed, "draws").advance(state.rounds * n)
        uniform = (self._generator.random_raw(n) >> np.uint64(16)) / GRID
        self._drawn = state.rounds + 1
        labels = np.ones(n, dtype=np.int64)
        for row in p[:-1]:
            uniform -= row
            labels += uniform >= 0
        return labels

    def permits_heuristic(self, state: State) -> bool:
        allowance = self.header.allowance * state.largest_gap * math.sqrt(state.rounds)
        return state.value - state.reward <= allowance

    def advanced(self, state: State, one: Rounds) -> tuple[State, tuple[float, ...]]:
        """The state after one round, and that round's summary row."""
        selection, slack = self.algorithm.updated(state.selection, one.p, one.b)
        new = State(
            selection,
            state.path_advantage + played_advantage(one.labels, one.b, self.header.monotone),
            state.rounds + 1,
            state.value + one.value,
            state.reward + one.reward,
            state.error + one.error,
            max(state.largest_gap, abs(one.value - one.reward)),
            state.magnitude
            + self.header.n * float(one.b.max())
            + abs(one.value)
            + abs(one.reward)
            + one.error,
        )
        upper = self._upper_bound(new)
        summary = (
            new.rounds,
            one.reward,
            new.reward,
            new.value - new.reward,
            selection.distance.max() / new.rounds,
            self.algorithm.distance_bound(selection).max() / new.rounds,
            slack.max(),
            selection.total_loss.max(axis=0).sum(),
            upper,
            upper / (1 + self.header.alpha) - new.reward,
        )
        return new, tuple(map(float, summary))

    def _upper_bound(self, state: State) -> float:
        return state.value + state.error + float(state.path_advantage.max(axis=0).sum())

    def claim(self, state: State) -> Claim:
        """Weakened by more than the auditor's bound on rounding, so that it follows rigorously."""
        steps = self.header.width + 16 + state.rounds + self.header.n
        margin = 32 * EPSILON * steps * state.magnitude + 1e-140 * (state.magnitude > 0)
        return Claim(
            state.rounds,
            -float_above(-1 / (1 + Fraction(self.header.alpha))),
            state.reward - state.error - margin,
            self._upper_bound(state) + margin,
        )
