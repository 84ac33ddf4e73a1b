"""Saved plots and tables, and the command."""

import csv
import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import ksubmod_cert as ks

MODEL = Path(__file__).parents[2] / "models/modular.toml"
QUICK = ("--rounds", 6, "--seeds", 2)
MINE = """
from ksubmod_cert.functions import Modular

class Ones:
    def __init__(self, n):
        self.n = n
    def play(self):
        print("thinking")
        return [1] * self.n
    def update(self, f):
        pass

def pays_two(learner, previous):
    return Modular([[0, 1]] * learner.n)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(MINE)


def test_names_stay_text():
    names = ["=1+1", "_hidden", r"$\nonsense$", "<b>a, b</b>"]
    result = ks.compare(MODEL, dict.fromkeys(names, "random"), [4, 2], rounds=3)
    result.save("all.csv")
    result.save("plot.svg")
    rows = list(csv.DictReader(Path("all.csv").read_text("utf-8").splitlines()))
    assert [row["learner"] for row in rows[::6]] == ["'=1+1", *names[1:]]
    assert [row["seed"] + row["round"] for row in rows[:6]] == ["41", "42", "43", "21", "22", "23"]
    assert [float(row["regret_upper"]) for row in rows[:6]] == [*result["=1+1"].regret()[1].flat]
    assert set(names) <= set(ElementTree.parse("plot.svg").getroot().itertext())
    assert "<b>" not in result._repr_html_()


def test_nothing_is_overwritten_unasked(cli):
    Path("plot.png").write_text("mine")
    refused = cli("compare", MODEL, *QUICK, "-o", "new.csv", "-o", "plot.png")
    assert refused.code == 2 and "exists" in refused.err and not Path("new.csv").exists()
    with pytest.raises(ks.InputError, match="exists"):
        ks.compare(MODEL, "random", 1, rounds=1).save("plot.png")
    assert Path("plot.png").read_text() == "mine"
    assert cli("compare", MODEL, *QUICK, "-o", "plot.png", "-o", "a.PDF", "--overwrite").code == 0
    assert (
        Path("plot.png").read_bytes()[1:4] == b"PNG" and Path("a.PDF").read_bytes()[1:4] == b"PDF"
    )


def test_the_command_gives_the_librarys_figures(cli):
    data = cli("compare", MODEL, *QUICK, "--seed", 3, "--budget", 2, "--json").json
    expected = ks.compare(MODEL, seeds=[3, 4], rounds=6, budget=2).to_dict()
    assert data == json.loads(json.dumps(expected))


def test_learners_and_adversaries_come_from_files(cli):
    against = ("--adversary", "mine.py:pays_two", "-n", 3, "-k", 2, *QUICK, "--json")
    learners = cli("compare", "--learner", "mine.py:Ones", *against).json["learners"]
    assert list(learners) == ["paper", "default", "leader", "random", "Ones"]
    assert learners["Ones"]["regret_lower"] == [[3, 6, 9, 12, 15, 18]] * 2
    chosen = ["--learner", "own=mine.py:Ones", "--learner", "paper", "--workers", "2"]
    command = [sys.executable, "-m", "ksubmod_cert", "compare", *chosen, *map(str, against)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert json.loads(done.stdout)["learners"] == {
        "own": learners["Ones"],
        "paper": learners["paper"],
    }


@pytest.mark.parametrize(
    "arguments, message",
    [
        ((), "either a model's FILE or --adversary"),
        ((MODEL, "--adversary", "contrarian"), "either"),
        (("--adversary", "kind"), "worst-case, contrarian"),
        (("--adversary", "worst-case"), "needs n"),
        (("--adversary", "worst-case", "--family", "cut"), "describe a model"),
        ((MODEL, "--learner", "mine.py"), "name what the file defines"),
        ((MODEL, "--learner", "mine.py:Twos"), "defines no 'Twos'"),
        ((MODEL, "--learner", "gone.py:Ones"), "gone.py"),
        ((MODEL, "--learner", "paper", "--learner", "paper"), "two learners"),
        ((MODEL, "--learner", "paper=mine.py:Ones"), "a built-in learner is called"),
        ((MODEL, "--learner", "mine.py:Ones", "--budget", 1), "does not keep a budget of 1"),
        ((MODEL, "-o", "plot.doc"), ".png, .svg or .pdf"),
        ((MODEL, "-o", "gone/plot.png"), "no folder"),
        ((MODEL, "--against", "me"), "optimum or ratio"),
    ],
)
def test_bad_input_is_explained(cli, arguments, message):
    done = cli("compare", *arguments, *QUICK)
    assert done.code == 2 and message in done.err and not done.out
