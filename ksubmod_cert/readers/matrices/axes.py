"""A model's elements and labels, and where the names in one file stand among them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ksubmod_cert.names import first_few
from ksubmod_cert.numeric import Ints
from ksubmod_cert.readers.source import Source


@dataclass(frozen=True)
class Axes:
    n: int
    k: int
    elements: list[str] | None = None
    labels: list[str] | None = None
    declared: bool = False  # whether the user listed the elements

    @cached_property
    def _places(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.elements or ())}

    def element_places(self, names: Sequence[str] | None, count: int, source: Source) -> Ints:
        if names is None:
            if count != self.n:
                raise source.error(
                    f"it has {count:,} elements where {self.n:,} are expected, and no names"
                )
            return np.arange(count)
        if names == self.elements:
            return np.arange(count)
        if strangers := [name for name in names if name not in self._places]:
            more = f" (nor are {len(strangers) - 1:,} more)" if strangers[1:] else ""
            raise source.error(
                f"the element {strangers[0]!r} is not in `elements`{more}; add it there, which "
                "makes a new model, or remove its rows"
                if self.declared
                else f"the element {strangers[0]!r} was not there at the start{more}; declare "
                'every element in advance, with `elements = ["a", "b", …]` or `elements = "FILE"`, '
                "which makes a new model"
            )
        return np.array([self._places[name] for name in names], dtype=np.int64)

    def label_places(self, names: Sequence[str] | None, count: int, source: Source) -> Ints:
        """Counted from 0. A label goes by its name, in any letter case, or by its number."""
        if names is None:
            if count != self.k:
                raise source.error(f"it has data for {count} labels, but k is {self.k}")
            return np.arange(count)
        labels = self.labels or []
        places = {str(place + 1): place for place in range(self.k)}
        if not set(labels).isdisjoint(places):
            places = {}
        elif "0" not in labels and list(names) == [str(place) for place in range(self.k)]:
            return np.arange(count)
        places |= {label.casefold(): place for place, label in enumerate(labels)}
        places |= {label: place for place, label in enumerate(labels)}
        found = [places.get(name, places.get(name.casefold(), -1)) for name in names]
        if -1 in found:
            known = f"one of {first_few(labels)}" if labels else f"a number in 1…{self.k}"
            stranger = names[found.index(-1)]
            raise source.error(f"the label {stranger!r} is not {known}; list them all in `labels`")
        if len(set(found)) < len(found):
            raise source.error(f"a label is given twice among {first_few(names)}")
        return np.array(found, dtype=np.int64)
