"""Matrices of numbers, with or without a header row and a column of names."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.names import first_few, positions
from ksubmod_cert.numeric import to_floats
from ksubmod_cert.readers.matrices.arrays import read_array
from ksubmod_cert.readers.matrices.extras import summaries, total_lines, value_columns
from ksubmod_cert.readers.matrices.header import counts_from_0, find_header, is_counter, name_column
from ksubmod_cert.readers.matrices.long_or_wide import could_be_long
from ksubmod_cert.readers.number_style import is_name, looks_numeric
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables.columns import Columns, read_columns
from ksubmod_cert.readers.tables.roles import describe, note_ignored


@dataclass(frozen=True)
class Matrix:
    values: Any  # exact for text files; a SciPy array for sparse data
    row_names: list[str] | None = None
    column_names: list[str] | None = None
    gaps: NDArray[np.bool_] | None = None  # where the 0 in `values` stands for an empty cell

    @property
    def numbers(self) -> NDArray[Any]:
        """Integers if all are whole, otherwise doubles: what the fast paths want."""
        return to_floats(self.values) if self.values.dtype.kind == "O" else self.values

    def in_order(self, names: list[str], what: str) -> "Matrix":
        """With the columns in the order of these names, whatever their case."""
        columns = positions(self.column_names or [], names, f"the header of {what}", "label")
        return Matrix(self.values[:, columns], self.row_names, names)

    def transposed(self) -> "Matrix":
        gaps = None if self.gaps is None else self.gaps.T
        return Matrix(self.values.T, self.column_names, self.row_names, gaps)

    def without(self, rows: list[int]) -> "Matrix":
        kept = np.delete(np.arange(len(self.values)), rows)
        names = self.row_names and [self.row_names[row] for row in kept]
        gaps = None if self.gaps is None else self.gaps[kept]
        return Matrix(self.values[kept], names, self.column_names, gaps)

    def dense(self) -> "Matrix":
        if isinstance(self.values, np.ndarray):
            return self
        if np.prod(self.values.shape, dtype=float) > 50_000_000:
            raise LimitError("a sparse matrix that is needed in full may have 50,000,000 cells")
        return replace(self, values=self.values.toarray())


def read_matrix(path: Any, widths: Sequence[int] = ()) -> Matrix:
    """From a file, a DataFrame or an array. Every cell must hold a number.

    `widths` are the numbers of columns that the caller could use, which helps to find the names.
    """
    source = Source.of(path)
    if (matrix := array_matrix(source)) is None:
        columns = read_columns(source, find_header)
        free = columns.usable
        if source.layout.names is None and len(free) not in widths and could_be_long(columns, free):
            option = source.option("names = false")
            raise source.error(f"this looks like a long table; if it is a matrix, set {option}")
        matrix = matrix_of(columns, name_column(columns, free, widths), free)
    return matrix.transposed() if source.layout.transpose else matrix


def array_matrix(source: Source, gaps: bool = False) -> Matrix | None:
    """None if the source is a table with columns."""
    if (values := read_array(source, gaps)) is None:
        return None
    if values.ndim not in (1, 2) or 0 in values.shape:
        raise source.error(f"a matrix has rows and columns; this has shape {values.shape}")
    values = values.reshape(values.shape[0], -1)
    source.facts.append(f"{values.shape[0]:,} rows of {values.shape[1]:,} numbers, with no names")
    if gaps and isinstance(values, np.ndarray) and (absent := values != values).any():
        return Matrix(np.where(absent, 0, values), gaps=absent)
    return Matrix(values)


def matrix_of(
    columns: Columns, names: int | None, free: list[int], rounded: bool = False, gaps: bool = False
) -> Matrix:
    """The `free` columns that hold numbers. `gaps` allows empty cells."""
    source = columns.source
    if not len(columns):
        raise source.error("it has a header but no rows")
    used = value_columns(columns, [c for c in free if c != names])
    columns.prepare([] if names is None else [names], used)
    try:
        values, absent = columns.numbers(used, rounded=rounded)
    except InputError as error:
        error.args = (f"{error}{_advice(columns, used, str(error))}",)
        raise
    rows = None if names is None else columns.texts(names).cells()
    matrix = Matrix(values, rows, columns.titles and [columns.titles[c] for c in used], absent)
    if [names and names[-1] for names in (rows, matrix.column_names)] == ["All", "All"]:
        source.note("skipped the row and the column 'All', which are a pivot table's margins")
        matrix = matrix.without([-1]).transposed().without([-1]).transposed()
    matrix = _without_totals(source, matrix, "row")
    matrix = _without_totals(source, matrix.transposed(), "column").transposed()
    if not gaps and matrix.gaps is not None:
        columns.require_filled(matrix.gaps, used, "")
    elif columns.cut_short is not None:
        raise source.error("this row is shorter than the others", columns.cut_short)
    if matrix.row_names and "" in matrix.row_names:
        raise columns.error("this row has no name", (rows or []).index(""))
    _report(
        columns,
        names,
        used,
        set(free) - {names, *used} | set(range(columns.width)) - set(columns.usable),
    )
    return matrix if np.any(matrix.gaps) else replace(matrix, gaps=None)


def _advice(columns: Columns, used: list[int], problem: str) -> str:
    """For a cell that is no number."""
    first, line, option = columns.sample[0], columns.lines[0], columns.source.option
    if f"line {line}:" not in problem:
        return ""
    if worded := [c + 1 for c in used if not columns.has_numbers(c)]:
        kept = len(worded) < len(used) and not columns.source.layout.ignore
        return f"; write plain numbers, or set {option(f'ignore = {worded}')}" * kept
    if sum(map(is_name, first)) < 2 or columns.titles and any(map(looks_numeric, first)):
        return ""
    setting = f"header = {line}" if columns.titles else "header = true"
    return f"; if this is a header, set {option(setting)}"


def _without_totals(source: Source, matrix: Matrix, line: str) -> Matrix:
    names = matrix.row_names
    if not names or not summaries(names) or matrix.gaps is None:
        return matrix
    if totals := total_lines(source, names, to_floats(matrix.values), matrix.gaps, line):
        source.note(f"skipped the {line} of totals, {first_few([names[i] for i in totals])}")
    return matrix.without(totals)


def _report(columns: Columns, names: int | None, used: list[int], ignored: set[int]) -> None:
    roles = ({} if names is None else {"names": [names]}) | {"values": used}
    header = "a" if columns.titles else "no"
    columns.source.facts.append(
        f"{len(columns):,} rows, {header} header: {describe(columns, roles)}"
    )
    source, first = columns.source, columns.sample[0]
    if source.layout.names is None and names is not None and columns.has_numbers(names):
        source.note(f"{columns.title(names)!r} is read as names; `names` overrides")
    elif source.layout.names is None and names is None and columns.titles and used[1:]:
        ids = {row[used[0]] for row in columns.sample if row[used[0]].isdecimal()}
        if len(ids) == len(columns.sample) > 1:
            source.note(f"{columns.title(used[0])!r} is read as values; `names` overrides")
    if source.layout.header is None and not columns.titles and counts_from_0(first):
        source.note(f"the first row is read as values; {source.option('header = true')} if not")
    skipped = ignored & set(columns.usable[columns.indexed :])
    numeric = any(columns.has_numbers(c) and not is_counter(columns, c) for c in skipped)
    note_ignored(
        columns, ignored, f"; {source.option('ignore = []')} keeps those of numbers" * numeric
    )
