"""The feasible polytope P. θ[j, i] is the weight of label i on element j; column 0 is "none".

P = {θ ≥ 0 : each row sums to 1, Σ θ[:, 1:] ≤ budget, Σ θ[:, i] ≤ label i's budget,
     Σ cost·θ ≤ capacity, and θ = 0 where one cost alone exceeds the capacity}

It holds every feasible assignment as a table of 0s and 1s. Without a knapsack, the rows are
those of a network flow, so P is exactly their convex hull.
"""

from typing import Any

import cvxpy as cp
import numpy as np

from ksubmod_cert.errors import InputError
from ksubmod_cert.limits import Limits


def feasible_polytope(
    theta: cp.Expression,
    budget: int | None = None,
    label_budgets: Any = None,
    costs: Any = None,
    capacity: Any = None,
) -> list[cp.Constraint]:
    """θ ∈ P, for θ of shape (n, k + 1). The other arguments are those of `maximize`."""
    if len(shape := np.shape(theta)) != 2 or shape[1] < 2:
        raise InputError(f"theta needs shape (n, k + 1), with column 0 for no label; got {shape}")
    rules = Limits(budget, label_budgets, costs, capacity).rules(shape[0], shape[1] - 1)
    kept = [theta >= 0, cp.sum(theta, axis=1) == 1, theta <= rules.mask.T.astype(float)]
    for row in rules.rows:
        kept.append(cp.sum(cp.multiply(row.shares.T, theta[:, 1:][:, row.labels])) <= row.amount)
    return kept
