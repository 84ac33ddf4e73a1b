from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import brute_force
import ksubmod_cert as ks
from ksubmod_cert.checking import screen
from ksubmod_cert.checking.findings import conditions_at, gaps, sites
from samples import random_coverage, random_cut, random_modular, table_of


def valid_table(random, n, k):
    f = 2 * random_cut(random, n, k) + random_coverage(random, n, k) + random_modular(random, n, k)
    return table_of(f).astype(np.int64)


def sizes(n, k):
    return (np.indices((k + 1,) * n) > 0).sum(axis=0)


@settings(max_examples=150)
@given(st.integers(0, 10**6), st.integers(1, 4), st.integers(1, 3), st.integers(-4, 4))
def test_it_agrees_with_the_definition(seed, k, n, change):
    random = np.random.default_rng(seed)
    table = valid_table(random, n, k)
    table.flat[random.integers(table.size)] += change
    expected = brute_force.is_k_submodular(table.__getitem__, n, k)
    forms = [
        table,
        table * 0.1,
        table.astype(object) * Fraction(1, 7),
        table.astype(object) * 3**99,
    ]
    verdicts = [ks.check(form) for form in forms] + [ks.check(table.__getitem__, n, k)]
    if table.size < 30:
        verdicts.append(ks.check(table, method="definition"))
    for verdict in verdicts:
        assert verdict.status == ("proved" if expected else "refuted")
        assert verdict.monotone == brute_force.is_monotone(table.__getitem__, n, k)
        assert verdict.pairwise_monotone == verdicts[0].pairwise_monotone
        assert verdict.orthant_submodular == verdicts[0].orthant_submodular
        if not expected:
            x, y = verdict.witness.x, verdict.witness.y
            assert (
                table[x] + table[y] < table[brute_force.join(x, y)] + table[brute_force.meet(x, y)]
            )


@pytest.mark.parametrize("dtype", [np.int16, np.float64])
@pytest.mark.parametrize(("n", "k"), [(9, 1), (6, 2), (5, 3), (3, 5)])
@pytest.mark.parametrize(("buffer", "run"), [(64, 8), (512, 32), (2**19, 512)])
def test_the_fast_screen_finds_exactly_the_failing_sites(monkeypatch, dtype, n, k, buffer, run):
    monkeypatch.setattr(screen, "BUFFER_BYTES", buffer)
    monkeypatch.setattr(screen, "SHORT_RUN_BYTES", run)
    random = np.random.default_rng(n)
    valid = valid_table(random, n, k)
    for _ in range(8):
        table = valid.astype(dtype)
        table.flat[random.integers(table.size)] += random.choice([-3, -1, 1, 30])
        expected = {
            (kind, elements)
            for kind, elements in sites([range(n)])
            for condition in conditions_at(kind, elements, k)
            if gaps(condition.slices(table, tuple(range(n)))).max() > 0
        }
        assert screen.suspect_sites(table, 0.25 if dtype is np.float64 else 0, dtype) == expected


def test_the_three_properties_are_reported_separately():
    def answers(table):
        verdict = ks.check(table)
        return verdict.pairwise_monotone, verdict.orthant_submodular, verdict.monotone

    assert answers(sizes(2, 2)) == (True, True, True)
    assert answers(-sizes(2, 2)) == (False, True, False)
    assert answers(sizes(2, 2) ** 2) == (True, False, True)


def test_violations_are_counted_and_the_worst_is_kept():
    verdict = ks.check(sizes(3, 2) ** 3)
    assert verdict.violations == 3 * 4 * 3 and verdict.worst.gap == 27 + 1 - 2 * 8
    assert verdict.witness.meet == (0, 0, 0)


def test_edges_whose_ends_differ_are_refuted_on_two_elements():
    edges = [(0, 1), (1, 2), (2, 3), (3, 4), (0, 2), (1, 3)]
    verdict = ks.check(lambda x: sum(x[u] != x[v] for u, v in edges), n=5, k=3)
    assert np.count_nonzero(np.add(verdict.witness.x, verdict.witness.y)) == 2


@pytest.mark.parametrize(
    "convert",
    [
        lambda v: v + 10**5000,
        lambda v: Decimal(v).scaleb(-25) + 1,
        lambda v: Fraction(v, 10**400),
        lambda v: np.uint64(2**64 - 9 + v),
        lambda v: np.uint8(250 + v),
        lambda v: np.int64(-(2**63) + v),
        lambda v: np.int8(40 * v - 128 + 0),
        lambda v: np.int64(2**62 * (v - 2) + (v > 0)),
    ],
)
def test_exact_numbers_are_judged_exactly(convert):
    for last, status in ((2, "proved"), (3, "refuted")):
        table = np.array([[convert(0), convert(1)], [convert(1), convert(last)]])
        for verdict in (ks.check(table), ks.check(table.__getitem__, 2, 1)):
            assert (verdict.status, verdict.tolerance) == (status, 0)
            assert verdict.status in str(verdict) and verdict.to_dict()["status"] == status


@pytest.mark.parametrize(
    ("scale", "offset", "bump"),
    [(1, 0, 1e-11), (1e-14, 0, 1e-20), (1, 1e9, 1e-4), (1e307, 0, 1e300), (1e-300, 0, 1e-305)],
)
def test_floats_forgive_rounding_and_nothing_more(scale, offset, bump):
    gains = [0.1, 0.2, 0.7, 0.3]
    table = offset + scale * np.tensordot(gains, np.indices((3,) * 4) > 0, 1)
    verdict = ks.check(table)
    assert verdict.status == "proved" and 0 < verdict.tolerance < bump
    assert "within a tolerance" in str(verdict)
    table[1, 2, 0, 1] += bump
    assert ks.check(table).status == "refuted"


def test_a_float_zero_does_not_blur_exact_values():
    assert ks.check(lambda x: 10**20 * sum(x) + all(x) or 0.0, 2, 1).status == "refuted"


def test_a_gap_past_the_range_of_floats_is_printed():
    assert "refuted" in str(ks.check(1.7e308 * np.array([[1, -1], [-1, 1]])))


def test_the_tolerance_can_be_set():
    table = [[0.0, 0.15], [0.15, 0.1 + 0.2]]
    assert ks.check(table).status == "proved"
    assert ks.check(table, tolerance=0).status == "refuted"
    assert ks.check([[0, 1], [1, 3]], tolerance=1).status == "proved"


def test_single_precision_gets_its_own_tolerance():
    gains = np.float32([0.1, 0.2, 0.7, 0.3, 0.9])
    verdict = ks.check(lambda x: sum(g for g, label in zip(gains, x, strict=True) if label), 5, 2)
    assert verdict.status == "proved" and verdict.tolerance > 1e-7


def test_a_huge_value_does_not_hide_a_violation_among_small_ones():
    assert ks.check(lambda x: 1e16 * x[0] + 0.001 * (x[1] + x[2]) ** 2, 3, 1).status == "refuted"


def test_a_lone_huge_gain_does_not_set_the_scale():
    assert ks.check(lambda x: 1e16 * x[0] + 0.001 * x[1] * x[2], 3, 1).status == "refuted"


def test_values_lost_in_their_offset_are_not_proved():
    assert ks.check(1e15 + np.array([[0.0, 1], [1, 4]])).status == "inconclusive"


def test_each_point_is_evaluated_once():
    calls = Counter()
    assert ks.check(lambda x: calls.update([x]) or 0, 4, 3).status == "proved"
    assert len(calls) == 256 and calls.total() == 256 + 6 + 6 + 24  # tuple or array?


def test_vectorized_callables():
    assert ks.check(lambda xs: np.sqrt((xs > 0).sum(axis=1)), 9, 3, vectorized=True).monotone
    with pytest.raises(ks.EvaluationError, match=r"\(0, 2\), the value is NaN"):
        ks.check(lambda xs: np.where(xs[:, 1] == 2, np.nan, 0), 2, 2, vectorized=True)
    with pytest.raises(ks.EvaluationError, match="must return shape"):
        ks.check(lambda xs: 0, 2, 2, vectorized=True)


def test_a_noisy_function_is_reported_and_not_refuted():
    random = np.random.default_rng(0)
    verdict = ks.check(lambda x: random.random(), 3, 2)
    assert (verdict.status, verdict.noisy, verdict.witness) == ("inconclusive", True, None)


def test_limits_refuse_before_any_evaluation_and_time_outs_prove_nothing():
    with pytest.raises(ks.LimitError, match=r"4\^1000000"):
        ks.check(lambda x: 1 / 0, 10**6, 3, method="exhaustive")
    assert ks.check(lambda x: 0, 5, 2, time_limit=0).status == "inconclusive"


def test_the_witness_shows_names_and_its_snippet_fails():
    table = sizes(2, 2) ** 2
    verdict = ks.check(table, elements=["ann", "<b>"], labels=["red", "blue"])
    assert "{ann: red}" in str(verdict) and "1 + 1 < 4 + 0" in str(verdict)
    assert "<b>" not in verdict._repr_html_()
    with pytest.raises(AssertionError):
        exec(verdict.witness.snippet, {"f": table.__getitem__})


def test_the_assertion_for_users_suites():
    assert ks.testing.assert_k_submodular(sizes(2, 2), monotone=True).status == "proved"
    with pytest.raises(AssertionError, match="refuted"):
        ks.testing.assert_k_submodular(sizes(2, 2) ** 2, allow_inconclusive=True)
    with pytest.raises(AssertionError, match="monotone"):
        ks.testing.assert_k_submodular([0, 2, -1], monotone=True)
    with pytest.raises(AssertionError, match="inconclusive"):
        ks.testing.assert_k_submodular(lambda x: 0, 40, 2, max_evaluations=50)
    ks.testing.assert_k_submodular(lambda x: 0, 40, 2, max_evaluations=50, allow_inconclusive=True)
