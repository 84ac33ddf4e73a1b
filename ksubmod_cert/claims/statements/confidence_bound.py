"""Part 2 of proofs/audit-bounds.md."""

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim
from ksubmod_cert.claims.tools import lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma

STEPS = (
    Lemma(
        "V1: the range of a hidden gain",
        "own <= b_own <= largest, own + other >= 0, other <= b_other <= second",
        "-second <= own <= largest",
    ),
    Lemma(
        "V2: the weights 1/(t(t + 1)) add up to at most 1",
        "t >= 1, (1 - total)*t == 1, w*t*(t + 1) == 1",
        "(1 - (total + w))*(t + 1) == 1, total + w <= 1",
    ),
    Lemma(
        "V3: from the martingale to the optimum",
        "lam > 0, lam*m - lam*lam*v/2 <= cost, lam*share == cost, optimum <= evidence + m",
        "optimum <= evidence + share + lam*v/2",
    ),
)

CLAIM = Claim(
    statement="The auditor's bound with stated confidence holds with at least that probability",
    place="beyond the paper",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3; Hoeffding's lemma and Ville's inequality are used without proof",
    covers="every n, k and T",
    verify=lemmas.check_of("confidence-bound", STEPS),
    controls={
        "the monotone range for any function": lemmas.weakened(STEPS, "-second <= own", "0 <= own")
    },
    page="audit-bounds.md",
    needs=("theorem-3.6",),
)
