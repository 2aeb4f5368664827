"""What the export puts into a site for its Python, and the worker's session, run natively."""

import io
import json
import zipfile
from hashlib import sha256

import pytest

from mcmc_workbook.course.export import export_course
from mcmc_workbook.course.web import runtime
from mcmc_workbook.course.web.needs import needed_by
from mcmc_workbook.course.web.session import Session


def names_in(archive):
    return zipfile.ZipFile(io.BytesIO(archive)).namelist()


@pytest.mark.slow
def test_with_no_network_the_export_says_so_and_builds_the_rest(course, tmp_path, monkeypatch):
    monkeypatch.setenv(runtime.CACHE_VARIABLE, str(tmp_path / "cache"))
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    said = []
    done = export_course(course, tmp_path / "site", fetch=runtime.fetch_runtime, report=said.append)
    assert done.index.exists() and not done.runs_python
    assert "recorded labs only" in said[0] and "pip said" in said[0]
    assert not list((tmp_path / "cache").iterdir()) and not (tmp_path / "site/python").exists()


def test_a_new_runtime_or_new_data_takes_new_addresses(course, tmp_path):
    def exported(content):
        files = dict.fromkeys(["pyodide.asm.wasm.gzip", "python_stdlib.zip", "numpy.zip"], content)
        export_course(course, tmp_path / "site", fetch=lambda: runtime.Runtime(files))
        return sorted((tmp_path / "site/python").iterdir())

    first = exported(b"1")
    assert "lessons/data/my counts.csv" in names_in(first[1].read_bytes())
    assert exported(b"1") == first
    (course / "data/my counts.csv").write_text("3")
    assert len(second := exported(b"2")) == 2 and not {*first} & {*second}


def test_a_full_release_gives_what_scipy_and_matplotlib_need_and_is_held_to_its_hashes(tmp_path):
    needs = {"scipy": ["numpy"], "matplotlib": ["numpy", "cycler"], "cycler": [], "pandas": []}
    packages = {}
    for name, depends in (needs | {"numpy": []}).items():
        wheel = runtime._zipped({f"{name}/__init__.py": b"", f"{name}/tests/test.py": b""})
        (tmp_path / f"{name}.whl").write_bytes(wheel)
        about = {"file_name": f"{name}.whl", "sha256": sha256(wheel).hexdigest()}
        packages[name] = {"name": name, "depends": depends, **about}
    lock = json.dumps({"packages": packages}).encode()
    files = runtime._from_release(tmp_path, lock)
    assert {*files} == {
        "scipy.whl",
        "matplotlib.whl",
        "cycler.whl",
        "numpy.zip",
        "pyodide-lock.json",
    }
    assert names_in(files["numpy.zip"]) == ["numpy/__init__.py"]
    assert json.loads(files["pyodide-lock.json"])["packages"]["matplotlib"]["depends"] == ["cycler"]
    (tmp_path / "cycler.whl").write_bytes(b"another")
    with pytest.raises(ValueError, match=r"cycler\.whl .* whole of Pyodide \d"):
        runtime._from_release(tmp_path, lock)


@pytest.mark.parametrize(
    ("sources", "needed"),
    [
        (["a = 1", "b = 2", "c = a", "c"], [0, 2]),
        (["x = 1", "def f(x): return x"], []),
        (["def f(): return a", "a = 1", "f()"], [0, 1]),
        (["a = [2, 1]", "a.sort()", "a[0] = 5", "b = 0", "a += [1]"], [0, 1, 2]),
        (["from math import *", "a = (", "pi"], [0]),
    ],
)
def test_a_cell_needs_those_that_set_or_change_what_it_reads(sources, needed):
    assert needed_by(len(sources) - 1, sources, exercises=[]) == needed


def test_cells_give_what_they_would_in_order_whatever_order_they_are_run_in():
    sources = ["a = 1", "b = a", "a = 2", "a", "a = 'mine'", "a, b"]
    session = Session([4], [None] * len(sources))

    def run(cell):
        request = {"method": "run", "cell": cell, "shown": [], "sources": sources}
        reply = session.answer(json.dumps(request))
        return reply.get("error") or "".join(each["text"] for each in reply["outputs"])

    assert [run(cell) for cell in (3, 0, 3, 4, 5)] == ["2\n", "", "2\n", "", "(2, 1)\n"]
    sources[0] = "a = 7"
    assert run(5) == "(2, 7)\n"
    sources[0] = "raise SystemExit(3)\na = 0"
    assert "SystemExit" in run(5)
