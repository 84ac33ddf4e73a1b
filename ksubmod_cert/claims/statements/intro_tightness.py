"""For a fixed k ≥ 3 the clip rule beats 1/2, so 1/2 is not tight there."""

from fractions import Fraction
from functools import partial

from ksubmod_cert.claims.template import REFUTED, Claim, Workspace, require
from ksubmod_cert.game import best_alpha


def verify(workspace: Workspace, k: int = 3) -> str:
    ratio = 1 / (1 + Fraction(best_alpha(k, monotone=False)))
    require(ratio > Fraction(1, 2), f"the proved ratio for k = {k} is only {ratio}")
    workspace.record("intro-tightness.json", {"k": k, "ratio of the clip rule": ratio})
    return f"the clip rule gives {ratio} for k = {k}"


CLAIM = Claim(
    statement="The ratio 1/2 is tight, read for each fixed k",
    place="abstract, §1.1",
    outcome=REFUTED,
    method="the clip rule in Theorem 3.6",
    covers="every k ≥ 3",
    verify=verify,
    control=partial(verify, k=2),
    control_is="k = 2",
    needs=("clip-rule", "theorem-3.6"),
    corrected="1/2 can be tight only for k ≤ 2 and in the limit of large k.",
)
