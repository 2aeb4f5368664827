"""Chooses a lab's painter: the canvas where the page can run it, and otherwise Matplotlib."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from ..core import Lab
from ..experiment import Outcome
from ..frames import about
from ..readout import readout_html
from ..screen import Screen
from .feed import Feed, LabSettings
from .link import Link, canvas_may_load
from .question import Question
from .timing import Later

GRACE_SECONDS = 2.0  # for the canvas to say that it has loaded, once the lab is on a page


class Painters:
    """The canvas is taken to work, until a page that shows the lab stays silent too long."""

    def __init__(
        self, lab: Lab, screen: Screen, frame_at: Callable[[LabSettings], bytes | None]
    ) -> None:
        self._screen, self._picture, self._encoder = screen, lab._picture, lab._encoder
        self._predict, self._guess, self._lock = lab.predict, lab._guess, lab._lock
        self._question: Question | None = None
        self._outcome: Outcome
        self._failing = self._displayed = self._loaded = self._awaited = False
        self._grace = Later(lambda: self._switch(canvas=False))
        self._feed: Feed | None = None  # while the canvas paints
        self._link: Link | None = None
        if canvas_may_load():
            self._link = Link(self._heard)
            self._link.observe(lambda change: vars(self._guess).update(change.new), "guess")
            self._feed = self._canvas_feed = Feed(self._link, screen.inputs, frame_at, lab._lock)
            screen.add_canvas(self._link, self._encoder.height, self._await_canvas)
        screen.mark("on-canvas", self.on_canvas)

    @property
    def on_canvas(self) -> bool:
        return self._feed is not None

    def prepare(self) -> None:
        """Call this as the lab goes on the page."""
        self._displayed = True
        if self._link is not None:
            self._link.guess = asdict(self._guess)
            controls = {name: each.widget for name, each in self._screen.inputs.items()}
            self._link.load(about(self._encoder.controls, self._predict), controls)
        if self._predict and not self.on_canvas and self._question is None:
            self._question = Question(self._predict, self._guess, self._screen)

    def touched(self) -> None:
        self._await_canvas()
        if self._question is not None and not self.on_canvas:
            self._question.touched()

    def may_wait(self, settings: LabSettings) -> float:
        return 0 if self._feed is None else self._feed.may_wait(settings)

    def show(self, outcome: Outcome) -> None:
        if self._feed is not None:
            self._feed.show(outcome.settings, self._encoder.encode(outcome))
        else:
            jpeg = self._picture.jpeg(outcome.plots, self._screen.low_density.value)
            readings = list(outcome.readings.values())
            readout = readout_html(readings, outcome.notes, self._encoder.source)
            self._screen.show_picture(jpeg, readout)
        self._outcome, self._failing = outcome, False

    def fail(self) -> None:
        """The page may have drawn other frames since the last good one, so go back to that."""
        self._failing = True
        self._pin()

    def forget(self) -> None:
        if self._feed is not None:
            self._feed.forget()

    def close(self) -> None:
        self._grace.cancel()
        self.forget()
        self._feed = None
        self._picture.release()

    def _pin(self) -> None:
        if self._feed is not None:
            frame = self._encoder.encode(self._outcome)
            self._feed.pin(self._outcome.settings, frame, failing=self._failing)

    def _await_canvas(self) -> None:
        if self.on_canvas and self._displayed and not (self._loaded or self._awaited):
            self._awaited = self._grace.start(GRACE_SECONDS)

    def _heard(self, message: dict[str, Any]) -> None:
        with self._lock:
            if "loaded" in message:
                self._loaded = True
                self._grace.cancel()
                self._switch(canvas=message["loaded"])
                self._canvas_feed.forget(even_if_empty=True)  # a new page holds nothing
            elif self._feed is not None:
                self._feed.attend(message["sliders"], message["stride"], gripping="grip" in message)

    def _switch(self, *, canvas: bool) -> None:
        with self._lock:
            if canvas == self.on_canvas:
                return
            self.forget()
            self._feed = self._canvas_feed if canvas else None
            self._screen.mark("on-canvas", canvas)
            if canvas:
                self._screen.show_picture(b"", "")
                self._picture.release()
                self._pin()
            else:
                self.show(self._outcome)
            self.prepare()
