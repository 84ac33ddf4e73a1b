"""Each step of the proof, with the expectation taken over every sample path."""

from functools import partial

from ksubmod_cert.claims.template import TESTED, Claim, Workspace
from ksubmod_cert.claims.tools import expectation
from ksubmod_cert.functions import BlackBox, Function
from ksubmod_cert.lattice import Assignment


def verify(workspace: Workspace, spoiled: bool = False) -> str:
    def adversary(plays: tuple[Assignment, ...], k: int) -> Function:
        if spoiled:
            return BlackBox(lambda x: int(all(x)), expectation.N, k)
        return expectation.sample_function(k, False, len(plays))

    paths = sum(
        expectation.check_theorem(partial(adversary, k=k), k, rounds, alpha, False)
        for k, rounds, alpha in ((2, 4, 1.0), (3, 2, 1.0), (3, 2, 25 / 32))
    )
    return f"every step holds, over {paths:,} sample paths"


CLAIM = Claim(
    statement="Algorithm 3's expected 1/(1+α)-regret is at most n·g(k, T)",
    place="Theorem 3.6",
    outcome=TESTED,
    method="each step, with exact expectations",
    covers="n = 2, k = 2, 3, T ≤ 4",
    verify=verify,
    control=partial(verify, spoiled=True),
    control_is="a function that is not k-submodular",
)
