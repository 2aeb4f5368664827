"""Finding a class's files, and their owners. Nothing is run."""

import zipfile
from pathlib import Path

import pytest

from mcmc_workbook.course import hand_ins, roster
from tests.workbook.course.classes import zipped


def found(folder, files):
    (folder / "scratch").mkdir()
    (folder / "class.zip").write_bytes(files if isinstance(files, bytes) else zipped(files))
    return hand_ins.find_hand_ins([folder / "class.zip"], folder / "scratch")


@pytest.mark.parametrize(
    ("name", "owner"),
    [
        ("doejane_LATE_12345_67890_lesson-1.ipynb", ("doejane", "12345", True)),
        ("doejane_12345_67890_week_2_3.ipynb.json", ("doejane", "12345", False)),
        ("Zoë Doe_12_assignsubmission_file/w_1_2_a.IPYNB", ("Zoë Doe", "12", False)),
        ("Jane Doe_12_assignsubmission_file_/a.ipynb.txt", ("Jane Doe", "12", False)),
        ("Jane Doe_12_assignsubmission_file_a.ipynb", ("Jane Doe", "12", False)),
        ("jane/work/week2.ipynb", ("jane", "", False)),
        ("jane\\week2.ipynb", ("jane", "", False)),
        ("jane (1).ipynb", ("jane", "", False)),
    ],
)
@pytest.mark.parametrize("wrapper", ["", "stat_410_2026_work/"])
def test_a_files_name_says_whose_it_is(name, owner, wrapper, tmp_path):
    files = found(tmp_path, {wrapper + name: "theirs", wrapper + "other.ipynb": ""})
    (file,) = [file for file in files if file.path.read_text() == "theirs"]
    assert (file.name, file.id, file.late) == owner and not file.problem


@pytest.mark.parametrize("inside", ["", "week2.ipynb"])
def test_students_named_one_by_one_stay_apart(inside, tmp_path):
    for name in ("ann", "bo"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "week2.ipynb").touch()
    paths = [tmp_path / name / inside for name in ("ann", "bo")]
    assert [file.name for file in hand_ins.find_hand_ins(paths, tmp_path)] == ["ann", "bo"]


def test_every_file_but_litter_is_found_or_explained_and_none_escapes(tmp_path):
    deep = zipped({"deep.ipynb": ""})
    for _ in range(3):
        deep = zipped({"again.zip": deep})
    names = ["../../up.ipynb", f"{tmp_path}/absolute.ipynb", "ann.ipynb", "ANN.ipynb", "cy.pdf"]
    names += ["__MACOSX/._ann.ipynb", ".DS_Store", "x" * 300 + ".ipynb"]
    zips = {"bo.zip": zipped({"w/a.ipynb": ""}), "cut.zip": "PK", "deep.zip": deep}
    files = found(tmp_path, dict.fromkeys(names, "") | zips | {"empty.zip": zipped({})})
    assert sorted(path.name for path in tmp_path.iterdir()) == ["class.zip", "scratch"]
    assert all(tmp_path / "scratch" in file.path.resolve().parents for file in files)
    notebooks = {file.label.stem for file in files if not file.problem}
    assert notebooks == {"up", "absolute", "ann", "ANN (3)", "a"}
    assert {file.name[:5]: file.problem.split()[-1] for file in files if file.problem} == {
        "cy.pd": "notebook.",
        "cut": "zip.",
        "deep": "zips.",
        "empty": "empty.",
        "xxxxx": "named.",
    }


def test_a_zip_that_unpacks_to_too_much_is_refused_unopened(tmp_path, monkeypatch):
    monkeypatch.setattr(hand_ins, "MOST_BYTES", 10**5)
    monkeypatch.setattr(zipfile.ZipFile, "extract", lambda *_: pytest.fail("unpacked"))
    with pytest.raises(ValueError, match="more than the limit"):
        found(tmp_path, {"a.ipynb": " " * 10**6})


def test_such_a_zip_within_the_class_costs_only_its_owner(tmp_path, monkeypatch):
    monkeypatch.setattr(hand_ins, "MOST_BYTES", 10**5)
    ann, bo = found(tmp_path, {"ann.zip": zipped({"a.ipynb": " " * 10**6}), "bo.ipynb": ""})
    assert "more than the limit" in ann.problem and not bo.problem


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_files_are_matched_to_moodles_roster(encoding, tmp_path):
    lines = ["First name;Last name;ID number;Email address;Quiz", "Zoë;O'Neil;s1;zo@a.test;3"]
    lines += ["Amy;Lee;s2;amy@a.test;", "Amy;Lee;s3;al@a.test;", "May;Lee;s4;may@a.test;"]
    (tmp_path / "class.csv").write_text("\n".join(lines), encoding=encoding)
    typed = {"Zoe ONeil_7": "s2", "Amy Lee_8": "s3", "Amy Lee_9": ""}
    typed = {f"{name}_assignsubmission_file/a.ipynb": id for name, id in typed.items()}
    typed |= {"may.ipynb": "", "zoeoneil_week2.ipynb": "", "untitled.ipynb": "s2"}
    files = found(tmp_path, {name: name for name in typed})
    ids = {file.path: typed[file.path.read_text()] for file in files}
    students = roster.group(files, ids, roster.read_roster(tmp_path / "class.csv"))
    assert [(s.ids[:1], [file.id or file.name for file in s.files]) for s in students] == [
        (["s1"], ["7", "zoeoneil_week2"]),
        (["s2"], ["untitled"]),
        (["s3"], ["8"]),
        (["s4"], ["may"]),
        ([], ["9"]),
    ]
    assert list(students[0].columns) == lines[0].split(";")[:4]


def test_a_roster_without_the_ids_that_the_class_typed_fails_nobody():
    files = [hand_ins.HandIn(Path(name), Path(name), name=name) for name in ("ann", "bo", "cy")]
    students = [roster.Student(f.name, {"Email": f"{f.name}@a.test"}, [f]) for f in files]
    typed = dict(zip((file.path for file in files), ["s1", "s2", "s2"], strict=True))
    ids, notes = roster.ids_for_numbers(students, typed, rostered=True)
    assert (
        ids == typed and "on trust" in notes[0] and notes[1] == "bo and cy typed the same id, s2."
    )
