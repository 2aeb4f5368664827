import numpy as np
import pytest

from mcmc_core import SamplingWarning
from mcmc_workbook.io import AmbiguousFile, NamedFile, read_columns


def read(text, *headings, **options):
    columns = read_columns(NamedFile("mine.csv", text.encode()), *headings, **options)
    return [column.tolist() for column in columns]


@pytest.mark.parametrize(("between", "mark"), [(",", "."), (";", ","), ("\t", "."), ("\t", ",")])
def test_numbers_come_back_as_written_in_the_order_asked_for(between, mark):
    rng = np.random.default_rng(1)
    x, y = rng.normal(size=(2, 30)) * 10.0 ** rng.integers(-8, 9, (2, 30))
    rows = [["Town", "Floor area", "Rent"], *zip(["Ely"] * 30, x, y, strict=True)]
    text = "\r\n".join(between.join(map(str, row)).replace(".", mark) for row in rows)
    assert read(f"\ufeff{text}\r\n\r\n", "rent", "Floor area") == [y.tolist(), x.tolist()]


def test_a_missing_value_is_left_out_only_when_asked_and_never_silently():
    text = "x,y,note\n1,2,\n2,NA,a\n3,5,b\n,6,c\n"
    with pytest.raises(AmbiguousFile, match="row 3: y is missing"):
        read(text, "x", "y")
    with pytest.warns(SamplingWarning, match="2 of 4 rows"):
        assert read(text, "x", "y", skip_incomplete=True) == [[1, 3], [2, 5]]


def test_letter_case_tells_two_columns_apart():
    assert read("t,T\n1,2\n3,4\n", "T", "t") == [[2, 4], [1, 3]]


@pytest.mark.parametrize(
    ("text", "headings", "words"),
    [
        ("x,y\n1,2\n3,4\n", ["z"], "no 'z' in mine.csv. Its columns are 'x', 'y'"),
        ("x,y\n1,2\n3,4\n", [], "Name a column"),
        ("x,y\n1,2\n3,4\n", [["x", "y"]], "Its columns are"),
        ("x,y\n1,2\n2,5\n3,tall\n", ["x", "y"], "row 4: y is 'tall'"),
        ("x,y,z\n1,,2\n3,,4\n", ["x", "y"], "no row with a number"),
    ],
)
def test_bad_input_is_named(text, headings, words):
    with pytest.raises(ValueError, match=words):
        read(text, *headings, skip_incomplete=True)
