"""What the guarded policy plays for as long as it keeps up with the shadow."""

from collections.abc import Sequence
from typing import Any, Protocol, runtime_checkable

import numpy as np

from ksubmod_cert.errors import CertificateError
from ksubmod_cert.interface import Function
from ksubmod_cert.limits import Limits
from ksubmod_cert.numeric import Floats, Ints, Number
from ksubmod_cert.online.greedy_leader import GreedyLeader
from ksubmod_cert.online.relabelling import Relabelling


@runtime_checkable
class Heuristic(Protocol):
    """To be saved or resumed, it also needs `state()`, a flat array, and `restore(array)`.

    It may have `known_value(x)`: f(x) for the function last observed, or None if it did not
    compute that. This saves the learner one evaluation.
    """

    def propose(self) -> Sequence[int] | Ints:
        """The assignment it would play now. It must be feasible, and may be partial."""

    def observe(self, f: Function) -> None:
        """The round's function, whether or not the proposal was played."""


class Leader:
    """The default heuristic: it plays what would have earned most in recent rounds.

    It finds that by local search when there is no constraint, and greedily otherwise. The
    constraints are as in `maximize`.
    """

    def __init__(
        self,
        n: int,
        k: int,
        seed: int = 0,
        *,
        budget: int | None = None,
        label_budgets: Any = None,
        costs: Any = None,
        capacity: Any = None,
    ) -> None:
        rules = Limits(budget, label_budgets, costs, capacity).rules(n, k)
        self._rule = GreedyLeader(rules, seed) if rules else Relabelling(n, k, seed)

    @property
    def last_value(self) -> float:
        """Of the proposal, in the round last observed."""
        return float(self._rule.evaluated[1]) if self._rule.evaluated else 0.0

    def propose(self) -> Ints:
        return self._rule.propose()

    def observe(self, f: Function) -> None:
        self._rule.observe(f)

    def known_value(self, x: Ints) -> Number | None:
        evaluated = self._rule.evaluated
        return evaluated[1] if evaluated and np.array_equal(evaluated[0], x) else None

    def state(self) -> Floats:
        return self._rule.state()

    def restore(self, state: Floats) -> None:
        try:
            self._rule.restore(state)
        except ValueError:
            problem = "the saved state is not the default heuristic's; pass heuristic="
            raise CertificateError(problem) from None
