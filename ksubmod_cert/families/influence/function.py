"""k-topic influence under independent cascade: the nodes that at least one topic reaches.

A sample is a random target node and, for each topic, the nodes whose cascade would reach it.
The sample is fixed by a seed, so f is a coverage function: an unbiased estimate of the spread
that is itself exactly k-submodular.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.families.coverage.function import Coverage
from ksubmod_cert.families.cut.function import validated_edges
from ksubmod_cert.families.influence.cascades import BATCH_CELLS, Network
from ksubmod_cert.interface.base import MAX_SIZES, Function, Resampler
from ksubmod_cert.numeric import (
    Floats,
    Ints,
    Number,
    as_array,
    simplest,
    to_floats,
    whole_number,
)
from ksubmod_cert.seeds import generator

USUAL_SAMPLES = 10_000
MAX_SAMPLES = 10_000_000
MAX_SAMPLE_ENTRIES = 30_000_000
MAX_GROWN_ENTRIES = 12_000_000
SIMULATION_STREAM = 1  # samples use their own size, and the first sample uses 0
RELATIVE_ERROR = 0.003
FIRST_TRIALS = 200
ENOUGH_TRIALS, MAX_TRIALS = 20_000, 2_000_000
ENOUGH_REACHED, MAX_REACHED = 300_000, 20_000_000  # nodes, over all trials


class Influence(Coverage):
    """`probabilities[a, i−1]` is the chance that arc a passes topic i on.

    The elements are the `candidates` (by default all nodes); `elements` names them. Without
    `samples`, f has 10,000, and `maximize` draws more until its answer holds up on fresh ones.
    """

    _what_is_maximised = "the number of nodes reached"
    _fixed = (*Coverage._fixed, "candidates", "network", "seed")

    def __init__(
        self,
        nodes: int,
        arcs: Any,
        probabilities: Any,
        *,
        candidates: Sequence[int] | None = None,
        samples: int | None = None,
        seed: int = 0,
        elements: Iterable[Any] | None = None,
        labels: Iterable[Any] | None = None,
    ) -> None:
        ends = validated_edges(arcs, whole_number(nodes, "nodes", 1))
        chances = _validated_chances(probabilities, len(ends))
        chosen = np.arange(nodes) if candidates is None else _validated_nodes(candidates, nodes)
        Function.__init__(self, len(chosen), chances.shape[1], elements, labels)
        self.candidates, self.seed = chosen, whole_number(seed, "seed", 0)
        self.network = Network(nodes, ends[:, 1], ends[:, 0], chances)  # arcs reversed
        self._sample_is_fixed = samples is not None
        count = (
            USUAL_SAMPLES if samples is None else whole_number(samples, "samples", 1, MAX_SAMPLES)
        )
        random = generator(self.seed, "cascades")
        targets = random.integers(nodes, size=count)
        choices, items, self.nodes_visited = self.sample(targets, random)
        self._connect(choices, items, np.ones(count, np.int64))
        self.unit, self.draws = self.unit_for(count), count

    def unit_for(self, samples: int) -> Number:
        return simplest(Fraction(self.network.nodes, samples))

    def sample(
        self, targets: Ints, random: np.random.Generator, quickly: bool = False
    ) -> tuple[Ints, Ints, int]:
        """The choices that reach each target, as pairs, and how many nodes the search visited."""
        search = self.network.reached_quickly if quickly else self.network.reached
        element_of = np.full(self.network.nodes, -1)
        element_of[self.candidates] = np.arange(self.n)
        choices, items, visited = [], [], 0
        for topic in range(self.k):
            for draw, node in search(topic, targets[:, None], random):
                if (visited := visited + len(node)) > MAX_SAMPLE_ENTRIES:
                    raise LimitError(
                        f"the cascades reach more than {MAX_SAMPLE_ENTRIES:,} nodes in all; "
                        "use fewer samples or lower probabilities"
                    )
                usable = (element := element_of[node]) >= 0
                choices.append(element[usable] * self.k + topic)
                items.append(draw[usable])
        return np.concatenate(choices), np.concatenate(items), visited

    def resampler(self) -> Resampler:
        """A thinned or summed sample estimates something else than the spread, so it is kept."""
        return CascadeResampler(self, not self._sample_is_fixed and bool((self.weights == 1).all()))


def _validated_chances(probabilities: Any, arcs: int) -> Floats:
    chances = to_floats(as_array(probabilities, "the probability"))
    if chances.ndim != 2 or len(chances) != arcs:
        raise InputError(f"probabilities need shape ({arcs}, k); got {chances.shape}")
    if len(outside := np.argwhere((chances < 0) | (chances > 1))):
        arc, topic = outside[0]
        raise InputError(f"arc {arc} has probability {chances[arc, topic]:g}, outside [0, 1]")
    return chances


def _validated_nodes(candidates: Sequence[int], nodes: int) -> Ints:
    chosen = [whole_number(node, "a candidate", 0, nodes - 1) for node in candidates]
    if len(set(chosen)) != len(chosen):
        raise InputError("a candidate is repeated")
    return np.array(chosen, dtype=np.int64)


class CascadeResampler(Resampler):
    """Larger samples of an influence model, and the true spread of an assignment."""

    def __init__(self, f: Influence, grows: bool) -> None:
        self._f, self.samples, self.population = f, len(f.weights), f.network.nodes
        factors = [2**doublings for doublings in range(MAX_SIZES)]
        fitting = [m for m in factors if m == 1 or m * f.nodes_visited <= MAX_GROWN_ENTRIES]
        self.sizes = tuple(m * self.samples for m in fitting) if grows else ()

    def drawn(self, samples: int) -> Function:
        f = self._f
        if samples == self.samples:
            return f
        # Every node is the target equally often, as far as that goes, which removes much noise.
        random, (each, rest) = (
            generator(f.seed, "cascades", samples),
            divmod(samples, self.population),
        )
        evenly = np.repeat(np.arange(self.population), each)
        targets = np.append(evenly, random.integers(self.population, size=rest))
        choices, items, _ = f.sample(targets, random, quickly=True)
        weights, unit = np.ones(samples, np.int64), f.unit_for(samples)
        larger = Coverage.from_entries(f.n, f.k, choices, items, weights, unit)
        larger.names, larger.draws = f.names, samples
        return larger

    def estimate(self, x: Ints) -> tuple[float, float]:
        """Cascades run forwards from the chosen nodes, until their mean spread has settled."""
        if not x.any():
            return 0.0, 0.0
        f, backward = self._f, self._f.network
        heads = np.repeat(np.arange(backward.nodes), np.diff(backward.starts))
        forward = Network(backward.nodes, backward.heads, heads, backward.chances.T)
        random, spreads = generator(f.seed, "cascades", SIMULATION_STREAM), np.zeros(0)
        while True:
            trials = min(max(len(spreads) // 2, FIRST_TRIALS), BATCH_CELLS // forward.nodes + 1)
            spreads = np.append(spreads, self._spreads(forward, x, trials, random))
            count, total = len(spreads), spreads.sum()
            if count < FIRST_TRIALS or count < ENOUGH_TRIALS and total < ENOUGH_REACHED:
                continue  # a rare large cascade may not have shown yet
            mean, error = float(total / count), float(spreads.std(ddof=1) / math.sqrt(count))
            if error <= RELATIVE_ERROR * mean or count >= MAX_TRIALS or total >= MAX_REACHED:
                return mean, error

    def _spreads(
        self, forward: Network, x: Ints, trials: int, random: np.random.Generator
    ) -> Floats:
        reached, spreads = np.zeros(trials * forward.nodes, dtype=bool), np.zeros(trials)
        for label in np.unique(x[x > 0]):
            origins = np.tile(self._f.candidates[x == label], (trials, 1))
            for trial, node in forward.reached_quickly(label - 1, origins, random):
                cells = trial * forward.nodes + node
                spreads += np.bincount(trial[~reached[cells]], minlength=trials)
                reached[cells] = True
        return spreads
