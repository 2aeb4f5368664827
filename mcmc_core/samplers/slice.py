"""Neal's slice sampler: draw a level under the density, and then a point above that level."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

import numpy as np

from .._util import checks
from .._util.types import Array, LogDensity
from .density import Density, value_at, value_at_start
from .driver import Kernel
from .walk import WalkState

HORIZON = 1e30  # in widths: a slice that reaches this far is taken to have no end
Bracket = tuple[float, float]


class SliceUpdate(NamedTuple):
    """The update of one coordinate."""

    start: float
    level: float  # on the scale of log f
    brackets: list[Bracket]  # as first laid down, and after each step out
    tries: list[float]  # each became an end of the bracket, but for the last, which is the draw


class SliceInfo(NamedTuple):
    """One step: a cut along each coordinate in turn."""

    cuts: list[SliceUpdate]
    log_density: float

    def stats(self) -> dict[str, float]:
        return {"lp": self.log_density}


@dataclass(frozen=True)
class Slice(Kernel[WalkState, SliceInfo]):
    """Slice sampling on `log_density`, one coordinate at a time (Neal, 2003).

    A kernel for `run_kernel`. It steps out by `width`, one number or one for each coordinate, and
    then shrinks. A bracket grows to at most `max_widths`; the draws are exact even then.
    """

    log_density: LogDensity[Array]
    _: KW_ONLY
    width: float | Array = 1.0
    max_widths: int = 1000

    def __post_init__(self) -> None:
        checks.require_function("log_density", self.log_density)
        object.__setattr__(self, "width", checks.scale("width", self.width))
        object.__setattr__(self, "max_widths", checks.whole("max_widths", self.max_widths))

    def start(self, position: Array) -> WalkState:
        checks.one_or_each("width", self.width, len(position))
        if np.any(position + self.width == position):
            raise ValueError(
                f"width={checks.brief(self.width)} is lost in rounding beside the start "
                f"{checks.brief(position)}. Give a larger one."
            )
        return WalkState(position, value_at_start(self.log_density, position))

    def step(self, state: WalkState, rng: np.random.Generator) -> tuple[WalkState, SliceInfo]:
        cuts = []
        for axis, width in enumerate(np.full(len(state.position), self.width).tolist()):
            state, cut = self._cut(state, axis, width, rng)
            cuts.append(cut)
        return state, SliceInfo(cuts, state.log_density)

    def _cut(
        self, state: WalkState, axis: int, width: float, rng: np.random.Generator
    ) -> tuple[WalkState, SliceUpdate]:
        def moved(to: float) -> Array:
            point = state.position.copy()
            point[axis] = to
            return point

        def inside(end: float) -> bool:
            return value_at(self.log_density, moved(end)) >= level

        x, level = state.position.item(axis), state.log_density - rng.standard_exponential()
        brackets, open_sides = self._step_out(inside, x, width, rng)
        for side in open_sides:
            far = moved(x + side * HORIZON * width)
            if Density(self.log_density)(far) >= level:
                raise ValueError(
                    f"The slice through {checks.brief(state.position)} has no end: log_density is "
                    f"still as high at {checks.brief(far)}. The target looks improper, so give "
                    f"coordinate {axis + 1} a proper prior, or bounds."
                )

        (left, right), tries = brackets[-1], []
        while True:  # the bracket closes in on x, which is in the slice
            tries.append(y := left + (right - left) * rng.random())
            if (height := value_at(self.log_density, point := moved(y))) >= level:
                return WalkState(point, height), SliceUpdate(x, level, brackets, tries)
            if y == x:
                raise ValueError(
                    f"log_density gave {state.log_density} and then {height} at "
                    f"{checks.brief(point)}. A slice needs the same value every time."
                )
            left, right = (y, right) if y < x else (left, y)

    def _step_out(
        self, inside: Callable[[float], bool], x: float, width: float, rng: np.random.Generator
    ) -> tuple[list[Bracket], list[int]]:
        """The brackets, and the sides (−1, 1) on which the steps ran out before the slice did."""
        ends = {-1: (left := x - width * rng.random()), 1: left + width}
        # Shared out at random, so that every point of the last bracket is as likely to build it.
        leftwards = int(self.max_widths * rng.random())
        brackets, open_sides = [(ends[-1], ends[1])], []
        for side, allowed in ((-1, leftwards), (1, self.max_widths - 1 - leftwards)):
            for _ in range(allowed):
                if not inside(ends[side]):
                    break
                ends[side] += side * width
                brackets.append((ends[-1], ends[1]))
            else:
                open_sides.append(side)
        return brackets, open_sides
