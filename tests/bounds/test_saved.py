"""Saved solutions: honest ones are confirmed, and no edit makes an audit state an untrue figure."""

import json
from collections import Counter
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from problems import KINDS, allowed, exactly, optimum_of, problems
from solution_edits import forgeries

import ksubmod_cert as ks
from ksubmod_cert import functions as fn

FIXTURES = Path(__file__).parents[1] / "fixtures" / "solution-1"
# An audit discloses these two, and may assume nothing else.
TAKEN_RULES = "that the problem is as the file states it (the rules: "
ROUNDED_SUM = "that values which differ only by rounding in the sum of its rounds or terms"


@pytest.fixture
def audited(tmp_path):
    """Audits a solution, after these changes to its file."""

    def audit(best, model, exact=False, **changes):
        best.save(path := tmp_path / "best.json", overwrite=True)
        path.write_text(json.dumps({**json.loads(path.read_text()), **changes}))
        return ks.audit(path, model, exact=exact)

    return audit


@pytest.mark.parametrize("kind", KINDS)
def test_honest_files_are_proved_in_doubles_and_in_rationals(kind, audited):
    for f, options, optimum in problems(kind, 2, [1, 1e-7, 10**17 + 1]):
        best = ks.maximize(f, method="local-search", effort=0.2, **options)
        for exact in (False, True):
            result = audited(best, f, exact)
            assert result.status == ("proved" if best.evidence else "inconclusive")
            assert not result or optimum <= exactly(result.optimum_upper_bound) <= best.upper_bound


@pytest.mark.parametrize("kind", KINDS)
def test_no_edit_gives_an_untrue_figure(kind, tmp_path):
    outcomes = Counter()
    for f, record in forgeries(kind, seed=0, groups=15, path=tmp_path / "forged.json"):
        try:
            result = ks.audit(tmp_path / "forged.json", f)
        except ks.InputError:
            outcomes["malformed"] += 1
            continue
        outcomes[result.status] += 1
        if result.optimum_upper_bound is not None:
            optimum = optimum_of(f, limits := record["constraints"] or {})
            assert allowed(record["assignment"], **limits)
            assert all(one.startswith((TAKEN_RULES, ROUNDED_SUM)) for one in result.assumptions)
            assert result.value == f(record["assignment"])
            assert exactly(result.optimum_upper_bound) >= optimum
            assert result.share is None or exactly(result.share) * optimum <= exactly(result.value)
        if result and record["upper_bound"] is not None:
            assert Fraction(record["upper_bound"]) >= optimum
    assert set(outcomes) >= {"proved", "refuted", "malformed"}


def test_each_false_claim_is_refuted(audited):
    f = fn.Cut.from_graph(nx.disjoint_union_all([nx.petersen_graph()] * 4), 2)
    best = ks.maximize(f)
    assert audited(best, f).headline.startswith("proved: this answer reaches at least 96.0%")
    for changes, reason in (
        ({"value": 49}, "is worth 48, not 49"),
        ({"upper_bound": 49}, "gives a bound of 50, not 49"),
        ({"upper_bound": 47}, "below its own value"),
        ({"constraints": {"budget": 39}}, "not allowed under a budget of 39"),
        ({"assignment": [3] * 40}, "labels in 0…2"),
    ):
        result = audited(best, f, **changes)
        assert result.status == "refuted" and reason in result.reason
        assert result.optimum_upper_bound is result.value is None


def test_an_enumerated_optimum_is_enumerated_again(audited):
    f = fn.Table([[0, 1], [5, 2]])
    assert "this answer is optimal" in audited(best := ks.maximize(f), f).headline
    for grounds in ("enumeration", "solver"):
        lie = {"assignment": [1, 1], "value": 2, "upper_bound": 2, "rests_on": grounds}
        assert audited(best, f, **lie).status == "refuted"


def test_a_bound_from_the_solver_alone_is_not_proved_and_not_refuted(audited):
    f = fn.Cut.from_graph(nx.disjoint_union_all([nx.complete_graph(3)] * 5), 2)
    best = ks.maximize(f, method="exact")
    assert best.upper_bound == 10 and "HIGHS" in best.assumptions[0] and "assumes" in str(best)
    result = audited(best, f)
    assert (result.status, result.optimum_upper_bound) == ("inconclusive", 11)
    assert "solver alone" in result.headline


def test_k_submodularity_is_established_again_or_said_to_be_assumed(audited):
    def opaque(x):
        return min(np.count_nonzero(x), 5)

    best = ks.maximize(opaque, 20, 2, budget=3, method="greedy")
    assert audited(best, opaque).headline.endswith("if the function is k-submodular")
    assert audited(best, lambda x: opaque(x) + 9 * (x[-1] == x[-2] == 2)).status == "inconclusive"


def test_a_models_own_constraints_are_respected(audited, tmp_path):
    (tmp_path / "m.csv").write_text("1,2\n3,4\n5,6\n")
    model = tmp_path / "m.toml"
    model.write_text('family = "modular"\ndata = "m.csv"\n[constraints]\nbudget = 2\n')
    f = ks.load_model(model).function
    assert audited(ks.maximize(f, budget=2), model).optimum_upper_bound == 10
    for options in ({}, {"budget": 1}, {"budget": 2, "label_budgets": [2, 0]}):
        result = audited(ks.maximize(f, **options), model)
        assert result.status == "inconclusive" and result.optimum_upper_bound is None


def test_what_cannot_be_checked_says_why(audited, monkeypatch):
    f = fn.Modular([[1], [2]], elements=["a", "b"])
    best = ks.maximize(f, method="greedy")
    assert "against its model" in audited(best, None).reason
    assert (
        "it has the elements a, b"
        in audited(best, fn.Modular([[2], [1]], elements=["b", "a"])).reason
    )
    with pytest.raises(ks.CertificateError, match="version 2"):
        audited(best, f, version=2)
    monkeypatch.setattr("ksubmod_cert.auditing.solutions.MAX_EXACT_NUMBERS", 1)
    with pytest.raises(ks.LimitError):
        audited(
            best,
            f,
            exact=True,
            evidence={"caps": [{"kind": "ceiling"}], "weights": [1], "prices": [0] * 3},
        )


GRID = (np.arange(60).reshape(6, 2, 5) ** 3 + 3) % 11
WHEEL = [(0, j) for j in range(1, 6)] + [(j, j % 5 + 1) for j in range(1, 6)]
VERSION_1 = {
    "semidefinite": fn.Cut(6, 3, WHEEL, np.arange(1, 11) / 4),
    "terms": fn.Coverage(GRID[:, :, :3].tolist()) + 0.5 * fn.FacilityLocation(GRID),
    "ads": fn.AdAllocation(GRID[:, :, 1] / 4, [3, 20]),
    "tangents": fn.ConcaveOfModular(GRID, "log1p"),
    "paths": fn.Entropy((GRID % 2).swapaxes(0, 1)) + fn.BlackBox(fn.Cut(6, 2, WHEEL), 6, 2),
    "embedded": fn.BlackBox(fn.Cut(6, 1, WHEEL), 6, 1),
    "enumeration": fn.Table([[0, Fraction(1, 3)], [Fraction(7, 3), 2]]),
}


@pytest.mark.parametrize("name", VERSION_1)
def test_version_1_files_stay_proved(name):
    record = json.loads((FIXTURES / f"{name}.json").read_text())
    for exact in (False, True):
        result = ks.audit(FIXTURES / f"{name}.json", VERSION_1[name], exact=exact)
        assert result and result.optimum_upper_bound == pytest.approx(
            Fraction(record["upper_bound"])
        )


def test_the_command_saves_what_an_audit_proves_and_overwrites_nothing(cli, tmp_path):
    arguments = "networkx:karate_club", "--family", "cut", "-k", 3, "--save", tmp_path / "best.json"
    best = cli("solve", *arguments, "--json").json
    before = (tmp_path / "best.json").read_bytes()
    result = ks.audit(tmp_path / "best.json", "networkx:karate_club")
    assert result and (result.value, result.share) == (best["value"], best["share"])
    assert cli("solve", *arguments).code == 2 and (tmp_path / "best.json").read_bytes() == before
    assert cli("solve", *arguments, "-o", tmp_path / "best.json", "--overwrite").code == 2
    assert "no folder" in cli("solve", *arguments[:-1], tmp_path / "absent" / "best.json").err


@pytest.mark.filterwarnings("ignore:overflow")
def test_a_value_is_checked_where_the_stated_rounding_overflows(audited):
    f = fn.FacilityLocation([[[1e308, 0.0]], [[0.0, 1e308]]])
    assert f.gain_error() == float("inf") and audited(ks.maximize(f, budget=1), f)
