"""Which format a graph is in, and its reader."""

import contextlib
import re
from dataclasses import replace
from typing import Any

from ksubmod_cert.errors import InputError
from ksubmod_cert.readers.graphs import attributed, numbered
from ksubmod_cert.readers.graphs.adjacency import is_adjacency, read_adjacency
from ksubmod_cert.readers.graphs.edge_lists import names_ends, read_edge_list
from ksubmod_cert.readers.graphs.graph import Graph, Wanted, with_sorted_nodes
from ksubmod_cert.readers.json_data import is_json
from ksubmod_cert.readers.matrices.arrays import is_matrix_market, narrow_rows
from ksubmod_cert.readers.number_style import looks_numeric
from ksubmod_cert.readers.signatures import refusal_of_text
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables.rows import Row, first_rows, read_sheet

FORMATS = ("edges", "gset", "dimacs", "metis", "pajek", "networkx", "graphml", "gml", "adjacency")
MARKS = {
    "graphml": r"\A\s*<(.*\n)*?.*?(?<=<)graphml",
    "gml": r"^[ \t]*graph\s*\[",
    "pajek": r"^[ \t]*\*vertices[ \t]+\d",
    "dimacs": r"^[ \t]*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*$",
    "networkx": r"^[ \t]*(?!#\s)\S.*[ \t]\{(['\"].*)?\}[ \t]*$|^\([^()\n]*, [^()\n]*\) \(",
}
MATRIX_OR_LIST = (
    "this could be an adjacency matrix or a list of edges",
    {"if it is a matrix": 'format = "adjacency"', "if not": 'format = "edges"'},
)


def read_graph(path: Any, format: str | None = None, timed: bool = False) -> Graph:
    """From a file in one of `FORMATS`, a NetworkX graph, a DataFrame or a matrix.

    Nodes come out sorted. With `timed`, an untitled third column is the time and not the weight.
    """
    return graph_in(Source.of(path), Wanted(timed), format)


def graph_in(source: Source, wanted: Wanted, format: str | None = None) -> Graph:
    format = format or source.layout.format
    if format not in (None, *FORMATS):
        raise InputError(f"format must be one of {', '.join(FORMATS)}; got {format!r}")
    if source.kind == "graph":
        graph = attributed.of_networkx(source, source.held, wanted)
    else:
        format = format or _marked_format(source) or _format_of_rows(source)
        source.facts.append(f"format {format}")
        graph = _read(source, format, wanted)
    if not graph.nodes and not wanted.timed and not source.is_round:
        raise source.error("it has no nodes")
    return with_sorted_nodes(replace(graph, repeats=source.layout.repeats or graph.repeats))


def _read(source: Source, format: str, wanted: Wanted) -> Graph:
    if format == "edges":
        return read_edge_list(source, wanted)
    if format == "adjacency":
        return read_adjacency(source)
    if source.kind != "text" and format not in ("gset", "dimacs"):
        raise source.error(f"the format {format} is for text files")
    if format == "networkx":
        return attributed.read_networkx_edges(source, wanted)
    if format in ("graphml", "gml"):
        parse = attributed.parse_gml if format == "gml" else attributed.parse_graphml
        return attributed.of_networkx(source, parse(source), wanted)
    if source.layout.roles or source.layout.transpose:
        raise source.error(f"the format {format} takes neither `roles` nor `transpose`")
    graph: Graph = getattr(numbered, f"read_{format}")(source)
    return graph


def _format_of_array(source: Source) -> str:
    if (rows := narrow_rows(source)) is None:
        return "adjacency"
    if not all(looks_numeric(cell) for row in rows for cell in row[:2]):
        return "edges"
    whole = all(cell.isdecimal() for row in rows for cell in row[:2])
    if whole and len(rows) != len(rows[0]):
        source.note("it is not square, so each row is read as an edge")
        return "edges"
    if whole and len(rows) < 4 and any(row[u].strip("0.") for u, row in enumerate(rows)):
        raise source.doubt(*MATRIX_OR_LIST, None)
    return "adjacency"


def _marked_format(source: Source) -> str | None:
    if source.kind == "sparse" or is_matrix_market(source):
        return "adjacency"
    if source.kind in ("npy", "npz", "array"):
        return _format_of_array(source)
    if source.kind != "text":
        return None
    if is_json(source):
        return _format_of_array(source) if re.match(r"\s*\[\s*\[", source.text) else "edges"
    for format, mark in MARKS.items():
        if re.search(mark, source.text[: 2**16], re.MULTILINE | re.IGNORECASE):
            return format
    if problem := refusal_of_text(source.text):
        raise source.error(problem)
    if re.match(r"(c( .*)?\n)+[cpe] .{9}", source.text[: 2**16]) and "\np " in source.text:
        return "dimacs"
    return "metis" if ".metis" in source.path.suffixes else None


def _format_of_rows(source: Source) -> str:
    layout = source.layout
    if layout.roles or layout.columns or layout.ignore:
        return "edges"
    rows = first_rows(source)
    if any(names_ends(cells) for _, cells in rows[:20]):
        return "edges"
    line, first = rows[0]
    counts = layout.header is None and all(cell.isdecimal() and len(cell) < 19 for cell in first)
    if counts and (format := _format_with_counts(source, rows)):
        return format
    if (square := is_adjacency(rows)) is None:
        raise source.doubt(*MATRIX_OR_LIST, line)
    return "adjacency" if square else "edges"


def _format_with_counts(source: Source, rows: list[Row]) -> str | None:
    """Where the first row may give the numbers of nodes and edges."""
    (line, first), body = rows[0], rows[1:]
    if not body or not 2 <= len(first) <= 4:
        return None
    pairs = all(len(cells) == 2 for _, cells in rows)
    if not pairs and source.kind == "text" and int(first[0]) >= len(body):
        with contextlib.suppress(InputError):
            numbered.read_metis(source)
            return "metis"
    if len(first) == 2 and len(body[0][1]) == 3:
        return "gset"
    may_fit = pairs and _counts_fit(first, body, whole=False)
    if may_fit and _counts_fit(first, read_sheet(source).without_titles()[1:], whole=True):
        readings = {"for an edge": 'format = "edges"', "for counts": 'format = "gset"'}
        raise source.doubt("this could be an edge or a size line", readings, line)
    return None


def _counts_fit(first: list[str], body: list[Row], whole: bool) -> bool:
    n, m = map(int, first)
    ends = {int(cell[:19]) if cell.isdecimal() else -1 for _, cells in body for cell in cells}
    start = int(0 not in ends)
    counted = m == len(body) if whole else m >= len(body)
    return counted and min(ends) >= 0 and max(ends) < start + n
