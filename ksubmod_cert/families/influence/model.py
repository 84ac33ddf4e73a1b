"""Models of influence: a graph, or one per round, with a probability for each arc and topic."""

from dataclasses import replace
from fractions import Fraction
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.families.coverage.function import Coverage
from ksubmod_cert.families.influence.function import Influence
from ksubmod_cert.models.built import Built
from ksubmod_cert.models.context import MAX_GENERATED, Context
from ksubmod_cert.models.schema import AsInFile, DataSettings, NameList, Natural
from ksubmod_cert.names import Names, by_name, positions
from ksubmod_cert.numeric import Floats, Ints, to_floats
from ksubmod_cert.readers.graphs.graph import Graph, Wanted
from ksubmod_cert.readers.layout import Count
from ksubmod_cert.readers.matrices.axes import Axes
from ksubmod_cert.readers.ordering import combined
from ksubmod_cert.readers.source import Source
from ksubmod_cert.seeds import generator

Probability = Annotated[float, Field(ge=0, le=1)]
MAX_ARC_TOPICS = 5 * MAX_GENERATED


class Keys(DataSettings):
    directed: bool | None = None
    probability: Annotated[list[Probability] | dict[str, Probability], AsInFile] | None = None
    candidates: Count | NameList | None = None
    samples: Count = 10_000
    seed: Natural = 0


def build(context: Context[Keys]) -> Built:
    settings = context.settings
    k = context.k or len(settings.probability or ()) or None
    wanted = Wanted(topics=True, k=k, labels=settings.labels or ())

    def read(sources: list[Source]) -> Graph:
        return context.graph(sources, wanted)

    rounds = context.rounds(read)
    graph = rounds.start if rounds else read(context.sources())
    first = rounds.read(0) if rounds and rounds.count else None if rounds else graph
    nodes, seeds = _axes(context, graph, first, k)
    names = Names.validated(seeds.n, seeds.k, seeds.elements, seeds.labels)
    ordered = isinstance(settings.candidates, list) or nodes is not None and seeds.n == nodes.n
    ordered &= (
        isinstance(settings.candidates, list) or seeds.declared or bool(graph and graph.ordered)
    )
    built = Built(seeds.n, seeds.k, names, data=graph, ordered=ordered)
    if rounds is None and graph is not None:
        if isinstance(settings.candidates, list):
            positions(graph.nodes, settings.candidates, "candidates", "node", spare=True)
        return replace(built, function=_influence(context, graph, nodes, seeds, None))

    def of_round(index: int) -> Coverage:
        return _influence(context, rounds.read(index), nodes, seeds, index)  # type: ignore[union-attr]

    return replace(built, stream=context.stream(rounds, of_round), rounds=rounds, monotone=True)


def _axes(
    context: Context[Keys], graph: Graph | None, first: Graph | None, k: int | None
) -> tuple[Axes | None, Axes]:
    """The nodes that may appear, if they are limited, and the elements, which may be seeded."""
    settings, candidates = context.settings, context.settings.candidates
    columns = 0 if graph is None or graph.weights is None else graph.weights.shape[1]
    k = k or (columns if columns > 1 else settings.needs("k"))
    chances = settings.probability
    labels = settings.labels or (list(chances) if isinstance(chances, dict) else None)
    labels = labels or (graph.topics if graph and chances is None else None)
    nodes = context.axes(graph, k) if context.elements or candidates is None else None
    if isinstance(candidates, int):
        if first is None:
            raise InputError("with no round yet, `candidates` must list their names")
        degrees = np.bincount(_arcs(context, first)[0][:, 0], minlength=first.n)
        chosen = np.sort(np.argsort(-degrees, kind="stable")[:candidates])
        candidates = [first.nodes[node] for node in chosen]
    elements = candidates or nodes and nodes.elements or []
    return nodes, Axes(len(elements), k, elements, labels, declared=bool(nodes and nodes.declared))


def _arcs(context: Context[Keys], graph: Graph) -> tuple[Ints, Floats | None, bool]:
    """Each arc once and without loops, the file's own probabilities, and whether it is directed."""
    settings = context.settings
    own = graph.weights if settings.probability is None else None
    directed = next(
        c for c in (settings.directed, graph.directed, own is not None) if c is not None
    )
    arcs = graph.arcs if directed else np.vstack([graph.arcs, graph.arcs[:, ::-1]])
    _, first, group = np.unique(arcs @ [graph.n, 1], return_index=True, return_inverse=True)
    proper = arcs[first, 0] != arcs[first, 1]
    if own is None:
        return arcs[first[proper]], None, directed
    rows = own if directed else np.vstack([own, own])
    given = [combined(group, column, settings.repeats or "first") for column in rows.T]
    return arcs[first[proper]], to_floats(np.column_stack(given)[proper]), directed


def _influence(
    context: Context[Keys], graph: Graph, nodes: Axes | None, seeds: Axes, index: int | None
) -> Coverage:
    """Cascades run on the nodes that are there. An element that is not reaches no one."""
    settings = context.settings
    if nodes is not None:
        nodes.element_places(graph.nodes, graph.n, graph.source)
    arcs, given, directed = _arcs(context, graph)
    sizes = f"{graph.n:,} nodes, {len(arcs):,} arcs, " if index is None else ""
    repeats = (
        f"combine by {settings.repeats}" if settings.repeats else "count once, as first listed"
    )
    kind = "directed" if directed else "undirected"
    graph.source.note(
        f"{sizes}read as {kind} (`directed` overrides); self-loops dropped; repeated arcs {repeats}"
    )
    if len(arcs) * seeds.k > MAX_ARC_TOPICS:
        raise LimitError(f"arcs times topics may be up to {MAX_ARC_TOPICS:,}")
    place = {node: position for position, node in enumerate(graph.nodes)}
    present = [j for j, name in enumerate(seeds.elements or ()) if name in place]
    names: dict[str, Any] = {"elements": seeds.elements, "labels": seeds.labels}
    if not present:
        return Coverage.from_entries(seeds.n, seeds.k, [], [], [0], **names)
    seed = settings.seed if index is None else (settings.seed << 32) + index
    whole = index is None and len(present) == seeds.n
    f = Influence(
        graph.n,
        arcs,
        _chances(context, graph, arcs, given, seeds),
        candidates=[place[name] for name in seeds.elements or () if name in place],
        samples=settings.samples if "samples" in settings.model_fields_set else None,
        seed=seed,
        **(names if whole else {}),
    )
    if whole:
        return f
    choices = np.array(present)[f.choices // f.k] * f.k + f.choices % f.k
    unit = Fraction(1, len(f.weights))  # the same in every round, so that rounds merge
    weights = f.weights * graph.n
    placed = Coverage.from_entries(seeds.n, f.k, choices, f.items, weights, unit, **names)
    placed.draws = f.draws
    return placed


def _chances(
    context: Context[Keys], graph: Graph, arcs: Ints, given: Floats | None, seeds: Axes
) -> Floats:
    settings, k, source = context.settings, seeds.k, graph.source
    if settings.probability is not None:
        chances = by_name(settings.probability, seeds.labels, k, "probability", "label")
        if len(chances) != k:
            raise InputError(f"probability needs {k} entries, one per topic")
        if graph.weights is not None:
            source.note("its weights are not used, since `probability` is set")
        return np.tile(chances, (len(arcs), 1))
    if given is not None and not ((given >= 0) & (given <= 1)).all():
        raise source.error(
            "the edge weights are not probabilities; set `probability`, one per topic"
        )
    if given is not None and (given.shape[1] > 1 or k == 1):
        if given.shape[1] != k:
            raise source.error(f"it has probabilities for {given.shape[1]} topics, but k is {k}")
        if graph.topics and seeds.labels and set(graph.topics) == set(seeds.labels):
            return given[:, positions(graph.topics, seeds.labels, str(source.path), "label")]
        return given
    base = given if given is not None else 1 / np.bincount(arcs[:, 1])[arcs[:, 1:]]
    origin = "1/in-degree" if given is None else "the file's"
    factor = " times a seeded factor from 0.5 to 1.5" if k > 1 else ""
    source.note(f"each topic's probabilities are {origin}{factor}")
    factors = generator(settings.seed, "data").uniform(0.5, 1.5, (len(arcs), k))
    return np.minimum(base * (factors if k > 1 else 1), 1)
