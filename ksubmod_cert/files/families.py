"""From settings and data files to a function, one builder per family."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ksubmod_cert import functions as fn
from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.files.graph_formats import listing_of
from ksubmod_cert.files.graphs import Graph, fast_weights, graph_of, read_graph
from ksubmod_cert.files.labels import Labels, first_lines
from ksubmod_cert.files.matrices import Matrix, read_matrix, stacked
from ksubmod_cert.files.number_style import NumberStyle
from ksubmod_cert.files.rows import column_key, read_sheet
from ksubmod_cert.files.schema import Settings
from ksubmod_cert.files.source import Source
from ksubmod_cert.files.tables import read_table
from ksubmod_cert.numeric import Floats, Ints, as_weights, to_floats
from ksubmod_cert.seeds import generator

NETWORKX_GRAPHS = ("les_miserables", "karate_club", "florentine_families")
MAX_GENERATED = 20_000_000


@dataclass
class Context:
    """The settings, and every file read on their account."""

    settings: Settings
    folder: Path
    hashes: list[str] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    stream: fn.Stream | None = None  # set by a builder whose data is itself a stream

    def source(self, name: str | Path) -> Source:
        source = Source(self.folder / name, self.settings.encoding, self.settings.decimal)
        self.hashes.append(source.sha256)
        self.sources.append(source)
        return source

    def only_file(self) -> str:
        if len(data := self.settings.needs("data")) > 1:
            raise InputError(f"the {self.settings.family} family reads one data file")
        return data[0]

    def matrices(self) -> list[Matrix]:
        return [read_matrix(self.source(name)) for name in self.settings.needs("data")]

    def matrix(self) -> Matrix:
        return read_matrix(self.source(self.only_file()))

    def graph(self) -> Graph:
        kind, _, name = self.only_file().partition(":")
        if kind != "networkx":
            timed = self.settings.stream.window is not None
            return read_graph(self.source(self.only_file()), self.settings.format, timed)
        if name not in NETWORKX_GRAPHS:
            raise InputError(f"the NetworkX graphs on offer are {', '.join(NETWORKX_GRAPHS)}")
        import networkx

        self.hashes.append(name)
        return graph_of(listing_of(getattr(networkx, f"{name}_graph")()), Source(name))


def _table(context: Context) -> fn.Function:
    settings, path = context.settings, context.folder / context.only_file()
    if not path.is_dir():
        return read_table(context.source(context.only_file()), settings.k, settings.labels)
    files = [entry for entry in path.iterdir() if entry.is_file() and entry.name[0] not in ".~"]
    files.sort(key=lambda entry: re.sub(r"\d+", lambda run: run[0].zfill(20), entry.name))
    if not files:
        raise InputError(f"{path} holds no tables")
    reading = settings.encoding, settings.decimal
    context.hashes += [Source(file, *reading).sha256 for file in files]
    first = read_table(Source(files[0], *reading), settings.k, settings.labels)

    def table_of_round(t: int) -> fn.Table:
        source = Source(files[t], *reading)
        table = read_table(source, first.k, first.names.labels)
        mine, wanted = table.names.elements or (), first.names.elements or ()
        if table.array.shape != first.array.shape or set(mine) != set(wanted):
            raise source.error(f"its elements or labels differ from those of {files[0].name}")
        array = table.array.transpose([mine.index(name) for name in wanted] or None)
        return fn.Table(array, elements=first.names.elements, labels=first.names.labels)

    context.stream = fn.Stream(table_of_round, len(files))
    return first


def _cut(context: Context) -> fn.Function:
    k, graph = context.settings.needs("k"), context.graph()
    if (window := context.settings.stream.window) is not None:
        if graph.times is None:
            raise InputError("time windows need a column of times in the edge list")
        weights = None if graph.weights is None else fast_weights(graph.weights[:, 0])
        context.stream = fn.Stream.time_windows(
            len(graph.nodes), k, graph.arcs, graph.times, window, weights
        )
        context.notes.append(f"{len(context.stream):,} time windows have an edge")
    return fn.Cut(len(graph.nodes), k, *graph.edges(context.notes), elements=graph.nodes)


def _influence(context: Context) -> fn.Function:
    settings, graph = context.settings, context.graph()
    n, k = (
        len(graph.nodes),
        settings.k or len(settings.probability or settings.labels or ()) or settings.needs("k"),
    )
    from_file = graph.weights is not None and settings.probability is None
    directed = next(c for c in (settings.directed, graph.directed, from_file) if c is not None)
    arcs = graph.arcs if directed else np.vstack([graph.arcs, graph.arcs[:, ::-1]])
    _, kept = np.unique(arcs @ [n, 1], return_index=True)
    kept = kept[arcs[kept, 0] != arcs[kept, 1]]
    context.notes.append(
        f"{n:,} nodes, {len(kept):,} arcs, read as {'directed' if directed else 'undirected'}; "
        "self-loops dropped; a repeated arc counts once, as first listed"
    )
    if len(kept) * k > MAX_GENERATED * 5:
        raise LimitError(f"arcs times topics may be up to {MAX_GENERATED * 5:,}")
    arcs, given = arcs[kept], None
    if from_file and graph.weights is not None:
        given = to_floats(graph.weights[kept % len(graph.arcs)])
    chosen = np.sort(
        np.argsort(-np.bincount(arcs[:, 0], minlength=n), kind="stable")[: settings.candidates]
    )
    if len(chosen) == n:
        context.notes.append(
            "every node is a candidate, so without a budget all are reached; see `candidates`"
        )
    return fn.Influence(
        n,
        arcs,
        _topic_chances(context, arcs, given, k),
        candidates=chosen.tolist(),
        samples=settings.samples,
        seed=settings.seed,
        elements=[graph.nodes[node] for node in chosen],
    )


def _topic_chances(context: Context, arcs: Ints, given: Floats | None, k: int) -> Floats:
    if context.settings.probability is not None:
        return np.tile(context.settings.probability, (len(arcs), 1))
    if given is not None and (given.shape[1] > 1 or k == 1):
        return given
    if given is not None and not ((given >= 0) & (given <= 1)).all():
        raise InputError("the edge weights are not probabilities; set `probability`, one per topic")
    base = given if given is not None else 1 / np.bincount(arcs[:, 1])[arcs[:, 1:]]
    origin = "1/in-degree" if given is None else "the file's"
    context.notes.append(
        f"each topic's probabilities are {origin} times a seeded factor from 0.5 to 1.5"
    )
    factors = generator(context.settings.seed, "data").uniform(0.5, 1.5, (len(arcs), k))
    return np.minimum(base * (factors if k > 1 else 1), 1)


def _coverage(context: Context) -> fn.Function:
    settings = context.settings
    if settings.data:
        return _coverage_from_file(context.source(context.only_file()), settings)
    shape, items = (
        (settings.needs("n"), settings.needs("k"), settings.set_size),
        settings.needs("items"),
    )
    if max(shape[0] * shape[1] * shape[2], items) > MAX_GENERATED:
        raise LimitError(f"generated coverage may have up to {MAX_GENERATED:,} entries")
    sets = generator(settings.seed, "data").random(shape) * items
    return fn.Coverage(sets.astype(np.int64).tolist(), np.ones(items, dtype=np.int64))


def _coverage_from_file(source: Source, settings: Settings) -> fn.Function:
    sheet = read_sheet(source)
    titles, rows = sheet.split_at_header("element", "label", "item")
    at = {column_key(title): column for column, title in enumerate(titles)}
    labels = Labels(source, first_lines(rows, [at["label"]]), settings.labels)
    labels.require_at_most(k := settings.k or len(labels.names or ()) or labels.largest)
    if len(rows) * k > MAX_GENERATED:
        raise source.error(f"rows times labels may be up to {MAX_GENERATED:,}", kind=LimitError)
    style = NumberStyle(sheet, ((line, c[at["weight"]]) for line, c in rows if "weight" in at))
    sets: dict[str, list[list[str]]] = {}
    weights: dict[str, object] = {}
    for line, cells in rows:
        element, item, label = (
            cells[at["element"]],
            cells[at["item"]],
            labels.of[cells[at["label"]]],
        )
        if not (element and item and label):
            raise source.error("a row needs an element, a label other than 0, and an item", line)
        weight = style.exact(cells[at["weight"]], line, "the weight") if "weight" in at else 1
        if weights.setdefault(item, weight) != weight:
            raise source.error(f"the item {item!r} had another weight on an earlier line", line)
        sets.setdefault(element, [[] for _ in range(k)])[label - 1].append(item)
    items = sorted(weights)
    values = fast_weights(as_weights([weights[item] for item in items], "the weight"))
    return fn.Coverage(
        dict(sorted(sets.items())),
        dict(zip(items, values.tolist(), strict=True)),
        labels=labels.names,
    )


def _sensors(context: Context) -> fn.Function:
    matrices = context.matrices()
    readings = stacked(matrices, "readings").swapaxes(0, 1)
    return fn.Entropy(list(readings), context.settings.bins, elements=matrices[0].row_names)


def _facility(context: Context) -> fn.Function:
    matrices = context.matrices()
    return fn.FacilityLocation(stacked(matrices, "similarity"), elements=matrices[0].row_names)


def _by_label(context: Context) -> Matrix:
    """A column per label, put in the order of `labels` when both are named."""
    matrix, labels = context.matrix(), context.settings.labels
    if not (labels and matrix.column_names):
        return matrix
    titles = [title.casefold() for title in matrix.column_names]
    if sorted(titles) != sorted(label.casefold() for label in labels):
        raise InputError(f"the columns {', '.join(matrix.column_names)} are not the labels")
    order = [titles.index(label.casefold()) for label in labels]
    return Matrix(matrix.values[:, order], matrix.row_names, labels)


def _ads(context: Context) -> fn.Function:
    bids, budgets = (
        _by_label(context),
        [int(b) if b == int(b) else b for b in context.settings.needs("budgets")],
    )
    return fn.AdAllocation(bids.numbers, budgets, elements=bids.row_names, labels=bids.column_names)


def _modular(context: Context) -> fn.Function:
    gains = _by_label(context)
    return fn.Modular(gains.values, elements=gains.row_names, labels=gains.column_names)


def _concave(context: Context) -> fn.Function:
    matrices = context.matrices()
    return fn.ConcaveOfModular(
        stacked(matrices, "load"), context.settings.curve, elements=matrices[0].row_names
    )


def _formula(context: Context) -> fn.Function:
    settings = context.settings
    n, k = (
        len(settings.elements or ()) or settings.needs("n"),
        len(settings.labels or ()) or settings.needs("k"),
    )
    return fn.Formula(settings.needs("formula"), n, k, settings.constants)


BUILDERS: dict[str, Callable[[Context], fn.Function]] = {
    "table": _table,
    "cut": _cut,
    "coverage": _coverage,
    "influence": _influence,
    "sensors": _sensors,
    "facility": _facility,
    "ads": _ads,
    "modular": _modular,
    "concave": _concave,
    "formula": _formula,
}
