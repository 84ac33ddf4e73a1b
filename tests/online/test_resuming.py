import errno
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import ksubmod_cert as ks
from forgery import Forgery, record_run
from ksubmod_cert.certificate.writer import Writer
from samples import random_cut

STREAM = [0.1 * random_cut(np.random.default_rng(t), 5, 3) for t in range(24)]
MODEL = Path(__file__).parents[2] / "models/cut.toml"
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


def finish(learner, stream=STREAM):
    with learner:
        return [(learner.play(), learner.update(f))[0] for f in stream[learner.rounds :]]


def same_files(first, second):
    names = ("header.json", "rounds.bin", "summary.csv", "claim.json")
    return all((first / name).read_bytes() == (second / name).read_bytes() for name in names)


@pytest.mark.parametrize(
    "failure", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()]
)
@pytest.mark.parametrize("call", range(30, 36))
@pytest.mark.parametrize("retry", [False, True])
def test_a_write_that_stops_halfway_loses_only_its_round(
    tmp_path, monkeypatch, failure, call, retry
):
    record_run(tmp_path / "whole", STREAM, 5, 3)
    write, calls = Writer._write, iter(range(10**6))

    def failing(self, name, offset, *parts):
        if next(calls) != call:
            return write(self, name, offset, *parts)
        data = b"".join(parts)
        write(self, name, offset, data[: len(data) // 2])
        raise failure

    monkeypatch.setattr(Writer, "_write", failing)
    learner = ks.OnlineMaximizer(5, 3, certificate=tmp_path / "run")
    with pytest.raises((ks.CertificateError, KeyboardInterrupt)):
        for f in STREAM:
            learner.play()
            learner.update(f)
    result = ks.audit(tmp_path / "run")
    assert (result.status, result.finished, result.rounds) == ("proved", False, call // 3)
    assert "unfinished" in result.headline
    if not retry:
        learner.__exit__(KeyboardInterrupt)
        learner = ks.OnlineMaximizer.resume(tmp_path / "run")
    finish(learner)
    assert same_files(tmp_path / "run", tmp_path / "whole")


def started(folder, rounds, *options):
    command = [
        sys.executable,
        "-m",
        "ksubmod_cert",
        "run",
        MODEL,
        "-o",
        folder,
        "--resume",
        "--no-audit",
    ]
    return subprocess.Popen(
        [*command, "--rounds", str(rounds), *options],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )


def wait_for_growth(process, folder):
    def size():
        return (folder / "rounds.bin").stat().st_size if (folder / "rounds.bin").exists() else 0

    before = size()
    while size() <= before + 10_000:
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.001)


@posix_only
def test_twenty_kills_end_in_the_uninterrupted_certificate(tmp_path):
    random, rounds = np.random.default_rng(0), 0
    for _ in range(20):
        with started(tmp_path / "run", 10**6) as process:
            wait_for_growth(process, tmp_path / "run")
            time.sleep(random.uniform(0, 0.02))
            process.kill()
        result = ks.audit(tmp_path / "run")
        assert result.status == "proved" and not result.finished and result.rounds > rounds
        rounds = result.rounds
    ks.run(MODEL, tmp_path / "run", rounds=rounds + 20, resume=True)
    ks.run(MODEL, tmp_path / "whole", rounds=rounds + 20)
    assert same_files(tmp_path / "run", tmp_path / "whole")


@posix_only
def test_ctrl_c_stops_cleanly(tmp_path):
    with started(tmp_path, 10**6) as process:
        wait_for_growth(process, tmp_path)
        process.send_signal(signal.SIGINT)
        message = process.stderr.read()
    assert process.returncode == 130 and "--resume" in message and "Traceback" not in message
    assert ks.audit(tmp_path).status == "proved"


@pytest.mark.parametrize(
    "options", [{}, {"policy": "plain", "learner": "gradient-descent", "step": 0.1}]
)
def test_a_checkpoint_continues_the_same_plays(tmp_path, options):
    plays = record_run(tmp_path / "whole", STREAM, 5, 3, **options)
    learner = ks.OnlineMaximizer(5, 3, certificate=tmp_path / "run", **options)
    for f in STREAM[:9]:
        learner.play()
        learner.update(f)
    learner.play()
    learner.save(tmp_path / "saved.npz")
    with pytest.raises(ks.InputError, match="exists"):
        learner.save(tmp_path / "saved.npz")
    learner.close()
    alone = ks.OnlineMaximizer.load(tmp_path / "saved.npz")
    alone.update(STREAM[9])
    assert finish(alone) == plays[10:]
    finish(ks.OnlineMaximizer.load(tmp_path / "saved.npz", tmp_path / "run"))
    assert same_files(tmp_path / "run", tmp_path / "whole")
    with pytest.raises(ks.CertificateError, match="does not end where"):
        ks.OnlineMaximizer.load(tmp_path / "saved.npz", tmp_path / "run")


def test_a_damaged_or_pickled_checkpoint_is_refused(tmp_path):
    np.savez(tmp_path / "pickled.npz", record=np.array([print], dtype=object))
    (tmp_path / "text.npz").write_text("hello")
    for name in ("pickled.npz", "text.npz", "absent.npz"):
        with pytest.raises(ks.CertificateError, match="not a readable checkpoint"):
            ks.OnlineMaximizer.load(tmp_path / name)


def test_a_compact_certificate_replays_and_resumes(tmp_path):
    ks.run(MODEL, tmp_path / "full", rounds=60)
    ks.run(MODEL, tmp_path / "compact", rounds=25, compact=True)
    ks.run(MODEL, tmp_path / "compact", rounds=60, resume=True)
    assert ks.audit(tmp_path / "compact", MODEL) == ks.audit(tmp_path / "full", MODEL)
    sizes = [(tmp_path / name / "rounds.bin").stat().st_size for name in ("compact", "full")]
    assert 10 * sizes[0] < sizes[1]
    with pytest.raises(ks.InputError, match="give its model"):
        ks.audit(tmp_path / "compact")
    for name in ("labels", "play", "reward", "value"):
        forged = Forgery(tmp_path / "compact")
        forged.records[name][30] += 1
        assert ks.audit(forged.write(tmp_path / "forged"), MODEL).failure.round == 31


def test_another_model_is_inconclusive_and_cannot_resume(tmp_path):
    ks.run(MODEL, tmp_path, rounds=5)
    other = ks.load_model(MODEL, stream={"seed": 1})
    assert "it names another model" in ks.audit(tmp_path, other).reason
    with pytest.raises(ks.CertificateError, match="it names another model"):
        ks.run(other, tmp_path, resume=True)
    forged = Forgery(tmp_path)
    forged.header["model"] = other.identity
    assert ks.audit(forged.write(tmp_path), other).failure.round == 1


def test_the_model_may_be_given_by_its_path(tmp_path):
    with ks.OnlineMaximizer(77, 3, certificate=tmp_path, model=MODEL, compact=True) as learner:
        learner.play()
        learner.update(ks.load_model(MODEL).stream()[0])
    with ks.OnlineMaximizer.resume(tmp_path, model=MODEL) as learner:
        assert learner.rounds == 1
    with pytest.raises(ks.InputError, match="a loaded model or its path"):
        ks.OnlineMaximizer.resume(tmp_path, model=STREAM)
