"""A student edits, runs and checks a small lesson, in a site that has Python in it."""

import io
import json
import re
import shutil
import subprocess
import sys
import zipfile
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from mcmc_lessons import exercise
from mcmc_workbook.io import read_chains
from mcmc_workbook.lab import errors
from tests.browser.python_site import PATIENCE, LiveLab, PageCell, build, solution_of, table_in
from tests.browser.site import served

NAME, TASK = "04_small", exercise("04-von-mises")
WIRING = """import numpy as np
from mcmc_workbook.lab import Histogram, Predict, Trace, lab, stops
answers = {"Tiny": "No.", "Middling": "Yes."}
walk_lab = lab(
    sigma=stops("σ", [0.5, 1, 2, 50], value=1),
    panels=[Trace(limits=(-4, 4)), Histogram(limits=(-4, 4))],
    predict=Predict("Which step is best?", answers, right="B"),
)"""
SAMPLER = """def log_bell(x):
    return -0.5 * x * x

@walk_lab
def walk(sigma, seed):
    rng, x, draws = np.random.default_rng(seed), 0.0, []
    for _ in range(500):
        y = x + sigma * rng.standard_normal()
        if np.log(rng.random()) < log_bell(y) - log_bell(x):
            x = y
        draws.append(x)
    return draws"""
LATER = """@lab(n=stops("n", [10, 20], value=10), panels=[Histogram()])
def heights(n):
    return [log_bell(x) for x in range(n)]

log_bell(1)"""
FILES = """from mcmc_workbook.io import read_columns
from mcmc_workbook.lab.own import counts_lab, download_link
mine = counts_lab()"""
MARKUP = "<img src=x onerror=alert(1)>"


def small_lesson():
    about = {"tags": ["exercise"], "mcmc": {"exercise": TASK.id, "module": "mcmc_lessons"}}
    tries = {"mcmc": {"tries": {"1": {"needs_notebook": True}}}}
    cells = [
        new_markdown_cell("# 4. Small"),
        new_code_cell(WIRING, metadata={"tags": ["wiring"]}, id="wiring"),
        new_code_cell(SAMPLER, id="sampler"),
        new_markdown_cell("1. Change the code.", metadata=tries),
        new_code_cell(LATER, id="later"),
        new_markdown_cell("## Exercise"),
        new_code_cell(TASK.starter, metadata=about, id=TASK.id),
        new_code_cell(FILES, metadata={"tags": ["wiring"]}, id="files"),
        new_code_cell("# Yours. Try read_columns().", id="scratch"),
    ]
    return new_notebook(cells=cells)


def with_a_stand_in_for_scipy(runtime):
    """A real release cannot be had from a package registry, but it is loaded in just this way."""
    lock, wheel = json.loads(runtime.files["pyodide-lock.json"]), io.BytesIO()
    with zipfile.ZipFile(wheel, "w") as archive:
        archive.writestr("scipy/__init__.py", "stand_in = 'loaded on demand'")
        archive.writestr("scipy-1.dist-info/METADATA", "Name: scipy\nVersion: 1\n")
    entry = lock["packages"]["scipy"]
    entry |= {"sha256": sha256(wheel.getvalue()).hexdigest(), "depends": []}
    more = {entry["file_name"]: wheel.getvalue(), "pyodide-lock.json": json.dumps(lock).encode()}
    return replace(runtime, files=runtime.files | more, on_demand=("scipy",))


@pytest.fixture
def site(browser, runtime, tmp_path):
    """`visit` opens a page. No script may fail, and no request leave the site."""
    folder, runtime = tmp_path / "www" / "course", with_a_stand_in_for_scipy(runtime)
    native = build({NAME: small_lesson()}, tmp_path / "lessons", folder, runtime)[NAME]
    shutil.copytree(folder, folder.with_name("other"))
    contexts, faults, fetched = [], [], []

    def visit(address=f"{NAME}.html", beside=None, script="", **options):
        contexts.append(beside.context if beside else browser.new_context(**options))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE)
        page.add_init_script(script)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda asked: fetched.append(asked.url))
        page.goto(address if ":" in address else f"{base}/{address}")
        return page

    with served(folder) as base:
        yield SimpleNamespace(folder=folder, native=native, visit=visit, fetched=fetched)
        for context in contexts:
            context.close()
    host = base.removesuffix("course")
    assert faults + [at for at in fetched if not at.startswith((host, "blob:", "file:"))] == []


def test_a_student_works_through_a_lesson(site):
    """One test, since Python takes seconds to start."""
    page = site.visit()
    for part in (any_setting, editing, endless_loops, checking, text, own_files, on_demand):
        part(site, page)
    for part in (coming_back, two_tabs, to_jupyter_and_back, earlier_work, no_storage, from_disk):
        part(site, page)
    for part in (link, printing, keyboard, access, lost_connection):
        part(site, page)


def any_setting(site, page):
    lab = LiveLab(page, 1)
    PageCell(page, "def walk")
    lab.root.locator(".mcmc-answer").last.click()
    assert not page.workers and not [at for at in site.fetched if at.endswith((".zip", "gzip"))]
    assert not page.locator(".needs:visible").count()
    lab.slide("sigma", 2)
    page.get_by_text("Starting Python").wait_for()
    lab.root.locator(".mcmc-value", has_text="2").wait_for()
    for _ in range(21):
        lab.root.get_by_role("button", name="New run").dispatch_event("click")
    lab.settle()
    assert lab.shown() == {"sigma": "2", "run": "run 22"}
    assert lab.readout() == table_in(site.native[0].lab.frame(sigma=2, seed=22))
    lab.click("Reset")


def editing(_, page):
    cell, lab, later = PageCell(page, "def walk"), LiveLab(page, 1), LiveLab(page, 2)
    before, mine = [lab.readout(), later.readout()], SAMPLER.replace("0.5", "8")
    below = PageCell(page, "def heights")
    assert below.run().endswith("-0.5")
    cell.run(mine)
    lab.settle()
    assert "run this again" in below.root.inner_text()
    later.root.scroll_into_view_if_needed()
    later.root.get_by_text("code that you changed").wait_for()
    later.settle()
    assert lab.readout() != before[0] and later.readout() != before[1]
    cell.run(mine.replace("    return d", "        return d"))
    cell.outputs.get_by_text("inside the loop").wait_for()
    assert "returned one number" in cell.run(mine.replace("return draws", "return x"))
    assert "line 2" in cell.run("def f():\nreturn 1") and lab.root.is_visible()
    cell.type(mine)
    cell.click("Reset")
    cell.wait()
    lab.settle()
    assert cell.text() == SAMPLER and lab.readout() == before[0]
    cell.click("Undo reset")
    assert cell.text() == mine


def endless_loops(site, page):
    cell, lab, bar = PageCell(page, "def walk"), LiveLab(page, 1), page.locator(".mcmc-python")
    (worker,) = page.workers

    def stop():
        bar.get_by_text("still running").wait_for()
        bar.get_by_role("button", name="Stop").click()

    cell.start(SAMPLER.replace("if np.log(rng.random()) <", "while -99 <"))
    stop()
    assert errors.STOPPED in cell.wait() and re.search(r"in \w+, line \d+: ", cell.wait())
    cell.run(SAMPLER.replace("    return d", "    while sigma > 9:\n        pass\n    return d"))
    lab.slide("sigma", 3)
    stop()
    assert errors.STOPPED in lab.error() and page.workers == [worker]
    lab.slide("sigma", 1)
    lab.settle()
    assert not lab.root.get_by_role("alert").count()

    deaf = "sum(iter(int, 1))  # Python hears nothing in here"
    cell.start(deaf)
    stop()
    assert "Nothing that you typed is lost" in cell.wait() and cell.text() == deaf
    cell.run(SAMPLER)
    lab.settle()
    assert lab.readout() == table_in(site.native[0].lab.frame()) and page.workers != [worker]


def checking(_, page):
    cell, wrong = PageCell(page, TASK.id), solution_of(TASK).replace("3 *", "2 *")
    assert "not attempted" in cell.run()
    *body, last = wrong.splitlines()
    exec("\n".join(body), variables := {})
    in_jupyter = eval(last, variables)
    assert not in_jupyter.passed
    assert in_jupyter.message.replace("`", "").split()[:30] == cell.run(wrong).split()[3:33]
    assert cell.outputs.locator("canvas[role=img]").is_visible()
    # The student forgets an import that the lesson has made, as they may in Jupyter.
    right = solution_of(TASK).replace("import numpy as np", "")
    assert "✓ Passed" in cell.run(f"{right}\nprint('and the check is not the last line')")


def text(_, page):
    cell = PageCell(page, "# Yours")
    shown = f"print({MARKUP!r})\nclass A:\n    _repr_html_ = lambda _: '<b>bold</b>' + {MARKUP!r}"
    assert cell.run(f"{shown}\ndisplay(A())\nraise ValueError({MARKUP!r})").count(MARKUP) >= 2
    assert cell.outputs.locator("b").count() == 1 and not cell.outputs.locator("img").count()
    assert len(cell.run("for n in range(10**5): print(n)")) < 30_000


def own_files(site, page):
    cell, lab = PageCell(page, "# Yours"), LiveLab(page, 3)

    def upload(root, name, text):
        file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
        root.locator("[type=file]").set_input_files(file)

    requests = len(site.fetched)
    upload(cell.root, "loyers é.csv", "area,rent\n1,10\n2,20\n3,35\n4,40\n")
    cell.root.get_by_text("can now open").wait_for()
    cell.run("(y,) = read_columns('loyers é.csv', 'rent')\ndownload_link({'y': y[None]}, 'y.csv')")
    with page.expect_download() as download:
        cell.outputs.get_by_role("button", name="Download y.csv").click()
    download.value.save_as(saved := site.folder.parent / "y.csv")
    assert read_chains(saved)["y"].tolist() == [[10, 20, 35, 40]]

    upload(lab.root, "empty.csv", "")
    assert "empty.csv" in lab.error()
    upload(
        lab.root,
        f"{MARKUP}.csv",
        "year,a,b\n" + "".join(f"{1900 + n},7,{n % 3}\n" for n in range(40)),
    )
    lab.root.locator(".mcmc-notices button", has_text="a").first.click()
    lab.root.locator("option:checked", has_text=MARKUP).wait_for(state="attached")
    lab.click("New run")
    assert "7" in lab.readout()[1][-1] and cell.run("int(mine.data.counts.sum())").strip() == "280"
    assert [at for at in site.fetched[requests:] if not at.startswith("blob:")] == []


def on_demand(site, page):
    cell = PageCell(page, "# Yours")
    assert not [at for at in site.fetched if "scipy" in at]
    assert "loaded on demand" in cell.run("import scipy\nscipy.stand_in")
    assert "needs the notebook" in cell.run("import matplotlib.pyplot as plt")


def coming_back(site, page):
    PageCell(page, "def walk").type("# mine")
    page.locator("#Exercise").evaluate("heading => heading.scrollIntoView()")
    page.goto(page.url.replace(NAME, "index"))
    assert page.locator(".lessons small").inner_text() == "1 prediction · 1 of 1 exercises passed"
    page.get_by_role("link", name="Continue lesson 4").click()
    cell = PageCell(page, TASK.id)
    assert abs(page.locator("#Exercise").bounding_box()["y"] - 60) < 5
    assert "✓ Passed" in cell.root.inner_text() and PageCell(page, "def walk").text() == "# mine"
    assert "Middling" in page.locator("#lab-1 .mcmc-verdict").inner_text() and not page.workers
    other = site.visit(f"../other/{NAME}.html", beside=page)
    assert PageCell(other, "def walk").text() == SAMPLER
    other.close()


def two_tabs(site, page):
    for tab in (page, second := site.visit(beside=page)):
        tab.route("**/worker.js*", lambda route: route.abort())  # typing would start Python
    PageCell(second, "def walk").type(SAMPLER + "  # second")
    PageCell(page, "# Yours").type("first = 1")
    second.get_by_text("first = 1").wait_for()
    second.close()
    page.reload()
    assert PageCell(page, "def walk").text().endswith("# second")
    assert PageCell(page, "# Yours").text() == "first = 1"


def to_jupyter_and_back(site, page):
    with page.expect_download() as download:
        page.get_by_role("link", name="with your work").click()
    download.value.save_as(path := site.folder.parent / download.value.suggested_filename)
    nbformat.validate(notebook := nbformat.read(path, as_version=4))
    assert notebook.cells[2].source == SAMPLER + "  # second"
    command = [sys.executable, "-c", "from mcmc_workbook.cli import main; main()", "check", path]
    assert "1 passed, 0 failed" in subprocess.check_output(command, encoding="utf-8")

    elsewhere = site.visit()
    cell, section = PageCell(elsewhere, TASK.id), elsewhere.locator("#notebook")
    another = nbformat.writes(new_notebook(cells=[new_code_cell("x")]))
    for content, reason in (("a,b", "not a Jupyter notebook"), (another, "not a notebook of this")):
        file = {"name": "x.ipynb", "mimeType": "text/plain", "buffer": content.encode()}
        section.locator("[type=file]").set_input_files(file)
        section.get_by_text(reason).wait_for()
    section.locator("[type=file]").set_input_files(path)
    section.get_by_text("Loaded your code into 3 cells.").wait_for()
    assert "✓ Passed" in cell.root.inner_text()
    assert "Middling" in elsewhere.locator("#lab-1 .mcmc-verdict").inner_text()
    elsewhere.close()


def earlier_work(site, _):
    """The sample is of format 1, and of an earlier version of the lesson. Never edit it."""
    stored = Path(__file__).with_name("stored_work.json").read_text(encoding="utf-8")
    fill = f"for (const [k, v] of Object.entries({stored})) localStorage[k] = JSON.stringify(v)"
    page = site.visit(script=fill)
    cell = PageCell(page, "def walk")
    assert abs(page.locator("#Exercise").bounding_box()["y"] - 60) < 5
    assert cell.text().startswith("# Mine") and "newer version" in cell.root.inner_text()
    assert "✓ Passed" in PageCell(page, TASK.id).root.inner_text()
    assert page.locator("#lab-1 .mcmc-verdict").get_attribute("data-result") == "true"
    assert page.locator("#notebook pre").text_content() == "mine = '<b>kept</b>'"
    page.close()


def no_storage(site, _):
    full = """for (let size = 2 ** 22, key = 0; size; )
        try { localStorage[key++] = "x".repeat(size) } catch { size >>= 1 }"""
    forbidden = "Object.defineProperty(window, 'localStorage', {get() { throw Error('no') }})"
    for script in (full, forbidden):
        page = site.visit(script=script)
        page.locator(".mcmc-answer").first.click()
        assert "not keeping your work" in page.get_by_role("alert").inner_text()
        page.close()


def from_disk(site, _):
    page = site.visit((site.folder / f"{NAME}.html").as_uri())
    assert LiveLab(page, 2).readout() == table_in(site.native[1].lab.frame())
    assert "python -m http.server" in page.locator(".from-disk").inner_text()
    assert page.locator(".try .needs").is_visible() and not page.locator(".cm-editor").count()
    page.close()


def link(site, _):
    """One to a setting that was not recorded still asks its question first."""
    page = site.visit(f"{NAME}.html#lab-1&sigma=2&seed=57")
    page.get_by_text("run 57").wait_for()
    LiveLab(page, 1).root.locator(".mcmc-answer").first.click(timeout=PATIENCE / 10)
    assert LiveLab(page, 1).readout() == table_in(site.native[0].lab.frame(sigma=2, seed=57))
    page.close()


def printing(site, _):
    page = site.visit(color_scheme="dark")
    PageCell(page, "def walk")
    page.pdf()
    page.emulate_media(media="print")
    assert page.locator(".mcmc-printed canvas[role=img]:visible").count() == 3
    assert "σ: 1" in page.locator("#lab-1").inner_text()
    page.close()


def keyboard(site, _):
    page = site.visit()
    page.route("**/worker.js*", lambda route: route.abort())
    cell, press = PageCell(page, "# Yours"), page.keyboard.press
    cell.editor.focus()
    press("Tab")
    assert page.locator(":focus").inner_text() == "Run" and cell.text() == cell.source
    for key in ("Shift+Tab", "x", "Tab", "Escape", "Tab"):
        press(key)
    assert page.locator(":focus").inner_text() == "Run" and cell.text().startswith("    x#")
    page.close()


def access(site, _):
    from axe_playwright_python.sync_playwright import Axe

    for options in ({}, {"viewport": {"width": 390, "height": 720}, "color_scheme": "dark"}):
        page = site.visit(**options)
        PageCell(page, "def walk").editor.focus()
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        found = Axe().run(page).response["violations"]
        assert [(each["id"], each["nodes"][0]["html"]) for each in found] == []
        page.close()


def lost_connection(site, _):
    next(site.folder.glob("python/workbook-*.zip")).unlink()
    cell = PageCell(site.visit(), "# Yours")
    assert (
        "could not be started" in cell.run() and not cell.page.locator(".mcmc-python").is_visible()
    )
