"""DataFrames and sparse matrices handed to a family's constructor, as arrays and names."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface.summation import alike
from ksubmod_cert.names import index_names, name_text, positions
from ksubmod_cert.numeric import as_array


@dataclass(frozen=True)
class Named:
    values: Any
    elements: Iterable[Any] | None
    labels: Iterable[Any] | None
    parts: list[str] | None = None

    def matrices(self) -> list[Any]:
        return [m.toarray() if hasattr(m, "toarray") else m for m in self.values]

    def stacked(self) -> Any:
        """A matrix per label as one array of shape (n, k, parts)."""
        arrays = [as_array(matrix, "the entry") for matrix in self.matrices()]
        if len(shapes := {array.shape for array in arrays}) != 1 or arrays[0].ndim != 2:
            raise InputError(f"each label needs a matrix, and all of one shape; got {shapes}")
        return np.stack(alike(*arrays), axis=1)


def by_label(data: Any, elements: Iterable[Any] | None, labels: Iterable[Any] | None) -> Named:
    """For a matrix with a row per element and a column per label."""
    if hasattr(data, "tocoo"):
        return Named(data.toarray(), elements, labels)
    if not hasattr(data, "iloc"):
        return Named(data, elements, labels)
    frame = _wide(data)
    rows, elements = _arranged(index_names(frame.index), elements)
    columns, labels = _arranged(index_names(frame.columns), labels)
    return Named(_numbers(frame.iloc[rows, columns]), elements, labels)


def per_label(
    data: Any, elements: Iterable[Any] | None, labels: Iterable[Any] | None, part: str
) -> Named | None:
    """For a matrix per label, with a row per element: one alone, a list, or a dict by label.

    `values` is then a list, of arrays or sparse matrices. None means that `data` is plain.
    """
    if isinstance(data, Mapping):
        order, labels = _arranged([name_text(label) for label in data], labels)
        matrices = list(data.values())
        matrices = matrices if isinstance(order, slice) else [matrices[i] for i in order]
    else:
        matrices = list(data) if isinstance(data, list | tuple) else [data]
        if not any(hasattr(m, "columns") or hasattr(m, "tocoo") for m in matrices):
            return None
    frames = {i: _wide(m, part) for i, m in enumerate(matrices) if hasattr(m, "iloc")}
    if not frames:
        return Named(matrices, elements, labels)
    first = next(iter(frames.values()))
    order, elements = _arranged(index_names(first.index), elements)
    rows = index_names(first.index) if isinstance(order, slice) else list(elements or ())
    parts = index_names(first.columns)
    for i, frame in frames.items():
        what = f"the DataFrame of label {i + 1}"
        down, across = index_names(frame.index), index_names(frame.columns)
        frame = frame.iloc[positions(down, rows, what, "element") if down and rows else order]
        if across and parts and across != parts and not set(across).isdisjoint(parts):
            frame = frame.iloc[:, positions(across, parts, what, part)]
        matrices[i] = _numbers(frame if part == "moment" else frame.fillna(0))
    return Named(matrices, elements, labels, parts)


def _arranged(own: list[str] | None, given: Iterable[Any] | None) -> tuple[Any, Any]:
    """Names that the caller gives reorder the data if they are its own, or else rename it."""
    if given is None:
        return slice(None), own
    names = [name_text(name) for name in given]
    if own is None or set(own).isdisjoint(names):
        return slice(None), names
    return positions(own, names, "the names given", "name"), names


def _wide(data: Any, part: str | None = None) -> Any:
    """A frame of numbers alone, with a row per element. Any other is left to the readers."""
    from ksubmod_cert.readers.tables.roles import is_name_title

    frame = data.to_frame(data.name) if data.ndim == 1 and data.name else data
    frame = frame.to_frame().set_axis(range(1), axis=1) if frame.ndim == 1 else frame
    if part == "moment" and frame.index.dtype.kind == "M":
        return frame.T
    titles = [title for title in frame.columns if isinstance(title, str) and is_name_title(title)]
    first = frame.columns[0] if titles else None
    if frame.index.nlevels > 1 or first in titles and index_names(frame.index) is None:
        raise InputError(
            "the DataFrame needs the elements as its index, and numbers alone in its columns; "
            "ks.load_model(frame, family=…) reads long tables and columns of names"
        )
    return frame


def _numbers(frame: Any) -> Any:
    """Columns of several types go through objects, so that a float rounds no large integer."""
    if len(set(map(str, frame.dtypes))) == 1 and isinstance(frame.dtypes.iloc[0], np.dtype):
        return frame.to_numpy()
    return frame.astype(object).where(frame.notna(), np.nan).to_numpy()
