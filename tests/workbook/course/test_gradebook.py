"""The example assignment, from the course's file to the gradebook."""

import json
import shutil

import nbformat
import pytest

from mcmc_workbook.checkers import load_exercises
from mcmc_workbook.course.lessons import lessons_folder
from tests.lessons.test_exercises import shown_solution
from tests.workbook.course.classes import CHANCE, WALK, WEEK2, command, hand_in, rows_of, zipped

pytestmark = pytest.mark.slow
ROSTER = """Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7)
    Points Possible,,,,,10
"Doe, Zoë",1,s1,zd,A,9
"=Edit, <b>Al</b>",2,s2,ae,A,9
"Copy, Cy",3,s3,cc,B,9
"Guess, Di",4,s4,dg,B,9
"Wrong, Ed",5,s5,ew,B,9
"Absent, Flo",6,s6,fa,B,9
"""
NORMAL_RATIO = "2.718282 ** ((x * x - y * y) / 2)"
SCRIPT = "<script>alert(1)</script>"


@pytest.fixture(scope="module")
def assigned(tmp_path_factory):
    command("assign", WEEK2, path := tmp_path_factory.mktemp("week2") / "week2.ipynb")
    return path


def right_chance(student_id):
    x, y = load_exercises(WEEK2)["w2-chance"].for_student(student_id).numbers.values()
    return (y / x) ** 2 * 2.718282 ** (x - y)


@pytest.fixture(scope="module")
def marked(assigned):
    folder = assigned.parent
    words = ("*Write your answer here.*", f"It is too wide. {SCRIPT}")
    own_target = [
        ("-2 * math.log(math.cosh(x / 2))", "-x * x / 2"),
        (WALK[0], WALK[1].replace("(cosh(x / 2) / cosh(y / 2)) ** 2", NORMAL_RATIO)),
    ]
    copied = ("chance = ...", f"chance = {right_chance('s1')}")
    guesses = f"for c in [0, {right_chance('s4')}, 2]:\n    if move.check(c): break"
    unchecked = hand_in(assigned, "s9", CHANCE, ("move.check(chance)", ""), without=["set-up"])
    files = {
        "doezoë_1_10_week2.ipynb.json": hand_in(assigned, "S1", WALK, CHANCE, words),
        "doezoë_1_11_week2-1.ipynb": hand_in(assigned, "s1"),
        "edital_2_12_week2.ipynb": hand_in(assigned, "s2", *own_target, without=["w2-chance"]),
        "copycy_LATE_3_13_w.zip": zipped({"w/week2.ipynb": hand_in(assigned, "s1", copied)}),
        "guessdi_4_14_week2.ipynb": hand_in(assigned, "s4", ("move.check(chance)", guesses)),
        "wronged_5_15_01.ipynb": (lessons_folder() / "01_monte_carlo.ipynb").read_bytes(),
        "wronged_5_16_week2.pdf": "%PDF",
        "stranger_99_17_week2.ipynb": unchecked,
        "__MACOSX/._week2.ipynb": "",
    }
    (folder / "submissions.zip").write_bytes(zipped(files))
    (folder / "class.csv").write_text(ROSTER, encoding="utf-8")
    options = {
        "gradebook": "grades.csv",
        "feedback": "feedback",
        "roster": "class.csv",
        "csv": "m.csv",
    }
    flags = [f"--{flag}={folder / name}" for flag, name in options.items()]
    return folder, command("check", folder / "submissions.zip", "--course", WEEK2.parent, *flags)


def test_the_gradebook_has_canvass_columns_and_the_lecturers_verdicts(marked):
    heading, *rows = rows_of(path := marked[0] / "grades.csv")
    assert heading[:5] == ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
    assert heading[5:] == ["w2-walk", "w2-chance", "w2-why", "week2 total"]
    assert [[row[0], *row[5:]] for row in rows] == [
        ["Points Possible", "3", "2", "2", "7"],
        ["Doe, Zoë", "3", "2", "", "5"],
        ["'=Edit, <b>Al</b>", "0", "0", "", "0"],
        ["Copy, Cy", "0", "0", "", "0"],
        ["Guess, Di", "0", "0", "", "0"],
        ["Wrong, Ed", "", "", "", ""],
        ["Absent, Flo", "", "", "", ""],
    ]
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")


def test_every_file_and_student_is_accounted_for(marked):
    folder, shown = marked
    table, missing, strangers, late, files, notes = shown.split("\n\n")
    assert table.splitlines()[-1].split() == [
        "stranger",
        "not",
        "attempted",
        "passed",
        "not",
        "attempted",
        "2",
    ]
    assert missing.splitlines()[1:] == ["  Wrong, Ed", "  Absent, Flo"]
    assert "stranger_99" in strangers and late == "Late:\n  Copy, Cy"
    assert [line.split(": ")[1] for line in files.splitlines()[1:]] == [
        "Another version counts",
        "It has none of the exercises set.",
        "It is not a notebook.",
    ]
    assert "Copy, Cy typed the id s1, and was marked as s3." in notes
    assert len({row[0] for row in rows_of(folder / "m.csv")[1:]}) == 8


def test_feedback_has_verdicts_and_plots_and_keeps_text_as_text(marked):
    pages = {p.stem: p.read_text("utf-8") for p in (marked[0] / "feedback").iterdir()}
    assert len(pages) == 6 and "5 of 5 points" in (zoe := pages["Doe-Zoë-s1"])
    assert "data:image/png;base64,iVBOR" in zoe and "chance of leaving" not in zoe
    assert "drift away" in pages["Edit-b-Al-b-s2"] and "too wide" in pages["_written_answers"]
    assert not any(SCRIPT in page or "<b>Al" in page for page in pages.values())


def test_a_lesson_of_the_course_is_marked_by_name_with_the_lecturers_judges(assigned, tmp_path):
    """The assignment is one of the lessons too, and students get both by `copy`."""
    course = shutil.copytree(WEEK2.parent, tmp_path / "stat410")
    shutil.copy(assigned, course)
    toml = course / "course.toml"
    toml.write_text(toml.read_text().replace('"late_buses"', '"late_buses", "week2"'))
    assert "worked on" not in command("copy", tmp_path / "ann", "--course", course)
    lesson = nbformat.read(tmp_path / "ann/late_buses.ipynb", 4)
    for cell in lesson.cells:
        cell.source = cell.source.replace(*WALK)
    nbformat.write(lesson, handed_in := tmp_path / "ann.ipynb")  # with no data beside it
    flags = ["--course", course, "--gradebook", tmp_path / "grades.csv"]
    command("check", handed_in, "--against", "late_buses", *flags)
    assert rows_of(tmp_path / "grades.csv")[-1][-1] == "3"

    toml.write_text(toml.read_text().replace('["week2.py"]', "[]"))
    with pytest.raises(SystemExit, match=r"Add --against.*late_buses\.ipynb"):
        command("check", handed_in, *flags)


def test_marks_given_by_hand_outlive_a_second_run_and_a_judges_crash_is_left_blank(
    assigned, tmp_path
):
    (tmp_path / "class" / "ann").mkdir(parents=True)
    (tmp_path / "class/ann/week2.ipynb").write_text(hand_in(assigned, "007", CHANCE), "utf-8")
    (tmp_path / "week2.py").write_text(WEEK2.read_text("utf-8").replace("ratio = y", "ratio = z"))
    grades = tmp_path / "grades.csv"
    grades.write_text("Student;ID;Section;w2-why\nann;7;;1,5\nbo;8;;2\n")
    shown = command(
        "check", tmp_path / "class", "--against", tmp_path / "week2.py", "--gradebook", grades
    )
    assert rows_of(grades)[2] == ["ann", "007", "", "0", "", "1,5", "1.5"]
    assert "ann, w2-chance: The exercise's judge raised an error. NameError" in shown
    assert "bo;8;;2" in (tmp_path / "grades.old.csv").read_text() and "grades.old.csv" in shown


def test_against_a_lesson_a_deleted_question_still_counts(tmp_path):
    lesson = lessons_folder() / "02_rejection_envelope.ipynb"
    notebook = json.loads(lesson.read_bytes())
    (cell,) = notebook["cells"] = [c for c in notebook["cells"] if c["id"] == "02-tries"]
    cell["source"] = shown_solution("02-tries")
    (path := tmp_path / "ann.ipynb").write_text(json.dumps(notebook))
    command("check", path, "--against", lesson, "--gradebook", tmp_path / "grades.csv")
    heading, most, ann = rows_of(tmp_path / "grades.csv")
    assert ann[heading.index("02-tries")] == ann[-1] == "1" and int(most[-1]) >= 4


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--gradebook g.csv", "Add --against"),
        ("--against missing.py", "name a Python file"),
        ("--against week2.py --roster missing.csv", "no such file"),
        ("--against week2.py --roster week2.py", "no students found"),
        ("--against week2.py --roster c.csv --gradebook c.csv", "another option names this file"),
        ("--against week2.py --gradebook week2.py", "name a file for the results"),
        ("--against week2.py --gradebook g.csv", "No hand-in has the exercises"),
    ],
)
def test_a_mistake_is_refused_and_no_gradebook_is_written(flags, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(WEEK2, tmp_path)
    with pytest.raises(SystemExit, match=words):
        command("check", lessons_folder() / "01_monte_carlo.ipynb", *flags.split())
    assert not (tmp_path / "g.csv").exists()
