import re

import pytest

from mcmc_workbook.course.lessons import lessons_folder, read_course

# Format 1, as lecturers have written it. It must always be read alike.
SAMPLE = """
format = 1
title = "STAT 410: Computational Statistics"
lessons = ["08_gelman_rubin", "my lesson", "04_mh_proposal_scale.ipynb"]
exercises = ["week2.py"]
solutions = false
"""


@pytest.fixture
def folder(tmp_path):
    for name in ("my lesson.ipynb", "04_mh_proposal_scale.ipynb", "index.ipynb", "week2.py"):
        (tmp_path / name).touch()
    return tmp_path


@pytest.mark.parametrize("text", [SAMPLE, SAMPLE.replace("format = 1", ""), "\ufeff" + SAMPLE])
def test_format_1_is_read_and_a_notebook_in_the_folder_wins(text, folder):
    (folder / "course.toml").write_text(text, encoding="utf-8")
    course = read_course(folder)
    assert course.title == "STAT 410: Computational Statistics"
    assert course.notebooks == [
        lessons_folder() / "08_gelman_rubin.ipynb",
        folder / "my lesson.ipynb",
        folder / "04_mh_proposal_scale.ipynb",
    ]
    assert (course.exercises, course.solutions) == ((folder / "week2.py",), False)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2\nweeks = 3", "format: this workbook reads 1, not 2"),
        ("format = 1", "format = true", "format: True should be a whole number"),
        ("solutions", "solution", "solution: there is no such key"),
        ("false", '"false"', "solutions: 'false' should be true or false"),
        ("false", "False", "Invalid value (at line 6"),
        ("STAT 410: Computational Statistics", " ", "title: ' ' should be text"),
        ("lessons =", "# ", "lessons: give a list"),
        ('"my lesson"', "4", "lessons: ['08_gelman_rubin', 4, "),
        ("08_gelman_rubin", "08_gelman", "Did you mean '08_gelman_rubin'?"),
        ("my lesson", "../my lesson", "lessons: '../my lesson' names no .ipynb file"),
        ("my lesson", "04_mh_proposal_scale", "lessons: '04_mh_proposal_scale.ipynb' is listed tw"),
        ("my lesson", "index", "lessons: 'index' is the site's front page"),
        ('["week2.py"]', '"week2.py"', "exercises: 'week2.py' should be a list"),
        ("week2", "week3", "exercises: 'week3.py' names no .py file"),
    ],
)
def test_a_mistake_names_its_key(old, new, message, folder):
    (folder / "course.toml").write_text(SAMPLE.replace(old, new))
    with pytest.raises(ValueError, match=r"course\.toml, .*" + re.escape(message)):
        read_course(folder)
