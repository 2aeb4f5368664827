"""A lesson's core needs NumPy alone. A later cell that needs more says so in a tag."""

import json
import subprocess
import sys

import nbformat
import pytest

from tests.lessons.course import NOTEBOOKS

NEEDS = {"needs-scipy": "scipy", "needs-matplotlib": "matplotlib"}


def faults_in(path):
    command = [sys.executable, "-m", "tests.lessons.numpy_alone", path]
    result = subprocess.run(command, capture_output=True, text=True, cwd=NOTEBOOKS[0].parents[1])
    assert result.returncode == 0, result.stderr
    errors, faults, core = json.loads(result.stdout), [], True
    for cell in nbformat.read(path, as_version=4).cells:
        error, tags = errors.get(cell.id, ""), cell.metadata.get("tags", ())
        core = core and "going-further" not in tags
        needed = [NEEDS[tag] for tag in tags if tag in NEEDS]
        if needed and core:
            faults.append(f"{cell.id} is in the core, and may not need {needed}")
        elif needed and not any(f"No module named {name!r}" in error for name in needed):
            faults.append(f"{cell.id} is tagged as needing {needed}, and does not. {error}")
        elif error and not needed:
            faults.append(f"{cell.id} fails with NumPy alone.\n{error}")
    return faults


@pytest.mark.slow
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_cells_frames_and_checks_need_only_what_their_tags_say(path):
    faults = faults_in(path)
    assert not faults, "\n".join(faults)


def test_a_missing_a_needless_and_a_misplaced_tag_are_each_found(tmp_path):
    def code(id, source, *tags):
        return nbformat.v4.new_code_cell(source, id=id, metadata={"tags": list(tags)})

    cells = [
        code("plain", "import numpy"),
        code("misplaced", "import scipy", "needs-scipy"),
        nbformat.v4.new_markdown_cell("# Going further", metadata={"tags": ["going-further"]}),
        code("tagged", "from scipy import stats", "needs-scipy"),
        code("missing", "import matplotlib.pyplot"),
        code("needless", "import numpy", "needs-scipy"),
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path := tmp_path / "lesson.ipynb")
    assert [fault.split()[0] for fault in faults_in(path)] == ["misplaced", "missing", "needless"]
