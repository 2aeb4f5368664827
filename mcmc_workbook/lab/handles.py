"""A point or line of a panel that the student can drag, and the sliders that it moves."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real

from mcmc_core._util import checks

from .controls import Control, Slider

# A slider's name, or its name and a function from its value to a place on the axis.
Binding = str | tuple[str, Callable[[float], float]]


@dataclass(frozen=True)
class Bound:
    name: str
    place: Callable[[float], float]

    def slider_in(self, controls: Mapping[str, Control]) -> Slider:
        control = controls.get(self.name)
        if type(control) is not Slider:
            sliders = [name for name, each in controls.items() if type(each) is Slider]
            raise ValueError(
                f"A handle is bound to {self.name!r}, which is not one of this lab's sliders. "
                f"It has: {', '.join(sliders) or 'none'}."
            )
        return control


@dataclass(frozen=True)
class Handle:
    """Each coordinate follows a slider, stays at a number, or is None to make a line."""

    x: Bound | float | None
    y: Bound | float | None
    colour: str

    def __post_init__(self) -> None:
        if not self.bound:
            raise ValueError("A handle needs a slider to move: give its name as x or y.")

    @property
    def bound(self) -> list[Bound]:
        return [along for along in (self.x, self.y) if isinstance(along, Bound)]


def bind(axis: str, given: Binding | float | None) -> Bound | float | None:
    if given is None:
        return None
    return checks.number(axis, given) if isinstance(given, Real) else bound_to(axis, given)


def bound_to(option: str, given: object) -> Bound:
    match given:
        case str():
            return Bound(given, float)
        case (str(name), place) if callable(place):
            return Bound(name, place)
    raise ValueError(
        f"{option}={checks.brief(given)}: give a slider's name, or a pair of its name and a "
        "function from its value to a place on the axis."
    )
