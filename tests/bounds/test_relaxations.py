"""The fast searches for prices, against the CVXPY programs that they stand for."""

import subprocess
import sys

import cvxpy as cp
import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array

import ksubmod_cert as ks
from brute_force import points
from ksubmod_cert import functions as fn
from ksubmod_cert.bounds import best_bound
from ksubmod_cert.families.cut import semidefinite
from ksubmod_cert.limits import Limits
from ksubmod_cert.programs.integer import program
from samples import FAMILIES

N, K = 30, 3
PRICED = {
    "coverage": lambda r: fn.Coverage(r.integers(0, 60, (N, K, 8)).tolist(), r.random(60)),
    "facility": lambda r: fn.FacilityLocation(r.random((N, K, 25)) ** 3, r.random(25)),
    "sparse facility": lambda r: fn.FacilityLocation(
        [csr_array(r.random((N, 40)) * (r.random((N, 40)) < 0.2)) for _ in range(K)]
    ),
    "modular": lambda r: fn.Modular(r.random((N, K)), 0.5),
    "ads": lambda r: fn.AdAllocation(r.random((N, K)), [1.0, 2.5, 30]),
    "sqrt": lambda r: fn.ConcaveOfModular(r.random((N, K, 6)) ** 4),
    "log1p": lambda r: fn.ConcaveOfModular(5 * r.random((N, K, 6)) ** 4, "log1p"),
    "saturating": lambda r: fn.ConcaveOfModular(r.random((N, K, 6)) ** 4, "saturating"),
    "sum": lambda r: PRICED["coverage"](r) + 2 * PRICED["facility"](r) + PRICED["modular"](r),
}


def relaxed_optimum(f, constraints):
    limits = constraints
    return program(f, limits, cp.Variable((f.n, f.k), nonneg=True)).solve(solver="CLARABEL")


def bound_of(f, constraints, **options):
    """From the empty assignment, so that the search gets no help."""
    known = {"monotone": False, "k_submodular": False, **options}
    return best_bound(f, constraints, np.zeros(f.n, dtype=np.int64), **known)


@pytest.mark.parametrize("family", PRICED)
def test_prices_come_within_a_hundredth_of_the_relaxation(family):
    random = np.random.default_rng(len(family))
    f, knapsack = PRICED[family](random), {"costs": random.integers(1, 9, (N, K)), "capacity": 17}
    labels = {"label_budgets": [3, 0, 4]}
    for options in ({"budget": 5}, labels, knapsack, {"budget": 6, **labels, **knapsack}):
        constraints = Limits(**options).rules(N, K)
        bound, relaxed = bound_of(f, constraints), relaxed_optimum(f, constraints)
        assert relaxed - 1e-5 <= bound.value <= 1.01 * relaxed and bound.needs == ()


@pytest.mark.parametrize("family", ["cut", "coverage", "facility", "modular", "ads", "concave"])
def test_a_program_equals_the_function_on_whole_assignments(family):
    f = FAMILIES[family](np.random.default_rng(0), 3, 2)
    z, whole = cp.Variable((3, 2)), cp.Parameter((3, 2))
    value, constraints = f.relaxation().objective(z, 4.0)
    problem = cp.Problem(cp.Maximize(value), [*constraints, z == whole])
    for x in points(3, 2):
        whole.value = np.eye(3)[list(x), 1:]
        assert 4 * problem.solve(solver="CLARABEL") == pytest.approx(float(f(x)), abs=1e-5)


@pytest.mark.parametrize(("k", "lowest"), [(1, -1), (2, 0), (3, 0), (5, 0)])
def test_the_factorisation_comes_within_a_thousandth_of_the_semidefinite_program(k, lowest):
    random = np.random.default_rng(k)
    f = fn.Cut(18, k, random.integers(0, 17, (200, 2)), random.uniform(lowest, 2, 200))
    value = f.relaxation().semidefinite_program().solve(solver="CLARABEL")
    assert value - 1e-5 <= bound_of(f, Limits().rules(18, k)).value <= 1.001 * value < f.ceiling()


def test_the_eigenvalue_for_large_graphs_gives_the_same_bound(monkeypatch):
    f = fn.Cut(90, 2, list(nx.gnm_random_graph(90, 400, seed=0).edges), [0.5] * 400)
    dense = bound_of(f, Limits().rules(90, 2)).value
    monkeypatch.setattr(semidefinite, "DENSE_NODES", 0)
    assert bound_of(f, Limits().rules(90, 2)).value == pytest.approx(dense, rel=3e-4)


def test_constraints_together_beat_each_alone():
    f = fn.Modular(np.random.default_rng(0).random((N, K)) + [3, 0, 0])
    each = [{"budget": 8}, {"label_budgets": [2, 9, 9]}]
    alone = min(ks.maximize(f, method="greedy", **options).upper_bound for options in each)
    assert ks.maximize(f, method="greedy", **each[0], **each[1]).upper_bound < 0.7 * alone


def test_a_mixture_of_caps_tightens_the_bound_on_a_black_box():
    inner = PRICED["coverage"](np.random.default_rng(0))
    f, constraints = fn.BlackBox(inner, N, K), Limits(4).rules(N, K)
    quick, mixed = (ks.maximize(f, budget=4, effort=effort) for effort in (0, 1))
    assert relaxed_optimum(inner, constraints) <= mixed.upper_bound < 0.95 * quick.upper_bound
    assert "not proved" in mixed.assumptions[0] and "given what it assumes" in str(mixed)


def test_effort_is_limited_and_repeatable():
    f, constraints = PRICED["coverage"](np.random.default_rng(0)), Limits(5).rules(N, K)
    none, usual = (bound_of(f, constraints, effort=effort).value for effort in (0, 1))
    assert usual < none == bound_of(f, constraints, effort=1e6, deadline=0).value
    assert usual == bound_of(f, constraints).value


def test_whole_values_let_a_bound_prove_an_answer_optimal():
    best = ks.maximize(fn.Cut.from_graph(nx.cycle_graph(21), 2))
    assert best.value == best.upper_bound == 20 and str(best).startswith("value 20: optimal\n")
    petersen = ks.maximize(fn.Cut.from_graph(nx.disjoint_union_all([nx.petersen_graph()] * 4), 2))
    assert (petersen.value, petersen.upper_bound) == (48, 50) and "optimal" not in str(petersen)


def test_a_gap_of_rounding_is_told_from_a_real_one():
    f = fn.Modular([[0.5], [0.3], [0.3]])
    assert "optimal, to within a billionth" in str(ks.maximize(f, budget=1, method="greedy"))
    assert "optimal" not in str(ks.maximize(f, costs=[3, 2, 2], capacity=3.0001, method="greedy"))


def test_small_problems_load_neither_cvxpy_nor_numba():
    code = """if True:
        import sys, ksubmod_cert as ks
        ks.maximize(ks.load_model("networkx:karate_club", family="cut", k=3).function)
        ks.maximize(ks.functions.Influence(9, [(0, 1), (1, 2)], [[0.5], [0.5]]), budget=4)
        sys.exit(len({"cvxpy", "numba"} & set(sys.modules)))"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
