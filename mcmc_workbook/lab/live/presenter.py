"""Joins a lab to its widgets. It is made only when the lab is shown in Jupyter."""

import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any
from weakref import WeakSet

from .. import errors
from ..controls import Choice, Control, Replay, Slider
from ..core import SLOW_SECONDS, Lab
from ..experiment import Outcome
from ..reruns import get_ipython
from ..screen import Screen
from .cell import show_no_kernel_line
from .feed import LIMIT_SECONDS, QUICK_SECONDS, LabSettings
from .painters import Painters
from .timing import Later, hear_stop, if_longer, passing_on_stop, stoppable, within

WAITING_SECONDS = 1.0  # into a cell, when the labs say that they cannot answer
QUEUED_SECONDS = 0.5  # after Stop, within which a move was made while the code was stuck
_shown: "WeakSet[Presenter]" = WeakSet()


class Presenter:
    """A moved widget asks the lab for new settings, and the lab has each outcome drawn here."""

    def __init__(self, lab: Lab) -> None:
        self._lab, self._moving = lab, False
        self._rest = Later(lab._settle)
        self._stopped_at, self._cell = -math.inf, ExitStack()
        self.screen = self._build_screen()
        self.painters = Painters(lab, self.screen, self._frame_ahead)

    def display(self) -> None:
        self.painters.prepare()
        if hasattr(get_ipython(), "kernel"):
            show_no_kernel_line()
            Later(hear_stop).start(0)
        self.screen.display()
        _shown.add(self)

    def draw(self, compute: Callable[[], Outcome]) -> Outcome:
        self._rest.cancel()
        if time.monotonic() - self._stopped_at < QUEUED_SECONDS:  # one Stop is enough for a drag
            compute = partial(within, LIMIT_SECONDS, compute)
        with ExitStack() as waits, if_longer(SLOW_SECONDS, self.screen.show_busy):
            stuck = partial(self._still_running, waits)
            with if_longer(errors.STILL_RUNNING_SECONDS, stuck), stoppable():
                outcome = compute()
            self.painters.show(outcome)
        self._stopped_at = -math.inf
        self.screen.show_done()
        self.screen.follow_drags(self._lab._experiment.seconds < SLOW_SECONDS)
        return outcome

    def fail(self, error: BaseException) -> None:
        self.painters.fail()
        self.screen.show_error(errors.explain(error))
        if isinstance(error, KeyboardInterrupt):
            self._stopped_at = time.monotonic()

    def before_cell(self) -> None:
        """A cell may change anything that a frame depends on, and keeps the lab waiting."""
        self.after_cell()
        self._cell.callback(self.screen.show_waiting, False)
        self._cell.enter_context(if_longer(WAITING_SECONDS, self.screen.show_waiting))

    def after_cell(self) -> None:
        self._cell.close()
        with passing_on_stop(), self._lab._lock:
            self.painters.forget()

    def move(self, settings: LabSettings) -> None:
        """Put the widgets at these settings, with no update."""
        with self._quietly():
            for name in settings.keys() - {"seed"}:
                self.screen.inputs[name].set(settings[name])

    def offer(self, controls: Mapping[str, Control]) -> None:
        """Change what some widgets offer, and put them at their new defaults, with no update."""
        with self._quietly():
            for name, control in controls.items():
                shown = self.screen.inputs[name]
                shown.control = control
                if isinstance(control, Choice):
                    shown.widget.options = list(control.options)
                shown.set(control.value)

    def update(self) -> None:
        """Draw where the controls are; or wait, if the page holds that frame already."""
        seconds = self.painters.may_wait(self._lab._wanted)
        if not (seconds and self._rest.start(seconds)):
            self._lab._settle()
        self.painters.touched()

    def close(self) -> None:
        _shown.discard(self)
        self._cell.close()
        self._rest.cancel()
        self.painters.close()
        self.screen.close()

    def _still_running(self, waits: ExitStack) -> None:
        self.screen.show_busy(errors.STILL_RUNNING)
        for other in set(_shown) - {self}:
            other.screen.show_waiting()
            waits.callback(other.screen.show_waiting, False)

    def _build_screen(self) -> Screen:
        lab, controls = self._lab, dict(self._lab.controls)
        for name, control in controls.items():
            if type(control) is Slider:  # a preset's value is a stop that a drag can reach too
                named = {each[name] for each in lab.presets.values() if name in each}
                controls[name] = replace(control, stops=tuple(sorted({*control.stops, *named})))
        presets = {label: partial(lab._apply, each) for label, each in lab.presets.items()}
        actions: dict[str, Callable[[], None]] = {}
        if lab._is_random:
            actions["New run"] = lambda: lab._apply({"seed": lab._wanted["seed"] + 1})
        actions["Reset"] = partial(lab._apply, lab.defaults)
        screen = Screen(controls, self._moved, presets, actions)
        for label, each in lab.presets.items():
            if any(isinstance(controls.get(name), Replay) for name in each):
                screen.presets[label].add_class("mcmc-to-a-step")  # where the player is to stop
        return screen

    def _moved(self) -> None:
        with self._lab._lock:
            if not self._moving:
                self._lab._request({name: each.get() for name, each in self.screen.inputs.items()})
                self.update()

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        self._moving = True
        try:
            yield
        finally:
            self._moving = False

    def _frame_ahead(self, settings: Mapping[str, Any]) -> bytes | None:
        lab = self._lab
        if lab._experiment.seconds > QUICK_SECONDS and lab._experiment.must_run(settings):
            return None
        return lab._encoder.encode(lab._evaluate(settings))
