"""A function given by a formula in the labels x[0] … x[n−1]."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ksubmod_cert.errors import EvaluationError, InputError
from ksubmod_cert.formulas.text import parse
from ksubmod_cert.interface.base import LocalTerm
from ksubmod_cert.interface.frozen import Frozen
from ksubmod_cert.lattice import assignments
from ksubmod_cert.numeric import Ints, Number, as_number, as_values, as_written

MAX_TABULATED_STEPS = 2_000_000
MAX_TERM_CELLS = 4096


class Formula(Frozen):
    """From text or a SymPy expression. Names that `constants` lacks are free parameters."""

    _what_is_maximised = "the formula's value"
    _fixed = (*Frozen._fixed, "tree")

    def __init__(
        self,
        expression: Any,
        n: int,
        k: int,
        constants: Mapping[str, Any] | None = None,
        *,
        elements: Iterable[Any] | None = None,
        labels: Iterable[Any] | None = None,
    ) -> None:
        super().__init__(n, k, elements, labels)
        given = {str(name): _plain(value) for name, value in (constants or {}).items()}
        if isinstance(expression, str):
            self.tree = parse(expression, self.n, self.k, given)
        else:
            from ksubmod_cert.formulas.from_sympy import convert

            self.tree = convert(expression, self.n, self.k).bound(_exact(given))
        if self.tree.parameters and not self.tree.scope:
            names = ", ".join(sorted(self.tree.parameters)[:5])
            raise InputError(f"the formula has {names} but no label; write labels as x[0], x[1], …")

    @property
    def parameters(self) -> tuple[str, ...]:
        return tuple(sorted(self.tree.parameters))

    def at(self, **parameters: Any) -> Formula:
        """The formula with these parameters fixed."""
        if unknown := set(parameters) - self.tree.parameters:
            raise InputError(f"the formula has no free parameter {min(unknown)!r}")
        return self._replaced(tree=self.tree.bound(_exact(parameters)))

    def evaluate(self, x: Ints) -> Number:
        if self.tree.parameters:
            raise InputError(f"give values to the free parameters {', '.join(self.parameters)}")
        try:
            return as_number(self.tree.evaluate(x.tolist()))
        except (ArithmeticError, ValueError) as error:
            place = self.names.describe(x.tolist())
            raise EvaluationError(f"the formula has no value at {place}: {error}") from error

    def local_terms(self) -> list[LocalTerm] | None:
        summands = self.tree.summands()
        cells = [(self.k + 1) ** len(term.scope) for term in summands]
        steps = sum(count * term.size for count, term in zip(cells, summands, strict=True))
        if self.tree.parameters or max(cells) > MAX_TERM_CELLS or steps > MAX_TABULATED_STEPS:
            return None
        terms = []
        for term in summands:
            scope = tuple(sorted(term.scope)) or (0,)
            points = (dict(zip(scope, x, strict=True)) for x in assignments(len(scope), self.k))
            try:
                table = as_values([term.evaluate(point) for point in points], "a term")
            except (ArithmeticError, ValueError) as error:
                problem = f"the formula's term on elements {scope} has no value somewhere: {error}"
                raise EvaluationError(problem) from error
            terms.append((scope, table.reshape((self.k + 1,) * len(scope))))
        return terms


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


def _exact(values: Mapping[str, Any]) -> dict[str, Number]:
    """A float in a formula means the decimal that it prints as."""
    return {name: as_written(as_number(_plain(value), name)) for name, value in values.items()}
