"""A file lab's upload button, and its messages. A file that cannot be used changes only those."""

from typing import Any

import ipywidgets as widgets

from ...io import AmbiguousFile
from ...io.files import MB
from ..readout import plain
from ..screen import Screen
from ._file_lab import FileLab, called
from ._upload import UPLOAD_MB, Upload

LONGEST_MESSAGE, LONGEST_CHOICE = 700, 90


class FileChooser:
    def __init__(self, lab: FileLab, screen: Screen, several: bool) -> None:
        self._lab = lab
        self._pending: tuple[list[Any], dict[str, Any], AmbiguousFile] | None = None
        self._refused = False
        label = "Upload files" if several else "Upload a file"
        self.upload = Upload(label, several, self.attempt, self._too_large)
        self.message = widgets.HTML(layout={"height": "auto"}).add_class("mcmc-message")
        self.answers = widgets.Dropdown(layout={"width": "auto", "display": "none"})
        self.answers.add_class("mcmc-answers").observe(self._answered, "index")
        screen.add_buttons(self.upload.box, widgets.Label(f"up to {UPLOAD_MB} MB"))
        screen.messages.children = [self.message, self.answers]

    def attempt(self, files: list[Any], options: dict[str, Any] | None = None) -> None:
        with self._lab._lock:
            self._say(f"Reading {called(files)}…", "status")
            try:
                self._lab._load(files, options or {})
            except AmbiguousFile as question:
                self.ask(files, options or {}, question)
            except Exception as error:  # raised from a widget, it would reach nobody
                named = isinstance(error, ValueError)
                self._refuse(str(error) if named else f"{called(files)}: {error!r}.")
            else:
                self.clear()

    def clear(self) -> None:
        self._say("", "status")

    def close(self) -> None:
        self.upload.close()
        self._pending = None

    def ask(self, files: list[Any], options: dict[str, Any], question: AmbiguousFile) -> None:
        self._say(f"{question.problem} {self._still()} until you choose.", "alert")
        choices = question.choices.items()
        offers = ((hint if x is True else f"{x}: {hint}")[:LONGEST_CHOICE] for x, hint in choices)
        prompt = f"Choose: {question.option.replace('_', ' ')}…"
        self.answers.options = [(text, i) for i, text in enumerate([prompt, *offers])]
        self.answers.index, self.answers.layout.display = 0, None
        self._pending = files, options, question

    def _answered(self, change: Any) -> None:
        if self._pending and change.new:
            files, options, question = asked = self._pending
            self.attempt(files, options | {question.option: list(question.choices)[change.new - 1]})
            if self._refused:  # another answer may do better, so the question stays
                self._pending, self.answers.layout.display = asked, None

    def _too_large(self, names: list[str], size: int) -> None:
        self._refuse(
            f"{called(names)}: {size / MB:,.1f} MB is more than the {UPLOAD_MB} MB that Jupyter "
            "lets through this button. Drag your files into Jupyter's file browser instead, "
            "which takes large ones, and put their names between the brackets in this cell."
        )

    def _refuse(self, reason: str) -> None:
        reason = reason if len(reason) <= LONGEST_MESSAGE else f"{reason[:LONGEST_MESSAGE]}…"
        self._say(f"{reason} {self._still()}.", "alert")
        self._refused = True

    def _still(self) -> str:
        return f"The lab still shows “{self._lab.settings['data'].name}”"

    def _say(self, text: str, role: str) -> None:
        self._pending, self._refused, self.answers.layout.display = None, False, "none"
        colour = "#cc3311" if role == "alert" else "#0072b2"
        style = f"margin:4px 0;padding-left:8px;line-height:1.4;border-left:4px solid {colour}"
        self.message.value = text and f'<p role="{role}" style="{style}">{plain(text)}</p>'
