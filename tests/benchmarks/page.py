"""Python in the page, on lesson 4, beside a baseline for each figure.

`python -m tests.benchmarks.page DIR` also weighs a whole site that is already built.
"""

import gzip
import shutil
import statistics
import sys
import tempfile
import time
import zipfile
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
import psutil

from mcmc_workbook.course.export import export_course
from mcmc_workbook.course.reading import exercise_in
from mcmc_workbook.course.web.runtime import fetch_runtime
from mcmc_workbook.lab import scripts
from tests.benchmarks.measure import median_ms, print_table
from tests.benchmarks.site import first_answer, megabytes
from tests.browser.driver import chromium
from tests.browser.python_site import PATIENCE, LiveLab, PageCell, build, solution_of
from tests.browser.site import served
from tests.lessons.course import read

NAME, REPEATS = "04_mh_proposal_scale", 3
PLAYER_ALONE = "openLabs(at => openLab(at, (head, chunks) => new RecordedSource(head, chunks)));"
BARE_WORKER = """
import {loadPyodide} from "./pyodide.js";
import createPyodideModule from "./pyodide.asm.js";
const numpy = fetch("numpy.zip").then(response => response.arrayBuffer());
const pyodide = await loadPyodide({indexURL: "./", createPyodideModule});
const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
pyodide.unpackArchive(await numpy, "zip", {extractDir});
postMessage(pyodide.runPython("import numpy.random; 1"));
"""
BARE_START = """async () => {
    const began = performance.now();
    await new Promise(done => new Worker("bare/worker.js", {type: "module"}).onmessage = done);
    return performance.now() - began;
}"""
# Milliseconds from a press of the button until its cell, or its lab, shows the result.
PRESS = """async (button, busy) => {
    const began = performance.now();
    button.click();
    const changed = done => new MutationObserver((_, watch) => done(watch.disconnect()))
        .observe(document, {subtree: true, attributeFilter: ["class", "aria-busy"]});
    while (document.querySelector(busy)) await new Promise(changed);
    return performance.now() - began;
}"""
WATCH_TASKS = """window.longest = 0; new PerformanceObserver(tasks => {
    for (const task of tasks.getEntries()) longest = Math.max(longest, task.duration);
}).observe({type: "longtask"})"""


def first_lab(browser, root, runtime):
    """Lab 1 in full, against the same page with nothing but the player of recordings."""
    notebook, source = read(NAME), root / "first"
    del notebook.cells[next(n for n, c in enumerate(notebook.cells) if "## Lab 2" in c.source) :]
    source.mkdir()
    nbformat.write(notebook, source / f"{NAME}.ipynb")
    nbformat.write(nbformat.v4.new_notebook(), source / "00_front.ipynb")
    export_course(source, site := root / "with", live=True, fetch=lambda: runtime)
    export_course(source, plain := shutil.copytree(site, root / "without"), live=True)
    player = scripts.joined("site.js", "recorded.js") + PLAYER_ALONE
    (plain / "assets/labs.js").write_text(player, encoding="utf-8")
    times, workers = [], 0
    for folder in (site, plain):
        with served(folder) as base:
            runs = []
            for _ in range(REPEATS):
                with browser.new_context() as context:
                    runs.append(first_answer(page := context.new_page(), f"{base}/{NAME}.html")[1])
                    workers += len(page.workers)
            times.append(f"{statistics.median(runs):.2f} s")
    name = f"Until lab 1 answers, at 10 Mbit/s ({workers} workers started)"
    return [name, times[0], f"{times[1]}, the player alone", "no later"]


def add_bare_pyodide(folder, runtime):
    """As it is released: with no bytecode, and nothing of ours."""
    folder.mkdir()
    for name, content in runtime.files.items():
        (folder / name).write_bytes(content)
    wasm = gzip.decompress(runtime.files["pyodide.asm.wasm.gzip"])
    (folder / "pyodide.asm.wasm").write_bytes(wasm)
    (folder / "worker.js").write_text(BARE_WORKER)
    for path in list(folder.glob("*.zip")):
        with zipfile.ZipFile(path) as archive:
            files = {n: archive.read(n) for n in archive.namelist() if not n.endswith(".pyc")}
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)


def press(root, label, busy='[aria-busy="true"]'):
    return root.get_by_role("button", name=label, exact=True).evaluate(PRESS, busy)


def page_megabytes():
    tabs = [
        p for p in psutil.Process().children(True) if "--type=renderer" in " ".join(p.cmdline())
    ]
    return max(tab.memory_info().rss for tab in tabs) / 1e6


def ratio(name, ours, theirs, baseline, bar):
    return [name, f"{ours:.0f} ms: {ours / theirs:.2f}×", f"{theirs:.0f} ms, {baseline}", bar]


def working(browser, root, runtime):
    notebook, site = read(NAME), root / "site"
    labs = build({NAME: notebook}, root / "lessons", site, runtime)[NAME]
    add_bare_pyodide(site / "bare", runtime)
    tasks = list(filter(None, (exercise_in(notebook.cells, n) for n in range(len(notebook.cells)))))
    with served(site) as base:
        bare, ours = [], []
        for repeat in range(2 * REPEATS):
            page, fetched = browser.new_context(reduced_motion="reduce").new_page(), set()
            page.set_default_timeout(PATIENCE)
            page.on("request", lambda asked, to=fetched: to.add(urlsplit(asked.url).path))
            page.goto(f"{base}/{NAME}.html")
            cell, before = PageCell(page, tasks[0].id), page_megabytes()
            page.evaluate(WATCH_TASKS)
            ours.append(press(cell.root, "Check")) if repeat % 2 else bare.append(
                page.evaluate(BARE_START)
            )
            if len(ours) < REPEATS:
                page.context.close()
        files = [site.parent / path[1:] for path in fetched if path.startswith("/site/")]
        sizes = [
            sum(len(how(f.read_bytes())) for f in files) / 1e6 for how in (gzip.compress, bytes)
        ]
        yield [
            "Download until the first Check",
            f"{sizes[0]:.1f} MB compressed",
            f"{sizes[1]:.1f} MB, from a host that does not compress",
            "15 MB",
        ]
        medians = map(statistics.median, (ours, bare))
        yield ratio("From Check to a first verdict", *medians, "Pyodide with NumPy", "1.5×")

        cell.run(solution := solution_of(tasks[0]))
        checked = statistics.median(press(cell.root, "Check") for _ in range(REPEATS))
        native = median_ms(lambda _: exec(solution, {}), REPEATS)
        yield ratio("A check", checked, native, "native", "3×")
        sampler, lab = PageCell(page, "def metropolis"), LiveLab(page, 1)
        sampler.run(f"# Edited.\n{sampler.source}")
        drawn = statistics.median(press(lab.root, "New run", ".mcmc-waiting") for _ in range(15))
        native = median_ms(lambda seed: labs[0].lab.frame(seed=seed))
        yield ratio("An edited lab's frame", drawn, native, "native", "3×")
        yield [
            "The page's longest task",
            f"{page.evaluate('longest'):.0f} ms",
            "0 means under 50 ms",
            "no freeze",
        ]

        for task in tasks[1:]:
            if page.locator(".code:has(.cm-editor)", has_text=task.id).count():
                PageCell(page, task.id).run(solution_of(task))
        for again in page.locator(".mcmc-new-run").all():
            again.evaluate(PRESS, ".mcmc-waiting")
        grown = f"{page_megabytes() - before:.0f} MB more"
        yield [
            "The tab's memory after the lesson",
            grown,
            f"{before:.0f} MB, before Python",
            "300 MB",
        ]


def main(whole_site=None):
    runtime = fetch_runtime()
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        began, root = time.perf_counter(), Path(folder)
        rows = [first_lab(browser, root, runtime), *working(browser, root, runtime)]
        size = f"{megabytes(whole_site)} MB" if whole_site else "give its folder"
        rows.append(["The site", size, f"{megabytes(root / 'with/python')} MB is Python", "105 MB"])
    title = f"Python in the page, measured in {time.perf_counter() - began:.0f} s"
    print_table(title, ["", "measured", "baseline", "bar"], rows)


if __name__ == "__main__":
    main(*(Path(name) for name in sys.argv[1:2]))
