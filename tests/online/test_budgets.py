"""Runs under constraints, against brute force."""

import itertools
import pickle

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest

import brute_force
import ksubmod_cert as ks
from forgery import Forgery, record_run
from ksubmod_cert import functions as fn
from ksubmod_cert.limits import Limits
from ksubmod_cert.online import adversaries
from ksubmod_cert.online.optimiser import Optimiser
from samples import FAMILIES, random_coverage, random_cut, random_modular

N = 4
COSTS = np.array([[1, 2, 3], [2, 2, 1], [3, 1, 9], [1, 1, 2]])


def mixes(k):
    knapsack = {"costs": COSTS[:, :k].tolist(), "capacity": 3}
    labels = {"label_budgets": [1, 2, 0][:k]}
    return [{"budget": 2}, labels, knapsack, {"budget": 2, **labels, **knapsack}, {"budget": 0}]


def spiteful(learner, previous):
    """Adaptive: pays only the choices on which θ has the least weight."""
    theta = learner.strategy()[0]
    return fn.Modular(theta <= np.median(theta))


def exploiting(learner, previous):
    """Adaptive: all of θ's favourites cover one item, and every other choice covers its own."""
    theta = learner.strategy()[0]
    own = np.arange(1, theta.size + 1).reshape(theta.shape)
    return fn.Coverage(np.where(theta > np.median(theta), 0, own)[..., None].tolist())


@pytest.mark.parametrize(
    ("k", "monotone", "limits", "ratio"),
    [
        (3, True, {"budget": 2}, 1 / 2),
        (1, True, {"budget": 2}, 1 / 2),
        (2, False, {"budget": 2}, 1 / 3),
        (3, True, {"label_budgets": [1, 1, 2]}, 1 / 3),
        (3, True, {"budget": N}, 3 / 5),
        (1, False, {"budget": 2}, None),
        (2, False, {"label_budgets": [1, 1]}, None),
        (2, True, {"budget": 2, "label_budgets": [1, 2]}, None),
        (2, True, {"costs": [1, 2, 3, 4], "capacity": 4}, None),
    ],
)
def test_a_ratio_is_claimed_just_where_one_is_proved(tmp_path, k, monotone, limits, ratio):
    stream = [random_coverage(np.random.default_rng(0), N, k)] * 3
    done = ks.run(stream, tmp_path, monotone=monotone, **limits)
    result = ks.audit(tmp_path, stream)
    assert result and done.ratio == result.ratio == (ratio and pytest.approx(ratio))
    if ratio is None:
        forged = Forgery(tmp_path)
        forged.claim["ratio"] = 0.01
        assert "claimed ratio" in ks.audit(forged.write(tmp_path)).failure.check


@pytest.mark.parametrize("policy", ["guarded", "plain"])
@pytest.mark.parametrize("monotone", [False, True])
@pytest.mark.parametrize("k", [1, 2, 3])
def test_every_play_is_feasible_and_no_bound_is_low(tmp_path, k, monotone, policy):
    random = np.random.default_rng(k)
    names = sorted(
        set(FAMILIES)
        - ({"cut", "float cut", "modular", "sum", "local sum", "callable"} if monotone else set())
    )
    for limits in mixes(k):
        drawn = (FAMILIES[name](random, N, k) for name in itertools.cycle(names))
        for opponent in (adversaries.oblivious(drawn), adversaries.contrarian, exploiting):
            options = {"policy": policy, "overwrite": True, **limits}
            with ks.OnlineMaximizer(N, k, monotone, 1, tmp_path, **options) as learner:
                stream = list(adversaries.duel(learner, opponent, 12))
            optima = np.array(brute_force.optima_by_round(stream, N, k, **limits), dtype=float)
            records, summary = Forgery(tmp_path).records, pd.read_csv(tmp_path / "summary.csv")
            assert all(brute_force.is_feasible(x, **limits) for x in records["play"].tolist())
            assert (summary.optimum_upper_bound >= optima - 1e-9).all()
            assert (summary.distance <= summary.distance_bound + 1e-9).all()
            assert learner.optimum_upper_bound >= optima[-1]
            for model, exact in ((None, False), (None, True), (stream, False)):
                result = ks.audit(tmp_path, model, exact=exact)
                assert (
                    result
                    and min(result.certain_bound, result.optimum_upper_bound) >= optima[-1] - 1e-13
                )
            assert (result.optimum or 0) == pytest.approx(optima[-1])


@pytest.mark.parametrize(
    ("monotone", "limits"),
    [(True, {"budget": 2}), (False, {"budget": 2}), (True, {"label_budgets": [1, 1]})],
)
@pytest.mark.parametrize("opponent", ["spiteful", "exploiting", "one good choice"])
def test_the_plain_policy_meets_its_ratio(monotone, limits, opponent):
    needle = fn.Modular(np.arange(12).reshape(6, 2) == 7)  # random play earns 1/6 of this
    adversary = {"spiteful": spiteful, "exploiting": exploiting}.get(opponent, lambda *_: needle)
    learner = ks.OnlineMaximizer(6, 2, monotone, policy="plain", **limits)
    stream = list(adversaries.duel(learner, adversary, 300))
    points = np.array([x for x in brute_force.points(6, 2) if brute_force.is_feasible(x, **limits)])
    assert learner.reward >= learner.ratio * sum(f.float_values(points) for f in stream).max()


@pytest.mark.parametrize("scale", [1e-200, 1e-158, 1e-14, 1e90, 10**20])
@pytest.mark.parametrize("limits", mixes(2)[:3], ids=str)
def test_any_scale(tmp_path, scale, limits):
    makers = [random_modular(np.random.default_rng(t), N, 2) for t in range(10)]
    stream = [lambda x, g=g: scale * g(x) for g in makers]
    record_run(tmp_path, stream, N, 2, **limits)
    result = ks.audit(tmp_path, stream)
    assert (
        result and result.certain_bound >= brute_force.optima_by_round(stream, N, 2, **limits)[-1]
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_optimiser_matches_the_program(seed):
    random = np.random.default_rng(seed)
    limits, smoothing = mixes(3)[seed % 4], 10 ** random.uniform(-2, 1)
    optimiser, totals = (
        Optimiser(Limits(**limits).rules(N, 3)),
        random.integers(-1, 5, (3, N)) * 1.0,
    )
    theta = optimiser.theta(
        totals, optimiser.prices(totals, smoothing, 0 * optimiser.amounts), smoothing
    )
    table = cp.Variable((3, N), nonneg=True)
    rules = [cp.sum(table, axis=0) <= 1, cp.sum(table) <= limits.get("budget", N)]
    rules += [cp.sum(table, axis=1) <= limits.get("label_budgets", N)]
    if "costs" in limits:
        rules += [cp.sum(cp.multiply(COSTS.T, table)) <= 3, table[2, 2] == 0]
    paid = cp.sum(cp.multiply(totals, table))
    cp.Problem(cp.Maximize(paid - smoothing / 2 * cp.sum_squares(table)), rules).solve("CLARABEL")
    assert theta == pytest.approx(table.value, abs=2e-3)
    best = cp.Problem(cp.Maximize(paid), rules).solve("CLARABEL")
    assert optimiser.bound(totals, optimiser.best_prices(totals)) == pytest.approx(best, abs=1e-3)


def test_the_guarantee_survives_a_stream_built_against_the_heuristic(tmp_path):
    leader, stream = ks.online.Leader(N, 2, budget=1), []
    with ks.OnlineMaximizer(N, 2, True, 0, tmp_path, budget=1, heuristic=leader) as learner:
        for _ in range(1000):
            stream.append(fn.Modular(np.arange(1, 3) != leader.propose()[:, None]))
            learner.play()
            learner.update(stream[-1])
    result = ks.audit(tmp_path)
    assert result and 0 < result.deficit <= np.sqrt(1000) + 1
    optimum = brute_force.optima_by_round(stream, N, 2, budget=1)[-1]
    assert result.reward >= result.ratio * optimum  # the heuristic alone earns nothing


@pytest.mark.parametrize("hidden", [False, True], ids=["weights", "gains"])
@pytest.mark.parametrize(
    "limits", [{"budget": 20}, {"label_budgets": [3, 2]}, {"costs": range(1, 41), "capacity": 60}]
)
def test_the_heuristic_follows_a_drifting_stream(hidden, limits):
    random = np.random.default_rng(0)
    f = random_coverage(random, 40, 2, items=300, size=10)
    limits = {key: list(v) if isinstance(v, range) else v for key, v in limits.items()}
    learner = ks.OnlineMaximizer(40, 2, True, **limits)
    for half in (0, 1):
        mean = f.reweighted((np.arange(300) % 2 == half) * random.integers(1, 9, 300))
        rewards = []
        for g in fn.Stream.thinned(mean, 100, keep=0.8, seed=half):
            rewards.append(mean(learner.play()))
            learner.update(fn.Sum([g]) if hidden else g)
        assert np.mean(rewards[-30:]) >= 0.97 * ks.maximize(mean, method="greedy", **limits).value


@pytest.mark.parametrize("hidden", [False, True], ids=["weights", "gains"])
@pytest.mark.parametrize("limits", mixes(3)[:4], ids=str)
def test_resuming_and_loading_make_the_same_certificate(tmp_path, limits, hidden):
    stream = fn.Stream.thinned(random_cut(np.random.default_rng(0), N, 3), 30)
    stream = [fn.Sum([f]) if hidden else f for f in stream]
    ks.run(stream, tmp_path / "whole", **limits)
    for rounds in (1, 7, 19):
        ks.run(stream, tmp_path / "parts", rounds=rounds, resume=True, **limits)
    with ks.OnlineMaximizer.resume(tmp_path / "parts") as learner:
        learner.save(tmp_path / "saved.npz")
    copy = pickle.loads(pickle.dumps(ks.OnlineMaximizer.load(tmp_path / "saved.npz")))  # noqa: S301
    with ks.OnlineMaximizer.load(tmp_path / "saved.npz", tmp_path / "parts") as learner:
        for f in stream[19:]:
            assert (learner.play(), learner.update(f)) == (copy.play(), copy.update(f))
    for name in ("rounds.bin", "summary.csv", "claim.json"):
        assert (tmp_path / "parts" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()
    with pytest.raises(ks.InputError, match="a run keeps its constraints"):
        ks.run(stream, tmp_path / "parts", resume=True, budget=1)


def test_an_infeasible_proposal_is_named_and_changes_nothing(tmp_path):
    class Greedy:
        x = (1, 1, 1, 0)

        def propose(self):
            return self.x

        def observe(self, f):
            return None

    heuristic = Greedy()
    with ks.OnlineMaximizer(N, 2, certificate=tmp_path, budget=2, heuristic=heuristic) as learner:
        with pytest.raises(ks.InputError, match=r"round 1, the heuristic: .*1, 0\) .*budget of 2"):
            learner.play()
        heuristic.x = (1, 0, 2, 0)
        assert learner.play() == heuristic.x
        learner.update(fn.Modular(np.ones((N, 2), int)))
    assert ks.audit(tmp_path).reward == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"budget": -1}, "budget must be a whole number"),
        ({"label_budgets": [1, -1]}, "label budget"),
        ({"costs": [1] * N}, "both costs and capacity"),
        ({"budget": 1, "alpha": "paper"}, "alpha is an option of runs with no constraint"),
        ({"budget": 1, "oracle": "lifted-lp"}, "oracle is an option"),
    ],
)
def test_bad_constraints_are_refused_before_anything_is_written(tmp_path, options, message):
    with pytest.raises(ks.InputError, match=message):
        ks.OnlineMaximizer(N, 2, certificate=tmp_path / "run", **options)
    assert not (tmp_path / "run").exists()


@pytest.mark.parametrize(
    ("field", "value", "check"),
    [
        ("play", 1, "the play keeps the constraints"),
        ("theta", 0.3, "θ keeps the constraints"),
        ("prices", -1, "a price"),
        ("prices", 1e6, "the optimiser's regret"),
        ("rank", 7, "the shadow follows from θ and the seed"),
    ],
)
def test_the_core_refutes_each_broken_rule(tmp_path, field, value, check):
    record_run(tmp_path, [random_cut(np.random.default_rng(0), N, 2)] * 6, N, 2, budget=2)
    forged = Forgery(tmp_path)
    forged.records[field][4] = value
    failure = ks.audit(forged.write(tmp_path)).failure
    assert (failure.round, failure.check) == (5, check)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_other_algorithms_are_judged_under_the_same_constraints(k):
    random = np.random.default_rng(k)
    stream = [random_cut(random, N, k) + random_modular(random, N, k) for _ in range(8)]
    for limits in mixes(k):
        allowed = [x for x in brute_force.points(N, k) if brute_force.is_feasible(x, **limits)]
        plays = [allowed[i] for i in random.integers(len(allowed), size=8)]
        result = ks.audit_plays(plays, stream, **limits)
        optimum = brute_force.optima_by_round(stream, N, k, **limits)[-1]
        assert result.certain_bound >= (result.optimum or 0) == optimum and result.ratio is None
        assert result.reward == sum(f(x) for f, x in zip(stream, plays, strict=True))
        plays[5] = (1,) * N
        assert ks.audit_plays(plays, stream, **limits).failure.round == 6
