import os
import shutil
import subprocess
from pathlib import Path
from unittest import mock

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_output

from mcmc_workbook import cli
from mcmc_workbook.course.copying import RECORD, Copied, copy_lessons
from mcmc_workbook.course.lessons import lessons_folder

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


def rewrite(path, edit):
    notebook = nbformat.read(path, 4)
    edit(notebook)
    nbformat.write(notebook, path)


def run_and_save(notebook):
    notebook.metadata["language_info"] = {"name": "python", "version": "3.99"}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.execution_count, cell.outputs = 7, [new_output("stream", text="ran")]
            cell.metadata["trusted"] = True
    notebook.cells.append(new_code_cell(""))  # Shift+Enter in the last cell adds one


def add(text):
    return lambda notebook: notebook.cells.append(new_code_cell(text))


def test_a_new_version_replaces_what_is_untouched_and_lies_beside_work(course, tmp_path):
    folder, (first, second, data) = tmp_path / "mine", FILES
    copy_lessons(course, folder)
    rewrite(folder / first, run_and_save)
    rewrite(folder / second, add("mine = 1"))
    work = (folder / second).read_bytes()
    assert copy_lessons(course, folder) == Copied([], [first, data], [second])

    # The student leaves the first new version alone, and works in the second.
    for version, new in enumerate(["01_second-new.ipynb"] * 2 + ["01_second-new2.ipynb"]):
        if version == 2:
            (folder / "01_second-new.ipynb").write_text("more work")
        for name in (first, second):
            rewrite(course / name, add(f"corrected = {version}"))
        (course / data).write_text(str(version))
        assert copy_lessons(course, folder) == Copied(
            [], [], [second], [first, data], {second: new}
        )
        for copy, name in [(first, first), (new, second), (data, data)]:
            assert (folder / copy).read_bytes() == (course / name).read_bytes()
    assert (folder / second).read_bytes() == work
    assert (folder / "01_second-new.ipynb").read_text() == "more work"
    assert copy_lessons(course, folder) == Copied([], [first, data], [second])


def test_with_a_damaged_record_nothing_is_lost(course, tmp_path):
    copy_lessons(course, folder := tmp_path / "mine")
    (folder / RECORD).write_text('{"files": 3')
    rewrite(course / FILES[0], add("corrected = 1"))
    assert copy_lessons(course, folder).beside == {FILES[0]: "00_first-new.ipynb"}


@pytest.mark.parametrize("release", ["6811f73", "6b53fff"])
def test_an_untouched_lesson_of_an_earlier_release_is_updated(release, tmp_path):
    untouched, worked = "00_start_here.ipynb", "04_mh_proposal_scale.ipynb"
    for name in (untouched, worked):
        command = ["git", "-C", Path(__file__).parent, "show", f"{release}:notebooks/{name}"]
        shown = shutil.which("git") and subprocess.run(command, capture_output=True).stdout
        if not shown:
            pytest.skip("this copy has no git history")
        (tmp_path / name).write_bytes(shown)
        rewrite(tmp_path / name, run_and_save)
    rewrite(tmp_path / worked, add("mine = 1"))
    copied = copy_lessons(lessons_folder(), tmp_path)
    assert (copied.updated, list(copied.beside)) == ([untouched], [worked])


def test_ctrl_c_gives_one_line_and_the_next_copy_carries_on(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", mock.Mock(side_effect=KeyboardInterrupt))
        with pytest.raises(SystemExit, match="stopped"):
            cli.main(["copy", str(tmp_path)])
    assert list(tmp_path.iterdir()) == []
    assert copy_lessons(lessons_folder(), tmp_path).kept == []
