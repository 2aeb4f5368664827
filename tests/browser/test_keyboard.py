"""A lab without a mouse. Jupyter binds the same keys to moving, cutting and deleting cells."""

import pytest

LAB = """
from mcmc_workbook.lab import *

@lab(
    size=slider("size", 1, 9, value=5, step=1),
    kind=choice("kind", ["first", "second", "x-ray", "mixture"]),
    on=switch("on"),
    step=replay("step", 500),
    presets={"large": {"size": 8}},
    panels=[Trace()],
)
def shown():
    return [0.0, 1.0] * 250
"""


@pytest.fixture(scope="module")
def shared(server, browser):
    with server.open(browser, server.write(LAB, "ran = True", "")) as notebook:
        yield notebook


@pytest.fixture
def notebook(shared):
    """A fresh lab, with the keyboard on its cell."""
    shared.start_cell(0)
    shared.finish_cell()
    shared.lab(0)
    shared.cell(0).focus()
    return shared


def tab_to(notebook, selector):
    control = notebook.cell(0).locator(selector).first
    for _ in range(40):
        notebook.page.keyboard.press("Tab")
        if control.evaluate("node => node === document.activeElement"):
            assert control.evaluate("node => getComputedStyle(node).outlineStyle") != "none"
            return
    raise AssertionError(f"Tab never reached {selector}")


def press(notebook, key, **expected):
    notebook.page.keyboard.press(key)
    notebook.wait_until(f"{expected}.items() <= shown.settings.items()")


def test_tab_reaches_each_kind_of_control_and_its_usual_keys_work(notebook):
    tab_to(notebook, ".noUi-handle, .ui-slider-handle")
    for key, size in [("ArrowRight", 6), ("ArrowDown", 5), ("End", 9), ("Home", 1)]:
        press(notebook, key, size=size)
    tab_to(notebook, ".mcmc-lab select")
    press(notebook, "ArrowDown", kind="second")
    press(notebook, "ArrowUp", kind="first")
    tab_to(notebook, ".mcmc-row input")
    press(notebook, "Space", on=True)
    tab_to(notebook, "button:text('large')")
    press(notebook, "Space", size=8)
    tab_to(notebook, "button:text('Reset')")
    press(notebook, "Enter", size=5, on=False, step=1)
    tab_to(notebook, ".mcmc-player [aria-label=Next]")
    press(notebook, "Enter", step=2)


@pytest.mark.parametrize("option", ["x-ray", "mixture"])
def test_a_letter_picks_from_a_menu_and_does_not_cut_or_convert_the_cell(notebook, option):
    before = [(cell["cell_type"], cell["source"]) for cell in notebook.cells()]
    tab_to(notebook, ".mcmc-lab select")
    notebook.page.keyboard.press(option[0])
    assert [(cell["cell_type"], cell["source"]) for cell in notebook.cells()] == before
    notebook.wait_until(f"shown.settings['kind'] == {option!r}")


def test_jupyter_keeps_its_other_shortcuts(notebook):
    tab_to(notebook, ".mcmc-lab select")
    press(notebook, "ArrowDown", kind="second")
    notebook.page.keyboard.press("Shift+Enter")  # runs the lab's cell again, and moves on
    notebook.wait_until("shown.settings['kind'] == 'first'")
    notebook.page.keyboard.press("Shift+Enter")
    notebook.wait_until("'ran' in globals()")
