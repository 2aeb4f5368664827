"""Every exercise that is defined, and every exercise cell in the notebooks."""

import ast
import json
import re
import runpy
from pathlib import Path

import matplotlib
import pytest

from mcmc_lessons import exercise
from mcmc_lessons.catalogue import exercises
from mcmc_lessons.cells import starters

matplotlib.use("agg")
pytestmark = pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")

HERE = Path(__file__).parent
NOTEBOOKS = sorted((HERE.parents[1] / "notebooks").glob("[0-9][0-9]_*.ipynb"))
IDS = [item.id for item in exercises()]
WRONG = {
    id: answers
    for path in sorted(HERE.glob("lesson_*/wrong_answers.py"))
    for id, answers in runpy.run_path(str(path))["WRONG"].items()
}


def run_cell(source):
    """The value of a cell's last line. Like IPython, this compiles one statement at a time."""
    *statements, last = ast.parse(source).body
    namespace = {"__name__": "__main__"}
    for statement in statements:
        exec(compile(ast.Module([statement], []), "<cell>", "exec"), namespace)
    return eval(compile(ast.Expression(last.value), "<cell>", "eval"), namespace)


def shown_solution(id):
    return re.search(r"```python\n(.*?)\n```", exercise(id).solution()._repr_markdown_(), re.S)[1]


def test_ids_are_unique_and_in_their_own_lessons_module():
    assert len(set(IDS)) == len(IDS) > 0
    assert [exercise(id).id for id in IDS] == IDS
    assert set(WRONG) <= set(IDS)


@pytest.mark.parametrize("id", IDS)
def test_the_solution_as_shown_passes(id):
    verdict = run_cell(shown_solution(id))
    assert verdict.passed is True, verdict.message


@pytest.mark.parametrize("id", IDS)
def test_the_starter_is_not_attempted_yet(id):
    verdict = run_cell(exercise(id).starter)
    assert verdict.passed is False
    assert "not attempted yet" in verdict.message


@pytest.mark.parametrize("id", IDS)
def test_it_has_graded_hints_and_a_wrong_answer(id):
    assert "Hint 2 of" in exercise(id).hint(2).markdown
    assert WRONG.get(id), f"Add a wrong answer to lesson_{id[:2]}_*/wrong_answers.py."


@pytest.mark.parametrize(
    ("id", "right", "wrong", "words"),
    [
        pytest.param(id, *answer, id=f"{id}-{n}")
        for id, answers in WRONG.items()
        for n, answer in enumerate(answers)
    ],
)
@pytest.mark.slow
def test_a_wrong_answer_is_rejected(id, right, wrong, words):
    assert right in shown_solution(id)
    verdict = run_cell(shown_solution(id).replace(right, wrong))
    assert verdict.attempted and verdict.passed is False
    assert words in verdict.message


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_holds_its_lessons_exercises_as_defined(path):
    lesson = path.name[:2]
    found = starters(json.loads(path.read_text(encoding="utf-8")))
    assert sorted(id for id, _, _ in found) == sorted(item.id for item in exercises(lesson))
    assert len(found) >= 3 or not "01" <= lesson <= "09"
    advice = f"Run python -m mcmc_lessons.cells notebooks/{path.name}"
    for id, task, starter in found:
        assert "".join(task["source"]) == exercise(id).task
        heading = f"### {exercise(id).title}\n\n*{exercise(id).kind.capitalize()}.* "
        assert exercise(id).task.startswith(heading)
        assert "".join(starter["source"]) == exercise(id).starter, advice
