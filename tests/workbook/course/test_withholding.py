"""With `solutions = false`, no solution is in any file of the site."""

import html
import io
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_output

from mcmc_lessons.catalogue import exercises
from mcmc_workbook.checkers import load_exercises
from mcmc_workbook.course.export import export_course
from mcmc_workbook.course.web.runtime import Runtime

pytestmark = pytest.mark.slow
EXAMPLE = Path(__file__).parents[3] / "examples" / "course"
RUNTIME = Runtime(dict.fromkeys(["pyodide.asm.wasm.gzip", "python_stdlib.zip", "numpy.zip"], b""))
THEIRS = load_exercises(EXAMPLE / "week2.py")
# What the judges would give away: the right ratio, and the right leapfrog.
IN_JUDGES = {"a ratio": "y**2 * math.exp(-y) / (x**2", "a function": "def _leapfrog(x"}


def letters(text):
    """What is left of a text however it is highlighted, escaped or indented."""
    text = html.unescape(re.sub(r"</?span[^>]*>", "", text))
    return re.sub(r"[^A-Za-z0-9*/+-]", "", re.sub(r"\\+(n|u[0-9a-f]{4})", "", text))


def contents(content):
    if zipfile.is_zipfile(io.BytesIO(content)):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return " ".join(contents(archive.read(name)) for name in archive.namelist())
    return content.decode(errors="ignore")


def found_in(site):
    text = letters(" ".join(contents(p.read_bytes()) for p in site.rglob("*") if p.is_file()))
    return {name for name, secret in secrets().items() if secret in text}


def secrets():
    found = dict(IN_JUDGES)
    for each in [*exercises(), *THEIRS.values()]:
        found |= {f"{each.id} solution": each._solution, f"{each.id} reasoning": each._reasoning}
    # A text as short as "sigma = 2" turns up by chance.
    return {name: letters(text) for name, text in found.items() if len(letters(text)) > 11}


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    """The lecturer has tried the exercise and saved it; and first exported with solutions."""
    course = shutil.copytree(EXAMPLE, tmp_path_factory.mktemp("lecturer") / "course")
    walk, notebook = THEIRS["w2-walk"], nbformat.read(course / "late_buses.ipynb", 4)
    notebook.cells[-1].source = walk._cell(walk._solution)
    shown = new_output("display_data", {"text/markdown": walk.solution().markdown})
    notebook.cells.append(new_code_cell("walk.solution()", outputs=[shown]))
    nbformat.write(notebook, course / "late_buses.ipynb")
    site, toml = course / "site", (course / "course.toml").read_text()
    (course / "course.toml").write_text(toml.replace("= false", "= true"))
    export_course(course, site, fetch=lambda: RUNTIME)
    before = found_in(site)
    (course / "course.toml").write_text(toml)
    return site, before, export_course(course, site, fetch=lambda: RUNTIME)


def test_the_search_finds_the_solutions_before_and_none_after(exported):
    site, before, done = exported
    # A few are put together as the package is imported, so no file holds them whole.
    assert len(before) > 0.95 * len(secrets()) > 100
    assert before >= {*IN_JUDGES, *(f"{id} solution" for id in THEIRS)}
    assert found_in(site) == set()
    assert done.reset == ["w2-walk"] and done.beside == ["data/delays.csv", "week2.py"]
    assert "<summary>Hint 1" in (page := (site / "04_mh_proposal_scale.html").read_text("utf-8"))
    assert "<summary>Solution" not in page


CHECKS = """
import mcmc_lessons, sys
from mcmc_lessons.catalogue import exercises
assert "packages" in mcmc_lessons.__path__[0].split(sys.argv[1])[1]
print(*(each.id for each in exercises() if not (each._solution or each._reasoning)))
for cell in sys.argv[2:]:
    code, _, check = cell.rpartition("\\n")
    exec(code, variables := {"__name__": "__main__"})
    verdict = eval(check, variables)
    print(verdict.passed, verdict.attempted)
"""


def test_the_sites_python_still_checks_what_is_safe_to_check(exported, tmp_path, monkeypatch):
    (archive,) = exported[0].glob("python/*.zip")
    shutil.unpack_archive(archive, tmp_path)
    every = {each.id: each for each in exercises()} | THEIRS
    cells = [every[id]._cell(every[id]._solution) for id in ("w2-walk", "04-gamma", "11-leapfrog")]
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "packages"))
    command = [sys.executable, "-c", CHECKS, tmp_path.name, *cells]
    done = subprocess.run(command, cwd=tmp_path / "lessons", capture_output=True, text=True)
    ids = " ".join(each.id for each in exercises())
    assert done.stdout.splitlines() == [ids, "True True", "True True", "False False"], done.stderr
