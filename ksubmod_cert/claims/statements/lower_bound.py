"""Part 4 of proofs/clip-rule.md: one constant b forces linear regret at any smaller α."""

import sympy

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace, require
from ksubmod_cert.claims.tools import exact, lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma


def verify(workspace: Workspace, too_small: str = "2*a*a + a < 2") -> str:
    steps = [
        Lemma(
            "L1: b is all ones", "k >= 2, a*k < k - 1, p*k <= 1", "k*(1 - p - a) >= k - 1 - a*k > 0"
        ),
        Lemma("L2: β = (√17 − 3)/2 is legal", "beta > 0, beta**2 + 3*beta == 2", "beta < 1"),
        Lemma(
            "L3: b = (1, 1, β, …, β)",
            f"a > 0, {too_small}, beta > 0, beta**2 + 3*beta == 2, 0 <= both <= 1",
            "1 - (1 - beta)*both/2 - beta*(1 - both) - a*(both + beta*(1 - both)) > 0",
        ),
    ]
    root = (sympy.sqrt(17) - 1) / 4
    require(sympy.expand(2 * root**2 + root - 2) == 0, "the limit is not a root of 2α² + α = 2")
    beta, p1, p2, alpha = sympy.symbols("beta p1 p2 alpha")
    p, b, both = [p1, p2, 1 - p1 - p2], [1, 1, beta], p1 + p2
    mean = (
        exact.loss(p, [1, -beta, beta], b, alpha)[0] + exact.loss(p, [-beta, 1, beta], b, alpha)[1]
    ) / 2
    stated = 1 - (1 - beta) * both / 2 - beta * (1 - both) - alpha * (both + beta * (1 - both))
    require(sympy.expand(mean - stated) == 0, "L3 is not the mean of the two losses")
    return lemmas.prove(workspace, "lower-bound", steps)


CLAIM = Claim(
    statement="No selection algorithm has α below max((√17 − 1)/4, 1 − 1/k)",
    place="beyond the paper",
    outcome=PROVED,
    checked=WRITTEN,
    method="an explicit b; Z3 and SymPy",
    covers="every k ≥ 3",
    verify=verify,
    controls={"α = 25/32, which is attained": {"too_small": "a <= 25/32"}},
    page="clip-rule.md",
)
