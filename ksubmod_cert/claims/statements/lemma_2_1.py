"""An unassigned element can take label 1 or 2 at no loss. Repeat until none is left."""

from functools import partial

from ksubmod_cert.claims.template import PROVED, Claim, Workspace
from ksubmod_cert.claims.tools import lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma


def verify(workspace: Workspace, pairwise: str = "at1 + at2 >= 2*at0") -> str:
    return lemmas.prove(
        workspace, "lemma-2.1", [Lemma("one more element", pairwise, "max(at1, at2) >= at0")]
    )


CLAIM = Claim(
    statement="Some maximiser labels every element",
    place="Lemma 2.1",
    outcome=PROVED,
    method="Z3 for the step of a written induction",
    covers="every n, k ≥ 2",
    verify=verify,
    control=partial(verify, pairwise="at1 + at2 >= 2*at0 - 1"),
    control_is="a function that is not k-submodular",
)
