"""Models of cuts: a graph, a folder with one per round, or windows of a timestamped edge list."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.errors import InputError
from ksubmod_cert.families.cut.function import Cut
from ksubmod_cert.families.cut.windows import time_windows
from ksubmod_cert.interface.summation import alike
from ksubmod_cert.models.built import Built
from ksubmod_cert.models.context import Context
from ksubmod_cert.models.schema import DataSettings
from ksubmod_cert.numeric import as_weights
from ksubmod_cert.readers.graphs.graph import Graph, Wanted
from ksubmod_cert.readers.matrices.matrix import Matrix

JOINER = re.compile(r"\s*(?:->|--|[-–→,;|_:~ ])\s*")


class Keys(DataSettings):
    pass


def build(context: Context[Keys]) -> Built:
    k = context.k or context.settings.needs("k")

    def make(graph: Graph) -> Cut:
        whole = not graph.source.is_round and not (context.timed and context.version > 1)
        ends, weights = graph.exact_edges(context.notes if whole else None)
        return Cut(graph.n, k, ends, context.fast(weights))

    def total(graphs: list[Graph]) -> Cut:
        ends, weights = zip(*(graph.exact_edges() for graph in graphs), strict=True)
        added = Cut(graphs[0].n, k, np.vstack(ends), np.concatenate(alike(*weights)))
        return added.reweighted(context.fast(added.weights))

    wanted = Wanted(topics=False)
    built = context.assemble(lambda sources: context.graph(sources, wanted), make, total=total)
    if built.rounds is not None:
        return built
    graph, window = built.data, context.settings.stream.window
    if window is not None and graph.times is not None:  # only version 1, which rounded first
        weights = None if graph.weights is None else context.fast(graph.weights[:, 0])
        return replace(
            built, stream=time_windows(graph.n, k, graph.arcs, graph.times, window, weights)
        )
    return replace(built, weights_of=lambda matrix: _edge_weights(context, graph, matrix))


def _edge_weights(context: Context[Keys], graph: Graph, matrix: Matrix) -> NDArray[Any]:
    """A column per edge, titled like `ann-bob`; or else one per line of the graph's file."""
    place = {node: index for index, node in enumerate(graph.nodes)}
    titles = matrix.column_names if context.version > 1 else None
    named = [_ends(title, place) for title in titles or ()]
    if not any(named):
        if matrix.values.shape[1] != len(graph.arcs):
            raise InputError(f"each round needs {len(graph.arcs):,} weights, one per listed edge")
        context.notes.append("the weights name no edge, so they follow the graph's order of edges")
        return graph.merged_columns(matrix.values)
    edges = {frozenset(arc) for arc in graph.arcs.tolist()}
    for title, ends in zip(titles or (), named, strict=True):
        if frozenset(ends or ()) not in edges:
            raise InputError(f"the weights have a column {title!r}, which is not one edge's name")
    if absent := [e for e in edges - {frozenset(ends or ()) for ends in named} if len(e) == 2]:
        edge = "-".join(graph.nodes[node] for node in sorted(absent[0]))
        raise InputError(f"the weights have no column for the edge {edge}")
    return replace(graph, arcs=np.array(named)).merged_columns(
        as_weights(matrix.values, "a weight")
    )


def _ends(title: str, place: dict[str, int]) -> tuple[int, int] | None:
    found = set()
    for text in (title, title.removeprefix("(").removesuffix(")").replace("'", "")):
        splits = ((text[: m.start()], text[m.end() :]) for m in JOINER.finditer(text))
        found |= {(place[u], place[v]) for u, v in splits if u in place and v in place}
    return found.pop() if len(found) == 1 else None
