"""Every lesson's core in the page: its labs give native numbers, and its solutions pass."""

import math
import re

import numpy as np
import pytest

from mcmc_workbook.course.reading import exercise_in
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

# Long runs of HMC amplify a difference in the last bit, until they are other runs.
HAMILTONIAN = [name for name in NAMES if name[:2] in ("10", "11", "12")]


def agree(page, native):
    """The same words, and numbers that differ at most in their last digit."""
    texts = plain(page), plain(native)
    pairs = zip(*map(NUMBER.finditer, texts), strict=False)
    return NUMBER.sub("", texts[0]) == NUMBER.sub("", texts[1]) and all(
        math.isclose(float(a[0]), float(b[0]), abs_tol=1.01 * 10.0 ** -len(b[1] or ""))
        for a, b in pairs
    )


def is_typical(page, space):
    """Each number lies within 6 sd of the mean of eight native runs."""
    opening = space.values(space.opening)
    tables = [table_in(space.frame_at(opening | {"seed": seed})) for seed in range(1, 9)]
    runs = np.array([numbers_in(table) for table in tables])
    # A number from the lesson's one fit is the same in every run. Its MCSE is about 0.2% of it.
    errors = np.hypot(runs.std(0, ddof=1), 0.002 * runs.mean(0))
    return (abs(numbers_in(page) - runs.mean(0)) <= 6 * errors).all()


def numbers_in(table):
    return [float(found[0]) for found in NUMBER.finditer(plain(table))]


def plain(table):
    return str(table).replace("−", "-").replace(",", "")


def test_another_number_does_not_agree():
    assert agree([["mean", "−0.284"]], [["mean", "−0.285"]])
    assert not agree([["mean", "−0.284"]], [["mean", "−0.287"]])


@pytest.mark.parametrize("name", NAMES)
def test_a_core_runs_in_the_page(name, browser, runtime, tmp_path):
    core, faults = core_of(name), []
    labs = build({name: core}, tmp_path / "lessons", tmp_path / "site", runtime)[name]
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
            shown, native = lab.readout(), table_in(space.frame_at(values))
            if not (agree(shown, native) or (name in HAMILTONIAN and is_typical(shown, space))):
                faults.append((number, shown, native))
        assert not page.locator(".needs:visible, .edit:visible").count()
    assert labs and faults == []
