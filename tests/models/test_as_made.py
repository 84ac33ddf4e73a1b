"""Certificates and verdicts that version 1 made, of its shipped models and of files it misread.

readings.zip holds them, with those models. Never regenerate it.
"""

import json
import shutil
import zipfile
from pathlib import Path

import pytest

import ksubmod_cert as ks
from forgery import Forgery

FIXTURES = Path(__file__).parents[1] / "fixtures"
ARCHIVE = zipfile.ZipFile(FIXTURES / "version-1/readings.zip")
RUNS = sorted({str(Path(n).parent.as_posix()) for n in ARCHIVE.namelist() if "header.json" in n})
RUNS = [run for run in RUNS if "formula" not in run]  # which reads no data, and is slow
VERDICTS = [name for name in ARCHIVE.namelist() if name.startswith("verdicts/")]
MISREAD = ("windows.toml", "weights.toml")  # of the model files; bare data has its file's reading
OLD_READING = "--set", "reading=1"


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    ARCHIVE.extractall(folder := tmp_path_factory.mktemp("saved"))
    return folder


def model_of(saved, name):
    return saved / "models" / name if name.endswith(".toml") else FIXTURES / "misread" / name


@pytest.mark.parametrize("run", RUNS)
def test_certificates_audit_and_resume_as_they_were_made(cli, saved, tmp_path, run):
    model = model_of(saved, name := Path(run).name)
    folder = shutil.copytree(saved / run, tmp_path / "run")
    options = OLD_READING * (name in MISREAD)
    if options:
        refused = cli("audit", folder, "--model", model)
        assert refused.code in (2, 3) and " ".join(options) in refused.out + refused.err
    result = cli("audit", folder, "--model", model, *options, "--json")
    assert (result.json["status"], result.json["rounds"]) == ("proved", 3)
    assert ("reading=1" in result.out) == (not name.endswith(".toml"))
    if run.startswith("compact"):
        assert cli("run", model, "-o", folder, "--resume", "--rounds", 5, *options).code == 0
        assert cli("audit", folder, "--model", model, *options, "--json").json["rounds"] == 5


@pytest.mark.parametrize("verdict", VERDICTS)
def test_verdicts_audit_as_they_were_made(cli, saved, verdict):
    model = model_of(saved, name := Path(verdict).stem)
    result = cli("audit", saved / verdict, "--model", model, *OLD_READING * (name in MISREAD))
    assert result.code == 0 and ("reading=1" in result.out) == (not name.endswith(".toml"))


def test_the_old_reading_never_drops_a_key_of_the_users(saved):
    path = FIXTURES / "misread/names-header.csv"
    mended = ks.load_model(path, family="cut", k=2, header=True)
    result = ks.audit(saved / "compact/names-header.csv", mended)
    assert result.status == "inconclusive" and "--set reading=1" in result.reason
    with pytest.raises(ks.InputError, match="version 1 of the readers has no key header"):
        ks.load_model(path, family="cut", k=2, header=True, reading=1)


def test_a_run_is_not_resumed_on_a_reading_with_other_values(saved, tmp_path):
    folder = shutil.copytree(saved / "full/site-ids.csv", tmp_path / "run")
    today = ks.load_model(FIXTURES / "misread/site-ids.csv", family="facility")
    with pytest.raises(ks.CertificateError, match="other values.*--set reading=1"):
        ks.run(today, folder, rounds=5, resume=True)


def test_other_data_is_not_proved(saved):
    (other := saved / "zeros.csv").write_text("source,target\n007,7\n7,8\n8,009\n")
    assert ks.audit(saved / "full/zeros.csv", other).status == "inconclusive"


def test_an_author_cannot_choose_a_reading_unseen(saved, tmp_path):
    path = FIXTURES / "misread/site-ids.csv"
    forged = Forgery(saved / "full/site-ids.csv")
    forged.header["model"]["reading"] = 2
    assert not ks.audit(forged.write(tmp_path), path)
    forged.header["model"]["reading"] = 3
    with pytest.raises(ks.InputError, match="read by version 3"):
        ks.audit(forged.write(tmp_path), path)
    assert "reading=1" in str(ks.audit(saved / "full/site-ids.csv", path))
    assert not ks.audit(saved / "full/site-ids.csv", ks.load_model(path, family="facility"))


def test_recorded_settings_show_and_name_no_file(saved):
    path = FIXTURES / "misread/site-ids.csv"
    ks.run(ks.load_model(path, family="facility", names=False), saved / "run", rounds=2)
    assert '"names": false' in json.dumps(ks.audit(saved / "run", path).to_dict()).replace("\\", "")
    identity = {"reading": 2, "settings": {"family": "facility", "Elements": "absent.csv"}}
    assert ks.models.load.model_for(path, identity, {}).n == 3


@pytest.mark.parametrize("hidden", [{"rounds": 1}, {"until": 1}])
def test_a_verdict_cannot_leave_rounds_out_unseen(cli, tmp_path, hidden):
    (data := tmp_path / "g.csv").write_text("source,target,weight,time\na,b,1,0\na,b,-1,1\n")
    options = "--family", "cut", "-k", 2, "--set", "stream.window=1", "--set", "stream.rounds=1"
    assert cli("check", data, *options, "--save", path := tmp_path / "verdict.json").code == 0
    record = json.loads(path.read_text())
    record["model"]["settings"]["stream"] |= hidden
    path.write_text(json.dumps(record))
    assert "Here, not k-submodular" in ks.audit(path, data).reason
