"""Value tables: one column of labels per element, and a column `value`."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.interface import Table
from ksubmod_cert.lattice import Assignment, assignments, size_exceeds
from ksubmod_cert.names import Names
from ksubmod_cert.numeric import Number, as_values, decimal_text
from ksubmod_cert.readers.matrices.arrays import raw_array
from ksubmod_cert.readers.matrices.axes import Axes
from ksubmod_cert.readers.number_style import NumberStyle
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables import roles as role
from ksubmod_cert.readers.tables.columns import Columns, read_columns
from ksubmod_cert.readers.tables.labels import Labels, label_cells
from ksubmod_cert.readers.tables.rows import MAX_CELLS, column_key
from ksubmod_cert.saving import picks_csv, spreadsheet_text, write_file


@dataclass(frozen=True)
class Entries:
    """The rows of a table that may have gaps."""

    n: int
    k: int
    names: Names
    values: dict[Assignment, Number]


@dataclass(frozen=True)
class FullTable:
    """`values[x]` for every assignment x."""

    source: Source
    values: NDArray[Any]
    elements: list[str] | None
    labels: list[str] | None
    numbered, ordered = False, True

    @property
    def n(self) -> int:
        return self.values.ndim

    @property
    def k(self) -> int:
        return len(self.values) - 1

    def aligned(self, axes: Axes) -> FullTable:
        """An element that has no column here changes no value."""
        if self.k != axes.k:
            raise self.source.error(f"it has {self.k} labels, but k is {axes.k}")
        places = axes.element_places(self.elements, self.n, self.source)
        labels = np.argsort(axes.label_places(self.labels, self.k, self.source)) + 1
        values = self.values.transpose(np.argsort(places))
        if (np.diff(labels) < 0).any():
            values = values[np.ix_(*[[0, *labels]] * self.n)]
        if absent := sorted(set(range(axes.n)) - set(places.tolist())):
            if size_exceeds(axes.n, axes.k, MAX_CELLS):
                raise LimitError(f"a table on all the elements would be past {MAX_CELLS:,} cells")
            values = np.broadcast_to(np.expand_dims(values, absent), (axes.k + 1,) * axes.n).copy()
        return replace(self, values=values, elements=axes.elements, labels=axes.labels)


def read_full_table(source: Source, k: int | None, labels: Sequence[str] | None) -> FullTable:
    if (data := raw_array(source)) is not None:
        return _from_array(source, data, labels)
    entries = read_entries(source, k, labels)
    n, k, values, names = entries.n, entries.k, entries.values, entries.names
    if size_exceeds(n, k, len(values)):
        missing = next(x for x in assignments(n, k) if x not in values)
        raise source.error(
            f"the row for {names.describe(missing)} is missing: there are "
            f"{len(values):,} of {k + 1}^{n} rows; `check --partial` accepts gaps"
        )
    array = np.array([values[x] for x in assignments(n, k)], dtype=object).reshape((k + 1,) * n)
    return _named(source, array, names)


def _named(source: Source, array: NDArray[Any], names: Names) -> FullTable:
    elements, labels = (given and list(given) or None for given in (names.elements, names.labels))
    return FullTable(source, array, elements, labels)


def _from_array(source: Source, data: Any, labels: Sequence[str] | None) -> FullTable:
    record = {column_key(key): v for key, v in data.items()} if isinstance(data, dict) else None
    record = {"values": data} if record is None else record
    if "values" not in record:
        raise source.error('the JSON object needs "values", a nested list of shape (k+1,)*n')
    if spare := sorted(record.keys() - {"values", "elements", "labels"}):
        source.note(f"ignored the keys {', '.join(spare)}")
    try:
        array = as_values(record["values"], "the table")
        if len(set(array.shape)) != 1 or len(array) < 2:
            raise InputError(f"a table needs shape (k+1,)*n with n, k ≥ 1; got {array.shape}")
        own = record.get("labels")
        if not labels or own and source.version > 1 and {*map(str, own)} == {*labels}:
            labels = own
        names = Names.validated(array.ndim, len(array) - 1, record.get("elements"), labels)
    except (InputError, TypeError, RuntimeError) as error:
        raise source.error(str(error)) from error
    return _named(source, array, names)


def read_entries(source: Source, k: int | None, label_names: Sequence[str] | None) -> Entries:
    columns = read_columns(source, role.header_with("value"))
    elements, at = _element_and_value_columns(columns)
    labels, cells = label_cells(columns, elements, label_names)
    k = k or (len(label_names) if label_names else _inferred_k(labels, len(elements), len(columns)))
    labels.require_at_most(k)
    if labels.names and len(labels.names) != k:
        raise source.error(f"k is {k}, but the labels are {', '.join(labels.names)}")
    names = Names.validated(len(elements), k, map(columns.title, elements), labels.names)
    rows = list(zip(columns.lines.tolist(), columns.texts(at).cells(), strict=True))
    style = NumberStyle(source, columns.separator, rows)
    values: dict[Assignment, Number] = {}
    lines: dict[Assignment, int] = {}
    for x, (line, text) in zip(map(tuple, cells.tolist()), rows, strict=True):
        if text:
            if values.setdefault(x, value := style.exact(text, line, "the value")) != value:
                problem = f"conflicts with line {lines[x]} on the value of {names.describe(x)}"
                raise source.error(problem, line)
            lines.setdefault(x, line)
    return Entries(len(elements), k, names, values)


def _element_and_value_columns(columns: Columns) -> tuple[list[int], int]:
    source = columns.source
    columns.require_distinct_titles()
    if source.layout.transpose:
        raise source.error("a value table has a row per assignment, and is not transposed")
    roles = role.given_roles(columns, ["element", "value"], several=["element"])
    (at,) = roles.get("value") or [columns.column("value")]
    skipped = {at, columns.column(source.layout.names) if source.layout.names else at}
    found = [c for c in columns.usable if c not in skipped and not _is_index(columns, c)]
    if any(map(columns.has_numbers, found)):
        found = [c for c in found if not columns.is_remarks(c)]
    if not len(columns) or not (elements := roles.get("element", found)):
        raise source.error("a table needs rows, and a column for each element")
    source.facts.append(f"{len(columns):,} rows: " + role.describe(columns, {"value": [at]}))
    role.note_ignored(columns, set(range(columns.width)) - {at, *elements})
    return elements, at


def _is_index(columns: Columns, column: int) -> bool:
    """An untitled column that is empty, or numbers the rows as pandas does."""
    title = columns.titles[column] if columns.titles else "?"
    if title and not title.startswith("Unnamed: "):
        return False
    cells = columns.texts(column).values
    return cells == [""] or len(cells) == len(columns)


def _inferred_k(labels: Labels, n: int, rows: int) -> int:
    """If the rows are just enough for a smaller k, a larger label is a slip and is reported."""
    fitting = round(rows ** (1 / n)) - 1
    complete = (
        fitting >= 1
        and (fitting + 1) ** n == rows
        and set(labels.of.values()) >= set(range(fitting + 1))
    )
    return (
        fitting
        if complete and labels.largest > fitting and not labels.names
        else max(labels.largest, 1)
    )


def write_table(table: Table, path: str | Path, overwrite: bool = False) -> None:
    text, names = io.StringIO(), table.names
    writer = csv.writer(text, lineterminator="\n")
    titles = names.elements or [f"x{j}" for j in range(table.n)]
    writer.writerow([*map(spreadsheet_text, titles), "value"])
    for x in assignments(table.n, table.k):
        cells = [spreadsheet_text(names.label(label)) if label else "0" for label in x]
        writer.writerow([*cells, decimal_text(table(x))])
    write_file(path, text.getvalue(), overwrite)


def write_assignment(x: Assignment, names: Names, path: str | Path, overwrite: bool) -> None:
    none = "" if "0" in (names.labels or ()) else "0"
    rows = [(names.element(j), names.label(label) if label else none) for j, label in enumerate(x)]
    write_file(path, picks_csv(rows), overwrite)
