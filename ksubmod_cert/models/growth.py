"""Data that grows by rounds: a folder with a file for each, or windows of a column of times."""

import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, Generic, Protocol, Self, TypeVar

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface.streams import time_slots
from ksubmod_cert.models.schema import StreamSettings
from ksubmod_cert.names import first_few
from ksubmod_cert.numeric import as_number, decimal_text, number_text, simplest
from ksubmod_cert.readers.matrices.axes import Axes
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.times import COMPACT, SERIALS, seconds_of, time_text

NOT_DATA = re.compile(
    r"(?i)(readme.*|thumbs\.db|desktop\.ini|.*(\.tmp|\.part|\.crdownload|\.toml|~))"
)


class Data(Protocol):
    """What a reader returns. For windows it also has `times`, `dated`, `select` and `records`."""

    @property
    def source(self) -> Source: ...
    @property
    def n(self) -> int: ...
    @property
    def k(self) -> int: ...
    @property
    def elements(self) -> list[str] | None: ...
    @property
    def labels(self) -> list[str] | None: ...
    @property
    def numbered(self) -> bool: ...
    @property
    def ordered(self) -> bool: ...
    def aligned(self, axes: Axes) -> Self: ...


D = TypeVar("D", bound=Data)


@dataclass(frozen=True)
class Rounds(Generic[D]):
    """Each callable takes a round's index, from 0."""

    count: int
    closed: int  # how many of them can get no more data
    start: D | None  # the data that fixes the elements, unless they are declared
    read: Callable[[int], D]
    name: Callable[[int], str]
    sha256: Callable[[int], bytes]


def round_files(folders: list[Path], notes: list[str], version: int) -> list[list[Path]]:
    """For each round its file in each folder, with numbers in names taken by their value."""
    listings = []
    for folder in folders:
        names = [e.name for e in folder.iterdir() if e.is_file() and e.name[0] not in ".~"]
        if version > 1 and (skipped := sorted(filter(NOT_DATA.fullmatch, names))):
            notes.append(f"{folder.name}: skipped {first_few(skipped)}")
            names = [name for name in names if name not in skipped]
        if inner := sorted(e.name for e in folder.iterdir() if e.is_dir() and e.name[0] != "."):
            notes.append(f"{folder.name}: skipped the folders {first_few(inner)}")
        listings.append(
            sorted(names, key=lambda n: (re.sub(r"\d+", lambda d: d[0].zfill(20), n), n))
        )
    rounds = list(zip(*listings, strict=False))
    if unpaired := next((names for names in rounds if len(set(names)) > 1), None):
        raise InputError(f"a round's files need one name in every folder; found {unpaired}")
    if waiting := max(listings, key=len)[len(rounds) :]:
        notes.append(f"{first_few(waiting)} is not in every folder yet, so is no round")
    return [[folder / names[0] for folder in folders] for names in rounds]


def of_files(
    files: list[list[Path]], opened: Callable[[Path], Source], read: Callable[[list[Source]], D]
) -> Rounds[D]:
    """A file is read when its round is wanted, so a daily job reads only the new ones."""

    def data(index: int) -> D:
        return read([opened(path) for path in files[index]])

    def sha256(index: int) -> bytes:
        return hashlib.sha256("".join(opened(p).sha256 for p in files[index]).encode()).digest()

    def name(index: int) -> str:
        return " and ".join(map(str, files[index]))

    return Rounds(len(files), len(files), data(0) if files else None, data, name, sha256)


def of_windows(data: Any, settings: StreamSettings) -> Rounds[Any]:
    """Windows are laid end to end from `start`, or the earliest time. Empty ones are left out."""
    source, width = data.source, _exact(settings.window, "window")
    if data.times is None:
        option = source.option("roles.time = COLUMN")
        raise source.error(f"time windows need a column of times; name it with {option}")
    if not data.dated and len(data.times):
        _require_plain_unit(source, settings, data.times.min(), data.times.max())
    start, until = (_exact(getattr(settings, key), key) for key in ("start", "until"))
    origin = start if start is not None else as_number(data.times.min()) if len(data.times) else 0
    slots = time_slots(data.times, width, origin)
    if early := sum(len(rows) for slot, rows in slots if slot < 0):
        source.note(f"skipped {early:,} entries before `start`")
    windows = [(origin + slot * width, rows) for slot, rows in slots if slot >= 0]
    closed = max(len(windows) - 1, 0)
    if until is not None:
        closed = sum(begin + width <= until for begin, _ in windows)
        if late := sum(len(rows) for _, rows in windows[closed:]):
            source.note(f"{late:,} entries are in windows that end after `until`, and must wait")
        windows = windows[:closed]
    unit = " seconds" if data.dated else ", in the unit of its times,"
    source.note(f"{len(windows):,} windows of {decimal_text(width)}{unit} have data")

    def name(index: int) -> str:
        begin, end = (time_text(windows[index][0] + step, data.dated) for step in (0, width))
        return f"{source.path}, from {begin} to {end}"

    def sha256(index: int) -> bytes:
        begin, rows = windows[index]
        lines = [_line(record) for record in data.select(rows).records()]
        lines = lines if source.layout.repeats in ("first", "last") else sorted(lines)
        return hashlib.sha256("\n".join([number_text(begin), *lines]).encode()).digest()

    def read(index: int) -> Any:
        return data.select(windows[index][1])

    return Rounds(len(windows), closed, data if len(data.times) else None, read, name, sha256)


def _require_plain_unit(source: Source, settings: StreamSettings, first: Any, last: Any) -> None:
    """Times that are numbers are in their own unit, which the settings may mistake for seconds."""
    dates = [key for key in ("start", "until") if isinstance(getattr(settings, key), str)]
    if dates and not (first >= 10**8 and last < 10**11):
        problem = f"its times, such as {decimal_text(as_number(first))}, are not seconds since 1970"
        raise source.error(f"{problem}; give stream.{dates[0]} as a number in their unit")
    for (low, high), least, kind in ((SERIALS, 600, "a spreadsheet's"), (COMPACT, 2, "YYYYMMDD")):
        if (
            low <= first
            and last < high
            and settings.start is None
            and (settings.window or 0) >= least
        ):
            readings = {
                "for days": "stream.window = 1",
                "if it is right": f"stream.start = {int(first)}",
            }
            problem = f"its times look like {kind} dates, and the window is in their unit"
            raise source.doubt(f"{problem}, not in seconds", readings, None)


def _line(record: tuple[Any, ...]) -> str:
    return ascii([cell if isinstance(cell, str) else number_text(cell) for cell in record])


def _exact(time: Any, key: str) -> Any:
    try:
        return seconds_of(time) if isinstance(time, str) else time and simplest(Fraction(str(time)))
    except (ValueError, OverflowError):
        raise InputError(f"stream.{key} must be a number or an ISO date; got {time!r}") from None
