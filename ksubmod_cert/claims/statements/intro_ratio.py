"""See proofs/slips.md."""

from fractions import Fraction

from ksubmod_cert.claims.template import MACHINE, REFUTED, Claim, Finding, Workspace, require
from ksubmod_cert.claims.tools import lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma


def verify(workspace: Workspace, numerator: int = 2) -> Finding:
    ratio = Fraction(numerator * 2, 2 * 2 - 1)
    require(ratio > 1, f"the ratio {ratio} is possible")
    workspace.record("intro-ratio.json", {"k": 2, "printed ratio": ratio})
    step = Lemma(
        "X1: the printed ratio, and 1/(1 + α) at α = 1 − 1/k",
        f"k >= 1, printed*(2*k - 1) == {numerator}*k, a*k == k - 1, r*(1 + a) == 1",
        "printed > 1, r*(2*k - 1) == k",
    )
    lemmas.prove(workspace, "intro-ratio", [step])
    return Finding(
        "the printed ratio is above 1",
        f"k = 2 gives {2 * numerator}/(4 − 1) = {ratio} of the optimum",
    )


CLAIM = Claim(
    statement="The monotone ratio is 2k/(2k−1)",
    place="§1.1",
    outcome=REFUTED,
    checked=MACHINE,
    method="exact example; Z3 for every k, and for the correction",
    covers="every k",
    verify=verify,
    controls={"the corrected ratio": {"numerator": 1}},
    page="slips.md",
    corrected="The ratio is k/(2k−1), as Theorem 4.2 has it.",
)
