"""A table column by column, whatever it came from. A column is parsed when it is asked for."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.names import first_few
from ksubmod_cert.numeric import Ints, as_array
from ksubmod_cert.readers.json_data import is_json
from ksubmod_cert.readers.number_style import GAPS, NumberStyle, is_amount, is_name, looks_numeric
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables import frames
from ksubmod_cert.readers.tables.plain_text import PlainText
from ksubmod_cert.readers.tables.rows import (
    MAX_CELLS,
    MAX_ROWS,
    SAMPLE_LINES,
    Row,
    Sheet,
    beginning,
    column_key,
    read_sheet,
    visible_text,
)
from ksubmod_cert.readers.tables.texts import Texts

LARGE_TEXT = 2**18  # below this, importing pandas takes longer than parsing without it

# Given a sheet's first rows: where the table starts, and whether that row is its header.
FindStart = Callable[[Sheet], tuple[int, bool]]
# Given the beginning of a large file, or None for the whole file: its rows.
ReadRows = Callable[[Source, str | None], Sheet]
MakeTable = Callable[[Sheet], "Columns"]


@dataclass
class Columns:
    """`sample` holds the first rows, on which every guess is based."""

    source: Source
    titles: list[str] | None
    width: int
    sample: list[list[str]]
    lines: Ints
    separator: str | None = None
    indexed: int = 0  # leading columns that were a DataFrame's index
    cut_short: int | None = None  # the first line that stops before its last cell
    header_line: int | None = None
    _rows: list[list[str]] | None = None
    _plain: PlainText | None = None
    _series: dict[int, Any] = field(default_factory=dict)
    _texts: dict[int, Any] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.lines)

    def error(self, problem: str, row: Any) -> InputError:
        return self.source.error(problem, int(self.lines[row]))

    def title(self, column: int) -> str:
        return self.titles and self.titles[column] or f"column {column + 1}"

    def column(self, given: int | str) -> int:
        """From its number, counted from 1, or its title."""
        if isinstance(given, int):
            if given > self.width:
                raise self.source.error(f"there is no column {given}; it has {self.width}")
            return given - 1
        titles = self.titles or []
        for key in (str, column_key):
            if len(found := [c for c, title in enumerate(titles) if key(title) == key(given)]) > 1:
                raise self.source.error(f"the column {given!r} is repeated; give its number")
            if found:
                return found[0]
        known = (
            f"it has {first_few(titles, 12)}" if titles else "it has no header, so give a number"
        )
        raise self.source.error(f"there is no column {given!r}; {known}")

    @property
    def usable(self) -> list[int]:
        """All columns but those that `ignore` names."""
        ignored = set(map(self.column, self.source.layout.ignore or ()))
        return [column for column in range(self.width) if column not in ignored]

    def has_numbers(self, column: int) -> bool:
        return any(looks_numeric(cells[column]) for cells in self.sample)

    def is_remarks(self, column: int) -> bool:
        """Words, and no number in any row, not even as $5 or 10%."""
        if self.has_numbers(column):
            return False
        cells = self.texts(column).values
        if self.source.version > 1 and all(map(is_amount, filter(is_name, cells))):
            return False
        return any(map(is_name, cells)) and not any(map(looks_numeric, cells))

    def prepare(self, names: Sequence[int], numbers: Sequence[int] = ()) -> None:
        """Saves time where these columns will all be needed."""
        names = [c for c in names if c not in self._texts]
        numbers = [c for c in numbers if c not in self._series and c not in self._texts]
        if self._plain and names + numbers:
            sizes = {c: max(len(cells[c].encode()) for cells in self.sample) + 1 for c in names}
            for c, column in self._plain.read(sizes, numbers).items():
                (self._texts if isinstance(column, Texts) else self._series)[c] = column

    def texts(self, column: int) -> Texts:
        if self._rows is not None:
            return Texts.of([cells[column] for cells in self._rows])
        self.prepare([column])
        return self._texts[column] if self._plain else frames.texts_of(self._series[column])

    def first_lines(self, texts: Texts) -> dict[str, int]:
        """Where each distinct cell is first met, in that order."""
        lines = np.zeros(len(texts.values), dtype=np.int64)
        lines[texts.codes[::-1]] = self.lines[::-1]
        return {texts.values[code]: int(lines[code]) for code in np.argsort(lines, kind="stable")}

    def numbers(
        self, columns: Sequence[int], what: str = "", rounded: bool = False
    ) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        """The values, exact unless they may be `rounded`, and where the cells are gaps, as 0."""
        if not columns:
            raise self.source.error("it has no column of values")
        if self._rows is None and (parsed := self._parsed_numbers(columns, rounded)):
            return parsed
        texts = [self.texts(column) for column in columns]
        lines = [self.first_lines(column) for column in texts]
        cells = ((line, text) for found in lines for text, line in found.items())
        style, values, gaps = NumberStyle(self.source, self.separator, cells), [], []
        for column, cell_texts, found in zip(columns, texts, lines, strict=True):
            absent = [text.casefold() in GAPS for text in cell_texts.values]
            name = what or f"column {column + 1}"
            exact = {
                t: style.exact(t, at, name) for t, at in found.items() if t.casefold() not in GAPS
            }
            values.append(
                as_array([exact.get(t, 0) for t in cell_texts.values], name)[cell_texts.codes]
            )
            gaps.append(np.array(absent, dtype=bool)[cell_texts.codes])
        return np.column_stack(values), np.column_stack(gaps)

    def _parsed_numbers(
        self, columns: Sequence[int], rounded: bool
    ) -> tuple[NDArray[Any], NDArray[np.bool_]] | None:
        """Where pandas already holds them, well enough."""
        self.prepare((), columns)
        kinds = {str(self._series[c].dtype) if c in self._series else "text" for c in columns}
        if not kinds <= ({"int64", "float64"} if rounded else {"int64"}):
            return None
        values = np.column_stack([self._series[column] for column in columns])
        if (gaps := values != values).any():
            values[gaps] = 0
        if not -(2**53) < values.min(initial=0) <= values.max(initial=0) < 2**53:
            return None
        whole = not (values[:SAMPLE_LINES] % 1).any() and (np.rint(values) == values).all()
        return values.astype(np.int64, copy=False) if whole else values, gaps

    def require_filled(self, gaps: NDArray[np.bool_], columns: Sequence[int], what: str) -> None:
        if gaps.any():
            row, at = np.argwhere(gaps)[0]
            texts = self.texts(columns[at])
            cell = texts.values[texts.codes[row]]
            found = "NaN" if cell.casefold() == "nan" else repr(cell) if cell else "empty"
            what = what or f"column {columns[at] + 1}"
            raise self.error(f"{what} is {found}, not a finite number", row)

    def full_numbers(self, columns: Sequence[int], what: str = "") -> NDArray[Any]:
        values, gaps = self.numbers(columns, what)
        self.require_filled(gaps, columns, what)
        return values

    def require_distinct_titles(self) -> None:
        counts = Counter(filter(None, self.titles or ()))
        if repeated := [title for title, count in counts.items() if count > 1]:
            raise self.source.error(f"the column {repeated[0]!r} is repeated")


def read_columns(source: Source, find_start: FindStart) -> Columns:
    columns = read_with(source, read_sheet, lambda sheet: of_sheet(sheet, find_start))
    if (titles := source.layout.columns) is not None:
        if len(titles) != columns.width:
            raise source.error(f"`columns` has {len(titles)} titles for {columns.width} columns")
        columns.titles = titles
    return columns


def read_with(source: Source, read_rows: ReadRows, make_table: MakeTable) -> Columns:
    if source.kind in frames.KINDS:
        return _of_frame(source)
    large = source.kind == "text" and len(source.text) > LARGE_TEXT and not is_json(source)
    plain = _of_plain_text(source, read_rows, make_table) if large and source.version > 1 else None
    return make_table(read_rows(source, None)) if plain is None else plain


def of_sheet(sheet: Sheet, find_start: FindStart) -> Columns:
    start, titled = _start(sheet, find_start)
    titles, rows = (sheet.rows[start][1] if titled else None), sheet.rows[start + titled :]
    if titles and len(kept := [row for row in rows if row[1] != titles]) < len(rows):
        sheet.source.note(f"skipped {len(rows) - len(kept):,} repeats of the header")
        rows = kept
    width = _width(sheet, titles, rows)
    if titles and rows and sheet.source.version > 1:
        lengths = {len(cells) for _, cells in rows[:SAMPLE_LINES]}
        if sheet.rows[start][0] in sheet.blank_ended:
            width = max(width, *lengths)
        elif (
            lengths == {width + 1}
            and _all_differ(rows)
            and (sheet.separator in (" ", "\t") or sheet.is_from_r(sheet.rows[start][0]))
        ):
            titles, width = ["", *titles], width + 1  # R gives its row names no title
    cut_short = sheet.require_width(rows, width)
    columns = of_rows(sheet.source, titles and titles + [""] * (width - len(titles)), rows, width)
    columns.separator, columns.cut_short = sheet.separator, cut_short
    return columns


def _all_differ(rows: list[Row]) -> bool:
    return len({cells[0] for _, cells in rows}) == len(rows) > 1


def of_rows(source: Source, titles: list[str] | None, rows: list[Row], width: int) -> Columns:
    cells, lines = [row for _, row in rows], np.array([line for line, _ in rows], dtype=np.int64)
    return Columns(source, titles, width, cells[:SAMPLE_LINES], lines, _rows=cells)


def _width(sheet: Sheet, titles: list[str] | None, rows: list[Row]) -> int:
    if titles is None and sheet.source.layout.columns:
        return max([len(sheet.source.layout.columns), *(len(cells) for _, cells in rows)])
    if titles is None and rows[0][0] in sheet.blank_ended:
        return max(len(cells) for _, cells in rows)
    return len(titles or rows[0][1])


def _start(sheet: Sheet, find_start: FindStart) -> tuple[int, bool]:
    source, header = sheet.source, sheet.source.layout.header
    head = Sheet(source, sheet.rows[:SAMPLE_LINES], sheet.separator, sheet.blank_ended)
    if header is None and source.layout.columns is None:
        return find_start(head)
    if header is None:  # the columns are named, so a first row of words alone is an old header
        first, *rest = (cells for _, cells in head.rows)
        numeric = any(looks_numeric(cell) for cells in rest for cell in cells)
        worded = numeric and not any(map(looks_numeric, first))
        if worded:
            source.note(f"`columns` replaces the header; {source.option('header = false')} if none")
        return 0, worded or first == source.layout.columns
    if isinstance(header, bool):
        return (len(head.rows) - len(head.without_titles()) if header else 0), header
    lines = [line for line, _ in sheet.rows]
    if header not in lines:
        raise source.error("`header` names this line, which is blank, a comment or absent", header)
    if start := lines.index(header):
        source.note(f"skipped {start} rows above the header")
    return start, True


def _of_frame(source: Source) -> Columns:
    frame = frames.read_frame(source)
    if not frame.columns:
        raise source.error("it has no data")
    sample = [cells for line, cells in frames.rows_of(frame, SAMPLE_LINES) if line]
    lines = np.arange(1, len(frame.columns[0]) + 1)
    columns = Columns(source, frame.titles, len(frame.columns), sample, lines)
    columns.indexed, columns._series = frame.indexed, dict(enumerate(frame.columns))
    return columns


def _of_plain_text(source: Source, read_rows: ReadRows, make_table: MakeTable) -> Columns | None:
    text, notes = visible_text(source), list(source.notes)
    if (head := beginning(text, LARGE_TEXT // 2)) is text:
        return None
    try:
        sheet = read_rows(source, head)
        columns = make_table(sheet)
    except InputError:  # the whole file may settle it, or else names the fault
        columns = None
    if columns is not None and len(columns) and columns.separator and not sheet.margin:
        above = head.split("\n")[: columns.lines[0] - 1]
        start = sum(len(line.encode()) + 1 for line in above)
        content = source.utf8 if text is source.text else text.encode()
        plain = PlainText(source, content, start, columns.separator, columns.width)
        if plain.is_plain(_header_line(sheet, columns, above)):
            if plain.rows > MAX_ROWS or plain.rows * columns.width > MAX_CELLS:
                limit = f"files may have up to {MAX_ROWS:,} lines and {MAX_CELLS:,} cells"
                raise source.error(limit, kind=LimitError)
            columns.lines = np.arange(columns.lines[0], columns.lines[0] + plain.rows)
            columns._rows, columns._plain = None, plain
            return columns
    source.notes[:] = notes
    return None


def _header_line(sheet: Sheet, columns: Columns, above: list[str]) -> bytes:
    lines = [line for line, _ in sheet.rows if line < columns.lines[0]]
    return above[lines[-1] - 1].encode() if lines and columns.titles else b""
