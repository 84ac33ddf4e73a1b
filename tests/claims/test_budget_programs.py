import itertools
import math
from collections import Counter
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest

import ksubmod_cert as ks
from ksubmod_cert.claims.statements import label_budgets
from ksubmod_cert.claims.tools import samplers as cases
from ksubmod_cert.lattice import assignments, with_label
from ksubmod_cert.limits import Limits
from ksubmod_cert.online import constrained, samplers
from ksubmod_cert.programs import feasible_polytope, sampler_draws, sampler_violation
from ksubmod_cert.programs.budget_sampler import expected_slack

PIVOTS = [(case, monotone, None) for case in cases.TOTAL_BUDGET_CASES for monotone in (True, False)]
SLOTS = [(case, True, budgets) for budgets, some in label_budgets.CASES.items() for case in some]


@pytest.mark.parametrize(("case", "monotone", "budgets"), PIVOTS + SLOTS)
def test_the_exact_distributions_are_those_of_the_learners_samplers(case, monotone, budgets):
    weights, random, count = cases.weights(case), np.random.default_rng(0), 4000
    exact, theta = sampler_draws(weights, monotone, budgets), np.array(weights, float).T[1:]
    seen = Counter(
        tuple(
            samplers.by_slots(theta, np.array(budgets), random)
            if budgets
            else samplers.by_pivots(theta, not monotone, random)
        )
        for _ in range(count)
    )
    assert sum(exact.values()) == 1 and set(seen) <= set(exact)
    for picks, chance in exact.items():
        assert abs(seen[picks] - count * chance) <= 4 * math.sqrt(count * chance) + 2


@pytest.mark.parametrize(("case", "monotone", "budgets"), PIVOTS + SLOTS)
def test_every_draw_is_feasible_and_the_program_finds_no_violation(case, monotone, budgets):
    theta = cases.weights(case)
    draws = sampler_draws(theta, monotone, budgets)
    for picks in draws:
        used = Counter(label for _, label in picks)
        assert all(used[i] <= budget for i, budget in enumerate(budgets or (), start=1))
        assert budgets or len(picks) <= math.ceil(sum(1 - row[0] for row in theta))
    assert sampler_violation(theta, draws, 1 if monotone and not budgets else 2, monotone) < 1e-7


@pytest.mark.parametrize(
    ("case", "sampler", "beta", "monotone"),
    [
        ("1 0", {"monotone": True}, 0.9, True),
        ("1 0", {}, 1.8, False),
        ("1 0 0", {}, 1.8, False),
        ("1 0", {"monotone": True}, 2, False),
        ("1 15", {"label_budgets": (1, 1)}, 1.8, True),
        ("1 15", {"label_budgets": (1, 1)}, 2, False),
    ],
)
def test_the_program_finds_each_controls_violation(case, sampler, beta, monotone):
    theta = cases.weights(case)
    assert sampler_violation(theta, sampler_draws(theta, **sampler), beta, monotone) > 1e-4


def cap(f, picks, monotone):
    """From its definition in proofs/gains.md."""
    x, table = (0,) * f.n, np.zeros((f.n, f.k + 1), dtype=object)
    for j, label in picks:
        b = {i: f(with_label(x, j, i)) - f(x) for i in range(1, f.k + 1) if i != label}
        table[j, 0] = u = 0 if monotone else min(b.values())
        table[j, list(b)] = [gain + u for gain in b.values()]
        x = with_label(x, j, label)
    for j in set(range(f.n)) - set(dict(picks)):
        table[j] = [f(with_label(x, j, i)) - f(x) for i in range(f.k + 1)]
    return x, table


@pytest.mark.parametrize("monotone", [True, False])
def test_the_slack_is_that_of_a_true_cap(monotone):
    random, theta = np.random.default_rng(1), cases.weights("5 3 1 | 0 7 4 | 6 0 6")
    f = ks.functions.Coverage(random.integers(0, 5, (3, 3, 2)).tolist(), random.integers(1, 9, 5))
    f = f if monotone else f + ks.functions.Cut(3, 3, [(0, 1), (1, 2)], [6, 10])
    draws, direct = sampler_draws(theta, monotone, (1, 1, 1)), 0
    for picks, chance in draws.items():
        x, c = cap(f, picks, monotone)
        assert all(f(o) <= f(x) + c[range(3), o].sum() for o in assignments(3, 3))
        direct += chance * ((c * theta).sum() - 2 * (f(x) - f((0, 0, 0))))
    slack = expected_slack(theta, draws, Fraction(2), monotone)
    total = sum(weight * f(x) for x, weight in slack.values.items())
    for (x, j, label), weight in slack.undo.items():
        total += weight * min(f(with_label(x, j, i)) - f(x) for i in {1, 2, 3} - {label})
    assert total == direct


@pytest.mark.parametrize(
    "limits",
    [
        {},
        {"budget": 2},
        {"budget": 0},
        {"label_budgets": [1, 2]},
        {"budget": 2, "label_budgets": [1, 3]},
    ]
    + [{"costs": [3, 2, 9, 3], "capacity": 4}],
    ids=str,
)
def test_the_polytope_is_the_hull_or_with_a_knapsack_holds_it(limits):
    points = np.array(list(itertools.product(range(3), repeat=4)))
    feasible = points[Limits(**limits).rules(4, 2).allow(points)]
    theta, gaps = cp.Variable((4, 3)), []
    for pay in np.random.default_rng(0).normal(size=(6, 4, 3)):
        goal = cp.Maximize(cp.sum(cp.multiply(pay, theta)))
        best = cp.Problem(goal, feasible_polytope(theta, **limits)).solve("CLARABEL")
        gaps.append(best - pay[range(4), feasible].sum(axis=1).max())
        assert "costs" not in limits or theta.value[2, 0] > 1 - 1e-6
    assert min(gaps) > -1e-6 and (max(gaps) < 1e-6) == ("costs" not in limits)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sampler_draws([[0.2, 0.3]]), "sum to 1"),
        (lambda: sampler_draws([0.5, 0.5]), "shape"),
        (lambda: sampler_draws([[0, 1]] * 40), "up to"),
        (lambda: sampler_draws([[0, 1]] * 2, True, [1]), "past its budget"),
        (lambda: sampler_violation([[0, 1]], {((0, 1),): 1}, 2), "k ≥ 2"),
        (lambda: sampler_violation([[0, 1]], {((0, 2),): 1}, 2, True), "labels in"),
        (lambda: sampler_violation([[0, 1]], {((0, 1),): 0.5}, 2, True), "sum to 1"),
        (lambda: sampler_violation([[0, 1]], [1], 2, True), "must map"),
        (lambda: feasible_polytope(cp.Variable(3)), "shape"),
        (lambda: feasible_polytope(cp.Variable((3, 2)), budget=-1), "budget"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ks.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("monotone", "limits", "beta"),
    [(True, {"budget": 2}, 1), (False, {"budget": 2}, 2), (True, {"label_budgets": [1, 2, 1]}, 2)],
)
def test_a_runs_audited_slack_is_the_one_in_the_proof(
    tmp_path, monkeypatch, monotone, limits, beta
):
    drawn, slacks, random, sample = [], [], np.random.default_rng(2), samplers.sample

    def watched(theta, *rest):
        drawn.append((theta.copy(), sample(theta, *rest)))
        return drawn[-1][1]

    monkeypatch.setattr(constrained, "sample", watched)
    learner = ks.OnlineMaximizer(5, 3, monotone, 0, tmp_path / "run", policy="plain", **limits)
    for _ in range(25):
        f = ks.functions.Coverage(
            random.integers(0, 5, (5, 3, 2)).tolist(), random.integers(1, 9, 5)
        )
        f = f if monotone else f + ks.functions.Cut(5, 3, [(0, 1), (1, 4)], [6, 10])
        play = learner.play()
        learner.update(f)
        theta, picks = drawn[-1]
        x, c = cap(f, picks, monotone)
        paid = (c[:, 1:] * theta.T).sum() + c[:, 0] @ (1 - theta.sum(axis=0))
        slacks.append(float(paid - beta * (f(x) - f((0,) * 5))))
        assert x == play
    learner.close()
    assert any(slacks) and np.allclose(ks.audit(tmp_path / "run").history["slack"], slacks)
