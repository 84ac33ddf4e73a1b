"""Rounds from a folder or a column of times: what they are, and that they stay so as data grows."""

import itertools
import random
from fractions import Fraction

import pandas as pd
import pytest

import ksubmod_cert as ks
from ksubmod_cert.interface import Sum
from ksubmod_cert.names import Names
from ksubmod_cert.readers.side_files.logs import read_log

ELEMENTS, LABELS = ["a", "b", "c"], ["red", "blue"]
FAMILIES = {
    "facility": (["element", "label", "client", "value"], {}),
    "concave": (["element", "label", "group", "value"], {}),
    "sensors": (["element", "label", "moment", "value"], {}),
    "modular": (["element", "label", "value"], {}),
    "ads": (["element", "label", "value"], {"budgets": [4, 6]}),
    "coverage": (["element", "label", "item"], {}),
    "cut": (["source", "target", "weight"], {}),
    "influence": (["source", "target"], {"probability": [1, 1], "directed": True, "samples": 3000}),
}
XS = list(itertools.product(range(3), repeat=3))


def day(family, t, elements=ELEMENTS):
    draw, titles = random.Random(t), FAMILIES[family][0]
    if "source" in titles:
        rows = list(itertools.pairwise(draw.sample(elements, len(elements))))
    else:
        rows = list(
            itertools.product(
                elements, LABELS, *[["p", "q", "r"]] * (family not in ("modular", "ads"))
            )
        )
        rows = [row for row in rows if family != "coverage" or row[2] == "p" or draw.random() < 0.4]
    rows = [(*row, draw.randint(1, 30) / 10)[: len(titles)] for row in rows]
    return pd.DataFrame(rows, columns=titles)


class Data:
    def __init__(self, folder, family, windowed):
        self.family, self.windowed = family, windowed
        self.path = folder / ("data.csv" if windowed else "days")
        if windowed:
            self.path.write_text(",".join([*FAMILIES[family][0], "time"]) + "\n")
        else:
            self.path.mkdir()

    def add(self, t, frame=None):
        frame = day(self.family, t) if frame is None else frame
        if self.windowed:
            frame.assign(time=f"2024-03-{t:02} 08:00").to_csv(
                self.path, mode="a", header=False, index=False
            )
        else:
            frame.to_csv(self.path / f"day {t}.csv", index=False)

    def load(self, until=None, **keys):
        stream = {"window": 86400, "until": until} if self.windowed else {}
        keys = {"labels": LABELS, **FAMILIES[self.family][1], **keys}
        return ks.load_model(self.path, family=self.family, stream=stream, **keys)


@pytest.fixture(params=[False, True], ids=["folder", "window"])
def windowed(request):
    return request.param


@pytest.mark.parametrize("family", FAMILIES)
def test_each_round_is_the_function_of_its_own_data(tmp_path, family, windowed):
    data, days = Data(tmp_path, family, windowed), {9: ELEMENTS, 10: ["c", "a"], 14: ELEMENTS}
    empty = data.load(elements=ELEMENTS)
    assert (len(empty.stream()), empty.n, empty.k) == (0, 3, 2)
    with pytest.raises(ks.InputError, match="no round yet"):
        empty.check()
    hashes = []
    for t, present in days.items():
        data.add(t, day(family, t, present))
        model = data.load(elements=ELEMENTS)
        hashes.append(model.round_sha256(len(hashes)))
        assert (model.identity, model.monotone) == (empty.identity, empty.monotone)
        assert [model.round_sha256(i) for i in range(len(hashes))] == hashes
    assert len(set(hashes)) == 3 and "10" in model.round_name(1)
    assert model.monotone == (family not in ("modular", "cut")) and model.check().status == "proved"
    rounds = list(model.stream())
    for f, (t, present) in zip(rounds, days.items(), strict=True):
        keys = {"family": family, "labels": LABELS, **FAMILIES[family][1]}
        alone = ks.load_model(day(family, t, present), **keys).function
        for x in XS:
            mine = alone([x[ELEMENTS.index(name)] for name in alone.names.elements])
            assert f(x) == pytest.approx(mine, abs=0.2 if family == "influence" else 1e-9)
    assert all(model.function(x) == pytest.approx(sum(f(x) for f in rounds)) for x in XS)
    merges = family not in ("sensors", "ads")
    assert (rounds[0].merged(rounds[1]) is not None) == merges != isinstance(model.function, Sum)


@pytest.mark.parametrize("family", FAMILIES)
def test_an_element_that_was_not_there_at_the_start_is_named(tmp_path, family, windowed):
    data = Data(tmp_path, family, windowed)
    data.add(1)
    names = data.load().names
    data.add(2, day(family, 2, ["a", "new", "b"]))
    started = data.load().started_with(names)
    assert started.names == names and started.stream()[0].n == 3
    file = "data.csv" if windowed else "day 2.csv"
    with pytest.raises(ks.InputError, match=f"{file}.*'new' was not there at the start.*`elements"):
        started.stream()[1]
    with pytest.raises(ks.InputError, match="'new' is not in `elements`"):
        data.load(elements=ELEMENTS).stream()[1]
    (listed := tmp_path / "names.txt").write_text("element\nnew\nc\nb\na\n")
    assert data.load(elements=listed).stream()[1].names.elements == ("new", "c", "b", "a")
    assert "made up" not in data.load().started_with(Names(("a", "made up"))).names.elements


def test_a_late_row_or_file_changes_an_earlier_hash(tmp_path, windowed):
    data = Data(tmp_path, "cut", windowed)
    for t in (1, 3):
        data.add(t)
    before = [data.load().round_sha256(i) for i in range(2)]
    data.add(2)
    assert [data.load().round_sha256(i) == before[i] for i in range(2)] == [True, False]
    data.add(1, day("cut", 7))
    assert data.load().round_sha256(0) != before[0]


def test_a_window_is_closed_by_a_later_row_or_by_until(tmp_path):
    data = Data(tmp_path, "facility", windowed=True)
    for t in (1, 2):
        data.add(t)
    model = data.load()
    assert (len(model.stream()), len(model.closed().stream())) == (2, 1)
    for until, count in (("2024-03-03 07:59", 1), ("2024-03-03 08:00", 2), ("2024-03-01", 0)):
        complete = data.load(until=until)
        assert len(complete.closed().stream()) == count and complete.identity == model.identity
    days = ks.load_model(
        data.path, family="facility", stream={"window": 86400, "start": "2024-03-02"}
    )
    assert days.round_name(0).endswith("from 2024-03-02 00:00:00 to 2024-03-03 00:00:00")


def test_wide_tables_have_windows_too(tmp_path):
    (path := tmp_path / "t.csv").write_text("time,north,south\n0,1,5\n1,9,5\n2,1,1\n3,1,9\n")
    rounds = ks.load_model(path, family="sensors", stream={"window": 2}).stream()
    assert [(f((1, 0)), f((0, 1))) for f in rounds] == [(1, 0), (0, 1)]
    path.write_text("task,time,red,blue\na,0,1,2\nb,1,3,4\na,2,5,6\n")
    rounds = ks.load_model(path, family="modular", stream={"window": 2}).stream()
    assert [f((2, 1)) for f in rounds] == [5, 6]


def test_a_folder_per_label_waits_for_both_files(tmp_path):
    for name, text in {"x/1.csv": "1,2\n", "y/1.csv": "4,0\n", "x/2.csv": "0,9\n"}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    (tmp_path / "y/2.csv.part").write_text("1")
    model = ks.load_model([tmp_path / "x", tmp_path / "y"], family="facility")
    assert [(f((1,)), f((2,))) for f in model.stream()] == [(3, 4)]
    assert "2.csv is not in every folder yet" in str(model) and "2.csv.part" in str(model)


def test_a_table_may_leave_an_element_out(tmp_path):
    (tmp_path / "1.csv").write_text("b,value\n0,0\nblue,2\nred,1\n")
    f = ks.load_model(tmp_path, elements=["a", "b"], labels=LABELS).stream()[0]
    assert f.array.tolist() == [[0, 1, 2]] * 3


def test_monotone_is_true_of_every_round(tmp_path):
    (tmp_path / "s.csv").write_text("1,2\n3,0\n")
    for weights, monotone in (("1,1\n2,0\n", True), ("1,1\n2,-1\n", False)):
        (tmp_path / "w.csv").write_text(weights)
        stream = {"weights": tmp_path / "w.csv"}
        assert (
            ks.load_model(tmp_path / "s.csv", family="facility", stream=stream).monotone == monotone
        )
    (tmp_path / "f.py").write_text(
        "from ksubmod_cert.functions import Coverage\n"
        "rounds = [Coverage([[[0]]], [weight]) for weight in (1, -1)]"
    )
    assert not ks.load_model(f"{tmp_path}/f.py:rounds").monotone
    data = Data(tmp_path, "coverage", windowed=False)
    data.add(1, day("coverage", 1).assign(weight=-1))
    with pytest.raises(ks.InputError, match="is negative"):
        data.load().stream()[0]


@pytest.mark.parametrize("how", ["window", "folder", "weights"])
def test_decimals_stay_exact_until_they_are_added(tmp_path, how):
    """Tenths that cancel, at times on the very edges of windows, against sums of fractions."""
    for seed in range(20):
        draw, folder = random.Random(seed), tmp_path / str(seed)
        (folder / "days").mkdir(parents=True)
        pairs = [(draw.randint(1, 9), draw.randint(1, 9)) for _ in range(8)]
        tenths = [(a + b + draw.choice([0, 0, 0, 1]), -a, -b) for a, b in pairs]
        if seed % 2:  # so that only the sum over the rounds cancels
            tenths = [(w, 0, 0) for row in tenths for w in row]
        lines = [[f"a,b,{w / 10},{t / 10}\n" for w in row] for t, row in enumerate(tenths)]
        header, path, stream = "source,target,weight,time\n", folder / "g.csv", {"window": 0.1}
        path.write_text(header + "".join(map("".join, lines[: 1 if how == "weights" else None])))
        if how == "folder":
            path, stream = folder / "days", {}
            for t, rows in enumerate(lines):
                (path / f"{t}.csv").write_text(header + "".join(rows))
        elif how == "weights":
            stream = {"weights": str(folder / "w.csv")}
            (folder / "w.csv").write_text(
                "\n".join(f"{a / 10},{b / 10},{c / 10}" for a, b, c in tenths)
            )
        model = ks.load_model(path, family="cut", k=2, stream=stream)
        sums = [Fraction(sum(row), 10) for row in tenths]
        assert [float(f((1, 2))) for f in model.stream()] == list(map(float, sums))
        assert float(model.function((1, 2))) == float(sum(sums))
        assert model.check().status == ("proved" if min(sums) >= 0 else "refuted")


def test_times_and_logs_keep_every_digit(tmp_path):
    start = 1_700_000_000_000_000_000
    (path := tmp_path / "t.csv").write_text(f"source,target,time\na,b,{start}\na,b,{start + 1}\n")
    assert len(ks.load_model(path, family="cut", k=2, stream={"window": 1}).stream()) == 2
    path.write_text(f"round,element,p1,p2,b1,b2,base\n1,a,1,0,{start + 1},-0.1,0.3\n")
    log = read_log(path)
    assert log.b.ravel().tolist() == [start + 1, Fraction(-1, 10)] and log.base == [Fraction(3, 10)]
