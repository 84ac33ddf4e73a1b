"""A file is stored under one random way of stating a problem, edited, and audited under another.

Each "proved" must be true, by brute force, of the problem that the auditor stated. The file may
fill in only what the auditor left open, and the headline must then say so. The truth comes from the
numbers that were written to the data files, and not from the package's readers.
"""

import collections
import json
import os
import random
from dataclasses import dataclass, field, replace
from pathlib import Path

import pytest

import brute_force
import ksubmod_cert as ks
from forgery import Forgery

TRIALS = int(os.environ.get("KSUBMOD_CERT_STATEMENTS", 400))
FORMATS = ("full", "compact", "checkpoint", "solution", "verdict", "plays")
ROUNDS = 3
ELEMENTS, LABELS = ("a", "b", "c"), ("red", "blue")


@dataclass(frozen=True)
class Way:
    """A problem as someone means it, and how they say so."""

    f: object
    n: int
    k: int
    settings: dict
    data: str
    elements: tuple = ()
    labels: tuple = ()
    limits: dict = field(default_factory=dict)
    form: str = "settings"  # or "model file", "data alone", or "callable" with no n and k

    def options(self):
        """The model's file, and the flags that go with it."""
        if self.form in ("data alone", "callable"):
            return self.data, flags({"constraints": self.limits})
        if self.form == "settings":
            return self.data, flags(self.settings | {"constraints": self.limits})
        record = self.settings | {"data": self.data, "constraints": self.limits}
        Path("m.toml").write_text("\n".join(f"{key} = {toml(v)}" for key, v in record.items()))
        return "m.toml", []


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(v)}" for key, v in value.items()) + "}"
    return json.dumps(value)


def flags(settings):
    return [
        word for key, v in settings.items() if v != {} for word in ("--set", f"{key}={toml(v)}")
    ]


def table(name, header, rows):
    Path(name).write_text("".join(",".join(map(str, row)) + "\n" for row in [header, *rows]))


def by_name_ways(draw):
    """Gains, or bids under budgets that go by position, with the names in any order."""
    gain = {(e, i): draw.randint(0, 9) for e in ELEMENTS for i in LABELS}
    table("gains.csv", ["site", *LABELS], [[e, *(gain[e, i] for i in LABELS)] for e in ELEMENTS])
    budgets = draw.choice([None, [20, 2]])
    base = {"family": "ads", "budgets": budgets} if budgets else {"family": "modular"}
    ways = []
    for elements in (ELEMENTS, ELEMENTS[::-1]):
        for labels in (LABELS, LABELS[::-1]):

            def f(x, elements=elements, labels=labels):
                spent = [
                    sum(gain[e, name] for e, own in zip(elements, x, strict=True) if own == i)
                    for i, name in enumerate(labels, start=1)
                ]
                return sum(map(min, spent, budgets or spent))

            settings = base | ({"labels": labels} if labels != LABELS else {})
            settings |= {"elements": elements} if elements != ELEMENTS else {}
            ways.append(Way(f, 3, 2, settings, "gains.csv", elements, labels))
    return ways


def cut_ways(draw):
    """One column of weights has a negative entry, and k is the user's to say."""
    edges = [("a", "b"), ("b", "c"), ("a", "c")]
    weights = {"weight": [draw.randint(1, 5) for _ in edges], "net": [-5, 1, draw.randint(1, 5)]}
    rows = [[*edge, *own] for edge, *own in zip(edges, *weights.values(), strict=True)]
    table("edges.csv", ["source", "target", *weights], rows)
    ways = []
    for column, k in (("weight", 2), ("weight", 3), ("net", 2)):
        ends = [(ELEMENTS.index(u), ELEMENTS.index(v)) for u, v in edges]
        f = ks.functions.Cut(3, k, ends, weights[column])
        settings = {"family": "cut", "k": k} | (
            {"roles": {"weight": "net"}} if column == "net" else {}
        )
        ways.append(Way(f, 3, k, settings, "edges.csv", ELEMENTS))
    return ways


def reading_ways(draw):
    """The first readers took a column of numeric names for a client."""
    rows = [[101 + j, draw.randint(0, 9), draw.randint(0, 9)] for j in range(3)]
    table("sites.csv", ["site", "c1", "c2"], rows)

    def served(first):
        return lambda x: sum(
            max((row[c] for row, label in zip(rows, x, strict=True) if label), default=0)
            for c in range(first, 3)
        )

    base = {"family": "facility"}
    return [
        Way(served(1), 3, 1, base, "sites.csv", ("101", "102", "103")),
        Way(served(0), 3, 1, base | {"names": False}, "sites.csv"),
        Way(served(0), 3, 1, base | {"reading": 1}, "sites.csv"),
    ]


def callable_ways(draw):
    """It runs on any n and k, and is k-submodular only while k ≤ 2."""
    gains = [0, draw.randint(1, 5), draw.randint(1, 5), -9]
    Path("own.py").write_text(f"def f(x):\n    return sum({gains}[label] for label in x)\n")
    sizes = [(2, 1), (2, 2), (3, 2), (2, 3)]
    return [
        Way(lambda x: sum(gains[i] for i in x), n, k, {"n": n, "k": k}, "own.py:f")
        for n, k in sizes
    ]


def some_limits(draw, way):
    return draw.choice(
        [
            {},
            {},
            {"budget": draw.randint(1, 2)},
            {"label_budgets": [draw.randint(0, 2) for _ in range(way.k)]},
            {"costs": [[draw.randint(1, 3)] * way.k for _ in range(way.n)], "capacity": 3},
        ]
    )


def store(cli, kind, way):
    """The path, or None if the author's own command refuses."""
    target, options = way.options()
    if kind in ("full", "compact", "checkpoint"):
        extra = ["--compact"] * (kind == "compact") + ["--rounds", ROUNDS, "--no-audit"]
        if cli("run", target, *options, "-o", "run", *extra).code:
            return None
        if kind == "checkpoint":
            with ks.OnlineMaximizer.resume("run") as learner:
                learner.save("saved.npz")
            with ks.OnlineMaximizer.load("saved.npz", "run") as learner:
                learner.play()
                learner.update(way.f)
        return Path("run")
    command = {"solution": "solve --save s.json", "verdict": "check --save s.json"}
    name, *output = command.get(kind, "solve -o plan.csv").split()
    cli(name, target, *options, *output)
    return Path(output[1]) if Path(output[1]).exists() else None


def edited(draw, record, identities):
    """What a file says of its problem, with one part changed."""
    part = draw.choice(["model", "model", "settings", "reading", "elements", "labels", "rules"])
    record = json.loads(json.dumps(record))
    if part == "model":
        record["model"] = draw.choice([None, *identities])
    elif part == "settings" and record["model"]:
        record["model"]["settings"] = (draw.choice(identities) or {}).get("settings", {})
    elif part == "reading" and record["model"]:
        record["model"].pop("reading", None)
    elif part in ("elements", "labels"):
        record[part] = draw.choice([None, (record[part] or [])[::-1] or None])
    elif limits := record.get("constraints"):
        limits |= (
            {"label_budgets": limits["label_budgets"][::-1]} if "label_budgets" in limits else {}
        )
        limits |= {"budget": 1} if "budget" in limits else {}
        limits |= {"costs": limits["costs"][::-1]} if "costs" in limits else {}
    return record


def forge(draw, path, identities):
    if path.is_dir():
        forged = Forgery(path)
        forged.header = edited(draw, forged.header, identities)
        forged.write(path)
    elif path.suffix == ".json":
        record = edited(draw, json.loads(path.read_text()), identities)
        if "witness" in record and draw.random() < 0.5:
            record |= {"status": "proved", "pairwise_monotone": True, "orthant_submodular": True}
            record |= {"monotone": None}
        path.write_text(json.dumps(record))


def identities_of(cli, ways):
    """Each as a release records it, and as the first did, which hashed fewer keys."""
    shown = (cli("show", way.data, *flags(way.settings), "--json").json for way in ways)
    found = [one["model"] for one in shown if "model" in one]
    return found + [{"sha256": identity["sha256"]} for identity in found]


def stored_record(path):
    if path.is_dir():
        return json.loads((path / "header.json").read_text())
    return json.loads(path.read_text()) if path.suffix == ".json" else {}


def require_true(kind, path, result, way):
    """Of the auditor's function, under their rules, or the file's where it says that."""
    record = stored_record(path)
    for own, said in ((way.elements, record.get("elements")), (way.labels, record.get("labels"))):
        assert not own or not said or list(own) == said
    if kind == "verdict":
        holds = brute_force.is_k_submodular(way.f, way.n, way.k)
        assert holds == (result["claim"] == "proved")
        return
    limits = way.limits
    if not limits and record.get("constraints") or result.get("ignores_constraints"):
        limits = record.get("constraints") or {}
        assert "under" in result["headline"] or "does not cover" in result["headline"]
    if kind == "solution":
        plays, earned = [record["assignment"]], result["value"]
    elif kind == "plays":
        picks = dict(line.split(",") for line in path.read_text().splitlines()[1:])
        labels = ["0", *(way.labels or map(str, range(1, way.k + 1)))]
        play = [labels.index(picks.pop(e, "0")) for e in way.elements or map(str, range(way.n))]
        assert not picks
        plays, earned = [play] * result["rounds"], result["reward"]
    else:
        plays, earned = Forgery(path).records["play"].tolist(), result["reward"]
    assert all(brute_force.is_feasible(x, **limits) for x in plays)
    assert earned == sum(way.f(tuple(x)) for x in plays)
    best = brute_force.optima_by_round([way.f], way.n, way.k, **limits)[0]
    assert result["optimum_upper_bound"] >= best * len(plays)


def trial(cli, seed):
    draw, kind = random.Random(seed), FORMATS[seed % len(FORMATS)]
    ways = draw.choice([by_name_ways, by_name_ways, cut_ways, reading_ways, callable_ways])(draw)
    is_code = ways[0].data.endswith(":f")
    author = draw.choice(ways)
    forms = ["settings"] if is_code else ["settings", "model file"]
    author = replace(author, limits=some_limits(draw, author), form=draw.choice(forms))
    if not (path := store(cli, kind, author)):
        return "not stored"
    if forged := draw.random() < 0.5:
        forge(draw, path, identities_of(cli, ways))
    auditor = author if draw.random() < 0.4 else draw.choice(ways)
    limits = draw.choice([{}, author.limits if auditor is author else some_limits(draw, auditor)])
    form = draw.choice([*forms, "callable" if is_code else "data alone"])
    honest = not forged and auditor is author and form in forms and limits == author.limits
    auditor = replace(auditor, limits=limits, form=form)
    target, options = auditor.options()
    options += ["--plays", "--set", "stream.rounds=2"] * (kind == "plays")
    done = cli("audit", path, "--model", target, *options, "--json")
    assert done.code != 4, done.err
    if done.json.get("status") != "proved":
        # Only a function that is not k-submodular keeps an honest file from being proved.
        assert not honest or not brute_force.is_k_submodular(author.f, author.n, author.k), done.out
        return "not proved"
    if form in forms:
        require_true(kind, path, done.json, auditor)
        return f"proved {kind}"
    # With data or a callable alone, the only way to a function is by the file's settings.
    said = cli("audit", path, "--model", target, *options).out
    assert "from the file" in said.splitlines()[0] and "as the file states it" in said
    return "proved of the file's problem"


@pytest.mark.parametrize("start", range(4))
def test_each_proof_is_of_the_auditors_problem_or_says_that_it_is_the_files(
    cli, tmp_path, monkeypatch, start
):
    outcomes = collections.Counter()
    for seed in range(start * TRIALS // 4, (start + 1) * TRIALS // 4):
        (folder := tmp_path / str(seed)).mkdir()
        monkeypatch.chdir(folder)
        outcomes[trial(cli, seed)] += 1
    assert len([outcome for outcome in outcomes if outcome.startswith("proved")]) >= 6, outcomes
    assert outcomes["not proved"] > outcomes["not stored"]
