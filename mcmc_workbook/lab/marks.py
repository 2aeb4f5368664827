"""The things a panel can draw, each able to paint itself with Agg. Sizes are CSS pixels."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, IdentityTransform

from mcmc_core._util.types import Array

POINTS_PER_PIXEL = 0.75
FONT = "DejaVu Sans"
FAR = 1e6  # pixels; Agg misdraws shapes that reach much further off the page
_PIXELS = IdentityTransform()


@dataclass(frozen=True, eq=False)
class Mark:
    points: Array  # (n, 2) in data coordinates; a row of NaN lifts the pen
    colour: str
    alpha: float = 1.0
    label: str | None = None

    def paint(self, renderer: RendererAgg, axes: Axes) -> None:
        raise NotImplementedError

    def legend_handle(self) -> Any:
        return Patch(color=self.colour, alpha=self.alpha, linewidth=0)

    def _pixels(self, axes: Axes) -> Array:
        return np.clip(axes.transData.transform(np.clip(self.points, -1e300, 1e300)), -FAR, FAR)

    def _pen(self, renderer: RendererAgg, axes: Axes, width: float) -> Any:
        pen = renderer.new_gc()
        pen.set_clip_rectangle(axes.bbox)
        pen.set_foreground(to_rgba(self.colour, self.alpha))
        pen.set_linewidth(width * POINTS_PER_PIXEL)
        pen.set_snap(False)
        return pen

    def _fill(self, renderer: RendererAgg, axes: Axes, pixels: Array) -> None:
        pen = self._pen(renderer, axes, 0)
        renderer.draw_path(pen, Path(pixels), _PIXELS, to_rgba(self.colour, self.alpha))


class Area(Mark):
    def paint(self, renderer: RendererAgg, axes: Axes) -> None:
        self._fill(renderer, axes, self._pixels(axes))


@dataclass(frozen=True, eq=False)
class Line(Mark):
    width: float = 2.0
    dashed: bool = False
    arrow: bool = False

    def paint(self, renderer: RendererAgg, axes: Axes) -> None:
        pixels = self._pixels(axes)
        if self.arrow:
            pixels = self._paint_head(renderer, axes, pixels)
        pen = self._pen(renderer, axes, self.width)
        if self.dashed:
            pen.set_dashes(0, [4, 3])
        renderer.draw_path(pen, Path(pixels), _PIXELS)

    def _paint_head(self, renderer: RendererAgg, axes: Axes, pixels: Array) -> Array:
        """Draw the arrowhead, and return the line shortened to meet it."""
        tip, along = pixels[-1], pixels[-1] - pixels[max(0, len(pixels) - 4)]
        if not (length := np.hypot(*along)):
            return pixels
        size = renderer.points_to_pixels((5 + 2 * self.width) * POINTS_PER_PIXEL)
        size = min(size, 0.8 * np.hypot(*(pixels - tip).T).max())  # a short arrow gets a small head
        along = along / length * size
        base, across = tip - along, 0.45 * along[::-1] * [1, -1]
        self._fill(renderer, axes, np.array([tip, base + across, base - across]))
        return np.vstack([pixels[np.hypot(*(pixels - tip).T) > size], base])

    def legend_handle(self) -> Any:
        style: Any = "--" if self.dashed else "-"
        return Line2D([], [], color=self.colour, linewidth=1.6, linestyle=style, marker="")


class Series(Line):
    """A line with evenly spaced x, cut to its lowest and highest value in each pixel column."""

    def outline(self, length: float) -> Array | None:
        """Its `column_extremes` when drawn this long, or None if it is sparse enough for a line."""
        columns = max(1, length / (0.75 * max(self.width, 0.5)))
        return column_extremes(self.points, columns) if len(self.points) > 2 * columns else None

    def paint(self, renderer: RendererAgg, axes: Axes) -> None:
        left, right = axes.transData.transform(self.points[[0, -1]])[:, 0]
        density = renderer.points_to_pixels(POINTS_PER_PIXEL)
        if (outline := self.outline((right - left) / density)) is None:
            super().paint(renderer, axes)
            return
        band, half_width = Area(outline, self.colour)._pixels(axes), density * self.width / 2
        band[: len(band) // 2, 1] -= half_width
        band[len(band) // 2 :, 1] += half_width
        self._fill(renderer, axes, band)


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


@dataclass(frozen=True, eq=False)
class Dots(Mark):
    size: float = 3.0
    shape: str = "o"  # any Matplotlib marker

    def paint(self, renderer: RendererAgg, axes: Axes) -> None:
        marker = MarkerStyle(self.shape, fillstyle="full")
        scale = Affine2D().scale(renderer.points_to_pixels(self.size * POINTS_PER_PIXEL))
        pen = self._pen(renderer, axes, 0 if marker.is_filled() else max(0.8, self.size / 5))
        face = to_rgba(self.colour, self.alpha) if marker.is_filled() else None
        places = Path(self._pixels(axes))
        renderer.draw_markers(
            pen, marker.get_path(), marker.get_transform() + scale, places, _PIXELS, face
        )

    def legend_handle(self) -> Any:
        return Line2D([], [], color=self.colour, marker=self.shape, markersize=5, linestyle="")


@dataclass(frozen=True, eq=False)
class Flight(Line):
    """A candidate's way from the state. It ends in a halo if it was taken, and else in a cross."""

    accepted: bool = True

    def paint(self, renderer: RendererAgg, axes: Axes) -> None:
        super().paint(renderer, axes)
        end = self.points[-1:]
        if self.accepted:
            Dots(end, self.colour, 0.35 * self.alpha, size=18).paint(renderer, axes)
        size, shape = (9, "o") if self.accepted else (10, "x")
        Dots(end, self.colour, self.alpha, size=size, shape=shape).paint(renderer, axes)


@dataclass(frozen=True, eq=False)
class Text(Mark):
    text: str = ""
    size: float = 13.0
    anchor: float = 0.5  # 0 puts the left end at the point, and 1 the right end

    def paint(self, renderer: RendererAgg, axes: Axes) -> None:
        font = FontProperties(family=[FONT], size=self.size * POINTS_PER_PIXEL)
        width, height, descent = renderer.get_text_width_height_descent(self.text, font, False)
        x, y = self._pixels(axes)[0]
        baseline = renderer.height - y + (height - descent) / 2
        pen = self._pen(renderer, axes, 0)
        renderer.draw_text(pen, x - self.anchor * width, baseline, self.text, font, 0, False)
