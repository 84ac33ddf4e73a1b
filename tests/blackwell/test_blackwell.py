import cvxpy as cp
import numpy as np
import pytest

import ksubmod_cert as ks
from ksubmod_cert.blackwell import Approacher, Instance, Polytope, external_regret, selection_game
from ksubmod_cert.programs import response

UNIT = Polytope.box(1, 0, 1)


def test_external_regret_is_approachable_but_not_satisfiable():
    game = external_regret(3)
    assert not game.satisfiability()
    assert game.satisfiability().excess == pytest.approx(2 / 3, abs=1e-6)
    assert game.response([0.1, 0.9, 0.3]).x == pytest.approx([0, 1, 0], abs=1e-6)
    assert game.halfspace_oracle([0.2, 0.3, 0.5]).x == pytest.approx([0.2, 0.3, 0.5], abs=1e-6)


def test_the_distance_stays_within_its_bound_and_bounds_the_regret():
    player, regret = Approacher(external_regret(3)), np.zeros(3)
    for t in range(1, 151):
        p = player.play()
        y = np.eye(3)[p.argmin()]
        player.update(y)
        regret += y - p @ y
        assert regret.max() / t - 1e-9 <= player.distance <= player.distance_bound + 1e-12
    assert player.distance_bound < np.sqrt(3 / 150)


def test_the_selection_game_is_an_instance():
    a, b = [0.5, -0.2, 0.3], [0.6, 0.1, 0.9]
    game = selection_game(3)
    assert game.response(a + b).excess == pytest.approx(response(a, b)[1], abs=1e-6)
    assert game.halfspace_oracle([0.6, 0.4, 0]).satisfies
    assert not selection_game(3, alpha=0.0).satisfiability().satisfies


def test_the_term_in_x_alone_is_kept():
    game = Instance(UNIT, UNIT, lambda x, y: x * y + 1 - 2 * x)
    strategy = game.satisfiability()
    assert strategy.satisfies and strategy.x == pytest.approx([1], abs=1e-6)


def test_a_general_cone_is_approached():
    diagonal = [[1, -1], [-1, 1]]
    player = Approacher(Instance(UNIT, UNIT, lambda x, y: [x[0], y[0]], diagonal))
    for t in range(60):
        player.play()
        player.update([float(t % 3 == 0)])
    assert player.distance <= player.distance_bound < 0.2


def test_an_unapproachable_cone_is_reported():
    player = Approacher(Instance(UNIT, UNIT, lambda x, y: x + y + 1))
    player.play()
    player.update([0])
    with pytest.raises(ks.InputError, match="round 2: the cone is not approachable"):
        player.play()


def test_bad_instances_are_named():
    v = cp.Variable(2)
    with pytest.raises(ks.InputError, match="not biaffine"):
        Instance(UNIT, UNIT, lambda x, y: x * x * y)
    with pytest.raises(ks.InputError, match="Y is unbounded"):
        Instance(UNIT, Polytope.from_cvxpy(v, [v >= 0]), lambda x, y: y)
    with pytest.raises(ks.InputError, match="X is empty"):
        Instance(Polytope.box(1, 1, 0), UNIT, lambda x, y: y)
    with pytest.raises(ks.InputError, match="constraint 0 is not a linear"):
        Polytope.from_cvxpy(v, [cp.norm(v) <= 1])
    with pytest.raises(ks.InputError, match="y breaks row"):
        external_regret(2).response([2, 0])
