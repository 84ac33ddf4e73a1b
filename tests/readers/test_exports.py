"""Tables as pandas, R, spreadsheets and KONECT write them, and limits with no names."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import ksubmod_cert as ks
from ksubmod_cert.cli import main

CUT, FACILITY = {"family": "cut", "k": 2}, {"family": "facility"}
RATINGS = pd.DataFrame({"user": [*"uuvw"], "item": [*"abac"], "rating": [4, 3, 5, 1]})
MARKET = "%%MatrixMarket matrix coordinate real general\n"


@pytest.fixture
def file(tmp_path):
    def of(text, name="data.csv"):
        (tmp_path / name).write_text(text)
        return str(tmp_path / name)

    return of


def alone(model):
    """The value of each element by itself."""
    f = model.function
    return {f.names.element(j): f(x) for j, x in enumerate(np.eye(f.n, dtype=int))}


def pivot(how):
    return RATINGS.pivot_table("rating", "item", "user", how, margins=True).to_csv()


@pytest.mark.parametrize(
    "text",
    [
        pivot("sum"),
        pivot("median"),
        "Sum of rating,Column Labels,,\nRow Labels,u,v,Grand Total\n"
        "a,4,5,9\nb,3,,3\nc,,1,1\nGrand Total,7,6,13\n",
        "site,Total,u,v\na,9,4,5\nb,3,3,0\nc,1,0,1\n",
        "site,u,v\na,4,5\nb,3,0\nc,0,1\nTotal:,7,6\nAverage,2.33,2\n",
        "site,lat,long,u\na,10.5,20.5,9\nb,11.5,21.5,3\nc,9,9,1\n",
        "site,NYC,LON\na,4,5\nb,3,0\nc,0,1\n",
        '"u","v"\n"a",4,5\n"b",3,0\n"c",0,1\n',
        "user,item,Stars (1-9),year\nu,a,9,1999\nv,b,3,2004\nv,c,1,2004\n",
    ],
)
def test_only_the_values_are_summed(file, text):
    assert alone(ks.load_model(file(text), **FACILITY)) == {"a": 9, "b": 3, "c": 1}


@pytest.mark.parametrize(
    ("text", "keys", "values"),
    [
        ("site,u\na,1\nb,2\nAll,7\n", FACILITY, {"a": 1, "b": 2, "All": 7}),
        ("site,CA,ID\na,1,2\nb,1,1\n", FACILITY | {"ignore": []}, {"a": 3, "b": 2}),
        ("region,u,v\nNA,4,5\nEU,1,1\n", FACILITY, {"NA": 9, "EU": 2}),
        ('"u" "v"\n"1" 4 5\n"2" 3 0\n', FACILITY, {"1": 9, "2": 3}),
        ('"V1" "V2"\n"1" 5 6\n"2" 6 7\n', CUT, {"5": 0.5, "6": 1, "7": 0.5}),
        ("   a  b\n0  5  6\n1  6  7\n", CUT | {"header": 1}, {"5": 0.5, "6": 1, "7": 0.5}),
        ("edge_id,a,b\n1,5,6\n2,6,7\n", CUT, {"5": 0.5, "6": 1, "7": 0.5}),
        ("% bip unweighted\n1 1\n1 2\n", CUT, {"left 1": 1, "right 1": 0.5, "right 2": 0.5}),
        ("% sym positive\n1 2\n1 2\n", CUT, {"1": 1, "2": 1}),
    ],
)
def test_names_and_values(file, text, keys, values):
    assert alone(ks.load_model(file(text), **keys)) == values


@pytest.mark.parametrize(
    "text",
    [
        ",p,q\n3/1/2024 10:00,1,5\n3/1/2024 11:00,5,5\n",
        "Zeit,p,q\n10:00,1,5\n11:00,5,5\n",
        "Time (s),p,q\n0.5,1,5\n1.5,5,5\n",
        "when,p,q\n45352.25,1,5\n45352.5,5,5\n",
        ",time,p,q\n0,10,1,5\n1,20,5,5\n",
    ],
)
def test_a_row_per_moment(file, text):
    assert alone(ks.load_model(file(text), family="sensors")) == {"p": 1, "q": 0}


def windows(times, **stream):
    return "source,target,time\n5,6,{}\n6,7,{}\n".format(*times), CUT | {"stream": stream}


@pytest.mark.parametrize(
    ("text", "keys", "problem"),
    [
        (
            RATINGS.assign(user=[1, 1, 2, 3]).pivot(index="item", columns="user").to_csv(),
            FACILITY,
            "several levels",
        ),
        (
            RATINGS.set_axis(["who", "what", "n"], axis=1).to_csv(),
            FACILITY,
            "element = 2, client = 3",
        ),
        ("store_id,customer_id,n\n3,20,4\n1,10,3\n", FACILITY, "long table"),
        ("item,x,y\na,4,-$5\nb,3,$1\n", {"family": "modular"}, r"ignore = \[3\]"),
        ("   a  b\n0  5  6\n1  6  7\n", CUT, "header = 1"),
        (
            MARKET + "1 2 2\n1 1 0.3\n1 2 -0.30000000000000001\n",
            {"family": "modular"},
            "one double",
        ),
        (MARKET + "2 2 1\n1 2 -1e-400\n", CUT, "one double"),
        (*windows([45352.25, 45353.5], window=86400), "spreadsheet's dates"),
        (*windows([20240131, 20240201], window=7), "YYYYMMDD"),
        (*windows([17 * 10**11, 18 * 10**11], window=9, start="2025-01-01"), "not seconds"),
        (*windows([1, 2], window="1d"), "a day is 86400"),
        ("a,b\n", {"family": "influence", "probability": 0.2}, r"as in \[0.2\]"),
    ],
)
def test_refusals(file, text, keys, problem):
    with pytest.raises(ks.InputError, match=problem):
        ks.load_model(file(text), **keys)


@pytest.mark.parametrize(
    ("stream", "rounds"), [({"window": 1}, 2), ({"window": 86400, "start": 45352}, 1)]
)
def test_both_readings_of_a_spreadsheets_dates(file, stream, rounds):
    text, keys = windows([45352.25, 45353.5], **stream)
    assert len(ks.load_model(file(text), **keys).stream()) == rounds


@pytest.mark.parametrize(
    ("text", "keys", "note"),
    [
        ("store,ann,bob\n12,4,5\n7,1,1\n", FACILITY, "'store' is read as values"),
        ("0,1,2\n4,5,1\n3,0,1\n", FACILITY, "first row is read as values"),
        ("0,1\n5,6\n6,7\n", CUT, "first row is read as an edge"),
        ("0,5,6\n1,6,7\n2,7,8\n3,8,5\n", CUT, "only counts the rows"),
        ("user,item\n1,1\n1,2\n", CUT, "read as one node"),
        (MARKET + "1 1 2\n1 1 3\n1 1 3\n", FACILITY, "1 repeated entries combined by sum"),
    ],
)
def test_a_likely_reading_is_noted(file, text, keys, note):
    assert note in "\n".join(ks.load_model(file(text), **keys).notes)


def test_a_sparse_matrix_obeys_repeats():
    twice = scipy.sparse.coo_array((np.uint8([200, 100]), ([0, 0], [0, 0])))
    assert alone(ks.load_model(twice, **FACILITY)) == {"0": 300}
    assert alone(ks.load_model(twice, **FACILITY, repeats="max")) == {"0": 200}


def test_an_array_of_edges_is_no_adjacency_matrix():
    path = [(0, 1), (1, 2)]
    with pytest.raises(ks.InputError, match='format = "edges"'):
        ks.load_model(path, **CUT)
    assert alone(ks.load_model(path, **CUT, format="edges")) == {"0": 0.5, "1": 1, "2": 0.5}
    assert ks.load_model(np.array([*path, (2, 3)]), **CUT).function((1, 2, 1, 2)) == 3


def test_weights_follow_their_dates(file):
    weights = file("date,u,v\n2024/1/10,0,5\n2024/1/9,1,0\n", "weights.csv")
    model = ks.load_model(file("site,u,v\na,1,1\n"), **FACILITY, stream={"weights": weights})
    assert [f((1,)) for f in model.stream()] == [1, 5]


@pytest.mark.parametrize("kind", [tuple, np.array, pd.Series, lambda costs: [*np.array(costs)]])
def test_nameless_costs_of_any_type_show_their_pairing(file, kind):
    data, limits = file("element,item\n10,x\n2,y\n1,z\n"), {"costs": kind([1, 2, 3]), "capacity": 2}
    assert (
        "1 = 1, 10 = 2, 2 = 3"
        in ks.load_model(data, family="coverage", constraints=limits).notes[-1]
    )
    model = ks.load_model(data, family="coverage", constraints=limits, elements=[10, 2, 1])
    assert list(model.constraints["costs"]) == [1, 2, 3]


def test_costs_per_label_need_a_plain_order_of_labels(file):
    data = file("element,label,value\na,z,1\na,y,2\n")
    for costs in file("a,1,9\n", "costs.csv"), {"a": [1, 9]}:
        keys = {"family": "modular", "constraints": {"costs": costs, "capacity": 2}}
        with pytest.raises(ks.InputError, match="labels' order"):
            ks.load_model(data, **keys)
        model = ks.load_model(data, **keys, labels=["z", "y"])
        assert ks.maximize(model.function, **model.constraints).value == 1


def test_ids_are_not_taken_for_the_costs_of_a_label(file):
    limits = {"costs": file("store,fee\n2,8\n1,1\n", "costs.csv"), "capacity": 2}
    with pytest.raises(ks.InputError, match="names or costs"):
        ks.load_model(file("source,target\n1,2\n"), **CUT, constraints=limits)
    f = ks.functions.Modular([[1, 1], [5, 5]])
    with pytest.raises(ks.InputError, match="set_index"):
        ks.maximize(f, costs=pd.DataFrame({"id": [0, 1], "cost": [1, 8]}), capacity=2)
    assert ks.maximize(f, costs=pd.Series([8, 1], index=[2, 1]), capacity=2).value == 1


def test_advice_can_be_pasted_and_show_takes_costs(file, capsys):
    def show(*options):
        with pytest.raises(SystemExit) as stop:
            main(["show", data, "--family", "facility", *options])
        return stop.value.code, "".join(capsys.readouterr())

    data = file("town,format,area,visits\na,kiosk,n1,4\na,depot,n1,5\nb,kiosk,n2,1\n")
    status, refusal = show()
    assert status == 2
    costs = "--costs", file("town,cost\nb,1\na,3\n", "costs.csv"), "--capacity", "3"
    status, shown = show(*shlex.split(re.search("--set .*", refusal)[0]), *costs)
    assert status == 0 and "depot, kiosk" in shown and re.search("costs +from 1 to 3", shown)
