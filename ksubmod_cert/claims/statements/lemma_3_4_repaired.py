"""Part 3 of proofs/repair.md."""

import itertools

import numpy as np

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace, require
from ksubmod_cert.claims.tools import lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma
from ksubmod_cert.game import paper_alpha
from ksubmod_cert.programs import LiftedHalfspaceLP, halfspace_violation


def verify(workspace: Workspace, oracle: str = "products <= 0") -> str:
    given = f"selection <= ri, ri <= best, olo == best - products, {oracle}"
    found = lemmas.prove(
        workspace, "lemma-3.4-repaired", [Lemma("P3: the chain", given, "selection <= olo")]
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
    statement="With the lifted LP, the selection regret is at most the optimiser's regret",
    place="Lemma 3.4, repaired",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3",
    covers="every k ≥ 2 and T",
    verify=verify,
    controls={"the printed LP's slack of 1/9": {"oracle": "9*products <= 1"}},
    page="repair.md",
    needs=("clip-rule", "monotone-clip-rule"),
)
