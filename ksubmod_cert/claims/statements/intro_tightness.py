"""Part 5 of proofs/main-theorems.md. `a` is α."""

from fractions import Fraction

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace, require
from ksubmod_cert.claims.tools import lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma
from ksubmod_cert.game import best_alpha


def verify(workspace: Workspace, k: int = 3) -> str:
    ratio = 1 / (1 + Fraction(best_alpha(k, monotone=False)))
    require(ratio > Fraction(1, 2), f"the proved ratio for k = {k} is only {ratio}")
    workspace.record("intro-tightness.json", {"k": k, "ratio of the clip rule": ratio})
    step = Lemma(
        "T11: the ratio of the clip rule",
        "k >= 3, w*k == 1, a == max(25/32, 1 - w), ratio*(1 + a) == 1",
        "ratio > 1/2",
    )
    found = lemmas.prove(workspace, "intro-tightness", [step])
    return f"{found}; it is {ratio} for k = {k}. Oshima has such ratios offline (arXiv:1907.12942)"


CLAIM = Claim(
    statement="For each fixed k ≥ 3, the ratio can exceed 1/2",
    place="our reading of 'tight' in §1.1; the paper claims it over all k, which stands",
    outcome=PROVED,
    checked=WRITTEN,
    method="the clip rule in Theorem 3.6",
    covers="every k ≥ 3",
    verify=verify,
    controls={"k = 2": {"k": 2}},
    page="main-theorems.md",
    needs=("theorem-3.2", "theorem-3.6"),
)
