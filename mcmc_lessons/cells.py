"""Notebook cells for the exercises, whose only source is their definition.

`python -m mcmc_lessons.cells 04-von-mises` prints an exercise's two cells, and `04` those
of a lesson. Given notebooks instead, it rewrites their exercise cells from the definitions.
"""

import json
import re
import sys
from pathlib import Path
from typing import Any

from .catalogue import exercise, exercises

TAG = "exercise"
Cell = dict[str, Any]


def cells(which: str) -> list[Cell]:
    """A task cell and a starter cell for one exercise, or for each of a lesson such as "04"."""
    made: list[Cell] = []
    for item in (which.isdigit() and exercises(which)) or [exercise(which)]:
        task = {"cell_type": "markdown", "metadata": {}, "source": item.task}
        starter = {"cell_type": "code", "metadata": {"tags": [TAG]}, "source": item.starter}
        made.append({**task, "id": f"{item.id}-task"})
        made.append({**starter, "id": item.id, "execution_count": None, "outputs": []})
    return made


def starters(notebook: dict[str, Any]) -> list[tuple[str, Cell, Cell]]:
    """The id, the task cell and the starter cell of each exercise in a notebook."""
    found = []
    for n, cell in enumerate(notebook["cells"]):
        if TAG in cell["metadata"].get("tags", ()):
            lookup = re.search(r'exercise\("([^"]+)"\)', "".join(cell["source"]))
            if not lookup or n == 0 or notebook["cells"][n - 1]["cell_type"] != "markdown":
                raise ValueError(
                    f'Cell {n} is tagged "{TAG}": give it a line exercise("its-id"), and put the '
                    "Markdown cell with its task just before it."
                )
            found.append((lookup[1], notebook["cells"][n - 1], cell))
    return found


def refresh(path: Path) -> None:
    """Rewrite a notebook's exercise cells. Whatever was typed into them is replaced."""
    notebook = json.loads(path.read_text(encoding="utf-8"))
    for id, task, starter in starters(notebook):
        task["source"] = exercise(id).task.splitlines(keepends=True)
        starter["source"] = exercise(id).starter.splitlines(keepends=True)
    text = json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"
    path.write_text(text, encoding="utf-8", newline="\n")


def main(arguments: list[str]) -> None:
    for argument in arguments:
        if argument.endswith(".ipynb"):
            refresh(Path(argument))
        else:
            for cell in cells(argument):
                print(f"# %% [{cell['cell_type']}]\n{cell['source']}\n")


if __name__ == "__main__":
    try:
        main(sys.argv[1:] or sys.exit(__doc__))
    except (OSError, ValueError) as error:
        sys.exit(str(error))
