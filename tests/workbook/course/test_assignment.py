"""A lecturer's file of exercises, and what the students get of it."""

import nbformat
import pytest

from mcmc_workbook.checkers import load_exercises
from mcmc_workbook.course.assignment import student_version
from mcmc_workbook.course.questions import read_cells, written_answer
from tests.workbook.course.classes import WEEK2, command

FILE = '''
"""Week 3"""
import numpy as np
from mcmc_workbook.checkers import Verdict, check_number, define

SECRET = 0.31415  # a comment-secret
LIMITS = np.zeros(2)
LIMITS[1] = 9


def size():
    return "helper-secret"


@define("hidden", "H", "work it out", task='Say """what""" \\\\pi is.', starter="a = ...",
        solution=f"a = {SECRET}", reasoning="reasoning-secret")
def hidden(a):
    return check_number(a, SECRET, tolerance=0.001)


@define("open", "O", "tune it", task="", starter="size = 10", solution="size = 5",
        self_check=True, numbers=lambda rng: {"least": rng.integers(1, 5)})
def shown(size, least):
    """A docstring-secret."""
    return Verdict(least < size < LIMITS[1], "In range?")
'''


def assigned(folder, text=FILE):
    (folder / "week3.py").write_text(text, encoding="utf-8")
    command("assign", folder / "week3.py", folder / "week3.ipynb")
    return folder / "week3.ipynb"


def test_the_notebook_stands_alone_checks_what_is_safe_and_holds_no_secret(tmp_path):
    path = assigned(tmp_path)
    text = path.read_text(encoding="utf-8")
    assert [word for word in ("31415", "secret", "SECRET", "size = 5") if word in text] == []
    nbformat.validate(notebook := nbformat.read(path, 4))
    variables = {"__name__": "__main__"}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            exec(cell.source.replace('ID = ""', 'ID = "s1"'), variables)
    hidden, shown = variables["hidden"], variables["shown"]
    assert shown.check(6) and not shown.check(9.5)
    assert repr(hidden.check(0.31415)) == repr(hidden.check(2)) and not hidden.check(0.31415)
    assert "not been given out" in hidden.solution().markdown
    assert hidden.task == load_exercises(tmp_path / "week3.py")["hidden"].task


def test_numbers_follow_the_id_alike_in_both_versions():
    ours = load_exercises(WEEK2)["w2-chance"]
    theirs = load_exercises("theirs.py", source=student_version(WEEK2))["w2-chance"]
    assert ours.for_student("S123").numbers == theirs.for_student(" s123 ").numbers
    assert ours.for_student(123).numbers == ours.for_student("123").numbers
    assert len({str(ours.for_student(n).numbers) for n in range(30)}) > 27
    with pytest.raises(ValueError, match="STUDENT_ID"):
        theirs.for_student(" ")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('f"a = {SECRET}"', '"a = 1"', "hidden: the solution fails. Your answer, 1, is too high"),
        ('f"a = {SECRET}"', '"b = 1"', "takes `a`, which the solution does not define"),
        ("size = 10", "size = ", "open: give a starter of valid Python"),
        ("size = 10", "# Yours", "open: give a starter of valid Python"),
        ("size = 10", "size = 6", "open: the starter passes"),
        ("size = 5", "size = 3", "open: the solution fails with the numbers"),
        ("reasoning=", "self_check=True, reasoning=", "uses check_number, so students could read"),
        ("return Verdict(least", "return (least", "The judge of open returned"),
        ('"open"', '"hidden"', "two exercises with the id hidden"),
        ('"open"', '"my id"', "letters, digits and hyphens"),
        ("def shown", "def hidden", "under a name of its own"),
        ("self_check=True", "points=-1", "points"),
        ("np.zeros", "np.zeroes", "line 7: LIMITS = np.zeroes"),
        ("= 9", "= len(__file__) * 0 + 9", "The students' version of week3.py raised"),
    ],
)
def test_an_unsound_file_is_refused_and_nothing_is_written(old, new, words, tmp_path):
    with pytest.raises(SystemExit, match=words):
        assigned(tmp_path, FILE.replace(old, new))
    assert not (tmp_path / "week3.ipynb").exists()


@pytest.mark.parametrize("ids", [True, False], ids=["with cell ids", "without"])
def test_a_written_answer_is_found_wherever_it_was_typed(ids, tmp_path):
    command("assign", WEEK2, path := tmp_path / "week2.ipynb")
    cells, questions = read_cells(path), load_exercises(WEEK2)
    cells = [cell | {"id": cell["id"] * ids} for cell in cells]
    assert written_answer(cells, questions["w2-why"], questions) == []
    cells[-2]["source"] += "\n\nIn the task."
    cells[-1]["source"] += " In its place."
    cells.append({"id": "new", "cell_type": "code", "source": "# In a new cell."})
    found = [cell["source"] for cell in written_answer(cells, questions["w2-why"], questions)]
    assert found == ["In the task.", "In its place.", "# In a new cell."]


def test_only_a_notebook_that_nobody_has_edited_is_replaced(tmp_path):
    assigned(tmp_path)
    path = assigned(tmp_path, FILE.replace("Week 3", "Week 4"))
    path.write_text(edited := path.read_text("utf-8").replace("Week 4", "Mine"), "utf-8")
    with pytest.raises(SystemExit, match="holds someone's work"):
        assigned(tmp_path)
    assert path.read_text("utf-8") == edited and "Mine" in edited
