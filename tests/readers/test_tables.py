import gzip
import json
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import ksubmod_cert as ks
from ksubmod_cert.files import Source, read_matrix, read_table
from ksubmod_cert.readers import source
from ksubmod_cert.readers.tables.values import write_table

CLEAN = "café,b,value\n0,0,0\n0,1,0.1\n1,0,1200.25\n1,1,1200.35\n"
VALUES = [[0, Fraction(1, 10)], [Fraction(4801, 4), Fraction(24007, 20)]]
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "bom and crlf": b"\xef\xbb\xbf" + CLEAN.replace("\n", "\r\n").encode(),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "utf-16 tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "cp1252": CLEAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "decimal commas": SEMICOLONS.encode(),
    "thousands": SEMICOLONS.replace("1200", "1.200").encode(),
    "quoted thousands": CLEAN.replace("1200.25", '"1,200.25"').encode(),
    "declared separator": ("sep=;\n" + SEMICOLONS).encode(),
    "titles and blanks": ("My table,,\n\n# note\n" + CLEAN.replace("\n0,1", "\n,,\n0,1")).encode(),
    "spaces and case": CLEAN.replace(",", " , ").replace("value", "VALUE").encode(),
    "aligned": CLEAN.replace(",", "   ").encode(),
    "value first": "value,café,b\n1200.35,1,1\n1e-1,,1.0\n0,0,0\n4801/4,1,0\n".encode(),
    "pandas index": ",café,b,value\n0,0,0,0\n1,0,1,.1\n2,1,0,1200.25\n3,1,1,1200.35\n".encode(),
    "numpy": ("# " + CLEAN.replace("\n1,", "\n1.000e+00,")).encode(),
    "remarks": CLEAN.replace("\n", ",checked\n").encode(),
    "repeats": (CLEAN + CLEAN).encode(),
}


def written(tmp_path, content, name="table.csv"):
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return tmp_path / name


@pytest.mark.parametrize("how", SAVED)
def test_however_it_was_saved(tmp_path, how):
    table = read_table(written(tmp_path, SAVED[how]))
    assert table.array.tolist() == VALUES and table.names.elements == ("café", "b")


def test_workbooks_json_and_npy(tmp_path):
    frame = pd.read_csv(written(tmp_path, CLEAN))
    frame.to_excel(tmp_path / "t.xlsx", startrow=2, startcol=1)
    frame.to_json(tmp_path / "records.json", orient="records")
    (tmp_path / "nested.json").write_text(json.dumps({"values": [[0, 0.1], [1200.25, 1200.35]]}))
    for name in ("t.xlsx", "records.json", "nested.json"):
        assert read_table(tmp_path / name).array.tolist() == VALUES
    np.save(tmp_path / "t.npy", np.asfortranarray([[0, 1], [2, 3]]))
    assert read_table(tmp_path / "t.npy")((1, 0)) == 2


def test_named_labels_in_any_case(tmp_path):
    table = read_table(written(tmp_path, "a,value\nnone,0\nRed,1\nblue,2\nRED,1\n"))
    assert (table.names.labels, table.array.tolist()) == (("blue", "Red"), [0, 2, 1])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no data"),
        ("a,b\n0,0\n", "no header row has the columns value"),
        (CLEAN.replace("0,1,0.1\n", ""), r"\{b: 1\} is missing"),
        (CLEAN + "0,1,5\n", "line 6: conflicts with line 3"),
        (CLEAN.replace("0.1", "NaN"), "line 3: the value is NaN"),
        (CLEAN.replace("0.1", "abc"), "line 3: the value is 'abc'"),
        (CLEAN.replace("0.1", "1e99999999"), "line 3: .*exponent"),
        (CLEAN.replace("0,1,0.1", "0,7,0.1"), "line 3: the label '7' is out of range"),
        (CLEAN.replace("0,1,0.1", "0,-1,0.1"), "line 3: the label '-1' is out of range"),
        (CLEAN.replace("0.1", "0,1"), "line 3: 4 cells where 3"),
        (CLEAN.replace("0.1", '"0,1"'), "different decimal marks"),
        ("a;value\n0;0\n1;1,234\n", "line 3: '1,234' could be a decimal"),
        ("a,a,value\n0,0,0\n", "repeated"),
        (gzip.compress(CLEAN.encode())[:-9], "damaged"),
        (CLEAN.replace("b", "äöüß").encode() + b"\xff", "line 6: a byte that is not UTF-8"),
        (bytes(range(256)), "not a text file"),
        (b"PK\x03\x04junk", "not a readable .xlsx"),
    ],
    ids=lambda value: repr(value)[-24:],
)
def test_faults_are_named(tmp_path, content, message):
    with pytest.raises(ks.InputError, match=message):
        read_table(written(tmp_path, content))


def test_an_ambiguity_is_settled_by_the_option(tmp_path):
    path = written(tmp_path, "a;value\n0;0\n1;1,234\n")
    assert read_table(Source(path, decimal=","))((1,)) == Fraction(1234, 1000)
    assert read_table(Source(path, decimal="."))((1,)) == 1234


def test_pickles_are_never_loaded(tmp_path):
    np.save(tmp_path / "t.npy", np.array([print, print], dtype=object))
    with pytest.raises(ks.InputError, match="not plain numbers"):
        read_table(tmp_path / "t.npy")


def test_compressed_files_count_at_their_full_size(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 1000)
    with pytest.raises(ks.LimitError):
        read_table(written(tmp_path, gzip.compress(b"0" * 2000)))


def test_written_tables_read_back_and_names_stay_text(tmp_path):
    table = ks.functions.Table([[0, Fraction(1, 3)], [Fraction(-1, 8), 5]], elements=["=1+1", "#b"])
    write_table(table, tmp_path / "out.csv")
    assert "'=1+1" in (tmp_path / "out.csv").read_text()
    assert (read_table(tmp_path / "out.csv").array == table.array).all()


@pytest.mark.parametrize(
    ("content", "rows", "columns"),
    [
        ("1,2.5\n3,4\n", None, None),
        ("1 2,5\n3 4,0\n", None, None),
        ("Readings\n\n1;2,5\n3;4\n", None, None),
        ("site,u,v,note\na,1,2.5,x\nb,3,4,\nTotal,4,6.5,\n", ["a", "b"], ["u", "v"]),
        ("u,v\n1,2.5\n3,4\n", None, ["u", "v"]),
        ("u,site,v\n1,a,2.5\n3,b,4\n", ["a", "b"], ["u", "v"]),
        (",0,1\n0,1,2.5\n1,3,4\n", ["0", "1"], ["0", "1"]),
    ],
)
def test_matrices(tmp_path, content, rows, columns):
    matrix = read_matrix(written(tmp_path, content))
    assert matrix.values.tolist() == [[1, 2.5], [3, 4]]
    assert (matrix.row_names, matrix.column_names) == (rows, columns)


@pytest.mark.parametrize(
    "content",
    [
        "1,x\n3,4\n5,6\n",
        "1,2\n3\n5,6\n",
        "1,2\n3,nan\n",
        "1,2,3\n3,4\n5,6\n",
        ",2\n3,4\n",
        "#N/A,2\n3,4\n",
    ],
)
def test_a_bad_matrix_entry_is_not_taken_for_a_header(tmp_path, content):
    with pytest.raises(ks.InputError, match="line [12]"):
        read_matrix(written(tmp_path, content))
