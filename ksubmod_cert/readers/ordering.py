"""The order of names, and what is done with entries that repeat."""

import contextlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.numeric import Ints, as_array, as_weights
from ksubmod_cert.readers.number_style import as_printed
from ksubmod_cert.readers.source import Source


def sorted_names(names: Iterable[str]) -> list[str]:
    """By value if all are whole numbers, and otherwise as text, whatever its case."""
    ordered = sorted(names)
    if "".join(ordered).replace("-", "").isdecimal():
        with contextlib.suppress(ValueError):  # such as a date
            return sorted(ordered, key=int)
    return sorted(ordered, key=str.casefold)


def note_near_twins(source: Source, names: Sequence[str], what: str) -> None:
    """Names are text, so 007 is not 7 nor Ann ann. That may be a slip, so it is pointed out."""
    text = "\0".join(["", *names, ""])
    plain = unicodedata.normalize("NFKC", text).casefold().replace(".\0", "\0")
    plain = re.sub(r"\x000+(?=\d)", "\0", plain)
    if plain != text and len(set(keys := plain.split("\0")[1:-1])) < len(names) == len(keys):
        key = Counter(keys).most_common(1)[0][0]
        first, second, *_ = (name for name, mine in zip(names, keys, strict=True) if mine == key)
        source.note(f"{first!r} and {second!r} are read as different {what}")


def places_in(ordered: Sequence[str], names: Iterable[str]) -> Ints:
    place = dict(zip(ordered, range(len(ordered)), strict=True))
    return np.fromiter(map(place.__getitem__, names), dtype=np.int64)


def order_is_plain(names: Sequence[str], codes: Ints) -> bool:
    """Whether sorted names count up from 0 or 1, or the file meets them in this very order."""
    if names[:1] in (["0"], ["1"]):
        start = int(names[0])
        if list(names) == list(map(str, range(start, start + len(names)))):
            return True
    if not len(codes) or codes[0] != 0:
        return False
    return bool(np.diff(np.maximum.accumulate(codes), append=len(names)).max() <= 1)


def combined(group: Ints, values: NDArray[Any], how: str) -> NDArray[Any]:
    """One value for each group 0, 1, …: the sum, mean, max, first or last of its `values`."""
    rows = np.arange(len(group))
    chosen = np.zeros(group.max(initial=-1) + 1, dtype=np.int64)
    order = rows if how == "last" else rows[::-1]
    chosen[group[order]] = order
    if how in ("first", "last") or len(chosen) == len(group):
        return values[chosen]
    if how == "max":
        np.maximum.at(largest := values[chosen], group, values)
        return largest
    exact = values if values.dtype.kind == "O" else as_weights(as_printed(values), "the value")
    np.add.at(totals := np.zeros(len(chosen), exact.dtype), group, exact)
    if how == "sum":
        return totals
    means = map(Fraction, totals.tolist(), np.bincount(group).tolist())
    return as_array(list(means), "the mean")
