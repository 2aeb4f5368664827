from types import SimpleNamespace

import numpy as np
import pytest

import mcmc_core as mc
from mcmc_core import models
from mcmc_workbook.lab import Lab, slider
from mcmc_workbook.lab.marks import Area
from mcmc_workbook.lab.panels._axes import label_ticks, number_ticks
from mcmc_workbook.lab.panels.changepoint import ChangeTime, ChangeTrace, FittedRate, RatePosterior


def series(labels, before, after):
    n = len(labels)
    rates = np.where(np.arange(n) < n // 2, before, after)
    return SimpleNamespace(labels=labels, counts=np.random.default_rng(0).poisson(rates))


SERIES = {
    "coal": models.coal(),
    "two counts": series(["before", "after"], 9, 1),
    "all zero": series(np.arange(30), 0, 0),
    "dates": series(np.datetime64("2020-01-01") + np.arange(400), 20, 24),
    "huge": series([f"$\\week_{i}$\nof a long name" for i in range(50)], 1e9, 1.0001e9),
    "rare and long": series(np.arange(100_000), 0.001, 0.003),
    "no glyphs": series([f"第{i}週" for i in range(20)], 3000, 3000),
}


def make(data, steps=60, with_exact=True):
    exact = mc.changepoint_exact(data.counts) if with_exact else None
    timed = [panel(data=data, exact=exact) for panel in (FittedRate, ChangeTrace, ChangeTime)]
    rates = [RatePosterior(of=of, exact=exact) for of in ("theta", "lambda")]
    return Lab(
        lambda seed: mc.changepoint_gibbs(data.counts, steps=steps, seed=seed),
        {"burn_in": slider("burn-in", 0, 50, value=10, step=1)},
        panels=[timed[:2], [timed[2], *rates]],
    )


@pytest.mark.parametrize("name", SERIES)
def test_any_series_is_drawn_with_few_points(name):
    outcome = make(SERIES[name]).evaluate()
    assert sum(len(mark.points) for plot in outcome.plots for mark in plot.marks) < 3000
    assert outcome.readings["likeliest period"].exact in map(str, SERIES[name].labels)
    assert all(plot.frame.xticks != () for plot in outcome.plots)


def test_the_exact_answer_is_optional():
    readings = make(models.coal(), with_exact=False).readings
    assert [reading.exact for reading in readings.values()] == [None] * 4


def test_the_change_is_labelled_by_the_last_time_at_the_old_rate():
    data = SimpleNamespace(labels=list("abcde"), counts=[90, 90, 0, 0, 0])
    readings = make(data).readings
    assert (readings["likeliest period"].value, readings["likeliest period"].exact) == ("b", "b")
    assert readings["P(b)"].value == 1


def test_the_band_is_that_of_the_old_rate_first_and_the_new_rate_last():
    outcome = make(models.coal(), steps=3000).evaluate()
    exact = mc.changepoint_exact(models.coal().counts)
    (band,) = (mark.points for mark in outcome.plots[0].marks if isinstance(mark, Area))
    assert band[band[:, 0] == 1, 1] == pytest.approx(exact.theta.interval(0.95), abs=0.07)
    assert band[band[:, 0] == 112, 1] == pytest.approx(exact.lambda_.interval(0.95), abs=0.03)


def test_years_get_round_ticks():
    assert label_ticks(models.coal().labels, 30, 52, 24) == {30: "1880", 40: "1890", 50: "1900"}


@pytest.mark.parametrize(
    ("limits", "label", "last"),
    [
        ((0, 4), "θ", "4"),
        ((0, 4e6), "θ ÷ 1,000,000", "4"),
        ((0, 0.0004), "θ × 1,000,000", "400"),
        ((1e9, 1e9 + 40), "(θ − 1,000,000,000)", "40"),
    ],
)
def test_an_axis_states_what_its_ticks_leave_out(limits, label, last):
    name, ticks = number_ticks("θ", limits, most=4)
    assert (name, ticks[max(ticks)]) == (label, last)
