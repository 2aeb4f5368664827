"""The Lab, which joins a function, its controls and its panels."""

import os
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from IPython.display import display

from mcmc_core._util import checks

from .controls import Control, Slider
from .drawing import Picture
from .errors import describe
from .experiment import Experiment, Outcome, Panel, arguments_for, same_settings
from .frames import Encoder
from .layout import arrange
from .live.feed import QUICK_SECONDS
from .live.painters import Painters
from .live.timing import Later, if_longer
from .predict import Predict
from .readout import Reading, readout_html
from .reruns import around_cells, close_on_rerun
from .screen import Screen
from .still import still

SLOW_SECONDS = 0.3
STILLS_VARIABLE = "MCMC_WORKBOOK_STILLS"
RESERVED_NAMES = ("seed", "run", "plot", "view")


class Lab:
    """A live experiment. Make one with the `lab` decorator, which describes the arguments."""

    def __init__(
        self,
        function: Callable[..., Any],
        controls: Mapping[str, Control],
        *,
        panels: Sequence[Panel] | Sequence[Sequence[Panel]],
        presets: Mapping[str, Mapping[str, Any]] | None = None,
        readout: Callable[..., Iterable[Reading]] | None = None,
        widths: Sequence[Any] | None = None,
        seed: int = 1,
        predict: Predict | None = None,
    ) -> None:
        if not isinstance(predict, Predict | None):
            raise ValueError(
                f"predict={checks.brief(predict)}: give Predict(question, answers, right=...)."
            )
        self.function, self.predict = function, predict
        self.controls = _checked_controls(controls)
        self.defaults = {name: control.value for name, control in controls.items()}
        self.defaults["seed"] = checks.whole("seed", seed, least=0)
        self.presets = self._completed(presets or {})
        self.error: Exception | None = None  # why the picture is stale, if it is
        self._options: dict[str, Any] = {
            "panels": panels, "presets": presets, "readout": readout, "widths": widths, "seed": seed
        }  # fmt: skip
        flat_panels, row_widths, row_height = arrange(panels, widths)
        self._experiment = Experiment(function, flat_panels, readout)
        self._picture = Picture(row_widths, row_height)
        self._lock = threading.RLock()
        self._setting = False
        self._seed = self.defaults["seed"]
        self._is_random = "seed" in arguments_for(function, self.defaults)
        self._outcome: Outcome
        self._due: dict[str, Any] | None = None  # on the page, but not yet computed here
        self._rest = Later(self._settle)
        source = "this run" if self._is_random else "computed"
        self._encoder = Encoder(row_widths, row_height, self.controls, source)
        self._screen = self._build_screen()
        self._painters = Painters(
            self._screen, self._picture, self._encoder, predict, self._frame_ahead, self._lock
        )
        self._stop_watching = around_cells(self._before_cell, self._after_cell)
        try:
            self._draw(self.defaults)
        except BaseException:  # A lab that cannot draw its first picture fails its cell.
            self.close()
            raise
        close_on_rerun(self.close)

    @property
    def run(self) -> Any:
        """What the function returned for the picture on show."""
        return self._settle().run

    @property
    def settings(self) -> dict[str, Any]:
        """The settings of the picture on show, with its seed."""
        return dict(self._settle().settings)

    @property
    def readings(self) -> Mapping[str, Reading]:
        return self._settle().readings

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        """Call the function itself, as if it had not been decorated."""
        return self.function(*arguments, **named)

    def set(self, **settings: Any) -> None:
        """Move controls, or set the seed, from code. An error is raised as well as shown."""
        self._apply(self._checked(settings))
        if self.error:
            raise self.error

    def evaluate(self, **settings: Any) -> Outcome:
        """What the lab would show with these settings changed. The screen stays as it is."""
        with self._lock:
            return self._evaluate({**self.settings, **self._checked(settings)})

    def using(self, function: Callable[..., Any], **settings: Any) -> "Lab":
        """Show a copy of this lab that is driven by your function, and opens at `settings`."""
        defaults = self.defaults | self._checked(settings)
        controls = {name: replace(c, value=defaults[name]) for name, c in self.controls.items()}
        copy = Lab(function, controls, **self._options | {"seed": defaults["seed"]})
        copy.show()
        return copy

    def png(self) -> bytes:
        with self._lock:
            return self._picture.png(self._settle().plots)

    def frame(self, **settings: Any) -> bytes:
        """What the canvas would be sent with these settings changed, before `frames.pack`."""
        return self._encoder.encode(self.evaluate(**settings))

    def show(self) -> None:
        if not os.environ.get(STILLS_VARIABLE):
            self._painters.prepare()
            self._screen.display()
            return
        shown = ", ".join(
            f"{control.label} = {control.text(self.settings[name])}"
            for name, control in self.controls.items()
        )
        readings = list(self.readings.values())
        readout = readout_html(readings, self._outcome.notes, self._encoder.source)
        for part in still(self.png(), readout, shown, self.predict):
            display(part)

    def close(self) -> None:
        """Take the lab off the page and free its memory. `run` stays readable."""
        with self._lock:
            if self._due is not None:
                self._settle()
            self._stop_watching()
            self._painters.close()
            self._screen.close()

    def __repr__(self) -> str:
        return f"Lab({getattr(self.function, '__name__', 'function')}, {self.settings})"

    def _checked(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        for name in settings:
            checks.one_of("setting", name, self.defaults)
        return {
            name: checks.whole(name, value, least=0)
            if name == "seed"
            else self.controls[name].checked(name, value)
            for name, value in settings.items()
        }

    def _completed(self, presets: Mapping[str, Mapping[str, Any]]) -> dict[str, dict[str, Any]]:
        """Each preset also undoes the others, so it shows the same whatever was clicked before."""
        checked = {label: self._checked(settings) for label, settings in presets.items()}
        touched = {name: self.defaults[name] for each in checked.values() for name in each}
        return {label: touched | settings for label, settings in checked.items()}

    def _build_screen(self) -> Screen:
        controls = dict(self.controls)
        for name, control in controls.items():
            if type(control) is Slider:  # a preset's value is a stop that the hand can reach too
                named = {each[name] for each in self.presets.values() if name in each}
                controls[name] = replace(control, stops=tuple(sorted({*control.stops, *named})))
        presets = {label: partial(self._apply, each) for label, each in self.presets.items()}
        actions: dict[str, Callable[[], None]] = {}
        if self._is_random:
            actions["New run"] = lambda: self._apply({"seed": self._seed + 1})
        actions["Reset"] = partial(self._apply, self.defaults)
        return Screen(controls, self._update, presets, actions)

    def _apply(self, settings: Mapping[str, Any]) -> None:
        """Move several controls, then update once."""
        with self._lock:
            self._setting = True
            try:
                self._seed = settings.get("seed", self._seed)
                for name in settings.keys() - {"seed"}:
                    self._screen.inputs[name].set(settings[name])
            finally:
                self._setting = False
            self._update()
            self._settle()

    def _wanted(self) -> dict[str, Any]:
        """Where the controls are, which after an error is not where the picture is."""
        settings = {name: each.get() for name, each in self._screen.inputs.items()}
        return settings | {"seed": self._seed}

    def _update(self) -> None:
        with self._lock:
            if self._setting:
                return
            self._due = self._wanted()
            patience = self._painters.patience(self._due)
            if not (patience and self._rest.start(patience)):
                self._settle()
            self._painters.touched()

    def _settle(self) -> Outcome:
        """Compute whatever is due, and return the outcome on show."""
        with self._lock:
            settings, self._due = self._due, None
            self._rest.cancel()
            try:
                if settings is not None:
                    self._draw(settings)
            except Exception as error:
                self.error = error
                self._fail(describe(error))
            except KeyboardInterrupt:
                self._fail("Interrupted.")
                raise
            return self._outcome

    def _draw(self, settings: dict[str, Any]) -> None:
        """If this fails, the lab keeps the outcome that it had."""
        with if_longer(SLOW_SECONDS, self._screen.show_busy):
            outcome = self._evaluate(settings)
            self._painters.show(outcome)
        self._outcome, self.error = outcome, None
        self._screen.show_done()
        self._screen.follow_drags(self._experiment.seconds < SLOW_SECONDS)

    def _fail(self, message: str) -> None:
        self._painters.fail()
        self._screen.show_error(message)

    def _evaluate(self, settings: Mapping[str, Any]) -> Outcome:
        outcome = self._experiment.evaluate(settings)
        for handle in (handle for plot in outcome.plots for handle in plot.handles):
            for bound in handle.bound:  # checked here, so that it fails under either painter
                bound.slider_in(self.controls)
        return outcome

    def _frame_ahead(self, settings: Mapping[str, Any]) -> bytes | None:
        if self._experiment.seconds > QUICK_SECONDS and self._experiment.must_run(settings):
            return None
        return self._encoder.encode(self._evaluate(settings))

    def _before_cell(self) -> None:
        """A cell may read `run`, and may change anything that the function uses."""
        with self._lock:
            self._settle()
            self._painters.forget()
            if self._experiment.seconds < SLOW_SECONDS:
                self._experiment.forget()

    def _after_cell(self) -> None:
        with self._lock:
            self._painters.forget()

    def _carry_on_from(self, earlier: "Lab") -> None:
        """Take over the settings and the guess. If those fail, it shows in the lab as usual."""
        self._painters.guess = earlier._painters.guess
        wanted = earlier._wanted()
        if not same_settings(wanted, self._wanted()):
            self._apply(wanted)


def lab(
    *,
    panels: Sequence[Panel] | Sequence[Sequence[Panel]],
    presets: Mapping[str, Mapping[str, Any]] | None = None,
    readout: Callable[..., Iterable[Reading]] | None = None,
    widths: Sequence[Any] | None = None,
    seed: int = 1,
    predict: Predict | None = None,
    **controls: Control,
) -> Callable[[Callable[..., Any]], Lab]:
    """Turn a function into a lab, and show it.

    The function, each panel and `readout` are given, by name, whichever controls they ask for.
    The function may also ask for `seed`; panels and `readout` for `run`, which is what it returned.
    `panels` is a row, or a list of rows, and `widths` their relative widths.
    `presets` maps a button's label to its settings. `predict` is a question to ask first.

    Keep the decorator in a variable, and a function that is defined again under it carries on
    with the same settings.
    """
    if isinstance(predict, Control):  # a control could have this name before questions did
        controls["predict"], predict = predict, None
    latest: dict[str, Lab] = {}

    def decorate(function: Callable[..., Any]) -> Lab:
        options: dict[str, Any] = {"presets": presets, "readout": readout, "widths": widths}
        made = Lab(function, controls, panels=panels, seed=seed, predict=predict, **options)
        name = getattr(function, "__name__", "")
        if name in latest:
            made._carry_on_from(latest[name])
        latest[name] = made
        made.show()
        return made

    return decorate


def _checked_controls(controls: Mapping[str, Control]) -> dict[str, Control]:
    for name, control in controls.items():
        if name in RESERVED_NAMES:
            raise ValueError(f"A control cannot be called {name!r}: the lab uses that name itself.")
        if not isinstance(control, Control):
            raise ValueError(
                f"{name}={checks.brief(control)}: give a control, such as "
                f"slider({name!r}, 0, 1, value=0.5)."
            )
    return dict(controls)
