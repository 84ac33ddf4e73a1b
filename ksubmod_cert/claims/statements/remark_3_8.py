"""The steps of Theorem 3.6 when each function depends on the earlier plays.

They bound the regret against each o that is fixed beforehand. The best o in hindsight is then
random, which costs the martingale term of docs/maths.md, of order n√(T log k).
"""

from functools import partial

import numpy as np

from ksubmod_cert.claims.template import TESTED, Claim, Workspace
from ksubmod_cert.claims.tools import expectation
from ksubmod_cert.functions import Function, Modular
from ksubmod_cert.lattice import Assignment


def verify(workspace: Workspace, sign: int = 1) -> str:
    def adversary(plays: tuple[Assignment, ...], k: int) -> Function:
        last = np.array(plays[-1] if plays else (1,) * expectation.N)[:, None]
        others = Modular(3 * (np.arange(1, k + 1) != last))
        return expectation.sample_function(k, False, sum(map(sum, plays))) + sign * others

    paths = sum(
        expectation.check_theorem(partial(adversary, k=k), k, 8 - 2 * k, 1.0, False) for k in (2, 3)
    )
    return f"every step holds, over {paths:,} sample paths"


CLAIM = Claim(
    statement="Algorithm 3's bound holds against an adversary that sees earlier plays",
    place="Remark 3.8",
    outcome=TESTED,
    method="each step, with exact expectations, for each fixed o",
    covers="n = 2, k = 2, 3, T ≤ 4",
    verify=verify,
    control=partial(verify, sign=-9),
    control_is="functions that are not k-submodular",
)
