"""Part 3 of proofs/gains.md."""

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace
from ksubmod_cert.claims.tools import lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma


def verify(workspace: Workspace, pairwise: str = "at1 + at2 >= 2*at0") -> str:
    return lemmas.prove(
        workspace, "lemma-2.1", [Lemma("G6: one more element", pairwise, "max(at1, at2) >= at0")]
    )


CLAIM = Claim(
    statement="Some maximiser labels every element",
    place="Lemma 2.1",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3",
    covers="every n and k ≥ 2",
    verify=verify,
    controls={"a function that is not k-submodular": {"pairwise": "at1 + at2 >= 2*at0 - 1"}},
    page="gains.md",
    needs=("gains",),
)
