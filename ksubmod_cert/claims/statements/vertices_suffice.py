"""See proofs/slips.md."""

from fractions import Fraction

from ksubmod_cert.claims.template import FALSE, MACHINE, Claim, Finding, Workspace, require
from ksubmod_cert.claims.tools import exact


def verify(workspace: Workspace, offset: Fraction = Fraction(1, 4)) -> Finding:
    def best(y: Fraction) -> Fraction:
        return min(x * (1 - y) + (1 - x) * y - offset for x in (0, 1))

    values = {str(y): best(y) for y in exact.fractions("0 1/2 1")}
    require(
        max(values["0"], values["1"]) <= 0 < values["1/2"], "the vertices give the right answer"
    )
    workspace.record("vertices-suffice.json", {"the best response's value, by y": values})
    least = ", ".join(f"{value} at y = {y}" for y, value in values.items())
    return Finding(
        "both vertices have a response, and y = 1/2 has none",
        f"for ℓ = x(1 − y) + (1 − x)y − {offset} ≤ 0, the least ℓ is {least}",
    )


CLAIM = Claim(
    statement="A response at each vertex of Y gives one for every y",
    place="a shortcut of our own for §2.3; the paper does not take it",
    outcome=FALSE,
    checked=MACHINE,
    method="exact example",
    covers="X = Y = [0, 1]",
    verify=verify,
    controls={"a satisfiable instance": {"offset": Fraction(1, 2)}},
    page="slips.md",
    corrected="Every y must be covered, or every halfspace.",
)
