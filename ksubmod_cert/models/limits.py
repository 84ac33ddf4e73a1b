"""A model's `[constraints]`, with whatever carries names put in the model's order."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ksubmod_cert.errors import InputError
from ksubmod_cert.models.built import Built
from ksubmod_cert.models.context import Context
from ksubmod_cert.names import by_name, first_few, index_names, positions
from ksubmod_cert.numeric import as_number
from ksubmod_cert.readers.ordering import sorted_names
from ksubmod_cert.readers.side_files.lists import read_costs
from ksubmod_cert.readers.source import Source


def constraints_of(context: Context[Any], built: Built) -> dict[str, Any]:
    """Arguments for `maximize` and `OnlineMaximizer`."""
    found = {key: v for key, v in vars(context.settings.constraints).items() if v is not None}
    if "capacity" in found:
        as_number(found["capacity"], "constraints.capacity")
    if isinstance(budgets := found.get("label_budgets"), int):
        found["label_budgets"] = [budgets] * built.k
    elif budgets is not None:
        found["label_budgets"] = per_label(
            context, built.names.labels, built.k, budgets, "label_budgets"
        )
    if "costs" in found:
        found["costs"] = _costs(context, built, found["costs"])
    return found


def per_label(context: Context[Any], labels: Any, k: int, values: Any, key: str) -> Any:
    """A list, in the order of the labels, from a list or a table by label."""
    if isinstance(values, list) and len(set(values)) > 1 and context.labels_are_sorted:
        raise _unnamed_labels(key, labels, f'write {key} = {{"{labels[0]}" = …, …}}')
    return by_name(values, labels, k, key, "label")


def _costs(context: Context[Any], built: Built, costs: Any) -> Any:
    in_file = isinstance(costs, Mapping) and isinstance(costs.get("file"), str)
    if (
        in_file
        or isinstance(costs, str)
        or hasattr(costs, "__fspath__")
        or hasattr(costs, "columns")
    ):
        return _from_file(
            context.source(costs, "constraints.costs"), built, context.labels_are_sorted
        )
    rows = by_name(costs, built.names.elements, built.n, "costs")
    if not isinstance(rows, list | tuple) and not np.ndim(rows):
        return rows
    named = isinstance(costs, Mapping) or hasattr(costs, "iloc") and index_names(costs.index)
    if not named and not built.ordered and _differ(rows):
        pairs = zip(built.names.elements or (), rows, strict=False)
        pairing = first_few([f"{name} = {cost}" for name, cost in pairs])
        context.notes.append(f"constraints.costs goes by the elements' sorted order: {pairing}")
    if context.labels_are_sorted and any(
        np.ndim(r) and not hasattr(r, "iloc") and _differ(r) for r in rows
    ):
        raise _unnamed_labels(
            "a row of constraints.costs", built.names.labels, "write each as {label = cost, …}"
        )
    if not isinstance(rows, list):
        return rows
    return [by_name(row, built.names.labels, built.k, "costs", "label") for row in rows]


def _differ(entries: Any) -> bool:
    return any(not np.array_equal(entry, entries[0]) for entry in entries)


def _unnamed_labels(what: str, labels: Any, advice: str) -> InputError:
    return InputError(
        f"{what} has no names, and the labels' order ({first_few(labels)}) is alphabetical; "
        f"{advice}, or give the order in `labels`"
    )


def _from_file(source: Source, built: Built, labels_are_sorted: bool) -> Any:
    names, what = built.names, str(source.path)
    matrix = read_costs(source, built.k, names.labels or ())
    costs, rows, titles = matrix.values, matrix.row_names, matrix.column_names
    if rows and names.elements:
        costs = costs[positions(rows, names.elements, what, "element", spare=True)]
        if spare := sorted(set(rows) - set(names.elements)):
            source.note(f"ignored the costs of {first_few(spare)}, which are not elements")
    elif rows and len(rows) == built.n and all(map(str.isdecimal, rows)):
        ordered = sorted_names(rows)
        if ordered not in ([str(j + start) for j in range(built.n)] for start in (0, 1)):
            raise source.error("the data does not name its elements; list them in `elements`")
        costs = costs[positions(rows, ordered, what, "element")]
    elif rows:
        source.note("the data does not name its elements, so the costs go by their order")
    elif (costs != costs[0]).any() and not built.ordered:
        raise source.error(
            f"it has no names, and the elements' order ({first_few(names.elements or ())}) may not "
            "be yours; give it the columns element and cost, or give the order in `elements`"
        )
    if costs.shape[1] == built.k > 1 and titles and names.labels:
        costs = costs[:, positions(titles, names.labels, what, "label")]
    elif costs.shape[1] == built.k and labels_are_sorted and _differ(costs.T):
        raise _unnamed_labels(what, names.labels, "title its columns with the labels")
    elif costs.shape[1] == built.k and titles and set(titles) == {*map(str, range(1, built.k + 1))}:
        costs = costs[:, np.argsort([int(title) for title in titles])]
    if costs.shape not in ((built.n, 1), (built.n, built.k)):
        wanted = f"{built.n:,} rows, each with one cost" + f" or {built.k}" * (built.k > 1)
        raise source.error(f"expected {wanted}; found {len(costs):,} rows of {costs.shape[1]}")
    return costs[:, 0] if costs.shape[1] == 1 else costs
