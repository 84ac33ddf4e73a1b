"""An adversary that sees the play pays every other label.

The player then earns nothing, while the label it used least earns at least (1 − 1/k)·T.
"""

import itertools
from functools import partial

from ksubmod_cert.claims.template import REFUTED, Claim, Workspace, require
from ksubmod_cert.claims.tools import exact
from ksubmod_cert.functions import Modular

K, ROUNDS = 2, 6


def verify(workspace: Workspace, delay: int = 0) -> str:
    for plays in itertools.product(range(1, K + 1), repeat=ROUNDS):
        seen = ((1,) * delay + plays)[:ROUNDS]
        functions = [Modular([[int(i != label) for i in range(1, K + 1)]]) for label in seen]
        require(not any(exact.violation(f, 1, K) for f in functions), "a function is not valid")
        reward = sum(f((label,)) for f, label in zip(functions, plays, strict=True))
        best = max(sum(f((i,)) for f in functions) for i in range(1, K + 1))
        require(reward == 0 and K * best >= (K - 1) * ROUNDS, f"the plays {plays} earn {reward}")
    workspace.record("intro-adversary.json", {"n": 1, "k": K, "f_t(x)": "1 if x is not 0 or x_t"})
    return f"all {K**ROUNDS} sequences of plays earn 0, against at least T/2"


CLAIM = Claim(
    statement="The guarantee holds if f_t is chosen after seeing x_t",
    place="§1.1",
    outcome=REFUTED,
    method="exact example, every sequence of plays",
    covers=f"n = 1, k = {K}, T = {ROUNDS}",
    verify=verify,
    control=partial(verify, delay=1),
    control_is="an adversary that sees only earlier plays",
    corrected="It holds for an adversary that sees x₁…x_{t−1}.",
)
