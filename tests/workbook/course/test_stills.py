import shutil

import nbformat
import pytest
from nbclient.exceptions import CellExecutionError

from mcmc_workbook.course.stills import refresh
from tests.lessons.course import NOTEBOOKS


@pytest.mark.slow
def test_only_a_changed_lesson_gives_a_diff(tmp_path):
    path = shutil.copy(NOTEBOOKS[0], tmp_path / "lesson.ipynb")
    notebook = nbformat.read(path, 4)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = []
    nbformat.write(notebook, path)
    assert refresh([path]) == [path]
    first = path.read_bytes()
    assert b"image/png" in first and b'"still": true' in first
    assert refresh([path]) == []
    assert path.read_bytes() == first


def test_a_failing_lesson_is_left_as_it_was(tmp_path):
    path = tmp_path / "lesson.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("1 / 0")]), path)
    before = path.read_bytes()
    with pytest.raises(CellExecutionError, match="ZeroDivisionError"):
        refresh([path])
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]
