"""f = Σ wₘ fₘ."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ksubmod_cert.errors import InputError
from ksubmod_cert.interface.base import (
    Function,
    LocalTerm,
    Neighbourhood,
    PathMarginals,
    Structure,
    fewest_draws,
)
from ksubmod_cert.interface.coerce import as_function
from ksubmod_cert.interface.frozen import Frozen
from ksubmod_cert.interface.shortcuts import is_plain
from ksubmod_cert.interface.summation import product
from ksubmod_cert.interface.tracker import Tracker
from ksubmod_cert.names import Names
from ksubmod_cert.numeric import (
    EPSILON,
    EXACT_FLOAT_LIMIT,
    Floats,
    Ints,
    Number,
    as_fraction,
    as_number,
    float_above,
    float_kinds,
    is_exact,
    to_floats,
    total,
)


class Sum(Frozen):
    """A weighted sum of functions on the same elements and labels. Nested sums are flattened."""

    _what_is_maximised = "a sum of functions"
    _fixed = (*Frozen._fixed, "parts")

    def __init__(self, terms: Iterable[Any], weights: Iterable[Any] | None = None) -> None:
        given = list(terms)
        if not given:
            raise InputError("a sum needs at least one term")
        first = next((term for term in given if isinstance(term, Function)), None)
        first = first or as_function(given[0])
        super().__init__(first.n, first.k)
        scales = [1] * len(given) if weights is None else list(weights)
        if len(scales) != len(given):
            raise InputError(f"the sum has {len(given)} terms but {len(scales)} weights")
        parts: list[tuple[Number, Function]] = []
        for index, (scale, term) in enumerate(zip(scales, given, strict=True)):
            weight, part = as_number(scale, f"weight {index}"), as_function(term, self.n, self.k)
            weight = weight if is_exact(weight) else float(weight)
            self._adopt_names(part.names)
            inner = part.parts if is_plain(part, Sum) else [(1, part)]
            parts.extend((_combined(weight, factor), f) for factor, f in inner)
        self.parts: tuple[tuple[Number, Function], ...] = tuple(parts)

    def _adopt_names(self, names: Names) -> None:
        elements, labels = self.names.elements, self.names.labels
        if names.elements and elements not in (None, names.elements):
            raise InputError("the terms of a sum must name the same elements in the same order")
        if labels and names.labels and labels != names.labels and {*labels} == {*names.labels}:
            raise InputError("the terms of a sum must name their labels in the same order")
        self.names = Names(elements or names.elements, labels or names.labels)

    def evaluate(self, x: Ints) -> Number:
        terms = (product(weight, as_number(term.evaluate(x))) for weight, term in self.parts)
        return as_number(total(terms), "the sum")

    def is_frozen(self) -> bool:
        return all(term.is_frozen() for _, term in self.parts)

    def snapshot(self) -> Function | None:
        if self.is_frozen():
            return self
        parts = tuple((weight, term.snapshot()) for weight, term in self.parts)
        return None if any(term is None for _, term in parts) else self._replaced(parts=parts)

    def float_values(self, xs: Ints) -> Floats:
        return np.sum([float(w) * term.float_values(xs) for w, term in self.parts], axis=0)

    def path_marginals(self, x: Ints) -> PathMarginals:
        base = value = error = magnitude = 0.0
        marginals = np.zeros((self.n, self.k))
        for exact_weight, term in self.parts:
            weight, path = float(exact_weight), term.path_marginals(x)
            base += weight * path.base
            value += weight * path.value
            marginals += weight * path.marginals
            error += abs(weight) * path.error
            largest = max(abs(path.base), abs(path.value), float(np.abs(path.marginals).max()))
            magnitude += abs(weight) * largest
        error += (len(self.parts) + 2) * EPSILON * (magnitude + error)
        return PathMarginals(base, value, marginals, error)

    def neighbourhood(self, x: Ints) -> Neighbourhood:
        value, changes = 0.0, np.zeros((self.n, self.k + 1))
        for weight, term in self.parts:
            around = term.neighbourhood(x)
            value += float(weight) * around.value
            changes += float(weight) * around.changes
        return Neighbourhood(value, changes)

    def structure(self) -> Structure | None:
        """Nonnegative sums keep each property. A term that fails settles nothing."""
        known = []
        for weight, term in self.parts:
            if weight == 0:
                continue
            structure = term.structure()
            if weight < 0 or structure is None:
                return None
            known.append(structure)
        if len(known) == 1:
            return known[0]
        return Structure(
            all(part.pairwise_monotone for part in known) or None,
            all(part.orthant_submodular for part in known) or None,
            all(part.monotone for part in known) or None,
            "a nonnegative sum of: " + "; ".join(dict.fromkeys(part.reason for part in known)),
        )

    def local_terms(self) -> list[LocalTerm] | None:
        terms = []
        for weight, part in self.parts:
            if (inner := part.local_terms()) is None:
                return None
            for scope, table in inner:
                exact = is_exact(weight) and not float_kinds(table)
                terms.append(
                    (
                        scope,
                        table.astype(object) * weight
                        if exact
                        else to_floats(table) * float(weight),
                    )
                )
        return terms

    def tracker(self) -> Tracker:
        return _SumTracker(self)

    def gain_error(self) -> float | None:
        errors = [(abs(float(weight)), term.gain_error()) for weight, term in self.parts]
        error = sum(math.inf if known is None else size * known for size, known in errors)
        error += (len(self.parts) + 2) * EPSILON * (self.magnitude() + error)
        return error if error < math.inf else None

    def magnitude(self) -> float:
        return sum(abs(float(weight)) * term.magnitude() for weight, term in self.parts if weight)

    def ceiling(self) -> float:
        tops = [(w, term.ceiling() if w > 0 else math.inf) for w, term in self.parts if w]
        if any(top == math.inf for _, top in tops):
            return math.inf
        terms = [as_fraction(w) * as_fraction(top) for w, top in tops]
        size = sum(map(abs, terms))
        if size > 1e308:
            return math.inf
        if size < EXACT_FLOAT_LIMIT and all(w % 1 == 0 == top % 1 for w, top in tops):
            return float(sum(terms))
        return float_above(sum(terms) + 4 * as_fraction(EPSILON) * size)

    def thinned(self, random: np.random.Generator, keep: float) -> Function:
        return self._replaced(parts=tuple((w, f.thinned(random, keep)) for w, f in self.parts))

    def embedded(self) -> Function:
        return Sum([term.embedded() for _, term in self.parts], [w for w, _ in self.parts])


def sample_size(f: Function) -> int | None:
    """The least number of draws behind f or a term of it, if any is a sample."""
    return fewest_draws([term for w, term in f.parts if w] if isinstance(f, Sum) else [f])


def _combined(outer: Number, inner: Number) -> Number:
    """Of two weights. A large exact one stays exact, whichever it is."""
    return product(inner, outer) if is_exact(outer) else product(outer, inner)


class _SumTracker(Tracker):
    def __init__(self, total: Sum) -> None:
        super().__init__(total)
        self._parts = [(float(weight), term.tracker()) for weight, term in total.parts]

    def gains(self, elements: Ints) -> Floats:
        return np.sum([weight * part.gains(elements) for weight, part in self._parts], axis=0)

    def _absorb(self, element: int, label: int) -> None:
        for _, part in self._parts:
            part.add(element, label)


Function._sum = Sum
