"""What a file's author can choose is ignored, refused or said in the audit's result."""

import json

import numpy as np
import pytest

import ksubmod_cert as ks
from ksubmod_cert import functions as fn

LOG = "source,target,time\na,b,1\nb,c,12\nb,d,13\nc,d,22\na,c,23\nc,e,24\n"


@pytest.fixture
def saved(tmp_path):
    def save(best, made_with=None, **changes):
        best.save(path := tmp_path / "best.json", overwrite=True, model=made_with)
        path.write_text(json.dumps({**json.loads(path.read_text()), **changes}))
        return path

    return save


@pytest.mark.parametrize("limit", [{"rounds": 1}, {"ROUNDS": 1}, {"until": 11}])
def test_a_file_cannot_drop_rounds_unseen(limit, saved, tmp_path):
    (data := tmp_path / "log.txt").write_text(LOG)
    first = ks.load_model(data, family="cut", k=2, stream={"window": 10, "rounds": 1})
    settings = {**first.identity["settings"], "stream": {"window": 10, **limit}}
    path = saved(ks.maximize(first.function), model={**first.identity, "settings": settings})
    assert ks.audit(path, first)
    assert (
        ks.audit(path, data).status == "inconclusive" and "Here, its" in ks.audit(path, data).reason
    )


def test_a_file_cannot_ask_for_the_old_readers(saved, tmp_path):
    (data := tmp_path / "edges.csv").write_text("source,target\n007,7\n7,8\n8,007\n")
    old = ks.load_model(data, family="cut", k=2, reading=1)
    today = ks.load_model(data, family="cut", k=2)
    assert (old.n, today.n) == (2, 3)
    result = ks.audit(path := saved(ks.maximize(old.function), old), today)
    assert result.status == "inconclusive" and "--set reading=1" in result.reason
    assert "reading=1" in ks.audit(path, data).assumptions[0]
    assert ks.audit(saved(ks.maximize(today.function), today), data)


def test_an_honest_file_is_not_refuted_by_other_data(saved, tmp_path):
    (data := tmp_path / "gains.csv").write_text("1,2\n3,1\n")
    model = ks.load_model(data, family="modular")
    best = ks.maximize(model.function)
    assert ks.audit(saved(best, model, value=6, upper_bound=6), data).status == "refuted"
    data.write_text("1,2\n4,1\n")
    result = ks.audit(saved(best, model), data)
    assert result.status == "inconclusive" and "it names another model" in result.reason


def test_costs_and_sizes_from_the_file_are_said_to_be(saved):
    best = ks.maximize(sum, 3, 1, costs=[9, 9, 1], capacity=1)
    result = ks.audit(saved(best), sum)
    assert result.headline.endswith("on costs, taking n, k and the rules from the file")
    assert ks.audit(saved(best), sum, n=3, k=1).taken == ("the rules",)
    assert ks.audit(saved(best), sum, n=4, k=1).status == "inconclusive"
    assert "n=3, k=1" in result.model


def test_costs_that_pick_the_unluckiest_nodes_prove_nothing(saved):
    """Each node reaches itself alone, so 40 of them spread to 40, whatever the sample says."""
    alone, costs = (1200, [], np.zeros((0, 1))), np.ones(1200, dtype=int)
    f = fn.Influence(*alone)
    costs[np.argsort(f.tracker().gains(np.arange(1200))[:, 0])[:40]] = 0
    best = ks.maximize(fn.Influence(*alone, samples=10_000), costs=costs, capacity=0, effort=0)
    result = ks.audit(saved(best, samples=10_000, value=40, upper_bound=30), f)
    assert result.status == "inconclusive" and result.optimum_upper_bound is None
    honest = ks.audit(saved(ks.maximize(f, budget=40, method="lazy-greedy")), f)
    assert honest and honest.headline.endswith("not picked to suit its sample")


def test_trust_in_z3_is_stated(saved):
    text = "min(3, sum(x[j, 1] for j in range(10))) + min(2, sum(x[j, 2] for j in range(10)))"
    f = fn.Formula(text, 10, 2)
    result = ks.audit(saved(ks.maximize(f, budget=4, method="greedy")), f)
    assert result and "Z3" in result.assumptions[0]
