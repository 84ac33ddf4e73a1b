"""Join and meet act on each element alone, so one element settles every n."""

import itertools

from ksubmod_cert.claims.template import MACHINE, PROVED, Claim, Workspace, require
from ksubmod_cert.lattice import join, meet


def verify(workspace: Workspace, k: int = 1) -> str:
    for a, b in itertools.product(range(k + 1), repeat=2):
        require(bool(*join((a,), (b,))) == (a > 0 or b > 0), f"{a} ⊔ {b} is not the union")
        require(bool(*meet((a,), (b,))) == (a > 0 and b > 0), f"{a} ⊓ {b} is not the intersection")
    return "join is union and meet is intersection"


CLAIM = Claim(
    statement="k = 1 is submodularity",
    place="§2.2",
    outcome=PROVED,
    checked=MACHINE,
    method="all cases for one element",
    covers="each element",
    verify=verify,
    controls={"k = 2": {"k": 2}},
)
