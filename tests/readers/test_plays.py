"""Plays and logs are read exactly or refused."""

import csv
import gzip
import io
import json
import random
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import ksubmod_cert as ks
from ksubmod_cert.names import Names
from ksubmod_cert.readers.side_files.logs import read_log
from ksubmod_cert.readers.side_files.plays import read_plays
from ksubmod_cert.readers.source import Source
from ksubmod_cert.saving import picks_csv

ABC, NAMELESS = Names(("a", "b", "c")), Names()
COLOURS = Names(("a", "b", "c"), ("red", "#blue"))
PLAYS = [[1, 0, 2], [2, 2, 0]]


@pytest.fixture
def saved(tmp_path):
    def save(text, name="plays.csv"):
        (tmp_path / name).write_text(text)
        return Source(tmp_path / name)

    return save


@pytest.mark.parametrize(
    ("text", "names", "note"),
    [
        ("1,0,2\n2,2,0", ABC, None),
        ("1,0,2,\n\n2,2,,\n\n", ABC, "column 4"),
        ("C;b;a\n2;-;1\nnone;2;2\n", ABC, None),
        ("sep=;\na;b;c\n1;0;2\n2;2;0\n", ABC, None),
        ("My plays\n\na,b,c,reward\n1,0,2,5\n# so far\n2,2,0,7\n", ABC, "reward"),
        ("My plays,,\n1,0,2\n2,2,0\n", ABC, "My plays"),
        ("My plays,,\n1,0,2\n2,2,0\n", COLOURS, "My plays"),
        ("#,x0,x1,x2\n1,1,0,2\n2,2,2,0\n", NAMELESS, "column 1"),
        ("# c b a\n2,0,1\n0,2,2\n", ABC, None),
        ("Plays of run 3\n1 0 2\n2 2 0\n", ABC, "run 3"),
        ("# c,b,a\n2,0,1\n0,2,2\n", ABC, None),
        (",0,1,2\n0,1,0,2\n1,2,2,0\n", NAMELESS, "column 1"),
        ('"a" "b" "c"\n"1" 1 0 2\n"2" 2 2 0\n', ABC, "column 1"),
        ("3,1,2\n2,1,0\n0,2,2\n", NAMELESS, None),
        ("x2,time,x0,x1\n2,9,1,0\n0,9,2,2\n", NAMELESS, "time"),
        ("p,q,r\n1,0,2\n2,2,0\n", NAMELESS, "in order"),
        ("round,a,b,c\n1,2,2,0\n,,,\n0,1,0,2\n", ABC, None),
        ("red,,#blue\n#blue,#BLUE,\n", COLOURS, None),
        ("round,Round,a,A\n2,2,2,0\n1,1,0,2\n", Names(("Round", "a", "A")), None),
        ("label,element,round\n2,0,1\n0,2,2\n", Names(("round", "element", "label")), None),
        ("round,element,label\n1,a,1\n1,c,2\n2,a,2\n2,b,2\n", ABC, "the last round is 2"),
    ],
)
def test_ordinary_files(saved, text, names, note):
    source = saved(text)
    assert read_plays(source, names, 3, 2).tolist() == PLAYS
    assert note in " ".join(source.notes) if note else not source.notes


@pytest.mark.parametrize(
    ("text", "names", "message"),
    [
        ("0,1,2\n2,2,2\n", NAMELESS, "line 1: this row could name the elements or be a play"),
        ("0,1,2\n2,2,2\n", ABC, "line 1: this row could name"),
        ("a,b,c\na,a,a\n", Names(tuple("abc"), tuple("cab")), "line 1: this row could name"),
        ("a,b,c\n1,0,2\n,,\n", ABC, "line 3: this empty row"),
        (",,\n1,0,2\n", ABC, "line 1: this empty row"),
        ("1 0 2\n  \n", ABC, "line 2: this empty row"),
        ("a\n1\n\n", Names(("a",)), "line 3: this empty row"),
        ("a,b,c\n1,0,2\na,b,c\n", ABC, "line 3: the label 'a'"),
        ("1,1,1\na,b,c\n1,0,2\n", ABC, "line 2: the label 'a'"),
        ("a,b,c\n# 1,0,2\n1,1,1\n", ABC, "line 2: the label '# 1'"),
        ("a,b,c\n1,2\n", ABC, "line 2: this row has fewer than 3 cells"),
        ("rde,,\nred,red,red\n", COLOURS, "line 1: "),
        ("NA,NA,NA\n1,1,1\n", NAMELESS, "line 1: "),
        ("# c,b,z\n1,1,1\n", ABC, "the element 'a' needs one column"),
        ("1,1\n", ABC, "2 columns of labels, for 3 elements"),
        ("x0,x1,x3\n1,1,1\n", NAMELESS, "number every element"),
        ("x0,x1,time\n1,1,1\n", NAMELESS, "number every element"),
        (",a,b,c\n1,1,1,1\n0,2,2,2\n", ABC, "index does not count the rows"),
        ("round,a,b,c\n1,1,1,1\n3,1,1,1\n", ABC, "round 2 is missing"),
        ("round,a,b,c\n1,1,1,1\n1,1,1,1\n", ABC, "line 3: this round is repeated"),
        (
            "element,label\nAB,1\n",
            Names(("ab", "Ab", "c")),
            "line 2: the model has no element 'AB'",
        ),
        ("a,b,c\n0,1,2\n", Names(tuple("abc"), ("0", "1")), "line 2: '2' could stand for two"),
    ],
)
def test_doubts_are_refused(saved, text, names, message):
    n, k = len(names.elements or "abc"), len(names.labels or "12")
    with pytest.raises(ks.InputError, match=message):
        read_plays(saved(text), names, n, k)


def test_the_advice_settles_a_first_row(saved):
    as_play, as_header = "round,0,1,2\n1,0,1,2\n2,2,2,2\n", "round,0,1,2\n1,2,2,2\n"
    assert read_plays(saved(as_play), None, 3, 2).tolist() == [[0, 1, 2], [2, 2, 2]]
    assert read_plays(saved(as_header), None, 3, 2).tolist() == [[2, 2, 2]]


def test_a_play_may_equal_the_header(saved):
    source, names = saved("1,2,reward\n1,2,reward\n"), Names(("1", "2"))
    assert read_plays(source, names, 2, 2).tolist() == [[1, 2]]
    with pytest.raises(ks.InputError, match="line 3: the round is 'round'"):
        read_plays(saved("round,1,2\n1,0,0\nround,1,2\n"), names, 2, 2)


@pytest.mark.parametrize("elements", [("=1", "# a", "b;c d"), ("element", "label")])
def test_a_plan_is_one_assignment(saved, elements):
    source = saved(picks_csv((name, "-x") for name in elements))
    assert read_plays(source, Names(elements, ("y", "-x"))).tolist() == [2] * len(elements)


def test_an_index_counts_the_rounds_or_is_refused():
    frame = pd.DataFrame(PLAYS, columns=list("abc"))
    with pytest.raises(ks.InputError, match="name the index `round`"):
        read_plays(frame[::-1], ABC, 3, 2)
    dated = frame.set_axis(pd.date_range("2024-01-01", periods=2, name="day"))
    for fine in (frame[::-1].rename_axis("round"), dated):
        assert read_plays(fine, ABC, 3, 2).tolist() == read_plays(fine, None).tolist() == PLAYS


def test_a_large_file_keeps_every_row(saved):
    plays = np.random.default_rng(0).integers(0, 3, (50_000, 3))
    text = pd.DataFrame(plays, columns=list("abc")).to_csv(index=False)
    assert np.array_equal(read_plays(saved(text), ABC, 3, 2), plays)
    for last in (",,", " , , ", "a,b,c"):
        with pytest.raises(ks.InputError, match="line 50002: "):
            read_plays(saved(text + last), ABC, 3, 2)


def test_a_log_keeps_every_row(saved):
    header = "element,round,p1,p2,b1,b2\n"
    log = read_log(saved(f"# run\n{header}a,1,1,0,1,1\n# b,1,1,0,9,9\n,,,,,\n{header}"))
    assert log.elements == ["a", "# b"]
    with pytest.raises(ks.InputError, match="line 1: a header"):
        read_log(saved(f"a,0,1,0,9,9\n{header}a,1,1,0,1,1\n"))


ELEMENTS = [None, "abcd", "1234", "0123", "2130", "aAbB", ["#a", "=b", "c d", "é"]]
ELEMENTS += [["label", "element", "reward", "round"]]
LABELS = [None, None, "abcd", ["#x", "y", "-z", "# w"], ["red", "blue", "round", "label"]]
FORMS = [",", ";", "\t", "|", " ", "xlsx", "json", "frame"]


def random_table(rng, names, plays, layout):
    n, blank = len(plays[0]), rng.choice(["0", "0", "", "-", "none"])
    cells = [[names.label(label) if label else blank for label in play] for play in plays]
    if layout == "bare":
        return None, cells
    if layout == "plan":
        return ["element", "label"], [[names.element(j), cells[0][j]] for j in range(n)]
    if layout == "long":
        rows = [[str(t), names.element(j), x[j]] for t, x in enumerate(cells, 1) for j in range(n)]
        return ["round", "element", "label"], rng.sample(rows, len(rows))
    stem, first, order = rng.choice(["", "x"]), rng.randrange(2), rng.sample(range(n), n)
    titles = names.elements or [f"{stem}{j + first}" for j in range(n)]
    header, rows = [titles[j] for j in order], [[play[j] for j in order] for play in cells]
    if layout == "wide":
        return header, rows
    rows = [[str(t), *row] for t, row in enumerate(rows, rng.randrange(2))]
    return ["round", *header], rng.sample(rows, len(rows))


def written(rng, path, form, header, rows):
    if form == "frame":
        return pd.DataFrame(rows, columns=header)
    if form == "json":
        records = [{t: cell or None for t, cell in zip(header, row, strict=True)} for row in rows]
        (path := path.with_suffix(".json")).write_text(json.dumps(records))
    elif form == "xlsx":
        path = path.with_suffix(".xlsx")
        pd.DataFrame(rows, columns=header).to_excel(path, index=False, header=bool(header))
    else:
        text = io.StringIO()
        text.write(rng.choice(["", "", "# my plays\n"]))
        writer = csv.writer(text, delimiter=form, lineterminator=rng.choice(["\n", "\r\n"]))
        writer.writerows([header, *rows] if header else rows)
        content = text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
        path.write_bytes(gzip.compress(content) if rng.random() < 0.2 else content)
    return path


@pytest.mark.parametrize("seed", range(3))
def test_random_plays_are_read_exactly_or_refused(tmp_path, seed):
    rng, tried, read = random.Random(seed), Counter(), Counter()
    for _ in range(600):
        n, k = rng.randint(1, 4), rng.randint(1, 4)
        elements, labels = rng.choice(ELEMENTS), rng.choice(LABELS)
        names = Names(elements and tuple(elements[:n]), labels and tuple(labels[:k]))
        lookalikes = [[0] * n, *([min(j + first, k) for j in range(n)] for first in (0, 1))]
        plays = [
            rng.choice(lookalikes) if rng.random() < 0.3 else rng.choices(range(k + 1), k=n)
            for _ in range(rng.randint(1, 5))
        ]
        layout, form = rng.choice(["bare", "wide", "round", "long", "plan"]), rng.choice(FORMS)
        header, rows = random_table(rng, names, plays, layout)
        if form == "json" and (not header or len(set(header)) < len(header)):
            continue
        data = written(rng, tmp_path / "plays.csv", form, header, rows)
        tried.update([layout, form])
        try:
            found = read_plays(data, names, n, k).tolist()
        except ks.InputError:
            continue
        assert found == (plays[0] if layout == "plan" else plays), (names, form, header, rows)
        read.update([layout, form])
    assert all(read[kind] >= 0.55 * tried[kind] for kind in tried), (read, tried)
    assert read.total() >= 0.8 * tried.total()
