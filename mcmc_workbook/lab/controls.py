"""Descriptions of a lab's controls. Each lab builds its own widgets from them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from mcmc_core._util import checks

from .readout import plain_number

# About 10% apart, and all easy to say aloud.
ROUND_NUMBERS = (
    1, 1.1, 1.2, 1.3, 1.5, 1.6, 1.8, 2, 2.2, 2.4, 2.7, 3, 3.3, 3.6, 4, 4.5, 5, 5.5, 6, 7, 8, 9,
)  # fmt: skip
MOST_STOPS = 5000
SLOWEST_PACE, REPLAY_SECONDS = 1.25, 40


@dataclass(frozen=True)
class Control:
    label: str
    value: Any

    def checked(self, name: str, value: Any) -> Any:
        """`value` as this control holds it, or a ValueError."""
        return value

    def text(self, value: Any) -> str:
        return str(value)


@dataclass(frozen=True)
class Slider(Control):
    stops: tuple[float, ...]

    def checked(self, name: str, value: Any) -> float:
        low, high = self.stops[0], self.stops[-1]
        if not low <= checks.number(name, value) <= high:
            raise ValueError(f"{name}={value}: its slider runs from {low} to {high}.")
        if all(isinstance(stop, int) for stop in self.stops):
            return checks.whole(name, value, least=int(low))
        return float(value)

    def text(self, value: float) -> str:
        may_be_years = self.stops[0] >= 1000
        return plain_number(value, self.stops[-1] if may_be_years else math.inf)


@dataclass(frozen=True)
class Replay(Slider):
    """A slider over the steps of a run, with play, pause, back and forward."""

    playing: bool = False
    per_second: float | None = None

    @property
    def pace(self) -> float:
        """Steps a second: slow enough to follow each, unless the whole would then drag on."""
        return self.per_second or max(
            SLOWEST_PACE, (self.stops[-1] - self.stops[0]) / REPLAY_SECONDS
        )


@dataclass(frozen=True)
class Choice(Control):
    options: Mapping[str, Any]

    def checked(self, name: str, value: Any) -> Any:
        return self.options[self._label_of(name, value)]

    def text(self, value: Any) -> str:
        return self._label_of(self.label, value)

    def _label_of(self, name: str, value: Any) -> str:
        for label, option in self.options.items():
            comparable = isinstance(option, str | int | float | tuple)  # unlike an array
            if option is value or (comparable and np.array_equal(option, value)):
                return label
        return checks.one_of(name, value, self.options)


class Switch(Control):
    def checked(self, name: str, value: Any) -> bool:
        if value not in (True, False):
            raise ValueError(f"{name}={checks.brief(value)}: give True or False.")
        return bool(value)

    def text(self, value: bool) -> str:
        return "on" if value else "off"


def stops(label: str, values: Iterable[float], *, value: float) -> Slider:
    """A slider that stops at each of `values`, and opens at `value`.

    `label` stands beside it. The values stay integers if all of them are.
    """
    given = list(values)
    kind = int if all(isinstance(stop, Integral) for stop in given) else float
    ordered = tuple(sorted({kind(checks.number("values", stop)) for stop in given}))
    if len(ordered) < 2:
        raise ValueError(f"values={checks.brief(given)}: a slider needs two or more.")
    return Slider(label, Slider(label, value, ordered).checked("value", value), ordered)


def slider(
    label: str, low: float, high: float, *, value: float, step: float | None = None
) -> Slider:
    """A slider with evenly spaced stops from `low` to `high`, which opens at `value`.

    `label` stands beside it. `step` is the gap between stops: by default a power of ten that gives
    20 to 200. If `low`, `high` and `step` are all integers, so are the values.
    """
    _check_range(low, high)
    step = 10.0 ** math.floor(math.log10((high - low) / 20)) if step is None else step
    count = math.ceil((high - low) / checks.positive("step", step) - 1e-9)
    if count > MOST_STOPS:
        raise ValueError(f"step={step} makes {count:,} stops: keep to {MOST_STOPS:,} or fewer.")
    digits = 9 - math.floor(math.log10(step))
    inner = (round(low + i * step, digits) for i in range(1, count))
    return stops(label, [low, *inner, high], value=value)


def log_slider(label: str, low: float, high: float, *, value: float) -> Slider:
    """A slider for a scale, from `low`, which is above 0, to `high`. It opens at `value`.

    `label` stands beside it. Its stops are round numbers, about 10% apart.
    """
    _check_range(checks.positive("low", low), high)
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    numbers = (float(f"{number}e{decade}") for decade in decades for number in ROUND_NUMBERS)
    return stops(label, [float(low), *(x for x in numbers if low < x < high), high], value=value)


def length_slider(label: str, low: int, high: int, *, value: int) -> Slider:
    """A slider for a number of steps or draws, from `low` to `high`. It opens at `value`.

    `label` stands beside it. Its stops are 100, 200, 500, 1000 and so on.
    """
    _check_range(low := checks.whole("low", low), high := checks.whole("high", high))
    numbers = (lead * 10**decade for decade in range(len(str(high))) for lead in (1, 2, 5))
    return stops(label, [low, *(n for n in numbers if low < n < high), high], value=value)


def replay(
    label: str,
    last: int,
    *,
    value: int = 1,
    first: int = 1,
    playing: bool = False,
    per_second: float | None = None,
) -> Replay:
    """A slider with a player, which goes through a run from step `first` to step `last`.

    Let only the panels ask for it, and the run is sampled just once.

    Args:
        label: The text beside it.
        value: The step at which it opens.
        playing: Start unasked: when the lab comes into view, and when a handle is let go.
        per_second: Steps a second. By default 1.25, or enough to end in 40 seconds.
    """
    ends = (checks.whole("first", first, least=0), checks.whole("last", last, least=first + 1))
    pace = None if per_second is None else checks.positive("per_second", per_second)
    value = int(Slider(label, value, ends).checked("value", value))
    return Replay(label, value, ends, bool(playing), pace)


def choice(label: str, options: Mapping[str, Any] | Iterable[str], *, value: Any = None) -> Choice:
    """A menu, with `label` beside it. It opens at `value`, or else at the first option.

    `options` is a list of names, or a dict from each name to the value that the lab is given.
    """
    named = dict(options) if isinstance(options, Mapping) else {str(o): o for o in options}
    if not named:
        raise ValueError("options is empty: give the names to choose from.")
    chosen = next(iter(named.values())) if value is None else value
    return Choice(label, Choice(label, chosen, named).checked("value", chosen), named)


def switch(label: str, *, value: bool = False) -> Switch:
    """A tick box, with `label` beside it, which gives True or False. It opens at `value`."""
    return Switch(label, bool(value))


def _check_range(low: float, high: float) -> None:
    if not checks.number("low", low) < checks.number("high", high):
        raise ValueError(f"low={low} and high={high}: give low below high.")
