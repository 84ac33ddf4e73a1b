"""Each guess is reported or refused, and can be overridden."""

import bz2
import pickle
import re
import sys
import tomllib
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import ksubmod_cert as ks
from ksubmod_cert.names import Names
from ksubmod_cert.readers.side_files.plays import read_plays

CUT, FACILITY = {"family": "cut", "k": 2}, {"family": "facility"}


@pytest.fixture
def load(tmp_path):
    def of(text, name="data.csv", **keys):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return ks.load_model(tmp_path / name, **keys)

    return of


def signature(model):
    f = model.function
    return f.n, f.k, model.names.elements, [f(x) for x in np.eye(f.n, dtype=int)]


TRIPLES = "1,1,5\n1,2,3\n2,1,4\n2,3,1\n3,2,2\n3,3,2\n"
AMBIGUOUS = {
    "ids or values": ("code no,c1,c2\n7,1,2\n9,3,4\n", FACILITY),
    "large ids": ("1001,1,2\n1005,3,4\n", FACILITY),
    "a counter beside names": ("lfd,shop,u,v\n1,a,9,1\n2,b,4,0\n3,c,7,1\n4,d,5,0\n", FACILITY),
    "years": ("shop,2021,2022\nnorth,1,2\nsouth,3,4\n", FACILITY),
    "a counting header": ("0,1,2,3\n5,6,7,9\n5,1,7,8\n", FACILITY),
    "triples": (TRIPLES, FACILITY),
    "rows of clients": ("user,a,b\nann,1,2\nbob,3,4\n", FACILITY),
    "two values": ("user,item,rating,score\nann,a,1,2\n", FACILITY),
    "shuffled triples": (
        "".join(f"{97 * i % 901},{61 * i},{i % 5}\n" for i in range(1, 30)),
        FACILITY,
    ),
    "R's triplets": (",i,j,x\n1,1,1,4\n2,2,1,3\n3,1,2,5\n", FACILITY),
    "ids over few values": (
        "shop,ann,bob\n" + "".join(f"{7 * i},1,{i % 3}\n" for i in range(14)),
        FACILITY,
    ),
    "pandas' titles": ("0,1\n0.4,0.3\n0.3,0.1\n", {"family": "modular"}),
    "a cost among clients": ("site,cost,c1,c2\na,100,1,2\nb,200,3,2\n", FACILITY),
    "coordinates": ("site,x,y,c1\na,10.5,20.5,1\nb,11.5,21.5,3\n", FACILITY),
    "sensors or moments": ("s1,s2\n1,5\n2,5\n3,6\n", {"family": "sensors"}),
    "times first": ("1082008561 5 6\n1082008562 6 7\n", CUT),
    "a spreadsheet's dates": ("5,6,45352.25\n6,7,45353.5\n", CUT),
    "a comment": ("#metoo,bob,5\nbob,ann,1\nann,cy,2\n", CUT),
    "a header": ("person,friend\nann,bob\nbob,cy\n", CUT),
    "a square": ("0 1 2\n1 0 5\n2 5 0\n", CUT),
    "a size line": ("4 2\n1 2\n2 3\n", CUT),
    "times": ("1 2 1700000000\n2 3 1700000001\n", CUT),
    "a comma": ('a,b,"1,500"\nb,c,2\n', CUT),
}


@pytest.mark.parametrize("case", AMBIGUOUS)
def test_each_option_in_a_refusal_gives_another_function(load, case):
    text, keys = AMBIGUOUS[case]
    with pytest.raises(ks.InputError, match="; set ") as refusal:
        load(text, **keys)
    options = re.findall(r'(?:set|or) ([\w.]+ = (?:\{.*?\}|\[.*?\]|".*?"|\w+))', str(refusal.value))
    first, second = (signature(load(text, **keys, **tomllib.loads(option))) for option in options)
    assert first != second


@pytest.mark.parametrize(
    ("text", "keys", "note"),
    [
        ("# made today\na b\n# a c\nb c\n", CUT, "skipped 2 comment lines"),
        (
            "source,target,strength\na,b,2\n",
            CUT,
            "ignored the columns strength; `roles.weight = 3`",
        ),
        ("source,target\na,b\n#b,c\n", CUT, "1 lines that start with # are read as data"),
        ("a b {'colour': 'red'}\n", CUT, "ignored the columns colour"),
        ("p edge 2 1\nn 1 5\ne 1 2\n", CUT, "ignored 1 lines about nodes"),
        ("source,target\n007,7\n", CUT, "'007' and '7' are read as different nodes"),
        ("a b 0.5\n", {"family": "influence", "probability": [1]}, "weights are not used"),
        ("user,item,rating,time\n1,2,3,4\n", FACILITY, "ignored the columns time"),
        (
            "user,item,rating\n1,Tea,3\n1,tea.,3\n",
            FACILITY,
            "'Tea' and 'tea.' are read as different",
        ),
        ("Sales\nsite,u,v\na,1,2\n", FACILITY, "skipped 1 title rows"),
        ("site,u,v,total\na,1,2,3\nb,0,1,1\n", FACILITY, "skipped the column of totals"),
        ("site,u,v\na,1,\nb,,2\n", FACILITY, "2 empty cells count as 0"),
        ("element,item,colour\na,u,red\n", {"family": "coverage"}, "ignored the columns colour"),
    ],
)
def test_what_is_skipped_is_reported(load, text, keys, note):
    assert note in str(load(text, **keys))


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("x,y,z\nu,a,1\nv,a,2\nv,b,3\n", {"roles": {"element": "y", "client": 1, "value": "z"}}),
        ("u,a,1\nv,a,2\nv,b,3\n", {"columns": ["client", "element", "value"]}),
        ("a,b\n1,0\n2,3\n", {"transpose": True}),
        ("old,export,1\nsite,u,v\na,1,2\nb,0,3\n", {"header": 2}),
        ("note,u,who,v\nx,1,a,2\ny,0,b,3\n", {"names": "who"}),
        ("site,area,u,v\na,70,1,2\nb,55,0,3\n", {"ignore": ["area"]}),
        ("site,lat,u,v\na,52.5,1,2\nb,48.1,0,3\n", {}),
        ("site:u:v\na:1:2\nb:0:3\n", {"separator": ":"}),
        ('"u" "v"\n"a" 1 2\n"b" 0 3\n', {}),
        ("user,item,rating\nu,a,0.7\nu,a,0.3\nv,a,2\nv,b,3\n", {"repeats": "sum"}),
        ("user,item,rating\nu,a,0\nu,a,2\nv,a,2\nv,b,3\n", {"repeats": "mean"}),
        ("user,item,rating\nu,a,9\nu,a,1\nv,a,2\nv,b,3\n", {"repeats": "last"}),
        ("user,item,rating\nu,a,0\nu,a,1\nv,a,2\nv,b,3\n", {"repeats": "max"}),
    ],
)
def test_overrides(load, text, keys):
    model = load(text, **FACILITY, **keys)
    assert signature(model) == (2, 1, ("a", "b"), [3, 3]) and model.function((1, 1)) == 4


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("user,item,rating\nu,a,1\nu,a,2\n", FACILITY, "line 3: .* also on line 2; set `repeats`"),
        ("who,what,much\nu,a,1\nu,b,2\n", FACILITY, "long table; set roles"),
        ("site,u,v\na,1,2\na,3,4\n", FACILITY, "line 3: the name 'a' is repeated"),
        ("ann,tea,4\nbob,milk,2\n", FACILITY, "could be a long table"),
        ("site,u,v\na,1,-2\n", FACILITY, "element 'a', client 'v' is negative"),
        ("site,u,v\na,1,2\nb,1\n", FACILITY, "line 3: this row is shorter"),
        ("site,u\na,1\nSum,5\n", FACILITY, "'Sum' is not the sum"),
        (
            "site,u\na,1\n",
            FACILITY | {"roles": {"user": 1}},
            "the roles are element, label, client",
        ),
        ("site,u\na,1\n", FACILITY | {"names": "shop"}, "no column 'shop'; it has site, u"),
        ("slot,label,bid\n1,y,1\n1,x,2\n", {"family": "ads", "budgets": [1, 2]}, "alphabetical"),
        ("source,target,p1,p3\na,b,1,1\n", {"family": "influence", "k": 2}, "p3, but no p2"),
        ("%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 1,5\n", FACILITY, "plain real"),
        ('source,target\na,"b\nb,c\n', CUT, "line 2: a quote is left open"),
        ("site\na\n", FACILITY | {"names": 1}, "no column of values"),
        ("*Vertices 2\n*Edges\n1 2 heavy\n", CUT, "line 3"),
        ("2 1\n2\n2\n", CUT | {"format": "metis"}, "at both its nodes"),
        ('<?xml version="1.0"?>\n<gexf></gexf>', CUT, "GEXF files are not read"),
        ("digraph G {\n a -> b\n}\n", CUT, "DOT files are not read"),
        ('{"nodes": [], "links": []}', CUT | {"name": "g.json"}, "graphs in JSON are not read"),
        ("@relation r\n@data\n1,2\n", FACILITY, "ARFF files are not read"),
        (pickle.dumps([[1]]), FACILITY, "pickle files are not read"),
        (bz2.compress(b"1,2\n"), FACILITY, "bzip2 files are not read"),
        (b"\x89HDF\r\n", FACILITY, "HDF5 files are not read"),
    ],
    ids=lambda value: repr(value)[-20:],
)
def test_faults_are_named(load, text, keys, message):
    with pytest.raises(ks.InputError, match=message):
        load(text, **keys)


def test_archives_and_parquet_without_its_extra(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", "1,2")
    np.savez(tmp_path / "a.npz", np.array([print], dtype=object))
    (tmp_path / "a.parquet").write_bytes(b"PAR1\0")
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    for name, message in {"zip": "zip archives", "npz": "not a usable", "parquet": "extra"}.items():
        with pytest.raises(ks.InputError, match=message):
            ks.load_model(tmp_path / f"a.{name}", **FACILITY)


def test_a_sheet_is_chosen_by_name(tmp_path):
    book = openpyxl.Workbook()
    book.active.append([1, 2])
    book.create_sheet("later").append([3, 4])
    book.save(path := tmp_path / "b.xlsx")
    with pytest.raises(ks.InputError, match="set sheet = "):
        ks.load_model(path, **FACILITY)
    assert ks.load_model(path, **FACILITY, sheet="later").function((1,)) == 7


def test_a_missing_reading_adds_no_entropy(load):
    model = load("place,t1,t2,t3,t4\nsteady,9,,9,\nlively,0,9,0,9\n", family="sensors")
    assert (model.function((1, 0)), model.function((1, 1))) == (0, 1)
    gappy = np.where(np.random.default_rng(0).random((2, 4, 9)) < 0.3, np.nan, 1) * np.arange(9)
    assert ks.check(ks.functions.Entropy(list(gappy), 3), method="exhaustive").status == "proved"


GRAPH = "source,target\n7,10\n10,007\n"


@pytest.mark.parametrize(
    "costs",
    [
        "10,3\n7,2\n007,1\n9,9\n",
        "cost,node\n3,10\n2,7\n1,007\n",
        ",node,price\n0,10,3\n1,7,2\n2,007,1\n",
        {"10": 3, "7": 2, "007": 1},
        pd.Series({"10": 3, "7": 2, "007": 1}),
    ],
    ids=str,
)
def test_costs_go_by_name(load, tmp_path, costs):
    if isinstance(costs, str):
        (tmp_path / "c.csv").write_text(costs)
        costs = (
            {"file": str(tmp_path / "c.csv"), "names": 1} if costs[0] == "1" else tmp_path / "c.csv"
        )
    model = load(GRAPH, **CUT, constraints={"costs": costs, "capacity": 3})
    assert dict(zip(model.names.elements, model.constraints["costs"], strict=True)) == {
        "007": 1,
        "7": 2,
        "10": 3,
    }


def test_costs_without_names_go_by_the_sorted_order(load):
    limits = {"costs": [1, 2, 3], "capacity": 3}
    assert load(GRAPH, **CUT, constraints=limits).notes[-1].endswith("007 = 1, 7 = 2, 10 = 3")
    assert load(GRAPH, **CUT, constraints=limits, elements=["10", "7", "007"]).constraints == limits
    assert load("source,target\n3,1\n1,2\n", **CUT, constraints=limits).constraints == limits


def test_weights_go_by_name(load, tmp_path):
    stream = {"weights": tmp_path / "w.csv"}
    (tmp_path / "w.csv").write_text("round,c-b,a-b\n2,30,40\n1,3,4\n")
    model = load("source,target\na,b\nb,c\n", **CUT, stream=stream)
    assert [f((1, 2, 2)) for f in model.stream()] == [4, 40]
    (tmp_path / "w.csv").write_text("20,3\n5,7\n")
    model = load("user,item,rating\n3,a,1\n20,b,1\n", **FACILITY, stream=stream)
    assert model.stream()[0]((1, 0)) == 7
    frame = pd.DataFrame({"u": [1, 0], "v": [0, 1]})
    assert ks.functions.FacilityLocation(frame, pd.Series({"v": 5, "u": 7}))((1, 0)) == 7


def test_what_solve_writes_audit_reads(cli, tmp_path):
    rows = ["site,-red,0", "=1+1,5,1", "# two,1,7", "a;b,3,2", "007,0,0", "7,1,2"]
    (tmp_path / "g.csv").write_text("\n".join(rows))
    (model := tmp_path / "m.toml").write_text(
        'family = "modular"\ndata = "g.csv"\ncomments = false\n[stream]\nrounds = 4'
    )
    best = cli("solve", model, "--budget", 3, "--output", tmp_path / "x.csv", "--json").json
    audit = cli("audit", tmp_path / "x.csv", "--plays", "--model", model, "--json").json
    assert (best["value"], audit["rounds"], audit["reward"]) == (15, 4, 60)


def test_long_plays(tmp_path):
    names, path = Names(("a", "b"), ("red", "blue")), tmp_path / "p.csv"
    path.write_text("label,round,element\nblue,2,a\nRed,1,b\n-,1,a\n")
    assert read_plays(path, names).tolist() == [[0, 1], [2, 0]]
    assert read_plays(pd.read_csv(path), names).tolist() == [[0, 1], [2, 0]]
    for row, message in {"red,1,c": "no element 'c'", "red,2,a": "also on line 2"}.items():
        (other := tmp_path / "q.csv").write_text(path.read_text() + row)
        with pytest.raises(ks.InputError, match=f"line 5: .*{message}"):
            read_plays(other, names)


def test_a_long_table_is_no_matrix(tmp_path):
    (path := tmp_path / "t.csv").write_text(TRIPLES)
    with pytest.raises(ks.InputError, match="long table"):
        ks.files.read_matrix(path)
    assert ks.files.read_matrix(ks.files.Source(path, names=False)).values.shape == (6, 3)


def test_a_graph_keeps_its_default_and_capitalised_weights():
    graph = nx.Graph([(0, 1, {"Weight": 5}), (1, 2, {"Weight": 2})])
    other = nx.Graph([(0, 1, {"weight": 5}), (1, 2)], edge_default={"weight": 2})
    for one in (graph, other):
        assert ks.functions.Cut.from_graph(one, 2)((1, 2, 1)) == 7
        assert ks.load_model(one, **CUT).function((1, 2, 1)) == 7


def test_label_budgets_in_a_list_follow_the_order_of_the_data(load):
    keys = {"family": "coverage", "constraints": {"label_budgets": [1, 2]}}
    assert load("element,label,item\na,blue,u\na,red,v\n", **keys).constraints
    with pytest.raises(ks.InputError, match='write label_budgets = {"blue"'):
        load("element,label,item\na,red,u\na,blue,v\n", **keys)
