"""All that a lab shows at one setting, as bytes for the canvas. `js/codec.js` reads them.

A frame is one line of JSON, then each mark's points. A place is a share of its axis, rounded to a
grid. Points are stored as differences, low bytes first, which is what lets them compress.
"""

import json
import math
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from mcmc_core._util.types import Array

from .controls import Control, Replay
from .experiment import Outcome
from .handles import Bound
from .layout import BOTTOM, LEFT, LEGEND, RIGHT, TOP, panel_widths, ticks_of
from .marks import Annotation, CandidatePath, Dots, Line, PlotMark, Series
from .plot import Frame, Limits, Plot
from .predict import LETTERS, Predict
from .readout import readout_rows
from .styles import hex_colour, marker_outline

FINE, COARSE = 4096, 1024  # grid lines to an axis: for curves, and for clouds and dense traces
FAR = 1000  # axis lengths; anything further off is brought in to here
MANY = 1000  # points
BASE_BYTES = 32_000  # deflate looks back no further
Json = dict[str, object]


@dataclass(frozen=True)
class Encoder:
    """`source` heads the readout's row of values."""

    widths: Sequence[Sequence[float]]
    row_height: int
    controls: Mapping[str, Control]
    source: str

    @property
    def height(self) -> int:
        return len(self.widths) * self.row_height + LEGEND

    def encode(self, outcome: Outcome) -> bytes:
        rows, points = panel_widths(self.widths), bytearray()
        widths = [width for row in rows for width in row]
        header = {
            "layout": {
                "rows": rows,
                "rowHeight": self.row_height,
                "margins": {"left": LEFT, "right": RIGHT, "top": TOP, "bottom": BOTTOM},
            },
            "panels": [
                self._panel(plot, width, points)
                for plot, width in zip(outcome.plots, widths, strict=True)
            ],
            "table": readout_rows(list(outcome.readings.values()), self.source),
            "notes": " ".join(map(str, outcome.notes)),
        }
        return json.dumps(header, separators=(",", ":"), default=float).encode() + b"\n" + points

    def _panel(self, plot: Plot, width: float, points: bytearray) -> Json:
        frame = plot.frame
        return {
            "axes": _axes(frame, width),
            "marks": [_mark(mark, frame, width - LEFT - RIGHT, points) for mark in plot.marks],
            "handles": [
                {
                    "colour": hex_colour(handle.colour),
                    "x": self._along(handle.x, frame.x, frame.log_x),
                    "y": self._along(handle.y, frame.y, frame.log_y),
                }
                for handle in plot.handles
            ],
        }

    def _along(self, along: Bound | float | None, limits: Limits, log: bool) -> Json | float | None:
        if not isinstance(along, Bound):
            return None if along is None else _rounded([along], limits, log)[0]
        slider = along.slider_in(self.controls)
        places = _rounded([along.place(stop) for stop in slider.stops], limits, log)
        return {"name": along.name, "label": slider.label, "values": slider.stops, "places": places}


def pack(frame: bytes, base: bytes = b"") -> bytes:
    """Compress a frame. What it shares with `base`, another of its lab's, costs next to nothing."""
    packer = zlib.compressobj(wbits=-15, zdict=base[:BASE_BYTES])
    return packer.compress(frame) + packer.flush()


def about(controls: Mapping[str, Control], predict: Predict | None) -> Json:
    """What the page needs to know of a lab, besides its frames: the `About` of `js/view.js`."""
    replays = [
        {
            "name": name,
            "label": control.label,
            "first": control.stops[0],
            "last": control.stops[-1],
            "perSecond": control.pace,
            "playing": control.playing,
        }
        for name, control in controls.items()
        if isinstance(control, Replay)
    ]
    return {"replays": replays, "question": predict and _question(predict)}


def _question(predict: Predict) -> Json:
    return {
        "text": predict.question,
        "answers": list(predict.answers),
        "right": LETTERS.index(predict.right),
        "verdicts": [predict.verdict(answer) for answer in range(len(predict.answers))],
        "unanswered": predict.verdict(None),
    }


def _shares(values: ArrayLike, limits: Limits, log: bool) -> Array:
    """0 at the low end of the axis and 1 at the high end. NaN stays NaN."""
    places, (low, high) = np.asarray(values, dtype=float), limits
    with np.errstate(all="ignore"):
        if log:
            places, low, high = np.log(np.maximum(places, 0)), math.log(low), math.log(high)
        return np.minimum(np.maximum((places - low) / (high - low), -FAR), FAR)  # `clip` is slower


def _rounded(values: ArrayLike, limits: Limits, log: bool) -> list[float]:
    return np.nan_to_num(_shares(values, limits, log)).round(4).tolist()


@lru_cache(maxsize=64)
def _axes(frame: Frame, width: float) -> Json:
    axes: Json = {name: str(getattr(frame, name)) for name in ("title", "xlabel", "ylabel")}
    lengths = []
    scales = ((frame.x, frame.log_x), (frame.y, frame.log_y))
    for name, ticks, (limits, log) in zip("xy", ticks_of(frame, width), scales, strict=True):
        places = _rounded([place for place, _ in ticks], limits, log)
        axes[f"{name}ticks"] = list(zip(places, (text for _, text in ticks), strict=True))
        lengths.append(math.log(limits[1] / limits[0]) if log else limits[1] - limits[0])
    return axes | {
        "aspect": lengths[1] / lengths[0] if frame.equal else 0,
        "bare": bool(frame.bare),
    }


def _mark(mark: PlotMark, frame: Frame, length: float, stored: bytearray) -> Json:
    """The mark's style. Its points are added to `stored`. `length` is that of the x axis."""
    style, points, grid = _style(mark), mark.points, FINE
    if isinstance(mark, Series) and len(points):
        left, right = _shares(points[[0, -1], 0], frame.x, frame.log_x)
        if (outline := mark.outline(length * (right - left))) is not None:
            style["kind"], points, grid = "trace", _corners(outline), COARSE
    x = _shares(points[:, 0], frame.x, frame.log_x)
    y = _shares(points[:, 1], frame.y, frame.log_y)
    if isinstance(mark, Dots):
        grid = COARSE if mark.size <= 4 else FINE
    planes, count, depth = _planes(np.array([x, y]) * grid, thin=style["kind"] == "line")
    stored += planes
    return style | {"count": count, "depth": depth, "grid": grid}


def _style(mark: PlotMark) -> Json:
    if not 0 <= mark.alpha <= 1:
        raise ValueError(f"alpha={mark.alpha}: give a number from 0 to 1.")
    style: Json = {"kind": "area", "colour": hex_colour(mark.colour), "alpha": float(mark.alpha)}
    if mark.label:
        style["label"] = str(mark.label)
    if isinstance(mark, Line):
        style |= {"kind": "line", "width": mark.width, "dashed": mark.dashed, "arrow": mark.arrow}
    if isinstance(mark, CandidatePath):
        style |= {"kind": "candidate", "accepted": mark.accepted}
    if isinstance(mark, Dots):
        style |= {"kind": "dots", "size": mark.size, **marker_outline(mark.shape)}
    if isinstance(mark, Annotation):
        style |= {"kind": "text", "text": mark.text, "size": mark.size, "anchor": mark.anchor}
    return style


def _corners(outline: Array) -> Array:
    """Of each column of a dense trace: the low left one, then the high right one."""
    lows, highs = np.split(outline, 2)
    return np.hstack([lows[::2], highs[::2][::-1]]).reshape(-1, 2)


def _planes(places: Array, thin: bool) -> tuple[bytes, int, int]:
    """Places shaped (2, n) as bytes; how many points those hold; and the bytes to a number."""
    gaps = np.isnan(places[0] + places[1])
    steps = np.zeros(places.shape, dtype=np.int64)
    drawn = ~gaps if gaps.any() else slice(None)
    on_grid = np.rint(places[:, drawn])
    on_grid[:, 1:] -= on_grid[:, :-1].copy()
    steps[:, drawn] = on_grid
    if thin and len(gaps) > MANY:  # a line loses nothing with the points that do not move it
        kept = steps.any(axis=0) | gaps | np.append(True, gaps[:-1])
        steps, gaps = steps[:, kept], gaps[kept]
    unsigned = (steps << 1) ^ (steps >> 63)  # 0, −1, 1, −2, … become 0, 1, 2, 3, …
    unsigned[0] = unsigned[0] << 1 | gaps
    depth = (int(unsigned.max(initial=0)).bit_length() + 7) // 8
    planes = [(unsigned >> 8 * byte).astype(np.uint8).tobytes() for byte in range(depth)]
    return b"".join(planes), len(gaps), depth
