"""What a panel draws on. A Plot only records, and knows nothing of who paints it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcmc_core._util import checks
from mcmc_core._util.types import Array

from .colours import ACCEPTED, BURN_IN, DRAWS, INK, REJECTED, TARGET
from .handles import Binding, Handle, bind
from .marks import Annotation, Area, CandidatePath, Dots, Line, PlotMark, Series
from .readout import Reading

MOST_DOTS = 5000
LONGEST_LABELS = {"xlabel": 60, "ylabel": 36}
FEW_OUTSIDE = 0.005  # the share that any good run leaves in the tails
Limits = tuple[float, float]
Ticks = tuple[tuple[float, str], ...] | None


@dataclass(frozen=True)
class Frame:
    """The part of a panel that holds still. Changing it costs a redraw of the background."""

    title: str = ""
    x: Limits = (0.0, 1.0)
    y: Limits = (0.0, 1.0)
    xlabel: str = ""
    ylabel: str = ""
    xticks: Ticks = None
    yticks: Ticks = None
    log_x: bool = False
    log_y: bool = False
    equal: bool = False  # one unit is the same length on both axes
    bare: bool = False  # no axes at all, for a diagram


class Plot:
    """What a panel draws on. Call `axes` first, then draw.

    x and y are numbers or arrays, in the axes' own units, and sizes are pixels. `colour` is one of
    `colours`, or any of Matplotlib's. Every mark takes `label`, which puts it in the
    legend, and `alpha`, its opacity.
    """

    def __init__(self) -> None:
        self.frame = Frame()
        self.marks: list[PlotMark] = []
        self.handles: list[Handle] = []
        self.readings: list[Reading] = []
        self.notes: list[str] = []

    def axes(
        self,
        title: str,
        *,
        x: Limits,
        y: Limits,
        xticks: Mapping[Any, str] | None = None,
        yticks: Mapping[Any, str] | None = None,
        **options: Any,
    ) -> None:
        """Set the panel's title, and the limits of x and y as (low, high).

        Args:
            xticks, yticks: Map each tick's position to its text. By default, round numbers.
            **options: The texts `xlabel` and `ylabel`; and the switches `log_x`, `log_y`, `equal`
                (a unit is as long on both axes) and `bare` (no axes at all).
        """
        for name, longest in LONGEST_LABELS.items():  # a file's heading may be a whole sentence
            if len(label := str(options.get(name, ""))) > longest:
                options[name] = f"{label[: longest - 1]}…"
        ticks = [None if given is None else tuple(given.items()) for given in (xticks, yticks)]
        self.frame = Frame(
            title, _limits("x", x), _limits("y", y), xticks=ticks[0], yticks=ticks[1], **options
        )

    def line(self, x: ArrayLike, y: ArrayLike, colour: str = DRAWS, **style: Any) -> None:
        """A line through the points, which NaN breaks. Style: width, dashed, arrow."""
        self.marks.append(Line(_points(x, y), colour, **style))

    def series(self, y: ArrayLike, colour: str = DRAWS, *, first: int = 1, **style: Any) -> None:
        """Values at steps `first`, `first` + 1, …, drawn quickly however many there are."""
        steps = np.arange(first, first + np.size(y))
        self.marks.append(Series(_points(steps, y), colour, **{"width": 1.2, **style}))

    def segments(self, starts: ArrayLike, ends: ArrayLike, colour: str, **style: Any) -> None:
        """Separate straight lines between points shaped (n, 2)."""
        strokes = np.stack([starts, ends, np.full(np.shape(starts), np.nan)], axis=1)
        self.marks.append(Line(strokes.reshape(-1, 2), colour, **style))

    def hline(self, y: float, colour: str = TARGET, **style: Any) -> None:
        """A level line across the panel, in the style of `line`."""
        self.line(self.frame.x, y, colour, **style)

    def vline(self, x: float, colour: str = TARGET, **style: Any) -> None:
        """An upright line across the panel, in the style of `line`."""
        self.line(x, self.frame.y, colour, **style)

    def polygon(self, x: ArrayLike, y: ArrayLike, colour: str = DRAWS, **style: Any) -> None:
        """A filled shape with these corners."""
        self.marks.append(Area(_points(x, y), colour, **style))

    def band(
        self, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str = DRAWS, **style: Any
    ) -> None:
        """Shade between the curves `low` and `high`."""
        outline = np.concatenate([_points(x, low), _points(x, high)[::-1]])
        self.marks.append(Area(outline, colour, **{"alpha": 0.25, **style}))

    def span(self, left: float, right: float, colour: str = BURN_IN, **style: Any) -> None:
        """Shade the whole height of the panel, from `left` to `right`."""
        self.band([left, right], *self.frame.y, colour, **style)

    def bars(
        self, x: ArrayLike, heights: ArrayLike, colour: str = DRAWS, *, width: Any, **style: Any
    ) -> None:
        """Bars from zero, centred on x. One that the axes cut off is tipped with an arrowhead."""
        centres, tops = _points(x, heights).T
        sides = centres[:, None] + np.reshape(width, (-1, 1)) * [-0.5, -0.5, 0.5, 0.5]
        levels = tops[:, None] * [0, 1, 1, 0]
        self.polygon(sides.ravel(), levels.ravel(), colour, **{"alpha": 0.6, **style})
        low, high = self.frame.y
        if (cut_off := centres[tops > high]).size:
            self.dots(cut_off, high - 0.025 * (high - low), INK, size=6, shape="^")

    def dots(self, x: ArrayLike, y: ArrayLike, colour: str = DRAWS, **style: Any) -> None:
        """A marker at each of at most 5,000 points. Style: size, shape (such as "x" or "s")."""
        points = _points(x, y)
        if len(points) > MOST_DOTS:
            points = points[np.linspace(0, len(points) - 1, MOST_DOTS).astype(int)]
            self.note(f"Dots are thinned to {MOST_DOTS:,}; the numbers use every point.")
        self.marks.append(Dots(points, colour, **style))

    def text(self, x: float, y: float, text: str, colour: str = INK, **style: Any) -> None:
        """Style: size, anchor. Text is slow to draw, so prefer `report` for numbers."""
        if text.strip():
            self.marks.append(Annotation(_points(x, y), colour, text=text, **style))

    def fly(self, x: ArrayLike, y: ArrayLike, *, accepted: bool, **style: Any) -> None:
        """A candidate's way, from the state (the first point) to the candidate (the last).

        In a replay it flies along that way. Marks drawn before this call change before it leaves,
        and all others once it is taken or refused. Style: alpha, width, dashed.
        """
        colour = ACCEPTED if accepted else REJECTED
        self.marks.append(CandidatePath(_points(x, y), colour, accepted=bool(accepted), **style))

    def handle(
        self,
        *,
        x: Binding | float | None = None,
        y: Binding | float | None = None,
        colour: str = DRAWS,
    ) -> None:
        """Something to drag: a point if both x and y are given, and otherwise a line.

        Each is a slider's name; or its name and a function from its value to a place on the axis;
        or a number, which stays fixed. This adds only the grip: draw the thing itself as usual.
        """
        self.handles.append(Handle(bind("x", x), bind("y", y), colour))

    def report(self, label: str, value: Any, exact: Any = None, digits: int | None = None) -> None:
        """Add a column to the readout. The arguments are those of `Reading`."""
        self.readings.append(Reading(label, value, exact, digits))

    def note(self, sentence: str) -> None:
        """Add a sentence under the readout."""
        self.notes.append(sentence)

    def count_outside(
        self, x: ArrayLike | None = None, y: ArrayLike | None = None, what: str = "draws"
    ) -> None:
        """Say how many points lie off the axes, unless they are too few to change the picture."""
        outside: Any = False
        for values, (low, high) in ((x, self.frame.x), (y, self.frame.y)):
            if values is not None:
                outside = outside | np.less(values, low) | np.greater(values, high)
        if (count := np.count_nonzero(outside)) > FEW_OUTSIDE * np.size(outside):
            self.note(f"{self.frame.title}: {count:,} of {np.size(outside):,} {what} off the axes.")


def _points(x: ArrayLike, y: ArrayLike) -> Array:
    x, y = np.ravel(x), np.ravel(y)
    points = np.empty((np.broadcast(x, y).size, 2))
    points[:, 0], points[:, 1] = x, y
    return points


def _limits(name: str, limits: Limits) -> Limits:
    values = checks.finite_array(name, limits)
    if values.shape != (2,) or values[0] >= values[1]:
        raise ValueError(f"{name}={checks.brief(limits)}: give axis limits as (low, high).")
    return float(values[0]), float(values[1])
