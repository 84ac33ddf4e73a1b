import json
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import cvxpy
import pytest
import z3

import ksubmod_cert as ks
from ksubmod_cert.claims import runner
from ksubmod_cert.claims.statements import lemma_2_1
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
    assert all(row["example"] for row in result.json["claims"] if "refuted" in row["status"])
    places = " ".join(row["place"] for row in result.json["claims"])
    for number in ("2.1", "2.2", "2.3", "2.4", *(f"3.{i}" for i in range(1, 9)), "4.1", "4.2"):
        assert f" {number}" in places


def test_the_table_is_grouped_and_details_wait_for_verbose(cli, monkeypatch):
    wanted = ("one-label", "lemma-3.4", "two-labels", "vertices-suffice")
    monkeypatch.setattr(runner, "NAMES", wanted)
    brief, verbose = cli("reproduce").out, cli("reproduce", "--verbose").out
    order = [word for pair in zip(runner.GROUPS, wanted, strict=True) for word in pair]
    assert sorted(order, key=brief.index) == order
    assert brief.count("refuted as printed") == 2 and "PMLR 89" in brief and "preprint" in brief
    for shown in (
        "θ = (1/3, 1/3, 1/3), p = (1/6, 5/12, 5/12), b = (1, 0, 0)",
        "1 − 1/6 − 1/6 = 2/3",
    ):
        assert (
            shown not in brief and shown in verbose and shown in cli("reproduce", "lemma-3.4").out
        )


def test_a_page_is_found_wherever_the_evidence_is(proofs):
    (proofs / "repair.md").unlink()
    (row,) = ks.claims.reproduce("lemma-3.4", proofs=proofs)
    assert row.status == "refuted as printed" and "Lemma 3.4" in Path(row.page).read_text("utf-8")


def test_pages_cite_exactly_the_steps_that_are_checked():
    def tags(pattern, files):
        return [
            tag
            for path in PROOFS.glob(files)
            for tag in re.findall(pattern, path.read_text("utf-8"))
        ]

    checked = tags(r"\n; ([A-Z]\d+):", "*.smt2")
    checked += [path.stem[-2:] for path in PROOFS.glob("*-[A-Z][0-9].json")]
    assert sorted(checked) == sorted(set(tags(r"\[([A-Z]\d+)\]", "[a-z]*.md")))


@pytest.mark.parametrize("name", ks.claims.names())
def test_a_claim_is_no_stronger_than_what_it_rests_on(name):
    claim, strength = runner.claim_named(name), ["test", "written", "machine"].index
    needs = map(runner.claim_named, claim.needs)
    assert all(strength(need.checked) >= strength(claim.checked) for need in needs)
    assert (claim.checked == "test") == (claim.outcome == "tested")
    if claim.checked == "written" or claim.page:
        assert f"`{name}`" in (PROOFS / claim.page).read_text("utf-8")


def test_every_statement_file_and_proof_object_is_listed():
    files = {path.stem for path in (Path(runner.__file__).parent / "statements").glob("[a-z]*.py")}
    assert files == {name.replace("-", "_").replace(".", "_") for name in ks.claims.names()}
    index = (PROOFS / "README.md").read_text("utf-8")
    assert {path.name for path in PROOFS.iterdir() if path.name not in index} <= {"README.md"}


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
    assert row.status == "FAILED"
    assert row.found.startswith("in clip-rule, in four-conditions, four-conditions.smt2 does not")


def test_missing_evidence_is_inconclusive_and_is_named(cli, tmp_path):
    result = cli("reproduce", "lemma-2.1", "--proofs", tmp_path)
    assert result.code == 3 and "gains.smt2" in result.out


@pytest.mark.parametrize(("claim", "name"), [("gains", "gains-G3"), ("two-labels", "two-labels")])
def test_endlessly_nested_evidence_fails_without_a_traceback(proofs, claim, name):
    (proofs / f"{name}.json").write_text("[" * 10**6)
    assert ks.claims.reproduce(claim, proofs=proofs)[0].status == "FAILED"


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([], "nothing"),
        ([Lemma("l", "x > 0, x < 0", "x == 1")], "contradict"),
        ([Lemma("l", "x > 0, x*y == 1", "y > 0, x*y == 1")], "assumes a part of its goal"),
        ([Lemma("l", "0 <= x <= 1", "x**2 < x")], "false at"),
    ],
)
def test_empty_vacuous_and_false_lemmas_fail(tmp_path, steps, message):
    with pytest.raises(ClaimFailed, match=message):
        lemmas.prove(Workspace(tmp_path, writing=True), "trial", steps)


def test_a_control_that_passes_fails_its_claim(monkeypatch):
    claim = runner.claim_named("one-label")
    monkeypatch.setattr(
        runner, "claim_named", lambda name: replace(claim, controls={"no change": {}})
    )
    assert ks.claims.reproduce("one-label")[0].status == "FAILED"


def test_a_claim_needs_a_control():
    with pytest.raises(ValueError, match="needs a control"):
        replace(runner.claim_named("one-label"), controls={})


def test_a_true_control_does_not_fail_by_differing_from_the_stored_script(monkeypatch):
    claim = runner.claim_named("lemma-2.1")
    stronger = lemmas.weakened(lemma_2_1.STEPS, "at1 + at2 >= 2*at0", "at1 >= at0")
    true_control = claim.controls | {"a stronger hypothesis": stronger}
    monkeypatch.setattr(
        runner, "claim_named", lambda name: replace(claim, needs=(), controls=true_control)
    )
    assert "also passes with a stronger" in ks.claims.reproduce("lemma-2.1")[0].found


def test_a_control_must_be_false_and_not_merely_vacuous(monkeypatch):
    claim = runner.claim_named("lemma-2.1")
    vacuous = {
        "a contradiction": lemmas.weakened(lemma_2_1.STEPS, "at2 >= 2*at0", "at2 > at1 + at2")
    }
    monkeypatch.setattr(
        runner, "claim_named", lambda name: replace(claim, needs=(), controls=vacuous)
    )
    assert ks.claims.reproduce("lemma-2.1")[0].status == "FAILED"


@pytest.mark.parametrize("name", ["local-conditions", "lemma-3.3"])
def test_a_control_on_multipliers_is_a_false_statement(name):
    claim = runner.claim_named(name)
    (arguments,) = claim.controls.values()
    with pytest.raises(ClaimFailed, match="exact counterexample"):
        claim.verify(Workspace(PROOFS, trial=True), **arguments)


@pytest.mark.parametrize("spoil", [("cap-K4.json", "cap-K2.json"), ("cap-K1.json", "cap-K1.json")])
def test_a_saved_step_must_be_the_right_one_and_hold(proofs, spoil):
    source, target = (proofs / name for name in spoil)
    text = source.read_text()
    target.write_text(
        text.replace('"multiplier": "1"', '"multiplier": "2"') if source == target else text
    )
    assert ks.claims.reproduce("label-budgets", proofs=proofs)[0].status == "FAILED"


def test_the_printed_lps_regret_needs_no_solver(monkeypatch):
    monkeypatch.setattr(cvxpy.Problem, "solve", None)
    found = runner.claim_named("printed-regret").verify(Workspace(PROOFS)).found
    assert "regret is 45.0" in found


def test_ctrl_c_stops_z3():
    code = """if True:
        import signal, threading
        from ksubmod_cert.claims.template import Workspace
        from ksubmod_cert.claims.tools import lemmas
        hard = "a**8 + b**8 + c**8 + d**8 + e**8 + f**8 + g**8 + h**8 >= 8*a*b*c*d*e*f*g*h"
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        lemmas.prove(Workspace(None), "hard", [lemmas.Lemma("hard", "a > 0", hard)])
    """
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=30)
    assert "KeyboardInterrupt" in ran.stderr and "z3_check" in ran.stderr


def test_no_answer_from_z3_is_inconclusive(cli, monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda self: z3.unknown)
    assert cli("reproduce", "lemma-2.1").code == 3
