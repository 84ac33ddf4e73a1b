"""Which lines are comments. A name may start with # too, so a line that fits the data is kept."""

import itertools
import re

from ksubmod_cert.readers.number_style import looks_numeric
from ksubmod_cert.readers.source import Source

# Above the data any such line may be a comment. Among it, "#N/A" and "#topic" are cells.
LEADING = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|%|//|$)")
SET_APART = re.compile(r"\s*(#+|%+|//)(\s|$)")
FENCE = re.compile(r"```\w*\s*")
NUMPY_HEADER = re.compile(r"#\s*(.*[,;\t]\s*value)\s*", re.IGNORECASE)


def blanked(source: Source, lines: list[str]) -> list[str]:
    """The lines, with each that may be a comment left empty."""
    if source.layout.comments is not None:
        return ["" if source.layout.comments and LEADING.match(line) else line for line in lines]
    start = next((i for i, line in enumerate(lines) if not LEADING.match(line)), len(lines))
    kept = [""] * start + ["" if SET_APART.match(line) else line for line in lines[start:]] + [""]
    numeric = re.fullmatch(r"[-+\d.,;eE\s]+", kept[start])
    if start and numeric and (header := NUMPY_HEADER.fullmatch(lines[start - 1])):
        kept[start - 1] = header[1]
    return kept


def leading(source: Source) -> list[str]:
    """The text of the comments above the data."""
    if source.kind != "text" or source.layout.comments is False:
        return []
    lines = itertools.takewhile(LEADING.match, source.text[: 2**16].split("\n"))
    return [line.lstrip("#%/ \t") for line in lines if line.strip()]


def restore_data(source: Source, given: list[str], kept: list[str], separator: str) -> None:
    """Puts back into `kept` the lines that are data after all, and reports the rest."""
    filled = [index for index, line in enumerate(kept) if line]
    for index in filled[:1] + filled[-1:]:  # the fence around text copied from Markdown
        kept[index] = "" if FENCE.fullmatch(kept[index]) else kept[index]
    dropped = [i for i, line in enumerate(given) if not kept[i] and line.strip()]
    attached = [i for i in dropped if not (SET_APART.match(given[i]) or FENCE.fullmatch(given[i]))]
    if attached and source.layout.comments is None:
        data = [_cells(line, separator) for line in kept if line.strip()]
        marked = any(LEADING.match(cell) for cells in data for cell in cells if cell)
        for index in attached:
            if _is_data(source, index + 1, given[index], data, marked, separator):
                kept[index] = given[index]
        dropped = [index for index in dropped if not kept[index]]
    if dropped:
        first = f"from line {dropped[0] + 1}: {given[dropped[0]].strip()[:40]!r}"
        source.note(f"skipped {len(dropped):,} comment lines, {first}")
    if source.layout.comments is None and (count := sum(line[:1] == "#" for line in kept)):
        option = source.option("comments = true")
        source.note(f"{count:,} lines that start with # are read as data; {option} skips them")


def _cells(line: str, separator: str) -> list[str]:
    cells = line.split() if separator == " " else line.rstrip(separator).split(separator)
    return [cell.strip().strip('"') for cell in cells]


def _is_data(
    source: Source, line: int, text: str, data: list[list[str]], marked: bool, separator: str
) -> bool:
    cells = _cells(text, separator)
    if not data:
        return len(cells) > 1
    numeric = [looks_numeric(cell) for cell in cells]
    shapes = [[looks_numeric(cell) for cell in row] for row in data[:200]]
    if numeric in shapes[1:] or numeric == shapes[0] and not any(map(any, shapes[1:])):
        if marked or sum(cell.startswith(text.strip()[0]) for cell in cells) > 1:
            return True
        readings = {"to skip it": "comments = true", "to read it": "comments = false"}
        raise source.doubt(f"{text.strip()[:40]!r} could be a comment or data", readings, line)
    # Words above a table that has no other header are its header.
    return separator != " " and len(cells) == len(data[0]) and any(shapes[0]) and not any(numeric)
