"""A lab whose data come from a menu, to which a path or an upload adds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mcmc_core._util.warning import collect

from ...io import AmbiguousFile, NamedFile
from .. import host
from ..controls import Control, choice
from ..core import Lab
from ..reruns import running_cell

if TYPE_CHECKING:
    from ..live.presenter import Presenter
    from ._file_chooser import FileChooser

MOST_OWN_FILES = 5  # in the menu; the oldest makes way


@dataclass(frozen=True, eq=False, repr=False)
class Data:
    """What a reader returned, and what it warned of."""

    name: str
    content: Any
    warnings: Sequence[str] = ()

    def __repr__(self) -> str:
        return repr(self.name)


# By cell and kind of lab, the last data uploaded, so that Run All does not drop it.
_uploads: dict[tuple[str | None, str], Data] = {}


@dataclass(frozen=True)
class Reader:
    read: Callable[..., Any]  # (files, **options)
    several: bool  # whether it takes several files at once
    controls_for: Callable[[Any], Mapping[str, Control]]  # the controls that suit what was read


class FileLab(Lab):
    """Its control `data` is the menu. A file that cannot be used leaves it as it was."""

    def __init__(
        self,
        function: Callable[..., Any],
        reader: Reader,
        examples: Mapping[str, Any],
        controls: Mapping[str, Control],
        **options: Any,
    ) -> None:
        self._reader, self._place = reader, (running_cell(), function.__name__)
        self._examples = {name: Data(name, content) for name, content in examples.items()}
        self._own: dict[str, Data] = {}
        self._chooser: FileChooser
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
                self._load_or_ask(list(files), dict(options))
            elif options:
                raise ValueError(f"{', '.join(options)}: give a path too, or leave this out.")
            elif self._place in _uploads:
                self._add(_uploads[self._place])
        except BaseException:
            self.close()
            raise
        self.show()
        return self

    def close(self) -> None:
        if hasattr(self, "_chooser"):
            self._chooser.close()
        super().close()

    def _present(self) -> "Presenter":
        from ._file_chooser import FileChooser

        presenter = super()._present()
        if not hasattr(self, "_chooser"):
            self._chooser = FileChooser(self, presenter.screen, self._reader.several)
        return presenter

    def _load_or_ask(self, files: list[Any], options: dict[str, Any]) -> None:
        try:
            self._load(files, options)
        except AmbiguousFile as question:
            if not host.has_widgets():
                raise
            self._present()
            self._chooser.ask(files, options, question)

    def _load(self, files: list[Any], options: dict[str, Any]) -> None:
        """Read paths or `NamedFile`s, add them to the menu, and move to them."""
        with collect() as warnings:
            content = self._reader.read(files, **options)
        with self._lock:
            data = Data(self._unused(called(files)), content, warnings)
            suited = self._reader.controls_for(content)
            fresh = self.defaults | {name: each.value for name, each in suited.items()}
            try:  # first, so that a failure leaves the lab as it was
                self._experiment.evaluate(fresh | {"data": data})
            except ValueError as error:
                raise ValueError(f"{data.name} was read, but cannot be used: {error}") from None
            self._add(data)
        if self._place[0] and isinstance(files[0], NamedFile):
            _uploads[self._place] = data

    def _add(self, data: Data) -> None:
        self._own = dict([*self._own.items(), (data.name, data)][-MOST_OWN_FILES:])
        menu = choice("data", self._examples | self._own, value=data)
        self._offer({"data": menu, **self._reader.controls_for(data.content)})
        self._apply(self.defaults)

    def _request(self, settings: Mapping[str, Any]) -> None:
        super()._request(settings)
        if (data := self._wanted["data"]) is not self.defaults["data"]:
            self.defaults["data"] = data  # so that Reset keeps the data
            self._offer(self._reader.controls_for(data.content))
            if hasattr(self, "_chooser"):
                self._chooser.clear()  # it may name the data that were on show

    def _offer(self, controls: Mapping[str, Control]) -> None:
        """Change what controls offer, and move them to their new defaults, without an update."""
        values = {name: control.value for name, control in controls.items()}
        self.controls.update(controls)
        self.defaults.update(values)
        super()._request(values)
        if self._presenter:
            self._presenter.offer(controls)

    def _unused(self, name: str) -> str:
        taken = self._examples | self._own
        names = (f"{name} ({copy})" if copy > 1 else name for copy in range(1, len(taken) + 2))
        return next(each for each in names if each not in taken)


def called(files: Sequence[Any]) -> str:
    first = files[0].name if isinstance(files[0], NamedFile) else Path(files[0]).name
    return first if len(files) == 1 else f"{first} and {len(files) - 1:,} more"
