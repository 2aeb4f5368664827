"""An exercise is judged on its own answer, whoever runs the cells."""

import linecache

import pytest

from mcmc_workbook.checkers import load_exercises
from tests.lessons.test_exercises import shown_solution

FILE = """
from mcmc_workbook.checkers import Verdict, define
@define("one", "First", "write it", task="", starter="def f(): ...", solution="f = int")
def one(f):
    return Verdict(f() == 1, "")
@define("two", "Second", "write it", task="", starter="def f(): ...", solution="f = int")
def two(f):
    return Verdict(f() == 2, "")
"""
ONE, TWO = (f'{id} = load_exercises("own.py")["{id}"]\n' for id in ("one", "two"))
F = "def f(): return n\n"
FIRST = ONE + F + "n = 1\none.check(f)"


def run(cells, *, readable=True):
    """The last line's value. Jupyter and the page keep each cell's text where tracebacks look."""
    load_exercises("own.py", source=FILE)
    variables = {"__name__": "__main__", "load_exercises": load_exercises}
    for cell in cells:
        name = f"cell-{hash(cell)}" if readable else "<string>"
        if readable:
            linecache.cache[name] = (len(cell), None, cell.splitlines(keepends=True), name)
        *lines, last = cell.splitlines()
        exec(compile("\n".join([*lines, f"shown = {last}"]), name, "exec"), variables)
    return variables["shown"]


@pytest.mark.parametrize("readable", [True, False])
@pytest.mark.parametrize("earlier", [[FIRST], [F + "n = 1", ONE + "one.check(f)"]])
def test_a_left_over_function_is_refused_and_its_owner_named(earlier, readable):
    verdict = run([*earlier, TWO + "n = 2\ntwo.check(f)"], readable=readable)
    assert not verdict and "`f` belongs to another exercise, one, “First”" in verdict.message


def test_so_is_one_that_its_own_exercise_never_checked():
    assert "another exercise, one" in run([ONE + F + "n = 2", TWO + "two.check(f)"]).message


@pytest.mark.parametrize("readable", [True, False])
@pytest.mark.parametrize(
    "later",
    [
        [TWO + F + "n = 2\ntwo.check(f)"] * 2,
        [F + "n = 2", TWO + "two.check(f)", "two.check(f)"],
        [TWO + "def g(): return f() + 1\ntwo.check(g)"],
        [TWO + "two.check(f)", "one.check(f)"],
        [TWO + F + "n = 2\ntwo.check(f)", FIRST],
    ],
    ids=["run again", "own cell", "earlier as helper", "back to its owner", "out of order"],
)
def test_an_answer_of_its_own_passes(later, readable):
    assert run([FIRST, *later], readable=readable)


@pytest.mark.slow
def test_the_von_mises_step_does_not_pass_for_the_gamma():
    renamed = shown_solution("04-gamma").replace("def step", "def my_step")
    verdict = run([shown_solution("04-von-mises"), renamed])
    assert not verdict and "04-von-mises, “Metropolis from memory”" in verdict.message
