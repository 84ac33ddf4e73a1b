"""Round by round, the regret against label i in the definition is entry i of the payoff ℓ."""

import numpy as np
import sympy

from ksubmod_cert.claims.template import MACHINE, PROVED, Claim, Workspace, require
from ksubmod_cert.programs import selection_loss


def verify(workspace: Workspace, factor: int = 1) -> str:
    alpha = sympy.Symbol("alpha")
    for k in range(2, 9):
        p, a, b = (np.array(sympy.symbols(f"{name}:{k}")) for name in "pab")
        paid = sum((factor * alpha * b[i] + a[i]) * p[i] for i in range(k))
        payoff = selection_loss(p, a, b, alpha)
        require(
            all(sympy.expand(a[i] - paid - payoff[i]) == 0 for i in range(k)), f"k={k}: they differ"
        )
    return "the two expressions are identical"


CLAIM = Claim(
    statement="The selection regret is the largest entry of Σℓ",
    place="Definition 3.1",
    outcome=PROVED,
    checked=MACHINE,
    method="SymPy identity",
    covers="k = 2…8",
    verify=verify,
    controls={"another α on one side": {"factor": 2}},
)
