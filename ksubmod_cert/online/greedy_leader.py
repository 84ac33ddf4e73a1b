"""The default heuristic under constraints: greedy, on a fading mean of the rounds.

Functions cannot be saved between processes, so the mean is kept as numbers. While the rounds only
reweigh the same parts (edges, samples, clients), it is the mean of their weights. Otherwise it is
the mean of the gains that greedy saw at each stage of its work. That is a rougher guide, so its
picks are played only once they have beaten the others.
"""

import numpy as np

from ksubmod_cert.interface import Function, is_plain
from ksubmod_cert.interface.tracker import Tracker
from ksubmod_cert.interface.weighted import Weighted
from ksubmod_cert.numeric import Floats, Ints, Number, to_floats
from ksubmod_cert.online.contest import Contest
from ksubmod_cert.room import Room, most_picks, pick_costs
from ksubmod_cert.rules import Rules
from ksubmod_cert.seeds import generator

SHORTEST_MEMORY, FORGETTING = 4, 10  # after t rounds, the mean spans about 4 + t/10 of them
LONGEST_WAIT = 16  # rounds between two solves of the mean
MOST_STAGES, MOST_CELLS = 12, 2**19


class GreedyLeader:
    def __init__(self, rules: Rules, seed: int) -> None:
        self._rules, self._seed, self._rounds = rules, seed, 0
        self._x = _arbitrary(rules, generator(seed, "leader"))
        self._weights, self._fingerprint = np.zeros(0), 0.0
        self._gains, self._contest = np.zeros(0), Contest(self._x)
        n, k = rules.n, rules.k
        self._costs = pick_costs(rules)
        passes = 1 if self._costs is None else 2  # by gain, and by gain per cost
        picks = most_picks(rules)
        stages = max(1, min(picks, MOST_STAGES, MOST_CELLS // (n * k * passes)))
        self._shape, self._picks_per_stage = (passes, stages, n, k), -(-picks // stages)
        self.evaluated: tuple[Ints, Number] | None = None  # in the round last observed

    def propose(self) -> Ints:
        return self._x

    def observe(self, f: Function) -> None:
        self.evaluated = self._x, (value := f.evaluate(self._x))
        self._rounds += 1
        share = 1 / min(self._rounds, SHORTEST_MEMORY + self._rounds / FORGETTING)
        if is_plain(f, Weighted) and self._has_the_same_parts(f):
            self._follow_weights(f, share)
        else:
            self._follow_gains(f, float(to_floats(value)), share)

    def _has_the_same_parts(self, f: Weighted) -> bool:
        if self._rounds == 1:
            return len(f.weights) > 0
        return len(f.weights) == len(self._weights) > 0 and self._probed(f) == self._fingerprint

    def _probed(self, f: Weighted) -> float:
        """The proposal's value under fixed irregular weights, which tells its parts apart."""
        weights = 1 + np.arange(len(f.weights)) * 7919 % 1009
        return float(to_floats(f.reweighted(weights).evaluate(self._x)))

    def _follow_weights(self, f: Weighted, share: float) -> None:
        from ksubmod_cert.offline.methods import Task, greedy

        weights = to_floats(f.weights)
        old = self._weights if len(self._weights) else weights
        self._weights, x = old + share * (weights - old), self._x
        if self._rounds % int(np.clip(self._rounds // 8, 1, LONGEST_WAIT)) == 0:
            mean = f.reweighted(self._weights)
            found = greedy(Task(mean, self._rules, False, False, self._seed, None), True)
            self._x = max(x, found.x, key=mean.evaluate)
        if self._x is not x or self._rounds == 1:
            self._fingerprint = self._probed(f)

    def _follow_gains(self, f: Function, value: float, share: float) -> None:
        fresh = not len(self._gains)
        means = np.zeros(self._shape) if fresh else self._gains.reshape(self._shape).copy()
        built = [
            self._greedy_pass(f.tracker(), mean, 1.0 if fresh else share, per_cost=bool(rule))
            for rule, mean in enumerate(means)
        ]
        self._contest.champion = self._x
        self._contest.hold(f, value, built, 1 / share)
        self._x = self._contest.champion
        self._gains, self._weights = means.ravel(), np.zeros(0)

    def _greedy_pass(self, tracker: Tracker, means: Floats, share: float, per_cost: bool) -> Ints:
        """Blend this round's gains into each stage's mean, and pick by the mean."""
        room, everyone = Room(self._rules), np.arange(len(tracker.x))
        costs = self._costs if per_cost and self._costs is not None else 1.0
        for mean in means:
            now, free = np.zeros_like(mean), np.flatnonzero(tracker.x == 0)
            if not len(free) or not room.picks:
                break
            now[free] = tracker.gains(free)
            mean += share * (now - mean)
            expected = mean.copy()
            for pick in range(min(self._picks_per_stage, room.picks)):
                allowed = room.allowed(everyone) & (tracker.x == 0)[:, None]
                current = np.full(len(mean), pick == 0)
                while (scores := allowed * expected / costs).max() > 0:
                    element, column = divmod(int(scores.argmax()), mean.shape[1])
                    if current[element]:
                        tracker.add(element, column + 1)
                        room.take(element, column + 1)
                        break
                    # A later pick keeps the part of its gain that this round leaves it.
                    left, first = tracker.gains(np.array([element]))[0], now[element]
                    kept = np.divide(left, first, out=np.ones(len(first)), where=first > 0)
                    expected[element], current[element] = np.maximum(mean[element], 0) * kept, True
        return tracker.x

    def state(self) -> Floats:
        head = [self._rounds, self._fingerprint, len(self._weights), len(self._gains)]
        return np.concatenate([head, self._x, self._weights, self._gains, self._contest.state()])

    def restore(self, state: Floats) -> None:
        n, k = self._rules.n, self._rules.k
        if state.ndim != 1 or len(state) < 4 + n or not np.isfinite(state).all():
            raise ValueError("the state does not fit")
        sizes = [4, n, int(state[2]), int(state[3])]
        head, x, weights, gains, contest = np.split(state.copy(), np.cumsum(sizes))
        sized = sum(sizes) <= len(state) and len(gains) in (0, np.prod(self._shape))
        if not sized or min(head[0], *sizes, x.min()) < 0 or x.max() > k:
            raise ValueError("the state does not fit")
        self._contest.restore(contest)
        self._rounds, self._fingerprint, self._x = int(head[0]), head[1], x.astype(np.int64)
        self._weights, self._gains = weights, gains


def _arbitrary(rules: Rules, random: np.random.Generator) -> Ints:
    """A feasible start, for the round in which nothing is known."""
    x, room = np.zeros(rules.n, dtype=np.int64), Room(rules)
    for element in random.permutation(rules.n)[: most_picks(rules)].tolist():
        if len(labels := np.flatnonzero(room.allowed(np.array([element]))[0])):
            x[element] = labels[random.integers(len(labels))] + 1
            room.take(element, int(x[element]))
    return x
