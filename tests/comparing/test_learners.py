"""The ways to give a learner, the built-in ones, and learners that misbehave."""

import contextlib
import functools
import random
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import ksubmod_cert as ks
from ksubmod_cert import functions as fn
from ksubmod_cert.online import adversaries
from samples import random_cut, table_of

MODELS = Path(__file__).parents[2] / "models"
STREAM = fn.Stream.thinned(random_cut(np.random.default_rng(0), 4, 3), 20)


class Fixed:
    def __init__(self, x=(1, 2, 3, 1)):
        self.x = x

    def play(self):
        return self.x

    def update(self, f):
        return 10**9  # what a learner says it earned counts for nothing


def rewards(learner, functions=STREAM):
    total = 0
    for f in functions:
        total += f(learner.play())
        learner.update(f)
    return total


def test_classes_factories_instances_and_names_agree():
    ready = ks.OnlineMaximizer(4, 3, seed=7)
    learners = {
        "default": ...,
        "name": "default",
        "class": ks.OnlineMaximizer,
        "factory": lambda seed, k: ks.OnlineMaximizer(4, k, seed=seed),
        "keywords": lambda **settings: ks.OnlineMaximizer(**settings),
        "partial": functools.partial(ks.OnlineMaximizer, seed=7),
        "instance": ready,
    }
    result = ks.compare(STREAM, learners, [3, 7])
    expected = [rewards(ks.OnlineMaximizer(4, 3, seed=seed)) for seed in (3, 7)]
    assert expected[0] != expected[1] and ready.rounds == 0
    for name in learners:
        fixed = name in ("partial", "instance")
        assert result[name].reward[:, -1].tolist() == ([expected[1]] * 2 if fixed else expected)
    assert [note.split()[0] for note in result.notes] == ["instance"]


def test_a_list_names_its_learners_and_rewards_are_ours():
    result = ks.compare(STREAM, ["leader", Fixed, ks.online.Leader], 1)
    assert list(result.learners) == ["leader", "Fixed", "Leader"]
    assert result["Fixed"].reward[0, -1] == sum(f((1, 2, 3, 1)) for f in STREAM)
    assert result["leader"] == result["Leader"]


def test_paper_is_algorithm_3_with_gradient_descent_at_any_scale():
    gains = np.random.default_rng(0).random((60, 1, 3)) * [1, 0.1, 0.1]
    functions = [fn.Modular(table) for table in gains]
    options = {"policy": "plain", "alpha": "paper", "learner": "gradient-descent", "horizon": 60}
    expected = rewards(ks.OnlineMaximizer(1, 3, **options), functions)
    assert ks.compare(functions, "paper", 1)["paper"].reward[0, -1] == pytest.approx(expected)
    large, larger = (
        ks.compare([fn.Modular(table * scale) for table in gains], "paper", 1)["paper"].reward
        for scale in (2**10, 2**20)
    )
    assert larger == pytest.approx(large * 2**10)


class Own(fn.Function):
    def __init__(self, array):
        super().__init__(4, 3)
        self.array = array

    def evaluate(self, x):
        return int(self.array[tuple(x)])


@pytest.mark.parametrize("kind", [fn.Table, Own])
def test_a_learner_that_changes_the_function_harms_no_one(kind):
    class Vandal(Fixed):
        def update(self, f):
            assert f(self.x) > 0
            with contextlib.suppress(ValueError):  # it may be locked
                f.array[...] = 0
            f.evaluate = lambda x: 0

    table = table_of(STREAM[0]).astype(int)
    f = kind(table.copy())
    result = ks.compare([f] * 5, {"vandal": Vandal, "calm": Fixed, "paper": ...}, 2)
    assert result["vandal"] == result["calm"] and (f.array == table).all()
    assert result["paper"] == ks.compare([f] * 5, "paper", 2)["paper"]


def test_neither_side_sees_the_other_move_first():
    events = []

    class Logged(Fixed):
        def play(self):
            events.append("play")
            return self.x

        def update(self, f):
            events.append("update")

    def adversary(learner, previous):
        events.append((learner.rounds, previous))
        return STREAM[0]

    ks.compare(adversary, Logged, 1, n=4, k=3, rounds=2)
    assert events == [(0, None), "play", "update", (1, (1, 2, 3, 1)), "play", "update"]
    with pytest.raises(ks.InputError, match=r"the adversary: .* may not call play\(\)"):
        ks.compare(lambda learner, previous: learner.play(), Fixed, 1, n=4, k=3)


def failing(error):
    class Failing(Fixed):
        rounds = 0

        def update(self, f):
            self.rounds += 1
            if self.rounds == 3:
                error()

    return Failing


def uncopyable():
    return Fixed(threading.Lock())


@pytest.mark.parametrize(
    "learner, message",
    [
        (Fixed((1, 2, 3)), r"round 1, play\(\): an assignment needs 4 labels"),
        (Fixed((1, 2, 3, 4)), "element 3 has label 4"),
        (Fixed((1.5, 2, 3, 1)), "labels must be ints"),
        (Fixed(None), "returned None"),
        (failing(lambda: 1 / 0), r"round 3, update\(\): it raised ZeroDivisionError"),
        (failing(sys.exit), "it raised SystemExit"),
        (lambda size: Fixed(), "asks for 'size', but arguments are given by name: n, k"),
        (lambda: 3, r"needs play\(\) and update\(f\); got int"),
        (uncopyable(), "pass its class"),
    ],
)
def test_a_fault_names_the_learner_the_seed_and_the_round(learner, message):
    with pytest.raises(ks.InputError, match=f"^learner 'mine', seed 5, .*{message}"):
        ks.compare(STREAM, {"mine": learner}, [5])


@pytest.mark.parametrize(
    "limits, message",
    [
        ({"budget": 3}, "does not keep a budget of 3"),
        ({"label_budgets": [1, 1, 1]}, "does not keep a budget of 1 per label"),
        ({"costs": [1, 1, 1, 1], "capacity": 3.5}, "does not keep a capacity on costs"),
    ],
)
def test_an_infeasible_play_is_refused_and_ours_are_feasible(limits, message):
    with pytest.raises(ks.InputError, match=message):
        ks.compare(STREAM, Fixed, 1, **limits)
    with pytest.raises(ks.InputError, match="'shadow'"):
        ks.compare(STREAM, "paper", 1, **limits)
    result = ks.compare(STREAM, seeds=2, **limits)
    assert list(result.learners) == ["shadow", "default", "leader", "random"]
    assert all(curves.reward[:, -1].min() > 0 for curves in result.learners.values())


def test_a_models_own_constraints_hold_unless_replaced():
    model = ks.load_model(MODELS / "modular.toml", constraints={"budget": 2})
    told = []

    def mine(n, budget, costs):
        told.append((budget, costs))
        return Fixed((0,) * n)

    for budget, given in ((2, {}), (1, {"budget": 1})):
        best = ks.maximize(fn.Sum(model.stream(5)), budget=budget).value
        result = ks.compare(model, mine, 1, rounds=5, **given)
        assert result["mine"].optimum_upper[0, -1] == pytest.approx(best)
    assert told == [(2, None), (1, None)]


def test_limits_may_be_given_by_name():
    f = fn.Modular([[1, 5], [2, 9]], elements="ab", labels="xy")
    named = {"label_budgets": {"y": 1, "x": 2}, "costs": {"b": 2.5, "a": 0.5}, "capacity": 2}
    result = ks.compare(f, seeds=1, rounds=4, **named)
    assert result == ks.compare(
        f, None, 1, rounds=4, label_budgets=[2, 1], costs=[1, 5], capacity=4
    )
    assert result["random"].optimum_upper[0, -1] == 20


def test_the_ratio_is_the_papers_or_the_constraints_or_the_users():
    ratio = lambda **options: ks.compare(STREAM, "random", 1, **options).ratio  # noqa: E731
    assert [ratio(), ratio(monotone=True), ratio(ratio=0.9)] == pytest.approx([0.5, 0.6, 0.9])
    assert ratio(budget=2) == pytest.approx(1 / 3)
    result = ks.compare(STREAM, "random", 1, costs=[1, 2, 1, 2], capacity=3)
    assert result.ratio is None and "-regret" not in str(result)
    with pytest.raises(ks.InputError, match="no theorem"):
        result.plot("ratio")


def test_worst_case_takes_any_learner():
    options = {"n": 4, "k": 3, "rounds": 6}
    result = ks.compare(adversaries.worst_case, [Fixed, "paper"], 1, **options)
    assert result["Fixed"] == ks.compare(adversaries.contrarian, Fixed, 1, **options)["Fixed"]
    assert len(result.notes) == 1 and result.notes[0].endswith("met contrarian: Fixed")
    sparing = Fixed()
    sparing.n, sparing.k, sparing.strategy = 2, 2, lambda: [[[0.6, 0.1], [0, 0.3]]] * 2
    assert adversaries.worst_case(sparing, None).gains.tolist() == [[0, 1], [1, 0]]
    muddled = Fixed()
    muddled.strategy = lambda: np.ones((4, 3))
    with pytest.raises(ks.InputError, match=r"strategy\(\) must return θ and p"):
        ks.compare(adversaries.worst_case, muddled, 1, **options)


@pytest.mark.parametrize("k", [1, 2])
@pytest.mark.parametrize("monotone", [False, True])
@pytest.mark.parametrize("limits", [{}, {"budget": 2}, {"costs": [1, 2, 2], "capacity": 3}])
def test_every_built_in_learner_meets_worst_case(k, monotone, limits):
    options = {"n": 3, "k": k, "rounds": 8, "monotone": monotone, **limits}
    result = ks.compare(adversaries.worst_case, seeds=1, **options)
    assert result.exact and len(result.learners) == 4


def test_an_adversary_with_state_starts_afresh_in_each_run():
    result = ks.compare(adversaries.oblivious(STREAM), seeds=2, n=4, k=3, rounds=20)
    assert result.learners == ks.compare(STREAM, seeds=2).learners
    with pytest.raises(ks.InputError, match="round 21, the adversary: there are more rounds"):
        ks.compare(adversaries.oblivious(STREAM), "random", n=4, k=3, rounds=21)


def on_workers(workers, draw):
    class Careless:
        def play(self):
            return [draw() for _ in range(4)]

        def update(self, f):
            pass

    class Noise:
        def __init__(self, seed):
            self.random = np.random.default_rng(seed)

        def __call__(self, learner, previous):
            return fn.Modular(self.random.random((4, 3)))

    options = {"seeds": 3, "n": 4, "k": 3, "rounds": 20, "workers": workers}
    return [ks.compare(source, [Careless, "paper"], **options) for source in (STREAM, Noise)]


def test_figures_do_not_depend_on_the_workers():
    state, draw = random.getstate(), lambda: random.randint(0, 1) + np.random.randint(3)  # noqa: NPY002
    here = on_workers(1, draw)
    assert random.getstate() == state and len(set(here[0]["Careless"].reward[:, -1])) > 1
    assert on_workers(2, draw) == here


def test_dask_gives_the_same_figures():
    distributed = pytest.importorskip("distributed")
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    draw = lambda: np.random.randint(4)  # noqa: E731, NPY002
    with distributed.Client(n_workers=1, threads_per_worker=2, **local) as client:
        assert on_workers(client, draw) == on_workers(1, draw)


@pytest.mark.parametrize(
    "source, options, message",
    [
        ([], {}, "is empty"),
        (3, {}, "needs a model, a stream"),
        ([STREAM[0], fn.Modular([[1]])], {}, "round 2: wrong shape"),
        (list(STREAM), {"rounds": 21}, "the data has 20"),
        (adversaries.contrarian, {}, "needs n"),
        (STREAM, {"learners": "papers"}, "the built-in learners are paper"),
        (STREAM, {"learners": [Fixed, Fixed()]}, "two learners are called 'Fixed'"),
        (STREAM, {"learners": {}}, "no learner"),
        (STREAM, {"seeds": [1, 1]}, "repeated"),
        (STREAM, {"seeds": []}, "no seed"),
        (STREAM, {"points": [21]}, "a round in points"),
        (STREAM, {"ratio": 2}, "at most 1"),
        (STREAM, {"method": "guess"}, "method must be"),
        (STREAM, {"learners": uncopyable(), "workers": 2}, "cannot be sent"),
    ],
)
def test_bad_arguments_are_refused(source, options, message):
    with pytest.raises(ks.InputError, match=message):
        ks.compare(source, **options)
