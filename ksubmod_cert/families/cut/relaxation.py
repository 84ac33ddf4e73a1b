"""A cut's integer program, and its semidefinite relaxation."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksubmod_cert.interface.relaxation import Data, Effort, Objective, Relaxation, whole_step
from ksubmod_cert.numeric import Floats, Ints, to_floats
from ksubmod_cert.trusted.evidence.semidefinite import MAX_NODES

MAX_SPECTRAL_ELEMENTS = 2000
CUBES_PER_SECOND = 6e10  # roughly, for the checker's factorisation, which cannot stop early


@dataclass(frozen=True)
class CutRelaxation(Relaxation):
    n: int
    k: int
    tails: Ints
    heads: Ints
    weights: NDArray[Any]
    name = "a semidefinite relaxation"

    def objective(self, z: Any, unit: float) -> Objective:
        import cvxpy as cp

        from ksubmod_cert.programs.integer import variable

        if not len(self.weights):
            return 0 * cp.sum(z), []
        tails, heads, both = z[self.tails], z[self.heads], variable(len(self.weights), self.k)
        crossing = cp.sum(tails + heads - 2 * both, axis=1) / min(self.k, 2)
        return (to_floats(self.weights) / unit) @ crossing, [
            both >= tails + heads - 1,
            both <= tails,
            both <= heads,
        ]

    def semidefinite_program(self) -> Any:
        """What `own_prices` approaches. Labels are a simplex's corners; X holds their products."""
        import cvxpy as cp

        k = max(self.k, 2)
        products = cp.Variable((self.n, self.n), PSD=True)
        on_edges = products[self.tails, self.heads]
        value = (k - 1) / k * self._weights() @ (1 - on_edges)
        return cp.Problem(cp.Maximize(value), [cp.diag(products) == 1, on_edges >= -1 / (k - 1)])

    def _weights(self) -> Floats:
        weights = to_floats(self.weights)
        return weights if self.k == 1 else np.maximum(weights, 0)

    def largest_term(self) -> float:
        return float(np.abs(to_floats(self.weights)).max(initial=0))

    def data(self) -> Data:
        ends = [self.tails, self.heads]
        return "cut", {"shape": (self.n, self.k), "ends": ends, "weights": self.weights}

    def step(self) -> Fraction:
        return whole_step(self.weights, unit=Fraction(1, min(self.k, 2)))

    def own_prices(self, effort: Effort, to_beat: float) -> Iterator[Floats]:
        """With no effort, they come from the normalised Laplacian's largest eigenvalue."""
        weights, k = self._weights(), max(self.k, 2)
        nodes, places = np.unique([self.tails, self.heads], return_inverse=True)
        hurried = effort.spent(within=len(nodes) ** 3 / CUBES_PER_SECOND)
        limit = MAX_SPECTRAL_ELEMENTS if hurried else MAX_NODES
        if not weights.any() or len(nodes) > limit or (k - 1) / k * weights.sum() >= to_beat:
            return
        from ksubmod_cert.families.cut.semidefinite import Graph, dual_prices

        tails, heads = places.reshape(2, -1)
        graph = Graph(len(nodes), tails, heads, weights / np.abs(weights).max())
        for on_nodes, on_edges in dual_prices(graph, k, effort):
            prices = np.concatenate([np.zeros(self.n), on_edges])
            prices[nodes] = on_nodes
            yield prices
