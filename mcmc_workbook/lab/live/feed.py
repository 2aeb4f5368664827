"""Keeps the page supplied with frames: the one in view, and those that will be wanted next.

The page holds frames of one version. Whatever might change a frame starts a new version, and the
page then drops all that it held.
"""

import io
import threading
import time
import zlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stderr, redirect_stdout
from typing import Protocol

from ..frames import pack
from ..inputs import Input
from .lookahead import FURTHEST, NEAR, Lookahead
from .timing import Later, within

QUICK_SECONDS = 0.15  # no work ahead goes past a frame that took longer
LIMIT_SECONDS = 1.0  # and a frame is given up after this long
PAUSE_SECONDS = 0.002  # between frames, in which a real request gets in
PAINT_SECONDS = 0.05  # after a lone move, while the page may need the same cores to paint it
BATCH_SECONDS = 0.025  # a message costs the page about as much as a frame does
REST_SECONDS = 1.0  # after the last move, when the kernel catches up with a page that drew alone
SKIP_SECONDS = 0.08  # at least, before a fast drag is taken to have stopped on a frame left out
CHEAP_SECONDS = 0.004  # a frame that is worth making even for a drag that rushes past it
MOST_FRAMES, MOST_BYTES = 1000, 8_000_000  # held by the page; `js/store.js` has room for these
LabSettings = Mapping[str, object]
Key = tuple[object, ...]


class Page(Protocol):
    def set_base(self, packed: bytes) -> None: ...
    def show(self, version: int, key: Key, packed: bytes, hold: bool) -> None: ...
    def deliver(self, version: int, frames: Mapping[Key, bytes]) -> None: ...


class Feed:
    """`frame_at` gives the frame for some settings, or None if that would be slow."""

    def __init__(
        self,
        page: Page,
        inputs: Mapping[str, Input],
        frame_at: Callable[[LabSettings], bytes | None],
        lock: threading.RLock,
    ) -> None:
        self._page, self._inputs, self._frame_at, self._lock = page, inputs, frame_at, lock
        self._ahead, self._worker = Lookahead(inputs), Later(self._work)
        self._base = b""
        self._settings: LabSettings = {}  # where the controls are
        self._controls: list[object] = []
        self._version, self._bytes = 0, 0
        self._held: dict[Key, int] = {}  # a checksum for each frame that the page has
        self._blocked: set[Key] = set()  # slow or failing, so nothing is made beyond them
        self._batch: dict[Key, bytes] = {}
        self._sent_at = 0.0
        self._frame_seconds = 0.0
        self._failing, self._repeatable = False, True

    def may_wait(self, settings: LabSettings) -> float:
        """The controls have moved here. For how many seconds can the page do without the kernel?"""
        self._go_to(settings)
        self._flush()
        if self._key(settings) in self._held:
            return REST_SECONDS
        spared = self._held and self._skipped(settings) and not self._ahead.slow_line
        return max(SKIP_SECONDS, 1.6 * self._ahead.interval) if spared else 0

    def show(self, settings: LabSettings, frame: bytes) -> None:
        self._go_to(settings)
        key, checksum = self._key(settings), zlib.crc32(frame)
        if self._held.get(key, checksum) != checksum:  # it draws without `seed`, say
            self._repeatable = False
            self.forget()
        self._failing = False
        if self._repeatable:
            self._note(key, frame)
        self._page.show(self._version, key, self._packed(frame), self._repeatable)

    def pin(self, settings: LabSettings, frame: bytes, *, failing: bool) -> None:
        """Show an old frame wherever the controls are, and do not let the page keep it."""
        self.forget()
        self._failing = failing
        if not failing:
            self._go_to(settings)
        self._page.show(self._version, self._key(settings), self._packed(frame), False)

    def attend(self, names: Sequence[str], stride: int = 0, *, gripping: bool = False) -> None:
        self._ahead.watch(names, stride, gripping=gripping)
        self._worker.start(PAUSE_SECONDS if stride else PAINT_SECONDS)

    def forget(self, *, even_if_empty: bool = False) -> None:
        self._worker.cancel()
        self._blocked.clear()
        if self._held or even_if_empty:
            self._version, self._bytes, self._held, self._batch = self._version + 1, 0, {}, {}
            self._page.deliver(self._version, {})

    def _go_to(self, settings: LabSettings) -> None:
        controls: list[object] = [each.control for each in self._inputs.values()]
        same = list(map(id, controls)) == list(map(id, self._controls))
        if same and settings["seed"] == self._settings.get("seed"):
            self._ahead.moved(self._settings, settings)
        else:
            self.forget()
        self._settings, self._controls = settings, controls
        self._worker.start(PAUSE_SECONDS if self._ahead.hurried else PAINT_SECONDS)

    def _key(self, settings: LabSettings) -> Key:
        return tuple(each.shown_as(settings[name]) for name, each in self._inputs.items())

    def _packed(self, frame: bytes) -> bytes:
        if not self._base:
            self._base = frame
            self._page.set_base(pack(frame))
        return pack(frame, self._base)

    def _note(self, key: Key, frame: bytes) -> None:
        if key not in self._held:
            if len(self._held) >= MOST_FRAMES or self._bytes + len(frame) > MOST_BYTES:
                self.forget()
            self._held[key] = zlib.crc32(frame)
            self._bytes += len(frame)

    def _work(self) -> None:
        """Make one frame ahead, then give way."""
        with self._lock:
            settings = self._next_wanted() if self._repeatable and not self._failing else None
            if settings is not None:
                self._make(settings)
            if settings is None or time.perf_counter() - self._sent_at > BATCH_SECONDS:
                self._flush()
            if settings is not None:
                self._worker.start(PAUSE_SECONDS)

    def _next_wanted(self) -> LabSettings | None:
        here, wanted = self._key(self._settings), []
        for ray in self._ahead.rays(self._settings):
            for distance, changes in ray:
                key = self._key(settings := {**self._settings, **changes})
                if key in self._blocked:
                    break
                if key in self._held or key == here:
                    continue
                if not self._skipped(settings):
                    wanted.append((distance, settings))
                    if distance < 1:  # in time, so nothing further along is due sooner
                        break
                elif self._ahead.slow_line:  # where a missing frame is slow to fetch, it comes last
                    wanted.append((distance + 2, settings))
        return min(wanted, key=lambda pair: pair[0])[1] if wanted else None

    def _skipped(self, settings: LabSettings) -> bool:
        return self._frame_seconds > CHEAP_SECONDS and self._ahead.skips(settings, self._settings)

    def _make(self, settings: LabSettings) -> None:
        key, began = self._key(settings), time.perf_counter()
        try:  # The student has not asked for this, so it may neither print nor complain.
            with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
                frame = within(LIMIT_SECONDS, lambda: self._frame_at(settings))
        except (Exception, KeyboardInterrupt):
            frame = None
        if frame is not None and len(frame) > MOST_BYTES / (FURTHEST + 2 * NEAR):
            frame = None  # a drag's reach of these would overflow the store, again and again
        if frame is not None:
            self._note(key, frame)
            self._batch[key] = self._packed(frame)
        seconds = time.perf_counter() - began
        self._frame_seconds += (seconds - self._frame_seconds) / 4  # a running mean
        if frame is None or seconds > QUICK_SECONDS:
            self._blocked.add(key)

    def _flush(self) -> None:
        if self._batch:
            self._page.deliver(self._version, self._batch)
            self._batch, self._sent_at = {}, time.perf_counter()
