"""What another algorithm played: a column per element, or rows of element and label."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ksubmod_cert.names import Names
from ksubmod_cert.numeric import Ints
from ksubmod_cert.readers.json_data import is_json
from ksubmod_cert.readers.number_style import looks_numeric
from ksubmod_cert.readers.ordering import sorted_names
from ksubmod_cert.readers.side_files.logs import require_once, round_numbers
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables import roles as role
from ksubmod_cert.readers.tables.columns import Columns, read_columns
from ksubmod_cert.readers.tables.labels import UNASSIGNED, label_cells
from ksubmod_cert.readers.tables.rows import MAX_CELLS, Sheet, column_key
from ksubmod_cert.saving import spreadsheet_text

MAX_PLAYED_CELLS = 5 * MAX_CELLS


def read_plays(path: Any, names: Names | None, n: int | None = None) -> Ints:
    """An array with a row per round. A file of `element,label` gives one assignment alone."""
    source, names = Source.of(path), names or Names()
    if source.kind == "text" and source.text.startswith("element,label\n"):  # as `solve` writes
        source.assume(separator=",", comments=False)
    sheets: list[Sheet] = []

    def find_header(sheet: Sheet) -> tuple[int, bool]:
        sheets.append(sheet)
        return _find_header(sheet, names, n)

    columns = read_columns(source, find_header)
    columns.require_distinct_titles()
    at = {column_key(title): column for column, title in enumerate(columns.titles or ())}
    own = {column_key(name) for name in names.elements or ()}
    if {"element", "label"} <= at.keys() - own:
        return _of_rows(columns, at, names, n)
    chosen = _element_columns(columns, names, n)
    numbered = "round" in at.keys() - own
    ignored = set(range(columns.width)) - {*chosen, at["round"] if numbered else None}
    role.note_ignored(columns, ignored)
    plays = _labels(columns, chosen, names)
    if not numbered:
        if sheets and len(columns):  # a DataFrame keeps its empty rows
            _require_no_empty_row(columns, sheets[-1])
        return plays
    rounds = round_numbers(columns, at["round"])
    require_once(columns, rounds, "this round")
    return plays[np.argsort(rounds)]


def _require_no_empty_row(columns: Columns, sheet: Sheet) -> None:
    """Dropping an empty play would move every later one up a round."""
    source, lines = columns.source, columns.lines.tolist()
    above = max((line for line, _ in sheet.rows if line < lines[0]), default=0)
    dropped = set(range(above + 1, lines[-1])) - set(lines) - {line for line, _ in sheet.rows}
    if source.kind == "text" and not is_json(source):  # there, comments and blank lines are no rows
        texts = source.text.split("\n")
        blank = {line for line in dropped if not texts[line - 1].strip(" ")}
        spelled = {line for line in dropped if not texts[line - 1].strip(f' "{sheet.separator}')}
        dropped = spelled if columns.width == 1 else spelled - blank
    if dropped:
        problem = "this empty row could be a play with no label, or no play"
        advice = "fill it with 0, delete it, or add a column `round`"
        raise source.error(f"{problem}; {advice}", min(dropped))


def _find_header(sheet: Sheet, names: Names, n: int | None) -> tuple[int, bool]:
    known = {name.casefold() for name in names.elements or ()}
    known = known or {str(element) for element in range(n or 0) if n and n > 2}
    labels = {*UNASSIGNED, *(name.casefold() for name in names.labels or ())}

    def is_header(cells: list[str]) -> bool:
        keys = {cell.casefold() for cell in cells}
        return bool(known) and known <= keys or "round" in keys or {"element", "label"} <= keys

    def is_play(cells: list[str]) -> bool:
        return all(looks_numeric(cell) or cell.casefold() in labels for cell in cells)

    start = len(sheet.rows) - len(sheet.without_titles())
    short = (
        at
        for at, row in enumerate(sheet.rows[:start])
        if row[0] in sheet.blank_ended and is_play(row[1])
    )
    start = next(short, start)  # a play that ends in blanks is no title
    line, first = sheet.rows[start]
    if not is_play(first):
        return role.titled_row(replace(sheet, rows=sheet.rows[:50]), is_header) or start, True
    if is_header(first) and "" not in first:
        played = {cell for _, cells in sheet.rows[start + 1 :] for cell in cells} | {"0"}
        if set(first) <= played and (len(first) < 3 or first != sorted_names(first)):
            problem = "this row could name the elements or be a play"
            raise sheet.source.error(f"{problem}; add a column `round` under a header", line)
    return start, is_header(first)


def _element_columns(columns: Columns, names: Names, n: int | None) -> list[int]:
    source, titles = columns.source, columns.titles
    if titles is None:
        elements = list(names.elements or ())
        numeric = all(map(str.isdecimal, elements))
        if numeric and sorted(elements) == elements != sorted_names(elements):
            raise source.error("the elements sort as text (1, 10, 2), so name them in a header")
        return list(range(columns.width))
    if names.elements:
        place = _places(titles)
        for name in names.elements:
            if _find(place, name) is None:
                raise source.error(f"there is no column for the element {name!r}")
        found = [_find(place, name) or 0 for name in names.elements]
        if len(set(found)) < len(found):
            raise source.error("some elements differ only in letter case; give each its column")
        return found
    free = [c for c, title in enumerate(titles) if title.casefold() not in ("", "round", "reward")]
    numbers = [titles[c].lstrip("xXeE_ ") for c in free]
    if all(number.isdecimal() and len(number) < 19 for number in numbers):
        return [c for _, c in sorted(zip(map(int, numbers), free, strict=True))]
    return free


def _places(names: Sequence[str]) -> dict[str, int]:
    loose = {name.strip().casefold(): place for place, name in enumerate(names)}
    return loose | {name: place for place, name in enumerate(names)}


def _find(places: dict[str, int], name: str) -> int | None:
    """A name that starts like a formula is written with an apostrophe before it."""
    spellings = name, spreadsheet_text(name), name.removeprefix("'"), name.strip().casefold()
    return next((places[spelling] for spelling in spellings if spelling in places), None)


def _labels(columns: Columns, chosen: list[int], names: Names) -> Ints:
    if not chosen:
        raise columns.source.error("it has no column for an element")
    labels, cells = label_cells(columns, chosen, names.labels)
    if labels.names and not names.labels:
        unknown = labels.names[0]
        raise columns.source.error(f"the model does not name its labels, so {unknown!r} is unknown")
    return cells


def _of_rows(columns: Columns, at: dict[str, int], names: Names, n: int | None) -> Ints:
    """An element that has no row in a round is unassigned there."""
    texts = columns.texts(at["element"])
    n = n or len(names.elements or ()) or len(texts.values)
    places, elements = _places([names.element(j) for j in range(n)]), []
    for text, line in columns.first_lines(texts).items():
        if (place := _find(places, text)) is None:
            numbered = "" if names.elements else f"; its elements are numbered 0…{n - 1}"
            raise columns.source.error(f"the model has no element {text!r}{numbered}", line)
        elements.append(place)
    element = np.array(elements, dtype=np.int64)[texts.codes]
    rounds = round_numbers(columns, at["round"]) if "round" in at else np.zeros_like(element)
    require_once(columns, rounds * n + element, "this element" + " and round" * ("round" in at))
    used = {at[title] for title in ("round", "element", "label") if title in at}
    role.note_ignored(columns, set(range(columns.width)) - used)
    if (count := int(rounds.max(initial=-("round" in at))) + 1) * n > MAX_PLAYED_CELLS:
        raise columns.source.error(f"rounds times elements may be up to {MAX_PLAYED_CELLS:,}")
    plays = np.zeros((count, n), dtype=np.int64)
    plays[rounds, element] = _labels(columns, [at["label"]], names)[:, 0]
    return plays if "round" in at else plays[0]
