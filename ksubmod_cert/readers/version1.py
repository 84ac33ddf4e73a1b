"""The guesses of version 1, by which its certificates and verdicts are still read.

Some are wrong, and none may change. What version 1 refused made no file, so is not checked again.
"""

import re
from dataclasses import replace
from decimal import Decimal
from typing import Any

from numpy.typing import NDArray

from ksubmod_cert.numeric import as_weights, to_floats
from ksubmod_cert.readers.graphs import attributed, numbered
from ksubmod_cert.readers.graphs.graph import Graph, of_pairs, whole_number_in
from ksubmod_cert.readers.matrices.cubes import Cube, Meaning
from ksubmod_cert.readers.matrices.matrix import Matrix, array_matrix
from ksubmod_cert.readers.number_style import is_name, looks_numeric
from ksubmod_cert.readers.ordering import places_in
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables.columns import Columns, of_rows, of_sheet
from ksubmod_cert.readers.tables.rows import Sheet, column_key, read_sheet
from ksubmod_cert.readers.times import seconds_of

CORNERS = ("", "id", "name", "element", "round", "unnamed: 0")
TITLES = {
    "source": "source src from u node1 tail fromnodeid sender start sourceid id1",
    "target": "target dst dest destination to v node2 head tonodeid receiver end targetid id2",
    "weight": "weight w value probability prob p",
    "time": "time timestamp t ts date datetime unixts",
}
ROLE_OF = {title: role for role, titles in TITLES.items() for title in titles.split()}
EDGE = re.compile(r"\s*([^#\s]\S*)\s+(\S+)\s+\{(.*)\}\s*")
WEIGHT = re.compile(r"""['"]weight['"]\s*:\s*(?:np\.\w+\()?([^,)]*)""", re.IGNORECASE)


def fast(values: NDArray[Any]) -> NDArray[Any]:
    """Fractions became doubles, even where they could cancel."""
    if values.dtype.kind != "O" or all(isinstance(value, int) for value in values.flat):
        return values
    moderate = all(value == 0 or 1e-300 < abs(value) < 1e300 for value in values.flat)
    return to_floats(values) if moderate else values


def read_matrix(source: Source) -> Matrix:
    if (matrix := array_matrix(source)) is not None:
        return matrix
    sheet = read_sheet(source)
    rows = sheet.without_titles()
    corner, *rest = first = rows[0][1]
    counting = any(rest == [str(c + start) for c in range(len(rest))] for start in (0, 1))
    known = corner.casefold() in CORNERS
    titled = all(map(is_name, filter(None, first))) or bool(rest) and counting and known
    rows = [row for row in rows[1:] if row[1] != first] if titled else rows
    sheet.require_width(rows, width := len(first))
    worded = (c for c in range(width) if all(is_name(cells[c]) for _, cells in rows))
    at = None if width == 1 else 0 if titled and known else next(worded, None)
    if at is not None and rows[1:] and rows[-1][1][at].casefold() in ("total", "totals", "sum"):
        rows = rows[:-1]
    columns = replace(of_rows(source, None, rows, width), separator=sheet.separator)
    used = [c for c in range(width) if c != at and not columns.is_remarks(c)]
    names = None if at is None else columns.texts(at).cells()
    return Matrix(columns.full_numbers(used), names, [first[c] for c in used] if titled else None)


def read_cube(source: Source, meaning: Meaning) -> Cube:
    """Files were joined by position, and all but gains were doubles."""
    matrix = read_matrix(source)
    matrix = replace(matrix, values=matrix.numbers) if meaning.rounded else matrix
    return replace(Cube.of(source, meaning, matrix), parts=None)


def read_graph(source: Source, timed: bool) -> Graph:
    graph = _listed(source, source.layout.format, timed)
    numbers = [whole_number_in(name) for name in graph.nodes]
    keys: list[Any] = [(name.casefold(), name) for name in graph.nodes]
    names = graph.nodes if None in numbers else [str(number) for number in numbers]
    ranked = sorted(set(zip(keys if None in numbers else numbers, names, strict=True)))
    nodes = [name for _, name in ranked]
    return replace(graph, nodes=nodes, arcs=places_in(nodes, names)[graph.arcs])


def _listed(source: Source, format: str | None, timed: bool) -> Graph:
    if source.kind == "graph":
        return _of_networkx(source, source.held)
    text = source.text[: 2**20] if source.kind == "text" and format is None else ""
    if format == "graphml" or text.lstrip().startswith("<") and "<graphml" in text:
        return _of_networkx(source, attributed.parse_graphml(source))
    if format == "dimacs" or re.search(r"(?mi)^\s*p\s+[a-z]+\s+\d+\s+\d+\s*$", text):
        return replace(numbered.read_dimacs(source), directed=False)
    if format == "networkx" or re.search(r"(?m)^[ \t]*[^#\s]\S*[ \t]+\S+[ \t]+\{.*\}\s*$", text):
        return _of_networkx_edges(source)
    sheet = read_sheet(source)
    titled = (i for i, (_, cells) in enumerate(sheet.rows[:50]) if _has_ends(_titled(cells)))
    start = next(titled, len(sheet.rows) - len(sheet.without_titles()))
    first, *rest = (cells for _, cells in sheet.rows[start:])
    counts = len(first) == 2 and all(cell.isdecimal() and len(cell) < 19 for cell in first)
    if format == "gset" or format is None and counts and rest and len(rest[0]) == 3:
        return numbered.read_gset(source)
    return _of_edge_list(sheet, start, timed)


def _titled(cells: list[str]) -> dict[str, int]:
    return {ROLE_OF.get(key, key): c for c, key in enumerate(map(column_key, cells))}


def _has_ends(roles: dict[str, int]) -> bool:
    return {"source", "target"} <= set(roles)


def _of_edge_list(sheet: Sheet, start: int, timed: bool) -> Graph:
    first, last = sheet.rows[start][1], sheet.rows[-1][1]
    roles = _titled(first)
    worded = not any(map(looks_numeric, first)) and any(map(looks_numeric, last))
    columns = of_sheet(sheet, lambda _: (start, worded or _has_ends(roles)))
    if not _has_ends(roles):
        roles = {role: c for role, c in roles.items() if worded and role in ("weight", "time")}
        free = [column for column in range(len(first)) if column not in roles.values()]
        rest = ["time", "weight"] if timed and len(first) == 3 else ["weight", "time"]
        order = [role for role in ("source", "target", *rest) if role not in roles]
        roles |= dict(zip(order, free, strict=False))
    if not _has_ends(roles):
        raise sheet.source.error("an edge needs two nodes")
    ends = (columns.texts(roles[end]).cells() for end in ("source", "target"))
    graph = of_pairs(sheet.source, zip(*ends, strict=True))
    topics = [roles[f"p{i}"] for i in range(1, len(roles)) if f"p{i}" in roles]
    if weighted := topics or [roles[role] for role in roles if role == "weight"]:
        timing = [roles["time"]] if "time" in roles and _all_numbers(columns, roles["time"]) else []
        weights = columns.full_numbers(weighted + timing)[:, : len(weighted)]
        graph = replace(graph, weights=as_weights(weights.tolist(), "the weight"))
    return replace(graph, times=_times(columns, roles["time"])) if "time" in roles else graph


def _all_numbers(columns: Columns, column: int) -> bool:
    return all(map(looks_numeric, columns.texts(column).values))


def _times(columns: Columns, column: int) -> Any:
    if _all_numbers(columns, column):
        return to_floats(columns.full_numbers([column])[:, 0])
    try:
        cells = columns.texts(column).cells()
        return to_floats([Decimal(c) if looks_numeric(c) else seconds_of(c) for c in cells])
    except (ValueError, ArithmeticError) as error:
        raise columns.source.error(f"a time is neither a number nor a date: {error}") from error


def _of_networkx_edges(source: Source) -> Graph:
    edges = list(filter(None, map(EDGE.fullmatch, source.text.split("\n"))))
    found = [WEIGHT.search(edge[3]) for edge in edges]
    graph = of_pairs(source, ((edge[1], edge[2]) for edge in edges))
    rows = [(0, [weight[1].strip() if weight else "1"]) for weight in found]
    weights = as_weights(of_rows(source, None, rows, 1).full_numbers([0]), "the weight")
    return replace(graph, weights=weights) if any(found) else graph


def _of_networkx(source: Source, held: Any) -> Graph:
    edges = list(held.edges(data=True))
    graph = of_pairs(source, ((str(u), str(v)) for u, v, _ in edges), map(str, held))
    given = [{key.casefold(): v for key, v in data.items()}.get("weight") for *_, data in edges]
    default = held.graph.get("edge_default", {}).get("weight")
    if edges and (default is not None or any(weight is not None for weight in given)):
        texts = (str(next(w for w in (weight, default, 1) if w is not None)) for weight in given)
        rows = [(0, [text]) for text in texts]
        weights = of_rows(source, None, rows, 1).full_numbers([0])
        graph = replace(graph, weights=as_weights(weights, "the weight"))
    return replace(graph, directed=held.is_directed())
