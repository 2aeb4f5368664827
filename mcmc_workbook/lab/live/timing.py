"""Work that waits its turn on the kernel's event loop, and that can be cut short."""

import asyncio
import ctypes
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import copy_context
from functools import cache, partial
from typing import TypeVar

Result = TypeVar("Result")
_stoppable: list[int] = []  # the threads that are computing for a lab


class Later:
    """One pending call. It runs between the kernel's messages, so never during a plain cell."""

    def __init__(self, action: Callable[[], object]) -> None:
        self._action = action
        self._pending: asyncio.TimerHandle | None = None

    def start(self, seconds: float) -> bool:
        """Start the wait afresh. False if this thread has no event loop to wait on."""
        self.cancel()
        try:
            self._pending = asyncio.get_running_loop().call_later(seconds, self._act)
        except RuntimeError:
            return False
        return True

    def cancel(self) -> None:
        if self._pending:
            self._pending.cancel()
            self._pending = None

    def _act(self) -> None:
        hear_stop()
        with suppress(KeyboardInterrupt):  # which would end the event loop, and the kernel
            self._action()


class _Watchdog:
    """One thread watches a whole drag: starting one for each frame would add to its cost."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._lock = threading.Lock()
        self._due: dict[Callable[[], object], float] = {}  # in order, since all wait equally long
        self._thread: threading.Thread | None = None

    def start(self, action: Callable[[], object]) -> None:
        with self._lock:
            self._due[action] = time.monotonic() + self._seconds
            if not (self._thread and self._thread.is_alive()):
                self._thread = threading.Thread(target=self._watch, daemon=True)
                self._thread.start()

    def cancel(self, action: Callable[[], object]) -> None:
        with self._lock:
            self._due.pop(action, None)

    def _watch(self) -> None:
        while True:
            with self._lock:
                if not self._due:
                    self._thread = None
                    return
                action, deadline = next(iter(self._due.items()))
                if (left := deadline - time.monotonic()) <= 0:
                    del self._due[action]
                    action()
            time.sleep(max(0, left))


_watchdog = cache(_Watchdog)


@contextmanager
def if_longer(seconds: float, action: Callable[[], object]) -> Iterator[None]:
    """Call `action` from another thread if the block lasts this long, and never after its end."""
    own = partial(copy_context().run, action)  # a key of its own; the context names the cell
    try:
        _watchdog(seconds).start(own)
        yield
    finally:
        _watchdog(seconds).cancel(own)


def within(seconds: float, work: Callable[[], Result]) -> Result:
    """Raise KeyboardInterrupt in `work` after so long, on whichever thread this is."""
    with if_longer(seconds, partial(_interrupt, threading.get_ident())):
        return work()


@contextmanager
def stoppable() -> Iterator[None]:
    """Let Jupyter's Stop end this block, even between messages or on a subshell's thread."""
    _stoppable.append(thread := threading.get_ident())
    try:
        yield
    finally:
        _stoppable.remove(thread)


@contextmanager
def passing_on_stop() -> Iterator[None]:
    """While a cell waits here for a lab on another thread, Stop is meant for that lab."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, _stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def hear_stop() -> None:
    """Stop is a signal to the main thread, which a kernel ignores between its messages."""
    on_main = threading.current_thread() is threading.main_thread()
    if on_main and signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
        signal.signal(signal.SIGINT, _stop)


def _stop(*_: object) -> None:
    threads, main = set(_stoppable), threading.get_ident()
    for thread in threads - {main}:
        _interrupt(thread)
    if main in threads:
        raise KeyboardInterrupt


def _interrupt(thread: int) -> None:
    error = ctypes.py_object(KeyboardInterrupt)
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), error)
