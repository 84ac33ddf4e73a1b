"""Sensor placement: f(x) is the entropy, in bits, of the chosen sensors' joint readings."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface.base import Neighbourhood, PathMarginals, Structure
from ksubmod_cert.interface.frozen import Frozen
from ksubmod_cert.interface.tracker import Tracker
from ksubmod_cert.numeric import (
    EPSILON,
    Floats,
    Ints,
    Number,
    as_array,
    as_number,
    to_floats,
    whole_number,
)
from ksubmod_cert.readers.matrices.arguments import per_label


class Entropy(Frozen):
    """`readings[i−1][j, s]` is what a sensor of type i at place j read in sample s.

    With `bins`, each type's range is cut into that many equal intervals. Without, equal
    readings are the same outcome. A missing reading, NaN, counts as that sensor's most common
    outcome, so gaps are no source of information, and f is still the entropy of fixed outcomes.
    Each type's readings may be a DataFrame, with a row per place, or per time in a DatetimeIndex.
    """

    _what_is_maximised = "the entropy of the readings"
    _fixed = (*Frozen._fixed, "outcomes")

    def __init__(
        self,
        readings: Any,
        bins: int | None = None,
        *,
        elements: Iterable[Any] | None = None,
        labels: Iterable[Any] | None = None,
    ) -> None:
        if named := per_label(readings, elements, labels, "moment"):
            readings, elements, labels = named.matrices(), named.elements, named.labels
        types = [_with_gaps(matrix) for matrix in readings]
        shapes = [matrix.shape for matrix, _ in types]
        if len(set(shapes)) != 1 or len(shapes[0]) != 2 or 0 in shapes[0]:
            raise InputError(f"each type needs readings of one shape (n, samples); got {shapes}")
        super().__init__(shapes[0][0], len(types), elements, labels)
        self.outcomes = np.stack([_filled(matrix, gaps, bins) for matrix, gaps in types], axis=1)

    def _prefix_classes(self, x: Ints, order: Iterable[int]) -> Ints:
        """Row r groups the samples that the first r elements cannot tell apart."""
        rows = [np.zeros(self.outcomes.shape[2], dtype=np.int64)]
        for j in order:
            separated = x[j] == 0 or rows[-1].max() + 1 == len(rows[-1])
            rows.append(rows[-1] if separated else _refined(rows[-1], self.outcomes[j, x[j] - 1]))
        return np.array(rows)

    def evaluate(self, x: Ints) -> Number:
        return float(_entropy(self._prefix_classes(x, np.flatnonzero(x))[-1]))

    def path_marginals(self, x: Ints) -> PathMarginals:
        classes = self._prefix_classes(x, range(self.n))
        before = _entropy(classes)
        after = _entropy(_paired(classes[:-1, None], self.outcomes))
        return PathMarginals(0.0, float(before[-1]), after - before[:-1, None], self.gain_error())

    def magnitude(self) -> float:
        return float(np.log2(self.outcomes.shape[2]))

    def gain_error(self) -> float:
        samples = self.outcomes.shape[2]
        return 8 * (samples + 8) * EPSILON * float(np.log2(samples))

    def neighbourhood(self, x: Ints) -> Neighbourhood:
        earlier = self._prefix_classes(x, range(self.n))[:-1]
        later = self._prefix_classes(x, reversed(range(self.n)))[-2::-1]
        options = np.pad(self.outcomes, ((0, 0), (1, 0), (0, 0)))
        values = _entropy(_paired(_paired(earlier, later)[:, None], options))
        current = values[np.arange(self.n), x]
        return Neighbourhood(float(current[0]), values - current[:, None])

    def structure(self) -> Structure:
        return Structure(True, True, True, "the joint entropy of discrete readings")

    def tracker(self) -> Tracker:
        return _EntropyTracker(self)

    def ceiling(self) -> float:
        samples = self.outcomes.reshape(self.n * self.k, -1)
        classes = np.unique(samples, axis=1, return_inverse=True)[1].ravel()
        return float(_entropy(classes) + self.gain_error())

    def thinned(self, random: np.random.Generator, keep: float) -> Entropy:
        draws: Any = random.random(self.outcomes.shape[2:3])
        return self._replaced(outcomes=self.outcomes[:, :, (draws < keep) | (draws == draws.min())])


class _EntropyTracker(Tracker):
    def __init__(self, entropy: Entropy) -> None:
        super().__init__(entropy)
        self._outcomes = entropy.outcomes
        self._classes = np.zeros(entropy.outcomes.shape[2], dtype=np.int64)

    def gains(self, elements: Ints) -> Floats:
        return _entropy(_paired(self._classes, self._outcomes[elements])) - _entropy(self._classes)

    def _absorb(self, element: int, label: int) -> None:
        self._classes = _refined(self._classes, self._outcomes[element, label - 1])


def _with_gaps(readings: Any) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    """The readings, with 0 where one is missing, and those places."""
    try:
        cells = np.asarray(readings, dtype=None if hasattr(readings, "dtype") else object)
    except ValueError as error:
        raise InputError("the readings are not a rectangular array of numbers") from error
    gaps = np.asarray(cells != cells, dtype=bool) | np.ma.getmaskarray(
        readings if np.ma.isMA(readings) else cells
    )
    return as_array(np.where(gaps, 0, cells) if gaps.any() else cells, "the reading"), gaps


def _filled(readings: NDArray[Any], gaps: NDArray[np.bool_], bins: int | None) -> Ints:
    outcomes = np.zeros(readings.shape, dtype=np.int64)
    if not gaps.all():
        outcomes[~gaps] = _outcomes(readings[~gaps], bins)
    for place in np.flatnonzero(gaps.any(axis=1)):
        outcomes[place, gaps[place]] = np.bincount(
            outcomes[place, ~gaps[place]], minlength=1
        ).argmax()
    return outcomes


def _outcomes(readings: NDArray[Any], bins: int | None) -> Ints:
    if bins is not None:
        count = whole_number(bins, "bins", 1, 1_000_000)
        if readings.dtype.kind != "f" and np.abs(to_floats(readings)).max() > 2**53:
            readings = readings.astype(object) - as_number(readings.min())
        readings = to_floats(readings)
        readings = np.digitize(
            readings, np.linspace(readings.min(), readings.max(), count + 1)[1:-1]
        ).astype(float)
    return np.unique(readings, return_inverse=True)[1].reshape(readings.shape)


def _paired(first: Ints, second: Ints) -> Ints:
    return first * (second.max(initial=0) + 1) + second


def _refined(classes: Ints, outcomes: Ints) -> Ints:
    return np.unique(_paired(classes, outcomes), return_inverse=True)[1]


def _entropy(keys: Ints) -> Floats:
    """Along the last axis. The r-th copy of a key adds r·log r − (r−1)·log(r−1) to Σ c·log c."""
    count = keys.shape[-1]
    ordered, positions = np.sort(keys, axis=-1), np.arange(count)
    fresh = np.diff(ordered, axis=-1, prepend=-1) != 0
    repeats = positions - np.maximum.accumulate(fresh * positions, axis=-1)
    steps = np.diff((positions + 1) * np.log2(positions + 1), prepend=0)
    return (steps - steps[repeats]).sum(axis=-1) / count
