"""Our ticks, markers and contours, against the libraries that they stand in for."""

import json

import contourpy
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.ticker import LogLocator, MaxNLocator

from mcmc_workbook.lab import Plot, styles
from mcmc_workbook.lab.chart import Chart
from mcmc_workbook.lab.contours import contour_lines
from mcmc_workbook.lab.ticks import linear_ticks, log_ticks


def inside(places, low, high, slack):
    return [place for place in places if low - slack <= place <= high + slack]


@pytest.mark.parametrize("whole", [False, True])
def test_linear_ticks_are_matplotlibs(whole):
    rng = np.random.default_rng(1)
    for _ in range(500):
        unit = 10.0 ** rng.integers(0 if whole else -12, 12)
        low = unit * rng.integers(-300, 300)
        high, most = low + unit * (rng.integers(1, 400) + 0.5), int(rng.integers(1, 9))
        theirs = MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole).tick_values(low, high)
        wanted = pytest.approx(inside(theirs, low, high, 1e-9 * unit), abs=1e-9 * unit)
        assert linear_ticks(low, high, most, whole=whole) == wanted


def test_log_ticks_are_matplotlibs():
    rng = np.random.default_rng(1)
    for _ in range(500):
        low = 10 ** rng.uniform(-12, 3)
        high, most = low * 10 ** rng.uniform(1, rng.choice([3, 40])), int(rng.integers(5, 11))
        locator = LogLocator(subs=(1,) if high > 50 * low else (1, 2, 5), numticks=most)
        wanted = pytest.approx(
            inside(locator.tick_values(low, high), low, high, 0), rel=1e-9, abs=0
        )
        assert inside(log_ticks(low, high, most), low, high, 0) == wanted


def test_a_narrow_log_axis_still_has_ticks():
    assert log_ticks(3, 4, 5) == [3, 3.2, 3.4, 3.6, 3.8, 4]


def test_markers_and_colours_are_matplotlibs(monkeypatch):
    def numbers(marker):
        words = marker["outline"].translate({ord(c): f" {ord(c)} " for c in "MLZ"})
        return [*map(float, words.split()), marker["filled"]]

    ours = {shape: numbers(styles.marker_outline(shape)) for shape in styles._MARKERS}
    monkeypatch.setattr(styles, "_MARKERS", {})
    assert ours == {shape: numbers(styles.marker_outline(shape)) for shape in ours}
    for colour in [*styles._NAMED, "#0072B2", "C1", (0, 0.5, 1)]:
        assert styles.hex_colour(colour) == to_hex(colour)


def test_contours_are_contourpys_with_saddles_and_open_ends():
    def strokes(curves):
        pairs = (np.stack([curve[:-1], curve[1:]], axis=1).round(9).tolist() for curve in curves)
        return sorted(sorted(pair) for each in pairs for pair in each)

    x, y = np.meshgrid(np.arange(20.0), np.arange(15.0))
    y, z = y + 0.1 * x, np.random.default_rng(1).normal(size=x.shape)
    z[7, 7] = np.nan
    tracer = contourpy.contour_generator(x, y, z, corner_mask=False)
    ours, theirs = contour_lines(x, y, z, [0, 1]), [*tracer.lines(0), *tracer.lines(1)]
    assert len(ours) == len(theirs) and strokes(ours) == strokes(theirs)


def test_a_chart_gives_a_frame_and_a_png():
    plot = Plot()
    plot.axes("Draws", x=(0, 1), y=(0, 2))
    plot.line([0, 1], [0, 2], label="exact")
    chart = Chart([plot] * 3, columns=2, alt="Three lines")
    panels = json.loads(chart.frame().split(b"\n")[0])["panels"]
    assert [len(panel["marks"]) for panel in panels] == [1, 1, 1, 0]
    png, shown = chart._repr_png_()
    assert png == chart.png() and png.startswith(b"\x89PNG") and shown["alt"] == "Three lines"
