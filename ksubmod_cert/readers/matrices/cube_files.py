"""A matrix family's data file: an array, a wide table (a row per element) or a long table."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ksubmod_cert.names import first_few
from ksubmod_cert.readers.matrices.cubes import Cube, Meaning
from ksubmod_cert.readers.matrices.extras import refuse_properties, value_columns
from ksubmod_cert.readers.matrices.header import find_header, is_counter, name_column
from ksubmod_cert.readers.matrices.long_or_wide import (
    could_be_long,
    is_two_names_and_a_value,
    without_counter,
)
from ksubmod_cert.readers.matrices.long_tables import long_cube, long_roles, roles_of
from ksubmod_cert.readers.matrices.matrix import Matrix, array_matrix, matrix_of
from ksubmod_cert.readers.number_style import looks_numeric
from ksubmod_cert.readers.ordering import places_in
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables import roles as role
from ksubmod_cert.readers.tables.columns import Columns, read_columns
from ksubmod_cert.readers.tables.rows import Sheet
from ksubmod_cert.readers.times import looks_like_moments, read_times


def read_cube(
    source: Source,
    meaning: Meaning,
    labels: Sequence[str] = (),
    k: int | None = None,
    timed: bool = False,
) -> Cube:
    """`labels` and `k` are what the user has declared. With `timed`, each entry has its time."""
    if not meaning.listed and (matrix := array_matrix(source, meaning.missing)) is not None:
        if timed:
            raise source.error("time windows need a table with a column of times")
        return Cube.of(source, meaning, matrix.transposed() if source.layout.transpose else matrix)
    find = role.header_with("element", "item") if meaning.listed else _header_finder(meaning)
    columns = read_columns(source, find)
    # A window's numbers must not depend on what later rows hold.
    rounded = meaning.rounded and not timed and source.layout.repeats not in ("sum", "mean")
    if (roles := long_roles(columns, meaning, labels, timed)) is None:
        return _wide_cube(columns, meaning, [k] if k and not meaning.part else [], rounded, timed)
    if source.layout.transpose:
        raise source.error("a long table is not transposed; say what its columns are with `roles`")
    return long_cube(columns, meaning, roles, rounded)


def _header_finder(meaning: Meaning) -> role.FindStart:
    def is_long(cells: list[str]) -> bool:
        others = [meaning.part or "label", "time"]
        found = [name for name in ("element", *others) for c in cells if role.suggests(c, name)]
        return "element" in found and len(set(found)) > 1 and not any(map(str.isdecimal, cells))

    def find(sheet: Sheet) -> tuple[int, bool]:
        top = replace(sheet, rows=sheet.rows[:20])
        start = role.titled_row(top, is_long)
        return find_header(sheet) if start is None else (start, True)

    return find


def _wide_cube(
    columns: Columns, meaning: Meaning, widths: list[int], rounded: bool, timed: bool
) -> Cube:
    source, time = columns.source, _time_columns(columns) if timed else []
    free = [c for c in columns.usable if c not in time]
    if source.layout.names is None:
        _refuse_long(columns, meaning, free, widths)
    names = name_column(columns, free, [] if source.layout.transpose else widths)
    if timed and names is None and meaning.part == "moment":
        names = time[0]
    turned = _rows_are_parts(columns, meaning, names, timed)
    if (timed or source.is_round) and not len(columns):
        nothing = np.zeros((3, 0), np.int32)
        return Cube(source, meaning, (0, 0, 0), nothing, nothing[0], [], [], [], times=nothing[0])
    if meaning.part and not turned:
        refuse_properties(columns, value_columns(columns, [c for c in free if c != names]))
    named = bool(columns.titles) and names is not None
    matrix = matrix_of(
        columns, names, free, rounded, meaning.missing or named and bool(meaning.part)
    )
    if matrix.gaps is not None and not meaning.missing:
        source.note(f"{matrix.gaps.sum():,} empty cells count as 0")
    if not timed:
        matrix = _distinct(columns, meaning, matrix, free, turned)
        return Cube.of(source, meaning, matrix.transposed() if turned else matrix)
    if turned and not meaning.part or not turned and names is None:
        raise source.error("with time windows, each row needs the name of its element")
    cube = Cube.of(source, meaning, matrix.transposed() if turned else matrix)
    return _with_times(cube, columns, time, 2 if turned else 0)


def _refuse_long(columns: Columns, meaning: Meaning, free: list[int], widths: list[int]) -> None:
    body = without_counter(columns, free)
    if not (
        meaning.part
        and is_two_names_and_a_value(columns, body)
        or could_be_long(columns, body)
        and len(body) not in widths
    ):
        return
    named = not columns.has_numbers(body[0]) or role.is_name_title(columns.title(body[0]))
    names = body[0] if named else free[0] if body != free else None
    readings = {
        "(or so) if it has a row per value": _long_option(columns, meaning, body),
        "if it has a row per element": f"names = {'false' if names is None else names + 1}",
    }
    raise columns.source.doubt(
        f"the columns {_listed(columns)} could be a long table", readings, None
    )


def _time_columns(columns: Columns) -> list[int]:
    given = role.given_roles(columns, ["time"])
    found = role.settled(columns, role.suggested_roles(columns, ["time"], given), given)
    if "time" not in found:
        option = columns.source.option("roles.time = COLUMN")
        raise columns.source.error(f"time windows need a column of times; name it with {option}")
    columns.source.facts.append(role.describe(columns, found))
    return found["time"]


def _long_option(columns: Columns, meaning: Meaning, free: list[int]) -> str:
    """A likely reading: columns of names, and then the values."""
    labelled = meaning.part and free[3:] and not columns.has_numbers(free[2])
    names = ["element", "label", meaning.part] if labelled else ["element", meaning.part or "label"]
    rest = free[len(names) :] or free
    value = next((c for c in rest if columns.has_numbers(c)), rest[0])
    chosen = zip([*names, "value"], [*free[: len(names)], value], strict=False)
    return f"roles = {{{', '.join(f'{name} = {column + 1}' for name, column in chosen)}}}"


def _listed(columns: Columns) -> str:
    """Its titles or first cells, by number, so that the user can put a likely reading right."""
    cells = columns.titles or columns.sample[0]
    return first_few([f"{number}: {cell}" for number, cell in enumerate(cells, 1) if cell], 8)


def _rows_are_parts(columns: Columns, meaning: Meaning, names: int | None, timed: bool) -> bool:
    source = columns.source
    if source.layout.transpose is None and meaning.part == "moment" and not timed:
        _refuse_tall(columns, names)
    if source.layout.transpose is not None or names is None:
        return bool(source.layout.transpose) or source.layout.transpose is None and timed
    title, part = columns.title(names), meaning.part or "label"
    cells = [row[names] for row in columns.sample]
    timelike = (
        looks_like_moments(cells) or role.suggests(title, "time") or role.suggests(title, part)
    )
    if part == "moment" and timelike and not role.suggests(title, "element"):
        if not columns.titles or len(set(cells)) < len(cells):
            readings = {
                "(all titles) if a column names the sensor": 'columns = ["time", "sensor", …]',
                "if each column is one sensor": "transpose = true",
            }
            raise source.doubt("each row has a time", readings, None)
        source.note("each row is read as a moment; `transpose = false` overrides")
        return True
    if role.suggests(title, part) and not timed:
        readings = {f"if they are {part}s": "transpose = true", "if elements": "transpose = false"}
        raise source.doubt(f"the rows are titled {title!r}", readings, None)
    return False


def _refuse_tall(columns: Columns, names: int | None) -> None:
    """Named columns over many nameless rows are more often sensors than moments."""
    titles = [columns.title(c) for c in columns.usable if c != names]
    nameless = columns.titles and (names is None or is_counter(columns, names))
    moments = all(map(looks_numeric, titles)) or looks_like_moments(titles)
    if nameless and not moments and len(columns) > len(titles):
        readings = {
            "if each column is a sensor": "transpose = true",
            "if each row is": "transpose = false",
        }
        raise columns.source.doubt("its rows could be moments or sensors", readings, None)


def _distinct(
    columns: Columns, meaning: Meaning, matrix: Matrix, free: list[int], turned: bool
) -> Matrix:
    """Parts need no names, so repeated ones are only dropped. Elements and labels do."""
    rows, titles = (_repeated(names) for names in (matrix.row_names, matrix.column_names))
    if rows is not None and not (turned and meaning.part):
        advice = ""
        if len(free) > 2:
            option = _long_option(columns, meaning, without_counter(columns, free))
            advice = (
                f"; for a long table, set {columns.source.option(option)} or so, from the roles "
                f"{', '.join(roles_of(meaning))} and the columns {_listed(columns)}"
            )
        row = len(matrix.row_names or ()) - 1 - (matrix.row_names or [])[::-1].index(rows)
        raise columns.error(f"the name {rows!r} is repeated{advice}", row)
    if titles is not None and (turned or not meaning.part):
        raise columns.source.error(f"the column {titles!r} is repeated")
    return replace(
        matrix,
        row_names=matrix.row_names if rows is None else None,
        column_names=matrix.column_names if titles is None else None,
    )


def _repeated(names: list[str] | None) -> str | None:
    return next((name for name, count in Counter(names or ()).items() if count > 1), None)


def _with_times(cube: Cube, columns: Columns, time: list[int], axis: int) -> Cube:
    """The table's rows lie along `axis`, where a name may come again at another time."""
    times, dated = read_times(columns, time)
    rows = cube.at[axis].copy()
    cube = replace(cube, times=times[rows], dated=dated, lines=columns.lines[rows])
    if axis == 2:  # each row is a part of its own, whatever it is called
        return replace(cube, parts=None)
    names = list(dict.fromkeys(cube.elements or ()))
    cube.at[0] = places_in(names, cube.elements or ())[rows]
    return replace(cube, shape=(len(names), *cube.shape[1:]), elements=names)
