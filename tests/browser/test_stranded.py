"""Code that fails or never ends, and a kernel that is lost: the lab says how to go on."""

import pytest

from tests.browser.driver import write_settings
from tests.browser.pages import PANEL

WIRING = """\
import threading
import numpy as np
from mcmc_workbook.lab import Acceptance, Trace, lab, log_slider
from mcmc_workbook.lab.live import feed, painters, presenter
presenter.QUICK_SECONDS = feed.QUICK_SECONDS = 0.9  # a busy machine must not change the rules
painters.GRACE_SECONDS = 30
threads = set()
wiring = dict(sigma=log_slider("σ", 0.02, 50, value=1), panels=[Trace(), Acceptance()])
step_size_lab, other_lab = lab(**wiring), lab(**wiring)"""
SAMPLER = """\
@step_size_lab
def metropolis(sigma, seed):
    rng, draws = np.random.default_rng(seed), []
    for _ in range(100):
        while sigma > 100: threads.add(threading.current_thread().name)
        draws.append(sigma * rng.normal())
    return draws"""
OTHER = "@other_lab\ndef other(sigma):\n    return sigma * np.arange(9)"
STUCK_LINE = "in metropolis, line 5: while sigma >"


@pytest.fixture(scope="module")
def notebook(server, browser):
    with server.open(browser, server.write(WIRING, SAMPLER, OTHER)) as opened:
        yield opened


def start_afresh(notebook, sampler=SAMPLER):
    notebook.set_source(1, sampler)
    notebook.run_all()


def says(notebook, index, text):
    notebook.cell(index).locator(".jp-OutputArea").get_by_text(text).filter(visible=True).wait_for()


def stop(notebook):
    notebook.command("notebook:interrupt-kernel")


def test_a_cell_that_never_ends_says_so_and_then_names_its_line(notebook):
    start_afresh(notebook)
    notebook.set_source(1, SAMPLER.replace("> 100", "> 0"))
    notebook.start_cell(1)
    says(notebook, 1, "still running")
    says(notebook, 2, "Waiting for other code")
    stop(notebook)
    says(notebook, 1, STUCK_LINE)
    says(notebook, 1, "Full traceback")
    assert "still running" not in notebook.cell(1).inner_text()
    notebook.page.locator(".mcmc-waiting").wait_for(state="detached")
    notebook.ask("0")
    notebook.live_lab(1, SAMPLER).press("End")


def test_a_cell_that_is_queued_behind_a_stuck_one_mentions_stop(notebook):
    notebook.set_source(1, SAMPLER.replace("> 100", "> 0"))
    notebook.start_cell(1)
    says(notebook, 1, "still running")
    notebook.set_source(1, SAMPLER)
    notebook.start_cell(1)
    (notice := notebook.page.get_by_text("Earlier code is still running")).wait_for()
    stop(notebook)
    notice.wait_for(state="detached")
    notebook.ask("0")


def test_a_failed_cell_shows_a_sentence_and_a_line_and_folds_the_rest(notebook):
    notebook.run(1, SAMPLER.replace("    return", "        return"))
    says(notebook, 1, "Full traceback")
    assert notebook.cell(1).locator(".jp-OutputArea").inner_text().split("\n")[:2] == [
        "Your function returned 1 draw. Is `return` inside the loop?",
        "in metropolis, line 7: return draws",
    ]
    assert [each["output_type"] for each in notebook.cells()[1]["outputs"]] == [
        "error",
        "display_data",
    ]
    notebook.ask("0")


def drag_into_an_endless_loop(notebook):
    start_afresh(notebook, SAMPLER.replace("> 100", "> 1"))
    lab = notebook.lab(1)
    lab.handle().focus()  # so work ahead meets the loop, and must give it up
    notebook.wait_until("bool(threads)")
    lab.grab()
    lab.drag_to(0.9, moves=4)  # the later moves are held back, and would never end either
    lab.page.mouse.up()
    says(notebook, 1, "still running")
    says(notebook, 2, "Waiting for other code")
    stop(notebook)
    lab.root.get_by_role("alert").get_by_text(STUCK_LINE).wait_for()
    notebook.ask("0")
    lab.press("Home")
    lab.page.locator(".mcmc-stale, .mcmc-waiting").wait_for(state="detached")
    assert notebook.ask("metropolis.settings['sigma']") == 0.02
    return lab


def test_a_move_that_never_ends_is_stopped_and_the_slider_goes_back(notebook):
    lab = drag_into_an_endless_loop(notebook)
    lab.handle().press("End")
    says(notebook, 1, "still running")
    stop(notebook)
    notebook.start_cell(1)  # it carries on from the settings at which it sticks
    says(notebook, 1, "still running")
    stop(notebook)
    notebook.lab(1).root.get_by_role("alert").get_by_text(STUCK_LINE).wait_for()
    notebook.lab(1).press("Home")


def test_a_lab_with_no_kernel_says_to_run_all(notebook):
    start_afresh(notebook)
    line = notebook.cell(1).get_by_text("This lab is not running")
    picture = notebook.lab(1).picture()
    assert line.count() == 1 and not line.is_visible()
    notebook.command("docmanager:save")
    path = notebook.page.evaluate(f"{PANEL}.context.path")
    notebook.page.evaluate(f"async () => {{ await {PANEL}.sessionContext.shutdown() }}")
    line.wait_for()
    assert notebook.lab(1).picture() == picture
    notebook.discard()
    notebook.open_in(notebook.page, path)
    notebook.wait_for_idle()
    says(notebook, 2, "This lab is not running")
    assert "model not found" not in notebook.cell(2).inner_text()
    notebook.start_cell(1)
    says(notebook, 1, "comes from a cell above")
    notebook.ask("0")
    notebook.run_all()
    notebook.lab(1).press("End")
    notebook.restart()
    says(notebook, 1, "This lab is not running")


def test_the_same_holds_where_widgets_run_in_a_subshell(server, browser):
    """As JupyterLab 4.4 to 4.6 do by default."""
    name, folder = "apputils-extension/kernels-settings", server.home / "settings"
    write_settings(folder, {name: {"commsOverSubshells": "perCommTarget"}})
    try:
        with server.open(browser, server.write(WIRING, SAMPLER, OTHER), has_touch=False) as opened:
            lab = drag_into_an_endless_loop(opened)
            assert "subshell" in opened.ask("str(threads)")
            lab.handle().press("End")
            says(opened, 1, "still running")
            opened.set_source(1, SAMPLER)
            opened.start_cell(1)  # which waits for the lab
            opened.page.get_by_text("Earlier code is still running").wait_for()
            stop(opened)
            opened.finish_cell()
            assert opened.ask("[metropolis.error, metropolis.settings['sigma']]") == [None, 50]
    finally:
        write_settings(folder, {name: {}})
