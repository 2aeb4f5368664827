"""Find an exercise by its permanent id."""

import difflib
import importlib
from pathlib import Path

from mcmc_core._util import checks
from mcmc_workbook.checkers import Exercise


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
