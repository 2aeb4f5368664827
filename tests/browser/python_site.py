"""A site with Python in it, and next to nothing recorded; and a student at one of its pages."""

import json
import re
from types import SimpleNamespace
from unittest import mock

import nbformat

from mcmc_workbook.course.export import export_course
from mcmc_workbook.course.lessons import read_lessons
from mcmc_workbook.course.reading import tagged
from mcmc_workbook.course.recording import lesson as recorder
from mcmc_workbook.course.recording.recorded import Recording
from mcmc_workbook.course.web.folder import Folder
from tests.browser.site import SiteLab
from tests.lessons.course import read

PATIENCE = 180_000  # ms: Python's start, on a busy machine


def core_of(name):
    notebook = read(name)
    ends = [n for n, cell in enumerate(notebook.cells) if tagged(cell, "going-further")]
    return nbformat.from_dict(notebook | {"cells": notebook.cells[: min(ends, default=None)]})


def build(notebooks, source, site, runtime):
    """Each lab has only its opening recorded. Gives each lesson's native labs, as `Space`s."""
    source.mkdir(exist_ok=True)
    for name, notebook in notebooks.items():
        nbformat.write(notebook, source / f"{name}.ipynb")
    native = {name: [] for name in notebooks}
    for number, lesson in enumerate(read_lessons(source)):

        def opening_only(space, *_, labs=native[lesson.path.stem]):
            labs.append(space)
            return SimpleNamespace(settings={space.opening}, lines=[], anchors=[space.opening]), []

        with mock.patch.object(recorder, "plan_for", opening_only):
            labs = list(recorder.record_lesson(lesson.path, opens_the_site=False, report=len))
        Recording(lesson, opens_the_site=not number).save(Folder(site), labs)
    export_course(source, site, live=True, fetch=lambda: runtime)
    return native


def solution_of(task):
    return re.search(r"```python\n(.*?)\n```", task.solution().markdown, re.S)[1]


def table_in(frame):
    return json.loads(frame.partition(b"\n")[0])["table"]


class PageCell:
    """The cell whose code holds these words in the lesson as it is given."""

    def __init__(self, page, words):
        cells = json.loads(page.locator("#lesson").text_content())["cells"]
        number = next(n for n, cell in enumerate(cells) if words in cell["source"])
        self.page, self.source, self.id = page, cells[number]["source"], cells[number]["id"]
        self.root = page.locator(f'.code[data-cell="{number}"]')
        self.outputs = page.locator(f'.code[data-cell="{number}"] + .outputs')
        self.editor = self.root.locator(".cm-content")
        self.editor.wait_for()

    def text(self):
        self.editor.scroll_into_view_if_needed()
        return "\n".join(self.editor.locator(".cm-line").all_text_contents())

    def type(self, text):
        self.editor.focus()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(text)

    def click(self, label):
        self.root.get_by_role("button", name=label, exact=True).click()

    def start(self, text=None):
        if text is not None:
            self.type(text)
        self.editor.press("Shift+Enter")

    def wait(self):
        """What it shows, once it has run."""
        self.outputs.and_(self.page.locator('[aria-busy="false"]')).wait_for(state="attached")
        return self.outputs.inner_text()

    def run(self, text=None):
        self.start(text)
        return self.wait()


class LiveLab(SiteLab):
    def slide(self, name, place):
        self.control(name).fill(str(place))

    def choose(self, axis, value):
        """Move one control, or go to the next run, and wait for Python's picture."""
        if axis.kind == "seed":
            return self.click("New run")
        control, place = self.control(axis.name), axis.values.index(value)
        if axis.kind == "menu":
            control.select_option(index=place)
        else:
            control.fill(str(place)) if axis.slides else control.click()
        self.page.locator(".mcmc-python").wait_for(state="hidden")
        self.settle()

    def error(self):
        return self.root.get_by_role("alert").inner_text()
