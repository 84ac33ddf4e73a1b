"""Linear forms with exact coefficients. As a condition or a goal, a form stands for form ≥ 0."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from ksubmod_cert.lattice import Assignment

Form: TypeAlias = dict[Any, Fraction]  # by variable; no coefficient is 0
ONE: Assignment = ()  # the variable that carries a constant term


def form(terms: Iterable[tuple[Any, Any]]) -> Form:
    total: Form = defaultdict(Fraction)
    for variable, coefficient in terms:
        total[variable] += coefficient
    return {variable: coefficient for variable, coefficient in total.items() if coefficient}


def combination(*parts: tuple[Any, Form]) -> Form:
    """Σ multiplier · form."""
    return form((v, multiplier * c) for multiplier, row in parts for v, c in row.items())


def transposed(rows: Mapping[Any, Form]) -> dict[Any, Form]:
    """For each variable, its coefficient in each row."""
    columns: dict[Any, Form] = {}
    for key, row in rows.items():
        for variable, coefficient in row.items():
            columns.setdefault(variable, {})[key] = coefficient
    return columns


def value_at(row: Form, point: Mapping[Any, Any]) -> Fraction:
    return sum((c * point.get(v, 0) for v, c in row.items()), Fraction(0))


def in_whole_numbers(point: Mapping[Any, Any]) -> dict[Any, int]:
    """The least positive multiple whose entries are whole."""
    unit = math.lcm(*(value.denominator for value in point.values()))
    common = math.gcd(*(int(value * unit) for value in point.values())) or 1
    return {variable: int(value * unit) // common for variable, value in point.items()}


def value_name(x: Assignment) -> str:
    return f"f({','.join(map(str, x))})"


def inequality_text(row: Form, slope: Form | None = None, constant: str | None = None) -> str:
    """row + constant·slope ≥ 0, with each term on the side where it is positive."""
    terms = [(c, [value_name(x)] if x else []) for x, c in row.items()]
    terms += [
        (c, [str(constant), *([value_name(x)] if x else [])]) for x, c in (slope or {}).items()
    ]
    larger, smaller = (
        " + ".join(_term(abs(c), factors) for c, factors in terms if c * sign > 0) or "0"
        for sign in (1, -1)
    )
    return f"{larger} >= {smaller}"


def _term(coefficient: Fraction, factors: list[str]) -> str:
    return "*".join(factors if coefficient == 1 and factors else [str(coefficient), *factors])
