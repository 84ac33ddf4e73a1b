"""The daily job, as its commands are used."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import ksubmod_cert as ks
from ksubmod_cert.certificate.writer import Writer

MODELS = Path(__file__).parents[2] / "models"
DAYS = sorted((MODELS / "data/daily").glob("*/*.csv"), key=lambda path: path.name)
RUN = "run", "daily.toml", "-o", "job", "--resume"
WINDOWS = 'family = "cut"\nk = 2\ndata = "log.csv"\nelements = ["a", "b", "c", "d"]\n'
WINDOWS += "[stream]\nwindow = 10\n[constraints]\nbudget = 2\n"
ROWS = ["a,b,0", "b,c,4", "a,c,11", "c,d,12", "a,d,17", "b,d,23", "a,b,25", "b,c,31"]


@pytest.fixture(autouse=True)
def inbox(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(MODELS / "daily.toml", ".")
    (folder := Path("data/daily/arrived")).mkdir(parents=True)
    return folder


def arrive(inbox, days):
    for day in days:
        shutil.copy(day, inbox)


def contents(folder, names=("rounds.bin", "summary.csv", "claim.json")):
    return [Path(folder, name).read_bytes() for name in names]


@pytest.mark.parametrize("options", [(), ("--compact",), ("--policy", "plain")], ids=str)
def test_each_day_plays_what_next_said(cli, inbox, options):
    model = ("--model", "daily.toml") * ("--compact" in options)
    assert cli(*RUN, *options).out.startswith("ready: no round yet")
    for number, day in enumerate(DAYS, start=1):
        before, coming = contents("job"), cli("next", "job", *model, "--json").json
        assert cli("next", "job", *model, "--json").json == coming and contents("job") == before
        assert coming["round"] == number and all(len(g) <= 2 for g in coming["by_label"].values())
        arrive(inbox, [day])
        result = cli(*RUN, "--json").json
        assert (result["status"], result["rounds"], result["new_rounds"]) == ("proved", number, 1)
        assert result["last_play"] == coming["assignment"]
    before = contents("job")
    assert cli(*RUN, "--json").json["new_rounds"] == 0 and contents("job") == before


def test_the_csv_is_read_back_as_a_play(cli, inbox):
    arrive(inbox, DAYS[:2])
    cli(*RUN)
    Path("plan.csv").write_text(cli("next", "job", "--csv").out)
    result = cli("audit", "plan.csv", "--plays", "--model", "daily.toml", "--json").json
    assert result["last_play"] == cli("next", "job", "--json").json["assignment"]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda box: shutil.copy(DAYS[5], box / DAYS[1].name), "round 2 (data/daily/arrived/2-tu"),
        (lambda box: (box / DAYS[2].name).unlink(), "round 3 is gone"),
        (lambda box: shutil.copy(DAYS[5], box / "1-zero.csv"), "round 2"),
        (
            lambda box: (box / "4.csv").write_text("element,label,item\npier,food,c1\n"),
            "`elements`",
        ),
        (lambda box: edit("[2, 2]", "[2, -1]"), "label_budgets"),
        (lambda box: edit("[2, 2]", "[2, 3]"), "a run keeps its constraints"),
        (lambda box: edit('"beach"', '"beach", "pier"'), "it names another model"),
    ],
)
def test_bad_input_leaves_the_job_intact(cli, inbox, spoil, message):
    arrive(inbox, DAYS[:3])
    cli(*RUN)
    before, coming = contents("job"), cli("next", "job").out
    spoil(inbox)
    result = cli(*RUN)
    assert result.code == 2 and message in result.err
    assert contents("job") == before and cli("next", "job").out == coming


def edit(old, new):
    Path("daily.toml").write_text(Path("daily.toml").read_text().replace(old, new))


@pytest.mark.parametrize("call", range(9))
def test_a_kill_in_any_write_loses_nothing(cli, inbox, monkeypatch, call):
    arrive(inbox, DAYS[:2])
    cli(*RUN)
    shutil.copytree("job", "whole")
    arrive(inbox, DAYS[2:5])
    ks.run("daily.toml", "whole", resume=True)
    write, calls = Writer._write, iter(range(99))

    def dying(self, name, offset, *parts):
        data = b"".join(parts)
        if next(calls) == call:
            write(self, name, offset, data[: len(data) // 2])
            raise KeyboardInterrupt
        write(self, name, offset, data)

    with monkeypatch.context() as patch:
        patch.setattr(Writer, "_write", dying)
        assert cli(*RUN).code == 130
    assert cli("next", "job", "--json").json["round"] == 3 + call // 3
    assert cli(*RUN).code == 0 and contents("job") == contents("whole")


def log(count):
    Path("windows.toml").write_text(WINDOWS)
    Path("log.csv").write_text("\n".join(["source,target,time", *ROWS[:count], ""]))


def test_a_window_that_is_still_filling_waits(cli):
    learned = []
    for count in range(1, len(ROWS) + 1):
        log(count)
        result = cli("run", "windows.toml", "-o", "job", "--resume", "--json")
        assert result.code == 0 and "may still be filling" in result.err
        learned.append(result.json["new_rounds"])
    assert learned == [0, 0, 1, 0, 0, 1, 0, 1]
    closing = "--set", "stream.until=40", "--json"
    assert cli("run", "windows.toml", "-o", "job", "--resume", *closing).json["rounds"] == 4


def test_a_window_that_was_learned_early_counts_once(cli):
    log(3)
    assert cli("run", "windows.toml", "-o", "job", "--json").json["rounds"] == 2
    for count in range(4, len(ROWS) + 1):
        log(count)
        assert cli("audit", "job", "--model", "windows.toml").code in (0, 3)
        assert cli("run", "windows.toml", "-o", "job", "--resume").code == 0
    cli("run", "windows.toml", "-o", "whole")
    assert contents("job", ["summary.csv"]) == contents("whole", ["summary.csv"])


def test_a_late_row_for_a_closed_window_is_refused(cli):
    log(6)
    cli("run", "windows.toml", "-o", "job", "--resume")
    Path("log.csv").write_text(Path("log.csv").read_text() + "b,d,13\n")
    result = cli("run", "windows.toml", "-o", "job", "--resume")
    assert result.code == 2 and "round 2" in result.err


def test_next_says_how_to_start_a_job(cli):
    assert "run daily.toml -o job --resume" in cli("next", "daily.toml").err


@pytest.mark.parametrize("form", [list, iter, lambda fs: ks.functions.Stream(fs.__getitem__, 6)])
def test_runs_take_lists_streams_and_iterators(form):
    functions = [ks.functions.Modular(np.eye(3, 2, -t % 2, int)) for t in range(6)]
    done = ks.run(form(functions), "run", rounds=5)
    assert done.rounds == 5 and ks.audit("run", functions).reward == done.reward
    assert ks.run(form(functions), "run", resume=True).new_rounds == 1
    assert ks.run(form([f.__call__ for f in functions]), n=3, k=2, rounds=5).rounds == 5
    if form is not iter:
        assert ks.sweep(form(functions), [0, 1], workers=1, rounds=5)[0] == done


def test_examples_are_copied_with_their_data_and_overwrite_nothing(cli):
    for name in cli("example", "--json").json["examples"]:
        files = cli("example", name, "-o", name, "--json").json["files"]
        assert files[0].endswith(".py") or cli("show", files[0]).code == 0
    Path("cut/cut.toml").write_text("mine")
    assert cli("example", "all", "-o", "cut").code == 2 and len(list(Path("cut").iterdir())) == 1
    assert "choose from" in cli("example", "nothing").err


def test_names_that_change_under_a_job_never_reach_next(cli):
    def day(*rows):
        Path("days").mkdir(exist_ok=True)
        Path("days/1.csv").write_text("\n".join(["element,x,y", *rows]))
        return cli("run", "days", "--family", "modular", "--budget", 1, "-o", "job", "--resume")

    assert day("ann,1,-5", "bob,9,0").code == 2
    assert day("bob,9,0", "ann,1,0").code == 0
    assert cli("next", "job", "--json").json["by_label"] == {"x": ["bob"]}


def test_a_new_numbered_label_is_bad_input(cli):
    def run(*rows):
        Path("a.csv").write_text("\n".join(["element,label,item,time", *rows]))
        return cli("run", "a.csv", "--family", "coverage", "--window", 10, "-o", "job", "--resume")

    rows = ["a,1,u,0", "b,2,v,1", "a,2,u,11"]
    assert run(*rows).code == 0
    result = run(*rows, "b,3,v,12")
    assert result.code == 2 and "`labels`" in result.err


def test_a_kill_while_a_new_job_takes_up_its_names_keeps_its_options(cli, monkeypatch):
    def day(*rows, options=()):
        Path("days").mkdir(exist_ok=True)
        Path("days/1.csv").write_text("\n".join(["element,x,y", *rows]))
        return cli("run", "days", "--family", "modular", "-o", "job", "--resume", *options)

    def dying(*_, **__):
        raise KeyboardInterrupt

    assert day("ann,1,-5", "bob,9,0", options=("--seed", 7)).code == 2
    with monkeypatch.context() as patch:
        patch.setattr("ksubmod_cert.certificate.writer.write_file", dying)
        assert day("bob,9,0", "ann,1,0").code == 130
    assert day("bob,9,0", "ann,1,0", options=("--json",)).json["seed"] == 7


def test_only_a_window_that_was_left_out_is_said_to_wait(cli):
    log(3)
    cli("run", "windows.toml", "-o", "job")
    log(4)
    result = cli("run", "windows.toml", "-o", "job", "--resume", "--json")
    assert result.json["rounds"] == 2 and "may still be filling" not in result.err


def test_a_sweeps_task_that_is_run_again_continues_its_run():
    from ksubmod_cert.runs import _one_seed

    stream = [ks.functions.Modular([[t, 1]]) for t in range(6)]
    ks.run(stream, "sweep/seed-3", seed=3, rounds=4)
    assert _one_seed(stream, Path("sweep"), {}, 3).new_rounds == 2


def test_an_unlearned_name_that_is_no_number_leaves_the_job_proved(cli):
    Path("l.csv").write_text("time,source,target\n0,2,9\n0,9,10\n1,2,10\n2,9,10\n")
    cli("run", "l.csv", "--family", "cut", "-k", 2, "--window", 1, "-o", "job", "--resume")
    Path("l.csv").write_text(Path("l.csv").read_text() + "3,2,x\n")
    assert cli("audit", "job", "--model", "l.csv").code == 0
