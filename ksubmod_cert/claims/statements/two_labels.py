"""See proofs/slips.md."""

import itertools
from collections.abc import Callable

from ksubmod_cert.claims.template import MACHINE, REFUTED, Claim, Finding, Workspace, require
from ksubmod_cert.claims.tools import exact
from ksubmod_cert.lattice import join

VALUES = (1, 0, 2)  # of a function of one element, by its label


def printed(a: int, b: int, label: int) -> bool:
    return label in (a, b) and not a == b == label


def corrected(a: int, b: int, label: int) -> bool:
    return label in (a, b) and 3 - label not in (a, b)


def mismatches(rule: Callable[[int, int, int], bool]) -> list[tuple[int, ...]]:
    cases = itertools.product(range(3), range(3), (1, 2))
    return [(a, b, i) for a, b, i in cases if rule(a, b, i) != (join((a,), (b,)) == (i,))]


def verify(workspace: Workspace, rule: Callable[[int, int, int], bool] = printed) -> Finding:
    require(wrong := mismatches(rule), "the formula agrees with the join")
    require(not mismatches(corrected), "the corrected formula differs from the join")
    require(not exact.violation(lambda x: VALUES[x[0]], 1, 2), "the example is not bisubmodular")
    joined = next((label for label in (1, 2) if rule(1, 1, label)), 0)
    require(2 * VALUES[1] < VALUES[joined] + VALUES[1], "the example meets the inequality")
    workspace.record("two-labels.json", {"x, y and the label that is misplaced": wrong})
    return Finding(
        f"the formula differs from ⊔ in {len(wrong)} cases, and the correction in none",
        "X = Y = ({j}, ∅) gives (X₁ ∪ Y₁)∖(X₁ ∩ Y₁) = {j}∖{j} = ∅, but X ⊔ X is X\n"
        f"f(∅, ∅), f({{j}}, ∅), f(∅, {{j}}) = {exact.vector(VALUES)} is bisubmodular, and has "
        f"{VALUES[1]} + {VALUES[1]} < {VALUES[joined]} + {VALUES[1]} there",
    )


CLAIM = Claim(
    statement="k = 2 is the displayed bisubmodular inequality",
    place="§2.2",
    outcome=REFUTED,
    checked=MACHINE,
    method="all cases for one element",
    covers="each element",
    verify=verify,
    controls={"the corrected formula": {"rule": corrected}},
    page="slips.md",
    corrected="Remove X₂ ∪ Y₂ from X₁ ∪ Y₁, and X₁ ∪ Y₁ from X₂ ∪ Y₂.",
)
