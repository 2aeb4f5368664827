"""Panels for the coal-mining model and the pumps. Each asks for the lab's controls by name."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from mcmc_core._util import special
from mcmc_core._util.types import Array
from mcmc_core.changepoint.sampler import split_fits
from mcmc_core.models.datasets import coal, pumps
from mcmc_core.samplers.gibbs_run import GibbsRun
from mcmc_workbook.lab.colours import DATA, DRAWS, PROPOSAL, SECOND, TARGET
from mcmc_workbook.lab.plot import Limits, Plot

from .pump_model import pump_exact

YEARS = (1849, 1964)
STATISTIC_BARS = 50
HIGHEST = 4.5
REPORTED = (4, 9)  # the longest record, and a short one far from the rest


def split_by_hand(plot: Plot, run: Mapping[str, Any], year: int | None = None) -> None:
    """The coal record under one "k", "theta" and "lambda" from `run`. `year` can be dragged."""
    _two_rates(plot, "One change, placed by hand", run["k"], run["theta"], run["lambda"])
    if year is not None:
        plot.handle(x=("year", lambda year: year + 0.5), colour=DATA)
    plot.report("k", run["k"])
    plot.report("mean before", run["theta"])
    plot.report("mean after", run["lambda"])


def fit_of_each_split(
    plot: Plot, run: Mapping[str, Any], year: int | None = None, every_year: bool = True
) -> None:
    """The profile log likelihood of each change point. `every_year=False` hides the curve."""
    fits, ends = split_fits(coal().counts), coal().labels[:-1]
    fits, place = fits - fits.max(), run["k"] - 1
    limits = (-38, 9)  # with room above the peak for the handle's grip
    _year_axes(plot, "How well it fits", limits, "log likelihood, less the best", ends=True)
    plot.hline(np.log(0.1), TARGET, width=1.3, dashed=True, label="a tenth of the best")
    if every_year:
        plot.line(ends, fits, TARGET, width=1.3)
    plot.vline(ends[place], DATA, width=1, dashed=True)
    plot.dots(ends[place], fits[place], DRAWS, size=10)
    if year is not None:
        plot.handle(x="year", colour=DATA)
    plot.report("likelihood ÷ the best", np.exp(fits[place]))


def rates_given_k(plot: Plot, run: GibbsRun, sweep: int) -> None:
    """The rates drawn in that sweep, on either side of the k that they were given."""
    k = run["k"][sweep - 2] if sweep > 1 else run.start["k"]
    theta, lam = run["theta"][sweep - 1], run["lambda"][sweep - 1]
    _two_rates(plot, "First the rates, given the year", k, theta, lam)
    plot.report("year given", str(coal().labels[k - 1]))
    plot.report("θ drawn", theta)
    plot.report("λ drawn", lam)


def k_given_rates(plot: Plot, run: GibbsRun, sweep: int) -> None:
    """The full conditional of k in that sweep, and the draw from it."""
    theta, lam, k = (run[name][sweep - 1] for name in ("theta", "lambda", "k"))
    ends, sums = coal().labels[:-1], coal().counts.cumsum()[:-1]
    lengths = np.arange(1, len(ends) + 1)
    chances = special.softmax(lengths * (lam - theta) + sums * np.log(theta / lam))
    _year_axes(plot, "Then the year, given the rates", (0, 1.08), "probability", ends=True)
    plot.bars(ends, chances, PROPOSAL, width=1, alpha=1, label="full conditional")
    plot.dots(ends[k - 1], chances[k - 1] + 0.03, TARGET, size=8, shape="v", label="year drawn")
    plot.report("year drawn", str(ends[k - 1]))


def replicate(plot: Plot, run: Array, shown: int) -> None:
    """The coal record and replicate number `shown`, of the rows of simulated counts in `run`."""
    data = coal()
    _year_axes(plot, "The record, and one replicate", (-0.3, 10), "disasters")
    plot.bars(data.labels, run[shown - 1], DRAWS, width=0.8, alpha=0.5, label="replicated")
    plot.dots(data.labels, data.counts, DATA, size=4, label="data")
    plot.count_outside(y=run[shown - 1], what="years")


def replicated_statistic(
    plot: Plot, run: Array, statistic: tuple[Callable[[Array], Array], Limits]
) -> None:
    """A function of each row of counts, with the limits of its axis, against that of the data."""
    function, limits = statistic
    values, observed = function(run), function(coal().counts[None])[0]
    edges = np.linspace(*limits, STATISTIC_BARS + 1)
    if values.dtype.kind == "i":
        edges = np.arange(limits[0] - 0.5, limits[1] + 1)
    proportions, width = np.histogram(values, edges)[0] / len(values), edges[1] - edges[0]
    x = (edges[0], edges[-1])
    plot.axes("All the replicates", x=x, y=(0, 0.25), xlabel="test statistic", ylabel="proportion")
    plot.bars(edges[1:] - width / 2, proportions, DRAWS, width=0.9 * width)
    plot.vline(observed, DATA, width=3, label="observed value")
    plot.count_outside(x=values, what="replicates")
    plot.report("in the data", observed)
    plot.report("mean of replicates", values.mean())
    plot.report("proportion as low", np.mean(values <= observed))
    plot.report("proportion as high", np.mean(values >= observed))


def _two_rates(plot: Plot, title: str, k: int, theta: float, lam: float) -> None:
    data = coal()
    change = data.labels[k - 1] + 0.5
    _year_axes(plot, title, (-0.3, 7), "disasters")
    plot.dots(data.labels, data.counts, DATA, size=4, label="data")
    plot.vline(change, DATA, width=1, dashed=True)
    plot.line([data.labels[0] - 0.5, change], theta, DRAWS, width=3, label="old rate θ")
    plot.line([change, data.labels[-1] + 0.5], lam, SECOND, width=3, label="new rate λ")
    plot.dots(change, theta, DRAWS, size=8)  # a stretch of one year is too short to see
    plot.dots(change, lam, SECOND, size=8)
    plot.count_outside(y=[theta, lam], what="rates")


def _year_axes(plot: Plot, title: str, y: Limits, ylabel: str, *, ends: bool = False) -> None:
    xlabel = "last year at the old rate" if ends else "year"
    plot.axes(title, x=YEARS, y=y, xlabel=xlabel, ylabel=ylabel)


def shrinkage(plot: Plot, run: Mapping[str, Array], nu: float) -> None:
    """Each pump's own rate and its posterior, for a fixed ν, with the longest record first."""
    data, exact = pumps(), pump_exact(nu=nu).theta_means
    order = np.argsort(-data.thousand_hours, kind="stable")
    places, means = order.argsort(), run["theta"].mean(axis=0)
    plot.axes(
        "The ten rates",
        x=(-0.7, len(order) - 0.4),
        y=(-0.1, HIGHEST),  # on a log axis, the smallest rates would seem to move the most
        xticks=dict(enumerate(map(str, data.labels[order]))),
        xlabel="pump, from the longest record to the shortest",
        ylabel="failures per 1,000 hours",
    )
    plot.hline(np.median(nu / run["S"]), SECOND, dashed=True, label="common mean ν/S")
    intervals = np.quantile(run["theta"], [0.025, 0.975], axis=0)
    lows, highs = (np.column_stack([places, end]) for end in intervals)
    plot.segments(lows, highs, DRAWS, width=5, alpha=0.35, label="95% interval")
    own = np.column_stack([places - 0.35, data.observed_rates])
    plot.segments(own, np.column_stack([places, means]), DATA, width=1)
    plot.dots(own[:, 0], own[:, 1], DATA, size=7, shape="s", label="own rate y/t")
    plot.dots(places, means, DRAWS, size=10, label="posterior mean")
    plot.dots(places, exact, TARGET, size=4, label="exact")
    plot.count_outside(y=intervals, what="interval ends")
    for pump in REPORTED:
        plot.report(f"pump {pump}: mean", means[pump - 1], exact[pump - 1])
