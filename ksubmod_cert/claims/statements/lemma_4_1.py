"""In the monotone game ℓ̂ᵢ ≤ (1 − pᵢ)bᵢ − αp·b, so θ·ℓ̂ ≤ Σ bᵢ(θᵢ(1 − pᵢ) − αpᵢ).

Every term is at most 0 once p ≥ L. The tangent at θ = w = 1/k sums to ΣL ≤ 1, so such a p
exists. The rate then follows as in Theorem 3.2.
"""

from functools import partial

import numpy as np

from ksubmod_cert.claims.template import PROVED, Claim, Workspace, require
from ksubmod_cert.claims.tools import exact, lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma
from ksubmod_cert.game.responses import monotone_response
from ksubmod_cert.programs import response


def verify(workspace: Workspace, least: str = "1 - w") -> str:
    steps = [
        Lemma("the loss", "0 <= p <= 1, ai <= bi, others >= 0", "ai - p*ai - others <= (1 - p)*bi"),
        Lemma("a term", "b >= 0, p*(a + t) >= t", "b*(t*(1 - p) - a*p) <= 0"),
        Lemma(
            "the tangent",
            f"0 < w <= 1/2, a >= {least}, t >= 0, l*(a + t) == t",
            "l <= w + (1 - w)*(t - w)",
        ),
    ]
    found, random = lemmas.prove(workspace, "lemma-4.1", steps), np.random.default_rng(0)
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
    method="Z3 for the steps of a written proof",
    covers="every k ≥ 2 and T",
    verify=verify,
    control=partial(verify, least="99/100 - w"),
    control_is="a smaller α",
    needs=("theorem-3.2",),
)
