"""A lab's widgets on the page: controls, buttons, picture and readout."""

import base64
import html
from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from . import errors, scripts
from .controls import Control
from .inputs import button, input_for
from .readout import plain

STYLE = scripts.read("widgets.css") + scripts.read("view.css")
SCRIPT = scripts.joined("page.js") + "watchPage(this);"
WIDGET_MIME_TYPE = "application/vnd.jupyter.widget-view+json"
Actions = Mapping[str, Callable[[], Any]]


class Screen:
    def __init__(
        self,
        controls: Mapping[str, Control],
        on_change: Callable[[], Any],
        presets: Actions,
        actions: Actions,
    ) -> None:
        self.inputs = {name: input_for(control) for name, control in controls.items()}
        for index, each in enumerate(self.inputs.values()):
            _classed(each.widget, f"control-{index}").observe(lambda _: on_change(), "value")
        self.presets = {label: button(label, action) for label, action in presets.items()}
        self.actions = {label: button(label, action) for label, action in actions.items()}
        next(iter(self.actions.values())).add_class("mcmc-first-action")
        _classed(self.actions["Reset"], "reset")
        # A data URL shows a frame sooner than bytes, which the browser fetches back from itself.
        self.image = _classed(widgets.Image(format="url"), "picture")
        self.status = _classed(widgets.HTML(), "status")
        self.readout = _classed(widgets.HTML(), "readout")
        self.low_density = _classed(widgets.Checkbox(), "low-density")
        self.low_density.observe(lambda change: change.new or on_change(), "value")
        players = [part for each in self.inputs.values() for part in each.buttons]
        self.buttons = widgets.HBox([*players, *self.presets.values(), *self.actions.values()])
        self.messages = widgets.VBox()  # above the picture
        self.stage = widgets.Box([self.image, self.status])
        self.question = widgets.VBox()
        row = widgets.HBox([each.box for each in self.inputs.values()])
        if len(controls) == 3 or len(controls) > 4:
            _classed(row, "three")
        style = f'<style onload="{html.escape(SCRIPT)}">{STYLE}</style>'
        parts = [
            _classed(widgets.HTML(style), "style"),
            self.low_density,
            _classed(row, "row"),
            _classed(self.buttons, "buttons"),
            self.messages,
            _classed(self.stage, "stage"),
            self.readout,
            _classed(self.question, "plain-question"),
        ]
        self.box = _classed(widgets.VBox(parts), "lab")

    def add_buttons(self, *parts: widgets.Widget) -> None:
        self.buttons.children = [*parts, *self.buttons.children]

    def add_canvas(self, holder: widgets.Widget, height: int, on_seen: Callable[[], None]) -> None:
        """`on_seen` is called when a page shows the lab, which front ends report with no script."""
        holder.layout.min_height = f"{height}px"
        self.stage.children = [holder, *self.stage.children]
        self.box._view_count = 0
        self.box.observe(lambda _: on_seen(), "_view_count")

    def mark(self, state: str, on: bool) -> None:
        """Give the lab a class, for the styles to act on."""
        (self.box.add_class if on else self.box.remove_class)(f"mcmc-{state}")

    def display(self) -> None:
        display_widget(self.box, "A live lab. Choose Run ▸ Run All Cells in Jupyter to see it.")

    def show_picture(self, jpeg: bytes, readout: str) -> None:
        self.image.value = jpeg and b"data:image/jpeg;base64," + base64.b64encode(jpeg)
        self.readout.value = readout

    def show_done(self) -> None:
        self.status.value = ""
        self.mark("stale", False)
        self.mark("waiting", False)

    def show_busy(self, message: str = "Working…") -> None:
        self.status.value = f'<p role="status">{message}</p>'

    def show_waiting(self, waiting: bool = True) -> None:
        """The kernel is busy elsewhere, so the numbers may not be those of the controls."""
        line = f'<p role="status">{errors.WAITING}</p>'
        if self.status.value in ("", line):  # an error says more
            self.status.value = line if waiting else ""
        self.mark("waiting", waiting)

    def show_error(self, explanation: errors.Explanation) -> None:
        words = f'<span role="alert">{plain(explanation)}\n<i>{errors.STALE}</i></span>'
        self.status.value = f'<div class="mcmc-error">{words}{explanation.fold()}</div>'
        self.mark("stale", True)

    def follow_drags(self, follow: bool) -> None:
        """Whether sliders report during a drag, or only on release."""
        for each in self.inputs.values():
            if each.widget.has_trait("continuous_update"):
                each.widget.continuous_update = follow

    def close(self) -> None:
        for each in self.inputs.values():
            if hasattr(each, "link"):
                each.link.close()
        close_all(self.box)
        self.image.value = b""


def display_widget(widget: widgets.Widget | None, fallback: str) -> None:
    """Where widgets cannot be shown, a sentence stands in for a long repr of them."""
    shown: dict[str, Any] = {"text/plain": fallback}
    if widget is not None:
        view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
        shown[WIDGET_MIME_TYPE] = view
    display(shown, raw=True)


def close_all(widget: widgets.Widget) -> None:
    """Close a widget and its children, layout and style, which `close` alone leaves alive."""
    owned = [
        *getattr(widget, "children", ()),
        *(getattr(widget, name, None) for name in ("layout", "style")),
    ]
    widget.close()
    for part in owned:
        if isinstance(part, widgets.Widget):
            close_all(part)


def _classed(widget: widgets.Widget, name: str) -> widgets.Widget:
    return widget.add_class(f"mcmc-{name}")
