"""Part 3 of proofs/gains.md."""

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim
from ksubmod_cert.claims.tools import lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma

STEPS = (Lemma("G6: one more element", "at1 + at2 >= 2*at0", "max(at1, at2) >= at0"),)

CLAIM = Claim(
    statement="Some maximiser labels every element",
    place="Lemma 2.1",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3",
    covers="every n and k ≥ 2",
    verify=lemmas.check_of("lemma-2.1", STEPS),
    controls={"a function that is not k-submodular": lemmas.weakened(STEPS, "2*at0", "2*at0 - 1")},
    page="gains.md",
    needs=("gains",),
)
