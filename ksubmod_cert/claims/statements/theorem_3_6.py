"""Part 1 of proofs/main-theorems.md. `a` is α; `pa` is p·a and `pb` is p·b."""

from collections.abc import Sequence
from functools import partial

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace
from ksubmod_cert.claims.tools import expectation, lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma
from ksubmod_cert.functions import BlackBox, Function
from ksubmod_cert.lattice import Assignment

STEPS = (
    Lemma(
        "T1: a gain is in [−1, 1]",
        "0 <= with_j <= 1, 0 <= without <= 1",
        "-1 <= with_j - without <= 1",
    ),
    Lemma(
        "T2: one element",
        "a_best == before - cleared, a_drawn == after - cleared, loss == a_best - pa - a*pb, "
        "noise == (pa - a_drawn) + a*(pb - b_drawn)",
        "before - after == loss + a*b_drawn + noise",
    ),
    Lemma(
        "T3: one more element",
        "best - before == losses + a*(built - empty) + noises, "
        "before - after == loss + a*b_drawn + noise, b_drawn == new_built - built",
        "best - after == (losses + loss) + a*(new_built - empty) + (noises + noise)",
    ),
    Lemma(
        "T4: one more round",
        "a >= 0, empty >= 0, best - reward == loss + a*(reward - empty) + noise, "
        "optimum <= (1 + a)*earned + losses + noises",
        "optimum + best <= (1 + a)*(earned + reward) + (losses + loss) + (noises + noise)",
    ),
    Lemma("T5: one more selection game", "losses <= j*g, loss <= g", "losses + loss <= (j + 1)*g"),
    Lemma(
        "T6: the ratio, in expectation",
        "a >= 0, n >= 1, g >= 0, ratio*(1 + a) == 1, optimum <= (1 + a)*earned + n*g",
        "ratio*optimum - earned <= ratio*n*g <= n*g",
    ),
)


def verify(workspace: Workspace, steps: Sequence[Lemma] = STEPS, spoiled: bool = False) -> str:
    def adversary(plays: tuple[Assignment, ...], k: int) -> Function:
        if spoiled:
            return BlackBox(lambda x: int(all(x)), expectation.N, k)
        return expectation.sample_function(k, False, len(plays))

    found = lemmas.prove(workspace, "theorem-3.6", steps)
    paths = sum(
        expectation.check_theorem(partial(adversary, k=k), k, rounds, alpha, False)
        for k, rounds, alpha in ((2, 4, 1.0), (3, 2, 1.0), (3, 2, 25 / 32))
    )
    return f"{found}; the joined steps hold exactly over all {paths:,} sample paths of tiny runs"


CLAIM = Claim(
    statement="Algorithm 3's expected 1/(1+α)-regret is at most n·g(k, T)",
    place="Theorem 3.6",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3",
    covers="every n, k ≥ 2, T",
    verify=verify,
    controls={
        "a function that is not k-submodular": {"spoiled": True},
        "a negative f(0)": lemmas.weakened(STEPS, "empty >= 0", "empty >= -1"),
    },
    page="main-theorems.md",
    needs=("gains", "lemma-2.1"),
)
