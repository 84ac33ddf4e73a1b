"""Part 1 of proofs/audit-bounds.md."""

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim
from ksubmod_cert.claims.tools import lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma

STEPS = (
    Lemma(
        "U1: one more round",
        "optimum <= earned + caps, value <= reward + cap",
        "optimum + value <= (earned + reward) + (caps + cap)",
    ),
    Lemma(
        "U2: one more constraint",
        "price >= 0, used <= limit, charged <= paid",
        "charged + price*used <= paid + price*limit",
    ),
    Lemma(
        "U3: one more element",
        "caps - charged <= total, cap - charge <= best",
        "(caps + cap) - (charged + charge) <= total + best",
    ),
    Lemma(
        "U4: the bound",
        "optimum <= earned + caps, caps - charged <= total, charged <= paid",
        "optimum <= earned + paid + total",
    ),
    Lemma(
        "U5: gains that are rounded up",
        "b <= b_up, c <= c_up, least <= least_up",
        "b + min(c, least) <= b_up + min(c_up, least_up)",
    ),
)

CLAIM = Claim(
    statement="The auditor's certain bound is at least the optimum, with or without constraints",
    place="beyond the paper",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3",
    covers="every n, k and T",
    verify=lemmas.check_of("certain-bound", STEPS),
    controls={"a negative price": lemmas.weakened(STEPS, "price >= 0", "price >= -1")},
    page="audit-bounds.md",
    needs=("cap", "lemma-2.1"),
)
