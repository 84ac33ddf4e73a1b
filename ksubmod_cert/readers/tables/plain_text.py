"""Large text files whose lines all have the same cells. pandas parses them, in one pass."""

import io
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.readers.number_style import GAPS
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables.texts import Texts

GAP_SPELLINGS = [*GAPS, *map(str.upper, GAPS), "NaN"]
WIDEST_NAME = 64  # bytes; longer cells are read as Python strings
CHUNK = 2**17  # bytes, which stay in the cache
# Multiplying by an odd number loses nothing, and spreads text so that it hashes twice as fast.
MIXER, UNMIXER = (np.uint64(pow(0x9E3779B97F4A7C15, power, 2**64)) for power in (1, -1))


class PlainText:
    """The lines of `content` from the byte `start` on, each with `width` cells."""

    def __init__(
        self, source: Source, content: bytes, start: int, separator: str, width: int
    ) -> None:
        self._source, self._content, self._start, self._width = source, content, start, width
        self._first = content[start : content.find(b"\n", start)]
        self._mark = b"\t" if separator == " " and b"\t" in self._first else separator.encode()
        self._spaces_separate = separator == " "
        self.rows = 0

    def is_plain(self, header: bytes) -> bool:
        """Whether no line is short, long, blank, a comment or a repeat of the header."""
        kept = self._mark + b'\n"#%' + (b" \t" if self._spaces_separate else b"")
        dropped = bytes(set(range(256)) - set(kept))
        chunks = range(self._start, len(self._content), CHUNK)
        outline = b"".join(self._content[i : i + CHUNK].translate(None, dropped) for i in chunks)
        if b'"' in outline:
            outline = outline.replace(b'""', b"")
        line, outline = self._mark * (self._width - 1) + b"\n", outline.rstrip(b"\n") + b"\n"
        self.rows = len(outline) // len(line)
        if len(self._mark) > 1 or self._width < 2 or outline != line * self.rows:
            return False
        if self._content[-200:].rstrip(b"\n").rpartition(b"\n")[2].count(self._mark) == 0:
            return False
        return not any(map(self._has_line_starting, {b"//", line[:-1], header} - {b""}))

    def _has_line_starting(self, start: bytes) -> bool:
        """`bytes.find` is slow for a pattern whose bytes are common, so NumPy looks first."""
        if self._content.find(start[:1], self._start) < 0:
            return False
        text = np.frombuffer(self._content, np.uint8)
        for i in range(self._start, len(text), CHUNK):
            chunk = text[i : i + CHUNK + 2]
            found = (chunk[:-2] == 10) & (chunk[1:-1] == start[0])
            if found.any() and (len(start) == 1 or (found & (chunk[2:] == start[1])).any()):
                return self._content.find(b"\n" + start, i) >= 0
        return False

    def read(self, names: Mapping[int, int], numbers: Sequence[int]) -> dict[int, Any]:
        """`Texts` for the columns of `names`, which map to their likely length; else arrays."""
        if self._mark == b";" or self._source.decimal == ",":  # 1.234 may be a whole number
            names, numbers = {**dict.fromkeys(numbers, 24), **names}, []
        kinds = {
            c: f"S{size // 8 * 8 + 8}" if size < WIDEST_NAME else object
            for c, size in names.items()
        }
        found: dict[int, Any] = self._parsed(kinds, [c for c in numbers if c not in names])
        again: dict[int, int] = {}
        for c, column in found.items():
            if c not in names:
                again |= {} if column.dtype.kind in "if" else {c: 24}
            elif kinds[c] is object:
                found[c] = Texts.of([cell.strip() for cell in column.tolist()])
            elif (texts := _texts(np.ascontiguousarray(column, kinds[c]))) is None:
                again[c] = 2 * names[c] + 16
            else:
                found[c] = texts
        return found | (self.read(again, ()) if again else {})

    def _parsed(self, kinds: Mapping[int, Any], numbers: Sequence[int]) -> dict[int, Any]:
        import pandas

        (stream := io.BytesIO(self._content)).seek(self._start)
        with warnings.catch_warnings():
            # A column of mixed types is read again as text; newer pandas always rounds correctly.
            warnings.simplefilter("ignore")
            frame = pandas.read_csv(
                stream,
                sep=self._mark.decode(),
                names=range(self._width),
                usecols=sorted({*kinds, *numbers}),
                dtype=kinds,
                keep_default_na=False,
                na_values=dict.fromkeys(numbers, GAP_SPELLINGS),
                float_precision="round_trip",
                skipinitialspace=self._mark != b" " and b" " in self._content,
            )
        return {c: column.to_numpy() for c, column in frame.items()}


def _texts(cells: NDArray[np.bytes_]) -> Texts | None:
    """From cells of a fixed size, with no Python object for each. None if one was cut short."""
    import pandas

    words = cells.view(np.uint64).reshape(len(cells), -1)
    keys = words[:, 0] * MIXER
    for word in words.T[1:]:
        keys = ((keys ^ keys >> np.uint64(29)) + word) * MIXER
    codes, distinct = pandas.factorize(keys, size_hint=2**16)
    if words.shape[1] == 1:
        found = (distinct * UNMIXER).view(cells.dtype)
    else:
        (found := np.empty(len(distinct), cells.dtype))[codes] = cells
    if found.view(np.uint8)[cells.itemsize - 1 :: cells.itemsize].any():
        return None
    if words.shape[1] > 1 and (found[codes] != cells).any():  # two cells share a key
        return None
    order = np.argsort(found.view(">u8") if words.shape[1] == 1 else found)
    names = b"\n".join(found[order].tolist()).decode().split("\n")
    texts = Texts(np.argsort(order).astype(np.int32)[codes], list(map(str.strip, names)))
    return texts if texts.values == names else texts.merged()
