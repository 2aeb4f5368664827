import os
from pathlib import Path

import pytest

from mcmc_workbook.course.copying import Copied, copy_lessons

FILES = ["00_first.ipynb", "01_second.ipynb", "data/my counts.csv"]


def test_copies_lessons_and_their_files_but_no_clutter(course, tmp_path):
    folder = tmp_path / "new" / "mes leçons"
    assert copy_lessons(course, folder) == Copied(FILES, [], [])
    assert all((folder / name).read_bytes() == (course / name).read_bytes() for name in FILES)
    assert not (folder / ".ipynb_checkpoints").exists()


def test_keeps_work_and_restores_what_is_missing(course, tmp_path):
    folder = tmp_path / "mine"
    copy_lessons(course, folder)
    (folder / FILES[0]).write_text("my answers")
    (folder / FILES[1]).unlink()
    assert copy_lessons(course, folder) == Copied([FILES[1]], [FILES[2]], [FILES[0]])
    assert (folder / FILES[0]).read_text() == "my answers"


@pytest.mark.skipif(os.name == "nt", reason="symbolic links need a privilege on Windows")
def test_does_not_write_through_a_link(course, tmp_path):
    (tmp_path / FILES[0]).symlink_to(tmp_path / "elsewhere")
    assert copy_lessons(course, tmp_path).kept == [FILES[0]]
    assert not (tmp_path / "elsewhere").exists()


def test_an_interrupted_copy_leaves_no_half_lesson(course, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Path, "read_bytes", lambda path: "text, which cannot be written as bytes")
        with pytest.raises(TypeError):
            copy_lessons(course, tmp_path / "mine")
    assert copy_lessons(course, tmp_path / "mine").added == FILES


def test_refuses_a_file_and_a_folder_inside_the_lessons(course):
    with pytest.raises(ValueError, match="is a file"):
        copy_lessons(course, course.parent / "README.md")
    with pytest.raises(ValueError, match="inside"):
        copy_lessons(course, course / "mine")
