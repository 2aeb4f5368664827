"""Work that waits its turn on the kernel's event loop, and that can be cut short."""

import _thread
import asyncio
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import TypeVar

Result = TypeVar("Result")


class Later:
    """One pending call. It runs between the kernel's messages, so never during a plain cell."""

    def __init__(self, action: Callable[[], object]) -> None:
        self._action = action
        self._pending: asyncio.TimerHandle | None = None

    def start(self, seconds: float) -> bool:
        """Start the wait afresh. False if this thread has no event loop to wait on."""
        self.cancel()
        try:
            self._pending = asyncio.get_running_loop().call_later(seconds, self._action)
        except RuntimeError:
            return False
        return True

    def cancel(self) -> None:
        if self._pending:
            self._pending.cancel()
            self._pending = None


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
    own = partial(action)  # a key of its own, since blocks may share an action
    try:
        _watchdog(seconds).start(own)
        yield
    finally:
        _watchdog(seconds).cancel(own)


def within(seconds: float, work: Callable[[], Result]) -> Result:
    """Raise KeyboardInterrupt in `work` after so long. Only the main thread can be interrupted.

    Between messages a kernel ignores its stop button, so nothing else could end an endless loop.
    """
    if threading.current_thread() is not threading.main_thread():
        return work()
    armed = [True]

    def interrupt(*_: object) -> None:
        if armed:
            armed.clear()
            raise KeyboardInterrupt

    before = signal.signal(signal.SIGINT, interrupt)
    try:
        with if_longer(seconds, _thread.interrupt_main):
            try:
                return work()
            finally:
                armed.clear()
    finally:
        signal.signal(signal.SIGINT, before)
