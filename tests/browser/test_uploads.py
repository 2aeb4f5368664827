"""Real uploads and downloads. MCMC_WORKBOOK_OLD_PYTHON may name a Python with ipywidgets 7."""

import os
from contextlib import nullcontext

import numpy as np
import pytest

from mcmc_workbook.io import example_files, read_chains
from tests.browser.checks import TALLEST_LAB
from tests.browser.driver import Server

OLD_PYTHON = os.environ.get("MCMC_WORKBOOK_OLD_PYTHON")
SETUP = """
import ipywidgets, numpy as np
from mcmc_workbook.lab.own import *
live = getattr(ipywidgets.widgets.widget, "_instances", None)
live = ipywidgets.Widget.widgets if live is None else live
"""
CELLS = (
    SETUP,
    "counts = counts_lab()",
    "chains = chains_lab()",
    "download_link({'x': np.arange(200_000).reshape(4, -1) / 7}, 'mine.csv')",
)
COUNTS, CHAINS, DOWNLOAD = 1, 2, 3
ODD = "<b>$x$ & $y$"


@pytest.fixture(scope="module", params=["current", "old"] if OLD_PYTHON else ["current"])
def notebook(request, browser):
    old = request.param == "old"
    with (
        Server(python=OLD_PYTHON)
        if old
        else nullcontext(request.getfixturevalue("server")) as host,
        host.open(browser, host.write(*CELLS)) as opened,
    ):
        opened.run_all()
        yield opened


def upload(lab, files):
    with lab.page.expect_file_chooser() as chooser:
        lab.root.locator("button.widget-upload").click()
    chooser.value.set_files(
        [{"name": name, "mimeType": "text/plain", "buffer": data} for name, data in files.items()]
    )


def alert(lab, words):
    found = lab.root.get_by_role("alert").filter(has_text=words)
    found.wait_for()
    return found.inner_text()


def table_of(size):
    """Chains of about this many bytes."""
    values = np.random.default_rng(1).random(size // 62)
    return ("x\n" + "".join(f"{value:.59f}\n" for value in values)).encode()


def test_counts_with_a_question_then_a_bad_file(notebook):
    lab = notebook.lab(COUNTS)
    rows = "".join(f"{1990 + i};{i % 3};{9 if i < 10 else 1}\r\n" for i in range(20))
    upload(lab, {f"{ODD}.csv": f"year;deaths;{ODD}\r\n{rows}".encode("utf-16")})
    assert f"{ODD}.csv" in alert(lab, "until you choose")
    with lab.new_picture():
        lab.root.locator(".mcmc-answers select").select_option(index=2)
    assert notebook.ask("[counts.data.count_heading, int(counts.data.counts.sum())]") == [ODD, 100]
    lab.readout.get_by_text("P(1999)").wait_for()

    before = lab.picture()
    upload(lab, {"bad.csv": b"year,n\n1990,1\n1991,-2\n1992,3\n"})
    assert f"still shows “{ODD}.csv”" in alert(lab, "bad.csv, row 3")
    assert lab.picture() == before and lab.root.bounding_box()["height"] <= TALLEST_LAB
    assert lab.root.locator("b, mjx-container").count() == 0


def test_several_files_at_once_and_again(notebook):
    lab, paths = notebook.lab(CHAINS), example_files("coda")
    files = {path.name: path.read_bytes().replace(b"sigma", b"<b>$s$") for path in paths}
    for name in ("jags_chain1.txt and 2 more", "jags_chain1.txt and 2 more (2)"):
        upload(lab, files)
        notebook.wait_until(f"chains.settings['data'].name == {name!r}")
        lab.root.locator("option:checked").filter(has_text=name[-3:]).wait_for(state="attached")
    with lab.new_picture():
        lab.root.locator("select").nth(1).select_option(label="<b>$s$")
    assert notebook.ask("chains.run['<b>$s$'].tolist()") == read_chains(paths)["sigma"].tolist()
    assert lab.root.locator("b, mjx-container").count() == 0


def test_too_large_an_upload_is_explained_and_the_button_still_works(notebook):
    lab = notebook.lab(CHAINS)
    upload(lab, {"large.csv": table_of(11_000_000)})
    assert "file browser" in alert(lab, "large.csv: 11.0 MB")
    notebook.wait_for_idle()
    upload(lab, {"fits.csv": table_of(10_400_000)})
    lab.readout.get_by_text("1 × 167,741").wait_for()


def test_the_download(notebook):
    with notebook.page.expect_download() as download:
        notebook.cell(DOWNLOAD).get_by_role("link", name="Download mine.csv").click()
    assert download.value.suggested_filename == "mine.csv"
    draws = read_chains(download.value.path())["x"]
    assert np.array_equal(draws, np.arange(200_000).reshape(4, -1) / 7)


def test_running_the_cells_again_leaks_no_widgets(notebook):
    counts = []
    for _ in range(2):
        notebook.run_all()
        counts.append(notebook.ask("len(live)"))
    assert counts[0] == counts[1] > 0
