"""Regret matching with the clip rule at α = 1 has rate 3√(kT).

Summing the second step over labels and rounds gives ‖R⁺‖² ≤ Σ‖ℓ̂‖² + 2Σθ·ℓ̂ for θ = R⁺. The clip
rule makes the last sum at most 0, and the first step bounds each entry of ℓ̂ by 3.
"""

from functools import partial

from ksubmod_cert.claims.template import PROVED, Claim, Workspace
from ksubmod_cert.claims.tools import lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma


def verify(workspace: Workspace, size: int = 3) -> str:
    steps = [
        Lemma(
            "the size of a loss, where pa = p·a and pb = p·b",
            "-1 <= ai <= 1, -1 <= pa <= 1, -1 <= pb <= 1, 0 <= a <= 1",
            f"-{size} <= ai - pa - a*pb <= {size}",
        ),
        Lemma(
            "one label, one round", "th == max(r, 0)", "max(r + l, 0)**2 <= th**2 + 2*th*l + l**2"
        ),
        Lemma(
            "the rate, where root = √(kT)",
            "root >= 0, rest >= 0, products <= 0, max(r, 0)**2 + rest <= 9*root**2 + 2*products",
            "r <= 3*root",
        ),
    ]
    return lemmas.prove(workspace, "theorem-3.2", steps) + "; the rate is 3√(kT)"


CLAIM = Claim(
    statement="A 1-selection algorithm with rate O(k√T) exists",
    place="Theorem 3.2",
    outcome=PROVED,
    method="Z3 for the steps of a written proof",
    covers="every k ≥ 2 and T",
    verify=verify,
    control=partial(verify, size=2),
    control_is="too small a bound on the loss",
    needs=("clip-rule",),
)
