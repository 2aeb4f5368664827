"""Find an exercise by its permanent id, and its task in its lesson's notebook."""

import difflib
import importlib
import json
import re
from functools import partial
from pathlib import Path
from typing import Any

from mcmc_core._util import checks
from mcmc_workbook.checkers import Exercise, definition

TAG = "exercise"
Cell = dict[str, Any]


def exercises(lesson: str = "") -> list[Exercise]:
    """Those of one lesson, such as "04", or of all, in the order that they are defined."""
    folders = sorted(path.parent.name for path in Path(__file__).parent.glob("*/exercises.py"))
    modules = [
        importlib.import_module(f"{__package__}.{folder}.exercises")
        for folder in folders
        if folder.startswith(f"lesson_{lesson}")
    ]
    return [item for m in modules for item in vars(m).values() if isinstance(item, Exercise)]


def exercise(id: str) -> Exercise:
    """The exercise with this permanent id, such as "04-von-mises"."""
    for candidate in exercises(str(id)[:2]):
        if candidate.id == id:
            return candidate
    nearest = difflib.get_close_matches(str(id), [item.id for item in exercises()], cutoff=0)
    raise ValueError(f"id={checks.brief(id)}: no such exercise. The nearest are {nearest}.")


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


def _task_in_notebook(id: str) -> str:
    from mcmc_workbook.course.lessons import lesson_paths, lessons_folder  # checking needs none

    for path in lesson_paths(lessons_folder()):
        if path.name.startswith(id[:2]):
            for found, task, _ in starters(json.loads(path.read_bytes())):
                if found == id:
                    return "".join(task["source"])
    raise ValueError(
        f"No notebook in {lessons_folder()} has the exercise {id}. Restore its two cells: the "
        f'task, and then a cell tagged "{TAG}" with the line exercise("{id}").'
    )


define = partial(definition.define, task=_task_in_notebook)
