"""The `assign` command: prove a file's exercises, and write the students' notebook."""

import ast
import hashlib
import io
from contextlib import redirect_stdout, suppress
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from ..checkers import Exercise, Verdict
from ..checkers.definition import WRITTEN
from ..checkers.files import run_source
from ..lab.errors import describe
from .assignment import student_version
from .marks import replacing
from .questions import Questions, read_cells, read_questions

STUDENTS_TRIED = 20
HOW = (
    "Run the set-up cell, and then answer each question in its own cell. Before you hand this file "
    "in, restart the kernel and run all the cells: that is how it will be marked."
)
ID_CELL = 'STUDENT_ID = ""  # Type your student id between the quotes. It decides your numbers.'


def assign(file: Path, notebook: Path) -> str:
    """Returns what was done, in words. Nothing is written unless every exercise is sound."""
    if (file.suffix, notebook.suffix) != (".py", ".ipynb") or not notebook.parent.is_dir():
        raise ValueError("Name your file and then the notebook to write: week2.py week2.ipynb")
    questions, source = read_questions(file), student_version(file)
    try:
        theirs = run_source(source, file.name)
    except ValueError as error:
        raise ValueError(f"The students' version of {error}") from None
    for id, question in questions.items():
        if question.kind != WRITTEN:
            _prove(question, theirs[id])
    if notebook.exists() and not _untouched(notebook):
        raise ValueError(f"{notebook} holds someone's work. Move it, or choose another name.")
    document = _notebook(file, theirs, source)
    document.metadata["mcmc_assigned"] = _digest(document.cells)
    with replacing(notebook) as written:
        nbformat.write(document, written)
    checkable = ", ".join(id for id, q in questions.items() if q._self_check) or "none"
    return (
        f"Each solution passes, and no starter does. Wrote {notebook}, worth "
        f"{sum(q.points for q in questions.values()):g} points.\nJudges that students can run "
        f"and read: {checkable}. The set-up cell holds all of your code that they get."
    )


def _prove(exercise: Exercise, theirs: Exercise) -> None:
    if not exercise._solution:
        raise ValueError(f"{exercise.id}: give its solution.")
    try:
        exercise.starter  # noqa: B018
    except (SyntaxError, IndexError):
        raise ValueError(
            f"{exercise.id}: give a starter of valid Python, with `...` for a gap."
        ) from None
    for student in range(STUDENTS_TRIED if exercise.numbers else 1):
        ours = exercise.for_student(student)
        given = f" with the numbers {ours.numbers}" * bool(ours.numbers)
        judges = [ours, theirs.for_student(student)] if exercise._self_check else [ours]
        try:
            answers = _answers(ours, exercise._solution)
            verdicts = [judge.check(*answers) for judge in judges]
        except Exception as error:
            verdicts = [Verdict(False, describe(error))]
        for verdict in verdicts:
            if not verdict:
                raise ValueError(f"{exercise.id}: the solution fails{given}. {verdict.message}")
        passes = False
        with suppress(Exception):  # a starter may well crash
            passes = ours._judged(_answers(ours, exercise._starter), 0).passed
        if passes:
            raise ValueError(f"{exercise.id}: the starter passes as it is{given}.")


def _answers(exercise: Exercise, code: str) -> list[Any]:
    variables: dict[str, Any] = {"__name__": "__main__"}
    with redirect_stdout(io.StringIO()):
        exec(exercise._standalone(code), variables)
    if missing := [name for name in exercise._names if name not in variables]:
        raise NameError(f"the judge takes `{missing[0]}`, which the solution does not define")
    return [variables[name] for name in exercise._names]


def _notebook(file: Path, questions: Questions, source: str) -> nbformat.NotebookNode:
    about = ast.get_docstring(ast.parse(file.read_text(encoding="utf-8-sig"))) or file.stem
    escaped = source.replace("\\", "\\\\").replace('"""', '\\"\\"\\"')
    setup = (
        "# Set-up: the questions. Run this cell, and leave it as it is.\n"
        "from mcmc_workbook.checkers import load_exercises\n\n"
        f'load_exercises("{file.name}", source="""\\\n{escaped}""");'
    )
    folded = {"cellView": "form", "jupyter": {"source_hidden": True}}
    cells = [
        new_markdown_cell(f"# {about.splitlines()[0].rstrip('.')}\n\n{HOW}", id="title"),
        new_code_cell(setup, id="set-up", metadata=folded),
    ]
    if any(question.numbers for question in questions.values()):
        cells.append(new_code_cell(ID_CELL, id="student-id"))
    for id, question in questions.items():
        worth = f"{question.points:g} point{'s' * (question.points != 1)}"
        new_cell = new_markdown_cell if question.kind == WRITTEN else new_code_cell
        cells.append(new_markdown_cell(f"{question.task}\n\n*{worth}.*", id=f"{id}-task"))
        marked = {"tags": ["exercise"], "mcmc": {"exercise": id, "module": file.name}}
        cells.append(
            new_cell(question.starter, id=id, metadata={} if question.kind == WRITTEN else marked)
        )
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def _digest(cells: list[Any]) -> str:
    return hashlib.sha256(repr([cell["source"] for cell in cells]).encode()).hexdigest()


def _untouched(notebook: Path) -> bool:
    with suppress(ValueError):
        return _digest(read_cells(notebook)) in notebook.read_text(encoding="utf-8")
    return False
