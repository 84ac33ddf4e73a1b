"""Another algorithm's log: for each round and element, its probabilities p and gains b."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.names import Names
from ksubmod_cert.numeric import Floats, Ints, to_floats
from ksubmod_cert.readers.side_files.evidence import read_evidence
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables import roles as role
from ksubmod_cert.readers.tables.columns import Columns
from ksubmod_cert.readers.tables.texts import Texts

SIMPLEX_TOLERANCE = 1e-5


@dataclass(frozen=True)
class Log:
    """`b` and `base` are exact: integers, or objects that are ints and Fractions."""

    elements: list[str]
    p: Floats  # (rounds, k, n), as is b
    b: NDArray[Any]
    base: NDArray[Any]
    labels: Ints | None


def read_log(path: Any) -> Log:
    columns = read_evidence(Source.of(path), _is_header, Names(), header_may_repeat=True)
    at, k = _titled_columns(columns)
    wanted = [title for title in at if title not in ("round", "element")]
    table = dict(zip(wanted, columns.full_numbers([at[t] for t in wanted]).T, strict=True))
    p, b = (np.column_stack([table[f"{kind}{i}"] for i in range(1, k + 1)]) for kind in "pb")
    fine = (p >= 0).all(1) & (abs(to_floats(p).sum(1) - 1) <= SIMPLEX_TOLERANCE)
    _require(columns, fine, "p is not a distribution")
    label = table.get("label", np.ones(len(columns), np.int64))
    advice = "for partial plays, audit the plays with their model"
    _require(columns, np.isin(label, range(1, k + 1)), f"the label must be in 1…{k}; {advice}")
    elements, rounds, order = _grid(columns, at)
    base = table.get("base", np.zeros(len(columns), np.int64))
    _require(columns, base == base[order[rounds, 0]], "base differs within the round")
    labels = label[order].astype(np.int64) if "label" in at else None
    p, b = to_floats(p)[order].swapaxes(1, 2), b[order].swapaxes(1, 2)
    return Log(elements, p, b, base[order[:, 0]], labels)


def _is_header(cells: list[str]) -> bool:
    return {"round", "element"} <= set(map(role.column_key, cells))


def _titled_columns(columns: Columns) -> tuple[dict[str, int], int]:
    if columns.titles is None and len(columns):
        raise columns.error("a header with round, element, p1… and b1… must come first", 0)
    keys = [role.column_key(title) for title in columns.titles or ()]
    k = max([1, *(int(key[1:]) for key in keys if re.fullmatch(r"[pb]\d{1,5}", key))])
    needed = ["round", "element", *(f"{kind}{i}" for kind in "pb" for i in range(1, k + 1))]
    if missing := [name for name in needed if name not in keys] or (not len(columns) and ["data"]):
        raise columns.source.error(f"the log has no {missing[0]}")
    if "p0" in keys or "b0" in keys:
        raise columns.source.error("labels count from 1, so the log may have no p0 or b0")
    needed += [name for name in ("label", "base") if name in keys]
    at = {name: columns.column(name) for name in needed}
    role.note_ignored(columns, set(range(columns.width)) - set(at.values()))
    return at, k


def _require(columns: Columns, fine: Any, problem: str) -> None:
    if not fine.all():
        raise columns.error(problem, fine.argmin())


def _grid(columns: Columns, at: dict[str, int]) -> tuple[list[str], Ints, Ints]:
    """The elements as first met, each row's round, and the row of each (round, element)."""
    elements, rounds = (
        Texts.of(columns.texts(at["element"]).cells()),
        round_numbers(columns, at["round"]),
    )
    n, keys = len(elements.values), rounds * len(elements.values) + elements.codes
    require_once(columns, keys, "this round and element")
    order = np.argsort(keys)
    if len(keys) < (rounds.max() + 1) * n:
        first = np.append(keys[order] != np.arange(len(keys)), True).argmax()
        element, number = elements.values[first % n], first // n + 1
        raise columns.source.error(
            f"element {element!r} is missing from the log's round number {number}"
        )
    return elements.values, rounds, order.reshape(-1, n)


def round_numbers(columns: Columns, column: int) -> Ints:
    """Counted from 0, whether the file starts at 0 or 1."""
    numbers = columns.full_numbers([column], "the round")[:, 0]
    if (odd := (numbers % 1 != 0) | (numbers < 0) | (numbers >= 2**62)).any():
        raise columns.error("the round is not a whole number from 0", odd.argmax())
    present = np.unique(numbers := numbers.astype(np.int64))
    start = int(numbers.min(initial=1))
    if (gaps := present != np.arange(start, start + len(present))).any():
        raise columns.source.error(f"round {start + gaps.argmax()} is missing; give it a row")
    return numbers - start


def require_once(columns: Columns, keys: Ints, what: str) -> None:
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    if (repeats := first[group] != np.arange(len(keys))).any():
        row = repeats.argmax()
        raise columns.error(
            f"{what} is repeated: it is also on line {columns.lines[first[group[row]]]}", row
        )
