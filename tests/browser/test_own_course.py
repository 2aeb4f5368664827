"""The example course's own lab, data, module and exercise work in the page."""

import shutil
from pathlib import Path

import nbformat

from mcmc_workbook.checkers import load_exercises
from mcmc_workbook.course.export import export_course
from mcmc_workbook.course.web.runtime import fetch_runtime
from tests.browser.python_site import PATIENCE, LiveLab, PageCell, solution_of
from tests.browser.site import served

EXAMPLE = Path(__file__).parents[2] / "examples" / "course"


def test_a_lecturers_lesson_runs_and_checks_in_the_page(browser, tmp_path):
    course, site = shutil.copytree(EXAMPLE, tmp_path / "stat410"), tmp_path / "www" / "stat410"
    (course / "helper.py").write_text("from math import fsum")
    lesson = nbformat.read(course / "late_buses.ipynb", 4)
    lesson.cells[1].source = f"import helper\n{lesson.cells[1].source}"
    nbformat.write(lesson, course / "late_buses.ipynb")
    export_course(course, site, live=True, only=["late_buses"], fetch=fetch_runtime)
    faults = []
    with served(site) as base, browser.new_context() as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(f"{base}/late_buses.html")
        lab = LiveLab(page, 1)
        recorded = lab.root.inner_text()
        lab.slide("sigma", 2)
        lab.settle()
        assert lab.root.inner_text() != recorded

        cell = PageCell(page, "delays.csv")
        assert "total 33.7" in cell.run(
            f"{cell.source}\n\nprint(f'total {{helper.fsum(delays):.1f}}')"
        )

        cell, right = PageCell(page, "w2-walk"), load_exercises(course / "week2.py")["w2-walk"]
        assert "Not yet" in cell.run(solution_of(right).replace("** 2", "** 4"))
        assert "Passed" in cell.run(solution_of(right))
        assert "not been given out" in cell.run(f"{cell.source}\nwalk.solution()")
        assert page.get_by_text("Solution", exact=True).count() == 0
    assert faults == []
