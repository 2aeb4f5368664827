"""The words for a sampler that a student has broken."""

import pytest

from mcmc_workbook.lab.errors import explain
from tests.workbook.lab.cells import run_cell

WIRING = """
import math
import numpy as np
from mcmc_workbook.lab import Acceptance, Trace, lab, slider
walk_lab = lab(sigma=slider("σ", 0.1, 5, value=1), panels=[Trace(), Acceptance()])
scale = np.ones(2)
"""
BELL = "def log_bell(x):\n    return -x * x / 2\n"
SAMPLER = """\
@walk_lab
def walk(sigma, seed):
    rng, x, draws = np.random.default_rng(seed), 0.0, []
    for _ in range(100):
        y = x + scale[0] * sigma * rng.normal()
        if np.log(rng.random()) < log_bell(y) - log_bell(x):
            x = y
        draws.append(x)
    return draws
"""


@pytest.fixture
def notebook():
    run_cell(WIRING + BELL, variables := {})
    return variables


def notes(lab, sigma=2):
    lab.evaluate(sigma=sigma + 1)  # so that the next is not the run in hand
    return lab.evaluate(sigma=sigma).notes


@pytest.mark.parametrize("has_worked", [True, False])
@pytest.mark.parametrize(
    ("old", "new", "sentence", "line"),
    [
        ("    return draws", "        return draws", "1 draw. Is `return` inside the loop?", 9),
        ("        draws.app", "    draws.app", "returned 1 draw. Does the loop record them", 0),
        ("draws.append(x)", "pass", "returned 0 draws. Does the loop record them", 0),
        ("return draws", "return x", "one number, where a list of draws was wanted.", 9),
        ("return draws", "draws", "returned None. Is its `return` missing?", 9),
        ("append(x)", "append(x if _ else np.nan)", "NaN, for 1 of 100 values. Look for 0/0", 0),
        ("append(x)", "append(x + np.inf)", "infinity, for 100 of 100 values", 0),
        ("* sigma", "* sigam", "not defined\nDid you mean `sigma`?", 5),
        ("x = y", "x = 1e200**2", "too large to hold. Look for a wrong sign", 7),
        ("x = y", "x = math.exp(1e3)", "work with logarithms", 7),
        ("x = y", "x = math.log(-1)", "inside the support", 7),
        ("x = y", "raise KeyboardInterrupt", "Stopped while your code was on this line", 7),
        ("append(x)", "append('x')", "Your function returned ", None),
    ],
)
def test_a_mistake_gets_a_sentence_and_its_line(notebook, has_worked, old, new, sentence, line):
    if has_worked:
        run_cell(SAMPLER, notebook)
    with pytest.raises((Exception, KeyboardInterrupt)) as caught:
        run_cell(source := SAMPLER.replace(old, new), notebook)
    said = explain(caught.value)
    assert sentence in said.sentence and said.traceback.startswith("Traceback")
    if line is not None:
        quoted = source.splitlines()[line - 1].strip()
        assert said.line == (f"in walk, line {line}: {quoted}" if line else "")


def test_advice_that_does_not_fit_is_left_out(notebook):
    with pytest.raises(ValueError) as caught:
        run_cell(SAMPLER.replace("x = y", "x = math.acos(2)"), notebook)
    assert explain(caught.value).sentence == f"ValueError: {caught.value}"


def test_a_traceback_is_folded_and_stays_text():
    fold = explain(ValueError("<b>")).fold()
    assert fold.startswith("<details>") and "&lt;b&gt;" in fold


def test_an_edit_that_stills_the_chain_is_remarked_on(notebook):
    run_cell(SAMPLER, notebook)
    (lab,) = run_cell(SAMPLER.replace("* sigma", "* np.nan"), notebook)
    assert b"Every draw is the same" in lab.frame()


def test_a_lab_says_when_another_cell_has_changed_it(notebook):
    (lab,) = run_cell(SAMPLER, notebook)
    run_cell(f"# The same code, further down.\n{BELL}scale = np.ones(2)", notebook)
    assert not notes(lab)
    run_cell(BELL.replace("/ 2", "/ 8"), notebook)
    said = ["This lab uses `log_bell`, which another cell has changed."]
    assert notes(lab) == said
    run_cell(WIRING, notebook)  # as Run All does
    (lab,) = run_cell(SAMPLER, notebook)
    assert notes(lab) == said
    run_cell(BELL + "scale = scale * 2", notebook)
    assert notes(lab) == ["This lab uses `scale`, which another cell has changed."]


def test_an_edit_in_a_labs_own_cell_needs_no_word(notebook):
    run_cell(BELL + SAMPLER, notebook)
    (lab,) = run_cell(BELL.replace("/ 2", "/ 8") + SAMPLER, notebook)
    assert not notes(lab)
