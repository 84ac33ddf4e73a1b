"""What another algorithm played: a column per element, or rows of element and label."""

import re
import unicodedata
from typing import Any

import numpy as np

from ksubmod_cert.names import Names, first_few
from ksubmod_cert.numeric import Ints
from ksubmod_cert.readers.ordering import sorted_names
from ksubmod_cert.readers.side_files.evidence import read_evidence
from ksubmod_cert.readers.side_files.logs import require_once, round_numbers
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables import frames
from ksubmod_cert.readers.tables.columns import Columns
from ksubmod_cert.readers.tables.labels import UNASSIGNED, WHOLE, label_cells
from ksubmod_cert.readers.tables.roles import note_ignored
from ksubmod_cert.readers.tables.rows import MAX_CELLS, column_key
from ksubmod_cert.saving import spreadsheet_text

MAX_PLAYED_CELLS = 5 * MAX_CELLS
KEYWORDS = ("round", "element", "label", "reward")
INDEX_TITLES = ("", "unnamed:0", "index", "#")
NUMBERED = re.compile(r"(\D*)(\d{1,9})")


def read_plays(path: Any, names: Names | None, n: int | None = None, k: int | None = None) -> Ints:
    """An array with a row per round. A file of `element,label` gives one assignment alone."""
    return _Plays(Source.of(path), names or Names(), n, k).read()


def _counts_up(numbers: list[int]) -> bool:
    return any(numbers == list(range(start, start + len(numbers))) for start in (0, 1))


class _Spellings:
    """Finds an element by its name, or else in another letter case if that fits one only."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self.exact: dict[str, set[int]] = {}
        self._loose: dict[str, set[int]] = {}
        for place, name in enumerate(names):
            for written in (name, spreadsheet_text(name)):
                cell = unicodedata.normalize("NFC", written).strip()
                self.exact.setdefault(cell, set()).add(place)
                self._loose.setdefault(cell.casefold(), set()).add(place)

    def find(self, cell: str) -> int | None:
        cell = unicodedata.normalize("NFC", cell).strip()
        places = self.exact.get(cell) or self._loose.get(cell.casefold(), set())
        return min(places) if len(places) == 1 else None


class _Plays:
    def __init__(self, source: Source, names: Names, n: int | None, k: int | None) -> None:
        self.source, self.names = source, names
        self.n, self.k = n or len(names.elements or ()), k or len(names.labels or ())
        self.elements = _Spellings(names.elements or ())
        self.labels = _Spellings((*(names.labels or ()), *UNASSIGNED))

    def read(self) -> Ints:
        columns = read_evidence(self.source, self._is_header, self.names)
        columns.require_distinct_titles()
        if columns.titles is None:
            return self._in_order(columns, self._untitled_columns(columns))
        self._require_no_play(columns, columns.titles)
        named = self._named_columns(columns.titles)
        if self._is_long(columns, named):
            return self._of_rows(columns)
        chosen = self._element_columns(columns, named)
        if (counter := self._titled(columns, "round", chosen)) is None:
            return self._in_order(columns, chosen)
        rounds = round_numbers(columns, counter)
        require_once(columns, rounds, "this round")
        note_ignored(columns, set(range(columns.width)) - {*chosen, counter})
        return self._labels(columns, chosen)[np.argsort(rounds)]

    def _is_header(self, cells: list[str]) -> bool:
        keys = set(map(column_key, cells))
        if {"element", "label"} <= keys or "round" in keys and sum(map(bool, cells)) > 1:
            return True
        if self.names.elements and len(self._named_columns(cells)) == self.n:
            return True
        titles = [cell for cell in cells if column_key(cell) not in (*INDEX_TITLES, "reward")]
        found = [NUMBERED.fullmatch(title) for title in titles]
        numbers = [int(match[2]) for match in found if match and match[1] in ("", "x", "e")]
        if not titles or len(numbers) < len(titles) or self.n not in (0, len(numbers)):
            return False
        # Over elements that have names, numbers are what pandas writes when it is given none.
        return _counts_up(numbers if self.names.elements else sorted(numbers))

    def _is_label(self, cell: str) -> bool:
        whole = WHOLE.fullmatch(cell)
        in_range = whole is not None and (not self.k or int(whole[1]) <= self.k)
        return in_range or cell in self.labels.exact or self.labels.find(cell) is not None

    def _require_no_play(self, columns: Columns, titles: list[str]) -> None:
        if columns.header_line is None:  # the titles of a DataFrame or of JSON are no row
            return
        counted = titles[0] in ("", "round") and any(cells[0] for cells in columns.sample)
        if all(map(self._is_label, titles)) and not (counted and 0 < self.n < len(titles)):
            raise self.source.error(
                "this row could name the elements or be a play; to settle it, give the file a "
                "header that starts with `round`, and start each play with its round",
                columns.header_line,
            )

    def _titled(self, columns: Columns, key: str, taken: list[int]) -> int | None:
        titles = enumerate(columns.titles or ())
        found = [c for c, title in titles if column_key(title) == key and c not in taken]
        if len(found) > 1:
            raise self.source.error(f"the column {key!r} is repeated", columns.header_line)
        return found[0] if found else None

    def _named_columns(self, titles: list[str]) -> dict[int, int]:
        """Each element's column, as far as there is one."""
        exact: dict[int, list[int]] = {}
        loose: dict[int, list[int]] = {}
        for column, title in enumerate(titles):
            if (element := self.elements.find(title)) is None:
                continue
            if title in self.elements.exact:
                exact.setdefault(element, []).append(column)
            elif column_key(title) not in KEYWORDS:
                loose.setdefault(element, []).append(column)
        return {element: found[0] for element, found in (loose | exact).items() if len(found) == 1}

    def _is_long(self, columns: Columns, named: dict[int, int]) -> bool:
        if not {"element", "label"} <= set(map(column_key, columns.titles or ())):
            return False
        if not named or len(named) < self.n:
            return True
        cells = columns.texts(columns.column("element")).values  # elements have these very names
        is_long = all(self.elements.find(cell) is not None for cell in cells)
        if is_long and cells and all(map(self._is_label, cells)):
            problem = "the column `element` could hold elements or labels; give labels as numbers"
            raise self.source.error(f"{problem}, in a column per element", columns.header_line)
        return is_long

    def _element_columns(self, columns: Columns, named: dict[int, int]) -> list[int]:
        for element, name in enumerate(self.names.elements or ()):
            if element not in named:
                problem = f"the element {name!r} needs one column; the header has "
                listed = first_few(columns.titles or [])
                raise self.source.error(problem + listed, columns.header_line)
        if named:
            return [named[element] for element in range(len(named))]
        titles = dict(list(enumerate(columns.titles or ()))[columns.indexed :])
        free = [
            c for c in titles if column_key(titles[c]) not in (*INDEX_TITLES, "round", "reward")
        ]
        found = {c: match for c in free if (match := NUMBERED.fullmatch(titles[c]))}
        order = sorted(found, key=lambda column: int(found[column][2]))
        stems = {match[1].strip("_ ").casefold() for match in found.values()}
        counted = len(stems) == 1 and _counts_up([int(found[column][2]) for column in order])
        if counted and len(order) == (self.n or len(free)):
            return order
        if stems & {"", "x", "e"}:
            problem = "the columns must number every element, from 0 or from 1"
            raise self.source.error(
                problem + f"; n is {self.n}" * (self.n > 0), columns.header_line
            )
        self._require_n(columns, len(free))
        self.source.note("the model does not name its elements, so the columns are taken in order")
        return free

    def _untitled_columns(self, columns: Columns) -> list[int]:
        elements = list(self.names.elements or ())
        if all(map(str.isdecimal, elements)) and elements != sorted_names(elements):
            if elements == sorted(elements):
                problem = "the elements sort as text (1, 10, 2), so name them in a header"
                raise self.source.error(problem)
            if self.source.kind in frames.KINDS and set(elements) == set(map(str, range(self.n))):
                raise self.source.error("its columns could be places or names; title them as text")
        every = list(range(columns.width))
        if columns.width != self.n and self.source.kind not in frames.KINDS:
            columns.prepare(every)
            filled = [column for column in every if any(columns.texts(column).values)] or every
            # Empty columns are a margin only where that leaves one way to place the elements.
            if filled[0] == 0 or filled[-1] - filled[0] + 1 == self.n:
                every = every[filled[0] : max(filled[-1] + 1, self.n)]
            elif not self.n:
                problem = "the empty first column could be an element; fill it with 0, or delete it"
                raise self.source.error(problem)
        self._require_n(columns, len(every))
        return every

    def _require_n(self, columns: Columns, count: int) -> None:
        if not count or self.n not in (0, count):
            problem = f"it has {count} columns of labels, for {self.n or 'its'} elements"
            raise self.source.error(problem, columns.header_line)

    def _in_order(self, columns: Columns, chosen: list[int]) -> Ints:
        """Nothing but its place gives a row its round."""
        plays, ignored = self._labels(columns, chosen), set(range(columns.width)) - set(chosen)
        if self.source.kind not in frames.KINDS and not plays.any(axis=1).all():
            empty = np.ones(len(columns), dtype=bool)
            for texts in map(columns.texts, range(columns.width)):
                empty &= np.array([not cell for cell in texts.values])[texts.codes]
            if empty.any():
                problem = "this empty row could be a play with no label, or no play"
                advice = "fill it with 0, delete it, or add a column `round`"
                raise columns.error(f"{problem}; {advice}", empty.argmax())
        for column in ignored if columns.titles else ():
            if (
                column < columns.indexed
                or column_key((columns.titles or [])[column]) in INDEX_TITLES
            ):
                cells = columns.texts(column).cells()
                numbered = all(cell.isdecimal() and len(cell) < 19 for cell in cells)
                if numbered and not _counts_up(list(map(int, cells))):
                    problem = "its index does not count the rows, so their rounds are in doubt"
                    raise self.source.error(f"{problem}; name the index `round`, or drop it")
        note_ignored(columns, ignored)
        return plays

    def _labels(self, columns: Columns, chosen: list[int]) -> Ints:
        known = self.names.labels or ()
        labels, plays = label_cells(columns, chosen, known)
        if labels.names and not known:
            problem = f"the model does not name its labels, so {labels.names[0]!r} is unknown"
            raise labels.error(problem, labels.names[0])
        if self.k:
            labels.require_at_most(self.k)
        numbers = {str(number) for number in range(len(known) + 1)}
        moved = any(name in numbers and name != str(i) for i, name in enumerate(known, start=1))
        for cell, label in labels.of.items():
            if cell not in self.labels.exact and self.labels.find(cell) is None:
                is_number = WHOLE.fullmatch(cell)
                if not is_number or moved and (label or "0" in known):
                    problem = f"{cell!r} could stand for two labels; write it as the model does"
                    raise labels.error(f"{problem}: {', '.join(known)}", cell)
        return plays

    def _of_rows(self, columns: Columns) -> Ints:
        """An element that has no row in a round is unassigned there."""
        counter = self._titled(columns, "round", [])
        listed, label = columns.column("element"), columns.column("label")
        columns.prepare([listed, label])
        texts = columns.texts(listed)
        if not (n := self.n or len(texts.values)):
            raise self.source.error("it names no element, so n is unknown")
        spellings = _Spellings(tuple(map(self.names.element, range(n))))
        places = [spellings.find(text) for text in texts.values]
        for text, line in columns.first_lines(texts).items():
            if spellings.find(text) is None:
                known = first_few(self.names.elements or [f"0…{n - 1}"])
                raise self.source.error(f"the model has no element {text!r}; it has {known}", line)
        element = np.array(places, dtype=np.int64)[texts.codes]
        rounds = np.zeros_like(element) if counter is None else round_numbers(columns, counter)
        what = "this element" if counter is None else "this element and round"
        require_once(columns, rounds * n + element, what)
        ignored = set(range(columns.width)) - {counter, listed, label}
        for column in ignored if counter is None else ():
            title = (columns.titles or [])[column]
            if column_key(title) != "reward" and any(columns.texts(column).values):
                what = f"the column {title!r}" if title else "its index"
                advice = (
                    "name it `round`, or drop it (in pandas: reset_index(drop=True), index=False)"
                )
                raise self.source.error(f"{what} could give each row its round; {advice}")
        note_ignored(columns, ignored)
        count = 1 if counter is None else int(rounds.max(initial=-1)) + 1
        if count * n > MAX_PLAYED_CELLS:
            raise self.source.error(f"rounds times elements may be up to {MAX_PLAYED_CELLS:,}")
        if counter is not None and len(columns) < count * n:
            self.source.note(
                f"the last round is {count:,}; a round with no label counts only with a row"
            )
        plays = np.zeros((count, n), dtype=np.int64)
        plays[rounds, element] = self._labels(columns, [label])[:, 0]
        return plays[0] if counter is None else plays
