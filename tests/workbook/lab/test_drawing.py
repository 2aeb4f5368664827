import io

import numpy as np
import pytest
from PIL import Image
from scipy import stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_workbook.lab import Histogram, Plane, Plot, RunningMean, Trace, slider
from mcmc_workbook.lab.drawing import Picture, with_palette
from mcmc_workbook.lab.layout import WIDTH
from mcmc_workbook.lab.marks import column_extremes
from mcmc_workbook.lab.panels.plane import draw_contours
from mcmc_workbook.lab.readout import format_number
from tests.workbook.lab.examples import make, normal


def painted(draw, title="title"):
    plot = Plot()
    plot.axes(title, x=(0, 100_000), y=(0, 1))
    draw(plot)
    return np.array(Image.open(io.BytesIO(Picture([[1]], 200).png([plot]))).convert("RGB"))


def test_a_reduced_trace_keeps_every_extreme():
    rng = np.random.default_rng(1)
    for size in rng.integers(300, 20_000, 20):
        y = rng.standard_cauchy(size)
        outline = column_extremes(np.column_stack([np.arange(size), y]), 100)
        assert len(outline) == 400
        x, lows, highs = outline[:200, 0], outline[:200, 1], outline[:199:-1, 1]
        column = np.searchsorted(x, np.arange(size)).clip(1, 199)
        assert (lows[column] <= y).all() and (y <= highs[column]).all()
        assert (lows.min(), highs.max()) == (y.min(), y.max())


def test_one_spike_in_a_long_trace_is_drawn_and_the_picture_is_high_density():
    flat = np.full(100_000, 0.1)
    spiked = np.where(np.arange(100_000) == 54_321, 0.9, flat)
    first, second = (painted(lambda plot, y=y: plot.series(y)) for y in (flat, spiked))
    assert first.shape[1] == 2 * WIDTH
    assert (first != second).any(axis=(1, 2)).sum() > 150


def test_labels_are_never_parsed_as_maths():
    bad_maths = r"$\frac{<b>$"
    with_label = painted(lambda plot: plot.line([0, 1], [0, 1], label=bad_maths), title=bad_maths)
    assert (with_label != painted(lambda plot: None)).any()


def test_a_histogram_is_a_density_that_counts_what_falls_off_it():
    outcome = make(
        lambda: [0.5, 1.5, 1.5, 99], panels=[Histogram(limits=(0, 2), bins=2)]
    ).evaluate()
    assert outcome.plots[0].marks[0].points[[1, 5], 1].tolist() == [0.25, 0.5]
    assert outcome.notes == ["Histogram: 1 of 4 draws off the axes."]


def test_a_discrete_law_gets_one_bar_for_each_integer():
    panel = Histogram(exact=stats.binom(2, 0.5), limits=(0, 2))
    bars, arrowheads, exact = make(lambda: [0, 1, 1, 1], panels=[panel]).evaluate().plots[0].marks
    assert arrowheads.points[:, 0].tolist() == [1]  # the one bar that is too tall for the axes
    assert bars.points[1::4, 1].tolist() == [0.25, 0.75, 0]
    assert exact.points[:, 1] == pytest.approx([0.25, 0.5, 0.25])


def test_burn_in_is_left_out_and_axes_hold_still():
    controls = {"burn_in": slider("", 0, 3, value=0, step=1), "shift": slider("", 0, 9, value=0)}
    panels = [Trace(exact=normal), Histogram(exact=normal), RunningMean(limits=(0, 1))]
    made = make(lambda shift: shift + np.array([9, 9, 1, 3]), controls, panels)
    moved = made.evaluate(burn_in=2, shift=5)
    assert {label: r.value for label, r in moved.readings.items()} == {"mean": 7, "variance": 1}
    assert [plot.frame for plot in moved.plots] == [plot.frame for plot in made.evaluate().plots]


@pytest.mark.parametrize(("level", "notes"), [(0, 0), (-5, 1), (5, 1)])
def test_a_running_mean_that_ends_off_its_axes_says_so(level, notes):
    made = make(lambda: [9.0] + [level] * 99, {}, [RunningMean(limits=(-1, 1))])
    assert made._screen.readout.value.count("off the axes") == notes


def test_computed_contours_hold_the_stated_mass():
    plot = Plot()
    plot.axes("", x=(-4, 4), y=(-4, 4))
    draw_contours(plot, models.standard_normal(2))
    masses = [stats.chi2(2).cdf((mark.points**2).sum(axis=1).mean()) for mark in plot.marks]
    assert masses == pytest.approx([0.5, 0.9, 0.99], abs=0.015)


def test_a_plane_marks_the_candidates_that_were_rejected():
    target = models.bivariate_normal(0.5)
    chain = mc.metropolis_hastings(
        target.log_density, mc.NormalWalk(2), start=[1, 2], steps=90, seed=1
    )
    plot = make(lambda: chain, panels=[Plane(exact=target, rejected=True)]).evaluate().plots[0]
    crosses = next(mark for mark in plot.marks if mark.label == "rejected")
    assert np.array_equal(crosses.points, chain.candidates[-40:][~chain.accepted[-40:]])


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (0.44228, None, "0.442"),
        (-20.0, None, "−20.00"),
        (-0.0004, 2, "0.00"),
        (2e-7, None, "2 × 10⁻⁷"),
        (-1.44e20, 0, "−1.4 × 10²⁰"),
        (0.00084, None, "0.00084"),
        (np.int64(12345), None, "12,345"),
        (1234.5678, 1, "1,234.6"),
        (np.nan, None, "undefined"),
        (-np.inf, 0, "−∞"),
        ("1891", None, "1891"),
    ],
)
def test_numbers_read_well(value, digits, text):
    assert format_number(value, digits) == text


def test_a_palette_keeps_the_colour_of_a_flat_area():
    pixels = np.random.default_rng(1).integers(0, 256, (100, 100, 3), dtype=np.uint8)
    pixels[:30], pixels[30:60] = 255, (200, 200, 200)
    reduced = np.asarray(with_palette(Image.fromarray(pixels)).convert("RGB"))
    assert np.array_equal(reduced[:60], pixels[:60])


@pytest.mark.parametrize(("strays", "notes"), [(5, 0), (6, 1)])
def test_a_few_draws_in_the_tails_get_no_note(strays, notes):
    made = make(lambda: [9.0] * strays + [0.0] * (1000 - strays), {}, [Trace(limits=(-1, 1))])
    assert len(made.evaluate().notes) == notes
