"""The first code cell of every lesson, which installs the package on Colab."""

import builtins
import importlib.util
import json
import subprocess
import sys
from types import ModuleType, SimpleNamespace

import pytest

from mcmc_workbook.course.links import colab_link
from mcmc_workbook.course.remotes import parse_repository
from tests.lessons.course import NOTEBOOKS

LESSONS = NOTEBOOKS
PIP = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps"]


def first_code_cell(path):
    return next(c for c in json.loads(path.read_bytes())["cells"] if c["cell_type"] == "code")


SOURCE = "".join(first_code_cell(LESSONS[0])["source"])


@pytest.fixture
def colab(monkeypatch):
    """A Colab without the package. It records questions and commands, and runs nothing."""
    state = SimpleNamespace(pasted="", installed=None, status=0, questions=[], commands=[])

    def ask(question):
        state.questions.append(question)
        return state.pasted

    def run(command, **options):
        assert not options.get("shell")
        state.commands.append(command)
        return subprocess.CompletedProcess(command, state.status, "", "pip's own words")

    monkeypatch.setitem(sys.modules, "google.colab", ModuleType("google.colab"))
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: state.installed)
    monkeypatch.setattr(builtins, "input", ask)
    monkeypatch.setattr(subprocess, "run", run)
    return state


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_every_lesson_starts_with_the_same_folded_cell(path):
    cell = first_code_cell(path)
    assert "".join(cell["source"]) == SOURCE
    assert "setup" in cell["metadata"]["tags"]
    assert cell["metadata"]["cellView"] == "form"
    assert cell["metadata"]["jupyter"]["source_hidden"]
    assert cell["outputs"] == []


@pytest.mark.parametrize("on_colab", [False, True])
def test_does_nothing_elsewhere_or_once_installed(on_colab, colab, monkeypatch, capsys):
    if on_colab:
        colab.installed = object()
    else:
        monkeypatch.delitem(sys.modules, "google.colab")
    exec(SOURCE, {})
    assert (colab.questions, colab.commands, *capsys.readouterr()) == ([], [], "", "")


def blank():
    """The cell as it is before a lecturer fills in REPOSITORY."""
    lines = SOURCE.splitlines()
    return "\n".join('REPOSITORY = ""' if line.startswith("REPOSITORY") else line for line in lines)


@pytest.mark.parametrize("branch", ["main", "v1.0", "term/2"])
def test_installs_what_a_colab_link_points_at(branch, colab):
    repository = parse_repository("github.com/o-1/my.repo", branch=branch)
    colab.pasted = colab_link(repository, "notebooks/00_start_here.ipynb") + "#scrollTo=x "
    exec(blank(), {})
    assert colab.commands == [[*PIP, f"git+https://github.com/o-1/my.repo.git@{branch}"]]


@pytest.mark.parametrize(
    ("pasted", "ref"),
    [
        ("https://github.com/o/r", ""),
        ("github.com/o/r.git", ""),
        ("https://github.com/o/r/tree/v2/", "@v2"),
        ("https://colab.research.google.com/github/o/r/blob/HEAD/notebooks/a.ipynb", ""),
        ("https://colab.research.google.com/github/o/r/blob/a%2Fb/notebooks/a.ipynb?hl=fr", "@a/b"),
    ],
)
def test_other_addresses(pasted, ref, colab):
    colab.pasted = pasted
    exec(blank(), {})
    assert colab.commands == [[*PIP, f"git+https://github.com/o/r.git{ref}"]]


def test_nobody_is_asked_once_a_lecturer_fills_in_the_address(colab):
    exec(blank().replace('REPOSITORY = ""', 'REPOSITORY = "https://github.com/o/r"'), {})
    assert (colab.questions, colab.commands) == ([], [[*PIP, "git+https://github.com/o/r.git"]])


@pytest.mark.parametrize(
    "pasted",
    [
        "",
        "https://colab.research.google.com/drive/1abc",
        "https://github.com.example.org/o/r",
        "https://github.com/o/r; echo hello",
        "https://github.com/o/r/tree/--help",
        "https://github.com/o/r\n--upgrade",
    ],
)
def test_anything_else_installs_nothing(pasted, colab):
    colab.pasted = pasted
    with pytest.raises(ValueError, match="Run this cell again"):
        exec(blank(), {})
    assert colab.commands == []


def test_a_failed_install_shows_why(colab):
    colab.pasted, colab.status = "github.com/o/r", 1
    with pytest.raises(RuntimeError, match="pip's own words"):
        exec(blank(), {})
