"""Run students' notebooks, each in a process of its own, and collect their exercises' verdicts."""

import asyncio
import json
import os
import re
import signal
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import nbformat

from ._cores import usable_cores
from .marks import FAILED, NOT_ATTEMPTED, RESULTS, UNREADABLE, Mark, Marks

# The checkers stop runaway code themselves, so a check's limit is only for what they cannot stop.
SECONDS_TO_START, SECONDS_FOR_A_CHECK, SECONDS_TO_STOP = 120, 200, 3
_LOOKUP = re.compile(r"""(?:(\w+)\s*=\s*)?\bexercise\(\s*["'](\d\d-[a-z0-9-]+)["']""")
NEVER_CHECKED = Mark(NOT_ATTEMPTED, "No cell calls this exercise's check.")


def find_notebooks(paths: Iterable[Path]) -> list[Path]:
    """Each file named, and those under each folder, apart from checkpoints and hidden copies."""
    found: dict[Path, Path] = {}
    for path in paths:
        if not path.exists():
            raise ValueError(f"{path} does not exist. Name notebooks, or folders of them.")
        inside = [
            file
            for file in sorted(path.rglob("*.[iI][pP][yY][nN][bB]"))
            if not file.is_dir() and not any(p[0] == "." for p in file.relative_to(path).parts)
        ]
        if path.is_dir() and not inside:
            raise ValueError(f"There are no notebooks in {path}.")
        for file in inside or [path]:
            found.setdefault(file.resolve(), file)
    return list(found.values())


def mark(
    paths: list[Path], *, seed: int, timeout: float, report: Callable[[int, Path], None]
) -> dict[Path, Marks]:
    """`timeout` is for one cell, apart from its checks. `report` hears of each notebook done."""
    notebooks = [_read(path) for path in paths]  # before any student's code has run
    done: list[Path] = []

    async def one(notebook: _Notebook, cores: asyncio.Semaphore) -> None:
        async with cores:
            while notebook.cells and not await _run(notebook, seed, timeout):
                pass
        done.append(notebook.path)
        report(len(done), notebook.path)

    async def every() -> None:
        cores = asyncio.Semaphore(usable_cores())
        await asyncio.gather(*(one(notebook, cores) for notebook in notebooks))

    asyncio.run(every())
    return {notebook.path: notebook.marks for notebook in notebooks}


@dataclass
class _Notebook:
    path: Path
    marks: Marks
    cells: list[str] = field(default_factory=list)  # of code; emptied once one proves fatal
    checked_in: list[list[str]] = field(default_factory=list)  # each cell's exercises

    def note(self, id: str, mark: Mark) -> None:
        if RESULTS.index(mark.result) >= RESULTS.index(self.marks.get(id, NEVER_CHECKED).result):
            self.marks[id] = mark

    def blame(self, n: int, trouble: str, judged: set[str]) -> None:
        """Fail the exercises that cell n would have checked, had it got that far."""
        for id in set(self.checked_in[n]) - judged:
            self.note(id, Mark(FAILED, f"Code cell {n + 1} {trouble}"))

    def lose(self, n: int, trouble: str, judged: set[str]) -> bool:
        """Cell n cost the process. True if there is no use in running the rest without it."""
        self.blame(n, trouble, judged)
        if self.cells[n]:
            self.cells[n] = ""
            return False
        for later in range(n, len(self.cells)):  # it was empty, so the cause lies elsewhere
            self.blame(later, "was never reached, because Python kept crashing.", set())
        return True


def _read(path: Path) -> _Notebook:
    try:
        document = nbformat.reader.reads(path.read_text(encoding="utf-8-sig"))
        cells = nbformat.convert(document, 4).cells
        code = ["".join(cell.source) for cell in cells if cell.cell_type == "code"]
        # A task that has lost its code cell is still known by the id of its own cell.
        tasks = [re.fullmatch(r"(\d\d-[a-z0-9-]+)-task", str(cell.get("id"))) for cell in cells]
    except Exception as error:  # nbformat raises all sorts for a damaged file
        reason = (
            error.strerror if isinstance(error, OSError) else "It is damaged, or not a notebook"
        )
        return _Notebook(path, {UNREADABLE: Mark(FAILED, f"This file cannot be read. {reason}.")})
    live = [re.sub(r"(?m)^\s*#.*", "", cell) for cell in code]
    ids = [task[1] for task in tasks if task] + [id for _, id in _LOOKUP.findall("\n".join(live))]
    names: dict[str, str] = {}
    checked_in = []
    for cell in live:
        names |= dict(_LOOKUP.findall(cell))
        callers = re.findall(r"(\w*)\.check\(", cell)  # "" where it follows the lookup directly
        checked_in.append([names[name] for name in callers if name in names])
    needed = code if any("exercise" in cell for cell in live) else []
    return _Notebook(path, dict.fromkeys(ids, NEVER_CHECKED), needed, checked_in)


async def _run(notebook: _Notebook, seed: int, timeout: float) -> bool:
    """False if a cell cost the process. That cell is then emptied, so the next run skips it."""
    threads = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", f"{__package__}._marker"),
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
        env={**threads, **os.environ, "MPLBACKEND": "agg"},
        start_new_session=True,
    )
    assert process.stdin and process.stdout
    job = {"folder": str(notebook.path.resolve().parent), "cells": notebook.cells, "seed": seed}
    n, limit, late, judged = None, float(SECONDS_TO_START), "", set[str]()
    try:
        process.stdin.write(json.dumps(job).encode() + b"\n")
        while True:
            try:
                line = await asyncio.wait_for(process.stdout.readline(), limit)
            except TimeoutError:
                hopeless = late or n is None or sys.platform == "win32"
                late = late or f"had not finished after {limit:g} seconds, and was stopped."
                if hopeless:
                    break
                # An interrupt keeps whatever the cell has defined so far.
                limit = SECONDS_TO_STOP
                with suppress(ProcessLookupError):
                    process.send_signal(signal.SIGINT)
                continue
            match json.loads(line or "null"):
                case ["cell", number]:
                    n, limit, late, judged = number, timeout, "", set()
                case ["checking"] if not late:
                    limit = max(timeout, SECONDS_FOR_A_CHECK)
                case ["verdict", id, result, message]:
                    notebook.note(id, Mark(result, message))
                    judged.add(id)
                    limit = limit if late else timeout
                case ["error", text] if n is not None:
                    notebook.blame(n, late or f"raised an error. {text}", judged)
                case ["finished"]:
                    return True
                case None:
                    break
    finally:
        _kill(process)
        await process.wait()
    if n is None:
        raise OSError(
            "Python could not be started to run the notebooks. Install the workbook again."
        )
    return notebook.lose(n, late or "made Python exit or crash.", judged)


def _kill(process: asyncio.subprocess.Process) -> None:
    with suppress(ProcessLookupError, PermissionError):
        if sys.platform == "win32":
            process.kill()
        else:  # with anything that the notebook started
            os.killpg(process.pid, signal.SIGKILL)
