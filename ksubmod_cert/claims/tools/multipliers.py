"""Linear implications, proved by nonnegative multipliers. CVXPY finds them; fractions check them.

A form maps variables to coefficients and stands for `form ≤ 0`. Homogeneous forms are enough here.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from ksubmod_cert.claims.template import Workspace, require

Form: TypeAlias = dict[Hashable, Fraction]
# By name: (the hypotheses by name, the goal).
Problems: TypeAlias = dict[str, tuple[dict[str, Form], Form]]
RATIONAL = re.compile(r"-?\d{1,99}(/[1-9]\d{0,99})?")


def form(terms: Iterable[tuple[Hashable, Any]]) -> Form:
    total: Form = defaultdict(Fraction)
    for variable, coefficient in terms:
        total[variable] += coefficient
    return {variable: coefficient for variable, coefficient in total.items() if coefficient}


def check(name: str, hypotheses: Mapping[str, Form], goal: Form, multipliers: Any) -> None:
    require(isinstance(multipliers, dict), f"{name}: there are no multipliers")
    terms = []
    for row, text in multipliers.items():
        require(row in hypotheses, f"{name}: {row} is not a hypothesis")
        require(RATIONAL.fullmatch(str(text)), f"{name}: the multiplier of {row} is not a fraction")
        require(Fraction(text) >= 0, f"{name}: the multiplier of {row} is {text}, below 0")
        terms += [(variable, Fraction(text) * c) for variable, c in hypotheses[row].items()]
    require(form(terms) == goal, f"{name}: the multipliers do not add up to the goal")


def find(hypotheses: Mapping[str, Form], goal: Form) -> dict[str, Fraction]:
    import cvxpy as cp
    import numpy as np

    from ksubmod_cert.programs.solvers import solve

    variables = list(dict.fromkeys(v for row in (goal, *hypotheses.values()) for v in row))
    matrix = np.array([[float(row.get(v, 0)) for row in hypotheses.values()] for v in variables])
    q = cp.Variable(len(hypotheses), nonneg=True)
    target = np.array([float(goal.get(v, 0)) for v in variables])
    solve(cp.Problem(cp.Minimize(cp.sum(q)), [matrix @ q == target]), "the multiplier LP", "HIGHS")
    rounded = (Fraction(value).limit_denominator(10**6) for value in q.value)
    return {row: value for row, value in zip(hypotheses, rounded, strict=True) if value}


def prove(workspace: Workspace, name: str, problems: Problems, flip: bool = False) -> str:
    """The problems come from the code, so a file can prove nothing weaker. `flip` spoils a sign."""
    stored = workspace.data(f"{name}.json", lambda: {key: find(*p) for key, p in problems.items()})
    require(problems and isinstance(stored, dict), f"{name}.json holds no proof")
    if flip:
        last = next(stored[key] for key in reversed(list(problems)) if stored.get(key))
        last[min(last)] = f"-{last[min(last)]}"
    for key, (hypotheses, goal) in problems.items():
        check(key, hypotheses, goal, stored.get(key))
    return f"exact multipliers prove {len(problems)} inequalities"
