"""The maximum of a linear form over Y, found directly and through the dual that the oracles use."""

import itertools

import cvxpy as cp
import numpy as np

from ksubmod_cert.claims.template import INSTANCES, TESTED, Claim, Workspace, require
from ksubmod_cert.programs import adversary_polytope
from ksubmod_cert.programs.solvers import solve


def verify(workspace: Workspace, sign: int = 1) -> str:
    random, worst = np.random.default_rng(0), 0.0
    for k, monotone, _ in itertools.product((2, 3, 5), (False, True), range(4)):
        polytope, direction = adversary_polytope(k, monotone), random.normal(size=2 * k)
        y = cp.Variable(2 * k)
        primal = solve(cp.Problem(cp.Maximize(direction @ y), [polytope.holds(y)]), "the primal")
        value, duality = polytope.support(cp.Constant(sign * direction))
        worst = max(
            worst, abs(primal - solve(cp.Problem(cp.Minimize(value), [duality]), "the dual"))
        )
        require(worst < 1e-6, f"k={k}: the primal and the dual differ by {worst:.3g}")
    return f"they differ by at most {worst:.0e}"


CLAIM = Claim(
    statement="The inner problem over Y equals its LP dual",
    place="§2.3",
    outcome=TESTED,
    checked=INSTANCES,
    method="both CVXPY programs",
    covers="24 random forms",
    verify=verify,
    controls={"a flipped sign in the dual": {"sign": -1}},
)
