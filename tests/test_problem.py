"""Each result says its problem, and the checker's bound holds for rules of any shape."""

import itertools
import re
import shlex
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import ksubmod_cert as ks
from ksubmod_cert.rules import Row, Rules
from ksubmod_cert.trusted.arithmetic import rationals
from ksubmod_cert.trusted.prices import priced_bound

MODEL = Path(__file__).parents[1] / "models/facility.toml"
SENTENCE = (
    "maximise the sum of each client's best value in facility.toml, over n=14 elements and "
    "k=2 labels (kiosk, depot), under budgets of 3 for kiosk, 1 for depot"
)


def test_every_command_says_the_problem(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in (
        "check MODEL --save verdict.json",
        "solve MODEL --save best.json -o plan.csv",
        "run MODEL --rounds 2",
        "next run --model MODEL",
        "compare MODEL --rounds 2 --seeds 1 --learner random",
        "audit run --model MODEL",
        "audit best.json --model MODEL",
        "audit verdict.json --model MODEL",
        "audit plan.csv --plays --model MODEL --set stream.rounds=2",
    ):
        words = [MODEL if word == "MODEL" else word for word in line.split()]
        assert SENTENCE in cli(*words).out, line


def test_an_audit_of_a_callable_shows_the_sizes_and_whose_they_are(tmp_path):
    ks.run([sum] * 3, tmp_path, n=3, k=2, monotone=True)
    left_open, stated = ks.audit(tmp_path, sum), ks.audit(tmp_path, sum, n=3, k=2)
    assert left_open.headline.endswith("taking n and k from the file")
    assert "n=3 elements and k=2 labels" in stated.problem and "the file" not in str(stated)
    assert ks.audit(tmp_path, sum, n=3, k=3).status == "inconclusive"
    assert ks.audit_plays([(1, 2)], sum, k=2).taken == ("n",)
    with pytest.raises(ks.InputError, match="needs 3 labels"):
        ks.audit_plays([(1, 2)], sum, n=3, k=2)


def test_every_headline_says_when_arrays_would_give_other_values(tmp_path):
    def twice(x):
        return max(2 * x)

    ks.check(twice, 2, 2).save(tmp_path / "verdict.json")
    (best := ks.maximize(twice, 2, 2)).save(tmp_path / "best.json")
    ks.run([twice] * 2, tmp_path / "run", n=2, k=2)
    audits = [ks.audit(tmp_path / name, twice) for name in ("verdict.json", "best.json", "run")]
    for result in (best, *audits, ks.audit_plays([(1, 1)], twice, k=2)):
        assert "as an array it gives other values" in str(result).splitlines()[0]
    assert "array" not in str(ks.maximize(max, 2, 2))


@pytest.mark.parametrize("rounds", [1, 7])
@pytest.mark.parametrize("limits", [{}, {"budget": 11}], ids=str)
def test_the_tolerance_of_the_check_enters_the_bound_in_every_round(rounds, limits):
    """Gains grow by a little with each pick, which single precision forgives."""
    size = np.indices((2,) * 12).sum(axis=0)
    table = (1000.1 + 0.0003 * size * (size - 1) / 2).astype(np.float32)
    f, plays = ks.functions.Table(table), [(0,) * 12] * rounds
    result = ks.audit_plays(plays, f, monotone=True, **limits)
    assert result.assumptions[0].status == "proved" and "allow for" in result.assumptions[0].how
    assert result.certain_bound >= rounds * float(table[size <= limits.get("budget", 12)].max())


@pytest.mark.parametrize("seed", range(40))
def test_prices_bound_any_rows_under_any_mask(seed):
    random, n, k = np.random.default_rng(seed), 4, 2
    mask = random.random((k + 1, n)) < 0.8
    mask[random.integers(k + 1, size=n), np.arange(n)] = True
    weights = random.integers(-4, 5, (2, k, n))
    rows = [Row(int(random.integers(-2, 7)), 0, weights=one) for one in weights]
    rules = Rules(mask, (*rows, Row(3, 0), Row(2, 0, label=2)))
    points = np.array(list(itertools.product(range(k + 1), repeat=n)))
    allowed = [
        all(mask[i, j] for j, i in enumerate(x))
        and all(sum(r.weights[i - 1, j] for j, i in enumerate(x) if i) <= r.limit for r in rows)
        and np.count_nonzero(x) <= 3
        and list(x).count(2) <= 2
        for x in points
    ]
    assert rules.allow(points).tolist() == allowed
    gains, prices = random.normal(size=(k, 9, n)), random.exponential(size=(4, 9)) ** 3
    exact = priced_bound(rules, rationals(gains), rationals(prices))
    rounded = priced_bound(rules, gains, prices)
    assert (exact <= rounded).all() and rounded == pytest.approx(exact.astype(float))
    for case, x in itertools.product(range(9), points[allowed]):
        assert sum(Fraction(gains[i - 1, case, j]) for j, i in enumerate(x) if i) <= exact[case]


@pytest.mark.parametrize("made", ["budget=2", "label_budgets=[2,1]", "costs=[0.5,2,3]"])
@pytest.mark.parametrize("stated", ["budget=1", "label_budgets=1", "costs=[3,2,1]"])
def test_the_advised_flags_adopt_the_files_rules(cli, tmp_path, monkeypatch, made, stated):
    def options(limit):
        capacity = ["--capacity", 3] * limit.startswith("costs")
        return ["g.csv", "--family", "modular", "--set", f"constraints.{limit}", *capacity]

    monkeypatch.chdir(tmp_path)
    Path("g.csv").write_text("site,red,blue\na,1,2\nb,3,1\nc,2,2\n")
    cli("solve", *options(made), "--save", "s.json")
    reason = cli("audit", "s.json", "--model", *options(stated), "--json").json["reason"]
    advised = shlex.split(re.search(r"adopt the file's: ([^;)]*)", reason)[1])
    assert cli("audit", "s.json", "--model", *options(stated), *advised).code == 0
