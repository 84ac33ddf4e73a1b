"""Times, as exact numbers. A date counts in seconds from 1970, in UTC unless it names a zone."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from typing import Any

from numpy.typing import NDArray

from ksubmod_cert.numeric import Number, as_array, decimal_text, simplest
from ksubmod_cert.readers.number_style import looks_numeric
from ksubmod_cert.readers.tables.columns import Columns
from ksubmod_cert.readers.tables.texts import Texts

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
MICROSECOND = timedelta(microseconds=1)
# Seconds to nanoseconds from 1970, for the years 2001 to 2065.
UNIX_TIME = re.compile(r"[12]\d{9}(\d{3}){0,3}(\.\d*)?|9\d{8}(\d{3}){0,3}")
ISO_DATE = re.compile(r"\d{4}[-/]\d\d?[-/]\d\d?([T ].*)?")
LOCAL_TIME = re.compile(r"\d\d?([-/.])\d\d?\1(\d\d){1,2}([T ,].*)?|\d\d?:\d\d([: ].*)?")
# Numbers that may be dates: as spreadsheets count the years 2000 to 2050, and as 20240131.
SERIALS, COMPACT = (36_526, 55_154), (20_000_101, 20_510_000)


def looks_like_moments(cells: Sequence[str]) -> bool:
    """Also in spellings that cannot be put in order, such as 01/02/2024."""
    return looks_like_times(cells) or bool(cells) and all(map(LOCAL_TIME.fullmatch, cells))


def looks_like_serials(cells: Sequence[str]) -> bool:
    days = [re.fullmatch(r"(\d{5})([.,]\d*)?", cell) for cell in cells]
    return len(days) > 1 and all(day and SERIALS[0] <= int(day[1]) < SERIALS[1] for day in days)


def looks_like_times(cells: Sequence[str]) -> bool:
    return bool(cells) and all(UNIX_TIME.fullmatch(c) or ISO_DATE.fullmatch(c) for c in cells)


def seconds_of(text: str) -> int | Fraction:
    """Raises `ValueError` unless the text is an ISO date."""
    padded = re.sub(r"(?<![\d.,])(\d)(?!\d)", r"0\1", text.replace("/", "-"))
    moment = datetime.fromisoformat(padded.removesuffix(" UTC"))
    elapsed = moment.replace(tzinfo=moment.tzinfo or UTC) - EPOCH
    return simplest(Fraction(elapsed // MICROSECOND, 10**6))


def time_text(time: Number, dated: bool) -> str:
    if dated and 0 <= time < 2**37:
        return f"{EPOCH + timedelta(seconds=float(time)):%Y-%m-%d %H:%M:%S}"
    return decimal_text(time)


def joined_texts(columns: Columns, group: Sequence[int]) -> Texts:
    """Several columns as one, such as a date and a time of day."""
    if len(group) == 1:
        return columns.texts(group[0])
    parts = [columns.texts(column).cells() for column in group]
    return Texts.of([" ".join(cells).strip() for cells in zip(*parts, strict=True)])


def read_times(columns: Columns, group: Sequence[int]) -> tuple[NDArray[Any], bool]:
    """The times, and whether they were dates."""
    if len(group) == 1 and all(looks_numeric(cells[group[0]]) for cells in columns.sample):
        return columns.full_numbers(group, "the time")[:, 0], False
    texts, seconds = joined_texts(columns, group), []
    for text, line in columns.first_lines(texts).items():
        try:
            seconds.append(seconds_of(text))
        except (ValueError, OverflowError):
            kinds = "times are all numbers, or all ISO dates like 2024-01-31 09:30"
            if not looks_numeric(text):
                raise columns.source.error(f"the time is {text[:40]!r}; {kinds}", line) from None
            number = text, line
    if len(seconds) < len(texts.values):
        raise columns.source.error(f"the time is {number[0][:40]!r}; {kinds}", number[1])
    return as_array(seconds, "the time")[texts.codes], True
