"""Solving, beside the fastest libraries that we know: python benchmarks/peers.py [ROW ...]

It needs `pip install dwave-samplers pynetim cynetdiff`, and the folder named in KSUBMOD_CERT_DATA.
Times are processor times from a graph in memory to the answer, after one call to warm each side up.
"""

import functools
import statistics
import time
from collections.abc import Callable, Iterator
from typing import Any

import networkx as nx
import numpy as np
from run import DATA, Row, main, pair

import ksubmod_cert as ks
from ksubmod_cert import functions as fn
from ksubmod_cert.limits import Limits
from ksubmod_cert.offline.methods import Task, search

SEEDS = range(7)
BUDGET = 50
SCORING_CASCADES = 10_000


def timed(solve: Callable[[int], Any], seeds: range = SEEDS) -> tuple[list[Any], float]:
    """Each seed's answer, and the median time."""
    solve(0)
    answers, times = [], []
    for seed in seeds:
        started = time.process_time()
        answers.append(solve(seed))
        times.append(time.process_time() - started)
    return answers, statistics.median(times)


def our_cut(cut: fn.Cut, seed: int) -> float:
    """The default method, without the bound."""
    return float(cut(search(Task(cut, Limits().rules(cut.n, 2), False, False, seed, None)).x))


def their_cut(model: Any, edges: int, sweeps: int, seed: int) -> float:
    from dwave.samplers import SimulatedAnnealingSampler

    found = SimulatedAnnealingSampler().sample(model, num_reads=1, num_sweeps=sweeps, seed=seed)
    return (edges - found.first.energy) / 2


def annealing() -> Iterator[Row]:
    """The peer's sweeps double from its default of 1,000 until it has taken our time or more."""
    import dimod

    for name in ("G1", "G14"):
        cut = ks.load_model(DATA / "gset" / name, family="cut", k=2).function
        couplings = dict.fromkeys(zip(cut.tails.tolist(), cut.heads.tolist(), strict=True), 1)
        model = dimod.BQM.from_ising({}, couplings)
        ours, our_time = timed(functools.partial(our_cut, cut))
        sweeps, their_time = 500, 0.0
        while their_time < our_time:
            sweeps *= 2
            theirs, their_time = timed(functools.partial(their_cut, model, len(couplings), sweeps))
        yield (
            f"2-cut of {name}, against dwave-samplers with {sweeps:,} sweeps",
            f"{statistics.mean(ours):,.1f} against {statistics.mean(theirs):,.1f}",
            "as good, in no more time",
            pair(our_time, their_time),
        )


class Network:
    """An undirected graph in which an arc passes with a chance of 1 over its head's degree."""

    def __init__(self, name: str) -> None:
        from cynetdiff.utils import networkx_to_ic_model
        from pynetim import IMGraph

        graph = nx.convert_node_labels_to_integers(nx.read_edgelist(DATA / "snap" / f"{name}.txt"))
        graph.remove_edges_from(list(nx.selfloop_edges(graph)))
        graph = graph.to_directed()
        self.nodes, self.arcs = len(graph), np.array(graph.edges)
        self.chances = 1 / np.bincount(self.arcs[:, 1])[self.arcs[:, 1]]
        chances = self.chances.tolist()
        nx.set_edge_attributes(
            graph, dict(zip(graph.edges, chances, strict=True)), "activation_prob"
        )
        self._scorer = networkx_to_ic_model(graph, rng=0)[0]
        self._theirs = IMGraph(list(graph.edges), weights=chances, directed=True, renumber=False)

    def spread(self, nodes: Any) -> float:
        return self._scorer.compute_marginal_gains([*map(int, nodes)], [], SCORING_CASCADES)[0]

    def ours(self, method: str, seed: int) -> Any:
        f = fn.Influence(self.nodes, self.arcs, self.chances[:, None], seed=seed)
        return ks.maximize(f, budget=BUDGET, method=method)

    def theirs(self, seed: int) -> Any:
        from pynetim.algorithms import IMMAlgorithm

        return IMMAlgorithm(self._theirs, "IC", epsilon=0.1, random_seed=seed).run(BUDGET)


def influence() -> Iterator[Row]:
    """cynetdiff scores both sides' answers."""
    for name in ("CA-GrQc", "facebook_combined"):
        network = Network(name)
        answers, their_time = timed(network.theirs, SEEDS[:5])
        theirs = statistics.mean(map(network.spread, answers))
        for method in ("lazy-greedy", "auto"):
            answers, our_time = timed(functools.partial(network.ours, method), SEEDS[:5])
            spreads = [network.spread(np.flatnonzero(best.assignment)) for best in answers]
            error = max(abs(b.value / s - 1) for b, s in zip(answers, spreads, strict=True))
            ours = statistics.mean(spreads)
            yield (
                f"influence on {name}, `{method}`, against IMM",
                f"{ours:,.1f} against {theirs:,.1f}; reported within {error:.1%}",
                "equal, in half the time; 2%",
                pair(our_time, their_time),
            )


if __name__ == "__main__":
    main([annealing, influence])
