"""See proofs/slips.md."""

from functools import partial

from ksubmod_cert.blackwell import Instance, Polytope
from ksubmod_cert.claims.template import MACHINE, REFUTED, Claim, Finding, Workspace, require


def verify(workspace: Workspace, in_x: int = -2) -> Finding:
    def worst(x: int, coefficient: int) -> int:  # affine in x, so the ends of X decide
        return max(x * y + 1 + coefficient * x for y in (0, 1))

    printed, full = (min((0, 1), key=partial(worst, coefficient=c)) for c in (0, in_x))
    require(worst(full, in_x) <= 0 < worst(printed, in_x), "dropping the term changes nothing")
    unit = Polytope.box(1, 0, 1)
    ours = Instance(unit, unit, lambda x, y: x * y + 1 + in_x * x).halfspace_oracle([1])
    require(abs(ours.x[0] - full) < 1e-6, "the corrected LP gives another x")
    workspace.record(
        "general-lp.json", {"payoff": "xy + 1 - 2x", "printed x": printed, "valid x": full}
    )
    return Finding(
        f"the printed LP picks x = {printed}, and only x = {full} is valid",
        f"for ℓ = xy + 1 − 2x ≤ 0, the worst y gives ℓ = {worst(printed, in_x)} at x = {printed} "
        f"and ℓ = {worst(full, in_x)} at x = {full}",
    )


CLAIM = Claim(
    statement="The general LP gives a valid halfspace oracle",
    place="§2.3",
    outcome=REFUTED,
    checked=MACHINE,
    method="exact example",
    covers="X = Y = [0, 1]",
    verify=verify,
    controls={"a payoff with no such term": {"in_x": 0}},
    page="slips.md",
    corrected="Keep the term linear in x alone in the objective.",
)
