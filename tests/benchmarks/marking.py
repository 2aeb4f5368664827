"""Marking 30 hand-ins and 300: python -m tests.benchmarks marking

Each is the example assignment with its number and its written answer filled in, in a Canvas zip,
marked to a gradebook and feedback. The sampler is left undone, since a slower hand-in would only
hide what grows with the class. Memory is the peak of the command's own process, and of its tree.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from tests.benchmarks.measure import print_table
from tests.workbook.course.classes import CHANCE, WEEK2, command, hand_in, rows_of, zipped

WORDS = ("*Write your answer here.*", "The draws are too wide. " * 20)


def measure(folder, size):
    command("assign", WEEK2, assigned := folder / "week2.ipynb")
    names = {n: f"student{n}_{n}_{n}_week2.ipynb" for n in range(1, size + 1)}
    files = {name: hand_in(assigned, n, CHANCE, WORDS) for n, name in names.items()}
    (folder / "class.zip").write_bytes(zipped(files))
    flags = ["--against", WEEK2, "--gradebook", "grades.csv", "--feedback", "feedback"]
    run = [sys.executable, "-c", "from mcmc_workbook.cli import main; main()", "check", "class.zip"]
    began, own, tree = time.perf_counter(), 0, 0
    quiet = subprocess.DEVNULL
    with psutil.Popen([*run, *flags], cwd=folder, stdout=quiet, stderr=quiet) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                sizes = [each.memory_info().rss for each in [process, *process.children()]]
                own, tree = max(own, sizes[0]), max(tree, sum(sizes))
            time.sleep(0.1)
    seconds = time.perf_counter() - began
    assert [row[-1] for row in rows_of(folder / "grades.csv")[2:]] == ["2"] * size
    return seconds, own / 1e6, tree / 1e6


def main(sizes=(30, 300)):
    rows = []
    for size in sizes:
        with tempfile.TemporaryDirectory() as folder:
            rows.append((size, *measure(Path(folder), size)))
    print_table(
        "Marking a class",
        ["hand-ins", "seconds", "ratio", "MB, the command", "MB, with its workers"],
        [(n, f"{s:.0f}", f"{s / rows[0][1]:.1f}", f"{a:.0f}", f"{b:.0f}") for n, s, a, b in rows],
    )
