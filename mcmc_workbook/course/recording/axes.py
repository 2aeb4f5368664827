"""A lab's settings as a grid: an axis for each control, and a last one for the seed."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Literal

import numpy as np

from ...lab import Lab
from ...lab.controls import Choice, Control, Replay, Slider
from ...lab.experiment import arguments_for
from ...lab.frames import about

MOST_RUNS = 20  # that are recorded at one setting
Value = float | str  # a menu's values go by their labels
Setting = tuple[int, ...]  # a place on each axis
Kind = Literal["slider", "replay", "menu", "switch", "seed"]


@dataclass(frozen=True)
class Axis:
    """The values at which one control can be recorded."""

    name: str
    label: str
    kind: Kind
    values: tuple[Value, ...]
    texts: tuple[str, ...]
    reruns: bool  # whether the lab's function asks for it, or only the panels do
    offered: tuple[list[int], ...] = ()  # a menu's places for each data set, if the lab opens files

    @property
    def slides(self) -> bool:
        return self.kind in ("slider", "replay")

    def thinned(self, count: int) -> set[int]:
        """About `count` places, ends included. A menu keeps all, and a replay its early steps."""
        size = len(self.values)
        if count >= size or self.kind in ("menu", "switch"):
            return set(range(size))
        if self.kind == "seed":
            return set(range(count))
        if self.kind == "slider":
            return {round(place) for place in np.linspace(0, size - 1, count)}
        early = count // 2
        return {*range(early), *map(round, np.geomspace(early, size - 1, count - early))}


class Space:
    """Every setting of a lab, and the frame at each."""

    def __init__(self, lab: Lab) -> None:
        self.lab = lab
        self.reader = getattr(lab, "_reader", None)  # of a `FileLab`, which is slow to import
        asked = arguments_for(lab.function, lab.defaults)
        self.axes = [self._axis(name, name in asked) for name in lab.controls]
        first = lab.defaults["seed"]
        named = [each["seed"] for each in lab.presets.values() if "seed" in each]
        seeds = (*range(first, first + (MOST_RUNS if "seed" in asked else 1)), *named)
        seeds = tuple(dict.fromkeys(seeds))
        self.axes.append(Axis("seed", "run", "seed", seeds, tuple(map(str, seeds)), True))
        self.opening: Setting = tuple(self._places(lab.defaults).values())
        self.presets = {label: self._places(each) for label, each in lab.presets.items()}

    def planes(self) -> list[tuple[int, int]]:
        """The pairs of sliders that a handle moves together."""
        names = [axis.name for axis in self.axes]
        plots = self.lab.evaluate(**self.values(self.opening)).plots
        bound = ([names.index(b.name) for b in h.bound] for plot in plots for h in plot.handles)
        return sorted({(pair[0], pair[1]) for pair in bound if len(pair) == 2})

    def at_preset(self, label: str) -> Setting:
        return moved(self.opening, self.presets[label])

    def values(self, setting: Setting) -> dict[str, Value]:
        return {axis.name: axis.values[at] for axis, at in zip(self.axes, setting, strict=True)}

    def run_of(self, setting: Setting) -> Setting:
        """Settings that share this share one call of the lab's function."""
        return tuple(at for axis, at in zip(self.axes, setting, strict=True) if axis.reruns)

    def frame(self, setting: Setting) -> bytes | None:
        """None where the live lab would show an error."""
        try:
            return self.frame_at(self.values(setting))
        except Exception:
            return None

    def frame_at(self, values: Mapping[str, Value]) -> bytes:
        if self.reader and self.lab.settings["data"].name != values["data"]:
            self.lab.set(data=values["data"])  # which fits the other controls to it
        return self.lab.frame(**values)

    def head(self, settings: list[Setting], counts: list[int]) -> bytes:
        """The `Head` of `lab/js/recorded.js`."""
        head = {
            "about": about(self.lab.controls, self.lab.predict),
            "axes": [asdict(axis) for axis in self.axes],
            "presets": list(self.presets.items()),
            "settings": settings,
            "counts": counts,
            "uploads": self.reader and ("files" if self.reader.several else "a file"),
        }
        return json.dumps(head, separators=(",", ":")).encode()

    def _axis(self, name: str, reruns: bool) -> Axis:
        control, forms = self.lab.controls[name], self._forms(name)
        kind: Kind = "switch"
        values: list[Value] = [False, True]
        if isinstance(control, Choice):
            menus = [form.options for form in forms if isinstance(form, Choice)]
            labels = tuple(dict.fromkeys(label for menu in menus for label in menu))
            places = {label: at for at, label in enumerate(labels)}
            offered = tuple([places[label] for label in menu] for menu in menus if self.reader)
            return Axis(name, control.label, "menu", labels, labels, reruns, offered)
        if isinstance(control, Replay):
            kind, values = "replay", list(range(int(control.stops[0]), int(control.stops[-1]) + 1))
        elif isinstance(control, Slider):
            stops = {stop for form in forms if isinstance(form, Slider) for stop in form.stops}
            named = {each[name] for each in self.lab.presets.values() if name in each}
            kind, values = "slider", sorted({*stops, *named, control.value})
        texts = tuple(map(control.text, values))
        return Axis(name, control.label, kind, tuple(values), texts, reruns)

    def _forms(self, name: str) -> list[Control]:
        """In a lab that opens files, what a control offers depends on the data."""
        menu = self.lab.controls.get("data")
        if not (self.reader and isinstance(menu, Choice)):
            return [self.lab.controls[name]]
        suited = (self.reader.controls_for(data.content) for data in menu.options.values())
        return [each.get(name, self.lab.controls[name]) for each in suited]

    def _places(self, settings: Mapping[str, object]) -> dict[int, int]:
        places = {}
        for number, axis in enumerate(self.axes):
            if axis.name in settings:
                value = settings[axis.name]
                if axis.kind == "menu":
                    value = self.lab.controls[axis.name].text(value)
                places[number] = axis.values.index(value)
        return places


def moved(setting: Setting, places: Mapping[int, int]) -> Setting:
    """The setting with some of its axes at other places."""
    return tuple(places.get(axis, at) for axis, at in enumerate(setting))
