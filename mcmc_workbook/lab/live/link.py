"""The widgets that carry the canvas into a Jupyter page, and its messages both ways."""

import importlib.util
import os
import sys
import uuid
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import ipywidgets as widgets
from IPython.core.getipython import get_ipython
from traitlets import Bytes, Dict

from .. import scripts
from ..screen import close_all
from .feed import Key

PAINTER_VARIABLE = "MCMC_WORKBOOK_PAINTER"


def canvas_may_load() -> bool:
    return (
        hasattr(get_ipython(), "kernel")
        and os.environ.get(PAINTER_VARIABLE) != "matplotlib"
        and "google.colab" not in sys.modules  # which would fetch anywidget from the network
        and importlib.util.find_spec("anywidget") is not None
    )


@cache
def _painter_class() -> type[widgets.Widget]:
    import anywidget

    class Painter(anywidget.AnyWidget):
        _esm = scripts.joined("jupyter.js")
        lab: Any = Dict().tag(sync=True)

    return Painter


class Link(widgets.Box):
    """An empty box, into which the painter puts itself if the page can run it.

    So a front end that lacks anywidget is never asked to show one. Frames go through this box too,
    since an anywidget that takes two seconds to load is deaf from then on.
    """

    base: Any = Bytes().tag(sync=True)
    shown: Any = Dict().tag(sync=True)  # state, and not a message, so that a late page finds it
    guess: Any = Dict().tag(sync=True)

    def __init__(self, on_message: Callable[[dict[str, Any]], None]) -> None:
        super().__init__()
        self._painter: widgets.Widget | None = None
        self.add_class("mcmc-link").on_msg(lambda _, content, __: on_message(content))

    def load(self, about: Mapping[str, object], controls: Mapping[str, widgets.Widget]) -> None:
        if self._painter is None:
            own = uuid.uuid4().hex
            ids = [[name, widget.model_id] for name, widget in controls.items()]
            lab = {"about": about, "controls": ids, "link": self.model_id, "painter": own}
            self._painter = _painter_class()(model_id=own, lab=lab)

    def set_base(self, packed: bytes) -> None:
        self.base = packed

    def show(self, version: int, key: Key, packed: bytes, hold: bool) -> None:
        self.shown = {"version": version, "key": list(key), "frame": packed, "hold": hold}

    def deliver(self, version: int, frames: Mapping[Key, bytes]) -> None:
        self.send({"version": version, "keys": list(map(list, frames))}, list(frames.values()))

    def close(self) -> None:
        if self._painter is not None:
            close_all(self._painter)
            self._painter = None
        super().close()
