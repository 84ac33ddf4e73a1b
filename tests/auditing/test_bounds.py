import itertools
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import brute_force
import ksubmod_cert as ks
from forgery import Forgery, record_run
from ksubmod_cert import functions as fn
from ksubmod_cert.lattice import assignment_block
from ksubmod_cert.online import adversaries
from ksubmod_cert.programs import WorstCaseLossLP
from ksubmod_cert.trusted import loss
from samples import FAMILIES, legal_feedback, mixed_distribution, random_coverage, random_modular


def opponents(random, n, k, monotone):
    makers = [random_coverage, lambda *a: random_modular(*a, monotone)]
    makers += [] if monotone else [FAMILIES["cut"], FAMILIES["sum"]]
    fixed = [
        adversaries.oblivious(
            map(make, itertools.repeat(random), itertools.repeat(n), itertools.repeat(k))
        )
        for make in makers
    ]
    adaptive = [
        adversaries.worst_case,
        adversaries.contrarian,
        *[adversaries.uncut_edges] * (not monotone),
    ]
    return [(a, "oblivious") for a in fixed] + [(a, "adaptive") for a in adaptive]


def dueled(folder, opponent, rounds, n, k, **options):
    with ks.OnlineMaximizer(n, k, certificate=folder, overwrite=True, **options) as learner:
        return list(adversaries.duel(learner, opponent, rounds))


@pytest.mark.parametrize("k", range(2, 7))
def test_the_auditors_own_loss_matches_the_program(k):
    random, program = np.random.default_rng(k), WorstCaseLossLP(k, 0.0)
    for _ in range(40):
        p, b = mixed_distribution(random, k)[:, None], legal_feedback(random, k, False)[:, None]
        gains = loss.Gains(b, monotone=False)
        assert gains.advantage(p)[:, 0] == pytest.approx(program(p[:, 0], b[:, 0]), abs=1e-6)
        pure = p == p[p.argmax()] if (p == p.max()).sum() == 1 else np.eye(k, 1, dtype=bool)
        expected = program(pure[:, 0] * 1.0, b[:, 0])
        assert gains.cap(pure, gains.undone(pure))[:, 0] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("monotone", [False, True])
@pytest.mark.parametrize("k", [1, 2, 3, 5])
@pytest.mark.parametrize(
    "options",
    [{}, {"policy": "plain", "alpha": "paper", "learner": "gradient-descent", "horizon": 25}],
    ids=["default", "paper"],
)
def test_every_round_against_every_adversary(tmp_path, k, monotone, options):
    n, points = 3, assignment_block(3, k, 0, (k + 1) ** 3)
    for opponent, kind in opponents(np.random.default_rng(k), n, k, monotone):
        stream = dueled(tmp_path, opponent, 25, n, k, monotone=monotone, adversary=kind, **options)
        best = np.cumsum([f.float_values(points) for f in stream], axis=0).max(axis=1)
        result, summary = ks.audit(tmp_path), pd.read_csv(tmp_path / "summary.csv")
        assert result.status == "proved" and result.optimum_upper_bound >= best[-1]
        assert (summary.optimum_upper_bound >= best - 1e-9).all()
        assert (summary.distance <= summary.distance_bound + 1e-12).all()
        assert (summary.regret_bound >= result.ratio * best - summary.total_reward - 1e-9).all()
        bound = ks.audit(tmp_path, stream)
        assert (
            bound.optimum == pytest.approx(best[-1]) and bound.optimum_upper_bound >= bound.optimum
        )
        assert bound.assumptions[0].status == "proved"


def test_the_confidence_bound_over_500_runs(tmp_path):
    misses = 0
    for seed in range(500):
        random, n, k, monotone = (
            np.random.default_rng(seed),
            1 + seed % 3,
            2 + seed // 3 % 3,
            seed % 4 == 0,
        )
        choices = opponents(random, n, k, monotone)
        opponent, kind = choices[random.integers(len(choices))]
        stream = dueled(
            tmp_path,
            opponent,
            20,
            n,
            k,
            monotone=monotone,
            seed=seed,
            adversary=kind,
            policy="plain",
        )
        best = sum(f.float_values(assignment_block(n, k, 0, (k + 1) ** n)) for f in stream).max()
        result = ks.audit(tmp_path)
        assert result.optimum_upper_bound >= best
        misses += result.confidence_bound < best
    assert misses <= 25


def test_the_confidence_bound_does_fail_when_the_adversary_sees_the_play(tmp_path):
    with ks.OnlineMaximizer(1, 2, True, certificate=tmp_path, policy="plain") as learner:
        stream = [
            learner.update(f := fn.Modular([np.arange(1, 3) != learner.play()[0]])) or f
            for _ in range(3000)
        ]
    result, best = ks.audit(tmp_path), brute_force.best_in_hindsight(stream, 1, 2)
    assert result.confidence_bound < best <= result.optimum_upper_bound


@pytest.mark.parametrize(
    ("scale", "offset"),
    [(1, 0), (0.1, 1e9), (1e-14, 0), (1e-200, 0), (1e90, 0), (Fraction(1, 3), -7), (10**20, 1)],
)
@pytest.mark.parametrize("k", [1, 3])
def test_any_scale_in_both_arithmetics(tmp_path, scale, offset, k):
    makers = [random_modular(np.random.default_rng(t), 3, k) for t in range(12)]
    stream = [lambda x, g=g: offset + scale * g(x) for g in makers]
    plays = record_run(tmp_path, stream, 3, k)
    best = brute_force.best_in_hindsight([lambda x, f=f: Fraction(f(x)) for f in stream], 3, k)
    for exact, model in itertools.product((False, True), (None, stream)):
        result = ks.audit(tmp_path, model, exact=exact)
        assert result.status == "proved" and result.optimum_upper_bound >= best
        assert result.reward == pytest.approx(
            float(sum(f(x) for f, x in zip(stream, plays, strict=True)))
        )
        assert "proved" in str(result)


def test_the_printed_lp_is_refuted_at_its_first_bad_round(tmp_path):
    options = {"monotone": True, "policy": "plain", "learner": "gradient-descent", "horizon": 30}
    dueled(tmp_path, adversaries.worst_case, 30, 1, 3, oracle="printed-lp", **options)
    rounds, program = Forgery(tmp_path).records, WorstCaseLossLP(3, 2 / 3, True)
    slacks = [r["theta"][:, 0] @ program(r["p"][:, 0], r["b"][:, 0]) for r in rounds]
    failure = ks.audit(tmp_path).failure
    assert "halfspace" in failure.check and failure.element == 0
    assert failure.round == 1 + np.flatnonzero(np.array(slacks) > 1e-6)[0]


@pytest.mark.parametrize("monotone", [False, True])
def test_the_lifted_lp_is_proved_against_the_same_adversary(tmp_path, monotone):
    dueled(tmp_path, adversaries.worst_case, 30, 2, 3, oracle="lifted-lp", monotone=monotone)
    assert ks.audit(tmp_path).status == "proved"


def test_coverage_shows_half_the_optimum_where_the_papers_bound_shows_nothing(tmp_path):
    f = random_coverage(np.random.default_rng(0), 200, 4, items=3000, size=12)
    record_run(tmp_path, fn.Stream.thinned(f, 2000), 200, 4, monotone=True)
    result = ks.audit(tmp_path)
    assert result.fraction >= 0.5 and result.worst_case_fraction is None
    assert result.ratio == pytest.approx(4 / 7) and len(result.history["round"]) == 2000


def test_the_model_exposes_a_broken_assumption(tmp_path):
    convex = [lambda x: np.count_nonzero(x) ** 2] * 3
    record_run(tmp_path / "convex", convex, 3, 2)
    assert ks.audit(tmp_path / "convex").assumptions[0].status == "assumed"
    assert "k-submodular" in ks.audit(tmp_path / "convex", convex).failure.needed
    dips = [fn.Cut(2, 2, [(0, 1)]) + fn.Modular([[0, 0], [1, 1]])]  # only off the path
    record_run(tmp_path / "dips", dips, 2, 2, monotone=True)
    assert "monotone" in ks.audit(tmp_path / "dips", dips).failure.needed


def test_a_large_black_box_stays_an_assumption(tmp_path):
    stream = [lambda x: np.count_nonzero(x) ** 0.5] * 2
    record_run(tmp_path, stream, 30, 2)
    assert [a.status for a in ks.audit(tmp_path, stream).assumptions[:2]] == ["assumed", "checked"]


def test_enumeration_exposes_functions_that_went_unchecked(tmp_path, monkeypatch):
    monkeypatch.setattr("ksubmod_cert.auditing.shapes.ShapeChecks.check", lambda *_: None)
    needle = fn.LocalSum(9, 1, [(range(9), lambda x: int(x == (1, 0, 1, 0, 0, 1, 1, 0, 1)))])
    record_run(tmp_path, [needle] * 2, 9, 1, policy="plain")
    assert ks.audit(tmp_path, needle).failure.check == "the optimum by enumeration"


def test_a_table_that_is_changed_in_place_is_checked_each_round(tmp_path):
    def stream():
        f = fn.Table(np.zeros((3, 3), dtype=int))
        yield f
        f.array[1, 1] = 5
        yield f

    record_run(tmp_path, stream(), 2, 2)
    assert ks.audit(tmp_path, stream()).failure.round == 2
