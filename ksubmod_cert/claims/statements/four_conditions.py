"""Part 1 of proofs/clip-rule.md, which explains the symbols. `a` is α and `t` is θ."""

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim
from ksubmod_cert.claims.tools import lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma

PAIR = "pi >= 0, pm >= 0, pi + pm <= 1, c == 2*pm + pi - 1"
TERM = "d == a*pi - t*(1 - pi), c == 2*pm + pi - 1"
STEPS = (
    Lemma(
        "R1: no entry of a is negative",
        "0 <= pi <= 1, ai <= bi, rest >= 0",
        "(1 - pi)*ai - rest <= (1 - pi)*bi",
    ),
    Lemma(
        "R2: another label has −s",
        f"{PAIR}, ai <= bi, rest >= s*(1 - pi - pm)",
        "(1 - pi)*ai + pm*s - rest <= (1 - pi)*bi + s*c",
    ),
    Lemma("R3: s is best at an end", "low <= s <= high", "s*c <= max(low*c, high*c)"),
    Lemma(
        "R4: label i has −s",
        "0 <= pi <= 1, s >= 0, -s <= bi, rest >= s*(1 - pi)",
        "-(1 - pi)*s - rest <= (1 - pi)*(bi + min(bi, 0))",
    ),
    Lemma("R5: p ≥ L", f"{TERM}, pi*(a + t) >= t, bi >= v", "d >= 0, d*bi >= d*v"),
    Lemma(
        "R6: b ≥ 0",
        "0 <= u <= v, 0 <= xm <= top, other <= top",
        "max(xm*v, other*u) <= u*top + (v - u)*xm",
    ),
    Lemma("R7: b_m < 0", "0 < u <= v", "max(c*u, c*v) == c*u + (v - u)*max(c, 0)"),
    Lemma(
        "R8: a term",
        TERM,
        "t*c - d == 2*t*pm - a*pi, t*max(c, 0) - d == t*max(2*pm, 1 - pi) - a*pi",
    ),
    Lemma(
        "R9: p ≤ U",
        "d == a*pm - t*(1 - pm), pm*(2 + 2*a) <= a + 2*t",
        "d - t*(1 - pm) + 2*(1 - t)*pm - a*(1 - pm) <= 0",
    ),
)

CLAIM = Claim(
    statement="Four families of conditions make p valid in the general game",
    place="beyond the paper",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3",
    covers="every k ≥ 2, α > 0",
    verify=lemmas.check_of("four-conditions", STEPS),
    controls={"the fourth family left out": lemmas.weakened(STEPS, "(v - u)*xm", "0")},
    page="clip-rule.md",
)
