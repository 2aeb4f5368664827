"""Hand-ins for the example assignment, and zips of them."""

import contextlib
import csv
import io
import zipfile
from pathlib import Path

import nbformat

from mcmc_workbook import cli

WEEK2 = Path(__file__).parents[3] / "examples" / "course" / "week2.py"
WALK = (
    "    ...",
    "    y = x + 3 * rng.normal()\n    from math import cosh\n"
    "    return y if rng.random() < (cosh(x / 2) / cosh(y / 2)) ** 2 else x",
)
CHANCE = ("chance = ...", "import math\nchance = (y / x) ** 2 * math.exp(x - y)")


def command(*arguments):
    """What the command prints."""
    with contextlib.redirect_stdout(io.StringIO()) as shown:
        cli.main(list(map(str, arguments)))
    return shown.getvalue()


def hand_in(assigned, student_id, *edits, without=()):
    """The notebook's text, once each (old, new) is replaced and some cells are deleted."""
    notebook = nbformat.read(assigned, 4)
    notebook.cells = [cell for cell in notebook.cells if cell.id not in without]
    for old, new in [('STUDENT_ID = ""', f'STUDENT_ID = "{student_id}"'), *edits]:
        (cell,) = [
            cell for cell in notebook.cells if old in cell.source and cell.id != "set-up"
        ] or notebook.cells[1:2]
        assert old in cell.source
        cell.source = cell.source.replace(old, new)
    return nbformat.writes(notebook)


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))
