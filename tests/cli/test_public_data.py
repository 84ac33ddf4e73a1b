import pytest


@pytest.mark.parametrize(("name", "status"), [("G1", "proved"), ("G11", "refuted")])
def test_gset_verdicts(cli, public_data, name, status):
    assert (
        cli("check", public_data / "gset" / name, "--family", "cut", "-k", 2, "--json").json[
            "status"
        ]
        == status
    )


@pytest.mark.parametrize(
    ("name", "k", "best_known", "share"),
    [
        ("biqmac/g05_60.0", 2, 536, 1),
        ("gset/G1", 2, 11624, 0.99),
        ("gset/G1", 3, 15165, 0.99),
        ("gset/G14", 2, 3064, 0.99),
    ],
)
def test_best_known_cuts(cli, public_data, name, k, best_known, share):
    best = cli(
        "solve", public_data / name, "--family", "cut", "-k", k, "--time-limit", 600, "--json"
    ).json
    assert share * best_known <= best["value"] and best_known <= best["upper_bound"]


@pytest.mark.parametrize(
    ("files", "options"),
    [
        ("snap/CollegeMsg.txt", "--family cut -k 3 --window 86400"),
        (
            "snap/facebook_combined.txt",
            "--family influence -k 3 --set candidates=100 --set stream.keep=0.5 --rounds 50",
        ),
        (
            "intel/intelTemperatureTrain.csv intel/intelHumidityTrain.csv",
            "--family sensors --set stream.keep=0.5 --rounds 50",
        ),
    ],
)
def test_one_command_runs_and_audits(cli, public_data, tmp_path, files, options):
    paths = [public_data / name for name in files.split()]
    result = cli("run", *paths, *options.split(), "-o", tmp_path, "--json").json
    assert result["status"] == result["assumptions"][0]["status"] == "proved"
    assert result["fraction"] > 0.5
