"""Part 1 of proofs/selection.md."""

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim
from ksubmod_cert.claims.tools import lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma

STEPS = (
    Lemma(
        "O1: one coordinate of one round",
        "y == x - eta*f",
        "2*eta*f*(x - u) == (x - u)**2 - (z - u)**2 + (eta*f)**2 - (y - z)**2 + 2*(y - z)*(u - z)",
    ),
    Lemma(
        "O2: the sum, where dd = D² and ff = Σ‖f‖²",
        "eta > 0, 0 <= first <= dd, last >= 0, ff >= 0, 2*eta*regret <= first - last + eta*eta*ff",
        "2*eta*regret <= dd + eta*eta*ff, eta*regret <= dd + eta*eta*ff",
    ),
)

CLAIM = Claim(
    statement="Gradient descent has regret at most D²/η + ηΣ‖f‖²",
    place="Theorem 2.4",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3",
    covers="every T and η",
    verify=lemmas.check_of("theorem-2.4", STEPS, "; half the stated bound suffices"),
    controls={"the gradients' term left out": lemmas.weakened(STEPS, "dd + eta*eta*ff", "dd")},
    page="selection.md",
)
