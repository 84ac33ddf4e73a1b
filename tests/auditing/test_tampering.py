"""Forged certificates, with every checksum recomputed."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import brute_force
import ksubmod_cert as ks
from forgery import Forgery, record_run
from ksubmod_cert import functions as fn
from ksubmod_cert.certificate import reader
from ksubmod_cert.certificate.layout import COLUMNS
from samples import random_cut, random_modular

N, K, T = 4, 3, 21
ROWS = (0, T // 2, T - 1)
STREAM = [
    random_cut(r, N, K) + random_modular(r, N, K) for r in map(np.random.default_rng, range(T))
]


@pytest.fixture(scope="module", params=["guarded", "plain", "gradient"])
def honest(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("honest")
    gradient = {"learner": "gradient-descent", "step": 0.05}
    record_run(
        folder,
        STREAM,
        N,
        K,
        **gradient if request.param == "gradient" else {"policy": request.param},
    )
    return folder


def outcome(forgery, folder, *model, **options):
    try:
        return ks.audit(forgery.write(folder), *model, **options)
    except ks.CertificateError:
        return None


def test_an_untouched_copy_is_proved(honest, tmp_path):
    assert outcome(Forgery(honest), tmp_path) == ks.audit(honest)
    assert ks.audit(honest, STREAM).status == "proved"


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("name", ["round", "base", "value", "reward", "error", *COLUMNS])
def test_a_changed_figure_is_caught_in_its_round(honest, tmp_path, name, exact):
    for row in ROWS:
        for change in (0.001, -0.001, np.nan, np.inf) if not exact else (0.001, np.nan):
            forged = Forgery(honest)
            if name in COLUMNS:
                forged.summary[row, COLUMNS.index(name)] += change
                assert outcome(forged, tmp_path, exact=exact).failure.round == row + 1
                forged = Forgery(honest)
            if name in forged.records.dtype.names:
                forged.records[name][row] += change
                assert outcome(forged, tmp_path, exact=exact).failure.round == row + 1


@pytest.mark.parametrize("name", ["theta", "p", "b", "labels", "play"])
def test_changed_evidence_never_yields_a_false_claim(honest, tmp_path, name):
    """With the model, a change is refuted or harmless. Without it, the values are an assumption."""
    truth, caught = ks.audit(honest, STREAM), 0
    optimum = brute_force.best_in_hindsight(STREAM, N, K)
    changes = (1, 2, 60_000) if name in ("labels", "play") else (0.25, -0.25, -99, np.nan)
    for row in ROWS:
        for place in [(0,), (N - 1,)] if name in ("labels", "play") else [(0, 0), (K - 1, N - 1)]:
            for change in changes:
                forged = Forgery(honest)
                forged.records[name][(row, *place)] += change
                result = outcome(forged, tmp_path, STREAM)
                caught += result.status == "refuted"
                if result.status == "proved":
                    assert name in ("theta", "play")
                    assert result.reward == truth.reward and result.certain_bound >= optimum
                    assert result.distance <= result.distance_bound
                if name in ("p", "labels"):
                    assert outcome(forged, tmp_path).failure.round == row + 1
    assert caught >= len(ROWS) * len(changes)


@pytest.mark.parametrize("batch", [1, 1024])
@pytest.mark.parametrize("renumber", [False, True])
def test_dropped_repeated_and_reordered_rounds(honest, tmp_path, monkeypatch, renumber, batch):
    monkeypatch.setattr(reader, "BATCH_ROUNDS", batch)
    rounds = list(range(T))
    orders = [rounds[:r] + rounds[r + 1 :] for r in ROWS] + [
        rounds[: r + 1] + rounds[r:] for r in ROWS
    ]
    orders += [rounds[:r] + [r + 1, r] + rounds[r + 2 :] for r in (0, T // 2, T - 2)]
    for order in orders:
        forged = Forgery(honest)
        forged.select(order)
        if renumber:
            forged.records["round"] = forged.summary[:, 0] = np.arange(1, len(order) + 1)
        assert outcome(forged, tmp_path).status == "refuted"


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("rounds", 1),
        ("rounds", -1),
        ("ratio", 1e-15),
        ("reward_at_least", 1e-6),
        ("optimum_at_most", -1e-6),
    ],
)
def test_a_stronger_claim_is_refuted(honest, tmp_path, name, change):
    forged = Forgery(honest)
    forged.claim[name] += change
    assert "the claimed" in outcome(forged, tmp_path).failure.check


@pytest.mark.parametrize(
    "change",
    [
        {"alpha": 0.5},
        {"alpha": -1},
        {"alpha": float("nan")},
        {"monotone": True},
        {"seed": 1},
        {"n": N + 1},
        {"k": K - 1},
        {"n": 10**12},
        {"policy": "external"},
        {"version": 2},
        {"learner": "gradient-descent", "step": 7.0},
        {"elements": ["a"]},
        {"tolerance": 1e9},
    ],
    ids=str,
)
def test_a_changed_header_is_not_proved(honest, tmp_path, change):
    forged = Forgery(honest)
    forged.header |= change
    assert not outcome(forged, tmp_path)


def test_an_empty_certificate_is_not_proved(honest, tmp_path):
    forged = Forgery(honest)
    forged.select([])
    assert outcome(forged, tmp_path).status == "refuted"
    forged.claim = None
    assert outcome(forged, tmp_path).status == "inconclusive"
    record_run(tmp_path / "idle", [], N, K)
    assert ks.audit(tmp_path / "idle").status == "inconclusive"


def test_other_functions_are_not_proved(honest):
    for row in ROWS:
        other = [*STREAM[:row], STREAM[row] + fn.Modular(np.eye(N, K) * 1e-6), *STREAM[row + 1 :]]
        assert ks.audit(honest, other).failure.round == row + 1
    short = ks.audit(honest, STREAM[:-1])
    assert short.status == "inconclusive" and short.reason.startswith(f"round {T}:")


@pytest.mark.parametrize("name", ["header.json", "rounds.bin", "summary.csv", "claim.json"])
def test_damage_raises(honest, tmp_path, name):
    original = (honest / name).read_bytes()
    digit = next(
        i
        for i in range(len(original) // 2, len(original))
        if name == "rounds.bin" or original[i] in b"12345678"
    )
    for damaged in (
        b"",
        original[: len(original) // 2],
        original[:digit] + bytes([original[digit] ^ 1]) + original[digit + 1 :],
        original + b"7",
    ):
        (Forgery(honest).write(tmp_path) / name).write_bytes(damaged)
        with pytest.raises(ks.CertificateError):
            ks.audit(tmp_path)


def test_a_change_of_line_ends_is_no_damage(honest, tmp_path):
    Forgery(honest).write(tmp_path)
    for name in ("header.json", "summary.csv", "claim.json"):
        text = (honest / name).read_bytes().replace(b"\n", b"\r\n")
        (tmp_path / name).write_bytes(b"\xef\xbb\xbf" + text)
    assert ks.audit(tmp_path) == ks.audit(honest)


def test_a_heuristic_that_was_not_reined_in_is_refuted(tmp_path):
    class Idle:
        def propose(self):
            return (0,) * N

        def observe(self, f):
            return None

    record_run(tmp_path / "run", [fn.Modular(np.ones((N, K), int))] * T, N, K, heuristic=Idle())
    forged = Forgery(tmp_path / "run")
    assert outcome(forged, tmp_path / "copy")
    forged.header["allowance"] = 0.1
    assert "deficit" in outcome(forged, tmp_path / "copy").failure.check


@pytest.mark.parametrize(("theta", "check"), [(0, "the distance bound"), (1e-3, "halfspace")])
def test_a_learner_that_ignores_its_losses_is_refuted(tmp_path, monkeypatch, theta, check):
    from ksubmod_cert.game import olo, selection

    monkeypatch.setattr(
        olo.RegretMatching, "next_theta", lambda s, t, loss, total: theta * (total > 0)
    )
    monkeypatch.setattr(selection, "clip_rule", lambda theta, *game: np.eye(2, 1))
    record_run(tmp_path, [fn.Modular([[0, 1]])] * 9, 1, 2, policy="plain")
    failure = ks.audit(tmp_path).failure
    assert (failure.round, failure.element) == (2, 0) and check in failure.check


def test_a_theta_that_breaks_the_regret_bound_is_refuted(honest, tmp_path):
    forged = Forgery(honest)
    last = forged.records[-1]
    loss = ks.game.worst_case_loss(last["p"].T, last["b"].T, forged.header["alpha"]).T
    forged.records["theta"][-1] = 1e9 * (loss < 0)
    failure = outcome(forged, tmp_path).failure
    assert failure.round == T
    assert failure.check == (
        "‖θ‖ is at most 1" if forged.header["step"] else "the optimiser's regret"
    )


@pytest.mark.skipif(not __debug__, reason="this is the optimised run")
def test_the_same_holds_under_python_dash_o():
    """pytest rewrites this file's assertions, so they still run."""
    command = [
        sys.executable,
        "-O",
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:xdist",
        __file__,
        "-k",
        "guarded or not (plain or gradient)",
    ]
    environment = {name: v for name, v in os.environ.items() if not name.startswith("PYTEST")}
    done = subprocess.run(
        command, capture_output=True, text=True, env=environment, cwd=Path(__file__).parents[2]
    )
    assert done.returncode == 0 and " passed" in done.stdout, done.stdout[-2000:]


def test_a_saved_witness_is_checked(tmp_path):
    table = np.array([[0, 1], [1, 3]])
    ks.check(table).save(tmp_path / "verdict.json")
    result = ks.audit(tmp_path / "verdict.json", table)
    assert (result.status, result.claim) == ("proved", "refuted")
    assert "assumed" in ks.audit(tmp_path / "verdict.json").reason
    assert ks.audit(tmp_path / "verdict.json", np.minimum(table, 2)).status == "refuted"
    saved = json.loads((tmp_path / "verdict.json").read_text())
    for change in ({"join": [1, 0]}, {"values": {**saved["witness"]["values"], "x": "2"}}):
        (tmp_path / "forged.json").write_text(
            json.dumps({**saved, "witness": saved["witness"] | change})
        )
        assert ks.audit(tmp_path / "forged.json").status == "refuted"
    (tmp_path / "forged.json").write_text(json.dumps({**saved, "status": "proved"}))
    assert ks.audit(tmp_path / "forged.json").status == "inconclusive"
    assert ks.audit(tmp_path / "forged.json", table).status == "refuted"
    (tmp_path / "forged.json").write_text(json.dumps({**saved, "witness": None}))
    with pytest.raises(ks.CertificateError):
        ks.audit(tmp_path / "forged.json")
