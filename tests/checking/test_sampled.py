import numpy as np
import pytest

import ksubmod_cert as ks
from ksubmod_cert import functions as fn
from samples import FAMILIES


def test_one_negative_edge_among_200_elements_is_found():
    for seed in range(20):
        random = np.random.default_rng(seed)
        cut = fn.Cut(200, 3, random.integers(0, 200, (600, 2)))
        weights = random.uniform(0.5, 2, len(cut.weights))
        weights[random.integers(len(weights))] = -0.1
        f = cut.reweighted(weights)
        witness = ks.check(f.__call__, 200, 3, seed=seed).witness
        assert f(witness.x) + f(witness.y) < f(witness.join) + f(witness.meet) - 1e-6
        assert np.count_nonzero(witness.x) < 20


@pytest.mark.parametrize("bad_size", [20, 38])
def test_violations_at_middling_and_dense_points_are_found(bad_size):
    def f(x):
        size = np.count_nonzero(x)
        return size + (size == bad_size)

    verdict = ks.check(f, 40, 3)
    assert (verdict.method, verdict.status, verdict.orthant_submodular) == (
        "sampled",
        "refuted",
        False,
    )


def test_climbing_reaches_a_violation_that_random_points_miss():
    pattern = np.random.default_rng(0).integers(1, 4, 30)

    def f(x):
        return (x[0] > 0) * (17.5 - (np.array(x) == pattern)[1:].sum()) + 2 * np.count_nonzero(
            x[1:]
        )

    assert ks.check(f, 30, 3).pairwise_monotone is False


@pytest.mark.parametrize("family", FAMILIES)
def test_valid_functions_are_never_proved_or_refuted(family):
    f = FAMILIES[family](np.random.default_rng(0), 8, 3)
    verdict = ks.check(f, method="sampled", max_evaluations=600)
    assert verdict.status == "inconclusive" and not verdict
    assert True not in (verdict.monotone, verdict.pairwise_monotone, verdict.orthant_submodular)


def test_the_budget_is_kept():
    calls = []
    assert ks.check(lambda x: calls.append(1) or 0, 50, 2, max_evaluations=333).method == "sampled"
    assert len(calls) == 333 + 5  # and the trial
