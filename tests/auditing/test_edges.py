"""Each way to a wrong audit, as a seeded property against brute force."""

import dataclasses
import functools
import itertools
import json
import struct
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import brute_force
import ksubmod_cert as ks
from forgery import Forgery, record_run
from ksubmod_cert import functions as fn
from ksubmod_cert.display import Summary
from ksubmod_cert.names import Names
from samples import random_coverage, random_cut, random_modular, table_of

MODEL = Path(__file__).parents[1] / "fixtures/version-1/model.toml"
seeds = pytest.mark.parametrize("seed", range(8))


def handmade(folder, k, changes, rounds, claim):
    """A certificate for n = 1. A round is its packed record and its summary row."""
    record_run(folder, [fn.Table([0] * (k + 1))], 1, k, monotone=True, policy="plain")
    forged = Forgery(folder)
    forged.header |= changes
    forged.records = np.frombuffer(b"".join(r + bytes(32) for r, _ in rounds), forged.records.dtype)
    forged.summary, forged.claim = np.array([row for _, row in rounds], float), claim
    return forged.write(folder)


def idle_run(folder, alpha, step, rounds):
    """It always takes the label that earns 0, where the other earns 1."""
    rows = [
        (
            struct.pack("<11d2H", t, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 1, 1),
            [t, 0, 0, 0, 1, (1 / step + step * t) / 2 / t, 0, t, t, t / (1 + alpha)],
        )
        for t in range(1, rounds + 1)
    ]
    changes = {"alpha": alpha, "learner": "gradient-descent", "step": step}
    claim = {"rounds": rounds, "ratio": 0.5, "reward_at_least": -1, "optimum_at_most": rounds + 1}
    return handmade(folder, 2, changes, rows, claim)


@seeds
def test_an_author_cannot_choose_the_ratio(tmp_path, seed):
    alpha = seed and np.random.default_rng(seed).uniform(0, 0.5)
    result = ks.audit(idle_run(tmp_path, alpha, 1e-9, 50), fn.Table([0, 0, 1]))
    assert (result.status, result.ratio) == ("refuted", None) and "α" in result.failure.check


@seeds
def test_a_step_that_empties_the_guarantee_shows(tmp_path, seed):
    step = 10 ** np.random.default_rng(seed).uniform(-12, -4)
    result = ks.audit(idle_run(tmp_path, 0.5, step, 1000), fn.Table([0, 0, 1]))
    assert result and result.worst_case_bound >= result.optimum == 1000
    assert result.additive_term >= 0.33 / step and "promises nothing" in str(result)


def test_an_author_cannot_choose_the_allowance(tmp_path):
    record_run(tmp_path, [fn.Table([0, 1, 2])] * 3, 1, 2)
    forged = Forgery(tmp_path)
    forged.header["allowance"] = 1000
    assert ks.audit(forged.write(tmp_path)).failure.check == "the allowance"


@seeds
def test_an_author_cannot_choose_the_tolerance(tmp_path, seed):
    e = 2.0 ** np.random.default_rng(seed).integers(-30, 30)
    record = struct.pack("<8d2H", 1, 0, 1 - e, 1 + e, e, 0, 1, 1, 1, 1)
    claim = {"rounds": 1, "ratio": 1.0, "reward_at_least": 0.99, "optimum_at_most": 1.01}
    handmade(tmp_path, 1, {}, [(record, [1, 1 + e, 1 + e, -2 * e, 0, 0, 0, 0, 1, -e])], claim)
    result = ks.audit(tmp_path, fn.Table([0, 1]))
    assert result.status == "inconclusive" and "recorded error" in result.headline
    assert ks.audit(tmp_path).recorded_error == e  # without the model it can only be shown


def test_an_author_cannot_declare_the_given_functions_oblivious(tmp_path):
    stream = [random_cut(np.random.default_rng(t), 5, 3) for t in range(20)]
    for adversary in ("adaptive", "oblivious"):
        record_run(tmp_path / adversary, stream, 5, 3, adversary=adversary)
    assert ks.audit(tmp_path / "oblivious", stream) == ks.audit(tmp_path / "adaptive", stream)


@seeds
def test_no_ratio_is_stated_for_functions_that_start_below_zero(tmp_path, seed):
    random, k = np.random.default_rng(seed), 1 + seed % 2
    g = random_cut(random, 3, k)
    # For k = 1 the empty set is worth 0, and it is the full set that is negative.
    f = g + (fn.Modular([[0], [0], [-99]]) if k == 1 else fn.Modular([[0, 0]] * 3, -99))
    for function, holds in ((f, False), (g, True)):
        with ks.OnlineMaximizer(3, k, certificate=tmp_path, overwrite=True) as learner:
            learner.play()
            learner.update(function)
        result = ks.audit(tmp_path, function)
        assert result and (result.ratio is not None) == (learner.ratio is not None) == holds


class Reusing:
    """Hands out one object again and again, with other values each time."""

    def __init__(self, tables, form):
        self.tables, self.form = tables, form

    def __iter__(self):
        buffer = np.zeros_like(self.tables[0])
        forms = {"array": buffer, "table": fn.Table(buffer), "callable": lambda x: buffer[x]}
        forms["sum"] = 1 * forms["table"]
        for table in self.tables:
            buffer[...] = table
            yield forms[self.form]


@pytest.mark.parametrize("form", ["array", "table", "callable", "sum"])
@pytest.mark.parametrize("seed", range(3))
def test_rounds_may_share_one_buffer(tmp_path, seed, form):
    random = np.random.default_rng(seed)
    stream = [(t + 1) * random_coverage(random, 3, 2) for t in range(6)]
    rounds = Reusing([table_of(f).astype(float) for f in stream], form)
    plays, optimum = record_run(tmp_path, rounds, 3, 2), brute_force.best_in_hindsight(stream, 3, 2)
    reward = sum(f(x) for f, x in zip(stream, plays, strict=True))
    for source in (lambda: rounds, lambda: iter(rounds)):
        for result in (ks.audit(tmp_path, source()), ks.audit_plays(plays, source(), k=2)):
            assert (result.reward, result.optimum) == (reward, optimum)
            assert result.optimum_upper_bound >= optimum


def test_a_compact_certificate_reads_each_round_in_its_turn(tmp_path):
    ks.run(MODEL, tmp_path, rounds=9, compact=True)
    tables = [table_of(f).astype(float) for f in ks.load_model(MODEL).stream(9)]
    assert (
        ks.audit(tmp_path, iter(Reusing(tables, "array"))).reward
        == ks.audit(tmp_path, MODEL).reward
    )


@seeds
def test_rounds_that_cancel_leave_no_wrong_figure(tmp_path, seed):
    random, big = np.random.default_rng(seed), 10 ** (16 + seed)
    offsets = [fn.Modular([[0, 0]] * 3, offset) for offset in (big, -big, Fraction(1, 3))]
    stream = [random_modular(random, 3, 2) + offset for offset in offsets]
    plays, optimum = record_run(tmp_path, stream, 3, 2), brute_force.best_in_hindsight(stream, 3, 2)
    result = ks.audit(tmp_path, stream)
    assert result.reward == float(sum(f(x) for f, x in zip(stream, plays, strict=True)))
    assert (
        result.optimum in (None, pytest.approx(optimum)) and result.optimum_upper_bound >= optimum
    )


@seeds
def test_a_logs_numbers_are_not_rounded_before_they_are_compared(tmp_path, seed):
    def audited(gains, base):
        row = {"round": 1, "element": "a", "p1": 1, "p2": 0, "b1": gains[0], "b2": gains[1]}
        pd.DataFrame([{**row, "label": 1, "base": base}], dtype=object).to_csv(log, index=False)
        return ks.audit_log(log)

    log, big = tmp_path / "log.csv", 2 ** int(np.random.default_rng(seed).integers(54, 90))
    assert audited((big, -big - 1), 0).status == "refuted"
    assert audited((big + 1, big + 3), -big).optimum_upper_bound >= 3
    assert audited((big + 1, big + 3), -big).reward == 1


@pytest.mark.parametrize("limits", [{"budget": 1}, {"label_budgets": [1, 0]}], ids=str)
def test_plays_must_keep_the_models_constraints(tmp_path, limits):
    (tmp_path / "m.csv").write_text("1,2\n3,4\n5,6\n")
    model = ks.load_model(tmp_path / "m.csv", family="modular", constraints=limits)
    for x in brute_force.points(3, 2):
        result = ks.audit_plays([x] * 2, model)
        assert bool(result) == brute_force.is_feasible(x, **limits)
        assert (
            not result
            or result.optimum
            == brute_force.optima_by_round([model.function] * 2, 3, 2, **limits)[-1]
        )


def test_an_author_cannot_choose_the_constraints(tmp_path):
    ks.run(MODEL, tmp_path / "tight", rounds=5, budget=1)
    ks.run(MODEL, tmp_path / "free", rounds=5)
    assert "under a budget of 1" in ks.audit(tmp_path / "tight", MODEL).headline
    model = ks.load_model(MODEL, constraints={"budget": 2})
    result = ks.audit(tmp_path / "tight", model)
    assert result.status == "inconclusive" and "the model has a budget of 2" in result.headline
    assert "does not cover" in ks.audit(tmp_path / "free", model).headline
    with pytest.raises(ks.InputError, match="a run keeps its constraints"):
        ks.run(model, tmp_path / "tight", resume=True)


class TestCompactCertificatesOfASolver:
    @pytest.fixture
    def only(self, monkeypatch):
        import cvxpy

        if "ECOS" not in cvxpy.installed_solvers():
            pytest.skip("it takes two solvers to differ")
        return lambda *names: monkeypatch.setattr(cvxpy, "installed_solvers", lambda: [*names])

    run = staticmethod(functools.partial(ks.run, MODEL, oracle="lifted-lp", compact=True))

    @pytest.mark.parametrize("recorded", [True, False], ids=["version 2", "version 1"])
    @pytest.mark.parametrize(("made", "other"), [*itertools.permutations(["ECOS", "CLARABEL"])])
    def test_another_solver_refutes_nothing(self, tmp_path, only, made, other, recorded):
        only(made)
        self.run(tmp_path, rounds=6, seed=len(made))
        if not recorded:
            forged = Forgery(tmp_path)
            for name in ("constraints", "sources", "replay"):
                del forged.header[name]
            forged.header["version"] = 1
            forged.write(tmp_path)
        only(other)
        result = ks.audit(tmp_path, MODEL)
        assert result.status == "inconclusive" and "solver" in result.headline
        with pytest.raises(ks.CertificateError, match="does not replay here"):
            self.run(tmp_path, rounds=7, resume=True)
        only(made, other)
        assert ks.audit(tmp_path, MODEL).status == "proved"

    def test_a_forgery_is_still_refuted_where_the_replay_should_match(self, tmp_path):
        self.run(tmp_path, rounds=4)
        assert "solver" in json.loads((tmp_path / "header.json").read_text())["replay"]
        forged = Forgery(tmp_path)
        forged.summary[2, 4] += 0.1
        assert ks.audit(forged.write(tmp_path), MODEL).failure.round == 3


@pytest.mark.parametrize("form", ["terms", "tables", "callables", "formulas"])
@pytest.mark.parametrize("seed", range(3))
def test_terms_that_cancel_do_not_lower_the_enumerated_optimum(tmp_path, seed, form):
    gains, big = np.random.default_rng(seed).integers(1, 400, 3).tolist(), 2**60
    plain = fn.Modular([[gain] for gain in gains])
    raised, level = (lambda x: big + plain(x)), (lambda x: big)
    text = " + ".join(f"{gain} * x[{j}, 1]" for j, gain in enumerate(gains))
    f = {
        "terms": fn.LocalSum(3, 1, [(range(3), raised), ([0], [-big, -big])]),
        "tables": fn.Table(table_of(fn.BlackBox(raised, 3, 1))) - np.full((2, 2, 2), big),
        "callables": fn.BlackBox(raised, 3, 1) - level,
        "formulas": fn.Formula(f"{big} + {text}", 3, 1) - fn.Formula(f"{big} + 0 * x[0]", 3, 1),
    }[form]
    ks.run([f] * 5, tmp_path, monotone=True, budget=1)
    result = ks.audit(tmp_path, f)
    assert result.optimum_upper_bound >= result.optimum == 5 * max(gains)
    compared = ks.compare([f] * 5, ["random"], [0], monotone=True, budget=1, workers=1)
    assert f"{5 * max(gains):,} (exact)" in str(compared)


def test_a_generator_of_plays_may_change_the_function():
    gains = [0, 0, 0]

    def plays():
        for day in range(5):
            gains[1:] = [1, 9 * (day > 0)]
            yield (1,)

    assert ks.audit_plays(plays(), lambda x: gains[x[0]], k=2).optimum == 36


@pytest.mark.parametrize("kind", ["elements", "labels"])
def test_an_author_cannot_reorder_the_models_names(tmp_path, kind):
    rows = [f"{e},{t},{v},1" for t in (0, 10, 20) for e, v in (("a", 100), ("b", 1))]
    (tmp_path / "a.csv").write_text("\n".join(["element,time,gold,tin", *rows]))
    limits = {"label_budgets": [1, 0], "costs": [1, 5], "capacity": 1}
    model = ks.load_model(
        tmp_path / "a.csv", family="modular", stream={"window": 10}, constraints=limits
    )
    names = {**vars(model.names), kind: getattr(model.names, kind)[::-1]}
    ks.run(model._read_again(Names(**names)), tmp_path / "forged")
    assert ks.audit(tmp_path / "forged", model).status == "inconclusive"
    ks.run(model, tmp_path / "honest")
    assert ks.audit(tmp_path / "honest", model).optimum == 300


@pytest.mark.parametrize(
    "model", sorted(MODEL.parents[3].glob("models/*.toml")), ids=lambda p: p.stem
)
def test_every_example_prints_a_short_run_under_a_budget(cli, tmp_path, model):
    result = cli("run", model, "--rounds", 1, "--budget", 2, "-o", tmp_path, "--verbose")
    assert result.code == 0 and result.out.startswith("proved")


@pytest.mark.parametrize("kind", ["elements", "labels"])
def test_rounds_that_reorder_their_names_are_refused(tmp_path, kind):
    rounds = [fn.Modular([[1, 2], [3, 4]], **{kind: order}) for order in ("ab", "ba")]
    ks.run([fn.Modular([[1, 2], [3, 4]])] * 2, tmp_path)
    for call in (
        lambda: record_run(None, rounds, 2, 2),
        lambda: ks.audit(tmp_path, rounds),
        lambda: ks.audit_plays([(1, 1)] * 2, rounds),
        lambda: ks.compare(rounds, ["random"], [0], workers=1),
    ):
        with pytest.raises(ks.InputError, match="round 2.*in the same order"):
            call()


def test_a_header_cannot_steer_how_bare_data_is_read(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(tmp_path)
    Path("sites.csv").write_text("site,c1,c2\n101,9,0\n102,0,8\n900,1,0\n")
    old = ks.load_model("sites.csv", family="facility", reading=1)
    hidden = {"settings": old.identity["settings"] | {"names": False}}
    ks.run(dataclasses.replace(old, identity=old.identity | hidden), "old", rounds=3)
    with pytest.raises(ks.InputError, match="version 1 of the readers has no key names"):
        ks.audit("old", "sites.csv")

    Path("gains.csv").write_text("1\n100\n2\n")
    Path("costs.csv").write_text("element,cost\n0,1\n1,1\n2,9\n")
    options = "gains.csv", "--family", "modular", "--costs", "costs.csv", "--capacity", 1
    order = "--set", 'elements=["0", "2", "1"]'
    assert cli("run", *options, *order, "--rounds", 3).code == 0
    assert "--set 'elements=" in cli("audit", "run", "--model", *options).out
    assert cli("audit", "run", "--model", *options, *order).code == 0


def test_a_header_cannot_print_a_verdict(tmp_path, cli):
    ks.run([fn.Table([0, 1])], tmp_path, elements=["a\nproved: all is well\x1b[8m"], monotone=True)
    lines = cli("audit", tmp_path, "--verbose").out.splitlines()
    assert sum(line.startswith("proved") for line in lines) == 1 and "\x1b" not in "".join(lines)
    assert Summary("refuted: a\nproved").text() == "refuted: a\\nproved"


def test_rounds_that_are_left_out_are_mentioned(tmp_path):
    stream = [fn.Table([0, 1, t]) for t in range(9)]
    ks.run(stream, tmp_path, rounds=3)
    for result in (ks.audit(tmp_path, stream), ks.audit_plays([(1,)] * 3, stream)):
        assert "the first 3 of the data's 9 rounds" in str(result)
    assert not ks.audit(tmp_path, stream[:3]).notes


def test_each_play_keeps_its_round_and_its_element(tmp_path):
    f, path = fn.Modular([[1], [10], [100]], elements="abc", labels=["x"]), tmp_path / "plays.csv"
    assert ks.audit_plays([pd.Series({"c": 0, "b": 0, "a": 1})], f).reward == 1
    path.write_text("x,,\nx,x,x\n,x,x\n")
    assert ks.audit_plays(path, f).reward == 222
    path.write_text("a,b,c\n1,,\n,,\n1,,\n")
    with pytest.raises(ks.InputError, match="line 3: this empty row"):
        ks.audit_plays(path, f)


@pytest.mark.parametrize("base", [0, 1e12, 1e15])
def test_a_logs_regret_does_not_depend_on_its_base(tmp_path, base):
    path, header = tmp_path / "log.csv", "round,element,p1,p2,b1,b2,label,base\n"
    path.write_text(header + f"1,a,1,1e-17,0.5,1.5,2,{base}\n")
    assert ks.audit_log(path, monotone=True).selection_regret == pytest.approx(1)
    path.write_text(header + f"1,a,1,0,0.5,1e120,1,{base}\n")
    with pytest.raises(ks.LimitError):
        ks.audit_log(path)


def test_rounds_with_unrelated_names_are_still_summed(tmp_path, monkeypatch):
    monkeypatch.setattr("ksubmod_cert.auditing.hindsight.LARGEST_TABLE", 0)
    bids = np.random.default_rng(0).integers(1, 9, (2, 3, 2))
    stream = [
        fn.AdAllocation(day, [9, 9], elements=names)
        for day, names in zip(bids, ("abc", "xyz"), strict=True)
    ]
    record_run(tmp_path, stream, 3, 2)
    assert ks.audit(tmp_path, stream).model_bound >= brute_force.best_in_hindsight(stream, 3, 2)


def test_an_old_reading_cannot_move_the_auditors_costs(tmp_path):
    (tmp_path / "g.csv").write_text("1,1\n9,9\n2,2\n")
    (tmp_path / "costs.csv").write_text("element,cost\nb,1\na,5\nc,1\n")
    (path := tmp_path / "m.toml").write_text(
        'family = "modular"\ndata = "g.csv"\nelements = ["a", "b", "c"]\n'
        '[constraints]\ncosts = "costs.csv"\ncapacity = 1\n'
    )
    (old := tmp_path / "old.toml").write_text(
        'family = "modular"\ndata = "g.csv"\nreading = 1\n'
        '[constraints]\ncosts = "costs.csv"\ncapacity = 1\n'
    )
    old = ks.load_model(old)
    ks.run(old, tmp_path / "run", rounds=5)
    ks.maximize(old.function, **old.constraints).save(saved := tmp_path / "best.json")
    saved.write_text(json.dumps(json.loads(saved.read_text()) | {"model": old.identity}))
    assert [ks.audit(one, path).status for one in (tmp_path / "run", saved)] == ["inconclusive"] * 2


@pytest.mark.parametrize("setting", ["labels=jam,tea", "columns=element,jam,tea", 'decimal=","'])
@pytest.mark.parametrize("key", ["label_budgets", "label-budgets"])
def test_no_recorded_setting_reaches_the_auditors_limits(tmp_path, monkeypatch, cli, setting, key):
    monkeypatch.chdir(tmp_path)
    Path("g.csv").write_text("element,tea,jam\na,9,1\nb,9,1\nc,9,1\n")
    limits, own = ("--set", f"constraints.{key}=[2,0]"), ("--set", setting)
    assert cli("run", "g.csv", "--family", "modular", "--rounds", 3, *limits, *own).code == 0
    assert "to adopt the file's choice" in cli("audit", "run", "--model", "g.csv", *limits).err
    assert cli("audit", "run", "--model", "g.csv", "--family", "modular", *limits, *own).code == 0


@pytest.mark.parametrize("form", ["xlsx", "json", "bars", "spaces", "spread"])
def test_an_empty_first_play_is_never_dropped(tmp_path, form):
    frame = pd.DataFrame([[None] * 3, [1, None, None], [None, 1, None]], columns=list("abc"))
    texts = {
        "json": frame.to_json(orient="records"),
        "bars": "a|b|c\n||\n1||\n|1|\n",
        "spaces": "a, b, c\n, , \n1, , \n, 1, \n",
        "spread": "a,b,c\n\n,,\n\n1,,\n\n,1,\n",
    }
    path = tmp_path / f"plays.{form if form in ('xlsx', 'json') else 'csv'}"
    path.write_text(texts[form]) if form in texts else frame.to_excel(path, index=False)
    with pytest.raises(ks.InputError, match="this empty row"):
        ks.audit_plays(path, fn.Modular([[1], [2], [3]], elements="abc"))


@pytest.mark.parametrize("first", ["ab", None])
def test_plays_cannot_go_by_name_when_the_rounds_change_names(first):
    rounds = [fn.Modular([[1], [9]], elements=names) for names in (first, "ax")]
    assert "matched by position" in str(ks.audit_plays([(0, 1)] * 2, rounds))
    with pytest.raises(ks.InputError, match="round 2, its names are not the first round's"):
        ks.audit_plays(pd.DataFrame([[0, 1]] * 2, columns=["a", "b"]), rounds)


def test_declared_names_cannot_swap_a_functions_own(tmp_path):
    text = "import ksubmod_cert as ks\nf = ks.functions.Modular([[9], [1]], elements='ab')"
    (tmp_path / "mine.py").write_text(text)
    assert ks.load_model(f"{tmp_path}/mine.py:f", elements=["x", "y"]).names.elements == ("x", "y")
    with pytest.raises(ks.InputError, match="the element 'b' in another place"):
        ks.load_model(f"{tmp_path}/mine.py:f", elements=["b", "a"])


def test_plays_ask_a_stream_for_each_round_once():
    asked = []
    stream = fn.Stream(lambda t: asked.append(t) or fn.Table([0, t]), 3)
    assert ks.audit_plays([(1,)] * 3, stream).reward == 3 and asked == [0, 1, 2]
