"""Sampled influence, against the true spread of networks small enough to work it out."""

import hashlib
import itertools
import json

import networkx as nx
import numpy as np
import pytest

import ksubmod_cert as ks
from brute_force import points
from ksubmod_cert import functions as fn
from ksubmod_cert.families.influence import cascades
from ksubmod_cert.offline.sampling import true_optimum_bound

ARCS = [(0, 1), (0, 2), (1, 3), (2, 3), (3, 4), (4, 0), (5, 3), (5, 4)]
CHANCES = np.array([[90, 30, 10, 5, 50, 20, 12, 80], [10, 60, 100, 0, 10, 70, 40, 2]]).T / 100


def true_spread(x):
    """Topics spread independently, so a node is missed with the product of their chances."""
    missed = np.ones(6)
    for topic, chances in enumerate(CHANCES.T, start=1):
        reached = np.zeros(6)
        for live in itertools.product([False, True], repeat=len(ARCS)):
            nodes = {j for j, label in enumerate(x) if label == topic}
            for _ in range(5):
                nodes |= {v for u, v in itertools.compress(ARCS, live) if u in nodes}
            reached[list(nodes)] += np.where(live, chances, 1 - chances).prod()
        missed *= 1 - reached
    return float((1 - missed).sum())


@pytest.mark.parametrize("compiled", [False, True])
def test_larger_samples_and_fresh_cascades_estimate_the_true_spread(compiled, monkeypatch):
    monkeypatch.setattr(cascades, "COMPILED_SIZE", 0 if compiled else 10**9)
    resampler = fn.Influence(6, ARCS, CHANCES).resampler()
    larger = resampler.drawn(160_000)
    for x in ((1, 0, 0, 0, 0, 0), (0, 2, 1, 0, 0, 0), (2, 0, 0, 0, 0, 1), (0, 1, 1, 0, 0, 2)):
        mean, error = resampler.estimate(np.array(x))
        assert abs(mean - true_spread(x)) < 4 * error < 0.02 * mean
        assert float(larger(x)) == pytest.approx(true_spread(x), abs=0.03)


@pytest.mark.parametrize("method", ["auto", "greedy", "enumerate"])
def test_the_bound_is_on_the_true_optimum(method):
    optimum = max(true_spread(x) for x in points(6, 2) if np.count_nonzero(x) == 1)
    best = ks.maximize(fn.Influence(6, ARCS, CHANCES), budget=1, method=method)
    assert true_spread(best.assignment) == optimum <= best.upper_bound
    assert best.value == pytest.approx(optimum, rel=0.01) and best.ratio is None
    assert "95% confidence" in str(best) and (best.samples > 10_000) == (method != "enumerate")


def test_the_allowance_for_chance_fails_less_often_than_stated():
    from scipy.stats import binom

    resampler = fn.Influence(6, ARCS, CHANCES).resampler()
    for chance in (0.0005, 0.01, 0.5, 0.99):
        hits = np.arange(10_001)
        bounds = np.array([true_optimum_bound(6 * h / 10_000, 10_000, resampler) for h in hits])
        failing = binom.pmf(hits, 10_000, chance)[bounds < 6 * chance].sum()
        assert failing <= 0.05 / len(resampler.sizes)
        assert bounds[round(10_000 * chance)] < 6 * (chance + 0.04 * chance**0.5 + 0.002)


def test_choosing_on_a_small_sample_overstates_and_growing_does_not():
    """Every node reaches itself alone, so any 40 of them spread to exactly 40."""
    alone = 1900, np.zeros((0, 2), dtype=int), np.zeros((0, 1))
    fixed = ks.maximize(fn.Influence(*alone, samples=10_000), budget=40, method="greedy")
    assert fixed.value > 60 and fixed.confidence is None and "on the sample" in str(fixed)
    best = ks.maximize(fn.Influence(*alone), budget=40, method="lazy-greedy")
    assert best.value == 40 <= best.upper_bound < 46


def test_only_an_untouched_sample_of_unstated_size_grows():
    f = fn.Influence(6, ARCS, CHANCES)
    for other in (
        f.thinned(np.random.default_rng(0), 0.5),
        f.merged(f),
        f + fn.Modular(np.ones((6, 2))),
    ):
        best = ks.maximize(other, budget=1)
        assert best.value == other(best.assignment) and best.samples == 10_000
        assert best.confidence is None


def test_the_released_sample_is_unchanged():
    random = np.random.default_rng(0)
    network = 60, random.integers(0, 60, (200, 2)), random.random((200, 2)) / 2
    for size in ({}, {"samples": 10_000}):
        f = fn.Influence(*network, candidates=range(5, 50), seed=3, **size)
        digest = hashlib.sha256(f.choices.tobytes() + f.items.tobytes()).hexdigest()
        assert digest.startswith("fd1274db36597be3")


def test_an_audit_draws_the_sample_itself_and_states_its_confidence(tmp_path):
    arcs = list(nx.karate_club_graph().to_directed().edges)
    network, path = (34, arcs, np.full((len(arcs), 1), 0.2)), tmp_path / "best.json"
    best = ks.maximize(f := fn.Influence(*network), budget=4)
    best.save(path)
    result, record = ks.audit(path, f), json.loads(path.read_text())
    assert result.headline.startswith("proved with 95% confidence") and result.share is None
    assert result.optimum_upper_bound == pytest.approx(best.upper_bound)
    assert ks.audit(path, fn.Influence(*network, samples=10_000)).status == "inconclusive"
    for lie in (
        {"samples": best.samples + 1},
        {"samples": None},
        {"value": 1.1 * best.value},
        {"upper_bound": 0.99 * best.upper_bound},
    ):
        path.write_text(json.dumps({**record, **lie}))
        assert not ks.audit(path, f)


def test_rounds_and_absent_nodes_are_still_said_to_be_a_sample(tmp_path):
    (data := tmp_path / "log.txt").write_text("source,target,time\na,b,1\nb,c,12\nc,a,22\n")
    for settings in ({"stream": {"window": 10}}, {"elements": list("abcz")}):
        model = ks.load_model(data, family="influence", probability=[0.3], samples=50, **settings)
        best = ks.maximize(model.function, budget=1)
        best.save(path := tmp_path / "best.json", overwrite=True)
        assert "on the sample" in str(best) and ks.audit(path, model).samples == 50
        assert "samples of 50 draws" in str(ks.compare(model, "random", 1, rounds=3))
    assert not ks.compare(fn.Coverage([[[0]]]), "random", 1, rounds=3).notes


@pytest.mark.parametrize("method", ["auto", "greedy", "randomized", "exact"])
def test_a_sample_that_had_no_time_to_grow_says_so(method):
    best = ks.maximize(fn.Influence(6, ARCS, CHANCES), method=method, time_limit=0)
    assert best.timed_out and best.samples == 10_000


def test_one_compiled_call_tries_a_limited_number_of_arcs():
    from ksubmod_cert.families.influence.compiled import ARCS_PER_CALL

    arcs, origins = 2**16, np.zeros((5000, 1), dtype=np.int64)
    star = cascades.Network(
        arcs + 1, np.zeros(arcs, int), np.arange(arcs) + 1, np.full((arcs, 1), 1e-9)
    )
    calls = [trial for trial, _ in star.reached_quickly(0, origins, np.random.default_rng(0))]
    assert len(set(calls[0])) == ARCS_PER_CALL // arcs and calls[-1][-1] == 4999
