import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import brute_force
import ksubmod_cert as ks
from ksubmod_cert import functions as fn
from ksubmod_cert.game.responses import minimax_response
from ksubmod_cert.limits import Limits
from ksubmod_cert.offline.greedy import Greedy
from samples import FAMILIES, legal_feedback, random_coverage, random_cut

N = 4
WITH_PROGRAM = ("cut", "float cut", "coverage", "modular", "influence", "facility", "ads", "sum")


def constraint_options(random, k):
    total, labels = (
        {"budget": int(random.integers(0, N))},
        {"label_budgets": random.integers(0, 3, k)},
    )
    knapsack = {"costs": random.integers(0, 5, (N, k)), "capacity": int(random.integers(0, 8))}
    return [{}, total, labels, knapsack, {**total, **labels, **knapsack}]


def allowed(x, budget=N, label_budgets=None, costs=None, capacity=None):
    return (
        np.count_nonzero(x) <= budget
        and (label_budgets is None or all(x.count(i + 1) <= b for i, b in enumerate(label_budgets)))
        and (costs is None or sum(costs[j, i - 1] for j, i in enumerate(x) if i) <= capacity)
    )


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("k", [1, 2, 3])
def test_answers_are_allowed_and_bounds_and_ratios_hold(family, k):
    random = np.random.default_rng([k, len(family)])
    f = FAMILIES[family](random, N, k)
    values = {x: f(x) for x in brute_force.points(N, k)}
    for options in constraint_options(random, k):
        optimum = max(value for x, value in values.items() if allowed(x, **options))
        methods = ["greedy", "lazy-greedy", "local-search", "enumerate"]
        methods += ["exact"] * (family in WITH_PROGRAM) + ["randomized", "clip"] * (not options)
        for method in methods:
            best = ks.maximize(f, method=method, **options)
            assert allowed(best.assignment, **options) and best.value == f(best.assignment)
            assert best.value <= optimum <= best.upper_bound
            if method in ("enumerate", "exact"):
                assert float(best.value) == pytest.approx(float(optimum)) and best.gap < 1e-3
            if best.ratio and not best.ratio_in_expectation:
                assert best.value >= best.ratio * optimum - 1e-9


@pytest.mark.parametrize(("k", "alpha"), [(3, 25 / 32), (4, 25 / 32), (5, 0.8), (8, 0.875)])
def test_the_clip_response_has_no_loss(k, alpha):
    random = np.random.default_rng(k)
    for _ in range(60):
        b = legal_feedback(random, k, False)
        assert ks.game.worst_case_loss(minimax_response(b, alpha), b, alpha).max() <= 1e-7
    with pytest.raises(ks.SolverError):
        minimax_response(np.ones(k), 0.6)


def test_lazy_greedy_makes_greedys_picks():
    f = random_coverage(np.random.default_rng(0), 80, 3, items=200, size=9)
    plain, lazy = (Greedy(f, Limits(30, [20, 5, 9]).rules(80, 3)) for _ in range(2))
    assert (plain.plain() == lazy.lazy()).all() and plain.order == lazy.order


@pytest.mark.parametrize("method", ["greedy", "lazy-greedy", "local-search"])
def test_ties_and_zero_gains_stay_within_the_budget(method):
    tied = ks.maximize(fn.Modular(np.ones((30, 3), dtype=int)), budget=7, method=method)
    assert tied.value == np.count_nonzero(tied.assignment) == 7 and tied.gap < 1e-6
    assert ks.maximize(lambda x: 0, 30, 2, budget=3, method=method).assignment == (0,) * 30


def test_decimal_costs_add_up_as_written():
    best = ks.maximize(fn.Modular([[1], [1], [1]]), costs=[0.1, 0.2, 0.2000001], capacity=0.3)
    assert best.assignment == (1, 1, 0)


def test_ratios_and_bounds_say_what_they_rest_on():
    cut = random_cut(np.random.default_rng(0), 30, 3)
    assert ks.maximize(cut).ratio == 1 / 3 and ks.maximize(cut, budget=20).ratio is None
    assert ks.maximize(cut, method="clip").ratio == pytest.approx(32 / 57)
    assert ks.maximize(cut + fn.Modular(np.zeros((30, 3)), -5)).ratio is None
    opaque = ks.maximize(lambda x: math.sqrt(np.count_nonzero(x)), 30, 3, budget=9)
    assert opaque.ratio is None and "not proved" in opaque.assumptions[0]
    convex = ks.maximize(lambda x: np.count_nonzero(x) ** 2, 30, 3, budget=9)
    assert convex.upper_bound == math.inf and convex.to_dict()["upper_bound"] is None


def test_a_signed_cut_keeps_a_valid_bound():
    f = fn.Cut(5, 2, list(nx.complete_graph(5).edges), [1, -2, 3, 1, -1, 2, 2, -3, 1, 1])
    optimum = brute_force.best_in_hindsight([f], 5, 2)
    assert ks.maximize(f, method="local-search").upper_bound >= optimum
    assert ks.maximize(f, method="exact").value == optimum


def test_a_program_that_runs_out_of_time_keeps_a_valid_bound():
    cut = fn.Cut.from_graph(nx.gnp_random_graph(60, 0.5, seed=0), 2)
    for seconds in (0, 0.3):
        assert (
            ks.maximize(cut, method="exact", time_limit=seconds).upper_bound
            >= ks.maximize(cut).value
        )


def test_annealing_finds_a_planted_cut_and_is_repeatable():
    cut = fn.Cut.from_graph(nx.grid_2d_graph(8, 8), 2)
    assert ks.maximize(cut).value == 112
    assert ks.maximize(cut, seed=3) == ks.maximize(cut, seed=3)


def test_exact_values_stay_exact():
    best = ks.maximize([0, Fraction(10**400, 3), 1])
    assert best.upper_bound == Fraction(10**400, 3) and "/3" in str(best)


def test_the_digits_reference():
    from scipy.spatial.distance import cdist

    digits = pytest.importorskip("sklearn.datasets").load_digits().data
    distances = cdist(digits, digits, "sqeuclidean")
    f = fn.FacilityLocation(distances.max() - distances)
    assert ks.maximize(f, budget=100, method="lazy-greedy").value == 9_897_993
    run = Greedy(f, Limits(5).rules(f.n, 1))
    run.plain()
    assert run.order == [945, 392, 1507, 793, 1417]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"budget": -1}, "budget"),
        ({"effort": -1}, "effort"),
        ({"label_budgets": [1]}, "2 entries"),
        ({"costs": [1] * 40}, "both"),
        ({"costs": [-1] * 40, "capacity": 1}, "negative"),
        ({"method": "enumerate"}, "up to"),
        ({"method": "exact"}, "no integer program"),
        ({"method": "clip", "budget": 2}, "no constraint"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ks.InputError, match=message):
        ks.maximize(fn.ConcaveOfModular(np.ones((40, 2))), **options)


@pytest.mark.parametrize("seed", range(3))
def test_a_program_out_of_time_says_so_and_keeps_the_default_answer(seed):
    cut = fn.Cut.from_graph(nx.gnp_random_graph(40, 0.5, seed=seed), 3)
    best = ks.maximize(cut, method="exact", time_limit=0.02 * seed, seed=seed)
    assert best.value >= ks.maximize(cut, seed=seed).value
    assert best.timed_out and best.to_dict()["timed_out"] and "ran out" in str(best)
    assert not ks.maximize(fn.Cut(3, 2, [(0, 1)]), method="exact").timed_out


@pytest.mark.parametrize("k", [1, 2, 3])
def test_compiled_annealing_finds_a_planted_cut_and_is_repeatable(k):
    random = np.random.default_rng(k)
    edges = random.integers(0, 160, (1600, 2))
    edges = edges[np.ptp(edges % max(k, 2), axis=1) > 0]
    cut = fn.Cut(160, k, edges, random.integers(1, 4, len(edges)))
    best = ks.maximize(cut, effort=0)
    assert best.value == cut.weights.sum() and best == ks.maximize(cut, effort=0)
    assert ks.maximize(cut, time_limit=0).timed_out


def test_every_pick_is_shown_by_name_under_its_label():
    names = [f"site {j}" for j in range(70)]
    f = fn.Modular([[2, 1]] * 60 + [[1, 2]] * 10, elements=names, labels=["depot", "kiosk"])
    lines = str(ks.maximize(f, label_budgets={"kiosk": 2, "depot": 60})).splitlines()
    assert lines[0] == "value 124: optimal"
    assert lines[1].split(None, 2) == ["depot", "(60)", ", ".join(names[:60])]
    assert lines[2].split(None, 2) == ["kiosk", "(2)", "site 60, site 61"]


def test_the_cost_is_given_in_the_users_own_units():
    f = fn.Modular([[5], [4], [3]])
    best = ks.maximize(f, costs=[0.25, 0.1, 0.3], capacity=0.4)
    assert "0.35 of 0.4" in str(best) and best.cost == Fraction(7, 20)
    roomy = ks.maximize(f, costs=[1000, 1000, 800], capacity=3000).to_dict()
    assert (roomy["cost"], roomy["capacity"]) == (2800, 3000) and ks.maximize(f).cost is None
