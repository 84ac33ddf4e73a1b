"""What a family's builder works with: its settings, and the data that they name.

A family's module defines `Keys`, a subclass of `DataSettings` or `Settings`, and `build(context)`,
which returns a `Function` or a `Built`. Through `of_matrices` or `assemble` it gets every layout
and format, declared elements, and rounds from folders and time windows.
"""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

from numpy.typing import NDArray

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface import Function, Stream
from ksubmod_cert.models import growth
from ksubmod_cert.models.built import Built
from ksubmod_cert.models.growth import D, Data, Rounds
from ksubmod_cert.models.schema import Settings
from ksubmod_cert.names import Names, first_few
from ksubmod_cert.readers import version1
from ksubmod_cert.readers.graphs.formats import graph_in
from ksubmod_cert.readers.graphs.graph import Graph, Wanted
from ksubmod_cert.readers.layout import Layout
from ksubmod_cert.readers.matrices.axes import Axes
from ksubmod_cert.readers.matrices.cube_files import read_cube
from ksubmod_cert.readers.matrices.cubes import Cube, Meaning, side_by_side, stacked
from ksubmod_cert.readers.number_style import fast
from ksubmod_cert.readers.side_files.lists import read_names
from ksubmod_cert.readers.source import Source

NETWORKX_GRAPHS = ("les_miserables", "karate_club", "florentine_families")
MAX_GENERATED = 20_000_000

Keys = TypeVar("Keys", bound=Settings)


@dataclass
class Context(Generic[Keys]):
    settings: Keys
    folder: Path
    started: Names = field(default_factory=Names)  # as a run in progress has them
    hashes: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    facts: dict[str, list[str]] = field(default_factory=dict)  # by file
    labels_are_sorted: bool = False  # by us, from a column of labels, so not in the user's order
    listener: Callable[[], None] | None = None  # told when a round was read, which may add notes

    @property
    def version(self) -> int:
        """Of the readers' guesses."""
        return self.settings.reading

    @property
    def timed(self) -> bool:
        return self.settings.stream.window is not None

    @property
    def has_data(self) -> bool:
        """Whether the function depends on how files are read."""
        return (
            bool(getattr(self.settings, "data", None)) or self.settings.stream.weights is not None
        )

    @property
    def k(self) -> int | None:
        return self.settings.k or len(self.settings.labels or ()) or None

    def fast(self, values: NDArray[Any]) -> NDArray[Any]:
        """Doubles where no verdict can depend on it. Add exact numbers before calling this."""
        return fast(values) if self.version > 1 else version1.fast(values)

    def source(self, given: Any, key: str = "") -> Source:
        """The model's own layout keys describe `data`. Another file is named by its `key`."""
        shared = ("encoding", "decimal") if key else Layout.model_fields
        layout = {name: getattr(self.settings, name) for name in shared}
        if isinstance(given, Mapping):
            layout |= {str(name): value for name, value in given.items()}
            if (given := layout.pop("file", None)) is None:
                raise InputError(f"{key or 'data'} needs the key `file`")
        is_path = isinstance(given, str | os.PathLike)
        source = Source.of(self.folder / given if is_path else given, **layout)
        source.version, source.notes = self.version, self.notes
        source.key = (key, Path(given).as_posix() if is_path else "…") if key else None
        source.facts = self.facts.setdefault(source.path.name, source.facts)
        return source

    def sources(self) -> list[Source]:
        """Those of `data`, which now count towards the model's hash unless it grows."""
        found = []
        for given in self.settings.needs("data"):
            if isinstance(given, str) and given.startswith("networkx:"):
                found.append(self.source(_shipped_graph(name := given.partition(":")[2])))
                found[-1].path = Path(name)
                self.hashes.append(name)
            else:
                found.append(self.source(given))
                if not self.timed or self.version == 1:
                    self.hashes.append(found[-1].sha256)
        return found

    def only(self, sources: list[Source]) -> Source:
        if len(sources) > 1:
            raise InputError(f"the {self.settings.family} family reads one data file")
        return sources[0]

    def graph(self, sources: list[Source], wanted: Wanted) -> Graph:
        if self.version == 1:
            return version1.read_graph(self.only(sources), self.timed)
        return graph_in(self.only(sources), replace(wanted, timed=self.timed))

    def cube(self, sources: list[Source], meaning: Meaning) -> Cube:
        if not meaning.part or meaning.listed:
            self.only(sources)
        if self.version == 1 and not meaning.listed:
            return stacked([version1.read_cube(source, meaning) for source in sources])
        labels, k = (self.settings.labels or (), self.k) if len(sources) == 1 else ((), None)
        return stacked([read_cube(source, meaning, labels, k, self.timed) for source in sources])

    @cached_property
    def elements(self) -> list[str] | None:
        """As declared, in a list or a file."""
        names = self.settings.elements
        if names is not None and not isinstance(names, list):
            names = read_names(self.source(names, "elements"))
        if names is not None and not (names and all(isinstance(name, str) for name in names)):
            raise InputError("elements must be a list of names, or a file of them")
        return names and list(Names.validated(len(names), 1, names, None).elements or ())

    def axes(self, data: Data | None, k: int | None = None) -> Axes:
        """As declared, or else as the data has them. `k` serves where neither says."""
        elements = self.elements or self._as_started(data and data.elements, self.started.elements)
        n = len(elements) if elements else data.n if data else 0
        if not n:
            if data and not (data.source.is_round or self.timed):
                raise data.source.error("it has a header but no rows")
            where = data.source.path if data else ", ".join(map(str, self.settings.needs("data")))
            raise InputError(f"{where} has no data yet; to start without, declare `elements`")
        labels, k = self._labels(data, k)
        return Axes(n, k, elements, labels, declared=self.elements is not None)

    def _as_started(self, found: Any, started: tuple[str, ...] | None) -> list[str] | None:
        """Only names that the data has, so that a stored file can add none of its own."""
        return list(started) if found and started and set(started) <= set(found) else found

    def _labels(self, data: Data | None, default: int | None) -> tuple[list[str] | None, int]:
        if labels := self.settings.labels:
            return labels, len(labels)
        labels = self._as_started(data and data.labels, self.started.labels)
        if data and labels and all(label.isdecimal() and 0 < len(label) < 10 for label in labels):
            numbers = [int(label) for label in labels]
            k = self.k or (max(numbers) if data.numbered else len(labels))
            if 1 <= min(numbers) <= max(numbers) <= k:
                return None, k
        if labels and self.k not in (None, len(labels)):
            found = f"the data has the labels {first_few(labels)}"
            raise InputError(f"k is {self.k}, but {found}; list them all in `labels`")
        self.labels_are_sorted = bool(labels) and getattr(data, "sorted_labels", False)
        count = len(labels or ()) or self.k or data and data.k or default
        return labels or None, count or self.settings.needs("k")

    def rounds(self, read: Callable[[list[Source]], D]) -> Rounds[D] | None:
        """None if the data is neither in folders nor divided by `window`."""
        data = self.settings.needs("data")
        paths = [self.folder / name for name in data if isinstance(name, str | os.PathLike)]
        if not (folders := [path for path in paths if path.is_dir()]):
            timed = self.timed and self.version > 1
            return growth.of_windows(read(self.sources()), self.settings.stream) if timed else None
        if len(folders) < len(data) or self.timed:
            raise InputError("give files, with or without a window, or else folders alone")
        files = growth.round_files(folders, self.notes, self.version)
        if self.version == 1:
            self.hashes += [self.source(paths[0]).sha256 for paths in files]
        return growth.of_files(files, self._round_source, read)

    def _round_source(self, path: Path) -> Source:
        source = self.source(path.relative_to(self.folder) if not path.is_absolute() else path)
        source.is_round = True
        return source

    def assemble(
        self,
        read: Callable[[list[Source]], D],
        make: Callable[[D], Function],
        monotone: bool = False,
        total: Callable[[list[D]], Function] | None = None,
        k: int | None = None,
    ) -> Built:
        """One function, or one per round, each made of data on the model's elements.

        `monotone` promises that of every function that `make` can return. `total` adds rounds.
        """
        rounds = self.rounds(read)
        data = rounds.start if rounds else read(self.sources())
        axes = self.axes(data, k)
        names = Names.validated(axes.n, axes.k, axes.elements, axes.labels)
        built = Built(
            axes.n, axes.k, names, data=data, ordered=axes.declared or bool(data and data.ordered)
        )

        def named(f: Function) -> Function:
            f.names = names  # it is new, and checking the names again would cost each round
            return f

        if rounds is None and data is not None:
            aligned = data.aligned(axes)
            return replace(built, function=named(make(aligned)), data=aligned)

        def of_round(index: int) -> D:
            return rounds.read(index).aligned(axes)  # type: ignore[union-attr]

        def added(count: int) -> Function:
            return named(total([of_round(index) for index in range(count)]))  # type: ignore[misc]

        stream = self.stream(rounds, lambda index: named(make(of_round(index))))
        return replace(
            built, stream=stream, rounds=rounds, monotone=monotone, total=total and added
        )

    def stream(self, rounds: Any, make: Callable[[int], Function]) -> Stream:
        """Any fault names its round."""

        def of_round(index: int) -> Function:
            try:
                return make(index)
            except InputError as error:
                if (name := rounds.name(index)).partition(" and ")[0] not in str(error):
                    file = name.rpartition(", from ")[0]
                    error.args = (f"{name}: {str(error).removeprefix(f'{file}: ')}",)
                raise
            finally:
                if self.listener:
                    self.listener()

        return Stream(of_round, rounds.count)

    def of_matrices(
        self,
        meaning: Meaning,
        make: Callable[[Cube], Function],
        monotone: bool,
        joins: bool = False,
    ) -> Built:
        """With `joins`, the sum of several rounds is the function on all their parts."""

        def of_cube(cube: Cube) -> Function:
            cube.require_signs()
            return make(replace(cube, values=self.fast(cube.values)) if meaning.rounded else cube)

        built = self.assemble(
            lambda sources: self.cube(sources, meaning),
            of_cube,
            monotone,
            (lambda cubes: of_cube(side_by_side(cubes))) if joins else None,
            len(self.settings.needs("data")) if meaning.part and not meaning.listed else None,
        )
        if built.function is None:
            return built
        return replace(built, parts=built.data.parts, parts_ordered=not built.data.sparse)


def _shipped_graph(name: str) -> Any:
    if name not in NETWORKX_GRAPHS:
        raise InputError(f"the NetworkX graphs on offer are {', '.join(NETWORKX_GRAPHS)}")
    import networkx

    return getattr(networkx, f"{name}_graph")()
