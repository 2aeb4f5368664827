"""The Matplotlib painter. A lab keeps its figure and axes, and only the marks are repainted."""

import io
import threading
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator
from PIL import Image

from .agg import MarkPainter, legend_handle
from .canvas import Layer, SharedCanvas
from .colours import INK
from .layout import BOTTOM, LEFT, LEGEND, RIGHT, TOP, WIDTH, panel_widths, ticks_of
from .plot import Frame, Plot
from .styles import FONT

# Widget callbacks may run on a second thread, and Matplotlib is not thread-safe.
RENDER_LOCK = threading.RLock()

DENSITY = 2  # device pixels to each CSS pixel, for high-density screens
# Spelt out so that a student's pyplot style cannot change a lab, and "$" is never mathtext.
TEXT: dict[str, Any] = {"color": INK, "family": FONT, "parse_math": False, "usetex": False}


class Picture:
    """Rows of panels; `widths` gives each row's relative panel widths."""

    def __init__(self, widths: Sequence[Sequence[float]], row_height: int) -> None:
        self.height = len(widths) * row_height + LEGEND
        self._rows, self._row_height = panel_widths(widths), row_height
        # Each panel's frame, and the legend: what it was drawn from, and its pixels.
        self._layers: dict[Any, tuple[Any, Layer]] = {}

    @cached_property
    def _figure(self) -> Figure:
        """Made on first use, which never comes while the canvas paints."""
        figure = Figure((WIDTH / 96, (self.height + 1e-6) / 96), dpi=96 * DENSITY)
        figure.set_layout_engine("none")
        self._canvas = SharedCanvas(figure)
        for top, row in zip(range(self.height, 0, -self._row_height), self._rows, strict=False):
            for index, width in enumerate(row):
                self._add_axes(figure, sum(row[:index]), width, top)
        return figure

    def jpeg(self, plots: Sequence[Plot], low_density: bool = False) -> bytes:
        """For the live lab: at this density JPEG is several times quicker than PNG."""
        with RENDER_LOCK:
            image = self._paint(plots)
            if low_density:  # the browser would shrink it anyway, and more slowly
                return _encode(image.reduce(DENSITY), "jpeg", quality=90, subsampling=0)
            return _encode(image, "jpeg", quality=72)

    def png(self, plots: Sequence[Plot]) -> bytes:
        """For keeping: a palette makes it small."""
        with RENDER_LOCK:
            image = self._paint(plots).convert("RGB")
        return _encode(with_palette(image), "png", optimize=True)

    def release(self) -> None:
        """Free the background now: a lab's reference cycles would hold it for long."""
        self._layers.clear()

    def _paint(self, plots: Sequence[Plot]) -> Image.Image:
        labelled: dict[str, Any] = {}
        for mark in (mark for plot in plots for mark in plot.marks):
            if mark.label:
                labelled.setdefault(mark.label, mark)
        widths = [width for row in self._rows for width in row]
        layers = [
            self._layer(axes, plot.frame, partial(_framed, axes, plot.frame, width))
            for axes, plot, width in zip(self._figure.axes, plots, widths, strict=True)
        ]
        if labelled:
            entries = [(label, mark.colour) for label, mark in labelled.items()]
            layers.append(self._layer("legend", entries, partial(self._legend, labelled)))
        self._canvas.compose(layers)
        renderer = self._canvas.get_renderer()
        for axes, plot in zip(self._figure.axes, plots, strict=True):
            for mark in plot.marks:
                if len(mark.points):
                    MarkPainter(renderer, axes).paint(mark)
        size = (int(renderer.width), int(renderer.height))
        pixels: Any = renderer.buffer_rgba()
        return Image.frombuffer("RGBX", size, pixels, "raw", "RGBX", 0, 1)

    def _layer(self, slot: Any, key: Any, build: Callable[[], Artist]) -> Layer:
        """Text is slow to draw, so only the part that has changed is drawn again."""
        if slot not in self._layers or self._layers[slot][0] != key:
            self._layers.pop(slot, None)  # in case drawing fails half way
            self._layers[slot] = (key, self._canvas.layer_of(build()))
        return self._layers[slot][1]

    def _legend(self, labelled: dict[str, Any]) -> Artist:
        self._figure.legends.clear()
        legend = self._figure.legend(
            [legend_handle(mark) for mark in labelled.values()],
            [" "] * len(labelled),
            loc="lower center",
            ncols=len(labelled),
            frameon=False,
            fontsize=9.5,
            borderaxespad=0.1,
            handlelength=1.6,
            handletextpad=0.5,
        )
        for text, label in zip(legend.get_texts(), labelled, strict=True):
            text.set(text=label, **TEXT)
        return legend

    def _add_axes(self, figure: Figure, left: float, width: float, top: float) -> None:
        height = self._row_height
        box = (
            (left + LEFT) / WIDTH,
            (top - height + BOTTOM) / self.height,
            (width - LEFT - RIGHT) / WIDTH,
            (height - TOP - BOTTOM) / self.height,
        )
        axes = figure.add_axes(box)
        axes.grid(False)
        axes.patch.set_visible(False)
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set(color=INK, linewidth=0.7, visible=True)
        axes.tick_params(colors=INK, labelsize=9, labelfontfamily=FONT, length=3, pad=2)


def _framed(axes: Axes, frame: Frame, width: float) -> Axes:
    axes.set_title(frame.title, loc="left", y=1, pad=6, size=10, weight="bold", **TEXT)
    axes.set_xlabel(frame.xlabel, labelpad=2, size=9.5, **TEXT)
    axes.set_ylabel(frame.ylabel, labelpad=2, size=9.5, **TEXT)
    for name, log, limits in (("x", frame.log_x, frame.x), ("y", frame.log_y, frame.y)):
        axes.set(**{f"{name}scale": "linear"})  # so that any limits are allowed
        axes.set(**{f"{name}lim": limits})
        if log:
            axes.set(**{f"{name}scale": "log"})
    axes.set_aspect("equal" if frame.equal else "auto")
    axes_and_limits = ((axes.xaxis, frame.x), (axes.yaxis, frame.y))
    for (axis, limits), ticks in zip(axes_and_limits, ticks_of(frame, width), strict=True):
        axis.set_minor_locator(NullLocator())
        axis.set_ticks([place for place, _ in ticks], [text for _, text in ticks], **TEXT)
        axis.set_view_interval(*limits, ignore=True)
    axes.axison = not frame.bare
    return axes


def with_palette(image: Image.Image) -> Image.Image:
    """Each entry is the commonest colour that it stands for, so a flat area keeps its own."""
    small = image.quantize(192, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    pixels = np.asarray(image).reshape(-1, 3)
    _, places, counts = np.unique(pixels @ [65536, 256, 1], return_index=True, return_counts=True)
    entries = np.asarray(small).ravel()
    palette = {entries[place]: pixels[place] for place in places[counts.argsort(kind="stable")]}
    small.putpalette([int(v) for n in range(192) for v in palette.get(n, (0, 0, 0))])
    return small


def _encode(image: Image.Image, kind: str, **options: Any) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, kind, **options)
    return buffer.getvalue()
