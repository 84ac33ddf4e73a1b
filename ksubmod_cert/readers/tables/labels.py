"""Label cells: the numbers 0…k, or names."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from ksubmod_cert.errors import InputError
from ksubmod_cert.numeric import Ints
from ksubmod_cert.readers.number_style import looks_numeric
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables.columns import Columns
from ksubmod_cert.saving import spreadsheet_text

UNASSIGNED = ("", "-", "none", "unassigned")
WHOLE = re.compile(r"\+?(\d{1,9})(?:[.,]0*)?(?:[eE]\+?0+)?")


class Labels:
    """`first_lines` maps each distinct cell to a line that has it. Case does not matter."""

    def __init__(
        self, source: Source, first_lines: Mapping[str, int], names: Sequence[str] | None = None
    ) -> None:
        self._source, self._first_lines = source, first_lines
        self.of: dict[str, int] = {}
        known = {name.casefold(): label for label, name in enumerate(names or (), start=1)}
        self._exact = {name: label for label, name in enumerate(names or (), start=1)}
        self._exact |= {spreadsheet_text(name): label for name, label in self._exact.items()}
        words = [text for text in first_lines if not self._resolve(text, known)]
        if words and (names or any(self.of.values())):
            options = f"one of {', '.join(names)}" if names else "a number like the other labels"
            raise source.error(f"the label {words[0]!r} is not {options}", first_lines[words[0]])
        spellings = {text.casefold(): text for text in sorted(words, key=lambda w: -first_lines[w])}
        self.names = list(names or (spellings[key] for key in sorted(spellings))) or None
        numbers = {key: label for label, key in enumerate(sorted(spellings), start=1)}
        self.of |= {text: numbers[text.casefold()] for text in words}
        self.largest = max(self.of.values(), default=0)

    def _resolve(self, text: str, known: Mapping[str, int]) -> bool:
        if text in self._exact:
            self.of[text] = self._exact[text]
        elif text.casefold() in known:
            self.of[text] = known[text.casefold()]
        elif text.casefold() in UNASSIGNED:
            self.of[text] = 0
        elif whole := WHOLE.fullmatch(text):
            self.of[text] = int(whole[1])
        elif looks_numeric(text) or text.casefold() == "nan":
            problem = f"the label {text[:40]!r} is out of range; labels are whole numbers from 0"
            raise self.error(problem, text)
        return text in self.of

    def error(self, problem: str, text: str) -> InputError:
        return self._source.error(problem, self._first_lines[text])

    def require_at_most(self, k: int) -> None:
        for text, label in self.of.items():
            if label > k:
                problem = f"the label {text!r} is out of range; the labels are 0…{k}"
                raise self.error(problem, text)


def label_cells(
    columns: Columns, chosen: Sequence[int], names: Sequence[str] | None
) -> tuple[Labels, Ints]:
    """The labels in these columns, and each cell's number."""
    columns.prepare(chosen)
    texts, lines = [columns.texts(column) for column in chosen], dict[str, int]()
    for column in texts:
        for text, line in columns.first_lines(column).items():
            lines[text] = min(line, lines.get(text, line))
    labels = Labels(columns.source, lines, names)
    numbers = [np.array([labels.of[t] for t in c.values], np.int64)[c.codes] for c in texts]
    return labels, np.column_stack(numbers)
