"""The exercises' cells. A task's source is its notebook, and a starter's is its definition.

`python -m mcmc_lessons.cells 04-von-mises` prints an exercise's two cells, and `04` those
of a lesson. Given notebooks instead, it rewrites their starter cells from the definitions.
"""

import json
import sys
from pathlib import Path

from .catalogue import TAG, Cell, exercise, exercises, starters


def cells(which: str) -> list[Cell]:
    """A task cell and a starter cell for one exercise, or for each of a lesson such as "04"."""
    made: list[Cell] = []
    for item in (which.isdigit() and exercises(which)) or [exercise(which)]:
        task = {"cell_type": "markdown", "metadata": {}, "source": item.task}
        starter = {"cell_type": "code", "metadata": {"tags": [TAG]}, "source": item.starter}
        made.append({**task, "id": f"{item.id}-task"})
        made.append({**starter, "id": item.id, "execution_count": None, "outputs": []})
    return made


def refresh(path: Path) -> None:
    """Rewrite a notebook's starter cells. Whatever was typed into them is replaced."""
    notebook = json.loads(path.read_text(encoding="utf-8"))
    for id, _, starter in starters(notebook):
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
