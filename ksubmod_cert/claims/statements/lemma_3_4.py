"""Part 1 of proofs/repair.md."""

from fractions import Fraction
from typing import Any

import numpy as np

from ksubmod_cert.claims.template import REFUTED, WRITTEN, Claim, Finding, Workspace, require
from ksubmod_cert.claims.tools import exact, multipliers
from ksubmod_cert.game import worst_case_loss

# monotone, α, θ, p, b, and for each label its own worst a
EXAMPLES = (
    (False, "1", "1/3 1/3 1/3", "1/6 5/12 5/12", "1 0 0", ("1 0 0", "0 0 0", "0 0 0")),
    (True, "1/2", "1/2 1/2", "1/3 2/3", "1 0", ("1 0", "0 0")),
)


def arithmetic(name: str, example: dict[str, Any], worst_a: list[list[Fraction]]) -> list[str]:
    alpha, theta, p, b, loss = (example[key] for key in ("alpha", "theta", "p", "b", "loss"))
    paid, slack = alpha * exact.dot(p, b), exact.dot(theta, loss)
    products = " + ".join(f"{t}·({entry})" for t, entry in zip(theta, loss, strict=True))
    return [
        f"{name} game, α = {alpha}: θ = {exact.vector(theta)}, "
        f"p = {exact.vector(p)}, b = {exact.vector(b)}",
        "  p solves the printed LP; label i's loss is aᵢ − p·a − αp·b, at its own worst a",
        *(
            f"  label {i + 1}: a = {exact.vector(a)}, "
            f"loss {a[i]} − {exact.dot(p, a)} − {paid} = {loss[i]}"
            for i, a in enumerate(worst_a)
        ),
        f"  θ·loss = {products} = {slack}, where the proof needs at most 0",
        f"  selection regret {loss[0]} > {loss[0]} − {slack} = {loss[0] - slack}, the optimiser's"
        " regret",
    ]


def verify(workspace: Workspace, repaired: bool = False) -> Finding:
    problems, record, shown = {}, {}, []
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
        slack = exact.dot(theta, loss)
        require(max(loss[1:]) <= 0 and slack > 0, f"θ·ℓ̂ is {slack}, so the lemma holds here")
        problems[name] = exact.y_conditions(len(p), monotone), exact.weighted_loss(theta, p, alpha)
        record[name] = {"alpha": alpha, "theta": theta, "p": p, "b": b, "loss": loss}
        record[name] |= {"selection regret": loss[0], "optimiser regret": loss[0] - slack}
        shown += arithmetic(name, record[name], worst_a)
    multipliers.prove(workspace, "lemma-3.4", problems)
    workspace.record("lemma-3.4-example.json", record)
    gaps = (
        f"{name}: {r['selection regret']} > {r['optimiser regret']}" for name, r in record.items()
    )
    return Finding("; ".join(gaps), "\n".join(shown))


CLAIM = Claim(
    statement="Algorithm 2's selection regret is at most its online linear optimiser's regret",
    place="Lemma 3.4",
    outcome=REFUTED,
    checked=WRITTEN,
    method="exact examples; exact LP multipliers show that p is optimal",
    covers="k = 3, and k = 2",
    verify=verify,
    controls={"the repaired oracle's p": {"repaired": True}},
    page="repair.md",
    corrected="It holds when p solves the lifted LP, where each label has its own worst a. "
    "The theorems stand.",
)
