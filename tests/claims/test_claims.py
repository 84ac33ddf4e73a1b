import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
import z3

import ksubmod_cert as ks
from ksubmod_cert.claims import runner
from ksubmod_cert.claims.template import ClaimFailed, Workspace
from ksubmod_cert.claims.tools import lemmas, multipliers
from ksubmod_cert.claims.tools.lemmas import Lemma

PROOFS = Path(__file__).parents[2] / "proofs"


@pytest.fixture
def proofs(tmp_path):
    return shutil.copytree(PROOFS, tmp_path / "proofs")


def test_every_claim_comes_out_as_recorded_and_every_control_fails(cli, tmp_path):
    result = cli("reproduce", "--plots", tmp_path, "--json")
    assert [row for row in result.json["claims"] if not row["as_recorded"]] == []
    assert result.code == 0 and len(list(tmp_path.glob("*.svg"))) == 3
    places = " ".join(row["place"] for row in result.json["claims"])
    for number in ("2.1", "2.2", "2.3", "2.4", *(f"3.{i}" for i in range(1, 9)), "4.1", "4.2"):
        assert f" {number}" in places


def test_every_statement_file_and_proof_object_is_listed():
    files = {path.stem for path in (Path(runner.__file__).parent / "statements").glob("[a-z]*.py")}
    assert files == {name.replace("-", "_").replace(".", "_") for name in ks.claims.names()}
    index = (PROOFS / "README.md").read_text("utf-8")
    assert [path.name for path in PROOFS.iterdir() if path.name not in index] == ["README.md"]


@pytest.mark.parametrize("path", sorted(PROOFS.glob("*.smt2")), ids=lambda path: path.name)
def test_the_scripts_stand_alone(path):
    text, context = path.read_text("utf-8"), z3.Context()
    answers = z3.Z3_eval_smtlib2_string(context.ref(), text).split()
    assert answers == ["unsat"] * text.count("\n(check-sat)") and answers


def test_multipliers_found_afresh_check(cli, tmp_path):
    assert cli("reproduce", "Lemma 3.4", "--write", tmp_path).code == 0
    assert (tmp_path / "lemma-3.4-example.json").read_text() == (
        PROOFS / "lemma-3.4-example.json"
    ).read_text()
    assert cli("reproduce", "lemma-3.4", "--write", tmp_path).code == 2


@pytest.mark.parametrize("spoil", ["empty", "first", "last", "extra row"])
def test_spoiled_multipliers_fail(cli, proofs, spoil):
    stored = json.loads((proofs / "embedding.json").read_text())
    entry = stored[min(stored) if spoil == "first" else max(stored)]
    if spoil == "empty":
        stored.clear()
    else:
        entry["invented" if spoil == "extra row" else min(entry)] = "1000000001/1000000000"
    (proofs / "embedding.json").write_text(json.dumps(stored))
    result = cli("reproduce", "embedding", "--proofs", proofs)
    assert result.code == 1 and "FAILED" in result.out


def test_a_multiplier_of_the_wrong_sign_fails_although_the_sum_is_right():
    with pytest.raises(ClaimFailed, match="below 0"):
        multipliers.check("x ≥ 0 from x ≤ 0", {"h": {"x": 1}}, {"x": -1}, {"h": "-1"})


def test_a_spoiled_script_fails_the_claims_that_rest_on_it(proofs):
    (proofs / "four-conditions.smt2").write_text("(assert false)(check-sat)")
    (row,) = ks.claims.reproduce("theorem-3.2", proofs=proofs)
    assert (row.status, row.found) == ("FAILED", "it rests on clip-rule")


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([], "nothing"),
        ([Lemma("l", "x > 0, x < 0", "x == 1")], "contradict"),
        ([Lemma("l", "0 <= x <= 1", "x**2 < x")], "false at"),
    ],
)
def test_empty_vacuous_and_false_lemmas_fail(tmp_path, steps, message):
    with pytest.raises(ClaimFailed, match=message):
        lemmas.prove(Workspace(tmp_path, writing=True), "trial", steps)


def test_a_control_that_passes_fails_its_claim(monkeypatch):
    claim = runner.claim_named("one-label")
    monkeypatch.setattr(runner, "claim_named", lambda name: replace(claim, control=claim.verify))
    assert ks.claims.reproduce("one-label")[0].status == "FAILED"


def test_no_answer_from_z3_is_inconclusive(cli, monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda self: z3.unknown)
    assert cli("reproduce", "lemma-2.1").code == 3
