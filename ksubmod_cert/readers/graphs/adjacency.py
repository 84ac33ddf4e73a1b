"""Adjacency matrices: entry (u, v) is the weight of the arc from u to v, and 0 is no arc."""

import numpy as np

from ksubmod_cert.errors import LimitError
from ksubmod_cert.names import positions
from ksubmod_cert.numeric import as_weights
from ksubmod_cert.readers.graphs.graph import Graph
from ksubmod_cert.readers.graphs.numbered import MAX_DECLARED_NODES
from ksubmod_cert.readers.matrices.arrays import is_matrix_market
from ksubmod_cert.readers.matrices.header import name_column
from ksubmod_cert.readers.matrices.matrix import Matrix, array_matrix, matrix_of
from ksubmod_cert.readers.number_style import as_printed, is_name, looks_numeric
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables.columns import read_columns
from ksubmod_cert.readers.tables.rows import SAMPLE_LINES, Row, Sheet


def read_adjacency(source: Source) -> Graph:
    matrix = array_matrix(source) or _of_table(source)
    matrix = matrix.transposed() if source.layout.transpose else matrix
    n, width = matrix.values.shape
    if n != width:
        advice = '; for a list of edges, set format = "edges"' * (
            width < 5 and matrix.row_names is not None
        )
        raise source.error(
            f"an adjacency matrix is square; this has {n:,} rows of {width:,}{advice}"
        )
    if n > MAX_DECLARED_NODES:
        raise source.error(f"graphs may declare {MAX_DECLARED_NODES:,} nodes", kind=LimitError)
    start, values = int(is_matrix_market(source)), matrix.values
    nodes = matrix.row_names or matrix.column_names or [str(u) for u in range(start, start + n)]
    titles, spelled = matrix.column_names or nodes, {node.casefold(): node for node in nodes}
    titles = titles if set(titles) == set(nodes) else [spelled.get(t.casefold(), t) for t in titles]
    order = positions(titles, nodes, f"the header of {source.path}", "node")
    if len(set(nodes)) < n:
        raise source.error("two rows have the same name")
    if isinstance(values, np.ndarray):
        values = values[:, order]
        arcs, weights = np.argwhere(values), values[values.nonzero()]
    else:
        values.data = values.data.astype(np.result_type(values.data, np.int64))
        arcs, weights = np.column_stack(values.coords), values.data
        arcs, weights = arcs[weights != 0].astype(np.int64), weights[weights != 0]
    weights = as_weights(as_printed(weights) if (weights < 0).any() else weights, "the weight")
    mirrored = np.lexsort((weights != 0, *arcs.T)), np.lexsort((weights != 0, *arcs.T[::-1]))
    symmetric = (arcs[mirrored[0], ::-1] == arcs[mirrored[1]]).all()
    if symmetric := bool(symmetric and (weights[mirrored[0]] == weights[mirrored[1]]).all()):
        once = arcs[:, 0] <= arcs[:, 1]
        arcs, weights = arcs[once], weights[once]
    given = None if (weights == 1).all() else weights[:, None]
    return Graph(nodes, arcs, given, directed=not symmetric, repeats="sum", source=source)


def _of_table(source: Source) -> Matrix:
    columns = read_columns(source, _find_header)
    free = columns.usable
    if source.layout.names is not None:
        names = name_column(columns, free)
    elif (names := _names_at(columns.titles or ["0"], columns.sample)) is None:
        names = free[0] if len(free) == len(columns) + 1 else None
    named = names is not None and columns.titles is not None
    return matrix_of(columns, names, free, gaps=named)


def _find_header(sheet: Sheet) -> tuple[int, bool]:
    rows = sheet.without_titles()
    first = rows[0][1]
    taller = len(rows) == len(first) + 1 and len(rows) < SAMPLE_LINES
    titled = taller or _has_names(rows) or not all(map(looks_numeric, first[1:]))
    return len(sheet.rows) - len(rows), titled


def _names_at(header: list[str], rows: list[list[str]]) -> int | None:
    """The column whose names stand in the header over columns of numbers, as in no edge list."""
    width = max(map(len, [header, *rows[:SAMPLE_LINES]]))
    header, *rows = (row + [""] * (width - len(row)) for row in [header, *rows[:SAMPLE_LINES]])
    numeric = [c for c in range(len(header)) if not any(is_name(row[c]) for row in rows[1:])]
    worded = [c for c in range(len(header)) if c not in numeric]
    for c in worded[:2] + [0] * (not looks_numeric(header[0])):
        titles = {header[other].casefold() for other in numeric if other != c}
        names = [row[c].casefold() for row in rows]
        if len(set(names)) == len(names) and 1 < len(titles & set(names)) >= len(names) / 2:
            return c
    return None


def _has_names(rows: list[Row]) -> bool:
    return _names_at(rows[0][1], [cells for _, cells in rows[1:]]) is not None


def is_adjacency(rows: list[Row]) -> bool | None:
    """From the first rows. None means that they could also be an edge list."""
    if _has_names(rows):
        return True
    cells = [row for _, row in rows]
    if not any(map(looks_numeric, cells[0])) or len(cells) == len(cells[0]) + 1 > 5:
        cells = cells[1:]
    if cells and len(cells[0]) == len(cells) + 1 and not looks_numeric(cells[0][0]):
        cells = [row[1:] for row in cells]
    size = len(cells[0]) if cells else 0
    if size < 3 or len(cells) != size and not SAMPLE_LINES == len(rows) <= size:
        return False
    if not all(len(row) == size and all(map(looks_numeric, row)) for row in cells):
        return False
    hollow = all(not row[u].strip("0.,eE+-") for u, row in enumerate(cells))
    symmetric = all(row[v] == cells[v][u] for u, row in enumerate(cells) for v in range(u))
    if size > 4:
        return hollow or symmetric or None
    return None if hollow or symmetric else False
