"""The Lab, which joins a function, its controls and its panels. It needs NumPy alone."""

import os
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from mcmc_core._util import checks

from . import host
from .controls import Control
from .experiment import Experiment, Outcome, Panel, arguments_for, same_settings
from .frames import Encoder
from .layout import arrange
from .predict import Guess, Predict
from .readout import Reading
from .reruns import around_cells, close_on_rerun, get_ipython

if TYPE_CHECKING:  # These need Matplotlib or the widgets, so each is imported where it is used.
    from .drawing import Picture
    from .live.presenter import Presenter
    from .screen import Screen

SLOW_SECONDS = 0.3
STILLS_VARIABLE = "MCMC_WORKBOOK_STILLS"
RESERVED_NAMES = ("seed", "run", "plot", "view")


class Lab:
    """A live experiment. Make one with the `lab` decorator, which describes the arguments.

    Attributes:
        function: The function, undecorated.
        controls: Maps each name to its control.
        defaults: The settings at which it opens, with the seed.
        presets: Maps each button's label to its settings.
        predict: Its question, if it has one.
        error: Why the picture is stale, or None if it is not.
    """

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
        self.error: BaseException | None = None
        self._options: dict[str, Any] = {
            "panels": panels, "presets": presets, "readout": readout, "widths": widths, "seed": seed
        }  # fmt: skip
        flat_panels, row_widths, row_height = arrange(panels, widths)
        self._experiment = Experiment(function, flat_panels, readout)
        self._lock = threading.RLock()
        self._is_random = "seed" in arguments_for(function, self.defaults)
        source = "this run" if self._is_random else "computed"
        self._encoder = Encoder(row_widths, row_height, self.controls, source)
        self._guess = Guess()
        self._presenter: Presenter | None = None
        # Where the controls are. After an error, or while it is due, the outcome is elsewhere.
        self._wanted, self._due = dict(self.defaults), False
        with _reporting():
            self._outcome = self._evaluate(self._wanted)  # if this fails, so does the cell
        self._stop_watching = around_cells(self._before_cell, self._after_cell)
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
        """The readout of the picture on show, by label."""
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
        """The picture on show, as a PNG. It needs Matplotlib."""
        with self._lock:
            return self._picture.png(self._settle().plots)

    def frame(self, **settings: Any) -> bytes:
        """What the canvas would be sent with these settings changed, before `frames.pack`."""
        return self._encoder.encode(self.evaluate(**settings))

    def show(self) -> None:
        """Put the lab on the page. With neither Jupyter's widgets nor a host, do nothing."""
        if host.hand_over("lab", self) or not host.has_widgets():
            return
        if os.environ.get(STILLS_VARIABLE):
            from .still import show_still

            show_still(self)
        else:
            self._present().display()

    def close(self) -> None:
        """Take the lab off the page and free its memory. `run` stays readable."""
        with self._lock:
            self._settle()
            self._stop_watching()
            if self._presenter:
                self._presenter.close()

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

    @cached_property
    def _picture(self) -> "Picture":
        from .drawing import Picture

        return Picture(self._encoder.widths, self._encoder.row_height)

    @property
    def _screen(self) -> "Screen":
        return self._present().screen

    def _present(self) -> "Presenter":
        """The lab's widgets are made on first use, and take up the state that it is in."""
        from .live.presenter import Presenter

        with self._lock:
            if self._presenter is None:
                self._presenter = Presenter(self)
                try:
                    self._presenter.move(self._wanted)
                    self._presenter.draw(lambda: self._outcome)
                except BaseException:  # A lab that cannot paint its first picture fails its cell.
                    self.close()
                    raise
                if self.error:
                    self._presenter.fail(self.error)
            return self._presenter

    def _request(self, settings: Mapping[str, Any]) -> None:
        self._wanted, self._due = {**self._wanted, **settings}, True

    def _apply(self, settings: Mapping[str, Any]) -> None:
        """Move several controls, then update once."""
        with self._lock:
            self._request(settings)
            if self._presenter:
                self._presenter.move({name: self._wanted[name] for name in settings})
                self._presenter.update()
            self._settle()

    def _settle(self) -> Outcome:
        """Compute whatever is due, and return the outcome on show. A failure keeps the last."""
        with self._lock:
            due, self._due = self._due, False
            try:
                if due:
                    compute = partial(self._evaluate, self._wanted)
                    self._outcome = self._presenter.draw(compute) if self._presenter else compute()
                    self.error = None
            except (Exception, KeyboardInterrupt) as error:  # after Stop, the sliders still work
                self.error = error
                if self._presenter:
                    self._presenter.fail(error)
            return self._outcome

    def _evaluate(self, settings: Mapping[str, Any]) -> Outcome:
        outcome = self._experiment.evaluate(settings)
        for handle in (handle for plot in outcome.plots for handle in plot.handles):
            for bound in handle.bound:  # checked here, so that it fails under either painter
                bound.slider_in(self.controls)
        return outcome

    def _before_cell(self) -> None:
        """A cell may read `run`, and may change anything that the function uses."""
        if self._presenter:
            self._presenter.before_cell()
        with self._lock:
            self._settle()
            if self._experiment.seconds < SLOW_SECONDS:
                self._experiment.forget()

    def _after_cell(self) -> None:
        if self._presenter:
            self._presenter.after_cell()

    def _carry_on_from(self, earlier: "Lab") -> None:
        """Take over the settings and the guess. If those fail, it shows in the lab as usual."""
        self._guess = earlier._guess
        if not same_settings(earlier._wanted, self._wanted):
            with _reporting():
                self._apply(earlier._wanted)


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

    Keep the decorator in a variable, and a function that is defined again under it carries on
    with the same settings.

    Args:
        panels: A row of panels, or a list of rows. A panel is ready-made, such as `Trace()`, or
            a function that asks for `plot` and draws on it.
        presets: Maps a button's label to the settings that it chooses.
        readout: A function that gives more `Reading`s, after those of the panels.
        widths: The panels' relative widths, arranged as `panels` is.
        seed: That of the first run. "New run" adds one to it.
        predict: A question to ask before the picture is shown.
        **controls: A control for each name, such as `sigma=slider("σ", 0, 5, value=1)`.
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


def _reporting() -> AbstractContextManager[None]:
    """In Jupyter, the cell speaks for a lab that is not yet on the page."""
    if not hasattr(get_ipython(), "kernel") or os.environ.get(STILLS_VARIABLE):
        return nullcontext()
    from .live.cell import reporting

    return reporting()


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
