"""Records the lessons that have changed, each in a process of its own."""

import multiprocessing
import signal
import sys
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import cast

from .._cores import usable_cores
from ..web.folder import Folder
from .recorded import Recording

MOST_WORKERS = 8


def record(recordings: list[Recording], folder: Folder, report: Callable[[str], None]) -> None:
    """Each is saved as it ends, so that a build which is stopped can carry on later."""
    context = multiprocessing.get_context("spawn")
    workers = min(MOST_WORKERS, usable_cores())
    waiting, done = list(recordings), 0
    running: dict[Connection, tuple[Recording, BaseProcess]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < workers:
                recording, (ours, theirs) = waiting.pop(0), context.Pipe(duplex=False)
                task = (recording.lesson.path, recording.opens_the_site, theirs)
                process = context.Process(target=_work, args=task, daemon=True)
                _start_ignoring_ctrl_c(process)
                theirs.close()
                running[cast(Connection, ours)] = (recording, process)
            for pipe in cast(list[Connection], wait(list(running))):
                recording, name = running[pipe][0], running[pipe][0].lesson.path.name
                try:
                    message = pipe.recv()
                except EOFError:
                    message = ValueError(f"Python stopped while it was recording {name}.")
                if isinstance(message, ValueError):
                    raise message
                if isinstance(message, list):
                    recording.save(folder, message)
                    running.pop(pipe)[1].join()
                    done += 1
                    message = f"Recorded {name}: {done} of {len(recordings)} lessons."
                report(message)
    finally:
        for _, worker in running.values():
            worker.kill()
            worker.join()


def _start_ignoring_ctrl_c(process: BaseProcess) -> None:
    """Ctrl-C would otherwise print a traceback from the child's imports."""
    if threading.current_thread() is not threading.main_thread():
        return process.start()
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        process.start()
    finally:
        signal.signal(signal.SIGINT, before)


def _work(path: Path, opens_the_site: bool, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C, and ends this process
    from .lesson import record_lesson

    sys.path.append(str(path.parent))  # as in Jupyter, a lesson may import a module beside it
    try:
        pipe.send(list(record_lesson(path, opens_the_site=opens_the_site, report=pipe.send)))
    except ValueError as error:
        pipe.send(error)
