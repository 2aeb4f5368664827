"""Lesson 4's first lab, and its rivals, on a page that is driven for timing."""

import secrets
import time
from contextlib import contextmanager

import nbformat

from tests.benchmarks.devtools import bare_page
from tests.browser.pages import PANEL, Notebook

LESSON = "04_mh_proposal_scale.ipynb"
SWEEP_SECONDS = 1.25  # from end to end: about one stop of σ to each screen frame


class Entrant:
    """A cell whose first slider, or slider for σ, is to be moved."""

    def __init__(self, notebook, index):
        self.notebook, self.page, self.index = notebook, notebook.page, index
        self.cell = f"{PANEL}.content.widgets[{index}].node"
        sliders = f"[...{self.cell}.querySelectorAll('.widget-slider')]"
        self.slider = f"({sliders}.find(each => each.textContent.includes('σ')) ?? {self.cell})"
        if index in notebook.lab_cells():
            self.in_kernel = notebook.lab_in_kernel(index)

    def add(self, source):
        """Show another, in a new cell at the end."""
        cell = {"cell_type": "code", "source": source}
        self.page.evaluate(f"cell => {{ {PANEL}.content.model.sharedModel.addCell(cell) }}", cell)
        index = len(self.notebook.cells()) - 1
        self.notebook.start_cell(index)
        self.notebook.finish_cell()
        return Entrant(self.notebook, index)

    def set(self, **settings):
        self.notebook.ask(f"{self.in_kernel}.set(**{settings})")

    def focus(self):
        self.page.evaluate(f"async i => {{ await {PANEL}.content.scrollToItem(i) }}", self.index)
        self.page.wait_for_function(f"!!{self.slider}?.querySelector('.noUi-handle')")
        self.page.evaluate(f"{self.slider}.querySelector('.noUi-handle').focus()")
        output = f"{self.cell}.querySelector('.jp-OutputArea')"
        self.page.evaluate(f"{output}.scrollIntoView({{block: 'center'}})")
        skip = ".mcmc-question:not([hidden]) .mcmc-reveal"
        self.page.evaluate(f"{self.cell}.querySelector('{skip}')?.click()")

    def click(self, label):
        buttons = f"[...{self.cell}.querySelectorAll('button')]"
        self.page.evaluate(f"{buttons}.find(each => each.title === {label!r}).click()")

    def drag(self, sweeps, on_sweep=lambda: None):
        """Take the slider at its left end, and go to and fro at a steady 60 moves a second."""
        self.focus()
        rail = f"{self.slider}.querySelector('.noUi-base').getBoundingClientRect().toJSON()"
        rail = self.page.evaluate(rail)
        y = rail["y"] + rail["height"] / 2
        self.page.mouse("mouseMoved", rail["x"], y, down=False)
        time.sleep(0.3)  # as a hand takes, between arriving and pressing
        self.page.mouse("mousePressed", rail["x"], y, down=True)
        for sweep in range(sweeps):
            on_sweep()
            began, share = time.perf_counter(), 0
            while share < 1:
                time.sleep(1 / 60 - (time.perf_counter() - began) % (1 / 60))
                share = min(1, (time.perf_counter() - began) / SWEEP_SECONDS)
                x = rail["x"] + rail["width"] * (1 - share if sweep % 2 else share)
                self.page.mouse("mouseMoved", x, y, down=True)
        on_sweep()
        self.page.mouse("mouseReleased", x, y, down=False)


@contextmanager
def first_lab(server, *, density=1, painter="canvas", url=None):
    """After Run All in a fresh copy of the lesson. `url` is another way to reach the server."""
    lesson = nbformat.read(server.root / LESSON, 4)
    name = f"timed-{secrets.token_hex(4)}.ipynb"
    choice = f"import os; os.environ['MCMC_WORKBOOK_PAINTER'] = {painter!r}"
    lesson.cells.insert(0, nbformat.v4.new_code_cell(choice))
    nbformat.write(lesson, server.root / name)
    with bare_page(server.address(name).replace(server.url, url or server.url), density) as page:
        notebook = Notebook(page)
        notebook.run_all()
        yield Entrant(notebook, notebook.lab_cells()[0])
        notebook.discard()
