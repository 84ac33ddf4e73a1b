"""Parts 1 and 2 of proofs/gains.md. A relabelling sends a to u and b to v."""

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace
from ksubmod_cert.claims.tools import inequalities, lemmas
from ksubmod_cert.claims.tools.inequalities import Inequality
from ksubmod_cert.claims.tools.lemmas import Lemma

ZERO_STAYS = "(a == 0 and u == 0 or a > 0 and u > 0), (b == 0 and v == 0 or b > 0 and v > 0)"
ONE_TO_ONE = "(a == b and u == v or a != b and u != v)"
JOIN, MEET = (
    "(max({0}, {1}) if {0} == 0 or {1} == 0 or {0} == {1} else 0)",
    "({0} if {0} == {1} else 0)",
)
INEQUALITIES = (
    Inequality("G3", "f(1,1) + f(1,2) >= 2*f(1,0)", 2),
    Inequality("G4", "f(1,1,1) - f(1,0,1) <= f(1,1,0) - f(1,0,0)", 1),
    Inequality("G5", "f(1,1) >= f(1,0)", 1, monotone=True),
)


def verify(workspace: Workspace, relabelling: str = f"{ZERO_STAYS}, {ONE_TO_ONE}") -> str:
    steps = [
        Lemma(
            name,
            f"{relabelling}, c == {rule.format('a', 'b')}, w == {rule.format('u', 'v')}",
            "c == 0 and w == 0 or c == a and w == u or c == b and w == v",
        )
        for name, rule in (("G1: relabelling keeps ⊔", JOIN), ("G2: relabelling keeps ⊓", MEET))
    ]
    found = lemmas.prove(workspace, "gains", steps)
    return f"{found}; {inequalities.prove(workspace, 'gains', INEQUALITIES)}"


CLAIM = Claim(
    statement="A proof at one size holds at all larger ones, "
    "so gains are pairwise monotone and never grow",
    place="beyond the paper",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3, and the checker of prove",
    covers="every n and k",
    verify=verify,
    controls={"a relabelling that merges labels": {"relabelling": ZERO_STAYS}},
    page="gains.md",
)
