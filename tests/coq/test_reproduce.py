"""`reproduce` names the Coq theorems, and says that it checked them only if it did."""

import re
import shutil

import pytest

import ksubmod_cert as ks
from ksubmod_cert.claims import runner
from ksubmod_cert.claims.coq import THEOREMS

PROOFS = runner.shipped_proofs()
needs_coq = pytest.mark.skipif(
    shutil.which("coqc") is None, reason="coqc is not installed; .ci/coq installs it"
)
PROOF = "Theorem counterexample : counterexample_statement. Proof. exact (classic _). Qed."


@pytest.fixture
def stub(tmp_path, monkeypatch):
    """Ships a tiny project in place of ours, with the one theorem that lemma-3.4 names."""

    def ship(proof, name="counterexample"):
        shipped = shutil.copytree(
            PROOFS, tmp_path / "proofs", ignore=shutil.ignore_patterns("*.v", "*.vo")
        )
        files = {
            "Statements.v": f"Definition {name}_statement := True \\/ ~ True.\n",
            "Theorems.v": f"Require Import Classical KSubmod.Statements.\n{proof}\n",
            "Examples.v": "",
            "Rational.v": "",
        }
        for file, text in {**files, "_CoqProject": "\n".join(files) + "\n"}.items():
            (shipped / "coq" / file).write_text(text, "utf-8")
        monkeypatch.setattr(runner, "shipped_proofs", lambda: shipped)

    return ship


def test_each_named_theorem_exists():
    text = (PROOFS / "coq" / "Theorems.v").read_text("utf-8")
    proved = set(re.findall(r"^Theorem (\w+) : \1_statement\.", text, re.MULTILINE))
    assert set(THEOREMS) <= set(ks.claims.names())
    assert all(names and set(names) <= proved for names, _ in THEOREMS.values())


def test_by_default_they_are_named_and_not_checked(cli, monkeypatch):
    (row,) = ks.claims.reproduce("lemma-3.4")
    assert row and row.coq == ("counterexample",) and not row.coq_checked
    monkeypatch.setattr(runner, "NAMES", ("lemma-3.4", "two-labels"))
    for result in (cli("reproduce"), cli("reproduce", "lemma-3.4")):
        out = " ".join(result.out.split())
        assert "counterexample (in part" in out and "not checked" in out and "--coq" in out
    assert "Coq" not in cli("reproduce", "two-labels").out


def test_without_coqc_the_error_says_so(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ks.InputError, match="needs coqc"):
        ks.claims.reproduce("lemma-3.4", coq=True)
    assert cli("reproduce", "lemma-3.4", "--coq").code == 2


@needs_coq
def test_a_sound_project_is_checked(cli, stub, monkeypatch):
    stub(PROOF)
    monkeypatch.setattr(runner, "NAMES", ("lemma-3.4", "two-labels"))
    result = cli("reproduce", "--coq", "--json")
    assert result.code == 0
    assert [row["coq_checked"] for row in result.json["claims"]] == [True, False]


@needs_coq
@pytest.mark.parametrize(
    ("proof", "name", "reason"),
    [
        (PROOF.replace("exact (classic _). Qed", "Admitted"), "counterexample", "admitted"),
        (PROOF.replace("(classic _)", "I"), "counterexample", "does not build"),
        ("Theorem counterexample : True. Proof. exact I. Qed.", "counterexample", "no theorem"),
        (PROOF.replace("counterexample", "other"), "other", "no theorem"),
        (
            "Require Import Epsilon.\n"
            + PROOF.replace(
                "exact", "destruct (epsilon_statement (fun _ => True) (inhabits 0)).\nexact"
            ),
            "counterexample",
            "assume more",
        ),
    ],
    ids=["admitted", "failing", "another statement", "missing", "another axiom"],
)
def test_an_unsound_project_fails_its_claims(stub, monkeypatch, proof, name, reason):
    stub(proof, name)
    monkeypatch.setattr(runner, "NAMES", ("lemma-3.4", "two-labels"))
    # Sound proofs in a folder of the user's do not stand in for the shipped ones.
    row, other = ks.claims.reproduce(proofs=PROOFS, coq=True)
    assert row.status == "FAILED" and reason in row.found and not row.coq_checked
    assert other
