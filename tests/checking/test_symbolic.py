from fractions import Fraction

import numpy as np
import pytest
import sympy

import brute_force
import ksubmod_cert as ks
from ksubmod_cert.functions import Formula

CAPPED = "sum(min(7, sum((j % 3 + 1) * x[j, i] for j in range(n))) for i in range(1, k + 1))"
COVER_MINUS_COST = (
    "sum(max(x[j, i], x[(j + 1) % n, i]) for j in range(n) for i in range(1, k + 1))"
    " + sum(3 * (x[j] != 0) for j in range(n)) - λ * sum(2 * (x[j] > 0) for j in range(n))"
)


def test_a_wide_formula_is_proved_and_a_slightly_changed_one_refuted():
    verdict = ks.check(Formula(CAPPED, 30, 3))
    assert (verdict.status, verdict.method, verdict.monotone) == ("proved", "symbolic", True)
    changed = Formula(CAPPED + " + 0.000001 * x[4, 1] * x[17, 2]", 30, 3)
    witness = ks.check(changed).witness
    assert changed(witness.join) + changed(witness.meet) - changed(witness.x) - changed(
        witness.y
    ) == Fraction(1, 10**6)


def test_a_violation_at_one_dense_point_is_found():
    needle = Formula(
        "sum(x[j] > 0 for j in range(n)) + all(x[j] == j % 3 + 1 for j in range(n))", 16, 3
    )
    assert ks.check(needle).status == "refuted"


@pytest.mark.parametrize(
    "term",
    [
        "max((j + 1) * x[j, i] for j in range(n))",
        "any(x[j] == i for j in range(n))",
        "1 - prod(1 - x[j, i] / 2 for j in range(n))",
    ],
)
def test_wide_maxima_and_products(term):
    text = f"sum({term} for i in range(1, k + 1))"
    verdict = ks.check(Formula(text, 12, 2), method="symbolic")
    assert (verdict.status, verdict.monotone) == ("proved", True)
    assert (
        ks.check(Formula(text + " + x[3, 1] * x[9, 2] / 999", 12, 2), method="symbolic").status
        == "refuted"
    )


def random_formula(random, depth):
    if depth == 0:
        return f"({random.integers(-1, 4)} * x[{random.integers(6)}, 1] + {random.integers(-1, 2)})"
    parts = ", ".join(random_formula(random, random.integers(depth)) for _ in range(6))
    return f"{random.choice(['sum', 'min', 'max', 'prod'][: 5 - depth])}([{parts}])"


@pytest.mark.parametrize("seed", range(40))
def test_named_rests_and_their_intervals_lose_nothing(seed, monkeypatch):
    monkeypatch.setattr("ksubmod_cert.formulas.intervals.ENUMERATED_POINTS", 2)
    random = np.random.default_rng(seed)
    f = Formula(f"x[0] + {random.choice([-1, 1])} * {random_formula(random, 1 + seed % 2)}", 6, 1)
    verdict, reference = ks.check(f, method="symbolic"), ks.check(f, method="exhaustive")
    assert (verdict.status, verdict.monotone) == (reference.status, reference.monotone)


def test_a_sympy_polynomial_in_the_count():
    x = sympy.symbols("x0:12")
    count = sum(sympy.Piecewise((1, label > 0), (0, True)) for label in x)
    assert ks.check(count * (23 - count), n=12, k=3).status == "proved"
    verdict = ks.check(count * (22 - count), n=12, k=3)
    assert (verdict.pairwise_monotone, verdict.orthant_submodular) == (False, True)


@pytest.mark.parametrize("seed", range(30))
def test_z3_agrees_with_brute_force(seed):
    random = np.random.default_rng(seed)
    a, b, c, d = random.integers(0, 4, 4)
    text = (
        f"min({a + 1}, sum(x[j] > 0 for j in range(n)) + {b} * x[0, 1]) + {c} * any(x)"
        f" + ({d} if x[1] == 2 else abs(x[2] - x[3]) / {5 * d + 1}) * {seed % 2}"
        f" - {seed % 3} * x[4, 1] ** 2 / 4"
    )
    f = Formula(text, 5, 2 if seed % 5 == 0 else 1 + seed % 2)
    verdict, reference = ks.check(f, method="symbolic"), ks.check(f, method="exhaustive")
    for name in ("status", "pairwise_monotone", "orthant_submodular", "monotone"):
        assert getattr(verdict, name) == getattr(reference, name)


def test_the_range_of_a_parameter():
    f = Formula(COVER_MINUS_COST, 12, 3)
    verdict = ks.check(f)
    assert verdict.status == "inconclusive"
    assert verdict.condition == (sympy.Symbol("λ") <= 2)
    assert ks.check(f.at(λ=2)).status == "proved"
    assert ks.check(f.at(λ=2.000001)).status == "refuted"


def test_the_condition_on_two_parameters_matches_brute_force():
    f = Formula("a * (x[0] != x[1]) + b * any(x) + sum(x[j] > 0 for j in range(n))", 2, 2)
    condition = ks.check(f).condition
    for a in range(-3, 4):
        for b in range(-3, 4):
            expected = brute_force.is_k_submodular(f.at(a=a, b=b), 2, 2)
            assert bool(condition.subs({"a": a, "b": b})) == expected


def test_parameters_that_always_or_never_work():
    assert ks.check(Formula("c**2 * (x[0] > 0)", 2, 2)).status == "proved"
    assert ks.check(Formula("c * x[0, 1] + x[0, 1] * x[1, 1]", 2, 2)).status == "refuted"


def test_irrational_formulas_get_a_tolerance_and_time_outs_prove_nothing():
    verdict = ks.check(Formula("sqrt(sum(x[j] > 0 for j in range(n)))", 4, 2))
    assert verdict.status == "proved" and verdict.tolerance > 0
    assert ks.check(Formula(CAPPED, 30, 3), time_limit=0).status == "inconclusive"


def test_formulas_mean_what_python_means():
    text = "(x[0] or 5) + (x[1] and 7) - (not x[2]) + (0 < x[0] <= x[1]) + w[1][0] * max(x) // 1"
    with pytest.raises(ks.InputError, match="does not depend on x"):
        Formula(text, 3, 2, {"w": [[1], [2]]})
    text = text.removesuffix(" // 1")
    f = Formula(text, 3, 2, {"w": [[1], [2]]})
    for x in brute_force.points(3, 2):
        assert f(x) == (x[0] or 5) + (x[1] and 7) - (not x[2]) + (0 < x[0] <= x[1]) + 2 * max(x)
    assert Formula("0.1 + 0.2 - 0.3 + x[0]", 1, 1)((0,)) == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("__import__('os').getcwd()", "not allowed"),
        ("open(x[0])", "not a call"),
        ("x[9]", r"x\[9\], but the elements are 0…2"),
        ("x[0, 3]", "label 3"),
        ("x[0] +", "line"),
        ("x[0] / 0", "divides by zero"),
        ("9**9**9**9", "degree"),
        ("1e999999999 * x[0]", "exponent"),
        ("sum(j for j in range(10**12))", "range"),
        ("-" * 5000 + "x[0]", "nest"),
        ("a + b", "no label"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_formulas_are_named(text, message):
    with pytest.raises(ks.InputError, match=message):
        Formula(text, 3, 2)
