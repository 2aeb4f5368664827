"""Call a student's function safely, and turn whatever goes wrong into a kind message."""

import inspect
import io
import pickle
import random
import sys
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from types import FrameType
from typing import Any, TextIO

import numpy as np

from mcmc_core._util.checks import brief
from mcmc_core._util.types import Array

from ..lab.errors import BLANK, advice, describe
from . import _rules
from .verdict import Fault, paragraphs

# The clock only ever stops runaway code: it never decides how much work a check does.
SECONDS_FOR_A_CALL, SECONDS_FOR_A_CHECK, TICK = 8.0, 90.0, 0.1
SECONDS_OF_SILENCE = 1.5


class _Overdue(BaseException):
    """Not an Exception, so that a student's `except Exception` cannot swallow it."""


class _Discard(io.TextIOBase):
    written = False

    def write(self, text: str) -> int:
        self.written = True
        return len(text)


class Student:
    """A student's function, to be called inside `with student.watched(rng)`."""

    def __init__(self, function: Any, *parameters: str) -> None:
        self.function, self.parameters = function, parameters
        self.calls = 0
        self.seconds = SECONDS_FOR_A_CHECK  # a checker that asks for more work allows more
        self.running: tuple[Any, ...] | None = None  # the arguments of the call under way
        self.output = _Discard()
        self.used_global_random = False
        listed = ", ".join(parameters)
        if not callable(function):
            raise Fault(
                f"The checker needs a function of ({listed}), but was given {brief(function)}. "
                "Pass the function's name with no brackets after it, and the checker will call it."
            )
        try:
            with suppress(ValueError):  # a built-in may have no signature
                inspect.signature(function).bind(*parameters)
        except TypeError:
            raise Fault(
                f"Your function takes {inspect.signature(function)}, but the checker calls it "
                f"with ({listed}). Give it those parameters, in that order."
            ) from None

    def __call__(self, *args: Any) -> Any:
        self.calls += 1
        self.running = args
        try:
            if self.calls == 1:  # watching every call would make the check several times slower
                with _rules.enforced():
                    result = self.function(*args)
            else:
                result = self.function(*args)
        except Fault:
            self.running = None
            raise
        except (Exception, SystemExit) as error:
            raise Fault(self._crash(error)) from None
        self.running = None
        return result

    def _crash(self, error: Any) -> str:
        opening, self.running = f"Your code raised an error{self._where()}.", None
        return paragraphs(opening, describe(error), advice(error))

    def _where(self) -> str:
        given = zip(self.parameters, self.running or (), strict=False)
        shown = [f"{name} = {brief(v)}" for name, v in given if name != "rng" and np.size(v) < 9]
        return f" when called with {' and '.join(shown)}" if shown else ""

    @contextmanager
    def watched(self, rng: np.random.Generator) -> Iterator[None]:
        """Hide its printing, stop it if it never returns, and make np.random repeatable for it."""
        saved = _global_states()
        seed_globals(int(rng.integers(2**32)))
        self.watch_global_random()
        reason = [""]
        try:
            with (
                self._watchdog(reason),
                np.errstate(all="ignore"),
                redirect_stdout(self.output),
                redirect_stderr(self.output),  # nbgrader gives no mark to a cell that writes there
            ):
                yield
        except _Overdue:
            raise Fault(reason[0]) from None
        finally:
            np.random.set_state(saved[0])  # noqa: NPY002
            random.setstate(saved[1])

    @contextmanager
    def _watchdog(self, reason: list[str]) -> Iterator[None]:
        """Pyodide has no threads, and so no time limits: there the page must end the worker."""
        done, seen = threading.Event(), "ipykernel" in sys.modules or sys.stdout.isatty()
        arguments = (threading.get_ident(), done, reason, sys.stdout if seen else _Discard())
        watchdog = threading.Thread(target=self._watch, args=arguments)
        with suppress(RuntimeError):
            watchdog.start()
        try:
            yield
        finally:
            done.set()
            if watchdog.ident:
                watchdog.join()

    def _watch(self, thread: int, done: threading.Event, reason: list[str], screen: TextIO) -> None:
        import ctypes

        calls, in_call, in_all, line = -1, 0.0, 0.0, ""
        while not done.wait(TICK):
            in_call = in_call + TICK if self.calls == calls and self.running else 0.0
            calls, in_all = self.calls, in_all + TICK
            if in_all > SECONDS_OF_SILENCE and round(in_all / TICK) % 4 == 0:
                line = f"Checking: {calls:,} calls of your function so far…"
                print(f"\r{line}", end="", file=screen, flush=True)
            if in_call > SECONDS_FOR_A_CALL:
                reason[0] = (
                    f"Your function had not returned after {SECONDS_FOR_A_CALL:g} seconds"
                    f"{self._where()}, so it was stopped. Look for a loop that cannot end, such "
                    "as one that waits for an acceptance that never comes."
                )
            elif in_all > self.seconds:
                reason[0] = (
                    f"The check was stopped after {self.seconds:.3g} seconds and {calls:,} "
                    "calls. Your function may be right, but it is too slow to test: move any "
                    "work that is the same in every call out of it."
                )
            if reason[0] and self.running:
                # Unlike a signal, this works on every platform and off the main thread.
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(thread), ctypes.py_object(_Overdue)
                )
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=screen, flush=True)

    def watch_global_random(self) -> None:
        self.seeded = pickle.dumps(_global_states())

    def note_global_random(self) -> None:
        """Record whether the calls since `watch_global_random` drew from np.random or random."""
        self.used_global_random = pickle.dumps(_global_states()) != self.seeded

    def remarks(self) -> str:
        """Habits worth a word, which do not affect the verdict."""
        remarks = []
        if self.used_global_random and "rng" in self.parameters:
            remarks.append(
                "Your code draws from a global generator, so a seed will not repeat your run. Use "
                "`rng.normal()` and the like, and give SciPy's `rvs` `random_state=rng`."
            )
        if self.output.written:
            remarks.append("What your code printed was hidden, as the checker calls it many times.")
        return " ".join(remarks)


def _global_states() -> tuple[Any, Any]:
    return np.random.get_state(), random.getstate()  # noqa: NPY002


def seed_globals(seed: int) -> None:
    np.random.seed(seed)  # noqa: NPY002
    random.seed(seed)


def count_calls(action: Callable[[], Any]) -> int:
    """How many functions `action` calls: a measure of cost that, unlike time, is repeatable."""
    events: Counter[str] = Counter()

    def tally(frame: FrameType, event: str, _: object) -> None:
        events[event] += 1

    with _rules.observing(tally):
        action()
    return events["call"] + events["c_call"]


def count_lines(action: Callable[[], Any]) -> int:
    """How many lines `action` runs, which also sees a loop that calls nothing."""
    count, before = 0, sys.gettrace()

    def tally(frame: FrameType, event: str, _: object) -> Any:
        nonlocal count
        count += event == "line"
        return tally

    sys.settrace(tally)
    try:
        action()
    finally:
        sys.settrace(before)
    return count


def numbers(value: Any, wanted: str, subject: str = "Your function returned") -> Array:
    """`value` as a new float array, or a Fault that says what was `wanted` instead."""
    if value is ...:
        raise Fault(BLANK)
    if value is None:
        raise Fault(f"{subject} None, not {wanted}. Is a `return` missing?")
    with suppress(TypeError, ValueError):
        if (array := np.asarray(value)).dtype.kind in "fiub":
            return array.astype(float)
    raise Fault(f"{subject} {brief(value)}, not {wanted}.")
