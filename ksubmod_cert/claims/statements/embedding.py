"""See proofs/slips.md."""

from ksubmod_cert.claims.template import (
    REFUTED,
    WRITTEN,
    Claim,
    ClaimFailed,
    Finding,
    Workspace,
    require,
)
from ksubmod_cert.claims.tools import exact, lemmas, multipliers
from ksubmod_cert.claims.tools.lemmas import Lemma
from ksubmod_cert.lattice import Assignment
from ksubmod_cert.proving.forms import form


def halves(x: Assignment) -> tuple[Assignment, Assignment]:
    """S and V∖T."""
    return tuple(int(i == 1) for i in x), tuple(int(i != 2) for i in x)


def one_element() -> Lemma:
    """s and t say whether an element is in S and in T under x, and u and v under y."""
    bits = ", ".join(f"({name} == 0 or {name} == 1)" for name in "stuv")
    cap_1, cup_1, cap_2, cup_2 = "s*u", "max(s, u)", "(1 - t)*(1 - v)", "max(1 - t, 1 - v)"
    return Lemma(
        "X2: the four sets of x ⊔ y and x ⊓ y",
        f"{bits}, s + t <= 1, u + v <= 1, clash == s*v + t*u",
        f"min({cup_1}, {cap_2}) == max(s, u) - clash, "
        f"max({cup_1}, {cap_2}) == 1 - (max(t, v) - clash), "
        f"{cap_1} == min(s, u), {cup_2} == 1 - min(t, v)",
    )


def verify(workspace: Workspace, subtracted: int = 1) -> Finding:
    def printed(x: Assignment) -> int:  # for g = |·|
        return sum(map(sum, halves(x))) - subtracted * x.count(2)

    if (pair := exact.violation(printed, 2, 2)) is None:
        raise ClaimFailed("the function is bisubmodular")
    shifted = sum(map(sum, halves((2, 2)))) - 2
    require(shifted < 0, "subtracting g(V) leaves it nonnegative")
    workspace.record(
        "embedding-example.json", {"g": "|S|", "x, y": pair, "with g(V), at T = V": shifted}
    )
    problems: multipliers.Problems = {}
    for n in (2, 3):
        submodular = exact.local_conditions(n, 1)
        for x, y in exact.pairs(n, 2):
            goal = form((s, sign) for z, sign in exact.corners(x, y) for s in halves(z))
            problems |= {exact.pair_name(x, y): (submodular, goal)} if goal else {}
    proof = multipliers.prove(workspace, "embedding", problems)
    every_n = lemmas.prove(workspace, "embedding", [one_element()])
    values = [printed(z) for z, _ in exact.corners(*pair)]
    return Finding(
        f"for the correction, {every_n}, and {proof}",
        f"g(S) = |S|, n = 2, x = {pair[0]}, y = {pair[1]}, where label 1 is S and label 2 is T:\n"
        f"f(x) + f(y) = {values[2]} + {values[3]} "
        f"< {values[0]} + {values[1]} = f(x ⊔ y) + f(x ⊓ y)",
    )


CLAIM = Claim(
    statement="g(S) + g(V∖T) − g(T) is bisubmodular",
    place="§2.2",
    outcome=REFUTED,
    checked=WRITTEN,
    method="exact example; for the correction, Z3, and exact multipliers at n = 2, 3",
    covers="n = 2",
    verify=verify,
    controls={"the term g(T) left out": {"subtracted": 0}},
    page="slips.md",
    corrected="Use (g(S) + g(V∖T))/2, which is bisubmodular for every n.",
)
