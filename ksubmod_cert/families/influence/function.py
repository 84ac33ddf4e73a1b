"""k-topic influence under independent cascade: the nodes that at least one topic reaches.

A sample is a random target node and, for each topic, the nodes whose cascade would reach it.
The sample is fixed by a seed, so f is a coverage function: an unbiased estimate of the spread
that is itself exactly k-submodular.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.families.coverage.function import Coverage
from ksubmod_cert.families.cut.function import validated_edges
from ksubmod_cert.families.influence.cascades import Network
from ksubmod_cert.families.influence.resampling import CascadeResampler
from ksubmod_cert.interface.base import Function
from ksubmod_cert.interface.resampling import Resampler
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
