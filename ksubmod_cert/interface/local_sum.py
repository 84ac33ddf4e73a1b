"""A sum of the user's own terms, each over a few elements."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ksubmod_cert.errors import InputError, LimitError
from ksubmod_cert.interface.base import Function, LocalTerm, Neighbourhood, PathMarginals
from ksubmod_cert.interface.black_box import BlackBox
from ksubmod_cert.interface.coerce import as_function
from ksubmod_cert.interface.frozen import Frozen
from ksubmod_cert.interface.sums import Sum
from ksubmod_cert.lattice import assignment_block
from ksubmod_cert.numeric import (
    EPSILON,
    Floats,
    Ints,
    Number,
    as_fraction,
    as_number,
    float_above,
    float_kinds,
    largest_entry,
    precision_of,
    summation_error,
    to_floats,
    total,
    whole_number,
)

MAX_TERM_CELLS = 2**20


class LocalSum(Frozen):
    """Each term is (elements, g), where g is a callable or table over just those elements.

    Terms are tabulated once, here. Elements are indices, or names given in `elements`.
    """

    _what_is_maximised = "a sum of local terms"
    _fixed = (*Frozen._fixed, "terms")

    def __init__(
        self,
        n: int,
        k: int,
        terms: Iterable[tuple[Sequence[Any], Any]],
        *,
        elements: Iterable[Any] | None = None,
        labels: Iterable[Any] | None = None,
    ) -> None:
        super().__init__(n, k, elements, labels)
        self._index = {name: j for j, name in enumerate(self.names.elements or ())}
        self.ambiguous = False  # whether some term is: see `BlackBox.ambiguous`
        tabulated = []
        for position, (scope, term) in enumerate(terms):
            try:
                tabulated.append(self._tabulated(scope, term))
            except InputError as error:
                error.args = (f"term {position} on elements {tuple(scope)}: {error}",)
                raise
        self.terms: tuple[LocalTerm, ...] = tuple(tabulated)
        kinds = {kind for _, table in self.terms for kind in float_kinds(table)}
        self._precision = max(map(precision_of, kinds), default=0.0)

    def _tabulated(self, scope: Sequence[Any], term: Any) -> LocalTerm:
        members = [whole_number(self._index.get(j, j), "an element", 0, self.n - 1) for j in scope]
        if len(set(members)) != len(members) or not members:
            raise InputError("a term needs one or more distinct elements")
        cells = (self.k + 1) ** len(members)
        if cells > MAX_TERM_CELLS:
            raise LimitError(f"its table has more than {MAX_TERM_CELLS:,} cells")
        points = assignment_block(len(members), self.k, 0, cells)
        function = as_function(term, len(members), self.k)
        values = function.values(points)
        self.ambiguous = self.ambiguous or is_ambiguous(function, thoroughly=True)
        table = values.reshape((self.k + 1,) * len(members)).copy()
        return tuple(sorted(members)), table.transpose(np.argsort(members))

    def evaluate(self, x: Ints) -> Number:
        labels = x.tolist()
        return total(as_number(t[tuple(labels[j] for j in scope)]) for scope, t in self.terms)

    def float_values(self, xs: Ints) -> Floats:
        parts = (to_floats(table)[tuple(xs[:, scope].T)] for scope, table in self.terms)
        return sum(parts, np.zeros(len(xs)))

    def _changes(self, x: Ints, along_path: bool) -> Floats:
        changes, labels = np.zeros((self.n, self.k + 1)), x.tolist()
        for scope, table in self.terms:
            point = [labels[j] for j in scope]
            for axis, j in enumerate(scope):
                later = [0] * (len(scope) - axis - 1) if along_path else point[axis + 1 :]
                line = to_floats(table[(*point[:axis], slice(None), *later)])
                changes[j] += line - line[0 if along_path else point[axis]]
        return changes

    def path_marginals(self, x: Ints) -> PathMarginals:
        largest = np.array([np.abs(to_floats(table)).max() for _, table in self.terms])
        whole = all(table.dtype.kind in "iu" for _, table in self.terms)
        magnitude = 2 * float(largest.sum())
        parts = np.zeros(len(largest), dtype=int if whole else float)
        base, value = (float(self.evaluate(point)) for point in (0 * x, x))
        marginals = self._changes(x, along_path=True)[:, 1:]
        coarse = self._precision * magnitude if self._precision > EPSILON else 0.0
        error = summation_error(parts, magnitude) + coarse
        return PathMarginals(base, value, marginals, error)

    def neighbourhood(self, x: Ints) -> Neighbourhood:
        return Neighbourhood(float(self.evaluate(x)), self._changes(x, along_path=False))

    def local_terms(self) -> list[LocalTerm]:
        return list(self.terms)

    def ceiling(self) -> float:
        tops = [largest_entry(table) for _, table in self.terms]
        top = float_above(sum(map(as_fraction, tops)))
        return top + 2 * self._precision * abs(top)


def is_ambiguous(f: Function, *, thoroughly: bool = False) -> bool:
    """Whether f is, or sums, a callable that gets tuples and gives other values on arrays."""
    if isinstance(f, Sum):
        return any(is_ambiguous(part, thoroughly=thoroughly) for _, part in f.parts)
    if thoroughly and isinstance(f, BlackBox):
        f.examine_branches()
    return isinstance(f, BlackBox | LocalSum) and f.ambiguous
