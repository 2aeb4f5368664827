"""The things that a panel can draw, as plain data. Sizes are CSS pixels."""

from dataclasses import dataclass

import numpy as np

from mcmc_core._util.types import Array


@dataclass(frozen=True, eq=False)
class PlotMark:
    points: Array  # (n, 2) in data coordinates; a row of NaN lifts the pen
    colour: str
    alpha: float = 1.0
    label: str | None = None


class Area(PlotMark):
    """A filled polygon."""


@dataclass(frozen=True, eq=False)
class Line(PlotMark):
    width: float = 2.0
    dashed: bool = False
    arrow: bool = False


class Series(Line):
    """A line with evenly spaced x, cut to its lowest and highest value in each pixel column."""

    def outline(self, length: float) -> Array | None:
        """Its `column_extremes` when drawn this long, or None if it is sparse enough for a line."""
        columns = max(1, length / (0.75 * max(self.width, 0.5)))
        return column_extremes(self.points, columns) if len(self.points) > 2 * columns else None


@dataclass(frozen=True, eq=False)
class Dots(PlotMark):
    size: float = 3.0
    shape: str = "o"  # any Matplotlib marker


@dataclass(frozen=True, eq=False)
class CandidatePath(Line):
    """A candidate's way from the state. It ends in a halo if it was taken, and else in a cross."""

    accepted: bool = True


@dataclass(frozen=True, eq=False)
class Annotation(PlotMark):
    text: str = ""
    size: float = 13.0
    anchor: float = 0.5  # 0 puts the left end at the point, and 1 the right end


def column_extremes(points: Array, columns: float) -> Array:
    """The outline of a dense series: along its lows, then back along its highs.

    The last column may be a part of one, so that the others hold still as a series grows.
    """
    x, y = points.T
    starts = np.arange(np.ceil(columns - 1e-6)) * (len(y) - 1) / columns
    edges = np.append(starts + 1e-6, len(y) - 1).astype(int)
    # Each column reaches the next one's first value, so that a jump leaves no gap.
    lows = np.minimum(np.minimum.reduceat(y, edges[:-1]), y[edges[1:]])
    highs = np.maximum(np.maximum.reduceat(y, edges[:-1]), y[edges[1:]])
    sides = np.repeat(x[edges], 2)[1:-1]
    heights = np.concatenate([np.repeat(lows, 2), np.repeat(highs, 2)[::-1]])
    return np.column_stack([np.concatenate([sides, sides[::-1]]), heights])
