"""One round of Algorithm 2 in which the selection regret exceeds the OLO regret.

p is optimal for the printed LP: θ·ℓ ≤ 0 on all of Y, and y = 0 attains 0. Gradient descent may
start at θ. Only one entry of ℓ̂ is positive, so the OLO regret is that entry less θ·ℓ̂.
"""

from fractions import Fraction
from functools import partial

import numpy as np

from ksubmod_cert.claims.template import REFUTED, Claim, Workspace, require
from ksubmod_cert.claims.tools import exact, multipliers
from ksubmod_cert.game import worst_case_loss

# monotone, α, θ, p, b, and for each label its own worst a
EXAMPLES = (
    (False, "1", "1/3 1/3 1/3", "1/6 5/12 5/12", "1 0 0", ("1 0 0", "0 0 0", "0 0 0")),
    (True, "1/2", "1/2 1/2", "1/3 2/3", "1 0", ("1 0", "0 0")),
)


def verify(workspace: Workspace, repaired: bool = False) -> str:
    problems, record = {}, {}
    for monotone, alpha_text, *vectors, hidden in EXAMPLES:
        name, alpha = "monotone" if monotone else "general", Fraction(alpha_text)
        theta, p, b = map(exact.fractions, vectors)
        p = theta if repaired else p
        worst_a = [exact.fractions(a) for a in hidden]
        require(all(exact.in_y(a, b, monotone) for a in worst_a), "an a is not in Y(b)")
        loss = [exact.loss(p, a, b, alpha)[i] for i, a in enumerate(worst_a)]
        require(
            np.allclose(worst_case_loss(p, b, float(alpha), monotone), np.array(loss, float)),
            "ℓ̂ differs",
        )
        slack = sum(t * entry for t, entry in zip(theta, loss, strict=True))
        require(max(loss[1:]) <= 0 and slack > 0, f"θ·ℓ̂ is {slack}, so the lemma holds here")
        problems[name] = exact.y_conditions(len(p), monotone), exact.weighted_loss(theta, p, alpha)
        record[name] = {"alpha": alpha, "theta": theta, "p": p, "b": b, "loss": loss}
        record[name] |= {"selection regret": loss[0], "OLO regret": loss[0] - slack}
    multipliers.prove(workspace, "lemma-3.4", problems)
    workspace.record("lemma-3.4-example.json", record)
    return "; ".join(
        f"{name}: regret {r['selection regret']} > {r['OLO regret']}" for name, r in record.items()
    )


CLAIM = Claim(
    statement="Algorithm 2's selection regret is at most its OLO regret",
    place="Lemma 3.4",
    outcome=REFUTED,
    method="exact examples; exact LP multipliers show that p is optimal",
    covers="general k = 3, monotone k = 2",
    verify=verify,
    control=partial(verify, repaired=True),
    control_is="the repaired oracle's p",
    corrected="It holds when p solves the lifted LP, where each label has its own worst a.",
)
