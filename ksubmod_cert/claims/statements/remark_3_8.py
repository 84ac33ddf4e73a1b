"""Part 4 of proofs/main-theorems.md."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace
from ksubmod_cert.claims.tools import expectation, lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma
from ksubmod_cert.functions import Function, Modular
from ksubmod_cert.lattice import Assignment

STEP = Lemma(
    "T10: the best λ, where root = √(2T·log k)",
    "n >= 1, t >= 1, root > 0, root*root == 2*t*log_k, lam*t == root, "
    "lam*noise <= n*log_k + lam*lam*n*t/2",
    "noise <= n*root",
)


def verify(workspace: Workspace, sign: int = 1, steps: Sequence[Lemma] = (STEP,)) -> str:
    def adversary(plays: tuple[Assignment, ...], k: int) -> Function:
        last = np.array(plays[-1] if plays else (1,) * expectation.N)[:, None]
        others = Modular(3 * (np.arange(1, k + 1) != last))
        return expectation.sample_function(k, False, sum(map(sum, plays))) + sign * others

    paths = sum(
        expectation.check_theorem(partial(adversary, k=k), k, 8 - 2 * k, 1.0, False) for k in (2, 3)
    )
    found = lemmas.prove(workspace, "remark-3.8", steps)
    return f"{found}; for each fixed o, the joined steps hold over {paths:,} sample paths"


CLAIM = Claim(
    statement="Algorithm 3's O(nk√T) bound holds against an adversary that sees earlier plays",
    place="Remark 3.8",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3; Hoeffding's lemma and Jensen's inequality are used without proof",
    covers="every n, k ≥ 2, T",
    verify=verify,
    controls={
        "functions that are not k-submodular": {"sign": -9},
        "half the extra term": lemmas.weakened([STEP], "n*root", "n*root/2"),
    },
    page="main-theorems.md",
    needs=("theorem-3.6", "remark-3.5"),
)
