"""Run students' notebooks, each in a process of its own, and collect their exercises' verdicts."""

import asyncio
import json
import os
import re
import signal
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import gettempdir
from typing import Any

from ..checkers._ownership import LOOKUP
from ..checkers.definition import WRITTEN
from ._cores import usable_cores
from .assignment import student_version
from .hand_ins import find_hand_ins
from .marks import BY_HAND, FAILED, NOT_ATTEMPTED, PASSED, UNREADABLE, Mark, Marks
from .questions import Questions, code_in, read_cells, read_questions, written_answer

# The checkers stop runaway code themselves, so a check's limit is only for what they cannot stop.
SECONDS_TO_START, SECONDS_FOR_A_CHECK, SECONDS_TO_STOP = 120, 900, 3
NEVER_CHECKED = Mark(NOT_ATTEMPTED, "No cell calls this exercise's check.")
_WORST_TO_BEST = (NOT_ATTEMPTED, FAILED, BY_HAND, PASSED)


def find_notebooks(paths: Iterable[Path]) -> list[Path]:
    """Each file named, and those under each folder, apart from checkpoints and hidden copies."""
    return [file.path for file in find_hand_ins([*paths], Path(gettempdir())) if not file.problem]


def mark(
    paths: list[Path],
    *,
    seed: int,
    timeout: float,
    report: Callable[[int, Path], None],
    against: Path | None = None,
    student_ids: Mapping[Path, str] | None = None,
    pictures: Path | None = None,
) -> dict[Path, Marks]:
    """`timeout` is for one cell, apart from its checks. `report` hears of each notebook done.

    The questions and judges are those of the file `against`, if given, with the numbers of
    `student_ids`. The verdicts' plots are saved in the folder `pictures`.
    """
    questions = read_questions(against) if against else {}
    job: dict[str, Any] = {"seed": seed, "pictures": pictures and str(pictures), "files": {}}
    job["against"] = against and str(against)
    # For a notebook that has lost its set-up cell, or was handed in without the file beside it.
    for file in filter(None, {question._file for question in questions.values()}):
        with suppress(ValueError, OSError):
            job["files"][file] = student_version(Path(job["against"]).with_name(file))
    results: dict[Path, Marks] = {}
    waiting = iter(paths)

    async def one_at_a_time() -> None:
        for path in waiting:
            notebook = _read(path, questions)
            own = job | {"student": (student_ids or {}).get(path, "")}
            while notebook.cells and not await _run(notebook, own, timeout):
                pass
            results[path] = notebook.marks
            report(len(results), path)

    async def every() -> None:
        await asyncio.gather(*(one_at_a_time() for _ in range(usable_cores())))

    asyncio.run(every())
    return {path: results[path] for path in paths}


@dataclass
class _Notebook:
    path: Path
    marks: Marks
    cells: list[str] = field(default_factory=list)  # of code; emptied once one proves fatal
    checked_in: list[list[str]] = field(default_factory=list)  # each cell's exercises
    questions: Questions = field(default_factory=dict)  # if given, nothing else is marked

    def note(self, id: str, mark: Mark) -> None:
        """The better result stands."""
        ranks = [_WORST_TO_BEST.index(m.result) for m in (self.marks.get(id, NEVER_CHECKED), mark)]
        if ranks[0] <= ranks[1] and (id in self.questions or not self.questions):
            self.marks[id] = mark

    def judged(self, id: str, mark: Mark) -> None:
        """Where students have no judge, the last answer stands, so that listing guesses fails."""
        asked = self.questions.get(id)
        if asked and asked._file and not asked._self_check and mark.result != NOT_ATTEMPTED:
            self.marks[id] = mark
        self.note(id, mark)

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


def _read(path: Path, questions: Questions) -> _Notebook:
    try:
        cells = read_cells(path)
    except ValueError as error:
        return _Notebook(path, {UNREADABLE: Mark(FAILED, str(error))})
    code = code_in(cells)
    # A task that has lost its code cell is still known by the id of its own cell.
    ids = [cell["id"].removesuffix("-task") for cell in cells if cell["id"].endswith("-task")]
    names = {question._judge.__name__: id for id, question in questions.items()}
    checked_in = []
    for cell in code:
        lookups = LOOKUP.findall(cell)
        names |= {name: id for name, _, id in lookups}
        live = re.sub(r"(?m)^\s*#.*", "", cell)
        callers = re.findall(r"(\w*)\.check\(", live)  # "" where it follows the lookup directly
        checked_in.append([names[name] for name in callers if name in names])
        ids += [id for _, _, id in lookups] + checked_in[-1]
    marks = dict.fromkeys(questions or ids, NEVER_CHECKED)
    for id, question in questions.items():
        if question.kind == WRITTEN:
            answered = written_answer(cells, question, questions)
            marks[id] = (
                Mark(BY_HAND, "") if answered else Mark(NOT_ATTEMPTED, "Nothing is written.")
            )
            ids += [id] * bool(answered)
    if questions and not set(ids) & set(questions):
        return _Notebook(path, {UNREADABLE: Mark(FAILED, "It has none of the exercises set.")})
    needed = code if ids or any(".check(" in cell for cell in code) else []
    return _Notebook(path, marks, needed, checked_in, questions)


async def _run(notebook: _Notebook, job: dict[str, Any], timeout: float) -> bool:
    """False if a cell cost the process. That cell is then emptied, so the next run skips it."""
    threads = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-X", "utf8", "-m", f"{__package__}._marker"),
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
        env={**threads, **os.environ, "MPLBACKEND": "agg", "PYTHONIOENCODING": "utf-8:replace"},
        start_new_session=True,
    )
    assert process.stdin and process.stdout
    job = job | {"folder": str(notebook.path.resolve().parent), "cells": notebook.cells}
    n, limit, late, judged = None, float(SECONDS_TO_START), "", set[str]()
    try:
        process.stdin.write(json.dumps(job).encode() + b"\n")
        while True:
            try:
                line = await asyncio.wait_for(process.stdout.readline(), limit)
            except TimeoutError:
                hopeless = late or n is None
                late = late or f"had not finished after {limit:g} seconds, and was stopped."
                if hopeless:
                    break
                # An interrupt keeps whatever the cell has defined so far.
                limit = SECONDS_TO_STOP
                process.stdin.write(b"stop\n")
                continue
            match json.loads(line or "null"):
                case ["cell", number]:
                    n, limit, late, judged = number, timeout, "", set()
                case ["checking"] if not late:
                    limit = max(timeout, SECONDS_FOR_A_CHECK)
                case ["verdict", id, result, message, picture]:
                    notebook.judged(id, Mark(result, message, picture))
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
        process.stdin.close()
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
