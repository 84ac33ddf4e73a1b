"""A random instance of each family, in each layout and format, is the function it was written from.

The reference is the family's definition, worked out from dicts of names.
"""

import itertools
import math
import random
from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import ksubmod_cert as ks
from ksubmod_cert.readers.tables import columns

LABELS = ["red", "blue"]
PARTS = {"facility": "client", "concave": "group", "sensors": "moment"}
SAVERS = {
    "csv": lambda frame, path, index: frame.to_csv(path, index=index),
    "tsv.gz": lambda frame, path, index: frame.to_csv(path, sep="\t", index=index),
    "txt": lambda frame, path, index: frame.to_csv(path, sep=";", decimal=",", index=index),
    "xlsx": lambda frame, path, index: frame.to_excel(path, index=index),
    "parquet": lambda frame, path, index: frame.to_parquet(path, index=index),
    "frame": None,
}


def saved(frame, folder, name, format, index=False):
    if format == "frame":
        return frame
    if format == "parquet":
        pytest.importorskip("pyarrow")
        frame = frame.rename(columns=str)
    SAVERS[format](frame, path := folder / f"{name}.{format}", index)
    return path


def ids(draw, count):
    return draw.sample([1, 2, 3, 10, 11, 20, 100, 2024], count)


def shuffled(draw, frame):
    rows, across = (draw.sample(range(size), size) for size in frame.shape)
    return frame.iloc[rows, across]


def assert_same(model, elements, reference, labels=LABELS, names=None):
    names = names or model.names.elements
    assert sorted(names) == sorted(map(str, elements))
    assert sorted(model.names.labels or labels) == sorted(labels)
    order = model.names.labels or labels
    for x in itertools.product(range(len(labels) + 1), repeat=len(names)):
        chosen = {int(name): order[i - 1] for name, i in zip(names, x, strict=True) if i}
        assert model.function(x) == pytest.approx(reference(chosen)), chosen


def definition(family, values, parts):
    def entropy(chosen):
        def outcome(e, label, p):
            every = [v for (_, other, _), v in values.items() if other == label]
            return min(int(2 * (values[e, label, p] - min(every)) / (max(every) - min(every))), 1)

        counts = Counter(tuple(outcome(e, i, p) for e, i in chosen.items()) for p in parts)
        return -sum(c / len(parts) * math.log2(c / len(parts)) for c in counts.values())

    def of(chosen, p, label=None):
        return [values[e, i, p] for e, i in chosen.items() if label in (None, i)]

    return {
        "facility": lambda chosen: sum(max(of(chosen, p), default=0) for p in parts),
        "concave": lambda chosen: sum(math.sqrt(sum(of(chosen, p))) for p in parts),
        "modular": lambda chosen: sum(of(chosen, 0)),
        "ads": lambda chosen: (
            min(3, sum(of(chosen, 0, "red"))) + min(5, sum(of(chosen, 0, "blue")))
        ),
        "sensors": entropy,
    }[family]


def instance(family, seed):
    draw = random.Random(seed)
    elements, parts = ids(draw, 3), ids(draw, 4) if family in PARTS else [0]
    cells = list(itertools.product(elements, LABELS, parts))
    values = {cell: draw.choice([0, 0, draw.randint(1, 20) / 4, 1.25]) for cell in cells}
    values |= {(elements[0], label, parts[0]): 7.5 for label in LABELS}
    rows = [(*cell, value) for cell, value in values.items()]
    frame = pd.DataFrame(rows, columns=["element", "label", "part", "value"])
    keys = {"sensors": {"bins": 2}, "ads": {"budgets": {"blue": 5, "red": 3}}}.get(family, {})
    return draw, elements, frame, definition(family, values, parts), {"family": family, **keys}


def tables(layout, family, frame):
    """The frames, whether each has an index, and the keys that this layout needs."""
    part = PARTS.get(family)
    long = frame.rename(columns={"part": part}) if part else frame.drop(columns="part")
    each = [long[long.label == label].drop(columns="label") for label in LABELS]
    if layout == "long":
        return [long], False, {}
    if layout == "other titles":
        roles = {role: f"c {role[::-1]}" for role in long}
        return [long.rename(columns=roles)], False, {"roles": roles}
    if layout == "a column per label":
        wide = long.pivot(index=["element", *filter(None, [part])], columns="label", values="value")
        return [wide.reset_index()], False, {}
    if layout == "long files":
        return each, False, {"labels": LABELS}
    turned = layout == "transposed"
    wide = [long.pivot(index="element", columns="label", values="value")] if not part else []
    wide = wide or [one.pivot(index="element", columns=part, values="value") for one in each]
    keys = {"labels": LABELS} if part else {}
    return [one.T if turned else one for one in wide], True, keys | {"transpose": turned or None}


LAYOUTS = ["long", "other titles", "a column per label", "long files", "wide", "transposed"]
FAMILIES = ["facility", "concave", "sensors", "modular", "ads"]


@pytest.mark.parametrize("format", SAVERS)
@pytest.mark.parametrize("family", FAMILIES)
def test_matrix_families_in_tables(tmp_path, family, format):
    for seed, layout in enumerate(LAYOUTS):
        if layout == "long files" and family not in PARTS:
            continue
        draw, elements, frame, reference, keys = instance(family, f"{format}{seed}")
        frames, index, more = tables(layout, family, frame)
        data = [saved(shuffled(draw, f), tmp_path, i, format, index) for i, f in enumerate(frames)]
        assert_same(ks.load_model(data, **keys, **more), elements, reference)


ARRAYS = {
    "npy": np.save,
    "npz": lambda path, array: scipy.sparse.save_npz(path, scipy.sparse.csc_array(array)),
    "mtx": lambda path, array: scipy.io.mmwrite(path, scipy.sparse.coo_array(array)),
    "dense.mtx": scipy.io.mmwrite,
    "csv": lambda path, array: np.savetxt(path, array, delimiter=","),
    "json": lambda path, array: path.write_text(str(array.tolist())),
    "array": np.array,
    "sparse": scipy.sparse.csr_matrix,
}


def stored(array, path, format):
    if format in ("array", "sparse"):
        return ARRAYS[format](array)
    ARRAYS[format](path := path.with_suffix(f".{format}"), array)
    return path


@pytest.mark.parametrize("format", ARRAYS)
@pytest.mark.parametrize("family", FAMILIES)
def test_matrix_families_in_arrays(tmp_path, family, format):
    _, elements, frame, reference, keys = instance(family, format)
    frames = tables("wide", family, frame)[0]
    arrays = [(f if family in PARTS else f[LABELS]).loc[elements].to_numpy() for f in frames]
    data = [stored(array, tmp_path / str(i), format) for i, array in enumerate(arrays)]
    assert_same(ks.load_model(data, **keys, labels=LABELS, elements=elements), elements, reference)


@pytest.mark.parametrize("family", FAMILIES)
def test_constructors_take_frames_and_sparse_matrices(family):
    draw, elements, frame, reference, _ = instance(family, 0)
    frames = [shuffled(draw, one) for one in tables("wide", family, frame)[0]]
    arrays = [f.loc[elements, sorted(f, reverse=True)].to_numpy() for f in frames]
    sparse = list(map(scipy.sparse.csr_array, arrays))
    make = {
        "facility": ks.functions.FacilityLocation,
        "concave": ks.functions.ConcaveOfModular,
        "sensors": lambda data, **names: ks.functions.Entropy(data, 2, **names),
        "modular": ks.functions.Modular,
        "ads": lambda d, **n: ks.functions.AdAllocation(d, pd.Series({"blue": 5, "red": 3}), **n),
    }[family]
    named = dict(zip(LABELS, frames, strict=True)) if family in PARTS else frames[0]
    for f in (
        make(named),
        make(named, elements=elements, labels=LABELS[::-1]),
        make(sparse if family in PARTS else sparse[0], elements=elements, labels=LABELS),
    ):
        model = type("Model", (), {"function": f, "names": f.names})
        assert_same(model, elements, reference)


@pytest.mark.parametrize("format", SAVERS)
def test_coverage_and_value_tables(tmp_path, format):
    draw = random.Random(format)
    elements, weights = ids(draw, 3), {item: draw.randint(1, 9) / 4 for item in ids(draw, 5)}
    sets = {(e, i): draw.sample(list(weights), 2) for e in elements for i in LABELS}

    def reference(chosen):
        return sum(
            weights[item] for item in {item for cell in chosen.items() for item in sets[cell]}
        )

    rows = [(*cell, item, weights[item]) for cell, items in sets.items() for item in items]
    frame = shuffled(draw, pd.DataFrame(rows, columns=["element", "label", "item", "weight"]))
    model = ks.load_model(saved(frame, tmp_path, "sets", format), family="coverage")
    assert_same(model, elements, reference)
    xs = [dict(zip(elements, x, strict=True)) for x in itertools.product(["-", *LABELS], repeat=3)]
    rows = [x | {"value": reference({e: i for e, i in x.items() if i != "-"})} for x in xs]
    table = saved(shuffled(draw, pd.DataFrame(rows)), tmp_path, "table", format)
    assert_same(ks.load_model(table), elements, reference)


def numbered_text(first, line, order):
    def write(graph, path):
        number = {node: order(graph).index(node) + 1 for node in graph}
        edges = [line.format(number[u], number[v], w) for u, v, w in graph.edges(data="weight")]
        path.write_text("\n".join([first.format(len(graph), len(edges)), *edges]))

    return write


def write_metis(graph, path):
    nodes = sorted(graph)
    rows = [
        " ".join(f"{nodes.index(v) + 1} {graph[u][v]['weight']}" for v in graph[u]) for u in nodes
    ]
    path.write_text("\n".join([f"{len(nodes)} {graph.size()} 001", *rows]))


def adjacency(graph):
    return nx.to_numpy_array(graph, sorted(graph))


NAMED_GRAPHS = {
    "graphml": nx.write_graphml,
    "gml": nx.write_gml,
    "net": nx.write_pajek,
    "edgelist": nx.write_edgelist,
    "txt": nx.write_weighted_edgelist,
    "csv": lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path),
    "matrix.csv": lambda graph, path: nx.to_pandas_adjacency(graph).iloc[::-1].to_csv(path),
    "xlsx": lambda graph, path: nx.to_pandas_edgelist(graph).iloc[:, ::-1].to_excel(path),
    "graph": lambda graph, path: graph,
    "frame": lambda graph, path: nx.to_pandas_edgelist(graph),
    "matrix frame": lambda graph, path: nx.to_pandas_adjacency(graph),
}
NUMBERED_GRAPHS = {
    "gset": numbered_text("{} {}", "{} {} {}", sorted),
    "dimacs": numbered_text("p edge {} {}", "e {} {} {}", sorted),
    "metis": write_metis,
    "bare.csv": lambda graph, path: np.savetxt(path, adjacency(graph), delimiter=","),
    **{f: lambda g, path, f=f: stored(adjacency(g), path, f) for f in ARRAYS if f != "csv"},
}


def random_graph(seed, kind=nx.Graph):
    draw = random.Random(seed)
    nodes = ids(draw, 5)
    pairs = [*itertools.pairwise(nodes), *(draw.sample(nodes, 2) for _ in range(6))]
    draw.shuffle(pairs)
    return kind([(u, v, {"weight": draw.randint(1, 9) / 4}) for u, v in pairs])


def written(graph, folder, format):
    held = (NAMED_GRAPHS | NUMBERED_GRAPHS)[format](graph, path := folder / f"g.{format}")
    return path if held is None else held


def cut_of(graph):
    def reference(chosen):
        ends = [(chosen.get(u), chosen.get(v), w) for u, v, w in graph.edges(data="weight")]
        return sum(w * (bool(a) + bool(b)) / 2 for a, b, w in ends if a != b)

    return reference


@pytest.mark.parametrize("format", NAMED_GRAPHS | NUMBERED_GRAPHS)
def test_cuts(tmp_path, format):
    graph = random_graph(format)
    model = ks.load_model(written(graph, tmp_path, format), family="cut", k=2)
    names = list(map(str, sorted(graph))) if format in NUMBERED_GRAPHS else None
    assert_same(model, graph, cut_of(graph), names=names)


@pytest.mark.parametrize("format", ["graphml", "gml", "net", "edgelist", "graph"])
@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_any_networkx_graph_has_the_value_of_its_file(tmp_path, kind, format):
    graph = random_graph(format, kind)
    graph.add_edges_from([(v, u, data) for u, v, data in list(graph.edges(data=True))])
    model = ks.load_model(written(graph, tmp_path, format), family="cut", k=2)
    assert_same(model, graph, cut_of(graph))
    f = ks.functions.Cut.from_graph(graph, 2)
    assert_same(type("Model", (), {"function": f, "names": f.names}), graph, cut_of(graph))


@pytest.mark.parametrize("format", ["graphml", "gml", "edgelist", "csv", "xlsx", "graph", "frame"])
def test_influence_with_a_probability_per_topic(tmp_path, format):
    """With probabilities 0 and 1, each topic reaches just its seeds' descendants."""
    draw, graph = random.Random(format), nx.DiGraph(random_graph(format, nx.DiGraph).edges)
    for _, _, data in graph.edges(data=True):
        data.update(p2=float(draw.random() < 0.4), p1=float(draw.random() < 0.4))
    model = ks.load_model(written(graph, tmp_path, format), family="influence", samples=4000)
    nodes = list(map(int, model.names.elements))
    for x in itertools.product(range(3), repeat=5):
        reached = set()
        for node, topic in zip(nodes, x, strict=True):
            live = nx.subgraph_view(
                graph, filter_edge=lambda u, v, t=topic: graph[u][v].get(f"p{t}")
            )
            reached |= {node, *nx.descendants(live, node)} if topic else set()
        assert float(model.function(x)) == pytest.approx(len(reached), abs=0.2)


CHANGES = {
    "none": lambda lines: lines,
    "quoted": lambda lines: ['"{}","{}",{}'.format(*line.split(",")) for line in lines],
    "spaced": lambda lines: [line.replace(",", " , ") for line in lines],
    "spaces": lambda lines: [line.replace(",", " ") for line in lines],
    "tabs": lambda lines: [line.replace(",", "\t") for line in lines],
    "decimal commas": lambda lines: [line.replace(",", ";").replace(".", ",") for line in lines],
    "comment": lambda lines: [*lines[:450], "# a,b,9", "// a,b,9", *lines[450:]],
    "slashes": lambda lines: [*lines[:450], "// a,b,9", *lines[450:]],
    "blank row": lambda lines: [*lines[:450], ",,", *lines[450:], ""],
    "last row blank": lambda lines: [*lines, ",,", "", ""],
    "header again": lambda lines: ["Ratings", *lines[:450], *lines[:1], *lines[450:]],
    "fraction": lambda lines: [*lines, "u1,last,1/4"],
    "long name": lambda lines: [*lines, f"u1,{'é' * 9},1", f"u1,{'é' * 9}x,1", f"u1,{'x' * 99},2"],
    "short row": lambda lines: [*lines, "u1,last"],
    "one short, one long": lambda lines: [*lines, "u1,5", "u1,last,1,2"],
    "word": lambda lines: [*lines, "u1,last,good"],
    "gap": lambda lines: [*lines, "u1,last,NaN"],
    "negative": lambda lines: [*lines, "u1,last,-1"],
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_large_file_reads_like_a_small_one(tmp_path, monkeypatch, change):
    draw = random.Random(change)
    items = ["7", "007", "+7", "7.0", "NA", "item-number-1", "item-number-2", "12345678", "é"]
    pairs = draw.sample(list(itertools.product(range(90), items)), 500)
    lines = ["user,item,rating", *(f"u{u},{i},{draw.randint(1, 99) / 10}" for u, i in pairs)]
    (path := tmp_path / "ratings.csv").write_text("\n".join(CHANGES[change](lines)), "utf-8")

    def outcome():
        try:
            model = ks.load_model(path, family="facility")
        except ks.InputError as error:
            return str(error)
        assert len(model.names.elements) >= len(items)
        return model.names, model.function.similarity.matrix.toarray().tolist(), model.notes

    small, parsed, parse = outcome(), [], pd.read_csv
    monkeypatch.setattr(columns, "LARGE_TEXT", 0)
    monkeypatch.setattr(pd, "read_csv", lambda *a, **k: parsed.append(1) or parse(*a, **k))
    assert outcome() == small
    assert isinstance(small, str) == (change in list(CHANGES)[-5:])
    assert parsed or change not in ("none", "quoted", "spaced", "spaces", "tabs", "long name")


def test_sparse_facility_location_agrees_with_dense():
    draw = np.random.default_rng(0)
    for _ in range(30):
        array = draw.integers(4, size=(4, 2, 5)) * (draw.random((4, 2, 5)) < 0.5)
        weights = [Fraction(int(w), 4) for w in draw.integers(5, size=5)]
        dense = ks.functions.FacilityLocation(array, weights)
        sparse = [scipy.sparse.coo_array(array[:, i]) for i in range(2)]
        sparse = ks.functions.FacilityLocation(sparse, weights)
        x, full = draw.integers(3, size=4), draw.integers(1, 3, size=4)
        assert sparse.is_sparse and (sparse(x), sparse.ceiling()) == (dense(x), dense.ceiling())
        assert (sparse.neighbourhood(x).changes == dense.neighbourhood(x).changes).all()
        assert (sparse.path_marginals(full).marginals == dense.path_marginals(full).marginals).all()
        assert sparse.merged(dense)(x) == dense.merged(dense.thinned(draw, 1))(x) == 2 * dense(x)
        trackers = [f.tracker() for f in (sparse, dense)]
        for tracker in trackers:
            tracker.add(0, int(full[0]))
        assert np.array_equal(*(tracker.gains(np.arange(1, 4)) for tracker in trackers))


def test_sparse_data_stays_sparse():
    size = 200_000  # in full, 320 GB
    model = ks.load_model(scipy.sparse.eye_array(size), family="facility")
    assert model.function.path_marginals(np.ones(size, dtype=np.int64)).value == size
