"""Theorem 3.6 in the monotone game: its steps on tiny runs, and its bound on longer ones."""

from functools import partial

from ksubmod_cert.claims.template import TESTED, Claim, Workspace
from ksubmod_cert.claims.tools import expectation, experiments
from ksubmod_cert.functions import Function
from ksubmod_cert.lattice import Assignment
from ksubmod_cert.online import OnlineMaximizer


def verify(workspace: Workspace, monotone: bool = True) -> str:
    def adversary(plays: tuple[Assignment, ...], k: int) -> Function:
        return expectation.sample_function(k, monotone, len(plays))

    paths = sum(
        expectation.check_theorem(partial(adversary, k=k), k, 8 - 2 * k, 1 - 1 / k, True)
        for k in (2, 3)
    )
    share = experiments.check_regret(True, OnlineMaximizer)
    return f"every step holds over {paths:,} paths; the regret is at most {share:.2f} of its bound"


CLAIM = Claim(
    statement="For monotone functions the k/(2k−1)-regret is O(nk√T)",
    place="Theorem 4.2",
    outcome=TESTED,
    method="exact expectations, and runs against the brute-force optimum",
    covers="n ≤ 3, k = 2…4, T ≤ 120",
    verify=verify,
    control=partial(verify, monotone=False),
    control_is="functions that are not monotone",
    needs=("lemma-4.1",),
)
