import nbformat
import pytest

from mcmc_lessons import exercise
from mcmc_lessons.cells import cells, main
from mcmc_workbook.checkers import Verdict
from mcmc_workbook.checkers.definition import define
from tests.lessons.test_exercises import run_cell


@define(
    "99-example",
    "An example",
    "find the bug",
    task="Mend it.",
    starter="""
    scale = 2
    law = stats.gamma(3)


    def helper(x):
        return np.sqrt(x) * scale


    def answer(x):
        if x:
            x += 1
            x *= 2
        return helper(x) + law.mean()


    print("a demonstration")
    """,
    hints=["First.", "Second."],
    solution="answer = 1",
    reasoning="Because.",
)
def example(answer):
    return Verdict(True, "Judged.")


def edited(old, new):
    return example.starter.replace('exercise("99-example")', "EXAMPLE").replace(old, new)


def verdict_on(source):
    return run_cell(f"from {__name__} import example as EXAMPLE\n{source}")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("scale = 2", "scale = 3"),
        ("gamma(3)", "gamma(4)"),
        ("stats.gamma", "stats.chi2"),
        ("np.sqrt", "np.log"),
        ("        x *= 2", "    x *= 2"),
        ("x += 1", "x -= 1"),
    ],
)
def test_any_edit_that_reaches_the_answer_is_an_attempt(old, new):
    assert verdict_on(edited(old, new)).message == "Judged."


def test_a_comment_is_no_attempt_and_the_starter_is_not_run_twice(capsys):
    assert not verdict_on(edited("    if x:", "    # Hmm.\n\n    if x:")).attempted
    assert capsys.readouterr().out == "a demonstration\n"


def test_hints_come_one_at_a_time_and_the_solution_only_when_asked():
    assert "First." in repr(example.hint()) and "Second." not in repr(example.hint())
    assert "example.solution()" in repr(example.hint(2))
    assert "only 2 hints" in repr(example.hint(3))
    assert "Because." in repr(example.solution())
    assert "Because." not in repr(example) + example.task + example.starter
    assert "example.check(answer)" in example.check().message
    with pytest.raises(ValueError, match="number=0"):
        example.hint(0)


def test_an_unknown_id_suggests_the_nearest():
    with pytest.raises(ValueError, match="04-von-mises"):
        exercise("04-vonmises")


def test_a_check_needs_no_notebook_and_a_lost_task_is_named(tmp_path, monkeypatch):
    nbformat.write(nbformat.v4.new_notebook(), tmp_path / "12_emptied.ipynb")
    monkeypatch.setattr("mcmc_workbook.course.lessons.lessons_folder", lambda: tmp_path)
    assert exercise("12-ninth-school").check(8, 28.8**0.5).passed
    with pytest.raises(ValueError, match="has the exercise 12-ninth-school"):
        _ = exercise("12-ninth-school").task


def test_cells_make_a_valid_notebook_and_are_refreshed(tmp_path, capsys):
    path = tmp_path / "lesson.ipynb"
    notebook = nbformat.v4.new_notebook(cells=nbformat.from_dict(cells("04")))
    nbformat.validate(notebook)
    notebook.cells[0].source = "A reworded task, which is kept."
    fresh = nbformat.writes(notebook)
    notebook.cells[1].source += "\n# An old starter."
    nbformat.write(notebook, path)
    main([str(path), "04-gamma"])
    assert nbformat.read(path, 4) == nbformat.reads(fresh, 4)
    assert exercise("04-gamma").starter in capsys.readouterr().out
