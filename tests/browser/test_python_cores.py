"""Every lesson's core in the page: its labs give native numbers, and its solutions pass."""

import math
import re

import pytest

from mcmc_workbook.course.reading import exercise_in
from mcmc_workbook.course.web.runtime import fetch_runtime
from tests.browser.python_site import (
    PATIENCE,
    LiveLab,
    PageCell,
    build,
    core_of,
    solution_of,
    table_in,
)
from tests.browser.site import served
from tests.lessons.course import NAMES

NUMBER = re.compile(r"-?\d+(?:\.(\d+))?(?:e[-+]?\d+)?")


def agree(page, native):
    """The same words, and numbers that differ at most in their last digit."""
    texts = [str(table).replace("−", "-").replace(",", "") for table in (page, native)]
    pairs = zip(*map(NUMBER.finditer, texts), strict=False)
    return NUMBER.sub("", texts[0]) == NUMBER.sub("", texts[1]) and all(
        math.isclose(float(a[0]), float(b[0]), abs_tol=1.01 * 10.0 ** -len(b[1] or ""))
        for a, b in pairs
    )


def test_another_number_does_not_agree():
    assert agree([["mean", "−0.284"]], [["mean", "−0.285"]])
    assert not agree([["mean", "−0.284"]], [["mean", "−0.287"]])


@pytest.mark.parametrize("name", NAMES)
def test_a_core_runs_in_the_page(name, browser, tmp_path):
    core, faults = core_of(name), []
    labs = build({name: core}, tmp_path / "lessons", tmp_path / "site", fetch_runtime())[name]
    tasks = filter(None, (exercise_in(core.cells, n) for n in range(len(core.cells))))
    # No replay may play, or it would move its own control.
    with served(tmp_path / "site") as base, browser.new_context(reduced_motion="reduce") as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE)
        page.goto(f"{base}/{name}.html")
        for task in tasks:
            cell = PageCell(page, task.id)
            assert "✓" not in (said := cell.run()) and said.strip(), task.id
            assert "✓ Passed" in cell.run(solution_of(task)), task.id
        for number, space in enumerate(labs, start=1):
            # Only the opening is recorded, so any other setting comes from the page's Python.
            axis = next(a for a in reversed(space.axes) if len(a.values) > 1)
            values = space.values(space.opening)
            values[axis.name] = next(v for v in axis.values if v != values[axis.name])
            lab = LiveLab(page, number)
            lab.root.locator(".mcmc-question .mcmc-reveal").evaluate_all("b => b[0]?.click()")
            lab.choose(axis, values[axis.name])
            if not agree(lab.readout(), native := table_in(space.frame_at(values))):
                faults.append((number, lab.readout(), native))
        assert not page.locator(".needs:visible, .edit:visible").count()
    assert labs and faults == []
