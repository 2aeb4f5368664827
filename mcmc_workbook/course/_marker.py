"""The process that runs one notebook for `marking.py`: a job in, and events out, as JSON."""

import json
import os
import re
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO
from unittest import mock
from uuid import uuid4

from IPython.core.interactiveshell import ExecutionResult, InteractiveShell
from traitlets.config import Config

from ..checkers import Exercise, Verdict, load_exercises
from ..checkers._ownership import LOOKUP
from ..lab import host
from ..lab.errors import describe
from .marks import BY_HAND, FAILED, NOT_ATTEMPTED, PASSED
from .questions import read_questions

LONGEST_MESSAGE = 4000
_CHECK = Exercise.check


class _Shell(InteractiveShell):
    """Jupyter's Python, with nothing to show anything on."""

    def enable_matplotlib(self, gui: str | None = None) -> tuple[str, str]:
        return "agg", "agg"

    def ask_exit(self) -> None:
        raise SystemExit

    def showtraceback(self, *args: object, **options: object) -> None:
        pass  # IPython takes long to lay one out


class _Marker:
    """Takes each verdict as it is given, since later cells reuse the names of the answers."""

    def __init__(self, job: dict[str, Any], send: Callable[..., None]) -> None:
        self.job, self.send = job, send
        self.questions = read_questions(Path(job["against"])) if job["against"] else {}
        self.checked: set[str] = set()
        self.error: BaseException | None = None

    def run(self, shell: _Shell, cell: str) -> None:
        self.error = None
        if re.search(r"(?m)(^|=)\s*%", cell):
            from ipykernel.zmqshell import KernelMagics  # slow to import, and seldom needed

            shell.register_magics(KernelMagics)
        shell.run_cell(cell, store_history=True)
        if self.error:
            self.send("error", describe(self.error)[:LONGEST_MESSAGE])
            return
        # An answer whose check has been deleted is still an answer.
        for id in {found["id"] for found in LOOKUP.finditer(cell)} & set(self.questions):
            names = self.questions[id]._names
            if id not in self.checked and all(name in shell.user_ns for name in names):
                self.judge(self.questions[id], [shell.user_ns[name] for name in names])

    def after_cell(self, outcome: ExecutionResult | None) -> None:
        """Also hears of the cell within a %%capture, whose error goes no further."""
        if outcome:
            self.error = self.error or outcome.error_before_exec or outcome.error_in_exec

    def check(self, exercise: Exercise, *answers: object) -> Verdict:
        verdict = self.judge(self.questions.get(exercise.id, exercise), list(answers))
        # A notebook that could see a hidden judge's verdict could try answers until one passed.
        return _CHECK(exercise, *answers) if exercise._withheld else verdict

    def judge(self, exercise: Exercise, answers: list[object]) -> Verdict:
        self.checked.add(exercise.id)
        self.send("checking")
        try:
            verdict = self._verdict(exercise, answers)
            result = PASSED if verdict.passed else FAILED if verdict.attempted else NOT_ATTEMPTED
        except Exception as error:
            verdict = Verdict(False, f"The exercise's judge raised an error. {describe(error)}")
            result = BY_HAND if self.questions else FAILED
        picture = ""
        with suppress(Exception):  # a plot that cannot be drawn costs no mark
            if self.job["pictures"] and verdict.png:
                picture = os.path.join(self.job["pictures"], f"{uuid4().hex}.png")
                Path(picture).write_bytes(verdict.png)
        self.send("verdict", exercise.id, result, verdict.message[:LONGEST_MESSAGE], picture)
        return verdict

    def _verdict(self, exercise: Exercise, answers: list[object]) -> Verdict:
        if exercise.numbers and exercise.id in self.questions:
            if not self.job["student"]:
                return Verdict(False, "STUDENT_ID is not filled in, so you have no numbers.")
            exercise = exercise.for_student(self.job["student"])
        return _CHECK(exercise, *answers, seed=self.job["seed"])


def _obey(orders: TextIO) -> None:
    """A line means stop this cell, on any platform. The end means that our parent has gone."""
    for _ in orders:
        if sys.platform == "win32":
            signal.raise_signal(signal.SIGINT)
        else:
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    if sys.platform != "win32":
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)


def main() -> None:
    orders = os.fdopen(os.dup(0), encoding="utf-8")
    events = os.fdopen(os.dup(1), "w", encoding="utf-8")
    job = json.loads(orders.readline())
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    threading.Thread(target=_obey, args=[orders], daemon=True).start()

    def send(*event: object) -> None:
        print(json.dumps(event), file=events, flush=True)

    marker = _Marker(job, send)
    for file, source in job["files"].items():
        load_exercises(file, source=source)
    shell = _Shell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    shell.display_formatter.active_types = ["text/plain"]  # type: ignore[union-attr]
    shell.events.register("post_run_cell", marker.after_cell)
    os.chdir(job["folder"])
    sys.path.append(job["folder"])
    with (
        mock.patch.object(Exercise, "check", lambda *given, **_: marker.check(*given)),
        host.receiving(lab=lambda _: None),
    ):
        for number, cell in enumerate(job["cells"]):
            send("cell", number)
            marker.run(shell, cell)
    send("finished")


if __name__ == "__main__":
    main()
