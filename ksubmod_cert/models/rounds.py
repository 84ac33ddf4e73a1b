"""A model's rounds, and their sum."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from numpy.typing import NDArray

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface import Function, Stream, Sum, Table, as_function, is_plain
from ksubmod_cert.interface.sums import sample_size
from ksubmod_cert.interface.weighted import Weighted
from ksubmod_cert.models.built import Built
from ksubmod_cert.models.context import Context
from ksubmod_cert.names import Names, positions
from ksubmod_cert.numeric import Ints, Number, as_weights, is_exact
from ksubmod_cert.readers import version1
from ksubmod_cert.readers.number_style import as_printed
from ksubmod_cert.readers.side_files.lists import read_weights

DEFAULT_ROUNDS = 1000


def with_weights(context: Context[Any], built: Built) -> Built:
    """The rounds that `stream.weights` lists, if it does."""
    settings, f = context.settings.stream, built.function
    if sum(x is not None for x in (settings.keep, settings.weights, built.stream)) > 1:
        raise InputError("a stream has one source: keep, weights, window or a folder")
    if settings.window is not None and built.stream is None:
        raise InputError(f"the {context.settings.family} family has no time windows here")
    if settings.window is None and (settings.start, settings.until) != (None, None):
        raise InputError("stream.start and stream.until need a window")
    if settings.weights is None:
        return built
    if not isinstance(f, Weighted):
        raise InputError(f"the {context.settings.family} family has no parts to weigh per round")
    exact = _weights(context, built, len(f.weights))
    rows = context.fast(exact)
    stream = Stream(lambda t: f.reweighted(context.fast(rows[t])), len(rows))

    def total(count: int) -> Function:
        given = as_printed(exact[:count]) if (rows[:count] < 0).any() else exact[:count]
        return f.reweighted(context.fast(as_weights(given, "the weight").sum(axis=0)))

    monotone = all(map(shown_monotone, stream))
    return replace(built, function=None, stream=stream, total=total, monotone=monotone)


def _weights(context: Context[Any], built: Built, count: int) -> NDArray[Any]:
    source = context.source(context.settings.stream.weights, "stream.weights")
    context.hashes.append(source.sha256)
    if context.version == 1:
        matrix = version1.read_matrix(source)
        matrix = replace(matrix, values=matrix.numbers)
    else:
        matrix = read_weights(
            source, built.parts, len(built.data.arcs) if built.weights_of else count
        )
    parts, titles = built.parts, matrix.column_names
    if built.weights_of:
        return built.weights_of(matrix)
    if parts and context.version == 1:
        return matrix.in_order(parts, "the weights").values
    if parts and titles and not (built.parts_ordered and set(titles).isdisjoint(parts)):
        return matrix.values[:, positions(titles, parts, str(source.path), "part")]
    if parts and not built.parts_ordered:
        raise source.error(f"a header must say what each column weighs, such as {parts[0]!r}")
    if matrix.values.shape[1] != count:
        raise source.error(f"each round needs {count:,} weights; it has {matrix.values.shape[1]:,}")
    if titles:
        source.note("its titles name nothing in the data, so the columns go by their order")
    return matrix.values


def stream_of(context: Context[Any], built: Built) -> Stream:
    settings = context.settings.stream
    if built.stream is not None:
        return built.stream.with_rounds(settings.rounds) if settings.rounds else built.stream
    rounds, f = settings.rounds or DEFAULT_ROUNDS, as_function(built.function)
    if settings.keep is None:
        return Stream.repeated(f, rounds)
    stream = Stream.thinned(f, rounds, settings.keep, settings.seed)
    stream.make(0)  # so that a family with no parts is refused before a run begins
    return stream


def shown_monotone(f: Function) -> bool:
    structure = f.structure()
    return bool(structure and structure.monotone)


def sum_of_rounds(stream: Stream, names: Names) -> Function:
    """As one function where merging loses nothing that matters, and otherwise term by term."""
    inexact, signed, seen = False, False, Names()

    def term(index: int) -> Function:
        nonlocal inexact, signed, seen
        given = stream[index]
        seen = _same_names(seen, given.names, names)
        f = given.snapshot() or (given if stream.settled else _Round(stream, index, given))
        inexact = inexact or not is_exact(f((1,) * f.n))
        signed = signed or not _adds_only(f)
        return f

    total = total_of(map(term, range(len(stream))), names)
    if inexact and signed and len(stream) > 1:  # floats may have cancelled
        return as_function(Sum(map(term, range(len(stream)))), **vars(names))
    return total


def _same_names(seen: Names, own: Names, declared: Names) -> Names:
    """Rounds are added by position, so all that have names must have the same."""
    declared.aligned_with(own)
    seen = seen.aligned_with(own)
    if seen != own.aligned_with(seen):
        raise InputError("the rounds have different names, so they cannot be added up")
    return seen


def _adds_only(f: Function) -> bool:
    if is_plain(f, Table):
        return bool(f.array.min() >= 0)
    if is_plain(f, Weighted):
        return bool(f.weights.min(initial=0) >= 0)
    return shown_monotone(f) and f((0,) * f.n) >= 0


class _Round(Function):
    """A stream may hand out one object again with other values, so it is asked each time."""

    def __init__(self, stream: Stream, index: int, first: Function) -> None:
        super().__init__(first.n, first.k, first.names.elements, first.names.labels)
        self._stream, self._index, self.draws = stream, index, sample_size(first)

    def evaluate(self, x: Ints) -> Number:
        return self._stream[self._index].evaluate(x)


def total_of(functions: Iterable[Function], names: Names) -> Function:
    """The sum, with these names. Like sizes merge first, so that little is copied."""
    parts: list[tuple[Function, int]] = []
    for f in functions:
        parts.append((f, 1))
        while len(parts) > 1 and parts[-2][1] == parts[-1][1] and _merge_last(parts):
            pass
    while len(parts) > 1 and _merge_last(parts):
        pass
    total = parts[0][0] if len(parts) == 1 else Sum([f for f, _ in parts])
    return as_function(total, **vars(names))


def _merge_last(parts: list[tuple[Function, int]]) -> bool:
    (first, size), (second, more) = parts[-2:]
    if (merged := first.merged(second)) is not None:
        parts[-2:] = [(merged, size + more)]
    return merged is not None
