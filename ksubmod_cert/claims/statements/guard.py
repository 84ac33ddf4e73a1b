"""Part 3 of proofs/audit-bounds.md. `root` is √t, and `a` is the allowance."""

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim
from ksubmod_cert.claims.tools import lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma

GROWING = "a >= 0, 0 <= gap <= new_gap, 0 <= root <= new_root"
STEPS = (
    Lemma(
        "D1: the heuristic plays",
        f"{GROWING}, deficit <= a*gap*root, lost <= new_gap",
        "deficit + lost <= new_gap*(a*new_root + 1)",
    ),
    Lemma(
        "D2: the shadow plays",
        f"{GROWING}, deficit <= gap*(a*root + 1)",
        "deficit <= new_gap*(a*new_root + 1)",
    ),
)

CLAIM = Claim(
    statement="The guarded policy earns what its shadow earns, less O(√T)",
    place="beyond the paper",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3",
    covers="every T",
    verify=lemmas.check_of("guard", STEPS),
    controls={
        "a heuristic that plays on past its allowance": lemmas.weakened(
            STEPS, "<= a*gap*root", "<= gap*(a*root + 1)"
        )
    },
    page="audit-bounds.md",
)
