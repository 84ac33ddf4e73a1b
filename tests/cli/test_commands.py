import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import ksubmod_cert as ks
from forgery import Forgery, record_run

MODELS = Path(__file__).parents[2] / "models"
VALID, BROKEN = (
    "a,b,value\n0,0,0\n0,1,0.1\n1,0,0.2\n1,1,0.3\n",
    "a,b,value\n0,0,0\n0,1,1\n1,0,1\n1,1,6\n",
)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("valid.csv").write_text(VALID)
    Path("broken.csv").write_text(BROKEN)
    Path("mine.py").write_text(
        "import sys\n"
        "def size(x):\n    print('noise')\n    return sum(map(bool, x))\n"
        "def leaves(x):\n    sys.exit(0)\n"
    )


@pytest.mark.parametrize(
    ("arguments", "code", "status"),
    [
        ("check valid.csv", 0, "proved"),
        ("check broken.csv", 1, "refuted"),
        ("check mine.py:size -n 3 -k 2", 0, "proved"),
        ("check mine.py:size -n 40 -k 2 --max-evaluations 50", 3, "inconclusive"),
        ("check mine.py:size -n 9 -k 2 --time-limit 0", 3, "inconclusive"),
        ("check mine.py:leaves -n 2 -k 2", 2, None),
        ("check mine.py:absent -n 2 -k 2", 2, None),
        ("check mine.py:size -n 99 -k 3 --method exhaustive", 2, None),
        ("check absent.csv", 2, None),
        ("check valid.csv --no-such-flag", 2, None),
        ("audit .", 2, None),
        ("audit valid.csv", 2, None),
        ("reproduce no-such-claim", 2, None),
        ("run valid.csv --rounds 9", 0, "proved"),
        ("run broken.csv --rounds 9", 2, None),
    ],
)
def test_exit_codes_and_one_json_object(cli, arguments, code, status):
    result = cli(*arguments.split(), "--json")
    assert (result.code, result.json.get("status")) == (code, status)
    assert "Traceback" not in result.err and ("error" in result.json) == (status is None)


def test_a_crash_is_never_a_verdict(cli, monkeypatch):
    monkeypatch.setattr(ks.files.Model, "check", lambda *a, **k: 1 / 0)
    result = cli("check", "valid.csv")
    assert result.code == 4 and "internal error" in result.err and not result.out


def test_a_python_target_keeps_its_imports_also_in_workers(cli):
    Path("root.py").write_text("import math\ndef f(x):\n    return math.sqrt(sum(map(bool, x)))\n")
    assert cli("check", "root.py:f", "-n", 3, "-k", 2, "--workers", 2).code == 0
    assert "SystemExit" in cli("check", "mine.py:leaves", "-n", 2, "-k", 2).err


def test_the_demo(cli):
    result = cli("demo", "-o", "run")
    assert result.code == 0 and re.search(r"audit  proved: this run earned at least \d", result.out)
    assert (
        cli("audit", "run", "--model", "networkx:les_miserables", "--json").json["rounds"] == 2000
    )
    assert cli("demo", "-o", "run").code == 2


def test_a_refuted_table_is_repaired_saved_and_audited(cli):
    result = cli(
        "check",
        "broken.csv",
        "--nearest",
        "max",
        "--output",
        "fixed.csv",
        "--save",
        "v.json",
        "--json",
    )
    assert result.json["nearest"]["distance"] == pytest.approx(1) and result.json["violations"] == 1
    assert cli("check", "fixed.csv").code == 0
    assert cli("audit", "v.json", "--model", "broken.csv").code == 0
    assert cli("audit", "v.json", "--model", "valid.csv").code == 3
    assert cli("check", "broken.csv", "--save", "valid.csv").code == 2
    assert Path("valid.csv").read_text() == VALID


def test_every_round_of_a_folder_is_checked_although_their_sum_passes(cli):
    Path("days").mkdir()
    Path("days/1.csv").write_text(BROKEN.replace(",6", ",-9"))
    assert cli("check", "days", "--save", "before.json").code == 0
    Path("days/2.csv").write_text(BROKEN)
    assert ks.check(ks.load_model("days").function).status == "proved"
    result = cli("check", "days", "--save", "after.json")
    assert result.code == 1 and "in round 2" in result.out
    assert cli("audit", "after.json", "--model", "days").code == 0
    assert cli("audit", "before.json", "--model", "days").code == 3


def test_partial_tables(cli):
    Path("gaps.csv").write_text(BROKEN.replace("1,0,1\n", ""))
    assert "missing" in cli("check", "gaps.csv").err
    assert cli("check", "gaps.csv", "--partial", "--output", "whole.csv").code == 0
    assert cli("check", "whole.csv").code == 0
    assert cli("check", "broken.csv", "--partial", "-k", 2).code == 1


def test_a_parameters_range_is_printed(cli):
    Path("m.toml").write_text(
        (MODELS / "formula.toml")
        .read_text("utf-8")
        .replace('"λ" = 1.25', "")
        .replace("n = 30", "n = 6"),
        "utf-8",
    )
    result = cli("check", "m.toml")
    assert result.code == 3 and "exactly when λ <= 4/3" in result.out


def test_bare_data_runs_resumes_and_audits_against_its_file(cli):
    data = MODELS / "data/messages.csv"
    options = data, "--family", "cut", "-k", 2, "--window", 3600
    assert cli("run", *options, "--rounds", 5, "--no-audit").code == 0
    assert cli("run", *options).code == 2
    assert cli("run", *options, "--resume", "--json").json["rounds"] == 20
    assert (
        cli("audit", "run", "--model", data, "--exact", "--json").json["assumptions"][1]["status"]
        == "checked"
    )
    Path("other.csv").write_text(data.read_text() + "1,2,5\n")
    assert cli("audit", "run", "--model", "other.csv").code == 3


def test_other_algorithms_plays(cli):
    Path("plays.csv").write_text("b,a\n1,1\n0,1\n")
    result = cli("audit", "plays.csv", "--plays", "--model", "valid.csv", "--json").json
    assert (result["reward"], result["optimum"]) == pytest.approx((0.5, 0.6))


def test_solve_with_constraints_and_an_output_file(cli):
    result = cli(
        "solve",
        MODELS / "ads.toml",
        "--label-budget",
        1,
        "--method",
        "exact",
        "-o",
        "x.csv",
        "--json",
    )
    assert sorted(filter(None, result.json["assignment"])) == [1, 2, 3]
    assert Path("x.csv").read_text().count("shoes") == 1


def test_the_report_is_self_contained_and_keeps_names_as_text(cli):
    f = ks.functions.Cut(2, 2, [(0, 1)])
    record_run(Path("run"), [f] * 30, 2, 2, elements=["<script>alert(1)</script>", "$x^$"])
    assert cli("report", "run").code == 0
    page = Path("report.html").read_text("utf-8")
    assert page.count("<svg") == 3 and "&lt;script&gt;" in page and "<script" not in page
    assert not re.search(r'(src|href)="(?!#)', page)
    assert cli("report", "run").code == 2
    forged = Forgery(Path("run"))
    forged.records["reward"][7] += 1
    assert cli("report", forged.write(Path("forged")), "--overwrite").code == 1
    assert "refuted: round 8" in Path("report.html").read_text("utf-8")


@pytest.mark.parametrize(
    "arguments",
    [["--help"], ["audit", "run"], ["audit", "run", "--model", str(MODELS / "cut.toml")]],
)
def test_help_and_audit_import_nothing_heavy(arguments):
    ks.run(MODELS / "cut.toml", "run", rounds=3)
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "ksubmod_cert", *arguments],
        capture_output=True,
        text=True,
    )
    imported = set(re.findall(r"\| +(\w+)$", done.stderr, re.MULTILINE))
    assert done.returncode == 0 and "typer" in imported
    assert not imported & {"cvxpy", "sympy", "matplotlib", "z3"}


@pytest.mark.skipif(sys.platform != "linux", reason="needs an address-space limit")
def test_oversized_inputs_are_refused_under_a_memory_cap():
    import gzip

    with gzip.open("bomb.csv.gz", "wb", compresslevel=1) as file:
        for _ in range(300):
            file.write(bytes(2**20))
    Path("lines.csv").write_text("1\n" * 6_000_000)
    Path("wide.csv").write_text("1," * 30_000_000)
    Path("nodes.col").write_text("p edge 99999999999 0\n")
    Path("deep.json").write_text("[" * 100_000)
    Path("shape.npy").write_bytes(
        b"\x93NUMPY\x01\x00\x46\x00"
        + b"{'descr':'<f8','fortran_order':False,'shape':(99999,99999,99999)}".ljust(70)
    )
    Path("sets.toml").write_text('family = "coverage"\nn = 9999999\nk = 99\nitems = 9')
    Path("loop.toml").write_text(
        'family = "formula"\nn = 9\nk = 2\n'
        'formula = "sum(x[0] for i in range(99999) for j in range(99999))"'
    )
    Path("many.toml").write_text('family = "formula"\nn = 99999999999\nk = 2\nformula = "x[0]"')
    Path("pair.txt").write_text("p edge 100000 1\ne 1 2\n")
    commands = [
        ["check", name]
        for name in (
            "bomb.csv.gz",
            "lines.csv",
            "wide.csv",
            "deep.json",
            "shape.npy",
            "sets.toml",
            "loop.toml",
            "many.toml",
        )
    ]
    commands += [
        ["check", "nodes.col", "--family", "cut", "-k", "2"],
        ["check", "mine.py:size", "-n", "99", "-k", "9", "--method", "exhaustive"],
    ]
    commands += [[verb, "pair.txt", "--family", "cut", "-k", "9999"] for verb in ("run", "solve")]
    script = (
        "import json, os, resource, sys\n"
        "os.environ['OPENBLAS_NUM_THREADS'] = '1'\n"
        "resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))\n"
        "from ksubmod_cert.cli import main\n"
        "for command in json.loads(sys.argv[1]):\n"
        "    try: main(command)\n"
        "    except SystemExit as stop: print(stop.code)\n"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, json.dumps(commands)], capture_output=True, text=True
    )
    assert done.stdout.split() == ["2"] * len(commands), done.stderr


@pytest.mark.parametrize(
    "arguments", ["demo", "run valid.csv", "run valid.csv --seeds 2 --workers 1"]
)
def test_a_run_whose_learner_misreports_is_refuted(cli, monkeypatch, arguments):
    monkeypatch.setattr("ksubmod_cert.cli.demo.ROUNDS", 5)
    monkeypatch.setattr("ksubmod_cert.models.rounds.DEFAULT_ROUNDS", 5)
    monkeypatch.setattr("ksubmod_cert.online.shadow.Shadow._upper_bound", lambda *_: 0.0)
    result = cli(*arguments.split(), "--json")
    assert (result.code, result.json["status"]) == (1, "refuted")


def test_one_undecided_round_leaves_a_stream_inconclusive(cli):
    Path("two.py").write_text(
        "from ksubmod_cert.functions import Cut\nrounds = [lambda x: 0, Cut(40, 2, [(0, 1)])]\n"
    )
    result = cli("check", "two.py:rounds", "-n", 40, "-k", 2, "--max-evaluations", 50, "--json")
    assert (result.code, result.json["round"]) == (3, 1)
