"""`mcmc-workbook check`, on a small class with every kind of mishap."""

import contextlib
import csv
import errno
import io
import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from mcmc_core import models
from mcmc_lessons import exercise
from mcmc_workbook import cli
from mcmc_workbook.checkers import _student, _suspects, check_envelope
from mcmc_workbook.course import marking, marks
from tests.lessons.test_exercises import shown_solution
from tests.release.record import recorded

LAZINESS, TRIES, WEATHER = map(shown_solution, ["03-laziness", "02-tries", "03-weather"])
LABS = """
from mcmc_workbook.lab import Trace, lab, slider
wiring = lab(a=slider("a", 0, 1, value=0.2), panels=[Trace()])
@wiring
def used(a):
    return [a, a]
@lab(a=slider("a", 0, 1, value=0.2), panels=[Trace()])
def walk(a):
    return [a, a]
"""
DEAF = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\nwhile True: pass\n"


def released_lesson_4():
    """Right, wrong and untouched answers, two of which share the name `step`."""
    answers = {
        "04-von-mises": shown_solution("04-von-mises").replace("cosine)", "cosine, seed=5)"),
        "04-gamma": shown_solution("04-gamma").replace(" + log_hastings", ""),
    }
    for cell in recorded("6811f73", "lessons")["04_mh_proposal_scale"]:
        lookup = re.search(r'exercise\("(.*)"\)', cell)
        yield answers.get(lookup and lookup[1], cell)


def write(path, cells):
    cells = [new_code_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    path.parent.mkdir(exist_ok=True)
    nbformat.write(new_notebook(cells=cells), path)


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    write(folder / "released.ipynb", released_lesson_4())
    write(folder / ".ipynb_checkpoints" / "copy.ipynb", [TRIES])
    write(
        folder / "ann" / "mishaps.ipynb",
        [
            new_markdown_cell("A task whose cell is gone", id="03-one-way-task"),
            "%matplotlib inline\nthree = 3",
            "import os\nos._exit(1)\n" + exercise("03-bounce").starter,
            "raise ValueError('=1+1\\x1b[2J')\n" + exercise("03-friends").starter,
            WEATHER.replace("(P, 3)", "(P, three)"),
            "print('x' * 10**6)\ninput()",
            "def broken(:",
            LABS,
            LAZINESS.replace("stay = 0.2", "stay = used.run[0]"),
            LAZINESS.replace("stay = 0.2", "stay = 0.9"),
        ],
    )
    (folder / "=cut.ipynb").write_text(json.dumps(new_notebook())[:30])
    (folder / "list.ipynb").write_text("[]")
    before = {path: path.read_bytes() for path in folder.rglob("*.ipynb")}
    with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()) as shown:
        cli.main(["check", ".", "released.ipynb", "--csv", "marks.csv", "--seed", "7"])
    assert {path: path.read_bytes() for path in folder.rglob("*.ipynb")} == before
    with (folder / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file)), shown.getvalue()


@pytest.mark.slow
def test_a_class_is_marked_and_a_mishap_costs_only_what_depends_on_it(marked):
    rows, shown = marked
    assert list(rows[0]) == ["notebook", "exercise", "result", "message"]
    assert [row["notebook"] for row in rows if not row["exercise"]] == ["'=cut.ipynb", "list.ipynb"]
    assert len(rows) == 12
    assert {row["exercise"]: row["result"] for row in rows} == {
        "": "failed",
        "03-one-way": "not attempted",
        "03-bounce": "failed",
        "03-friends": "failed",
        "03-weather": "passed",
        "03-laziness": "passed",
        "04-von-mises": "passed",
        "04-two-bugs": "not attempted",
        "04-step-size": "not attempted",
        "04-burn-in": "not attempted",
        "04-gamma": "failed",
    }
    messages = {row["exercise"]: row["message"] for row in rows}
    assert "exit or crash" in messages["03-bounce"] and "ValueError: =1+1" in messages["03-friends"]
    assert "released.ipynb: 1 of 5 passed" in shown and "\x1b" not in shown + str(messages)

    variables = {"__name__": "__main__"}
    exec(shown_solution("04-von-mises").rpartition("\n")[0], variables)
    with_seed = exercise("04-von-mises").check(variables["step"], variables["mean_cosine"], seed=7)
    assert messages["04-von-mises"] == marks.printable(with_seed.message)


@pytest.mark.slow
def test_a_cell_that_never_ends_is_stopped_even_if_it_ignores_interrupts(tmp_path, monkeypatch):
    monkeypatch.setattr(marking, "SECONDS_TO_STOP", 1)
    write(path := tmp_path / "a.ipynb", [DEAF + WEATHER, "while True: pass\n" + LAZINESS, TRIES])
    results = marking.mark([path], seed=0, timeout=2, report=print)[path]
    assert [mark.result for mark in results.values()] == ["failed", "failed", "passed"]
    assert all("after 2 seconds" in results[id].message for id in ("03-weather", "03-laziness"))


@pytest.mark.slow
def test_an_interrupt_keeps_what_the_cell_has_defined(tmp_path):
    stuck = "three = 3\nimport time\ntime.sleep(600)"
    write(path := tmp_path / "a.ipynb", [stuck, WEATHER.replace("(P, 3)", "(P, three)")])
    results = marking.mark([path], seed=0, timeout=2, report=print)[path]
    assert results["03-weather"].result == "passed"


@pytest.mark.slow
def test_the_verdicts_are_a_real_kernels_whatever_the_pipes_encoding(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    cells = [
        LABS,
        "%autosave 60\n%clear\n%time d = walk(0.2)\n" + LAZINESS.replace("= 0.2", "= d[0]"),
        "1 + 2",
        "print('σ ≈ 2')\n" + WEATHER.replace("(P, 3)", "(P, _)"),
        "%%capture\n1 / 0\n" + TRIES,
        shown_solution("04-von-mises").rpartition("\n")[0],
        shown_solution("04-gamma").replace("def step", "def renamed"),
    ]
    write(path := tmp_path / "a.ipynb", cells)
    results = marking.mark([path], seed=0, timeout=60, report=print)[path]
    assert [results[id].result for id in ("03-laziness", "03-weather")] == ["passed"] * 2
    assert "ZeroDivisionError" in results["02-tries"].message
    assert results["04-gamma"].result == "failed" and "04-von-mises" in results["04-gamma"].message


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it has no such signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGKILL"])
def test_a_looping_hand_in_ends_with_the_command(name, tmp_path):
    loop = "import os, time\nopen(f'{os.getpid()}.pid', 'w')\nwhile True: time.sleep(0.01)"
    write(tmp_path / "a.ipynb", [loop, TRIES])
    code = "import signal; signal.signal(signal.SIGHUP, signal.SIG_DFL)\n"  # even under nohup
    code += "from mcmc_workbook.cli import main; main()"
    with subprocess.Popen([sys.executable, "-c", code, "check", tmp_path]) as command:
        while not (started := list(tmp_path.glob("*.pid"))):
            assert command.poll() is None
            time.sleep(0.05)
        child = psutil.Process(int(started[0].stem))
        command.send_signal(getattr(signal, name))
    with contextlib.suppress(psutil.NoSuchProcess):
        for _ in range(600):
            if child.status() == psutil.STATUS_ZOMBIE:
                return
            time.sleep(0.05)
        child.kill()
        pytest.fail("The hand-in ran on.")


def test_a_full_disk_leaves_the_old_marks(tmp_path):
    def rows():
        yield ["new"]
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    (path := tmp_path / "marks.csv").write_text("old")
    with pytest.raises(OSError, match=r"marks.csv could not be written: No space.*is kept"):
        marks.write_rows(rows(), path)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(sys.platform == "win32", reason="it has no named pipes")
def test_marks_may_be_written_to_a_pipe(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), encoding="utf-8-sig") as pipe:
        marks.write_rows([["Zoë"]], path)
        assert pipe.read() == "Zoë\n" and path.is_fifo()


def test_the_time_limits_allow_the_longest_check():
    longest = _student.SECONDS_FOR_A_CHECK * (1 + 2 * _suspects.LONGER)
    manual = (Path(__file__).parents[3] / "docs" / "marking.md").read_text(encoding="utf-8")
    advised = int(re.search(r"ExecutePreprocessor.timeout = (\d+)", manual)[1])
    assert longest < marking.SECONDS_FOR_A_CHECK == advised


def test_a_right_answer_that_warns_writes_nothing_that_nbgrader_takes_for_an_error(capsys):
    def log_envelope(x):
        print("UserWarning: careful", file=sys.stderr)  # as `warnings` does, outside pytest
        return 0.0

    assert check_envelope(log_envelope, models.beta(3, 2)) and not capsys.readouterr().err


def test_notebooks_of_one_lesson_share_a_grid(tmp_path):
    passed, failed = marks.Mark("passed", ""), marks.Mark("failed", "")
    results = {"ann": {"04-a": passed, "04-b": failed}, "bo\x1b": {"04-b": passed}, "cy": {}}
    assert marks.table(results).splitlines() == [
        "cy: no exercises",
        "",
        "notebook  04-a    04-b    passed",
        "ann       passed  failed  1 of 2",
        "bo        absent  passed  1 of 1",
        "",
        "In all: 2 passed, 1 failed, 0 not attempted.",
    ]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["missing.ipynb"], "does not exist"),
        (["empty"], "no notebooks"),
        (["a.ipynb", "--csv", "a.ipynb"], "name a file for the results"),
        (["a.ipynb", "--csv", "missing/marks.csv"], "cannot write there"),
        (["a.ipynb", "--seed", "-1"], "--seed"),
        (["a.ipynb", "--timeout", "0"], "--timeout"),
    ],
)
def test_a_mistake_is_refused_before_anything_runs(arguments, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    write(tmp_path / "a.ipynb", ["open('ran', 'w')", TRIES])
    with pytest.raises(SystemExit, match=words):
        cli.main(["check", *arguments])
    assert not (tmp_path / "ran").exists()
