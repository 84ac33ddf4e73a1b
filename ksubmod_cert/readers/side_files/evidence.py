"""The rows of plays and logs. They are evidence, so only a line that cannot be one is left out."""

import itertools
import re
import statistics
from collections.abc import Callable
from dataclasses import dataclass

from ksubmod_cert.names import Names
from ksubmod_cert.readers.json_data import is_json
from ksubmod_cert.readers.number_style import is_name
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables import rows as split
from ksubmod_cert.readers.tables.columns import Columns, of_rows, read_with
from ksubmod_cert.readers.tables.comments import LEADING
from ksubmod_cert.readers.tables.labels import UNASSIGNED
from ksubmod_cert.readers.tables.rows import SAMPLE_LINES, Row, Sheet, column_key
from ksubmod_cert.readers.tables.workbooks import last_merged_row

IsHeader = Callable[[list[str]], bool]


def read_evidence(
    source: Source, is_header: IsHeader, names: Names, header_may_repeat: bool = False
) -> Columns:
    """An empty row stays, unless a column `round` or `element` shows that it says nothing."""
    source.assume(comments=False)
    return read_with(
        source,
        _every_row,
        lambda sheet: _Reader(sheet, is_header, names).columns(header_may_repeat),
    )


def _every_row(source: Source, text: str | None) -> Sheet:
    separator, raw = split.raw_rows(source, text, _separator)
    rows, total = [], 0
    for row in raw:
        rows.append(row)
        split.require_few_cells(source, total := total + (len(row[1]) or 1))
    sheet = Sheet(source, rows, separator)
    if separator is None:  # a workbook stores no empty cells at the end of a row
        width = max((len(cells) for _, cells in rows), default=0)
        split.require_few_cells(source, width * len(rows))
        sheet.require_width(rows, width)
    elif (source.text if text is None else text).endswith("\n"):
        rows.pop()  # the newline that ends the last line starts no row
    return sheet


def _separator(lines: list[str]) -> str:
    if lines and (plan := re.fullmatch(r"element([,;\t|])label", lines[0])):
        return plan[1]  # whatever the names below contain
    lines = [line for line in lines if not LEADING.match(line)] or lines
    separator, text = split.separator_of(lines), "".join(lines)
    # Tabs that are taken for spaces would lose the empty cell at either end of a line.
    return "\t" if separator == " " and "\t" in text and " " not in text else separator


@dataclass
class _Reader:
    sheet: Sheet
    is_header: IsHeader
    names: Names

    def __post_init__(self) -> None:
        self.elements = {name.casefold() for name in self.names.elements or ()}
        self.labels = {*UNASSIGNED, *(name.casefold() for name in self.names.labels or ())}
        self.marked = tuple(filter(LEADING.match, (self.elements | self.labels) - {""}))
        filled = (row for row in self.sheet.rows if any(row[1]))
        self.top = list(itertools.islice(filled, 2 * SAMPLE_LINES))
        if not self.top:
            raise self.sheet.source.error("it has no data")
        widths = [len(cells) for _, cells in self.top if not self._is_marked(cells)]
        self.width = statistics.mode(reversed(widths[len(widths) // 2 :] or [1]))  # below titles

    def columns(self, header_may_repeat: bool) -> Columns:
        sheet, source = self.sheet, self.sheet.source
        start, titles = self._start()
        is_workbook = sheet.separator is None and not is_json(source)
        if is_workbook and (merged := last_merged_row(source)) >= start + bool(titles):
            raise source.error("merged cells would be read as empty; fill in each cell", merged)
        skipped = [row for row in self.top if row[0] < start]
        keys = set(map(column_key, titles or ())) - set(map(column_key, self.elements))
        keyed, rows = "round" in keys or {"element", "label"} <= keys, []
        for line, cells in sheet.rows:
            if titles and line <= start or line < start and any(cells):
                continue
            if not any(cells):
                if not keyed and self._could_be_empty_play(line, cells):
                    rows.append((line, [""] * (len(titles or ()) or self.width)))
            elif self._is_comment(cells) or header_may_repeat and cells == titles:
                skipped.append((line, cells))
            else:
                rows.append((line, cells))
        if skipped:
            first = f"from {source.unit} {skipped[0][0]}: {' '.join(skipped[0][1]).strip()[:40]!r}"
            source.note(f"skipped {len(skipped):,} titles or comments, {first}")
        if titles and self._has_row_names(start, titles, rows):
            titles = ["", *titles]
        columns = self._aligned(titles, rows)
        columns.separator = sheet.separator
        columns.header_line = start if titles and not is_json(source) else None
        return columns

    def _start(self) -> tuple[int, list[str] | None]:
        """The line of the header and its titles, or else the line of the first row."""
        if is_json(self.sheet.source):
            return self.sheet.rows[0]
        above: list[Row] = []
        for line, cells in self.top:
            is_data = self._could_be_data(cells)
            if is_data and above and self._is_row_of_words(above[-1][1]):
                break
            if not self._is_marked(cells) and self._spans(cells) and self.is_header(cells):
                return line, cells
            if is_data:
                break
            above.append((line, cells))
        else:
            line += 1
        for at, cells in above:
            if self._is_marked(cells):  # NumPy writes its header as a comment
                cells = self._uncommented(cells)
                if len(cells) != self.width:
                    cells = re.split(r"[\s,;|]+", " ".join(cells).strip())
                named = self.is_header(cells) or self.elements & set(map(str.casefold, cells))
                if named and len(cells) == self.width:
                    return at, cells
            elif self._spans(cells):
                return at, cells
        return line, None

    def _is_row_of_words(self, cells: list[str]) -> bool:
        """One word for each column, which a sentence cut at its commas or spaces is not."""
        if self.sheet.separator == " " or self._is_marked(cells):
            return False
        return len(cells) == self.width > 1 and all(len(cell.split()) == 1 for cell in cells)

    def _spans(self, cells: list[str]) -> bool:
        """Whether a row has the shape of the table, which a title has not."""
        if self.sheet.separator == " " and len(cells) > self.width:
            return self.is_header(cells) and "round" not in cells[1:]
        if sum(map(bool, cells)) > 1:
            return len(cells) >= self.width - 1 or self.is_header(cells)
        # Among plays that name their labels, a lone word may be a misspelt label.
        words = {cell.casefold() for _, row in self.top for cell in row} & self.labels
        misspelt = bool(words - set(UNASSIGNED)) and len(cells) >= self.width
        return self.width == 1 or misspelt or self.is_header(cells)

    def _is_comment(self, cells: list[str]) -> bool:
        is_text = self.sheet.separator is not None
        return is_text and self._is_marked(cells) and not self._could_be_data(cells)

    def _is_marked(self, cells: list[str]) -> bool:
        """Whether a row starts as a comment does, and not with a name."""
        if not cells[0] or not LEADING.match(cells[0]):
            return False
        return not " ".join(cells).casefold().startswith(self.marked)

    def _uncommented(self, cells: list[str]) -> list[str]:
        first = cells[0].lstrip("#%/ \t")
        return [first, *cells[1:]] if first or self.sheet.separator != " " else cells[1:]

    def _could_be_data(self, cells: list[str]) -> bool:
        """Also a row that is misspelt or commented out, since later rows would take its round."""
        if self._is_marked(cells):
            cells = self._uncommented(cells)
        elif cells[0] and LEADING.match(cells[0]):
            return True
        filled = [cell for cell in cells if cell]
        values = sum(not is_name(cell) or cell.casefold() in self.labels for cell in filled)
        if not values or filled[0].endswith(":") and filled[0].casefold() not in self.labels:
            return 2 * values > len(filled)
        exact = self.sheet.separator == " "
        as_wide = len(cells) == self.width if exact else len(cells) >= self.width
        return as_wide or 2 * values > len(filled)

    def _could_be_empty_play(self, line: int, cells: list[str]) -> bool:
        """A play of several elements has separators in it, even if it has no label."""
        if self.sheet.separator == " " and self.sheet.lines[line - 1].isspace():
            return True
        return self.width == 1 or len(cells) > 1

    def _has_row_names(self, line: int, titles: list[str], rows: list[Row]) -> bool:
        """R and pandas print a number before each row, and no title above it."""
        if not rows or any(len(cells) != len(titles) + 1 for _, cells in rows):
            return False
        firsts = [cells[0] for _, cells in rows]
        counted = any(firsts == [str(t) for t in range(i, i + len(rows))] for i in (0, 1))
        spaced = self.sheet.separator in (" ", "\t") and all(cells[-1] for _, cells in rows)
        return counted and (self.sheet.is_from_r(line) or spaced and len(rows) > 1)

    def _aligned(self, titles: list[str] | None, rows: list[Row]) -> Columns:
        width = len(titles) if titles else self.width
        if not titles and self.sheet.separator == " ":  # there, empty cells make a row look short
            width = max((len(cells) for _, cells in rows), default=width)
        for _, cells in rows:
            if len(cells) > width and not any(cells[width:]):
                del cells[width:]
        while titles and not titles[-1] and all(len(cells) < width for _, cells in rows):
            titles, width = titles[:-1], width - 1
        if short := self.sheet.require_width(rows, width):
            problem = (
                f"this row has fewer than {width} cells; fill in the rest, with 0 for no label"
            )
            raise self.sheet.source.error(problem, short)
        return of_rows(self.sheet.source, titles, rows, width)
