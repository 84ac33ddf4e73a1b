"""Long tables: a row for each value, with the names of its element, label and part."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.readers.matrices.cubes import Cube, Meaning
from ksubmod_cert.readers.ordering import note_near_twins, order_is_plain, places_in, sorted_names
from ksubmod_cert.readers.tables import roles as role
from ksubmod_cert.readers.tables.columns import Columns
from ksubmod_cert.readers.tables.labels import UNASSIGNED, WHOLE
from ksubmod_cert.readers.tables.roles import Roles
from ksubmod_cert.readers.tables.rows import column_key
from ksubmod_cert.readers.tables.texts import Texts
from ksubmod_cert.readers.times import joined_texts, read_times


def roles_of(meaning: Meaning) -> list[str]:
    value = "weight" if meaning.listed else "value"
    return ["element", "label", *filter(None, [meaning.part]), value, "time"]


def long_roles(
    columns: Columns, meaning: Meaning, labels: Sequence[str], timed: bool
) -> Roles | None:
    """None if nothing says that the table is long."""
    names = roles_of(meaning)
    given = role.given_roles(columns, names, several=["value"])
    found = role.suggested_roles(columns, names, given)
    if meaning.listed:  # whose titles are exact, so that no other column becomes a weight
        found = {r: g for r, g in found.items() if r == "time" or _title(columns, g[0]) == r}
    if meaning.part == "moment" and "moment" not in found | given and "time" in found | given:
        found["moment"] = (found | given)["time"]
    needed = ["element", meaning.part or "label"]
    asked = bool(set(given) - {"time"}) or meaning.listed
    if not asked and (columns.source.layout.names is not None or not set(needed) <= set(found)):
        return None
    if not timed:
        found.pop("time", None)
        given.pop("time", None)
    titled = [c for c in columns.usable if _title(columns, c) in map(column_key, labels)]
    open_to_labels = "label" not in found | given and "value" not in given and not meaning.listed
    if open_to_labels and len(titled) == len(labels) > 0:
        given["value"] = titled
    roles = role.settled(columns, {r: g for r, g in found.items() if r not in given}, given)
    if "value" not in roles and not meaning.listed:
        roles["value"] = _leftover_numbers(columns, roles)
    for name in ["element", meaning.part, "time" if timed else None]:
        if name and name not in roles:
            option = columns.source.option(f"roles.{name} = COLUMN")
            raise columns.source.error(
                f"no column is titled {name}; say which it is, with {option}"
            )
    return {name: roles[name] for name in names if name in roles}


def _title(columns: Columns, column: int) -> str:
    return column_key(columns.title(column))


def _leftover_numbers(columns: Columns, roles: Roles) -> list[int]:
    """With no column of values, each column of numbers is a label."""
    free = [c for c in columns.usable[columns.indexed :] if c not in role.used_columns(roles)]
    if columns.titles:
        free = [c for c in free if not role.is_name_title(columns.titles[c])]
    found = [c for c in free if not columns.is_remarks(c)]
    if not found or len(found) > 1 and ("label" in roles or not columns.titles):
        option = columns.source.option("roles.value = COLUMN")
        raise columns.source.error(f"no column is titled value; say which it is, with {option}")
    return found


def long_cube(columns: Columns, meaning: Meaning, roles: Roles, rounded: bool) -> Cube:
    valued = roles.get("value") or roles.get("weight", [])
    if "label" in roles and len(valued) > 1:
        raise columns.source.error("with a column of labels, the values must be in one column")
    role.report(columns, roles)
    naming = [name for name in ("element", "label", meaning.part) if name in roles]
    columns.prepare([c for name in naming for c in roles[name]], valued)
    at = np.zeros((3, len(columns)), np.int32)
    names: list[Any] = [None, None, None]
    orders: list[Any] = [sorted if meaning.listed else sorted_names, sorted_names, sorted]
    for axis, name in enumerate(("element", "label", meaning.part)):
        if name in roles:
            texts = joined_texts(columns, roles[name])
            texts = _one_spelling(columns, texts, meaning) if axis == 1 else texts
            at[axis], names[axis] = _ranked(columns, texts, name, orders[axis])
    shape: Any = tuple(1 if given is None else len(given) for given in names)
    ones = np.ones(0 if valued else len(columns), np.int64)
    cube = Cube(columns.source, meaning, shape, at, ones, names[0], names[1], names[2])
    times, dated = read_times(columns, roles["time"]) if "time" in roles else (None, False)
    ordered = order_is_plain(names[0] or [], at[0])
    cube = replace(
        cube, sparse=True, ordered=ordered, lines=columns.lines, times=times, dated=dated
    )
    if "label" in roles:
        cube = replace(cube, sorted_labels=not order_is_plain(names[1], at[1]))
    return _with_values(cube, columns, valued, rounded) if valued else cube


def _ranked(
    columns: Columns, texts: Texts, name: str, order: Callable[[Iterable[str]], list[str]]
) -> tuple[NDArray[Any], list[str]]:
    names = order(texts.values)
    if "" in names[:1]:
        raise columns.source.error(f"this row has no {name}", columns.first_lines(texts)[""])
    note_near_twins(columns.source, names, f"{name}s")
    if names == texts.values:
        return texts.codes, names
    return places_in(names, texts.values).astype(np.int32)[texts.codes], names


def _one_spelling(columns: Columns, texts: Texts, meaning: Meaning) -> Texts:
    """Labels that differ only in letter case, or as 1 and 1.0, are one label."""
    spellings: dict[str, str] = {}
    for text, line in columns.first_lines(texts).items():
        whole = (
            None
            if text[:2] != "0." and text[:1] == "0" and not meaning.listed
            else WHOLE.fullmatch(text)
        )
        spellings.setdefault(text.casefold(), str(int(whole[1])) if whole else text)
        if text.casefold() in UNASSIGNED or meaning.listed and spellings[text.casefold()] == "0":
            raise columns.source.error(
                f"a row needs a label other than {text!r}" if text else "this row has no label",
                line,
            )
    return Texts(texts.codes, [spellings[text.casefold()] for text in texts.values]).merged()


def _with_values(cube: Cube, columns: Columns, valued: list[int], rounded: bool) -> Cube:
    what = "the weight" if cube.meaning.listed else f"the {cube.meaning.value}"
    values, gaps = columns.numbers(valued, what, rounded)
    if not cube.meaning.missing and len(valued) == 1:
        columns.require_filled(gaps, valued, what)
    elif gaps.any():
        _require_placed_gaps(columns, len(valued))
        if not cube.meaning.missing:
            columns.source.note(f"{gaps.sum():,} empty cells count as 0")
    if len(valued) == 1 and not gaps.any():
        return replace(cube, values=values[:, 0])
    rows, labels = (~gaps).nonzero()
    times = None if cube.times is None else cube.times[rows]
    cube = replace(
        cube, at=cube.at[:, rows], values=values[~gaps], lines=columns.lines[rows], times=times
    )
    if len(valued) > 1:
        cube.at[1] = labels
        titles = columns.titles and [columns.title(column) for column in valued]
        cube = replace(cube, shape=(cube.n, len(valued), cube.shape[2]), labels=titles)
    return cube


def _require_placed_gaps(columns: Columns, count: int) -> None:
    if columns.cut_short is not None and count > 1 and columns.separator == " ":
        problem = "this row is short, and its spaces do not show which cell is empty"
        raise columns.source.error(f"{problem}; write NA there", columns.cut_short)
