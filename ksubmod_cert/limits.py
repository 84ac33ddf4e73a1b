"""The arguments budget, label_budgets, costs and capacity, and the rules that they stand for."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from ksubmod_cert.errors import InputError
from ksubmod_cert.names import Names, by_name, columns_by_name, first_few
from ksubmod_cert.numeric import Ints, Number, as_number, simplest, whole_number
from ksubmod_cert.rules import Record, Rules


@dataclass(frozen=True, eq=False)
class Limits:
    """As the user gave them. None stands for one that was not given."""

    budget: int | None = None
    label_budgets: Any = None
    costs: Any = None
    capacity: Any = None

    @property
    def arguments(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    def __bool__(self) -> bool:
        return bool(self.arguments)

    def __or__(self, other: Limits) -> Limits:
        return replace(self, **other.arguments)

    def in_order(self, n: int, k: int, names: Names) -> Limits:
        """With whatever goes by name, in a dict, Series or DataFrame, listed by number."""
        budgets = by_name(self.label_budgets, names.labels, k, "label_budgets", "label")
        if budgets is not None and np.shape(budgets) != (k,):
            raise InputError(f"label_budgets needs {k} entries, one per label")
        if (self.costs is None) != (self.capacity is None):
            raise InputError("give both costs and capacity (--costs and --capacity), or neither")
        costs = None if self.costs is None else _costs_in_order(self.costs, n, k, names)
        return replace(self, label_budgets=budgets, costs=costs)

    def rules(self, n: int, k: int, names: Names = Names()) -> Rules:  # noqa: B008
        given, record = self.in_order(n, k, names), Record()
        if given.budget is not None and whole_number(given.budget, "budget", 0) < n:
            record["budget"] = int(given.budget)
        if given.label_budgets is not None:
            budgets = [min(n, whole_number(b, "a label budget", 0)) for b in given.label_budgets]
            if min(budgets) < n:
                record["label_budgets"] = budgets
        if given.costs is not None:
            costs, capacity = _in_whole_numbers(given.costs, given.capacity, n, k, names)
            if sum(map(max, costs)) > capacity:
                record["costs"], record["capacity"] = costs, capacity
        return Rules.of_record(n, k, record or None)

    def spending(self, x: Ints) -> tuple[Number, Number] | tuple[None, None]:
        """What x costs, and the capacity, in the user's units. The limits must be `in_order`."""
        if self.costs is None:
            return None, None
        table = _table(self.costs).reshape(len(x), -1)
        picked = (table[j, (x[j] - 1) % table.shape[1]] for j in np.flatnonzero(x))
        cost = sum((_decimal(cost, "a cost") for cost in picked), Fraction(0))
        return simplest(cost), simplest(_decimal(self.capacity, "the capacity"))


def stored_rules(record: Any, n: int, k: int) -> Rules:
    """Refuses a record that no release could have written."""
    if record is None:
        return Rules.of_record(n, k)
    shapes = {"budget": (), "label_budgets": (k,), "costs": (n, k), "capacity": ()}
    if not isinstance(record, dict) or not record or record.keys() - shapes.keys():
        raise InputError(f"constraints must be null, or an object with some of {', '.join(shapes)}")
    for key, value in record.items():
        if not _whole_numbers(value, shapes[key]):
            raise InputError(f"{key} must be whole numbers from 0, of shape {shapes[key]}")
    if (rules := Limits(**record).rules(n, k)).record != record:
        raise InputError("a constraint is listed that does not bind")
    return rules


def _whole_numbers(value: Any, shape: tuple[int, ...]) -> bool:
    if not shape:
        return type(value) is int and value >= 0
    fits = isinstance(value, list) and len(value) == shape[0]
    return fits and all(_whole_numbers(entry, shape[1:]) for entry in value)


def described(record: Record | None, names: Names) -> str:
    """For example "a budget of 5"."""
    record, parts = record or Record(), []
    if "budget" in record:
        parts.append(f"a budget of {record['budget']:,}")
    if len(set(budgets := record.get("label_budgets", []))) == 1:
        parts.append(f"a budget of {budgets[0]:,} per label")
    elif budgets:
        each = [f"{most:,} for {names.title(i)}" for i, most in enumerate(budgets, start=1)]
        parts.append(f"budgets of {first_few(each, 12)}")
    if "costs" in record:
        parts.append("a capacity on costs")
    return " and ".join(parts) or "no constraint"


def _table(rows: Any) -> Any:
    """A list stays one of objects, so that one float does not round the others."""
    return np.asarray(rows, dtype=None if hasattr(rows, "dtype") else object)


def _costs_in_order(costs: Any, n: int, k: int, names: Names) -> Any:
    if hasattr(costs, "columns") and costs.shape[1] > 1:
        if any(str(title).casefold() in ("cost", "costs") for title in costs.columns):
            raise InputError(
                "the columns of costs are one per label; for a column of names and one of costs, "
                'give frame.set_index(NAMES)["cost"]'
            )
        costs = columns_by_name(costs, names.labels, k, "costs")
    rows = by_name(costs, names.elements, n, "costs")
    if np.ma.is_masked(rows):
        raise InputError("the cost has masked entries; every entry must be a number")
    if isinstance(rows, list | tuple):
        rows = [by_name(row, names.labels, k, "costs", "label") for row in rows]
    if _table(rows).shape not in ((n,), (n, 1), (n, k)):
        raise InputError(f"costs need shape ({n},) or ({n}, {k})")
    return rows


def _in_whole_numbers(
    costs: Any, capacity: Any, n: int, k: int, names: Names
) -> tuple[list[list[int]], int]:
    """Scaled alike, so that no rounding goes over the capacity."""
    exact = [
        [_decimal(cost, f"the cost of {names.describe_element(element)}") for cost in row]
        for element, row in enumerate(_table(costs).reshape(n, -1))
    ]
    room = _decimal(capacity, "the capacity")
    scale = math.lcm(room.denominator, *{cost.denominator for row in exact for cost in row})
    whole = [[int(cost * scale) for cost in row] * (k // len(row)) for row in exact]
    return whole, int(room * scale)


def _decimal(value: Any, what: str) -> Fraction:
    """A float counts as the decimal it prints as, so that 0.1 + 0.2 fits in 0.3."""
    if (number := as_number(value, what)) < 0:
        raise InputError(f"{what} is {number}; it must not be negative")
    return Fraction(number if isinstance(number, int | Fraction) else Decimal(str(number)))
