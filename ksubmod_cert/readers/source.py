"""The one place where a file becomes bytes and text."""

from __future__ import annotations

import codecs
import gzip
import hashlib
import io
import os
import unicodedata
import zipfile
import zlib
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.readers import held, signatures
from ksubmod_cert.readers.layout import Layout
from ksubmod_cert.statement import LATEST_READING

MAX_BYTES = 2**28
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


class Source:
    """A file, gzipped or not. `layout` takes the keys of docs/data.md, such as `header=True`.

    `notes` collects what readers decided on the user's behalf, and `facts` what they found.
    """

    held: Any = None  # the data itself, where it came from Python and not from a file
    version = LATEST_READING
    unit = "line"  # what the number in an error counts
    is_round = False  # one of a folder's files, which may have nothing in it
    key: tuple[str, str] | None = None  # the setting and its value, unless this is `data`

    def __init__(
        self,
        path: str | Path,
        encoding: str | None = None,
        decimal: str | None = None,
        **layout: Any,
    ) -> None:
        self.path, self.encoding, self.decimal = Path(path), encoding, decimal
        self.notes: list[str] = []
        self.facts: list[str] = []
        try:
            self.layout = Layout(encoding=encoding, decimal=decimal, **layout)  # type: ignore[arg-type]
        except ValidationError as error:
            problem = error.errors()[0]
            raise self.error(f"{problem['loc'][0]}: {problem['msg'].lower()}") from None

    @classmethod
    def of(cls, data: Any, /, **layout: Any) -> Source:
        """From a path, a DataFrame or Series, an array, a sparse matrix or a NetworkX graph."""
        if isinstance(data, Source):
            return data
        if unknown := layout.keys() - Layout.model_fields.keys():
            raise InputError(f"a file has no key {min(unknown)!r}")
        if isinstance(data, str | os.PathLike):
            return cls(Path(data), **layout)
        source = cls(f"the {type(data).__name__}", **layout)
        source.held, source.kind, source.unit = data, held.kind_of(data), "row"
        return source

    def assume(self, **layout: Any) -> None:
        """What a reader knows of this file's layout, where the user has not said otherwise."""
        unset = {key: value for key, value in layout.items() if getattr(self.layout, key) is None}
        self.layout = self.layout.model_copy(update=unset)

    def error(
        self, problem: str, line: int | None = None, kind: type[InputError] = InputError
    ) -> InputError:
        return kind(f"{self.path}{'' if line is None else f', {self.unit} {line}'}: {problem}")

    def option(self, setting: str) -> str:
        """How the user would give this setting for this file."""
        if self.key:
            return f'{self.key[0]} = {{file = "{self.key[1]}", {setting}}}'
        return setting

    def doubt(self, problem: str, readings: Mapping[str, str], line: int | None) -> InputError:
        """A refusal to guess. `readings` maps each meaning to the setting that chooses it."""
        options = (f"{self.option(setting)} {meaning}" for meaning, setting in readings.items())
        return self.error(f"{problem}; set {', or '.join(options)}", line)

    def note(self, text: str) -> None:
        if (note := f"{self.path.name}: {text}") not in self.notes:
            self.notes.append(note)

    @cached_property
    def content(self) -> bytes:
        try:
            with self.path.open("rb") as file:
                too_large = self.path.stat().st_size > MAX_BYTES
                opened: Any = (
                    gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
                )
                limit = -1 if opened is file and self.path.is_file() else MAX_BYTES + 1
                content = b"" if too_large else opened.read(limit)
        except (OSError, EOFError, zlib.error) as error:
            raise self.error(getattr(error, "strerror", None) or f"damaged: {error}") from error
        if too_large or len(content) > MAX_BYTES:
            raise self.error(f"files may hold up to {MAX_BYTES >> 20} MiB", kind=LimitError)
        return content

    @cached_property
    def kind(self) -> str:
        content = self.content
        try:
            return signatures.kind_of(content)
        except ValueError as error:
            raise self.error(str(error)) from None

    @cached_property
    def sha256(self) -> str:
        """Of the decoded text where there is one, so that a change of line ends changes nothing."""
        if self.held is not None:
            return held.sha256(self.held)
        return hashlib.sha256(self.utf8 if self.kind == "text" else self.content).hexdigest()

    @cached_property
    def utf8(self) -> bytes:
        unchanged = self.text.isascii() and len(self.text) == len(self.content)
        as_it_is = unchanged and self.encoding is None and b"\r" not in self.content
        return self.content if as_it_is else self.text.encode()

    def require_small_archive(self) -> None:
        with zipfile.ZipFile(io.BytesIO(self.content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_BYTES:
                raise self.error(f"it may unpack to {MAX_BYTES >> 20} MiB", kind=LimitError)

    @cached_property
    def text(self) -> str:
        encoding = self._encoding()
        try:
            text = self.content.decode(encoding)
        except (UnicodeError, LookupError) as error:
            raise self.error(f"it cannot be read as {encoding}: {error}") from error
        text = text.lstrip("\ufeff").rstrip("\x1a\x00")
        if "\x00" in text:
            raise self.error("it is not a text file, or it is damaged")
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        return unicodedata.normalize("NFC", text)

    def _encoding(self) -> str:
        content, head = self.content, self.content[:4096]
        if marked := next(
            (name for mark, name in MARKS if content.startswith(mark)), self.encoding
        ):
            return marked
        if head.count(0) > len(head) / 4:
            return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
        try:
            if not content.isascii():
                content.decode()
        except UnicodeDecodeError as error:
            mixed = content[: 2**20].decode(errors="replace")
            if sum(letter > "\x7f" for letter in mixed) > 4 * mixed.count("\ufffd") > 0:
                line = content.count(b"\n", 0, error.start) + 1
                raise self.error("a byte that is not UTF-8, in a UTF-8 file", line) from error
            guess = _code_page(content)
            self.note(f"not UTF-8, so read as {guess}; set encoding if names look wrong")
            return guess
        return "utf-8"


def _code_page(content: bytes) -> str:
    """Western text has its odd bytes one at a time; detectors are unreliable on so few."""
    sample = np.frombuffer(content[: 2**20], np.uint8) >= 128
    in_runs = (sample[2:] & sample[1:-1] & sample[:-2]).any()
    if not in_runs and not set(content) & {0x81, 0x8D, 0x8F, 0x90, 0x9D}:
        return "cp1252"
    import charset_normalizer

    best = charset_normalizer.from_bytes(content[: 2**20]).best()
    return best.encoding if best else "latin-1"
