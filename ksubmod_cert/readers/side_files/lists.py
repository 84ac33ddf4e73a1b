"""The small files beside a model's data: its elements, their costs, and weights per round."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ksubmod_cert.readers.matrices.arrays import raw_array
from ksubmod_cert.readers.matrices.header import HEADER_OR_NOT, find_header, name_column
from ksubmod_cert.readers.matrices.matrix import Matrix, array_matrix, matrix_of, read_matrix
from ksubmod_cert.readers.number_style import looks_numeric
from ksubmod_cert.readers.ordering import places_in
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables import roles as role
from ksubmod_cert.readers.tables.columns import Columns, read_columns
from ksubmod_cert.readers.tables.rows import Sheet, first_rows
from ksubmod_cert.readers.times import looks_like_times, seconds_of


def read_names(source: Source) -> list[str]:
    """One name per line, or a table's column of names."""
    if source.kind == "text" and isinstance(listed := raw_array(source), list):
        return [str(name) for name in listed]
    if source.kind == "text":
        lines = source.text.strip().split("\n")
        if 2 * sum(bool(re.search("[,;\t|]", line)) for line in lines) <= len(lines):
            source.assume(separator="\x1f")  # which no line has, so that each is one name
    columns = read_columns(source, _header_of_names)
    if len(columns) == 1 and columns.titles is None:
        return columns.sample[0]
    titled = (
        c for c, title in enumerate(columns.titles or ()) if title and role.is_name_title(title)
    )
    given = source.layout.names
    column = columns.column(given) if given else next(titled, 0)
    role.note_ignored(columns, set(range(columns.width)) - {column})
    if "" in (texts := columns.texts(column)).values:
        raise source.error("this row has no name", columns.first_lines(texts)[""])
    return texts.cells()


def _header_of_names(sheet: Sheet) -> tuple[int, bool]:
    for index, (_, cells) in enumerate(sheet.rows[:5]):
        titles = [cell.casefold().removesuffix("s") for cell in cells if len(cell) > 1]
        if "element" in titles or not index and any(map(role.is_name_title, titles)):
            if index:
                sheet.note_titles(index)
            sheet.source.note(f"{cells[0]!r} is read as a header")
            return index, True
    first, *below = (cells[0] for _, cells in sheet.rows)
    if below and all(map(looks_numeric, below)) and not looks_numeric(first):
        raise sheet.source.doubt(f"{first!r} could be a header", HEADER_OR_NOT, sheet.rows[0][0])
    return 0, False


def read_costs(source: Source, k: int, labels: Sequence[str]) -> Matrix:
    """A row per element, and one column of costs or one per label."""
    if (matrix := array_matrix(source)) is None:
        columns = read_columns(source, find_header)
        roles = _cost_roles(columns, k, labels)
        (names,) = roles.get("element", [None])
        matrix = matrix_of(columns, names, roles["cost"])
        role.note_ignored(columns, set(range(columns.width)) - role.used_columns(roles))
    return (matrix.transposed() if source.layout.transpose else matrix).dense()


def _cost_roles(columns: Columns, k: int, labels: Sequence[str]) -> role.Roles:
    roles = role.given_roles(columns, ["element", "cost"], several=["cost"])
    roles = role.settled(columns, role.suggested_roles(columns, ["cost"], roles), roles)
    known = {role.column_key(label) for label in labels}
    titled = [c for c in range(columns.width) if role.column_key(columns.title(c)) in known]
    if "cost" not in roles and len(titled) == k:
        roles["cost"] = titled
    free = [c for c in columns.usable if c not in role.used_columns(roles)]
    one_spare = len(free) == 1 if "cost" in roles else len(free) in (2, k + 1) and len(free) != k
    if one_spare and "element" not in roles and columns.source.layout.names is None:
        roles["element"] = [_likeliest_names(columns, free)]
    if "element" not in roles:
        candidates = free + roles.get("cost", [])
        if (names := name_column(columns, candidates, [1, k])) is not None:
            roles["element"] = [names]
        elif (
            len(free) == 2
            and not _titled_alike(columns, free)
            and columns.source.layout.names is None
        ):
            cells = [row[free[0]] for row in columns.sample]
            if len(set(cells)) == len(cells) and all(map(str.isdecimal, cells)):
                readings = {
                    "for names and costs": f"names = {free[0] + 1}",
                    "for two costs": "names = false",
                }
                problem = f"{columns.title(free[0])} could be names or costs"
                raise columns.source.doubt(problem, readings, None)
    return {"cost": [c for c in free if [c] != roles.get("element")]} | roles


def _titled_alike(columns: Columns, free: list[int]) -> bool:
    """As `cost 1` and `cost 2` are."""
    return bool(columns.titles) and len({re.sub(r"\d+", "0", columns.title(c)) for c in free}) == 1


def _likeliest_names(columns: Columns, free: list[int]) -> int:
    titled = (
        c
        for c in free
        if columns.titles and columns.titles[c] and role.is_name_title(columns.titles[c])
    )
    return next(titled, next((c for c in free if not columns.has_numbers(c)), free[0]))


def read_weights(source: Source, parts: Sequence[str] | None, count: int) -> Matrix:
    """A row per round and a column per part. Rows that are numbered or dated are put in order."""
    if parts and raw_array(source) is None and set(parts) <= set(first_rows(source)[0][1]):
        source.assume(header=True)
    matrix = read_matrix(source, [count]).dense()
    rounds = matrix.row_names
    if not rounds or not (all(map(str.isdecimal, rounds)) or looks_like_times(rounds)):
        return matrix
    if len(set(rounds)) < len(rounds):
        raise source.error("two rows are for the same round")
    try:
        ordered = sorted(rounds, key=lambda r: Fraction(r) if looks_numeric(r) else seconds_of(r))
    except (ValueError, OverflowError):
        source.note("not every date can be read, so the rounds keep the order of the rows")
        return matrix
    if ordered != rounds:
        source.note("the rows were put in the order of their rounds")
    return replace(matrix, values=matrix.values[places_in(rounds, ordered)], row_names=ordered)
