"""Which exercises a notebook holds, and which a lecturer has set."""

import importlib
import json
import re
from pathlib import Path
from typing import Any

from ..checkers import Exercise, load_exercises
from ..checkers._ownership import LOOKUP
from ..packages import NAMES

Cell = dict[str, Any]
Questions = dict[str, Exercise]


def read_cells(path: Path) -> list[Cell]:
    """Each with its `id` and its `source` as text. A ValueError says why a file has none."""
    try:
        document = json.loads(text := path.read_text(encoding="utf-8-sig"))
        if document["nbformat"] < 4:
            import nbformat  # which takes longer to import than a hand-in does to mark

            document = nbformat.convert(nbformat.reader.reads(text), 4)
        return [
            {**cell, "id": str(cell.get("id")), "source": "".join(cell["source"])}
            for cell in document["cells"]
            if cell["cell_type"]
        ]
    except Exception as error:  # a damaged file raises all sorts
        why = error.strerror if isinstance(error, OSError) else "It is damaged, or not a notebook"
        raise ValueError(f"This file cannot be read. {why}.") from None


def code_in(cells: list[Cell]) -> list[str]:
    return [cell["source"] for cell in cells if cell["cell_type"] == "code"]


def typed_id(cells: list[Cell]) -> str:
    """What the student set STUDENT_ID to, as an exercise reads it."""
    pattern = r"""(?m)^STUDENT_ID\s*=\s*(?:"(.*?)"|'(.*?)'|(\d+))"""
    typed = ["".join(found).strip() for found in re.findall(pattern, "\n".join(code_in(cells)))]
    return next(filter(None, reversed(typed)), "").casefold()


def read_questions(path: Path) -> Questions:
    """Those of a lecturer's Python file, or those that a lesson's notebook looks up."""
    if not path.is_file() or path.suffix.lower() not in (".py", ".ipynb"):
        raise ValueError(f"{path}: name a Python file of exercises, or a lesson's notebook.")
    questions = load_exercises(path) if path.suffix.lower() == ".py" else _looked_up(path)
    if not questions:
        raise ValueError(f"{path} has no exercises.")
    if any(question._withheld for question in questions.values()):
        raise ValueError(f"{path} is the students' version, with no judges. Name your own file.")
    return questions


def _looked_up(path: Path) -> Questions:
    try:
        code = "\n".join(code_in(read_cells(path)))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    questions = {}
    for _, file, id in LOOKUP.findall(code):
        if not file:
            questions[id] = importlib.import_module(NAMES[-1]).exercise(id)
        elif id in (defined := load_exercises(path.parent / file)):
            questions[id] = defined[id]
        else:
            raise ValueError(f"{path} looks up the exercise {id}, which {file} does not define.")
    return questions


def written_answer(cells: list[Cell], question: Exercise, questions: Questions) -> list[Cell]:
    """All that the student put between this question's task and the next one's."""
    answer, current = [], None
    for cell in cells:
        for id, other in questions.items():
            heading = cell["source"].partition("\n")[0] == f"### {other.title}"
            if cell["id"] in (id, f"{id}-task") or (heading and cell["cell_type"] == "markdown"):
                current = other
        if current is question:
            text = cell["source"]
            if cell["id"] == f"{question.id}-task" or text.startswith(f"### {question.title}"):
                text = re.split(
                    r"(?m)^\*[\d.]+ points?\.\*", text.replace(question.task, ""), maxsplit=1
                )[-1]
            text = text.replace(question.starter, "").strip()
            answer += [{**cell, "source": text}] * bool(text)
    return answer
