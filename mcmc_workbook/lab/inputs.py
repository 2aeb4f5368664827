"""The ipywidgets behind each kind of control."""

import bisect
import math
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets
from traitlets import Int

from .controls import Choice, Control, Replay, Slider, Switch

FASTEST_JPEGS = 10  # a second


def button(label: str, action: Callable[[], Any], tooltip: str = "") -> widgets.Button:
    made = widgets.Button(description=label, tooltip=tooltip or label)
    made.on_click(lambda _: action())
    return made


class Input:
    """`widget` holds the value. Only a slider has `stops`, and only a replay has `buttons`."""

    stops: Sequence[float] = ()
    buttons: Sequence[widgets.Widget] = ()

    def __init__(self, control: Any) -> None:
        self.control = control
        self.box = self.widget = self._build()

    def place_of(self, value: Any) -> int:
        return bisect.bisect_left(self.stops, value)

    def shown_as(self, value: Any) -> object:
        """What the page's copy of the widget holds at this value: a label, a step or a tick."""
        return value

    def _build(self) -> widgets.Widget:
        return widgets.Checkbox(self.control.value, description=self.control.label, indent=False)

    def get(self) -> Any:
        return self.widget.value

    def set(self, value: Any) -> None:
        self.widget.value = value


class _Slider(widgets.SelectionSlider):
    # Echoing each move back to the page would cost a message ahead of the picture.
    index = Int().tag(sync=True, echo_update=False)


class SliderInput(Input):
    def _build(self) -> widgets.Widget:
        value = self.control.value
        return _Slider(options=self._options(value), value=value, description=self.control.label)

    def _options(self, value: float) -> tuple[tuple[str, float], ...]:
        """The control's stops, and `value` as one more if it lies between two."""
        self.stops = sorted({*self.control.stops, value})
        self._labels = {stop: self.control.text(stop) for stop in self.stops}
        return tuple((label, stop) for stop, label in self._labels.items())

    def shown_as(self, value: float) -> str:
        return self._labels.get(value) or self.control.text(value)

    def set(self, value: float) -> None:
        if all(stop != value for _, stop in self.widget.options):
            self.widget.options = self._options(value)
        self.widget.value = value


class ChoiceInput(Input):
    def _build(self) -> widgets.Widget:
        control = self.control
        return widgets.Dropdown(
            options=list(control.options),
            value=control.text(control.value),
            description=control.label,
        )

    def get(self) -> Any:
        return self.control.options[self.widget.value]

    def shown_as(self, value: Any) -> str:
        label = self.widget.value  # two labels may share one value
        if self.control.options[label] is value:
            return label
        return next((text for text, each in self.control.options.items() if each is value), "")

    def set(self, value: Any) -> None:
        self.widget.value = self.control.text(value)


class ReplayInput(Input):
    def __init__(self, control: Replay) -> None:
        super().__init__(control)
        first, last = map(int, control.stops)
        self.stops = range(first, last + 1)
        stride = math.ceil(control.pace / FASTEST_JPEGS)
        pace = {"step": stride, "interval": round(1000 * stride / control.pace)}
        self.play = widgets.Play(control.value, min=first, max=last, show_repeat=False, **pace)
        # Linked in the browser: Play does not wait for the kernel, but the slider does.
        self.link = widgets.jslink((self.play, "value"), (self.widget, "value"))
        back = button("Back", lambda: self.set(self.get() - 1), "One step back")
        forward = button("Next", lambda: self.set(self.get() + 1), "One step forward")
        # The canvas has a player of its own, and hides these.
        self.buttons = [each.add_class("mcmc-replay") for each in (back, forward, self.play)]

    def _build(self) -> widgets.Widget:
        first, last = self.control.stops
        return widgets.IntSlider(self.control.value, first, last, description=self.control.label)

    def set(self, value: int) -> None:
        setattr(self.play, "playing" if self.play.has_trait("playing") else "_playing", False)
        self.widget.value = value


def input_for(control: Control) -> Input:
    kinds = {Slider: SliderInput, Replay: ReplayInput, Choice: ChoiceInput, Switch: Input}
    return kinds[type(control)](control)
