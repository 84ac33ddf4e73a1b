import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import ksubmod_cert as ks
from ksubmod_cert.game.extremes import worst_feedback
from ksubmod_cert.game.loss import advantage, played_advantage
from ksubmod_cert.game.selection import GRID, on_grid
from ksubmod_cert.programs import (
    LiftedHalfspaceLP,
    PrintedHalfspaceLP,
    WorstCaseLossLP,
    halfspace_violation,
    response,
)
from samples import legal_feedback, mixed_distribution

GAMES = [(k, monotone) for k in range(2, 9) for monotone in (False, True)]


def test_loss_matches_the_reference_cases():
    lines = (Path(__file__).parents[1] / "fixtures/worst_case_loss.jsonl").read_text().splitlines()
    assert len(lines) == 120
    for case in map(json.loads, lines):
        p, b, expected = ([Fraction(v) for v in case[key]] for key in ("p", "b", "worst_case_loss"))
        loss = ks.game.worst_case_loss(p, b, Fraction(case["alpha"]), case["monotone"])
        assert loss == pytest.approx([float(v) for v in expected], abs=1e-14)


@pytest.mark.parametrize(("k", "monotone"), GAMES)
def test_loss_matches_the_program(k, monotone):
    random = np.random.default_rng(k)
    program = WorstCaseLossLP(k, 0.9, monotone)
    p = np.array([mixed_distribution(random, k) for _ in range(60)])
    b = 40 * np.array([legal_feedback(random, k, monotone) for _ in range(60)])
    expected = np.array([program(*pair) for pair in zip(p, b, strict=True)])
    assert ks.game.worst_case_loss(p, b, 0.9, monotone) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(("k", "monotone"), GAMES)
def test_both_oracles_are_valid_by_the_adversarys_program(k, monotone):
    random = np.random.default_rng(k)
    for alpha in {ks.game.best_alpha(k, monotone), 1.0}:
        lifted = LiftedHalfspaceLP(k, alpha, monotone)
        thetas = np.array([mixed_distribution(random, k) for _ in range(8)])
        for theta, p in zip(thetas, ks.game.halfspace_oracle(thetas, alpha, monotone), strict=True):
            assert p.min() >= 0 and p.sum() == pytest.approx(1, abs=1e-12)
            assert halfspace_violation(theta, p, alpha, monotone) < 1e-7
            assert halfspace_violation(theta, lifted(theta), alpha, monotone) < 1e-6


@pytest.mark.parametrize(("k", "monotone"), GAMES)
def test_the_extreme_vectors_find_the_programs_violation(k, monotone):
    random = np.random.default_rng(k)
    for _ in range(8):
        theta, p = mixed_distribution(random, k), mixed_distribution(random, k)
        _, found = worst_feedback(theta[:, None], p[:, None], 1.0, monotone)
        violation = halfspace_violation(theta, p, 1.0, monotone)
        assert (found[0] > 1e-7) == (violation > 1e-7)
        assert found[0] <= violation + 1e-7


def test_the_printed_program_returns_invalid_distributions():
    random, printed = np.random.default_rng(0), PrintedHalfspaceLP(8)
    thetas = random.dirichlet(np.ones(8), 10)
    assert max(halfspace_violation(theta, printed(theta)) for theta in thetas) > 1e-3


def test_response_value_has_the_right_sign():
    assert response([1, 0], [1, 1], 0.5)[1] <= 0
    assert response([1, 1], [1, 1], -0.5)[1] == pytest.approx(0.5, abs=1e-7)


@pytest.mark.parametrize(("k", "monotone"), GAMES)
def test_played_advantage_is_the_loss_of_a_pure_strategy(k, monotone):
    random = np.random.default_rng(k)
    b = np.array([legal_feedback(random, k, monotone) for _ in range(200)]).T
    labels = random.integers(1, k + 1, 200)
    pure = np.eye(k)[labels - 1].T
    assert played_advantage(labels, b, monotone) == pytest.approx(advantage(pure, b, monotone))


def test_the_oracle_ignores_scale_and_accepts_zero():
    p = ks.game.halfspace_oracle([3, 1, 0])
    for scale in (1e-300, 5e307):
        assert ks.game.halfspace_oracle(scale * np.array([3, 1, 0])) == pytest.approx(p)
    assert ks.game.halfspace_oracle([0, 0, 0, 0]) == pytest.approx([0.25] * 4)


def test_grid_distributions_sum_to_exactly_one():
    p = np.random.default_rng(0).dirichlet(np.full(7, 0.2), 5000).T
    exact = on_grid(p)
    assert (exact.sum(axis=0) == 1).all() and (exact >= 0).all()
    assert (exact * GRID % 1 == 0).all() and np.abs(exact - p).max() < 1e-14


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ks.game.halfspace_oracle([1, -1]), "negative"),
        (lambda: ks.game.halfspace_oracle([1, float("nan")]), "NaN"),
        (lambda: ks.game.halfspace_oracle([1, 1, 0], alpha=0.775), "no valid p"),
        (lambda: ks.game.halfspace_oracle([1, 1, 1], 0.6, monotone=True), "no valid p"),
        (lambda: ks.game.worst_case_loss([0.5, 0.6], [1, 1]), "not a distribution"),
        (lambda: ks.game.worst_case_loss([0.5, 0.5], [[1, 1], [1, -2]]), "row 1: two entries"),
        (lambda: ks.game.worst_case_loss([0.5, 0.5], [2, -1], monotone=True), "negative"),
        (lambda: ks.game.worst_case_loss([0.5, 0.5], [1, 1, 1]), "shape"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ks.InputError, match=message):
        call()
