import runpy
from pathlib import Path

import numpy as np
import pytest

import ksubmod_cert as ks
from forgery import Forgery

MODELS = Path(__file__).parents[2] / "models"


def model_from(tmp_path, text, **files):
    for name, content in files.items():
        (tmp_path / f"{name}.csv").write_text(content)
    (tmp_path / "m.toml").write_text(text)
    return ks.load_model(tmp_path / "m.toml")


@pytest.mark.parametrize("path", sorted(MODELS.glob("*.toml")), ids=lambda path: path.stem)
def test_every_shipped_model_runs_as_it_is(cli, tmp_path, path):
    assert cli("check", path, "--json").json["status"] == "proved"
    best = cli("solve", path, "--json", "--time-limit", 0.2).json
    assert 0 < best["value"] <= best["upper_bound"]
    rounds = min(5, len(ks.load_model(path).stream()))
    run = cli("run", path, "-o", tmp_path, "--rounds", rounds, "--json")
    assert run.code == 0 and run.json["assumptions"][0]["status"] == "proved"
    assert cli("show", path, "--json").json["n"] == len(best["assignment"])


def test_the_custom_blackwell_instance(capsys):
    names = runpy.run_path(str(MODELS / "blackwell.py"), run_name="__main__")
    assert "every demand: False" in capsys.readouterr().out
    assert names["player"].distance <= names["player"].distance_bound < 0.1


def test_per_round_weights(tmp_path):
    text = 'family = "cut"\nk = 2\ndata = "g.csv"\n[stream]\nweights = "w.csv"'
    model = model_from(tmp_path, text, g="source,target\na,b\nb,c\n", w="1,2\n10,20\n")
    assert [f((1, 2, 2)) for f in model.stream()] == [1, 10] and model.function((1, 1, 2)) == 22


def test_per_round_weights_follow_the_files_edges(tmp_path):
    text = 'family = "cut"\nk = 2\ndata = "g.csv"\n[stream]\nweights = "w.csv"'
    model = model_from(tmp_path, text, g="source,target\nc,b\na,b\n", w="1,2\n")
    assert model.stream()[0]((1, 2, 2)) == 2


def test_a_folder_of_tables_is_read_in_numeric_order_and_by_name(tmp_path):
    (tmp_path / "day 10.csv").write_text("b,a,value\n0,0,0\n0,1,7\n1,0,1\n1,1,8\n")
    (tmp_path / "day 9.csv").write_text("a,b,value\n0,0,0\n0,1,1\n1,0,2\n1,1,3\n")
    model = ks.load_model(tmp_path)
    assert [f((1, 0)) for f in model.stream()] == [2, 7] and model.function((1, 0)) == 9


def test_coverage_and_costs_from_files(tmp_path):
    text = 'family = "coverage"\ndata = "s.csv"\n[constraints]\ncosts = "c.csv"\ncapacity = 2'
    sets = "item,element,label,weight\nu,a,x,5\nv,a,y,1\nv,b,x,1\n"
    model = model_from(tmp_path, text, s=sets, c="element,cost\nb,2\na,3\n")
    assert model.function((1, 1)) == 6 and model.monotone
    assert ks.maximize(model.function, **model.constraints).assignment == (0, 1)


def test_the_hash_follows_the_data_and_not_its_line_ends(tmp_path):
    def digest(graph, more=""):
        return model_from(
            tmp_path, f'family = "cut"\nk = 2\ndata = "g.csv"\n{more}', g=graph
        ).identity["sha256"]

    assert digest("a b\n") == digest("\ufeffa b\r\n") == digest("a b\n", "[stream]\nrounds = 9")
    assert len({digest("a b\n"), digest("a c\n"), digest("a b\n", "[stream]\nkeep = 0.5")}) == 3


def test_a_certificate_cannot_rewrite_the_model_it_is_checked_against(tmp_path):
    ks.run(ks.load_model(MODELS / "cut.toml", k=2), tmp_path, rounds=3)
    forged = Forgery(tmp_path)
    forged.header["model"]["settings"] = {"k": 2}
    assert ks.audit(forged.write(tmp_path), MODELS / "cut.toml").status == "inconclusive"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("family = ", "not valid TOML"),
        ('family = "covrage"', "did you mean 'coverage'"),
        ('family = "cut"\ndata = "g.csv"', "needs k"),
        ('family = "cut"\nk = 0', "k: input should be greater"),
        ('family = "cut"\nk = 2\ndata = "absent.csv"', "absent.csv: No such file"),
        ('family = "cut"\nrounds = 5', r"belongs under \[stream\]"),
        ('family = "cut"\n[stream]\nkeap = 0.5', "did you mean 'keep'"),
        ('family = "cut"\nversion = 2', "version"),
        ('family = "python"', "cannot run Python"),
        ('family = "cut"\nk = 2\ndata = "g.csv"\n[stream]\nwindow = 5', "column of times"),
        ('family = "formula"\nn = 2\nk = 1\nformula = "x[0]"\n[stream]\nkeep = 0.5', "no parts"),
        (
            'family = "cut"\nk = 2\n[constraints]\nbudget = -1',
            "budget: .* greater than or equal to 0",
        ),
        ('family = "cut"\n[constraints]\nlabel_budgets = [1, -1]', "label_budgets.1: .* greater"),
        ('family = "cut"\nk = 2\ndata = "g.csv"\n[stream]\nuntil = 5', "need a window"),
        ("a = " + "[" * 5000, "nested too deeply"),
    ],
    ids=lambda value: value[-20:],
)
def test_faults_are_named(tmp_path, text, message):
    with pytest.raises(ks.InputError, match=f"m.toml.*{message}"):
        model_from(tmp_path, text, g="a b\n")


def test_topic_probabilities_from_the_file(tmp_path):
    model = model_from(
        tmp_path, 'family = "influence"\nk = 2\ndata = "g.csv"', g="source,target,p1,p2\na,b,1,0\n"
    )
    assert model.function((1, 0)) == 2 and np.isclose(float(model.function((2, 0))), 1, atol=0.05)
