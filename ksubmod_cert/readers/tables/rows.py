"""Rows of cells, from delimited text, a workbook, JSON records or a DataFrame."""

import contextlib
import csv
import itertools
import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.readers.json_data import is_json, record_rows
from ksubmod_cert.readers.signatures import refusal_of_text
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables import comments, frames
from ksubmod_cert.readers.tables.workbooks import workbook_rows

MAX_CELLS = 20_000_000
MAX_ROWS = 5_000_000
SAMPLE_LINES = 200
INVISIBLE = str.maketrans("", "", "\u200b\u200e\u200f\u2060\ufeff")
END = "\uffff"  # which is no character of any text
WORD = re.compile(r"[^\W\d_eE]")
SPACED_NUMBERS = re.compile(r"\S\s+[-+]?\d+(\s|$|,)")

Row = tuple[int, list[str]]
Chooser = Callable[[list[str]], str]  # of the separator, from the first lines


@dataclass
class Sheet:
    """Each row is (line number, cells). Blank rows, comments and empty columns are gone."""

    source: Source
    rows: list[Row]
    separator: str | None
    blank_ended: set[int] = field(default_factory=set)  # lines that spell out their last blanks
    margin: int = 0  # the empty columns that stood on the left

    def require_width(self, rows: Iterable[Row], width: int) -> int | None:
        """Pads short rows and refuses long ones. Returns the first line that simply stops."""
        cut_short = None
        for line, cells in rows:
            if len(cells) > width:
                problem = f"{len(cells)} cells where {width} were expected"
                raise self.source.error(problem + self._why_longer(cells), line)
            if len(cells) < width and self.separator and line not in self.blank_ended:
                if spread := self._with_gaps(line, width):
                    cells[:] = spread
                else:
                    cut_short = cut_short or line
            cells.extend([""] * (width - len(cells)))
        return cut_short

    def _why_longer(self, cells: list[str]) -> str:
        if all(len(other) == len(cells) for _, other in self.rows[-3:]):
            option = self.source.option("header = LINE")
            return f"; give each column a title, or if the header is lower down, set {option}"
        if self.separator == "," and re.search(r"\d,\d", ",".join(cells)):
            return "; if a number has a comma in it, put it in quotes"
        return "; if a name has a space in it, put it in quotes" * (self.separator == " ")

    def _with_gaps(self, line: int, width: int) -> list[str] | None:
        """Where single spaces or tabs separate the cells, two in a row enclose an empty one."""
        if self.separator != " " or '"' in (text := "".join(self.lines[line - 1 : line])):
            return None
        cells = [cell.strip() for cell in text.split("\t" if "\t" in text else " ")]
        return cells[:width] if len(cells) >= width and not any(cells[width:]) else None

    @cached_property
    def lines(self) -> list[str]:
        return visible_text(self.source).split("\n")

    def without_titles(self) -> list[Row]:
        """Drops only leading rows that cannot be data, since a dropped edge would go unnoticed."""
        start = next((i for i, row in enumerate(self.rows) if not self._is_title(*row)), 0)
        if start:
            self._refuse_header_of_counted_rows(start)
            self.note_titles(start)
        return self.rows[start:]

    def _refuse_header_of_counted_rows(self, start: int) -> None:
        """R and pandas print a number before each row, and no title above it."""
        (line, titles), below = self.rows[start - 1], self.rows[start : start + SAMPLE_LINES]
        firsts = [cells[0] if len(cells) == len(titles) + 1 > 2 else "" for _, cells in below]
        counted = any(firsts == [str(n) for n in range(i, i + len(below))] for i in (0, 1))
        if counted and below[1:] and self.source.version > 1 and self.source.layout.header is None:
            raise self.source.error(
                "this could be a title, or a header over numbered rows; set "
                f"{self.source.option(f'header = {line}')} for a header, or start it with '# '",
                line,
            )

    def note_titles(self, count: int) -> None:
        first, option = " ".join(self.rows[0][1]), self.source.option("header = LINE")
        self.source.note(f"skipped {count} title rows, from {first[:40]!r}; {option} overrides")

    def is_from_r(self, line: int) -> bool:
        """Whether this line and the next start in quotes, as R writes a header and row names."""
        if self.separator is None or self.source.version == 1:
            return False
        top = visible_text(self.source).split("\n", line + 1)[line - 1 : line + 1]
        return [text[:1] for text in top] == ['"', '"']

    def _is_title(self, line: int, cells: list[str]) -> bool:
        last = self.rows[-1][1]
        if len(cells) + 1 == len(last) > 2 and self.is_from_r(line):
            return False
        words = sum(bool(WORD.search(cell)) for cell in cells)
        if self.separator == " " and not WORD.search("".join(last)):
            return len(cells) != len(last) and 2 * words >= len(cells)
        lone = sum(map(bool, cells)) == 1 and len(last) > 1 and bool(cells[0])
        return words > 0 and (lone or cells[0].endswith(":"))


def column_key(name: str) -> str:
    return re.sub(r"[\s_\-]+", "", name.casefold())


def visible_text(source: Source) -> str:
    return source.text if source.text.isascii() else source.text.translate(INVISIBLE)


def beginning(text: str, enough: float = math.inf) -> str:
    """The lines on which a guess is based. Of very long ones, `enough` characters will do."""
    end = 0
    for count in range(2 * SAMPLE_LINES):
        if not (end := text.find("\n", end) + 1):
            return text
        if end > enough and count > SAMPLE_LINES // 4:
            break
    return text[:end]


def first_rows(source: Source) -> list[Row]:
    """Below any titles, for a look that leaves no notes."""
    if source.kind in frames.KINDS:
        head = frames.rows_of(frames.read_frame(source), SAMPLE_LINES)
        return list(head)[:SAMPLE_LINES] or read_sheet(source).rows
    notes, sheet = list(source.notes), None
    if source.kind == "text":
        with contextlib.suppress(InputError):  # the whole file may settle it
            sheet = read_sheet(source, beginning(visible_text(source)))
    rows = (sheet or read_sheet(source)).without_titles()[:SAMPLE_LINES]
    source.notes[:] = notes
    return rows


def read_sheet(source: Source, text: str | None = None) -> Sheet:
    """`text` stands in for the file's, where only its beginning is wanted."""
    separator, raw = raw_rows(source, text, separator_of)
    sheet, total = Sheet(source, [], separator), 0
    for line, cells in raw:
        if cells and not cells[-1]:
            sheet.blank_ended.add(line)
            while cells and not cells[-1]:
                cells.pop()
        if cells:
            sheet.rows.append((line, cells))
            require_few_cells(source, total := total + len(cells))
    if not sheet.rows:
        raise source.error("it has no data")
    while not any(cells[0] for _, cells in sheet.rows):
        sheet.rows = [(line, cells[1:]) for line, cells in sheet.rows]
        sheet.margin += 1
    return sheet


def require_few_cells(source: Source, count: int) -> None:
    if count > MAX_CELLS:
        raise source.error(f"files may have up to {MAX_CELLS:,} cells", kind=LimitError)


def raw_rows(source: Source, text: str | None, choose: Chooser) -> tuple[str | None, Iterable[Row]]:
    if source.kind == "xlsx":
        return None, workbook_rows(source)
    if source.kind in frames.KINDS:
        return None, frames.rows_of(frames.read_frame(source))
    if source.kind != "text":
        raise source.error("an array or graph cannot be used here; give a table with columns")
    if problem := None if source.version == 1 or is_json(source) else refusal_of_text(source.text):
        raise source.error(problem)
    if is_json(source):
        return None, record_rows(source)
    return _text_rows(source, visible_text(source) if text is None else text, choose)


def _text_rows(source: Source, text: str, choose: Chooser) -> tuple[str, Iterable[Row]]:
    if text.count("\n") > MAX_ROWS:
        raise source.error(f"files may have up to {MAX_ROWS:,} lines", kind=LimitError)
    if max(map(text.count, ",;\t| ")) > 2 * MAX_CELLS or text.count(",") > MAX_CELLS:
        raise source.error(f"files may have up to {MAX_CELLS:,} cells", kind=LimitError)
    given = text.split("\n")
    lines, separator = comments.blanked(source, given), source.layout.separator
    if declared := re.fullmatch(r'"?sep=(.)"? *', lines[0], re.IGNORECASE):
        separator, lines[0], given[0] = separator or declared[1], "", ""
    sample = list(itertools.islice(filter(str.strip, lines), SAMPLE_LINES))
    separator = separator or choose(sample or [line for line in given if line.strip()])
    if source.version > 1:
        comments.restore_data(source, given, lines, separator)
    if separator == " " and '"' not in text:
        return separator, ((number, line.split()) for number, line in enumerate(lines, start=1))
    return separator, _delimited(source, lines, separator)


def _delimited(source: Source, lines: list[str], separator: str) -> Iterator[Row]:
    ended = (line.strip() + "\n" if separator == " " else line + "\n" for line in lines)
    # An open quote would take in the rest of the file, and with it this last line.
    reader = csv.reader(itertools.chain(ended, [END]), delimiter=separator, skipinitialspace=True)
    line = 0
    try:
        for cells in reader:
            if cells and cells[-1].endswith(END):
                if cells == [END]:
                    return
                if source.version > 1:
                    raise source.error("a quote is left open", line + 1)
                cells[-1] = cells[-1].removesuffix(END)
            yield (line := min(reader.line_num, len(lines))), [cell.strip() for cell in cells]
    except csv.Error as error:
        raise source.error(f"{error}; is a quote left open?", reader.line_num) from error


def separator_of(lines: list[str]) -> str:
    """The first of tab, semicolon, bar and comma that most lines use; otherwise spaces."""
    bare = [re.sub(r'"[^"]*"', "q", line[:2000]).strip(" ") for line in lines]

    def most(found: Iterable[object]) -> bool:
        return 2 * sum(map(bool, found)) >= len(bare)

    for separator in ";\t|":
        if most(separator in line.strip() for line in bare):
            mixed = separator == "\t" and all(re.fullmatch(r"[-+\d.eE\s]*", line) for line in bare)
            if separator != "\t" or not most(",\t" in line for line in bare):
                return " " if mixed and not any("\t\t" in line for line in bare) else separator
    spaced = most(
        SPACED_NUMBERS.search(re.sub(r"\s*,\s*", ",", line))
        and not re.search(r",.*,|,\s|^\S*,", line)
        for line in bare
    )
    return "," if most("," in line for line in bare) and not spaced else " "
