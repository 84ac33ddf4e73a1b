"""The user's names for elements and labels."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ksubmod_cert.errors import InputError

SHOWN_ELEMENTS = 20


@dataclass(frozen=True)
class Names:
    """Element j is `elements[j]` and label i is `labels[i−1]`. Without names, numbers serve."""

    elements: tuple[str, ...] | None = None
    labels: tuple[str, ...] | None = None

    @classmethod
    def validated(
        cls, n: int, k: int, elements: Iterable[Any] | None, labels: Iterable[Any] | None
    ) -> Names:
        return cls(_distinct(elements, n, "element"), _distinct(labels, k, "label"))

    def moved_in(self, other: Names) -> str | None:
        """A name that both have, in different places."""
        pairs = {"element": (self.elements, other.elements), "label": (self.labels, other.labels)}
        for kind, (mine, theirs) in pairs.items():
            if mine and theirs and mine is not theirs and mine != theirs:
                places = {name: place for place, name in enumerate(mine)}
                for place, name in enumerate(theirs):
                    if places.get(name, place) != place:
                        return f"the {kind} {name!r}"
        return None

    def filled_from(self, other: Names) -> Names:
        """These names, with the elements or labels of `other` where these have none."""
        return Names(self.elements or other.elements, self.labels or other.labels)

    def aligned_with(self, other: Names) -> Names:
        """These names, with `other` filling the gaps. A shared name must stand in one place."""
        if moved := self.moved_in(other):
            raise InputError(
                f"{moved} has another place than before; "
                "every round must list its names in the same order"
            )
        return self.filled_from(other)

    def element(self, index: int) -> str:
        return self.elements[index] if self.elements else str(index)

    def label(self, label: int) -> str:
        if label == 0:
            return "unassigned"
        return self.labels[label - 1] if self.labels else str(label)

    def title(self, label: int) -> str:
        """Its name, or words for its number."""
        return self.label(label) if self.labels else f"label {label}"

    def grouped(self, x: Sequence[int]) -> dict[int, list[str]]:
        """For each label in use, in order, the names of its elements."""
        members: dict[int, list[str]] = {}
        for element, label in enumerate(x):
            if label:
                members.setdefault(int(label), []).append(self.element(element))
        return dict(sorted(members.items()))

    def describe_element(self, index: int) -> str:
        return f"element {index}" + (f" ({self.elements[index]!r})" if self.elements else "")

    def describe(self, x: Sequence[int]) -> str:
        """A short form of x: the tuple itself when it is short and nameless."""
        if len(x) <= SHOWN_ELEMENTS and not (self.elements or self.labels):
            return str(tuple(int(label) for label in x))
        pairs = [f"{self.element(j)}: {self.label(i)}" for j, i in enumerate(x) if i]
        if len(pairs) > SHOWN_ELEMENTS:
            pairs[SHOWN_ELEMENTS:] = [f"and {len(pairs) - SHOWN_ELEMENTS:,} more"]
        return "{" + ", ".join(pairs) + "}"


def _distinct(names: Iterable[Any] | None, count: int, kind: str) -> tuple[str, ...] | None:
    if names is None:
        return None
    texts = tuple(map(str, names))
    if len(texts) != count:
        raise InputError(f"{count} {kind} names are needed; got {len(texts)}")
    if len(set(texts)) != count:
        raise InputError(f"the {kind} name {Counter(texts).most_common(1)[0][0]!r} is repeated")
    return texts


def name_text(key: Any) -> str:
    """A key or cell held in Python, as a file would spell it. pandas turns 7 into 7.0 at a gap."""
    return str(int(key)) if isinstance(key, float) and key.is_integer() else str(key)


def index_names(index: Any) -> list[str] | None:
    """The names on an axis of a Series or DataFrame. pandas' own count from 0 names nothing."""
    counted = type(index).__name__ == "RangeIndex" and (index.start, index.step) == (0, 1)
    return None if counted and index.name is None else [name_text(key) for key in index]


def positions(
    given: Sequence[str], wanted: Sequence[str], what: str, kind: str, spare: bool = False
) -> list[int]:
    """Where each wanted name stands among those given. Only labels match in any letter case."""
    key = str.casefold if kind == "label" and _differ_in_any_case(given, wanted) else str
    at = {key(name): place for place, name in enumerate(given)}
    if len(at) < len(given):
        raise InputError(f"{what}: the {kind} {Counter(given).most_common(1)[0][0]!r} is repeated")
    for name in wanted:
        if key(name) not in at:
            found = f"it names {first_few(given)}"
            raise InputError(f"{what}: there is no entry for the {kind} {name!r}; {found}")
    if not spare and len(given) > len(wanted):
        known = set(map(key, wanted))
        stranger = next(name for name in given if key(name) not in known)
        raise InputError(f"{what}: {stranger!r} is not among the {kind}s, {first_few(wanted)}")
    return [at[key(name)] for name in wanted]


def _differ_in_any_case(*groups: Sequence[str]) -> bool:
    return all(len({name.casefold() for name in names}) == len(names) for names in groups)


def by_name(
    values: Any, names: Sequence[str] | None, count: int, what: str, kind: str = "element"
) -> Any:
    """A dict, Series or DataFrame as a list in the order of `names`; anything else as it is.

    Without `names`, the keys are numbers: elements from 0, labels from 1. Entries for other
    elements do no harm, so that one price list serves many functions.
    """
    if not (isinstance(values, Mapping) or hasattr(values, "iloc")):
        return values
    start = int(kind == "label")
    wanted = names or [str(number) for number in range(start, start + count)]
    if isinstance(values, Mapping):
        given, entries = [name_text(key) for key in values], list(values.values())
    else:
        given, entries = [name_text(key) for key in values.index], _entries(values)
        if not names and set(given) == set(from_1 := [str(j + 1) for j in range(count)]):
            wanted = from_1
        if set(given) != set(wanted) and not (names and index_names(values.index)):
            return entries  # one side has no names, so the order is all there is
    return [entries[at] for at in positions(given, wanted, what, kind, spare=kind == "element")]


def columns_by_name(frame: Any, labels: Sequence[str] | None, k: int, what: str) -> Any:
    """A DataFrame with a column per label, in the order of the labels."""
    import pandas

    places = pandas.Series(range(frame.shape[1]), index=frame.columns)
    return frame.iloc[:, by_name(places, labels, k, what, "label")]


def _entries(values: Any) -> list[Any]:
    """Column by column, since a row of a DataFrame would give all its numbers one type."""
    if values.ndim == 1:
        return list(values.to_numpy())
    columns = [values.iloc[:, column].to_numpy() for column in range(values.shape[1])]
    return [list(row) for row in zip(*columns, strict=True)]


def first_few(names: Sequence[str], count: int = 6) -> str:
    rest = f" and {len(names) - count:,} more" if len(names) > count else ""
    return ", ".join(name[:40] for name in names[:count]) + rest
