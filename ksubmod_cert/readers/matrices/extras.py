"""What a wide table may hold besides its values: totals, ids, coordinates and remarks."""

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.names import first_few
from ksubmod_cert.numeric import Floats
from ksubmod_cert.readers.matrices.header import is_untitled
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables.columns import Columns
from ksubmod_cert.readers.tables.roles import ID, title_key
from ksubmod_cert.readers.times import looks_like_times

LATITUDES, LONGITUDES = {"lat", "latitude"}, {"lon", "lng", "long"}  # LON alone may be London
TOTALS = {"total", "totals", "grandtotal", "sum"}
SUMMARIES = TOTALS | {"all", "mean", "average", "avg"}
PROPERTIES = {"cost", "costs", "price", "capacity", "weight"}


def value_columns(columns: Columns, free: list[int]) -> list[int]:
    """Without remarks, and without ids, times and coordinates unless the user keeps them all."""
    keys, layout = {c: title_key(columns.title(c)) for c in free}, columns.source.layout
    positions = LATITUDES | {"longitude"} | (LONGITUDES if LATITUDES & {*keys.values()} else set())

    def is_about_the_row(c: int) -> bool:
        cells = [row[c] for row in columns.sample]
        if columns.titles and is_untitled(columns.titles[c]):
            counter = c == 0 and all(map(str.isdecimal, cells))
            return counter or not any(cells) and columns.texts(c).values == [""]
        timed = keys[c] in ("time", "timestamp") and looks_like_times(cells)
        titled = timed or keys[c] in positions or bool(ID.fullmatch(columns.title(c)))
        return c < columns.indexed or titled and layout.ignore != []

    asked = layout.names is False
    used = [c for c in free if not (columns.is_remarks(c) or not asked and is_about_the_row(c))]
    return used or free


def refuse_properties(columns: Columns, used: list[int]) -> None:
    """A column such as `cost` may describe its row, and would be summed with the others."""
    layout, keys = columns.source.layout, {c: title_key(columns.title(c)) for c in used}
    plane = {"x", "y"} <= set(keys.values()) and any(len(key) > 1 for key in keys.values())
    odd = [c for c in used if keys[c] in PROPERTIES or plane and keys[c] in ("x", "y")]
    if 0 < len(odd) < len(used) and layout.names is not False and layout.ignore != []:
        skipped = [c + 1 for c in range(columns.width) if c in odd or c not in columns.usable]
        readings = {"if so": f"ignore = {skipped}", "if all numbers are values": "ignore = []"}
        titles = first_few([repr(columns.title(c)) for c in odd])
        raise columns.source.doubt(f"{titles} may describe the rows", readings, None)


def summaries(names: list[str] | None) -> list[int]:
    keys = (title_key(name) if len(name) < 20 else "" for name in names or ())
    return [place for place, key in enumerate(keys) if key in SUMMARIES]


def total_lines(
    source: Source, names: list[str], values: Floats, gaps: NDArray[np.bool_], line: str
) -> list[int]:
    """Those that are called a total or a mean, and are one: no element is dropped for its name."""
    named = summaries(names)
    others, present = np.delete(values, named, axis=0), np.delete(~gaps, named, axis=0)
    found: list[int] = []
    for place in named if len(others) else ():
        counts = [1, len(others), np.maximum(present.sum(axis=0), 1)]
        slack = 0.01 * abs(others).sum(axis=0)
        if any(
            ((abs(others.sum(axis=0) - values[place] * count) <= slack) | gaps[place]).all()
            for count in counts
        ):
            found.append(place)
        elif place == len(names) - 1 and title_key(names[place]) in TOTALS:
            problem = f"the {line} {names[place]!r} is not the sum of the others"
            raise source.error(f"{problem}; delete it, or rename it if it is data")
        else:
            source.note(f"the {line} {names[place]!r} does not sum up the others, so it is data")
    return found
