import functools

import networkx as nx
import numpy as np
import pytest

import brute_force
import ksubmod_cert as ks
from forgery import record_run
from ksubmod_cert import functions as fn
from samples import random_coverage, random_cut, table_of

STREAM = [random_cut(np.random.default_rng(t), 4, 3) for t in range(30)]
CONFIGURATIONS = [
    {},
    {"policy": "plain"},
    {"policy": "plain", "learner": "gradient-descent", "horizon": 30, "alpha": "paper"},
]


@pytest.mark.parametrize("options", CONFIGURATIONS, ids=str)
def test_the_same_seed_gives_the_same_plays(tmp_path, options):
    plays = record_run(None, STREAM, 4, 3, seed=5, **options)
    assert all(type(x) is tuple and {*map(type, x)} == {int} for x in plays)
    assert plays == record_run(tmp_path, STREAM, 4, 3, seed=5, **options)
    by_calls = record_run(None, [f.__call__ for f in STREAM], 4, 3, seed=5, **options)
    assert by_calls == record_run(None, map(table_of, STREAM), 4, 3, seed=5, **options)
    assert plays != record_run(None, STREAM, 4, 3, seed=6, **options)


@pytest.mark.parametrize(
    ("k", "options", "ratio"),
    [
        (1, {}, 1 / 2),
        (2, {}, 1 / 2),
        (3, {}, 32 / 57),
        (4, {"alpha": "paper"}, 1 / 2),
        (6, {}, 6 / 11),
        (3, {"monotone": True}, 3 / 5),
        (1, {"monotone": True}, 1),
    ],
)
def test_ratios(k, options, ratio):
    assert ks.OnlineMaximizer(2, k, **options).ratio == pytest.approx(ratio)


def test_draws_follow_p():
    learner = ks.OnlineMaximizer(20_000, 3, policy="plain")
    learner.play()
    learner.update(fn.Modular(np.tile([5, 3, 0], (20_000, 1))))
    shares = np.bincount(learner.play())[1:] / 20_000
    assert shares == pytest.approx(learner.strategy()[1][0], abs=0.012) and np.ptp(shares) > 0.1


@pytest.mark.parametrize(("policy", "budget"), [("plain", 16), ("guarded", 32)])
def test_evaluations_per_round(policy, budget):
    calls = []
    record_run(None, [lambda x: calls.append(x) or sum(x)] * 10, 5, 3, policy=policy)
    assert len(calls) == 10 * budget + 6  # the trial comes once


def test_one_label_does_not_always_take_everything():
    g = fn.SetFunction(lambda chosen: len(chosen) * (4 - len(chosen)), range(4))
    plays = record_run(None, [g] * 200, 4, 1, policy="plain")
    assert {label for x in plays for label in x} == {0, 1}
    assert sum(map(g, plays)) >= 0.5 * 200 * 4


def influence():
    arcs = np.array(nx.barabasi_albert_graph(300, 3, seed=1).to_directed().edges)
    chances = 0.2 * np.random.default_rng(0).random((len(arcs), 3))
    return fn.Influence(300, arcs, chances, candidates=range(30), samples=1500)


@pytest.mark.parametrize(
    "make",
    [
        lambda: fn.Cut.from_graph(nx.les_miserables_graph(), 3),
        lambda: random_coverage(np.random.default_rng(0), 60, 4, items=600, size=10),
        influence,
    ],
    ids=["cut", "coverage", "influence"],
)
def test_the_default_policy_keeps_up_with_greedy_in_hindsight(make):
    f = make()
    stream = list(fn.Stream.thinned(f, 2000))
    plays = record_run(None, stream, f.n, f.k, monotone=f.structure().monotone)
    greedy = ks.maximize(functools.reduce(lambda a, b: a.merged(b), stream), method="greedy")
    assert sum(g(x) for g, x in zip(stream, plays, strict=True)) >= 0.99 * greedy.value


def test_the_guarantee_survives_a_stream_built_against_the_heuristic(tmp_path):
    leader, stream = ks.online.Leader(3, 2), []
    with ks.OnlineMaximizer(3, 2, True, certificate=tmp_path, heuristic=leader) as learner:
        for _ in range(2000):
            stream.append(fn.Modular(np.arange(1, 3) != leader.propose()[:, None]))
            learner.play()
            learner.update(stream[-1])
    result, best = ks.audit(tmp_path), brute_force.best_in_hindsight(stream, 3, 2)
    assert result.status == "proved" and 0 < result.deficit <= 3 * (np.sqrt(2000) + 1)
    assert result.reward >= result.ratio * best  # the heuristic alone earns nothing


@pytest.mark.parametrize(
    ("bad", "options", "message"),
    [
        (
            fn.Modular([[1, 1, 1], [1, 1, 1], [1, -2, 5], [1, 1, 1]]),
            {},
            "element 2: .*labels 1 and 2",
        ),
        (lambda x: -1e-9 * (x[1] > 0) + 1, {}, "element 1: .*pairwise"),
        (lambda x: [0, 2, -1, 2][x[3]], {"monotone": True}, "element 3: label 2 has the negative"),
        (lambda x: np.nan if x[2] else 0.0, {}, "element 2: .*NaN"),
        (lambda x: x[9], {}, "the function raised IndexError"),
        (lambda x: [1, 2], {}, ".*one real number"),
        (lambda x: 1e200, {}, "a value is 1e"),
        (lambda x: 10**400, {}, ".*too large"),
        (np.zeros((4, 4)), {}, "wrong shape"),
        (None, {}, "expected a callable"),
    ],
)
def test_bad_feedback_is_named_and_changes_nothing(tmp_path, bad, options, message):
    stream = [random_coverage(np.random.default_rng(t), 4, 3) for t in range(6)]
    record_run(tmp_path / "clean", stream, 4, 3, **options)
    with ks.OnlineMaximizer(4, 3, certificate=tmp_path / "run", **options) as learner:
        for t, f in enumerate(stream):
            with pytest.raises(ks.InputError, match=f"round {t + 1}: call play"):
                learner.update(f)
            x = learner.play()
            with pytest.raises(ks.InputError, match=f"round {t + 1}, {message}"):
                learner.update(bad)
            assert learner.play() == x and ks.audit(tmp_path / "run").rounds == t
            learner.update(f)
    assert (tmp_path / "run/rounds.bin").read_bytes() == (
        tmp_path / "clean/rounds.bin"
    ).read_bytes()


def test_rounding_in_the_marginals_is_accepted(tmp_path):
    record_run(tmp_path, [lambda x: 1e6 + [0, 0.3, -(0.1 + 0.2)][x[0]] + 0.1 * x[1]] * 9, 2, 2)
    assert ks.audit(tmp_path).status == "proved"


def test_nothing_is_overwritten_unasked(tmp_path):
    record_run(tmp_path / "run", STREAM, 4, 3)
    with pytest.raises(ks.CertificateError, match="already holds"):
        ks.OnlineMaximizer(4, 3, certificate=tmp_path / "run")
    with pytest.raises(ks.CertificateError, match="other files"):
        ks.OnlineMaximizer(4, 3, certificate=tmp_path, overwrite=True)
    with pytest.raises(ks.InputError, match="alpha"):
        ks.OnlineMaximizer(4, 3, certificate=tmp_path / "run", overwrite=True, alpha=0.5)
    assert ks.audit(tmp_path / "run").rounds == 30
    with ks.OnlineMaximizer(4, 3, certificate=tmp_path / "run", overwrite=True):
        with pytest.raises(ks.CertificateError, match="another run"):
            ks.OnlineMaximizer.resume(tmp_path / "run")
        assert ks.audit(tmp_path / "run").rounds == 0


@pytest.mark.parametrize(
    "options",
    [
        {"n": 0},
        {"k": 2.5},
        {"n": 10**9},
        {"seed": -1},
        {"policy": "x"},
        {"oracle": "x"},
        {"learner": "gradient-descent"},
        {"compact": True},
        {"heuristic": 3},
        {"monotone": None},
    ],
    ids=str,
)
def test_bad_options_are_refused(options):
    with pytest.raises(ks.InputError):
        ks.OnlineMaximizer(**{"n": 3, "k": 2, **options})
