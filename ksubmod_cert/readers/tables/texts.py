"""A column of text, with each distinct cell held once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Texts:
    """Row r holds `values[codes[r]]`."""

    codes: NDArray[Any]
    values: list[str]

    @classmethod
    def of(cls, cells: Sequence[str]) -> Texts:
        place: dict[str, int] = {}
        codes = [place.setdefault(cell, len(place)) for cell in cells]
        return cls(np.array(codes, dtype=np.int64), list(place))

    def merged(self) -> Texts:
        """Where two of `values` have become the same."""
        if len(set(self.values)) == len(self.values):
            return self
        distinct = Texts.of(self.values)
        return Texts(distinct.codes[self.codes], distinct.values)

    def cells(self) -> list[str]:
        return [self.values[code] for code in self.codes.tolist()]
