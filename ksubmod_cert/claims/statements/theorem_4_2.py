"""Part 3 of proofs/main-theorems.md. `a` is α."""

from functools import partial

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace
from ksubmod_cert.claims.tools import expectation, experiments, lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma
from ksubmod_cert.functions import Function
from ksubmod_cert.lattice import Assignment
from ksubmod_cert.online import OnlineMaximizer


def verify(workspace: Workspace, monotone: bool = True, numerator: str = "k") -> str:
    def adversary(plays: tuple[Assignment, ...], k: int) -> Function:
        return expectation.sample_function(k, monotone, len(plays))

    steps = [
        Lemma(
            "T8: α = 1 − 1/k",
            "k >= 1, a*k == k - 1, ratio*(1 + a) == 1",
            f"ratio*(2*k - 1) == {numerator}, 0 < ratio <= 1",
        ),
        Lemma(
            "T9: the rate, where rk = √k and rt = √T",
            "n >= 1, rk >= 1, rt >= 0, k == rk*rk, g == 2*rk*rt, regret <= n*g",
            "regret <= 2*n*k*rt",
        ),
    ]
    found = lemmas.prove(workspace, "theorem-4.2", steps)
    paths = sum(
        expectation.check_theorem(partial(adversary, k=k), k, 8 - 2 * k, 1 - 1 / k, True)
        for k in (2, 3)
    )
    share = experiments.check_regret(True, OnlineMaximizer)
    return (
        f"{found}; the joined steps hold over {paths:,} sample paths; "
        f"in runs, the regret reaches {share:.2f} of the bound at most"
    )


CLAIM = Claim(
    statement="For monotone functions the k/(2k−1)-regret is O(nk√T)",
    place="Theorem 4.2",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3; exact expectations; runs against the brute-force optimum",
    covers="every n, k and T",
    verify=verify,
    controls={
        "functions that are not monotone": {"monotone": False},
        "the ratio 2k/(2k−1)": {"numerator": "2*k"},
    },
    page="main-theorems.md",
    needs=("lemma-4.1", "theorem-3.6"),
)
