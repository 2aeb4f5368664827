import shutil
from pathlib import Path

import pytest

from mcmc_workbook.course.lessons import lessons_folder, read_lessons


def test_a_checkout_finds_its_own_lessons():
    assert lessons_folder() == Path(__file__).resolve().parents[3] / "notebooks"


def test_every_notebook_is_a_lesson_with_a_title():
    lessons = read_lessons(lessons_folder())
    listed = [lesson.path for lesson in lessons]
    assert listed == sorted(lessons_folder().glob("*.ipynb")), "list it in notebooks/course.toml"
    assert all(lesson.title != lesson.path.stem for lesson in lessons)


def test_a_students_copies_are_not_lessons(course):
    shutil.copy(course / "00_first.ipynb", course / "00_first-Copy1.ipynb")
    shutil.copy(course / "00_first.ipynb", course / "Untitled.ipynb")
    assert [lesson.title for lesson in read_lessons(course)] == ["First: σ", "a|b <img src=x> [c]"]


def test_missing_and_damaged_lessons_are_named(course):
    with pytest.raises(ValueError, match="no lessons in"):
        read_lessons(course / "data")
    (course / "01_second.ipynb").write_text("<<<<<<< HEAD")
    with pytest.raises(ValueError, match=r"01_second\.ipynb is not a readable notebook"):
        read_lessons(course)
