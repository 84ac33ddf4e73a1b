"""Part 2 of proofs/selection.md. `a` is α."""

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim
from ksubmod_cert.claims.tools import lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma

STEPS = (
    Lemma(
        "S1: one more label of a mean",
        "p >= 0, low <= v <= high, low*mass <= mean <= high*mass",
        "low*(mass + p) <= mean + p*v <= high*(mass + p)",
    ),
    Lemma(
        "S2: the size of a loss, where pa = p·a and pb = p·b",
        "-1 <= ai <= 1, -1 <= pa <= 1, -1 <= pb <= 1, 0 <= a <= 1",
        "-3 <= ai - pa - a*pb <= 3",
    ),
    Lemma(
        "S3: one label, one round", "th == max(r, 0)", "max(r + l, 0)**2 <= th**2 + 2*th*l + l**2"
    ),
    Lemma(
        "S4: one more round, where root = √Σ‖ℓ̂‖², square = ‖ℓ̂‖² and product = θ·ℓ̂",
        "0 <= norm <= root + excess, root >= 0, excess >= 0, slack >= 0, new_root >= root, "
        "new_root**2 == root**2 + square, product <= norm*slack, "
        "new_norm**2 <= norm**2 + 2*product + square",
        "new_norm <= new_root + excess + slack",
    ),
    Lemma(
        "S5: one more of the kT entries of the losses",
        "-size <= l <= size, squares <= count*size**2",
        "squares + l**2 <= (count + 1)*size**2",
    ),
    Lemma(
        "S6: the rate, where root = √(kT)",
        "size >= 0, root >= 0, root**2 == count, squares <= count*size**2, "
        "rest >= 0, max(r, 0)**2 + rest <= squares, total <= r",
        "total <= size*root",
    ),
)

CLAIM = Claim(
    statement="A 1-selection algorithm with rate O(k√T) exists",
    place="Theorem 3.2",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3",
    covers="every k ≥ 2 and T",
    verify=lemmas.check_of("theorem-3.2", STEPS, "; the rate is 3√(kT)"),
    controls={
        "too small a bound on the loss": lemmas.weakened(STEPS, "a*pb <= 3", "a*pb <= 2"),
        "the oracle's slack left out": lemmas.weakened(STEPS, "excess + slack", "excess"),
        "half the rate": lemmas.weakened(STEPS, "size*root", "size*root/2"),
    },
    page="selection.md",
    needs=("clip-rule",),
)
