"""The case k = 1: a function of subsets."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any

from ksubmod_cert.interface.black_box import BlackBox
from ksubmod_cert.lattice import Assignment


class SetFunction(BlackBox):
    """Wraps a callable on a frozenset of the given ground set. Label 1 means "in the set"."""

    takes_arrays = ambiguous = False  # the callable never sees x, so it needs no trial

    def __init__(self, function: Callable[[frozenset], Any], ground: Iterable[Hashable]) -> None:
        self.ground, self._on_sets = tuple(ground), function
        super().__init__(self._on_assignments, len(self.ground), 1, elements=self.ground)

    def examine_branches(self) -> None:
        """There is no array code to find."""

    def _on_assignments(self, x: Assignment) -> Any:
        return self._on_sets(frozenset(e for e, label in zip(self.ground, x, strict=True) if label))
