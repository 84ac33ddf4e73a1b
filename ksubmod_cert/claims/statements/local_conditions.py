"""Each local condition is the definition at one pair. Conversely, the definition at any pair is a
nonnegative combination of local conditions.
"""

from ksubmod_cert.claims.template import MACHINE, PROVED, Claim, Workspace, require
from ksubmod_cert.claims.tools import exact, multipliers
from ksubmod_cert.proving.forms import form

SIZES = ((4, 1), (3, 2), (2, 3), (2, 4))


def verify(workspace: Workspace, pairwise: bool = True) -> str:
    problems: multipliers.Problems = {}
    for n, k in SIZES:
        local = exact.local_conditions(n, k)
        goals = {exact.pair_name(*pair): form(exact.corners(*pair)) for pair in exact.pairs(n, k)}
        require(all(row in goals.values() for row in local.values()), "a condition is not a pair's")
        local = {name: row for name, row in local.items() if pairwise or len(row) == 4}
        problems |= {f"k={k}: {name}": (local, goal) for name, goal in goals.items() if goal}
    return multipliers.prove(workspace, "local-conditions", problems)


CLAIM = Claim(
    statement="k-submodular ⇔ pairwise monotone and orthant submodular",
    place="§2.2",
    outcome=PROVED,
    checked=MACHINE,
    method="exact multipliers, at (n, k) = " + ", ".join(map(str, SIZES)),
    covers="4 small sizes",
    verify=verify,
    controls={"the pairwise conditions left out": {"pairwise": False}},
)
