"""Where a matrix keeps its header and its names. Two plausible readings are refused."""

import re
from collections.abc import Sequence

from ksubmod_cert.readers.number_style import is_name, looks_numeric
from ksubmod_cert.readers.tables.columns import Columns
from ksubmod_cert.readers.tables.roles import (
    ID,
    is_name_title,
    named_titles,
    suggests,
    titled_row,
)
from ksubmod_cert.readers.tables.rows import Sheet

HEADER_OR_NOT = {"if it is a header": "header = true", "if it is data": "header = false"}


def find_header(sheet: Sheet) -> tuple[int, bool]:
    if named_titles(sheet) and (start := titled_row(sheet, lambda cells: True)) is not None:
        return start, True
    rows = sheet.without_titles()
    start, (line, first) = len(sheet.rows) - len(rows), rows[0]
    if rows[1:] and rows[1][1][0] == "Row Labels":  # a spreadsheet's pivot table
        sheet.note_titles(start + 1)
        return start + 1, True
    if not first[0] and len(set(first)) < len(first) and rows[3:] and len(rows[2][1]) == 1:
        problem = "its header has several levels; keep one, or make it a long table"
        raise sheet.source.error(problem, line)
    words = sum(map(is_name, first))
    if not any(map(looks_numeric, first)) and (words > 1 or words == sum(map(bool, first))):
        return start, True
    if set(sheet.source.layout.roles) - {"time"} or len(first) < 2:
        return start, False
    titled = _is_numeric_header(first, [cells for _, cells in rows[1:]])
    if titled is None:
        problem = "this row could be a header of numbers, or data"
        raise sheet.source.doubt(problem, HEADER_OR_NOT, line)
    return start, titled


def _is_numeric_header(first: list[str], rows: list[list[str]]) -> bool | None:
    """As a pivot table has it. None means that it could be either."""
    (corner, *rest), below = first, [cells[0] for cells in rows]
    distinct = len(set(rest)) == len(rest)
    if not corner:
        identified = all(is_name(cell) or cell.isdecimal() for cell in below)
        if (
            rest in (["0"], ["1"])
            or distinct
            and rest[1:]
            and all(map(_could_be_title, rest))
            and identified
        ):
            return True
        return None if distinct and all(map(str.isdecimal, rest)) and rest[1:] else False
    if is_name_title(corner) and not any(is_name_title(cell) for cell in below if cell):
        return True
    if is_name(corner) and distinct and below:
        if all(map(looks_numeric, below)) and re.search(r"[\d!]", corner):  # a spoilt number
            return False
        odd_one_out = all(map(looks_numeric, below)) or _stand_apart(rest, [r[1:] for r in rows])
        return None if odd_one_out or _counts(rest, 4) or _counts(rest, 2, start=1900) else False
    if not below or not counts_from_0(first):
        return False
    alone = not any(cell.isdecimal() for row in rows for cell in row)
    return None if alone or len(first) > 3 else False


def counts_from_0(cells: Sequence[str]) -> bool:
    """As pandas titles the columns that have no name."""
    return cells[0] == "0" and _counts(cells, 2)


def _could_be_title(cell: str) -> bool:
    return cell.isdecimal() or is_name(cell)


def _stand_apart(cells: Sequence[str], lines: Sequence[Sequence[str]]) -> bool:
    """Whether these whole numbers are far longer than the values in `lines`, or alone are whole."""
    values = [cell for line in lines for cell in line if looks_numeric(cell)]
    if len(cells) < 2 or not values or not all(map(str.isdecimal, cells)):
        return False
    longest = max(len(re.split(r"[.,/]", value.lstrip("-"))[0]) for value in values)
    alone = len(cells) > 3 and not any(map(str.isdecimal, values))
    return alone or min(map(len, cells)) > longest + 1


def _counts(cells: Sequence[str], at_least: int, start: int = 0) -> bool:
    if len(cells) < at_least or not all(cell.isdecimal() and len(cell) < 19 for cell in cells):
        return False
    first = int(cells[0])
    return first >= start and all(int(cell) == n for n, cell in enumerate(cells, first))


def name_column(columns: Columns, free: list[int], widths: Sequence[int] = ()) -> int | None:
    """Among the `free` columns. `widths` are the numbers of value columns that would fit."""
    if (given := columns.source.layout.names) is not None:
        return None if given is False else columns.column(given)
    if len(free) < 2 or not columns.sample:
        return free[0] if len(free) > 1 else None
    first, found = free[0], _evident_names(columns, free)
    if found is not None:
        _refuse_ids_before(columns, found, free)
        return found
    if len(free) in widths:
        return None
    cells = [row[first] for row in columns.sample]
    if widths and len(free) - 1 in widths or _could_be_ids(columns, cells, free):
        readings = {"if it holds names": f"names = {first + 1}", "if values": "names = false"}
        raise columns.source.doubt(
            f"{columns.title(first)!r} could be names or values", readings, None
        )
    return None


def _refuse_ids_before(columns: Columns, names: int, free: list[int]) -> None:
    """A first column of ids, such as a running number, may stand before the names."""
    first, title = free[0], columns.title(free[0])
    if first != names and not is_name_title(title) and free[2:]:
        cells, others = [row[first] for row in columns.sample], [c for c in free if c != names]
        untitled = columns.titles is not None and is_untitled(columns.titles[first])
        if not untitled and _could_be_ids(columns, cells, others):
            readings = {
                "to skip it": f"ignore = [{first + 1}]",
                "if values": f"names = {names + 1}",
            }
            raise columns.source.doubt(f"{title!r} could be ids or values", readings, None)


def _evident_names(columns: Columns, free: list[int]) -> int | None:
    """By title, or else the first column of words. A row counter or a time yields to either."""
    cells = {c: [row[c] for row in columns.sample] for c in free}
    titles: Sequence[str | None] = columns.titles or (None,) * columns.width
    first, title = free[0], titles[free[0]]
    texts = [c for c in free if _holds_names(cells[c])]
    titled = [c for c in free[1:] if _names_rows(titles[c] or "?")]
    if first >= columns.indexed and (title is None or not is_name_title(title)):
        return min(texts + titled, default=None)
    counter = is_untitled(title or "") and all(map(str.isdecimal, cells[first]))
    repeats = suggests(title or "", "time") and len(set(cells[first])) < len(cells[first])
    better = titled + [c for c in texts if c != first and len(set(cells[c])) == len(cells[c])]
    better += [c for c in free[1:] if counter and is_time_title(titles[c] or "")]
    return better[0] if better and free[2:] and (counter or repeats) else first


def _names_rows(title: str) -> bool:
    known = suggests(title, "element") or title.casefold() in ("round", "day", "date")
    return known or bool(ID.fullmatch(title))


def is_untitled(title: str) -> bool:
    return not title or title.startswith("Unnamed: ")


def is_time_title(title: str) -> bool:
    return len(title) > 1 and suggests(title, "time")


def is_counter(columns: Columns, column: int) -> bool:
    """Whole numbers with no title, as pandas and R write before each row."""
    untitled = columns.titles is not None and is_untitled(columns.titles[column])
    return untitled and all(row[column].isdecimal() for row in columns.sample)


def _holds_names(cells: list[str]) -> bool:
    """Words, perhaps with a few that look like numbers or like NA."""
    return all(cells) and sum(map(is_name, cells)) > sum(map(looks_numeric, cells))


def _could_be_ids(columns: Columns, cells: list[str], free: list[int]) -> bool:
    if len(set(cells)) < len(cells) or not all(c.isdecimal() and len(c) < 99 for c in cells):
        return False
    if any(cell[0] == "0" and cell[1:] for cell in cells) or _counts(cells, 4):
        return True
    others = ({row[c] for row in columns.sample} for c in free[1:])
    if len(cells) >= 12 and all(2 * len(distinct) <= len(cells) for distinct in others):
        return True
    stems = [re.sub(r"\d+", "0", columns.titles[c]) for c in free] if columns.titles else []
    if len(stems) > 2 and len(set(stems[1:])) == 1:
        return stems[0] != stems[1]
    return _stand_apart(cells, [[row[c] for c in free[1:]] for row in columns.sample])
