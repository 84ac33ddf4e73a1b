"""Part 3 of proofs/selection.md. `a` is α."""

import numpy as np

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace, require
from ksubmod_cert.claims.tools import exact, lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma
from ksubmod_cert.game.responses import monotone_response
from ksubmod_cert.programs import response


def verify(workspace: Workspace, size: int = 2) -> str:
    step = Lemma(
        "S7: the size of a monotone loss",
        "k >= 1, a*k == k - 1, 0 <= ai <= 1, 0 <= pa <= 1, 0 <= pb <= 1",
        f"0 <= a <= 1, -{size} <= ai - pa - a*pb <= {size}",
    )
    found, random = lemmas.prove(workspace, "lemma-4.1", [step]), np.random.default_rng(0)
    for k in [*range(2, 9)] * 3:
        b = random.random(k)
        a, alpha = b * random.integers(0, 2, k), 1 - 1 / k
        explicit = max(exact.loss(monotone_response(b.tolist()), a, b, alpha))
        require(response(a, b, alpha)[1] - 1e-7 <= explicit <= 1e-12, f"the response fails at {b}")
    return f"{found}; the explicit response agrees with the CVXPY response LP"


CLAIM = Claim(
    statement="The monotone game has a (1 − 1/k)-selection algorithm",
    place="Lemma 4.1",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3",
    covers="every k and T",
    verify=verify,
    controls={"too small a bound on the loss": {"size": 1}},
    page="selection.md",
    needs=("monotone-clip-rule", "theorem-3.2"),
)
