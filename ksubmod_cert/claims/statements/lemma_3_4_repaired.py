"""The clip rule shows that the lifted LP's value is 0, so any of its solutions has θ·ℓ̂ ≤ 0.

A unit vector lies in K, so the best fixed θ gains at least Rᵢ, and ℓ ≤ ℓ̂ by definition.
"""

import itertools
from functools import partial

import numpy as np

from ksubmod_cert.claims.template import PROVED, Claim, Workspace, require
from ksubmod_cert.claims.tools import lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma
from ksubmod_cert.game import paper_alpha
from ksubmod_cert.programs import LiftedHalfspaceLP, halfspace_violation


def verify(workspace: Workspace, oracle: str = "products <= 0") -> str:
    given = f"selection <= ri, ri <= best, olo == best - products, {oracle}"
    found = lemmas.prove(
        workspace, "lemma-3.4-repaired", [Lemma("the chain", given, "selection <= olo")]
    )
    random = np.random.default_rng(0)
    for k, monotone in itertools.product((2, 3, 5), (False, True)):
        alpha = paper_alpha(k, monotone)
        lifted = LiftedHalfspaceLP(k, alpha, monotone)
        for theta in random.dirichlet(np.ones(k), 3):
            violation = halfspace_violation(theta, lifted(theta), alpha, monotone)
            require(violation < 1e-6, f"the lifted LP's p is invalid at θ = {theta}")
    return f"{found}; the solver's p was valid in 18 trials"


CLAIM = Claim(
    statement="With the lifted LP, the selection regret is at most the OLO regret",
    place="Lemma 3.4, repaired",
    outcome=PROVED,
    method="Z3 for the step of a written proof",
    covers="every k ≥ 2 and T",
    verify=verify,
    control=partial(verify, oracle="9*products <= 1"),
    control_is="the printed LP's slack of 1/9",
    needs=("clip-rule",),
)
