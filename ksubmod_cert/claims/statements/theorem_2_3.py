"""The distance and the optimiser's regret are each computed from their definition, by CVXPY.

The learner plays in the polar cone cut to the unit ball, as Algorithm 2 has it.
"""

import cvxpy as cp
import numpy as np

from ksubmod_cert.claims.template import INSTANCES, TESTED, Claim, Workspace, require
from ksubmod_cert.game.clip_rule import normalized
from ksubmod_cert.game.olo import GradientDescent
from ksubmod_cert.programs.solvers import solve

ROUNDS = 200


def verify(workspace: Workspace, valid: bool = True) -> str:
    for k in (2, 3, 5):
        random, learner = np.random.default_rng(k), GradientDescent(ROUNDS**-0.5)
        theta, total, learner_loss = np.zeros(k), np.zeros(k), 0.0
        for _ in range(ROUNDS):  # external regret, where p ∝ θ is a valid oracle
            p = normalized(theta) if valid else np.eye(k)[0]
            y = (random.random(k) < 0.5) | (np.arange(k) == p.argmin())
            payoff = y - p @ y
            total, learner_loss = total + payoff, learner_loss - theta @ payoff
            theta = learner.next_theta(theta[:, None], payoff[:, None], total[:, None])[:, 0]
        z, fixed = cp.Variable(k, nonpos=True), cp.Variable(k, nonneg=True)
        distance = solve(cp.Problem(cp.Minimize(cp.norm(total - z))), "the distance")
        best = solve(cp.Problem(cp.Minimize(-total @ fixed), [cp.norm(fixed) <= 1]), "the best θ")
        regret = learner_loss - best
        require(distance <= regret + 1e-5, f"k={k}: distance {distance:.3f} > regret {regret:.3f}")
    return "the distance is at most the regret"


CLAIM = Claim(
    statement="The distance to the cone is at most the online linear optimiser's regret over T",
    place="Theorem 2.3",
    outcome=TESTED,
    checked=INSTANCES,
    method=f"runs of {ROUNDS} rounds on the orthant, for k = 2, 3, 5, measured by CVXPY programs",
    covers="3 runs",
    verify=verify,
    controls={"an invalid oracle": {"valid": False}},
)
