"""Values by element, label and part (a client, moment, group or item), from any layout."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.errors import LimitError
from ksubmod_cert.interface.summation import alike
from ksubmod_cert.names import first_few
from ksubmod_cert.numeric import Ints
from ksubmod_cert.readers.matrices.axes import Axes
from ksubmod_cert.readers.matrices.matrix import Matrix
from ksubmod_cert.readers.ordering import combined, places_in, sorted_names
from ksubmod_cert.readers.source import Source

MAX_DENSE_CELLS = 100_000_000


@dataclass(frozen=True)
class Meaning:
    """What a family's numbers are, as far as reading them goes."""

    value: str  # such as "similarity"
    part: str | None = None  # what a matrix's columns are; None if they are the labels
    rounded: bool = True  # doubles will do, as no verdict rests on the last digit
    signed: bool = False
    missing: bool = False  # an empty cell is unknown, and not 0
    additive: bool = True  # so even an exact repeat of a row could be meant to count twice
    listed: bool = False  # a row says that its part belongs to a set, and needs no value


@dataclass(frozen=True)
class Cube:
    """Entry e gives `values[e]` to the element, label and part in `at[:, e]`, counted from 0."""

    source: Source
    meaning: Meaning
    shape: tuple[int, int, int]
    at: NDArray[Any]
    values: NDArray[Any]
    elements: list[str] | None = None
    labels: list[str] | None = None
    parts: list[str] | None = None
    sparse: bool = False  # whether the data listed its entries, and left the others out
    complete: bool = False  # whether those left out are surely 0, as in a sparse matrix
    ordered: bool = True  # whether a list with no names would surely follow `elements`
    lines: Ints | None = None  # of each entry, while some may be repeats
    times: NDArray[Any] | None = None
    dated: bool = False
    sorted_labels: bool = False  # whether their order is ours, and not that of the data

    @classmethod
    def of(cls, source: Source, meaning: Meaning, matrix: Matrix) -> Cube:
        (n, width), sparse = matrix.values.shape, not isinstance(matrix.values, np.ndarray)
        if sparse:
            entries = matrix.values.tocoo()
            rows, columns, values = entries.row, entries.col, entries.data
        else:
            present = np.ones((n, width), bool) if matrix.gaps is None else ~matrix.gaps
            (rows, columns), values = present.nonzero(), matrix.values[present]
        at = np.zeros((3, len(values)), np.int32)
        at[0], at[2 if meaning.part else 1] = rows, columns
        cube = cls(source, meaning, (n, width, 1), at, values, matrix.row_names)
        cube = replace(cube, sparse=sparse, complete=sparse)
        cube = replace(cube, lines=np.zeros(len(values), np.int64) if sparse else None)
        if meaning.part:
            return replace(cube, shape=(n, 1, width), parts=matrix.column_names)
        return replace(cube, labels=matrix.column_names)

    @property
    def n(self) -> int:
        return self.shape[0]

    @property
    def k(self) -> int:
        return self.shape[1]

    @property
    def numbered(self) -> bool:
        """Whether labels such as 1 and 3 are numbers, with 2 unused, and not names."""
        return self.meaning.listed

    def dense(self, fill: Any = 0) -> NDArray[Any]:
        if math.prod(self.shape) > MAX_DENSE_CELLS:
            size = " × ".join(f"{side:,}" for side in self.shape)
            raise self.source.error(f"{size} is past {MAX_DENSE_CELLS:,} cells", kind=LimitError)
        array = np.full(self.shape, fill, dtype=self.values.dtype)
        array[tuple(self.at)] = self.values
        return array

    def require_signs(self) -> None:
        if not self.meaning.signed and (negative := self.values < 0).any():
            entry = self._describe(int(negative.argmax()))
            raise self.source.error(f"{entry} is negative, which no {self.meaning.value} may be")

    def select(self, entries: Ints) -> Cube:
        """These entries alone, with only the names that they use."""
        at, shape = self.at[:, entries], list(self.shape)
        names = [self.elements, self.labels, self.parts]
        for axis, given in enumerate(names):
            if given is not None or axis == 2:
                used, at[axis] = np.unique(at[axis], return_inverse=True)
                names[axis], shape[axis] = given and [given[i] for i in used.tolist()], len(used)
        lines, times = (None if x is None else x[entries] for x in (self.lines, self.times))
        part = replace(self, at=at, values=self.values[entries], lines=lines, times=times)
        return part._named((shape[0], shape[1], shape[2]), *names)

    def _named(self, shape: tuple[int, int, int], *names: list[str] | None) -> Cube:
        return replace(self, shape=shape, elements=names[0], labels=names[1], parts=names[2])

    def records(self) -> Iterator[tuple[Any, ...]]:
        """Each entry by name, to tell whether data has changed."""
        axes = zip((self.elements, self.labels, self.parts), self.at.tolist(), strict=True)
        named = [[names[i] for i in codes] if names else codes for names, codes in axes]
        return zip(*named, self.values.tolist(), strict=True)

    def aligned(self, axes: Axes) -> Cube:
        """On the model's elements and labels, with each entry once."""
        cube = self._settled()
        elements = axes.element_places(cube.elements, cube.n, cube.source)
        labels = axes.label_places(cube.labels, cube.k, cube.source)
        at = cube.at
        if (elements != np.arange(cube.n)).any() or (labels != np.arange(cube.k)).any():
            at = np.stack([elements[at[0]], labels[at[1]], at[2]])
        shape = axes.n, axes.k, max(cube.shape[2], 1)
        return replace(cube, at=at)._named(shape, axes.elements, axes.labels, cube.parts)

    def _settled(self) -> Cube:
        if self.lines is None or self.meaning.listed:  # a set's builder checks its own repeats
            return self
        keys = self.at[0].astype(np.int32 if math.prod(self.shape) < 2**31 else np.int64)
        for axis in (1, 2):
            keys *= self.shape[axis]
            keys += self.at[axis]
        ordered = np.sort(keys)
        if (ordered[1:] != ordered[:-1]).all():
            return replace(self, lines=None, times=None)
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        how, earlier = self.source.layout.repeats or "sum" * self.complete or None, first[group]
        clashes = self.values != self.values[earlier]
        if self.meaning.additive:
            clashes = earlier != np.arange(len(keys))
        if how is None and clashes.any():
            entry = int(clashes.argmax())
            grows = self.source.is_round or self.times is not None
            raise self.source.error(
                f"{self._describe(entry)} is also on line {self.lines[earlier[entry]]}; set "
                '`repeats` to "sum", "mean", "max", "first" or "last"'
                + ", which makes a new model, so a run must start afresh"
                * grows,
                int(self.lines[entry]),
            )
        action = f"combined by {how}" if how else "counted once"
        self.source.note(f"{len(keys) - len(first):,} repeated entries {action}")
        values = combined(group, self.values, how or "first")
        return replace(self, at=self.at[:, first], values=values, lines=None, times=None)

    def _describe(self, entry: int) -> str:
        kinds, named = (
            ("element", "label", self.meaning.part),
            (self.elements, self.labels, self.parts),
        )
        axes = zip(kinds, named, self.shape, self.at[:, entry], strict=True)
        places = [
            f"{kind} {names[i]!r}" if names else f"{kind} number {i + 1}"
            for kind, names, size, i in axes
            if names or size > 1
        ]
        return f"the entry for {', '.join(places)}" if places else "the entry"


def side_by_side(cubes: Sequence[Cube]) -> Cube:
    """Aligned cubes as one, in which each keeps its own parts."""
    starts = np.cumsum([0, *(cube.shape[2] for cube in cubes)])
    at = np.hstack(
        [cube.at + [[0], [0], [start]] for cube, start in zip(cubes, starts[:-1], strict=True)]
    )
    values = np.concatenate(alike(*(cube.values for cube in cubes)))
    shape, sparse = (*cubes[0].shape[:2], int(starts[-1])), any(cube.sparse for cube in cubes)
    return replace(cubes[0], shape=shape, at=at, values=values, parts=None, sparse=sparse)


def stacked(cubes: Sequence[Cube]) -> Cube:
    """From one file per label. Elements and parts that have names are matched by them."""
    if len(cubes) == 1:
        return cubes[0]
    for cube in cubes:
        if cube.k > 1:
            raise cube.source.error("it has several labels, so it must be the only data file")
    elements, n = _shared_names(cubes, 0, "elements")
    parts, size = _shared_names(cubes, 2, f"{cubes[0].meaning.part}s")
    blocks = []
    for label, cube in enumerate(cubes):
        blocks.append(at := cube.at.copy())
        at[1] = label
        for axis, mine, shared in ((0, cube.elements, elements), (2, cube.parts, parts)):
            if mine and shared:
                at[axis] = places_in(shared, mine)[at[axis]]
    lines = [np.zeros(len(c.values), np.int64) if c.lines is None else c.lines for c in cubes]
    times = [cube.times for cube in cubes if cube.times is not None]
    source = Source(" and ".join(str(cube.source.path) for cube in cubes))
    source.layout, source.notes = cubes[0].source.layout, cubes[0].source.notes
    return replace(
        cubes[0],
        source=source,
        at=np.hstack(blocks),
        values=np.concatenate(alike(*(cube.values for cube in cubes))),
        sparse=any(cube.sparse for cube in cubes),
        complete=all(cube.complete for cube in cubes),
        ordered=all(cube.ordered and cube.elements in (None, elements) for cube in cubes),
        lines=np.concatenate(lines) if any(cube.lines is not None for cube in cubes) else None,
        times=np.concatenate(times) if times else None,
    )._named((n, len(cubes), size), elements, None, parts)


def _shared_names(cubes: Sequence[Cube], axis: int, what: str) -> tuple[list[str] | None, int]:
    given = [(cube, cube.parts if axis else cube.elements) for cube in cubes]
    named = [(cube, names) for cube, names in given if names is not None]
    union = {name for _, names in named for name in names}
    shared = named[0][1] if named else None
    if any(set(names) != union for _, names in named):
        cube, own = next((cube, names) for cube, names in named if set(names) != union)
        if axis and len(union) == sum(len(names) for _, names in named) and not cube.sparse:
            cube.source.note(f"its {what} have other names than in the other files, so go by order")
            named, shared = [], None
        elif cube.sparse or axis and cube.meaning.missing:
            shared = sorted(union) if axis else sorted_names(union)
        else:
            absent = first_few(sorted(union - set(own)))
            raise cube.source.error(f"it lacks the {what} {absent}, which another file has")
    elif len(named) < len(cubes) and any(names != shared or c.sparse for c, names in named):
        cube = next(cube for cube, names in given if names is None)
        raise cube.source.error(f"it must name its {what}, as the other files do")
    for cube in (cube for cube, names in given if names is None and named):
        cube.source.note(f"its {what} have no names, so they follow the order of the other files")
    size = cubes[0].shape[axis] if shared is None else len(shared)
    for cube, mine in given:
        if (mine is None or shared is None) and cube.shape[axis] != size:
            raise cube.source.error(
                f"it has {cube.shape[axis]:,} {what}; another file has {size:,}"
            )
    return shared, size
