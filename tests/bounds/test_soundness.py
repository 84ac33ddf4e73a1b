"""No bound is below brute force, for any family, scale of values or mix of constraints."""

from fractions import Fraction

import numpy as np
import pytest
from problems import KINDS, WITH_PROGRAM, allowed, exactly, optimum_of, problems

import ksubmod_cert as ks
from ksubmod_cert import functions as fn
from ksubmod_cert.offline import Solution


@pytest.mark.parametrize("kind", KINDS)
def test_no_bound_is_below_the_optimum_and_no_ratio_is_missed(kind):
    for f, options, optimum in problems(kind, seed=0):
        for method in ("greedy", "local-search"):
            best = ks.maximize(f, method=method, **options)
            assert allowed(best.assignment, **options) and best.value == f(best.assignment)
            assert exactly(best.value) <= optimum <= exactly(best.upper_bound)
            assert exactly(best.value) >= Fraction(best.ratio or 0) * optimum or best.ratio is None


@pytest.mark.parametrize("kind", WITH_PROGRAM)
def test_the_solvers_own_bound_holds_at_every_scale(kind):
    from ksubmod_cert.limits import Limits
    from ksubmod_cert.programs.integer import solve_integer_program

    for f, options, optimum in problems(kind, 1, [1, 1e-7, 1e-100, 1e13, 10**17 + 1]):
        limits = Limits(**options).rules(f.n, f.k)
        solved = solve_integer_program(f, limits, 60)
        assert not solved.timed_out and optimum <= solved.bound < float("inf")


@pytest.mark.parametrize("scale", [1e-7, 1e-12, 1e9])
def test_the_exact_method_finds_and_bounds_the_optimum_of_scaled_bids(scale):
    random = np.random.default_rng(0)
    for _ in range(6):
        f = fn.AdAllocation(
            random.integers(1, 10, (4, 3)) * scale, random.integers(8, 13, 3) * scale
        )
        best, optimum = ks.maximize(f, method="exact"), optimum_of(f, {})
        assert exactly(best.value) == optimum <= best.upper_bound <= 1.001 * optimum


def test_gains_that_doubles_lose_carry_no_ratio():
    random = np.random.default_rng(0)
    for _ in range(10):
        gains = random.integers(1, 9, (4, 2)).astype(object)
        large = fn.Modular(gains * (10**19 + 7))
        hidden = fn.Sum([large, fn.Modular(gains), large], [1, 1, -1])
        for f in (hidden, fn.Modular(gains * Fraction(1, 10**330))):
            best, optimum = ks.maximize(f, budget=2, method="greedy"), optimum_of(f, {"budget": 2})
            assert best.ratio is None and best.value < optimum / 2 and best.upper_bound >= optimum
        assert ks.maximize(fn.Modular(gains), budget=2, method="greedy").ratio == 1 / 2


@pytest.mark.parametrize("method", ["greedy", "local-search", "randomized", "clip"])
def test_one_label_has_a_ratio_only_where_the_empty_and_the_full_set_allow_it(method):
    random, stated = np.random.default_rng(0), []
    for _ in range(12):
        offset, gains = int(random.integers(-3, 20)), random.integers(-12, 4, (4, 1))
        f = fn.Cut(4, 1, random.integers(0, 4, (6, 2))) + fn.Modular(gains, offset)
        best = ks.maximize(f, method=method)
        assert best.upper_bound >= optimum_of(f, {})
        if best.ratio is not None:
            stated.append(best)
            assert f((0,) * 4) >= 0 and f((0,) * 4) + f((1,) * 4) >= 0
    assert bool(stated) == (method in ("randomized", "clip"))


def test_a_tolerance_on_submodularity_widens_the_bound():
    from ksubmod_cert.bounds import best_bound
    from ksubmod_cert.limits import Limits

    f = fn.BlackBox(lambda x: sum(x) + 0.01 * sum(x) * (sum(x) - 1) / 2, 6, 1)
    assert ks.check(f, tolerance=0.0101) and not ks.check(f)
    known = {"monotone": True, "k_submodular": True}
    careless, careful = (
        best_bound(f, Limits(4).rules(6, 1), np.zeros(6, int), tolerance=t, effort=0, **known)
        for t in (0, 0.0101)
    )
    assert careless.value < optimum_of(f, {"budget": 4}) <= careful.value


def test_a_subclass_is_bounded_by_its_own_values():
    class Bonus(fn.Cut):
        def evaluate(self, x):
            return super().evaluate(x) + 100 * int(x.min() == x.max() == 2)

    assert ks.maximize(Bonus(4, 2, [(0, 1), (2, 3)]), method="local-search").upper_bound >= 100


def test_single_precision_hides_no_better_value():
    values = [np.float32(2**24), 2**24 + 1, Fraction(1, 3)]
    assert ks.maximize(lambda x: values[x[0]], 1, 2).assignment == (1,)
    loose = Solution((0,), np.float32(1), 1 + 2.0**-26, "greedy", "a bound")
    assert loose.gap == 2.0**-26 and not loose.summary().headline.endswith("optimal")


def test_the_price_of_a_capacity_gives_the_fractional_optimum():
    from scipy.optimize import linprog

    random = np.random.default_rng(0)
    for _ in range(30):
        gains, costs = random.random((8, 2)), random.integers(0, 9, (8, 2))
        best = ks.maximize(fn.Modular(gains), costs=costs, capacity=9, method="greedy")
        rows = np.vstack([costs.ravel(), np.kron(np.eye(8), [1, 1])])
        assert best.upper_bound == pytest.approx(-linprog(-gains.ravel(), rows, [9] + [1] * 8).fun)


def test_an_integer_program_refuses_a_weight_that_it_cannot_scale():
    with pytest.raises(ks.LimitError, match="too far apart"):
        ks.maximize(10**20 * fn.Cut(2, 2, [(0, 1)], [5e-324]), method="exact")
