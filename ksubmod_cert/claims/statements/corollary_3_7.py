"""Theorems 3.2 and 3.6 give a 1/2-regret of at most 3n√(kT)/2, at nk + 1 evaluations a round."""

import itertools
from functools import partial

from ksubmod_cert.claims.template import TESTED, Claim, Workspace, require
from ksubmod_cert.claims.tools import experiments
from ksubmod_cert.online import OnlineMaximizer


def verify(workspace: Workspace, kind: type[OnlineMaximizer] = OnlineMaximizer) -> str:
    share = experiments.check_regret(False, kind)
    learner, calls = OnlineMaximizer(7, 3, policy="plain"), itertools.count()
    learner.play()
    learner.update(lambda x: 0 * next(calls))
    require(next(calls) == 7 * 3 + 1, "a round does not take nk + 1 evaluations")
    return f"the regret reaches {share:.2f} of the bound at most"


CLAIM = Claim(
    statement="A polynomial-time algorithm has 1/2-regret O(nk√T)",
    place="Corollary 3.7",
    outcome=TESTED,
    method="runs against the brute-force optimum",
    covers="n = 3, k = 2…4, T = 120",
    verify=verify,
    control=partial(verify, kind=experiments.Stubborn),
    control_is="a player that never learns",
    needs=("theorem-3.2", "theorem-3.6"),
)
