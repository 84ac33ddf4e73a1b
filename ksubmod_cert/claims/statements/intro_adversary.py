"""See proofs/slips.md."""

import itertools

from ksubmod_cert.claims.template import REFUTED, WRITTEN, Claim, Finding, Workspace, require
from ksubmod_cert.claims.tools import exact
from ksubmod_cert.functions import Modular

K, ROUNDS = 2, 6


def verify(workspace: Workspace, delay: int = 0) -> Finding:
    for plays in itertools.product(range(1, K + 1), repeat=ROUNDS):
        seen = ((1,) * delay + plays)[:ROUNDS]
        functions = [Modular([[int(i != label) for i in range(1, K + 1)]]) for label in seen]
        require(not any(exact.violation(f, 1, K) for f in functions), "a function is not valid")
        reward = sum(f((label,)) for f, label in zip(functions, plays, strict=True))
        best = max(sum(f((i,)) for f in functions) for i in range(1, K + 1))
        require(reward == 0 and K * best >= (K - 1) * ROUNDS, f"the plays {plays} earn {reward}")
    workspace.record("intro-adversary.json", {"n": 1, "k": K, "f_t(x)": "1 if x is not 0 or x_t"})
    return Finding(
        f"all {K**ROUNDS} sequences of plays earn 0, against at least T/2",
        "f_t pays 1 for each label but the one just played: the plays 1, 2, 1, 2, … earn 0,\n"
        "and either fixed label earns T/2",
    )


CLAIM = Claim(
    statement="The guarantee holds if f_t is chosen after seeing x_t",
    place="§1.1",
    outcome=REFUTED,
    checked=WRITTEN,
    method=f"exact example, for every sequence of {ROUNDS} plays",
    covers="k = 2, every T",
    verify=verify,
    controls={"an adversary that sees only earlier plays": {"delay": 1}},
    page="slips.md",
    corrected="It holds for an adversary that sees x₁…x_{t−1}.",
)
