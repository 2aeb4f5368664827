"""Paints marks with Agg, Matplotlib's renderer. `js/marks.js` does the same for the canvas."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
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

from .marks import Annotation, CandidatePath, Dots, Line, PlotMark, Series
from .styles import FONT

POINTS_PER_PIXEL = 0.75
FAR = 1e6  # pixels; Agg misdraws shapes that reach much further off the page
_PIXELS = IdentityTransform()


@dataclass(frozen=True)
class MarkPainter:
    renderer: RendererAgg
    axes: Axes

    def paint(self, mark: PlotMark) -> None:
        match mark:
            case CandidatePath():
                self._line(mark)
                self._candidate(mark)
            case Series():
                self._series(mark)
            case Line():
                self._line(mark)
            case Dots():
                self._dots(mark)
            case Annotation():
                self._text(mark)
            case _:
                self._fill(mark, self._pixels(mark.points))

    def _pixels(self, points: Array) -> Array:
        return np.clip(self.axes.transData.transform(np.clip(points, -1e300, 1e300)), -FAR, FAR)

    def _length(self, css_pixels: float) -> Any:
        return self.renderer.points_to_pixels(css_pixels * POINTS_PER_PIXEL)

    def _pen(self, mark: PlotMark, width: float = 0) -> Any:
        pen = self.renderer.new_gc()
        pen.set_clip_rectangle(self.axes.bbox)
        pen.set_foreground(to_rgba(mark.colour, mark.alpha))
        pen.set_linewidth(width * POINTS_PER_PIXEL)
        pen.set_snap(False)
        return pen

    def _fill(self, mark: PlotMark, pixels: Array) -> None:
        face = to_rgba(mark.colour, mark.alpha)
        self.renderer.draw_path(self._pen(mark), Path(pixels), _PIXELS, face)

    def _line(self, mark: Line) -> None:
        pixels = self._pixels(mark.points)
        if mark.arrow:
            pixels = self._arrowhead(mark, pixels)
        pen = self._pen(mark, mark.width)
        if mark.dashed:
            pen.set_dashes(0, [4, 3])
        self.renderer.draw_path(pen, Path(pixels), _PIXELS)

    def _arrowhead(self, mark: Line, pixels: Array) -> Array:
        """Draw the arrowhead, and return the line shortened to meet it."""
        tip, along = pixels[-1], pixels[-1] - pixels[max(0, len(pixels) - 4)]
        if not (length := np.hypot(*along)):
            return pixels
        distances = np.hypot(*(pixels - tip).T)
        size = min(self._length(5 + 2 * mark.width), 0.8 * distances.max())  # less, if it is short
        along = along / length * size
        base, across = tip - along, 0.45 * along[::-1] * [1, -1]
        self._fill(mark, np.array([tip, base + across, base - across]))
        return np.vstack([pixels[distances > size], base])

    def _series(self, mark: Series) -> None:
        left, right = self.axes.transData.transform(mark.points[[0, -1]])[:, 0]
        if (outline := mark.outline((right - left) / self._length(1))) is None:
            self._line(mark)
            return
        band, half_width = self._pixels(outline), self._length(1) * mark.width / 2
        band[: len(band) // 2, 1] -= half_width
        band[len(band) // 2 :, 1] += half_width
        self._fill(mark, band)

    def _dots(self, mark: Dots) -> None:
        marker = MarkerStyle(mark.shape, fillstyle="full")
        scale = marker.get_transform() + Affine2D().scale(self._length(mark.size))
        pen = self._pen(mark, 0 if marker.is_filled() else max(0.8, mark.size / 5))
        face = to_rgba(mark.colour, mark.alpha) if marker.is_filled() else None
        places = Path(self._pixels(mark.points))
        self.renderer.draw_markers(pen, marker.get_path(), scale, places, _PIXELS, face)

    def _candidate(self, mark: CandidatePath) -> None:
        end = mark.points[-1:]
        if mark.accepted:
            self._dots(Dots(end, mark.colour, 0.35 * mark.alpha, size=18))
        size, shape = (9, "o") if mark.accepted else (10, "x")
        self._dots(Dots(end, mark.colour, mark.alpha, size=size, shape=shape))

    def _text(self, mark: Annotation) -> None:
        renderer = self.renderer
        font = FontProperties(family=[FONT], size=mark.size * POINTS_PER_PIXEL)
        width, height, descent = renderer.get_text_width_height_descent(mark.text, font, False)
        x, y = self._pixels(mark.points)[0]
        left, baseline = x - mark.anchor * width, renderer.height - y + (height - descent) / 2
        renderer.draw_text(self._pen(mark), left, baseline, mark.text, font, 0, False)


def legend_handle(mark: PlotMark) -> Artist:
    if isinstance(mark, Line):
        style: Any = "--" if mark.dashed else "-"
        return Line2D([], [], color=mark.colour, linewidth=1.6, linestyle=style, marker="")
    if isinstance(mark, Dots):
        return Line2D([], [], color=mark.colour, marker=mark.shape, markersize=5, linestyle="")
    return Patch(color=mark.colour, alpha=mark.alpha, linewidth=0)
