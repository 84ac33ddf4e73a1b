"""Part 5 of proofs/clip-rule.md. `a` is α, `t` is θ and `w` is 1/k."""

from collections.abc import Sequence

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace
from ksubmod_cert.claims.tools import experiments, lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma

STEPS = (
    Lemma(
        "M1: the tangent at θ = 1/k",
        "0 < w <= 1/2, a >= 1 - w, t >= 0, l*(a + t) == t",
        "0 <= l <= w + (1 - w)*(t - w)",
    ),
    Lemma(
        "M2: the tangents add up to 1",
        "k*w == 1, total <= k*w + (1 - w)*(1 - k*w)",
        "total <= 1",
    ),
    Lemma("M3: the loss", "0 <= p <= 1, ai <= bi, others >= 0", "ai - p*ai - others <= (1 - p)*bi"),
    Lemma(
        "M4: one more label",
        "a > 0, t >= 0, b >= 0, l*(a + t) == t, p == max(l, c), total <= 0",
        "total + b*(t*(1 - p) - a*p) <= 0",
    ),
)


def verify(workspace: Workspace, steps: Sequence[Lemma] = STEPS) -> str:
    found = lemmas.prove(workspace, "monotone-clip-rule", steps)
    return f"{found}; {experiments.check_clip_rule(monotone=True)}"


CLAIM = Claim(
    statement="In the monotone game, p = max(L, c) is valid for every α ≥ 1 − 1/k",
    place="beyond the paper",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3",
    covers="every k",
    verify=verify,
    controls={
        "a smaller α": lemmas.weakened(STEPS, "a >= 1 - w", "a >= 99/100 - w"),
        "a negative gain": lemmas.weakened(STEPS, "b >= 0", "b >= -1"),
    },
    page="clip-rule.md",
)
