import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

PIXEL = (
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJ"
    "AAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg=="
)


@pytest.fixture
def course(tmp_path):
    """A folder of two small lessons, with the clutter that a used checkout has."""
    folder = tmp_path / "checkout" / "notebooks"
    (folder / ".ipynb_checkpoints").mkdir(parents=True)
    (folder / ".ipynb_checkpoints" / "00_first-checkpoint.ipynb").write_text("{}")
    (folder / "data").mkdir()
    (folder / "data" / "my counts.csv").write_text("1\n2\n")
    (folder.parent / "README.md").write_text("Not a lesson.")
    still = new_output("display_data", {"image/png": PIXEL, "text/plain": "a lab"})
    first = [
        new_code_cell("# Not a title\nonly_for_colab = 1", metadata={"tags": ["setup"]}),
        new_markdown_cell("# First: σ\n\nSo $\\frac{a_1}{b_2} < 1$."),
        new_code_cell(""),
        new_code_cell("# <b>Imports\nimport math", metadata={"jupyter": {"source_hidden": True}}),
        new_code_cell("raise SystemExit('never run')", outputs=[still]),
        new_markdown_cell(
            "[next](01_second.ipynb#A-part) [data](data/my%20counts.csv) [read me](../README.md) "
            "[gone](99_gone.ipynb) [web](https://example.org/a.ipynb)"
        ),
    ]
    second = [new_markdown_cell("# a|b <img src=x> [c]\n\n## A part\n\n[back](./00_first.ipynb)")]
    nbformat.write(new_notebook(cells=first), folder / "00_first.ipynb")
    nbformat.write(new_notebook(cells=second), folder / "01_second.ipynb")
    return folder
