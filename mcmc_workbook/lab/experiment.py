"""The part of a lab that needs no screen: settings in, plots and readings out."""

import inspect
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, is_dataclass, replace
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from mcmc_core._util import warning

from . import returned
from .plot import Plot
from .readout import Reading
from .student_code import StudentCode, is_own

Panel = Callable[..., Any]


_known: WeakKeyDictionary[object, Mapping[str, inspect.Parameter]] = WeakKeyDictionary()


def _parameters(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    """Remembered for functions and panel classes: `inspect` is slow to ask at each frame."""
    if inspect.isfunction(function):
        key: object = function
    elif is_dataclass(type(function)) and not hasattr(function, "__wrapped__"):
        key = type(function)
    else:
        return inspect.signature(function).parameters
    if key not in _known:
        _known[key] = inspect.signature(function).parameters
    return _known[key]


def arguments_for(function: Callable[..., Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `values` that `function` asks for by name."""
    wanted = {}
    for name, parameter in _parameters(function).items():
        if parameter.kind is parameter.VAR_KEYWORD:
            return dict(values)
        if name in values:
            wanted[name] = values[name]
        elif (
            parameter.default is parameter.empty and parameter.kind is not parameter.VAR_POSITIONAL
        ):
            raise ValueError(
                f"{getattr(function, '__name__', 'A panel')} asks for {name!r}, which this lab "
                f"does not have. It has: {', '.join(values)}."
            )
    return wanted


@dataclass(frozen=True)
class View:
    """The run and the settings, as a panel sees them."""

    run: Any
    settings: Mapping[str, Any]

    @cached_property
    def numbers(self) -> Any:
        """The run, with a plain list of numbers made into an array once for all the panels."""
        with suppress(TypeError, ValueError):  # the panel that reads it says what is wrong
            if type(self.run) is list and np.isfinite(array := np.array(self.run, float)).all():
                return array
        return self.run

    def resolve(self, option: Any, **extra: Any) -> Any:
        """An option's value. A function is called with `run` and the settings that it names."""
        if not callable(option):
            return option
        return option(**arguments_for(option, {**self.settings, "run": self.run, **extra}))


@dataclass(frozen=True, repr=False)
class Outcome:
    """All that a lab shows at one setting."""

    settings: Mapping[str, Any]
    run: Any
    plots: Sequence[Plot]
    readings: Mapping[str, Reading]
    notes: Sequence[str]

    def __repr__(self) -> str:
        return f"Outcome({ {label: reading.value for label, reading in self.readings.items()} })"


class Experiment:
    """Runs the function only when one of its own arguments has changed."""

    def __init__(
        self,
        function: Callable[..., Any],
        panels: Sequence[Panel],
        readout: Callable[..., Iterable[Reading]] | None,
    ) -> None:
        self.function, self.panels, self.readout = function, panels, readout
        self._code = StudentCode(function) if is_own(function) else None
        self.seconds = 0.0  # that the function last took
        self._last: tuple[dict[str, Any], Any, list[str]] | None = None

    def evaluate(self, settings: Mapping[str, Any]) -> Outcome:
        run, warnings = self._run(arguments_for(self.function, settings))
        view = View(run, settings)
        plots = [Plot() for _ in self.panels]
        try:
            with warning.collect() as later_warnings:
                for panel, plot in zip(self.panels, plots, strict=True):
                    view.resolve(panel, plot=plot, view=view)
                readings = [reading for plot in plots for reading in plot.readings]
                readings += view.resolve(self.readout) or ()
        except Exception as error:
            if self._code:
                returned.blame(run, self._code, error)
            raise
        if self._code:
            returned.remember(run, self._code)
        notes = [*warnings, *later_warnings, *(note for plot in plots for note in plot.notes)]
        return Outcome(settings, run, plots, _by_label(readings), list(dict.fromkeys(notes)))

    def must_run(self, settings: Mapping[str, Any]) -> bool:
        arguments = arguments_for(self.function, settings)
        return self._last is None or not same_settings(arguments, self._last[0])

    def forget(self) -> None:
        self._last = None

    def _run(self, arguments: dict[str, Any]) -> tuple[Any, list[str]]:
        if self._last is None or not same_settings(arguments, self._last[0]):
            began = time.perf_counter()
            with warning.collect() as warnings:
                run = self.function(**arguments)
            self.seconds = time.perf_counter() - began
            self._last = (arguments, run, [*returned.notes(run, self._code), *warnings])
        return self._last[1:]


def same_settings(new: Mapping[str, Any], old: Mapping[str, Any]) -> bool:
    """A menu's values may be arrays, so only numbers are compared by value."""
    return all(
        value is old[name] or (isinstance(value, int | float) and np.array_equal(value, old[name]))
        for name, value in new.items()
    )


def _by_label(readings: Iterable[Reading]) -> dict[str, Reading]:
    """Two panels may use one label: drop a repeat of the same numbers, and number any other."""
    found: dict[str, Reading] = {}
    for reading in readings:
        label, count = reading.label, 1
        while label in found and repr(found[label].value) != repr(reading.value):
            count += 1
            label = f"{reading.label} ({count})"
        if label not in found or reading.exact is not None:
            found[label] = replace(reading, label=label)
    return found
