"""Takes the solutions out of what students get, for a course with `solutions = false`."""

import importlib
from dataclasses import replace
from functools import cache

from ..checkers import Exercise, load_exercises
from ..checkers._ownership import LOOKUP
from ..packages import FOLDERS, NAMES
from .assignment import student_version
from .course_file import Course
from .navigation import Cell, set_text, text_of

# These judge a sampler by its target, which the task gives anyway.
_BY_BEHAVIOUR = {"check_step", "check_chain", "check_sampler", "check_draws", "check_envelope"}


def reset_exercises(course: Course, cells: list[Cell]) -> list[str]:
    """Undo what a lecturer saved while trying a notebook. Gives the ids whose cells it changed."""
    reset = []
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        code = text_of(cell)
        if ".solution(" in code:
            cell["outputs"] = []
        if (found := LOOKUP.search(code)) and ".check(" in code:
            starter = _exercise(course, found["file"], found["id"]).starter
            if code.strip() != starter:
                set_text(cell, starter)
                cell["outputs"] = []
                reset.append(found["id"])
    return reset


@cache
def workbook_exercises() -> dict[str, bytes]:
    """The students' version of each file of our own exercises, by its path among the packages."""
    files = {}
    for path in FOLDERS[-1].glob("*/exercises.py"):
        module = importlib.import_module(f"{NAMES[-1]}.{path.parent.name}.exercises")
        found = (each for each in vars(module).values() if isinstance(each, Exercise))
        public = {each.id: replace(each, _task="") for each in found}
        for id, each in public.items():
            if _BY_BEHAVIOUR & set(each._judge.__code__.co_names):
                try:
                    student_version(path, public | {id: replace(each, _self_check=True)})
                except ValueError:
                    continue  # its judge also holds an answer
                public[id] = replace(each, _self_check=True)
        name = path.relative_to(FOLDERS[-1].parent).as_posix()
        files[name] = student_version(path, public).encode()
    return files


def _exercise(course: Course, file: str | None, id: str) -> Exercise:
    if not file:
        return importlib.import_module(NAMES[-1]).exercise(id)
    if id not in (defined := load_exercises(course.folder / file)):
        raise ValueError(f"{file} has no exercise {id}. It has {', '.join(defined)}.")
    return defined[id]
