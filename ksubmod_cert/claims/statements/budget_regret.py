"""Parts 2 and 3 of proofs/budgets.md. `old` and `new` are √Q before and after a round."""

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim
from ksubmod_cert.claims.tools import lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma

STEPS = (
    Lemma(
        "N1: one entry of the regularised objective",
        "lam >= 0",
        "(total + g)*y - lam*y*y/2 == total*x - lam*x*x/2 + g*x "
        "+ (total - lam*x)*(y - x) + g*(y - x) - lam*(y - x)**2/2",
    ),
    Lemma("N2: two points of P are close", "0 <= x <= 1, 0 <= y <= 1", "(y - x)**2 <= x + y"),
    Lemma(
        "N3: what a round can add",
        "d > 0, g >= 0, old >= 0, new >= 0, new*new == old*old + g*g, "
        "move >= 0, move*move <= 2*d*d, lam*d == old",
        "g*move - lam*move*move/2 <= 2*d*(new - old)",
    ),
    Lemma(
        "N4: one more round",
        "phi <= earned + 2*d*old, next_phi <= phi + pay + 2*d*(new - old)",
        "next_phi <= (earned + pay) + 2*d*new",
    ),
    Lemma(
        "N5: one element, at the optimiser's own prices",
        "lam >= 0, tau >= 0, tau*(1 - q) == 0, squares >= 0, 0 <= top <= q, z <= tau + lam*top",
        "max(z, 0) <= (tau*q + lam*squares/2) + lam*q",
    ),
    Lemma(
        "N6: the regret",
        "d > 0, new >= 0, lam*d == new, mass <= d*d, "
        "bound <= phi + lam*mass, phi <= earned + 2*d*new",
        "bound - earned <= 3*d*new",
    ),
    Lemma(
        "N7: the ratio",
        "beta >= 0, empty >= 0, ratio*(1 + beta) == 1, "
        "optimum <= reward + paid + regret, paid == beta*(reward - empty) + slack",
        "ratio*optimum - reward <= ratio*(regret + slack)",
    ),
)

CLAIM = Claim(
    statement="The optimiser's regret is at most 3D√Q, "
    "so a sampler with β gives the ratio 1/(1 + β)",
    place="beyond the paper",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3; Cauchy–Schwarz and the conditions for a maximum are used without proof",
    covers="every n, k and T",
    verify=lemmas.check_of("budget-regret", STEPS),
    controls={
        "1.4 for the 2 in each round's share": lemmas.weakened(
            STEPS, "<= 2*d*(new - old)", "<= 7*d*(new - old)/5"
        ),
        "a negative f(0)": lemmas.weakened(STEPS, "empty >= 0", "empty >= -1"),
    },
    page="budgets.md",
    needs=("certain-bound",),
)
