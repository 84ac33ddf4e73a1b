"""Formats that number their nodes: Gset, DIMACS, METIS and Pajek."""

import re
from dataclasses import replace

import numpy as np

from ksubmod_cert.errors import LimitError
from ksubmod_cert.numeric import as_weights
from ksubmod_cert.readers.graphs.graph import Graph
from ksubmod_cert.readers.number_style import NumberStyle, looks_numeric
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables.rows import Row, Sheet, read_sheet

MAX_DECLARED_NODES = 5_000_000
PAJEK_CELL = re.compile(r'"([^"]*)"|(\S+)')


def _counts(source: Source, size: Row) -> tuple[int, int]:
    if len(size[1]) != 2:
        raise source.error("expected the numbers of nodes and edges", size[0])
    n, m = (NumberStyle(source, None, ()).whole(cell, size[0], "a count") for cell in size[1])
    if n > MAX_DECLARED_NODES:
        raise source.error(f"graphs may declare {MAX_DECLARED_NODES:,} nodes", size[0], LimitError)
    return n, m


def _numbered(sheet: Sheet, n: int, rows: list[Row], may_start_at_0: bool = False) -> Graph:
    """From rows `u v [w]`."""
    source, width = sheet.source, 3 if rows and len(rows[0][1]) >= 3 else 2
    sheet.require_width(rows, width)
    weights = [(line, cells[2]) for line, cells in rows if width == 3]
    style = NumberStyle(source, sheet.separator, weights)
    ends = [[style.whole(cell, line, "a node") for cell in cells[:2]] for line, cells in rows]
    arcs = np.array(ends, dtype=np.int64).reshape(-1, 2)
    start = int(not (may_start_at_0 and (arcs == 0).any()))
    if (outside := ((arcs < start) | (arcs >= start + n)).any(axis=1)).any():
        (u, v), line = arcs[outside][0], rows[int(outside.argmax())][0]
        raise source.error(f"the edge {u} {v} has a node outside {start}…{start + n - 1}", line)
    exact = [[style.exact(text, line, "the weight")] for line, text in weights]
    nodes = [str(node) for node in range(start, start + n)]
    given = as_weights(exact, "the weight") if exact else None
    return Graph(nodes, arcs - start, given, directed=False, source=source)


def _require_count(source: Source, declared: int, found: list[int], line: int) -> None:
    if declared not in found:
        raise source.error(f"{declared:,} edges are declared, but {found[0]:,} follow", line)


def read_gset(source: Source) -> Graph:
    sheet = read_sheet(source)
    size, *rows = sheet.without_titles()
    n, m = _counts(source, size)
    graph = _numbered(sheet, n, rows, may_start_at_0=True)
    _require_count(source, m, [len(rows)], size[0])
    return graph


def read_dimacs(source: Source) -> Graph:
    sheet = read_sheet(source)
    rows = [(line, " ".join(cells).split()) for line, cells in sheet.rows]
    kinds = [cells[0].lower() for _, cells in rows]
    start = kinds.index("p") if "p" in kinds else len(kinds)
    if start == len(kinds) or {"e", "a"} & set(kinds[:start]):
        raise source.error("a DIMACS file needs a line `p edge NODES EDGES` before its edges")
    for (line, _), kind in zip(rows[start + 1 :], kinds[start + 1 :], strict=True):
        if kind not in ("c", "n", "e", "a"):
            raise source.error(f"a DIMACS line starts with c, p or e, not {kind[:20]!r}", line)
    if skipped := kinds.count("n"):
        source.note(f"ignored {skipped:,} lines about nodes, which start with n")
    edges = [(line, cells[1:]) for line, cells in rows if cells[0].lower() in ("e", "a")]
    n, m = _counts(source, (rows[start][0], rows[start][1][2:]))
    graph = _numbered(sheet, n, edges)
    distinct = len(np.unique(np.sort(graph.arcs) @ [n, 1]))
    _require_count(source, m, [len(edges), 2 * len(edges), distinct], rows[start][0])
    return replace(graph, directed="a" in kinds and "e" not in kinds)


def read_metis(source: Source) -> Graph:
    """Line u after the first lists the neighbours of node u; a blank line is a lone node."""
    lines = enumerate(source.text.split("\n"), start=1)
    rows = [(line, text.split()) for line, text in lines if not text.lstrip().startswith("%")]
    (top, size), *rows = rows[next((i for i, row in enumerate(rows) if row[1]), 0) :] or [(1, [])]
    n, m = _counts(source, (top, size[:2]))
    if not re.fullmatch(r"([01]{1,3}( \d{1,6})?)?", " ".join(size[2:])):
        raise source.error("a METIS file starts with `NODES EDGES [FORMAT [COUNT]]`", top)
    sized, weighed, step = (int(flag) for flag in "".join(size[2:3]).zfill(3))
    skip, step = sized + weighed * int(size[3] if size[3:] else 1), step + 1
    if stray := next((line for line, cells in rows[n:] if cells), None):
        raise source.error(f"{n:,} nodes are declared, but more lines follow", stray)
    arcs = [
        (line, [str(node), *cells[at : at + step]])
        for node, (line, cells) in enumerate(rows[:n], start=1)
        for at in range(skip, len(cells), step)
    ]
    _require_count(source, m, [len(arcs) // 2], top)
    graph = _numbered(Sheet(source, arcs, None), n, arcs)
    if sorted(graph.records()) != sorted((v, u, *w) for u, v, *w in graph.records()):
        raise source.error("a METIS file lists each edge at both its nodes, with one weight")
    if skip:
        source.note("ignored the sizes and weights of the nodes")
    once = graph.arcs[:, 0] <= graph.arcs[:, 1]
    weights = None if graph.weights is None else graph.weights[once]
    return replace(graph, arcs=graph.arcs[once], weights=weights, repeats="sum")


def read_pajek(source: Source) -> Graph:
    """NetworkX's reader drops weights that it cannot parse, and misreads a second section."""
    sections = _pajek_sections(source)
    (line, size), *vertices = sections.pop("*vertices")
    n, _ = _counts(source, (line, [*size[1:2], "0"]))
    rows, undirected, spare = [], [], any(cells[2:] for _, cells in vertices)
    for title, (_, *section) in sections.items():
        for line, cells in section:
            weighted = len(cells) > 2 and not re.fullmatch("[a-zA-Z_]+", cells[2])
            found = [[*cells[:2], cells[2] if weighted else "1"]]
            spare |= not title.endswith("list") and len(cells) > 2 + weighted
            if title.endswith("list"):
                found = [[cells[0], other, "1"] for other in cells[1:]]
            elif len(cells) < 2 or cells[2:] and not (cells[3:] or looks_numeric(cells[2])):
                raise source.error("expected `u v` or `u v weight`", line)
            rows += [(line, edge) for edge in found]
            undirected += [title.startswith("*edges")] * len(found)
    if len(set(undirected)) > 1:
        raise source.error("it mixes *Arcs and *Edges; list each edge as arcs, or all as edges")
    if spare:
        source.note("ignored the positions and other attributes")
    graph = _numbered(Sheet(source, rows, None), n, rows)
    plain = graph.weights is None or (graph.weights == 1).all()
    graph = replace(graph, weights=None if plain else graph.weights, repeats="sum")
    return replace(
        graph, nodes=_pajek_names(source, graph.nodes, vertices), directed=not all(undirected)
    )


def _pajek_sections(source: Source) -> dict[str, list[Row]]:
    sections: dict[str, list[Row]] = {}
    current: list[Row] | None = None
    for line, text in enumerate(source.text.split("\n"), start=1):
        cells = [quoted or bare for quoted, bare in PAJEK_CELL.findall(text)]
        title = cells[0].lower() if cells else "%"
        if title.startswith("%") or title == "*network":
            continue
        if title in ("*vertices", "*edges", "*arcs", "*edgeslist", "*arcslist"):
            current = sections.setdefault(title, [(line, cells)])
        elif title.startswith("*") or current is None:
            raise source.error(f"expected *Vertices, *Edges or *Arcs, not {cells[0][:20]!r}", line)
        else:
            current.append((line, cells))
    if "*vertices" not in sections:
        raise source.error("a Pajek file needs a line `*Vertices N`")
    return sections


def _pajek_names(source: Source, numbers: list[str], vertices: list[Row]) -> list[str]:
    names = {number: number for number in numbers}
    for line, (number, *rest) in vertices:
        if number not in names:
            raise source.error(f"the vertex {number[:20]!r} is outside 1…{len(numbers)}", line)
        names[number] = rest[0] if rest else number
    if len(set(names.values())) < len(names):
        source.note("some vertices share a name, so all go by their numbers")
        return numbers
    return list(names.values())
