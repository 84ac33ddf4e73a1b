"""The function that is checked is the one that its author meant."""

import copy
import functools
import itertools
import json
import marshal
import pickle
from fractions import Fraction

import numpy as np
import pytest

import brute_force
import ksubmod_cert as ks
from ksubmod_cert import functions as fn

N, K = 4, 2
POINTS = list(brute_force.points(N, K))
W = np.array([1, 3, 2, 5])
TABLE = np.random.default_rng(0).integers(0, 9, (K + 1,) * N)
VALUES = {x: int(TABLE[x]) for x in POINTS}


def rest(x):
    return x[1:]


def is_plain_tuple(x):
    return type(x) is tuple


def insisting(x):
    if type(x) is not tuple:
        raise ValueError("bad input")
    return VALUES[x]


def forgiving(x):
    try:
        return np.sum(x > 0)
    except TypeError:
        return 0


FOR_ARRAYS = [
    lambda x: np.sum(x == 1) ** 2,
    lambda x: np.count_nonzero(x != 0),
    lambda x: np.sum(x > 0),
    lambda x: (x == 1).sum(),
    lambda x: np.dot(W, x == 2).sum(),
    lambda x: W[x != 0].sum(),
    lambda x: np.where(x == 2, W, 0).max(),
    lambda x: np.sum(x[:2] == 1) * np.sum(x[2:] == 2),
    lambda x: np.sum(rest(x) == 1.0) ** 2,
    lambda x: np.sum(x == 2) ** 2 if x[0] == x[1] == 2 else 0,
    lambda x: np.sum(x == [1, 2, 1, 0]),
    lambda x: W @ (2 * x),
    lambda x: W[x].sum(),
    lambda x: np.sum((x - 1) ** 2),
    lambda x: sum(x == 1),
    lambda x: np.sum(copy.deepcopy(x) == 1) ** 2,
    lambda x: np.sum(copy.copy(x) == 2) ** 2,
    lambda x: np.count_nonzero(x[:2] == 1),
    lambda x: np.sum(2 * x == 2) + np.sum(x[:2] + x[2:] == 2),
    lambda x: 3 if x[:1] == 1 else 0,
    forgiving,
    lambda x: np.sum(x == 1) if np.count_nonzero(x) == 1 else 0,
    lambda x: np.sum(x == 1) if len(set(x)) == 3 else 0,
]
# On a tuple these run, and they would be sound code for one.
EITHER = [
    lambda x: np.max(2 * x),
    lambda x: np.max(x * W[1]),
    lambda x: np.sqrt(np.bincount(x + (0, 1, 2, 0))[1:]).sum(),
    lambda x: np.minimum(x + x, 3).sum(),
    lambda x: np.max(x[:2] + x[2:]),
    lambda x: np.sum(x[1:] != x[:-1]),
    lambda x: W[1:][x[1:] != x[:-1]].sum(),
    lambda x: np.sum(x == (1, 2, 1, 0)),
    lambda x: np.any(x > (1, 1, 1, 1)),
    lambda x: np.sum([x == y for y in POINTS[:9]]),
]
FOR_TUPLES = [
    lambda x: VALUES[x],
    lambda x: TABLE[x],
    lambda x: TABLE[x[:2]][x[2:]],
    lambda x: VALUES[x[1:] + x[:1]] + VALUES[x[:2] + x[2:]],
    lambda x: x.count(1) + x[:2].count(2),
    lambda x: (x + (1,)).index(1),
    lambda x: ((1,) + x).count(1),
    lambda x: np.sum(x + (1,)),
    lambda x: max(x + x) + len(2 * x) + (x * 2)[5],
    lambda x: 5 * (x == (1, 2, 1, 0)) + int(x == x[::-1]),
    lambda x: 3 if x < (1, 1, 0, 0) or x in [(2, 2, 2, 2)] else 0,
    lambda x: sum(x == y for y in POINTS[:9]),
    lambda x: 0 if x in (None, -1) else sum(x),
    lambda x: isinstance(x, tuple) + len(str(x)) + len(json.dumps(x)) + len("%d%d%d%d" % x),  # noqa: UP031
    lambda x: hash(x) % 7 + len({x, x[::-1]}),
    lambda x: VALUES[pickle.loads(pickle.dumps(x))] + VALUES[type(x)(sorted(x))],  # noqa: S301
    lambda x: np.sum(np.array(x) == 1) + np.sum(x == W) + np.sum(x == np.int64(2)),
    functools.cache(lambda x: len(set(x))),
    lambda x: VALUES[x] if type(x) is tuple else 0,
    lambda x: VALUES[x] if x.__class__ in (tuple, list) else 0,
    lambda x: VALUES[marshal.loads(marshal.dumps(x))],  # noqa: S302
    lambda x: insisting(x) if x[0] == 2 else 0,
    lambda x: VALUES[x] if is_plain_tuple(x) else 0,
    functools.cache(lambda x: VALUES[x] if x != -1 and x != [] else 0),
]


def seen_by_the_package(g):
    f = fn.as_function(g, N, K)
    return [f(x) for x in POINTS]


@pytest.mark.parametrize("g", FOR_ARRAYS)
def test_a_function_written_for_arrays_gets_arrays(g):
    assert seen_by_the_package(g) == [g(np.array(x)) for x in POINTS]


@pytest.mark.parametrize("g", EITHER)
def test_a_function_with_two_meanings_gets_tuples_and_the_headline_says_so(g):
    assert seen_by_the_package(g) == [g(x) for x in POINTS]
    verdict = ks.check(g, N, K)
    assert bool(verdict) == brute_force.is_k_submodular(g, N, K)
    assert verdict.headline.endswith("with x as a tuple; as an array it gives other values")
    assert "given tuples" in verdict.notes[0]
    for convert in (np.asarray, lambda x: tuple(map(int, x))):  # the note's advice

        def clear(x, convert=convert):
            return g(convert(x))

        assert seen_by_the_package(clear) == [clear(x) for x in POINTS]
        assert not ks.check(clear, N, K).ambiguous


def test_a_sum_with_an_ambiguous_part_says_so():
    local = fn.LocalSum(N, K, [((0, 1), EITHER[0]), ((2, 3), max)])
    for f in (local, 2 * local, fn.Modular(np.ones((N, K))) + EITHER[0]):
        assert "as an array" in ks.check(f).headline
    assert not ks.check(fn.LocalSum(N, K, [((0, 1), max)])).ambiguous


def test_rounding_and_noise_are_not_another_meaning():
    random = np.random.default_rng(0)
    narrow = random.random(N).astype(np.float32)
    for g in (
        lambda x: sum(weight * label for weight, label in zip(narrow, x, strict=True)),
        lambda x: sum(x) + random.random(),
        VALUES.get,
        max,
    ):
        f = fn.BlackBox(g, N, K)
        assert not f.ambiguous and not f.takes_arrays


@pytest.mark.parametrize("g", FOR_TUPLES)
def test_a_function_written_for_tuples_is_left_alone(g):
    assert seen_by_the_package(g) == [g(x) for x in POINTS]


def test_sums_of_array_idioms_are_judged_by_their_values_on_arrays_or_flagged():
    random, outcomes = np.random.default_rng(0), set()
    for _ in range(60):
        parts = [
            (FOR_ARRAYS + EITHER)[i] for i in random.integers(len(FOR_ARRAYS + EITHER), size=2)
        ]

        def g(x, parts=parts):
            return sum(int(part(x)) for part in parts)

        verdict = ks.check(g, N, K)
        if verdict.ambiguous:
            assert set(parts) & set(EITHER)
            continue
        table = {x: g(np.array(x)) for x in POINTS}
        assert bool(verdict) == brute_force.is_k_submodular(table.__getitem__, N, K)
        outcomes.add(verdict.status)
    assert outcomes == {"proved", "refuted"}


def test_every_door_reads_it_so():
    def g(x):
        return np.sum(x == 1) ** 2 + sum(x)

    def worth(x):
        return np.sum(x == 2)

    verdict = ks.check(g, n=5, k=2)
    assert verdict.status == "refuted" and "NumPy arrays" in str(verdict)
    with pytest.raises(AssertionError):
        exec(verdict.witness.snippet, {"f": g})
    assert ks.check(fn.LocalSum(9, 2, [((0, 1), g)])).status == "refuted"
    assert ks.check(fn.Modular(np.ones((3, 2))) + g).status == "refuted"
    assert ks.maximize(worth, n=30, k=2).value == 30
    learner = ks.OnlineMaximizer(3, 2)
    for _ in range(30):
        x = learner.play()
        assert learner.update(worth) == worth(np.array(x))


def test_an_array_function_that_fails_on_arrays_is_refused():
    with pytest.raises(ks.EvaluationError, match="unhashable.*numpy.asarray"):
        ks.check(functools.cache(lambda x: np.sum(x == 1) ** 2), N, K)


def test_compiled_functions_get_what_they_take():
    numba = pytest.importorskip("numba")
    on_tuples = numba.njit(lambda x: x[0] * x[1])
    assert seen_by_the_package(on_tuples) == [x[0] * x[1] for x in POINTS]


def test_an_error_in_a_tuple_function_is_reported_as_its_own():
    with pytest.raises(ks.EvaluationError, match="IndexError.*tuple index out of range"):
        ks.check(lambda x: x[9], N, K)


def test_pandas_takes_the_tuple_as_row_and_column():
    frame = pytest.importorskip("pandas").DataFrame(TABLE[0, 0])
    for g in (lambda x: frame.iloc[x[:2]], lambda x: frame.loc[x[:2]]):
        assert seen_by_the_package(g) == [TABLE[0, 0][x[:2]] for x in POINTS]


@pytest.mark.parametrize("g", [lambda x: sum(x + [0]), lambda x: max([1] + x)])
def test_joining_with_a_list_is_an_error_and_not_an_addition(g):
    with pytest.raises(ks.EvaluationError, match="TypeError"):
        ks.check(g, N, K)


def test_an_array_does_not_hide_a_division_by_zero():
    with pytest.raises(ks.EvaluationError, match="ZeroDivisionError"):
        ks.check(lambda x: min(1 / x[0], 5), N, K)


def recording(calls, g):
    return lambda x: calls.append(x) or g(x)


@pytest.mark.parametrize(("g", "kind"), [(sum, tuple), (FOR_ARRAYS[9], np.ndarray)])
def test_one_short_trial_whatever_is_asked_first_and_then_plain_arguments(g, kind):
    trials = set()
    for first in POINTS[::10]:
        calls = []
        f = fn.BlackBox(recording(calls, g), N, K)
        assert not calls
        f(first)
        f.values(np.array(POINTS))
        trial, work = calls[: -len(POINTS) - 1], calls[-len(POINTS) - 1 :]
        assert len(trial) <= 6 and {type(x) for x in work} == {kind}
        trials.add(tuple(map(tuple, trial)))
    assert len(trials) == 1


class Counting:
    calls = 0

    def __call__(self, x):
        self.calls += 1
        return np.sum(x == 1)


def test_a_worker_gets_the_decision_with_the_callable():
    sent = pickle.loads(pickle.dumps(fn.BlackBox(Counting(), N, K)))  # noqa: S301
    before = sent.function.calls
    assert sent((1, 1, 0, 2)) == 2 and sent.function.calls == before + 1


def test_a_set_function_needs_no_trial():
    calls = []
    assert ks.check(fn.SetFunction(recording(calls, len), "abc")) and len(calls) == 8


@pytest.mark.parametrize("count", [lambda x: x.count(1), lambda x: np.sum(x == 1)])
@pytest.mark.parametrize("error", [ValueError, SystemExit])
def test_a_function_may_raise_where_the_work_never_asks(count, error):
    def g(x):
        if np.count_nonzero(x) > 1:
            raise error("over the budget")
        return count(x)

    f = fn.BlackBox(g, N, K)
    assert [f((0, 0, label, 0)) for label in range(3)] == [0, 1, 0] and not f.ambiguous
    with pytest.raises(ks.EvaluationError, match=r"over the budget \(.*\)$"):
        f((1, 1, 0, 0))


@pytest.mark.parametrize("start", [None, -1, [], ()])
def test_a_function_may_remember_its_last_assignment(start):
    previous, value = start, None

    def g(x):
        nonlocal previous, value
        if x != previous:
            previous, value = x, VALUES[x]
        return value

    assert seen_by_the_package(g) == list(VALUES.values())


def test_the_trial_leaves_no_wrong_value_in_a_cache():
    cache = {}

    def g(x):
        if tuple(x) not in cache:
            cache[tuple(x)] = np.sum(x == 0)
        return cache[tuple(x)]

    assert seen_by_the_package(g) == [x.count(0) for x in POINTS]


def test_a_late_error_on_a_tuple_gives_advice_that_works():
    def g(x):
        return x.sum() if tuple(x) == (2, 0, 1, 1) else 0

    with pytest.raises(ks.EvaluationError, match=r"begin with x = numpy.asarray\(x\)"):
        ks.check(g, N, K)
    assert seen_by_the_package(lambda x: g(np.asarray(x))) == [g(np.array(x)) for x in POINTS]


@pytest.mark.parametrize(("n", "k"), [(2, 3), (3, 2), (5, 1)])
def test_no_branch_on_two_labels_is_proved_in_silence(n, k):
    for i, j in itertools.combinations(range(n), 2):
        for labels in brute_force.points(2, k):

            def g(x, i=i, j=j, labels=labels):
                return np.sum(x == labels[0]) if (x[i], x[j]) == labels else 0

            holds = brute_force.is_k_submodular(lambda x: g(np.array(x)), n, k)
            for f in (fn.BlackBox(g, n, k), fn.LocalSum(n, k, [(range(n), g)])):
                verdict = ks.check(f)
                assert verdict.ambiguous or bool(verdict) == holds


@pytest.mark.parametrize("element", [0, 7, 19])
@pytest.mark.parametrize("label", range(4))
def test_a_branch_on_one_label_is_taken(element, label):
    f = fn.BlackBox(lambda x: np.sum(rest(x) != 9) if x[element] == label else 0, 20, 3)
    assert f([label] * 20) == 19


def test_a_replaced_callable_is_read_afresh():
    f = fn.BlackBox(lambda x: np.sum(x == 1), N, K)
    assert f(POINTS[1]) == 1
    f.function = VALUES.get
    assert [f(x) for x in POINTS] == list(VALUES.values())


@pytest.mark.parametrize("name", ["relaxation", "gain_error", "resampler", "magnitude", "snapshot"])
def test_a_subclass_may_use_the_name_of_a_newer_shortcut(name):
    class Mine(fn.Function):
        def evaluate(self, x):
            return len(set(x.tolist()) - {0})

        def structure(self):
            return fn.Structure(True, True, True, "by hand")

    with_value = Mine(N, K)
    setattr(with_value, name, 0.5)
    with_method = type("Other", (Mine,), {name: lambda self, x, rate: 0})(N, K)
    for f in (with_value, with_method):
        assert ks.check(f).reason == "by hand"
        assert ks.maximize(2 * f, method="greedy", budget=2).value == 4
        assert ks.maximize(f, method="greedy", budget=2).value == 2


def test_gains_that_vanish_only_as_floats_are_not_ignored():
    big = 10**17
    assert ks.check(fn.Modular([[big + 1, -big]]) + fn.Modular([[-big, big]])).ignored == ()
    assert ks.check(fn.Modular([[Fraction(1, 10**400), 0]])).ignored == ()
    assert ks.check(fn.Modular([[1, 0], [0, 0]]) + fn.Modular([[0, 1], [0, 0]])).ignored == (1,)


def test_a_batch_function_must_keep_its_rows_apart():
    with pytest.raises(ks.EvaluationError, match="its own row only"):
        ks.check(lambda xs: (xs > 0).sum(axis=1) + np.sum(xs == 1) ** 2, N, K, vectorized=True)


def test_ignored_elements_are_those_of_brute_force():
    random = np.random.default_rng(0)
    for _ in range(8):
        used = random.random(N) < 0.5
        gains = random.integers(1, 5, (N, K)) * used[:, None]
        f = fn.Modular(gains)
        text = " + ".join(["1", *(f"x[{j}, 2]" for j in np.flatnonzero(used))])
        verdicts = [
            ks.check(f),
            ks.check(f - 2 * f),
            ks.check(fn.BlackBox(f, N, K)),
            ks.check(f, method="definition"),
            ks.check(fn.Formula(text, N, K), method="symbolic"),
        ]
        for verdict in verdicts[:1] + verdicts[2:]:
            assert verdict.ignored == tuple(np.flatnonzero(~used))
        assert verdicts[1].ignored == verdicts[0].ignored


def test_the_verdict_says_what_is_unused():
    assert "is constant" in str(ks.check(lambda x: 0, N, K))
    assert "sampled is the same" in str(ks.check(lambda x: 0, 40, K, max_evaluations=200))
    assert "1 of its 2 elements: bob" in str(ks.check([[0, 0], [1, 1]], elements=["ann", "bob"]))
    assert "note" not in str(ks.check([[0, 1], [1, 1]]))
