"""A lab whose data come from a menu, to which a path or an upload adds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from mcmc_core._util.warning import collect

from ...io import AmbiguousFile, NamedFile
from ...io.files import MB
from ..controls import Choice, Control, choice
from ..core import Lab
from ..readout import plain
from ..screen import Screen
from ._upload import UPLOAD_MB, Upload

MOST_OWN_FILES = 5  # in the menu; the oldest makes way
LONGEST_MESSAGE, LONGEST_CHOICE = 700, 90


@dataclass(frozen=True, eq=False, repr=False)
class Data:
    """What a reader returned, and what it warned of."""

    name: str
    content: Any
    warnings: Sequence[str] = ()

    def __repr__(self) -> str:
        return repr(self.name)


@dataclass(frozen=True)
class Reader:
    read: Callable[..., Any]  # (files, **options)
    several: bool  # whether it takes several files at once
    controls_for: Callable[[Any], Mapping[str, Control]]  # the controls that suit what was read


class FileLab(Lab):
    """Its control `data` is the menu. A file that cannot be used changes only the message."""

    def __init__(
        self,
        function: Callable[..., Any],
        reader: Reader,
        examples: Mapping[str, Any],
        controls: Mapping[str, Control],
        **options: Any,
    ) -> None:
        self._reader = reader
        self._examples = {name: Data(name, content) for name, content in examples.items()}
        self._own: dict[str, Data] = {}
        self._pending: tuple[list[Any], dict[str, Any], AmbiguousFile] | None = None
        self._refused = False
        menu = choice("data", self._examples)
        suited = reader.controls_for(menu.value.content)
        super().__init__(function, {"data": menu, **suited, **controls}, **options)

    @property
    def data(self) -> Any:
        """What the reader returned for the data on show."""
        return self.settings["data"].content

    def open(self, files: Sequence[Any], options: Mapping[str, Any]) -> "FileLab":
        """Read any files named in the cell, then show the lab. A bad one fails the cell."""
        try:
            if files:
                self._load(list(files), dict(options))
            elif options:
                raise ValueError(f"{', '.join(options)}: give a path too, or leave this out.")
        except BaseException:
            self.close()
            raise
        self.show()
        return self

    def close(self) -> None:
        self._upload.close()
        self._pending = None
        super().close()

    def _build_screen(self) -> Screen:
        screen = super()._build_screen()
        label = "Upload files" if self._reader.several else "Upload a file"
        self._upload = Upload(label, self._reader.several, self._try, self._too_large)
        self._message = widgets.HTML(layout={"height": "auto"}).add_class("mcmc-message")
        self._answers = widgets.Dropdown(layout={"width": "auto", "display": "none"})
        self._answers.add_class("mcmc-answers").observe(self._answered, "index")
        hint = widgets.Label(f"up to {UPLOAD_MB} MB")
        screen.add_buttons(self._upload.box, hint)
        screen.messages.children = [self._message, self._answers]
        return screen

    def _try(self, files: list[Any], options: dict[str, Any] | None = None) -> None:
        with self._lock:
            self._say(f"Reading {_called(files)}…", "status")
            try:
                self._load(files, options or {})
            except Exception as error:  # raised from a widget, it would reach nobody
                named = isinstance(error, ValueError)
                self._refuse(str(error) if named else f"{_called(files)}: {error!r}.")

    def _load(self, files: list[Any], options: dict[str, Any]) -> None:
        try:
            with collect() as warnings:
                content = self._reader.read(files, **options)
        except AmbiguousFile as question:
            self._ask(files, options, question)
            return
        self._add(Data(self._unused(_called(files)), content, warnings))
        self._say("", "status")

    def _add(self, data: Data) -> None:
        with self._lock:
            suited = self._reader.controls_for(data.content)
            fresh = self.defaults | {name: each.value for name, each in suited.items()}
            try:  # first, so that a failure leaves the lab as it was
                self._experiment.evaluate(fresh | {"data": data})
            except ValueError as error:
                raise ValueError(f"{data.name} was read, but cannot be used: {error}") from None
            self._own = dict([*self._own.items(), (data.name, data)][-MOST_OWN_FILES:])
            self._offer({"data": choice("data", self._examples | self._own, value=data), **suited})
            self._apply(self.defaults)

    def _update(self) -> None:
        with self._lock:
            if not self._setting:
                self._fit(self._screen.inputs["data"].get())
            super()._update()

    def _fit(self, data: Data) -> None:
        if data is not self.defaults["data"]:
            self.defaults["data"] = data  # so that Reset keeps the data
            self._offer(self._reader.controls_for(data.content))

    def _offer(self, controls: Mapping[str, Control]) -> None:
        """Change what controls offer, and move them to their new defaults, without an update."""
        self._setting = True
        try:
            for name, control in controls.items():
                shown = self._screen.inputs[name]
                self.controls[name] = shown.control = control
                self.defaults[name] = control.value
                if isinstance(control, Choice):
                    shown.widget.options = list(control.options)
                shown.set(control.value)
        finally:
            self._setting = False

    def _unused(self, name: str) -> str:
        taken = self._examples | self._own
        names = (f"{name} ({copy})" if copy > 1 else name for copy in range(1, len(taken) + 2))
        return next(each for each in names if each not in taken)

    def _ask(self, files: list[Any], options: dict[str, Any], question: AmbiguousFile) -> None:
        self._say(f"{question.problem} {self._still()} until you choose.", "alert")
        choices = question.choices.items()
        offers = ((hint if x is True else f"{x}: {hint}")[:LONGEST_CHOICE] for x, hint in choices)
        prompt = f"Choose: {question.option.replace('_', ' ')}…"
        self._answers.options = [(text, i) for i, text in enumerate([prompt, *offers])]
        self._answers.index, self._answers.layout.display = 0, None
        self._pending = files, options, question

    def _answered(self, change: Any) -> None:
        if self._pending and change.new:
            files, options, question = asked = self._pending
            self._try(files, options | {question.option: list(question.choices)[change.new - 1]})
            if self._refused:  # another answer may do better, so the question stays
                self._pending, self._answers.layout.display = asked, None

    def _too_large(self, names: list[str], size: int) -> None:
        self._refuse(
            f"{_called(names)}: {size / MB:,.1f} MB is more than the {UPLOAD_MB} MB that Jupyter "
            "lets through this button. Drag your files into Jupyter's file browser instead, "
            "which takes large ones, and put their names between the brackets in this cell."
        )

    def _refuse(self, reason: str) -> None:
        reason = reason if len(reason) <= LONGEST_MESSAGE else f"{reason[:LONGEST_MESSAGE]}…"
        self._say(f"{reason} {self._still()}.", "alert")
        self._refused = True

    def _still(self) -> str:
        return f"The lab still shows “{self.settings['data'].name}”"

    def _say(self, text: str, role: str) -> None:
        self._pending, self._refused, self._answers.layout.display = None, False, "none"
        colour = "#cc3311" if role == "alert" else "#0072b2"
        style = f"margin:4px 0;padding-left:8px;line-height:1.4;border-left:4px solid {colour}"
        self._message.value = text and f'<p role="{role}" style="{style}">{plain(text)}</p>'


def _called(files: Sequence[Any]) -> str:
    first = files[0].name if isinstance(files[0], NamedFile) else Path(files[0]).name
    return first if len(files) == 1 else f"{first} and {len(files) - 1:,} more"
