"""g(S) + g(V∖T) − g(T) is not bisubmodular. With g(V) for g(T) it is, but it can be negative.

(g(S) + g(V∖T))/2 is bisubmodular, nonnegative, and equal to g on partitions.
"""

from functools import partial

from ksubmod_cert.claims.template import REFUTED, Claim, Workspace, require
from ksubmod_cert.claims.tools import exact, multipliers
from ksubmod_cert.lattice import Assignment


def halves(x: Assignment) -> tuple[Assignment, Assignment]:
    """S and V∖T."""
    return tuple(int(i == 1) for i in x), tuple(int(i != 2) for i in x)


def verify(workspace: Workspace, subtracted: int = 1) -> str:
    def printed(x: Assignment) -> int:  # for g = |·|
        return sum(map(sum, halves(x))) - subtracted * x.count(2)

    require(pair := exact.violation(printed, 2, 2), "the function is bisubmodular")
    shifted = sum(map(sum, halves((2, 2)))) - 2
    require(shifted < 0, "subtracting g(V) leaves it nonnegative")
    workspace.record(
        "embedding-example.json", {"g": "|S|", "x, y": pair, "with g(V), at T = V": shifted}
    )
    problems: multipliers.Problems = {}
    for n in (2, 3):
        submodular = exact.local_conditions(n, 1)
        for x, y in exact.pairs(n, 2):
            goal = multipliers.form((s, sign) for z, sign in exact.corners(x, y) for s in halves(z))
            problems |= {exact.pair_name(x, y): (submodular, goal)} if goal else {}
    proof = multipliers.prove(workspace, "embedding", problems)
    return f"it fails at {pair}; for the correction, {proof}"


CLAIM = Claim(
    statement="g(S) + g(V∖T) − g(T) is bisubmodular",
    place="§2.2",
    outcome=REFUTED,
    method="exact example; exact LP multipliers for the correction",
    covers="the correction: n = 2, 3",
    verify=verify,
    control=partial(verify, subtracted=0),
    control_is="the term g(T) left out",
    corrected="Use (g(S) + g(V∖T))/2.",
)
