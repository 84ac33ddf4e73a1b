"""Part 2 of proofs/main-theorems.md."""

import itertools

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace, require
from ksubmod_cert.claims.tools import experiments, lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma
from ksubmod_cert.online import OnlineMaximizer


def verify(
    workspace: Workspace, kind: type[OnlineMaximizer] = OnlineMaximizer, ratio: str = "1/2"
) -> str:
    step = Lemma(
        "T7: α = 1, where rk = √k and rt = √T",
        "n >= 1, rk >= 1, rt >= 0, k == rk*rk, g == 3*rk*rt, optimum <= 2*earned + n*g",
        f"{ratio}*optimum - earned <= 3*n*rk*rt/2 <= 3*n*k*rt/2",
    )
    found = lemmas.prove(workspace, "corollary-3.7", [step])
    share = experiments.check_regret(False, kind)
    learner, calls, counts = OnlineMaximizer(7, 3, policy="plain"), itertools.count(), []

    def counted(x: object) -> int:
        return 0 * next(calls)

    for _ in range(2):  # the first round also finds out whether it takes tuples
        learner.play()
        learner.update(counted)
        counts.append(next(calls))
    require(counts[1] - counts[0] - 1 == 7 * 3 + 1, "a round does not take nk + 1 evaluations")
    return f"{found}; in runs, the regret reaches {share:.2f} of the bound at most"


CLAIM = Claim(
    statement="A polynomial-time algorithm has 1/2-regret O(nk√T)",
    place="Corollary 3.7",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3; runs against the brute-force optimum",
    covers="every n, k and T",
    verify=verify,
    controls={
        "a player that never learns": {"kind": experiments.Stubborn},
        "the ratio 3/5": {"ratio": "3/5"},
    },
    page="main-theorems.md",
    needs=("theorem-3.2", "theorem-3.6", "embedding"),
)
