from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.stats

import brute_force
import ksubmod_cert as ks
from ksubmod_cert import functions as fn


def test_cut_of_a_partition_is_networkxs_cut_size():
    graph = nx.les_miserables_graph()
    x = np.random.default_rng(0).integers(1, 3, len(graph))
    side = [node for node, label in zip(graph, x, strict=True) if label == 1]
    expected = nx.cut_size(graph, side, weight="weight")
    assert fn.Cut.from_graph(graph, 2)(x) == expected
    assert fn.Cut.from_graph(graph, 1)(x % 2) == expected


def test_cut_merges_parallel_edges_and_stays_exact():
    f = fn.Cut(2, 2, [(0, 1), (1, 0), (1, 1)], [10**30, 1 - 10**30, 7])
    assert f((1, 2)) == 1 and f((1, 0)) == Fraction(1, 2)
    assert f.structure().k_submodular
    assert not f.reweighted([-1]).structure().k_submodular


def test_coverage_takes_names():
    f = fn.Coverage({"a": [{"u", "v"}, {"w"}], "b": [{"v"}, set()]}, {"u": 1, "v": 2, "w": 4})
    assert (f((1, 1)), f((2, 1)), f.names.elements) == (3, 6, ("a", "b"))
    assert f.reweighted([1, -1, 0]).structure() is None


def test_influence_estimates_the_exact_spread():
    f = fn.Influence(3, [(0, 1), (1, 2)], [[0.5, 1], [0.5, 0]], samples=40_000)
    assert float(f((1, 0, 0))) == pytest.approx(1.75, abs=0.03)
    assert float(f((2, 0, 0))) == pytest.approx(2, abs=0.03)
    assert float(f((2, 1, 0))) == pytest.approx(2.5, abs=0.03)


def test_entropy_matches_scipy():
    readings = np.random.default_rng(0).integers(0, 3, (2, 3, 50))
    counts = Counter(zip(readings[1, 0], readings[0, 2], strict=True))
    expected = scipy.stats.entropy(list(counts.values()), base=2)
    assert fn.Entropy(readings)((2, 0, 1)) == pytest.approx(expected)


def test_small_families_by_hand():
    assert fn.AdAllocation([[3, 1], [4, 1], [0, 2]], [5, 9])((1, 1, 2)) == 7
    assert fn.FacilityLocation([[1, 5], [4, 2]], [1, 10])((1, 1)) == 54
    assert fn.ConcaveOfModular([[9, 1], [2, 7]])((1, 2)) == 4
    assert fn.SetFunction(lambda chosen: len("".join(chosen)), ["a", "bb"])((0, 1)) == 2
    assert fn.LocalSum(3, 1, [((2, 0), lambda x: 10 * x[0] + x[1])])((0, 0, 1)) == 10


def test_the_embedding_is_bisubmodular_and_agrees_on_partitions():
    g = fn.SetFunction(lambda chosen: len(chosen) * (3 - len(chosen)), range(3))
    assert brute_force.is_k_submodular(g.embedded(), 3, 2)
    assert g.embedded()((1, 2, 1)) == g((1, 0, 1))


def test_a_callable_costs_nk_plus_one_evaluations_along_a_play():
    calls = []
    fn.BlackBox(lambda x: calls.append(x) or 0, 5, 3).path_marginals(np.array([1, 3, 2, 2, 1]))
    assert len(calls[6:]) == len(set(calls[6:])) == 16  # after the trial


def test_streams_are_repeatable_and_windows_partition_the_edges():
    stream = fn.Stream.thinned(fn.Cut.from_graph(nx.karate_club_graph(), 2), 5, seed=1)
    assert (stream[3].weights == list(stream)[3].weights).all()
    assert (stream[3].weights != stream[2].weights).any()
    windows = fn.Stream.time_windows(3, 2, [(0, 1), (1, 2), (0, 1)], [100, 135, 104], 10)
    assert [f((1, 2, 1)) for f in windows] == [2, 1]
    with pytest.raises(ks.InputError, match="the data has 2"):
        windows.with_rounds(3)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fn.Table(np.zeros((2, 3))), "shape"),
        (lambda: fn.Table([[0, 1], [float("nan"), 2]]), r"at \(1, 0\) is NaN"),
        (lambda: fn.Cut(2, 2, [(0, 2)]), r"edge 0 is \(0, 2\)"),
        (lambda: fn.Cut(2, 2, [(0, 1)])((1, 3)), "element 1 has label 3"),
        (lambda: fn.Coverage([[{1}], [{1}, {2}]]), "element 1 needs 1 sets"),
        (lambda: fn.Coverage([[{"u"}]], {"v": 1}), "'u' has no weight"),
        (lambda: fn.FacilityLocation([[1, -1]]), "must not be negative"),
        (lambda: fn.Influence(2, [(0, 1)], [[1.5]]), "probability 1.5"),
        (lambda: fn.Modular([[1]]) + fn.Modular([[1, 2]]), "wrong shape"),
        (lambda: fn.as_function(sum), "needs n="),
        (lambda: fn.BlackBox(lambda x: 1 / x[0], 2, 1)((0, 1)), r"ZeroDivisionError at \(0, 1\)"),
        (lambda: fn.BlackBox(lambda x: None, 1, 1)((0,)), "None; it must be one real number"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ks.InputError, match=message):
        make()
