"""The settings that a lesson's Tries send a student to."""

import itertools
import math
from collections.abc import Collection
from dataclasses import dataclass

from ..reading import Try, as_list
from .axes import Axis, Setting, Space, moved

FEW_MENUS = 8  # combinations of menus and switches: a Try is recorded in each, up to this many


@dataclass(frozen=True)
class Wish:
    """The frames that one Try needs."""

    settings: list[Setting]  # all that it may lead to
    focus: list[Setting]  # those at which sliders are dragged, and new runs are made
    set_axes: set[int]  # sliders that it sends to a number
    dragged: set[int]  # sliders that it moves freely
    runs: int


def wishes(space: Space, items: list[Try]) -> list[Wish]:
    """A student does not reset the lab between items, so each may start where the last ended."""
    found, left_at = [], space.opening
    for item in items:
        wish, left_at = _wish(space, item, left_at)
        found.append(wish)
    return found


def _wish(space: Space, item: Try, left_at: Setting) -> tuple[Wish, Setting]:
    chosen = _known(item, "presets", space.presets)
    starts = [space.at_preset(label) for label in chosen]
    starts += [moved(left_at, space.presets[label]) for label in chosen[:1]]
    if not chosen or not item.asks.get("preset_first", True):
        starts += [space.opening, left_at]

    axes = dict(enumerate(space.axes[:-1]))  # all but the seed
    numbers = {axis.name: n for n, axis in axes.items()}
    named = {numbers[name]: item.asks["set"][name] for name in _known(item, "set", numbers)}
    places = {n: _places(axes[n], as_list(values), item) for n, values in named.items()}
    sliders = {axis.name: n for n, axis in axes.items() if axis.slides}
    dragged = {sliders[name] for name in _known(item, "drag", sliders)}
    dragged |= {n for n, axis in axes.items() if axis.kind == "replay"}
    menus = {n: list(range(len(axis.values))) for n, axis in axes.items() if not axis.slides}
    few = math.prod(map(len, menus.values())) <= FEW_MENUS
    always = {n: every for n, every in menus.items() if few or axes[n].kind == "switch"}
    wish = Wish(
        settings=_around(starts, places | menus),
        focus=_around(starts, places | always),
        set_axes=places.keys() - menus.keys(),
        dragged=dragged,
        runs=item.asks.get("runs", 1),
    )
    last = {n: each[-1] for n, each in places.items() if each and n in dragged}
    return wish, moved(space.at_preset(chosen[-1]) if chosen else left_at, last)


def _known(item: Try, key: str, offered: Collection[str]) -> list[str]:
    """The names that a Try gives under this key, all of which the lab must offer."""
    given = item.asks.get(key, [])
    names = [given] if isinstance(given, str) else list(given)
    for name in names:
        if name not in offered:
            raise ValueError(f"{item.where}.{key}: {name!r} is not one of {list(offered)}.")
    return names


def _places(axis: Axis, values: list[object], item: Try) -> list[int]:
    for value in values:
        if value not in axis.values:
            offered = list(axis.values)
            if axis.slides and isinstance(value, int | float):
                offered.sort(key=lambda stop: abs(float(stop) - value))
            raise ValueError(
                f"{item.where}.set.{axis.name}: the control does not stop at {value!r}. "
                f"Use a value such as {' or '.join(map(repr, offered[:2]))}."
            )
    return [axis.values.index(value) for value in values]


def _around(starts: list[Setting], places: dict[int, list[int]]) -> list[Setting]:
    """Every way to move some of a start's controls to these places, in any order."""
    boxes = ([{at, *places.get(n, ())} for n, at in enumerate(start)] for start in starts)
    return sorted({setting for box in boxes for setting in itertools.product(*box)})
