import math
import subprocess
import sys

import pytest

from mcmc_lessons import exercise
from mcmc_workbook.checkers import Verdict, check_function, check_number, check_step
from mcmc_workbook.checkers.verdict import named
from tests.workbook.checkers.solutions import NORMAL, WRONG


def test_a_students_text_stays_text():
    def step(x, rng):
        raise RuntimeError("<img src=x onerror=alert(1)> `<b>`")

    page = check_step(step, NORMAL)._repr_html_()
    assert "<img" not in page and "<b>" not in page
    assert "&lt;img src=x" in page and "<code>&lt;b&gt;</code>" in page


def test_a_verdict_can_be_asserted_on_and_chained():
    good, bad = Verdict(True, "Good."), Verdict(False, "Bad.")
    assert good and not bad
    assert good.then(good).passed and not good.then(bad).passed
    assert bad.then(good).message == "Bad."
    assert (repr(good), repr(bad)) == ("✓ Passed. Good.", "✗ Not yet. Bad.")


@pytest.mark.parametrize(
    "name", ["identity", "draws, correlation lost", "envelope 1% too low", "R-hat without its root"]
)
def test_each_kind_of_plot_is_shown(name):
    verdict = WRONG[name].check(0)
    assert verdict.png.startswith(b"\x89PNG")
    assert '<img src="data:image/png;base64,' in verdict._repr_html_()


def test_a_grader_loads_no_plotting_library():
    code = (
        "import sys, scipy.stats as s; from mcmc_workbook.checkers import check_step\n"
        "assert check_step(lambda x, rng: rng.normal(), s.norm()).passed\n"
        "assert not {'matplotlib', 'ipywidgets'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.slow
def test_the_checkers_run_with_numpy_alone_and_no_threads():
    command = [sys.executable, "-m", "tests.workbook.checkers.numpy_alone"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.stdout == "10 frames\n", done.stderr


def test_a_plot_may_still_be_a_function_of_a_matplotlib_figure():
    def plot(figure, colours):
        figure.subplots().plot([0, 1], color=colours.DRAWS)

    assert Verdict(False, "Bad.", plot).png.startswith(b"\x89PNG")


@pytest.mark.parametrize("value", [math.inf, 1e308, 0.0])
def test_a_wild_result_can_be_plotted(value):
    assert check_function(lambda x: value, lambda x: 0.0, [{"x": 1}]).chart.frame()


def test_a_cause_keeps_its_id_when_it_is_passed_on():
    bad = check_number(2, 1, tolerance=0, mistakes={"halved.": 0.5, "doubled.": 2})
    assert bad.cause == Verdict(True, "Good.").then(named("a", bad)).cause == "mistake-2"
    assert "Likely cause: doubled." in bad.message


def test_a_failed_exercise_folds_each_hint_inside_the_last():
    laziness = exercise("03-laziness")
    page = laziness.check(0.9)._repr_html_()
    assert page.count("<details") == 3 and page.endswith("</details>" * 3)
    assert page.index("</div>") < page.index("Hint 1 of 3") < page.index("<code>stay = 0</code>")
    assert "<details" not in laziness.check(0.2)._repr_html_()
