"""What both readers share: opening files, limits, and refusing nonsense in words."""

import gzip
import io
import pickle
import subprocess
import sys
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcmc_core._util.warning import collect
from mcmc_workbook.io import AmbiguousFile, NamedFile, counts, read_chains, read_counts
from mcmc_workbook.io._tables import _workbook
from tests.workbook.io.saved import text, workbook

both = pytest.mark.parametrize("read", [read_counts, read_chains])
BOOK = workbook(data=[["n"], [3], [1], [4]]).content


def repacked(change):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(BOOK)) as old,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return NamedFile("data.xlsx", stream.getvalue())


def test_an_upload_is_a_memoryview():
    file = NamedFile("<b>.csv", memoryview(b"3\n1\n4\n"))
    assert repr(file) == "NamedFile('<b>.csv', 6 bytes)"
    assert read_counts(file).counts.tolist() == [3, 1, 4]
    with pytest.raises(ValueError, match="give bytes"):
        NamedFile("data.csv", "3\n1\n")


def test_a_question_survives_pickling():
    asked = pickle.loads(pickle.dumps(AmbiguousFile("Which?", "sheet", {"a": "first"})))
    assert str(asked) == "Which? Choose one: sheet='a' (first)."


@both
def test_what_is_not_a_file(read, tmp_path):
    for path, message in [(tmp_path, "folder"), (tmp_path / "x", "no such file"), (3, "a path")]:
        with pytest.raises(ValueError, match=message):
            read(path)


@both
@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\n \n", "no rows of numbers"),
        (gzip.compress(b"1\n2\n", mtime=0), "a gzip file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(16) + b">", "an old Excel"),
        (b"ab\0\0\0cd" * 9, "neither text nor"),
        (BOOK[:-40], "damaged, cut short"),
        ("1\n2\n3".encode("utf-16")[:-1], "not valid utf-16"),
        (b"1," * 3_000_000, "line longer than the limit"),
    ],
    ids=["empty", "blank", "gzip", "xls", "unknown", "cut workbook", "cut UTF-16", "one long line"],
)
def test_unreadable_content(read, content, message):
    with pytest.raises(ValueError, match=f"upload .*{message}"):
        read(NamedFile("upload", content))


@both
@pytest.mark.parametrize(
    "option", [{"encoding": "hex"}, {"delimiter": "ab"}, {"decimal": ";"}, {"header_row": 40}]
)
def test_bad_options(read, option):
    with pytest.raises(ValueError, match=f"{next(iter(option))}="):
        read(text("n\n3\n1\n4\n"), **option)


def test_size_is_checked_before_content(tmp_path):
    path = tmp_path / "large.csv"
    with path.open("wb") as stream:
        stream.truncate(101_000_000)
    with pytest.raises(ValueError, match=r"large\.csv holds 101\.0 MB, and the limit is 50 MB"):
        read_counts(path)
    with pytest.raises(ValueError, match=r"2 files hold 202\.0 MB, and the limit is 200 MB"):
        read_chains(path, path)


def test_the_limit_on_counts(monkeypatch):
    assert len(read_counts(text("3\n1\n" * 50_000)).counts) == 100_000
    monkeypatch.setattr(counts, "MAX_COUNTS", 5)
    with pytest.raises(ValueError, match="limit of 5 counts"):
        read_counts(text("3\n1\n" * 3))


def test_a_workbook_is_limited_by_its_unpacked_size():
    file = repacked(lambda xml: xml + b" " * _workbook.MAX_UNPACKED)
    assert len(file.content) < 1_000_000
    with pytest.raises(ValueError, match=r"unpacks to 50\.0 MB"):
        read_counts(file)


def test_a_workbook_with_a_far_off_row_or_a_wrong_size():
    with pytest.raises(ValueError, match="spans more than"):
        read_counts(repacked(lambda xml: xml.replace(b'<row r="4"', b'<row r="4000000000"')))
    understated = repacked(lambda xml: xml.replace(b"A1:A4", b"A1:A3"))
    assert read_counts(understated).counts.tolist() == [3, 1, 4]


def test_xml_entities_are_not_expanded():
    def with_entity(xml):
        return b'<!DOCTYPE worksheet [<!ENTITY e "4">]>' + xml.replace(b"<v>4<", b"<v>&e;<")

    with pytest.raises(ValueError, match="damaged"):
        read_counts(repacked(with_entity))


PIECES = [
    *("1", "2", "1990", "1991", "0.5", "1,5", "1e308", "-1e308", "NA", "2020-01-31", "é", "a 1 3"),
    *(
        "chain",
        "draw",
        "year",
        "count",
        "value",
        "variable",
        "lp__",
        "Total",
        "(u)",
        "#",
        '"',
        '""',
    ),
    *["\n"] * 8,
    *[","] * 6,
    *(";", "\t", " ", "\0", "# num_samples = 2\n", "# Adaptation terminated\n", "sep=;\n"),
]


@both
@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=30), st.sampled_from(["utf-8", "cp1252"]))
def test_any_text_is_read_or_refused_by_name(read, pieces, encoding):
    with collect():
        try:
            read(text("".join(pieces), encoding))
        except ValueError as error:
            assert "data.csv" in str(error)


def test_importing_loads_no_parser():
    heavy = "{'openpyxl', 'arviz', 'pandas', 'matplotlib'}"
    code = f"import sys, mcmc_workbook.io; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
