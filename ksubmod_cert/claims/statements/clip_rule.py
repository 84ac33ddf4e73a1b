"""Parts 2 and 3 of proofs/clip-rule.md, which explains the symbols. `a` is α."""

from ksubmod_cert.claims.template import PROVED, WRITTEN, Claim, Workspace
from ksubmod_cert.claims.tools import experiments, lemmas
from ksubmod_cert.claims.tools.lemmas import Lemma

X_AT_L, Y_AT_L = "x*(a + t) == t", "y*(a + s) == s"
TOP_TWO = "t >= s >= 0, r == 1 - t - s, r >= 0"


def existence(alpha: str) -> list[Lemma]:
    return [
        Lemma("E1: L ≤ U", f"{alpha}, t >= 0", "t*(2 + 2*a) <= (a + t)*(a + 2*t)"),
        Lemma("E2: L grows with θ", f"{alpha}, t >= s >= 0, {X_AT_L}, {Y_AT_L}", "x >= y"),
        Lemma(
            "E3: ΣL ≤ 1", f"0 < w <= 1/2, a >= 1 - w, t >= 0, {X_AT_L}", "x <= w + (1 - w)*(t - w)"
        ),
        Lemma("E4: ΣU ≥ 1", f"{alpha}, k >= 2", "k*a + 2 >= 2 + 2*a"),
        Lemma("E5: k = 2, α = 1", "0 <= t <= 1, 4*p == 1 + 2*t", "t*max(2*(1 - p), 1 - p) <= p"),
        Lemma("E6: an easy term", "2*q + p <= 1, p*(a + t) >= t", "t*max(2*q, 1 - p) <= a*p"),
        Lemma(
            "E7: all but the first at U",
            f"{alpha}, 0 <= t <= 1, k >= 3, (1 - x)*(2 + 2*a) == (k - 1)*a + 2*(1 - t)",
            "x*(a + t) <= t",
        ),
    ]


def case_a(alpha: str) -> list[Lemma]:
    return [
        Lemma(
            "A1: x ≥ 1/2",
            f"{alpha}, 0 <= t <= 1, {X_AT_L}",
            "2*x*(1 - t) <= a*(1 - x), t*(1 - x) == a*x",
        ),
        Lemma(
            "A2: a chord",
            "1/3 <= x <= 1/2, 0 <= 2*p <= 1 - x",
            "max(2*x, 1 - p)*(1 - x) <= (1 - x) - 2*(1 - 2*x)*p",
        ),
        Lemma("A3: Chebyshev's sum inequality", "t >= s, x >= y", "t*x + s*y >= t*y + s*x"),
        Lemma(
            "A4: 1/(k − 1) ≥ (1 − α)/α",
            "k >= 3, a*k >= k - 1, m >= 0, dot*(k - 1) >= m",
            "dot*a >= m*(1 - a)",
        ),
        Lemma(
            "A5: x < 1/2",
            f"{alpha}, 0 <= t <= 1, {X_AT_L}, 1/3 <= x <= 1/2, dot*a >= (1 - t)*(1 - x)*(1 - a)",
            "(1 - t)*(1 - x) - 2*(1 - 2*x)*dot <= a*(1 - x)**2",
        ),
    ]


def cases_b_and_c(alpha: str) -> list[Lemma]:
    crowded = f"{alpha}, {TOP_TWO}, x >= y, x + 2*y > 1"
    three = f"{crowded}, (1 - x - y)*(2 + 2*a) == a + 2*r, x*(a + t) >= t, y*(a + s) >= s"
    c, d1, d2 = (
        "2*y*t + 2*x*(1 - t) <= a",
        "2*x*(1 - t) <= a*(1 - x)",
        "2*y*t + r*(x + y) <= a*(1 - y)",
    )
    return [
        Lemma(
            "B1: condition C",
            f"{crowded}, {X_AT_L}, {Y_AT_L}",
            "2*y*t + 2*x*s + r*max(2*x, 1) <= a",
        ),
        Lemma(
            "B2: D from C", f"t >= 0, {X_AT_L}, x + 2*y > 1, 2*y*t + rest <= a", "rest <= a*(1 - x)"
        ),
        Lemma("C1: only k = 3", f"{crowded}, (1 - x - y)*(2 + 2*a) == (k - 2)*a + 2*r", "k < 4"),
        Lemma("C2: x at L", f"{three}, {X_AT_L}", f"{c}, {d1}, {d2}"),
        Lemma("C3: x = y", f"{three}, x == y", f"{c}, {d1}, {d2}"),
    ]


def verify(workspace: Workspace, least: str = "25/32") -> str:
    alpha = f"{least} <= a <= 1"
    found = lemmas.prove(
        workspace, "clip-rule", [*existence(alpha), *case_a(alpha), *cases_b_and_c(alpha)]
    )
    return f"{found}; {experiments.check_clip_rule(monotone=False)}"


CLAIM = Claim(
    statement="The clip rule is valid at α = 1, "
    "and for k ≥ 3 at every α from max(25/32, 1 − 1/k) to 1",
    place="beyond the paper",
    outcome=PROVED,
    checked=WRITTEN,
    method="Z3",
    covers="every k ≥ 2",
    verify=verify,
    controls={"α = 0.78": {"least": "39/50"}},
    page="clip-rule.md",
    needs=("four-conditions",),
)
