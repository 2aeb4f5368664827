"""Panels for a run of `changepoint_gibbs` on any counts."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mcmc_core._util import checks
from mcmc_core._util.types import Array

from ..colours import BURN_IN, DATA, DRAWS, TARGET
from ..experiment import View
from ..plot import Plot
from ._axes import label_ticks, number_ticks
from .base import DrawsPanel, Selection

MOST_POINTS, MOST_BARS, MOST_BAND_DRAWS = 300, 60, 4000
LONGEST_YLABEL = 24  # characters
RATE_NAMES = {"theta": ("θ", "Old rate"), "lambda": ("λ", "New rate")}


@dataclass(frozen=True, kw_only=True)
class _TimePanel(DrawsPanel):
    """`name` says what a label is, such as "year". `room` is the axis's length in characters."""

    data: Any
    exact: Any = None
    name: Any = "period"
    room: int = 30

    def draws(self, view: View, of: str) -> Selection:
        return replace(self, of=of).select(view)


@dataclass(frozen=True, kw_only=True)
class FittedRate(_TimePanel):
    """The counts, with the mean of the rate at each time and its central 95% band.

    Args:
        data: A record with `.labels` and `.counts`.
        exact: What `changepoint_exact` returns for those counts.
        counted: The label of the vertical axis.
        room: The length of the time axis, in characters, which decides how many ticks fit.
    """

    counted: Any = "count"
    room: int = 48

    def __call__(self, plot: Plot, view: View) -> None:
        data, exact = view.resolve(self.data), view.resolve(self.exact)
        names = view.resolve(self.name), view.resolve(self.counted)
        draw_counts(plot, data, self.heading(view, "Counts and fitted rate"), *names, self.room)
        k, theta, lam = (self.draws(view, of).kept.ravel() for of in ("k", "theta", "lambda"))
        if k.size:
            times = _times_that_matter(k, len(data.counts))
            some = slice(None, None, -(-k.size // MOST_BAND_DRAWS))
            rates = np.where(times[:, None] <= k[some], theta[some], lam[some])
            low, high = np.quantile(rates, [0.025, 0.975], axis=1)
            plot.band(times, low, high, DRAWS, alpha=0.25, label="95% band")
            plot.line(times, rates.mean(axis=1), DRAWS, width=3.5)
        if exact is not None:
            n, shares = len(data.counts), np.linspace(0.0001, 0.9999, MOST_POINTS)
            likely = 1 + exact.k_probabilities.cumsum().searchsorted(shares)
            times = np.unique([1, n, *likely, *(likely + 1), *np.linspace(1, n, 120).astype(int)])
            plot.line(times, exact.mean_rates[times - 1], TARGET, width=1.3, label="exact")


@dataclass(frozen=True, kw_only=True)
class ChangeTime(_TimePanel):
    """The posterior of k, the last time at the old rate, by the data's labels.

    `limits` are the first and last k, and `top` is the height of the axis. `data`, `exact` and
    `room` are as for `FittedRate`.
    """

    limits: Any = None
    top: Any = None

    def __call__(self, plot: Plot, view: View) -> None:
        labels, exact = view.resolve(self.data).labels, view.resolve(self.exact)
        name, k = view.resolve(self.name), self.draws(view, "k").kept.ravel().astype(int)
        first, last = view.resolve(self.limits) or _likely_window(exact, len(labels))
        width = -(-(last - first + 1) // MOST_BARS)
        starts = np.arange(first, last + 1, width)
        centres = starts + (width - 1) / 2
        shares = np.bincount(k, minlength=len(labels))[1:] / max(1, k.size)
        law = shares if exact is None else exact.k_probabilities
        heights, truth = (np.add.reduceat(p[:last], starts - 1) for p in (shares, law))
        top = view.resolve(self.top) or min(1.05, 1.4 * truth.max() or 1)
        plot.axes(
            self.heading(view, "When it changed"),
            x=(first - 0.5, starts[-1] + width - 0.5),
            y=(0, top),
            xticks=label_ticks(labels, first, last, self.room),
            xlabel=f"last {name} at the old rate",
            ylabel="probability" if width == 1 else f"probability per {width:,}",
        )
        plot.bars(centres, heights, DRAWS, width=0.85 * width, label="draws")
        if exact is not None:
            plot.dots(centres, truth, TARGET, size=5 if len(starts) < 40 else 3.5, label="exact")
        plot.count_outside(x=k)
        if self.report and k.size:
            mode = law.argmax()
            exact_label, exact_share = (None, None) if exact is None else (labels[mode], law[mode])
            shown = None if exact_label is None else str(exact_label)
            plot.report(f"likeliest {name}", str(labels[shares.argmax()]), shown)
            plot.report(f"P({labels[mode]})", shares[mode], exact_share)


@dataclass(frozen=True, kw_only=True)
class ChangeTrace(_TimePanel):
    """The draws of k in order, by the labels of `data`, which is as for `FittedRate`.

    `limits` are the first and last k. By default it shows them all. `exact` and `room` are
    accepted so that these panels can share their options, and have no effect.
    """

    limits: Any = None

    def __call__(self, plot: Plot, view: View) -> None:
        labels, draws = view.resolve(self.data).labels, self.draws(view, "k")
        first, last = view.resolve(self.limits) or (1, len(labels) - 1)
        margin = max(0.5, (last - first) / 50)
        limits = (first - margin, last + margin)
        ticks: dict[Any, str] = label_ticks(labels, first, last, room=40)
        name = view.resolve(self.name)
        if max(map(len, ticks.values()), default=99) > 4:  # no room beside a vertical axis
            name, ticks = number_ticks("k", limits, most=5)
            ticks = {place: text for place, text in ticks.items() if place % 1 == 0}
        title, x = self.heading(view, "Trace of the change"), (0, draws.steps)
        plot.axes(title, x=x, y=limits, yticks=ticks, xlabel="sweep", ylabel=name)
        if "burn_in" in view.settings or self.burn_in is not None:
            plot.span(0, draws.burn_in, BURN_IN, alpha=0.35, label="burn-in")
        for chain in draws.shown:
            plot.series(chain, DRAWS)
        plot.count_outside(y=draws.shown)


@dataclass(frozen=True, kw_only=True)
class RatePosterior(DrawsPanel):
    """The histogram of the old rate, with of="theta", or of the new one, with of="lambda".

    `exact` is what `changepoint_exact` returns. `limits`, `top` and `bins` are as for `Histogram`.
    """

    exact: Any = None
    limits: Any = None
    top: Any = None
    bins: int = 36

    def __call__(self, plot: Plot, view: View) -> None:
        of, exact = (
            checks.one_of("of", view.resolve(self.of), RATE_NAMES),
            view.resolve(self.exact),
        )
        (symbol, title), kept = RATE_NAMES[of], self.select(view).kept.ravel()
        law = None if exact is None else exact.theta if of == "theta" else exact.lambda_
        low, high = view.resolve(self.limits) or _rate_limits(law, self.select(view).whole)
        counts, edges = np.histogram(kept, self.bins, (low, high))
        width = edges[1] - edges[0]
        heights = counts / (max(1, kept.size) * width)
        truth = heights if law is None else np.diff(law.cdf(edges)) / width
        top = view.resolve(self.top) or 1.4 * truth.max() or 1
        xlabel, ticks = number_ticks(symbol, (low, high), most=5)
        frame: dict[str, Any] = {"xlabel": xlabel, "xticks": ticks, "yticks": {}}
        plot.axes(self.heading(view, title), x=(low, high), y=(0, top), ylabel="density", **frame)
        plot.bars(edges[1:] - width / 2, heights, DRAWS, width=0.92 * width, label="draws")
        if law is not None:
            x = np.linspace(low, high, 301)[1:]
            plot.line(x, law.pdf(x), TARGET, label="exact")
        plot.count_outside(x=kept)
        if self.report:
            mean = kept.mean() if kept.size else np.nan
            plot.report(f"mean of {symbol}", mean, None if law is None else law.mean())


def draw_counts(plot: Plot, data: Any, title: str, name: str, counted: str, room: int) -> None:
    """Set up axes on which time runs from 1 to n. A long series is shown as means of blocks."""
    n = len(data.counts)
    starts = np.linspace(0, n, min(n, MOST_POINTS) + 1).astype(int)
    means = np.add.reduceat(np.asarray(data.counts, float), starts[:-1]) / np.diff(starts)
    low, high = means.min(), means.max()
    low = low if low > high / 2 else 0.0
    margin = max(0.06 * (high - low), 3 * np.sqrt(high / n)) or 1.0
    limits = (max(low - margin, -0.03 * (high + margin)), high + margin)
    ylabel, yticks = number_ticks(counted, limits, most=6)
    if len(ylabel) > LONGEST_YLABEL:
        plot.note(f"{title}: the height is {ylabel}.")
        ylabel = "see the note below"
    xticks = label_ticks(data.labels, 1, n, room)
    x = (0.5 - n / 200, 0.5 + n * 1.005)
    plot.axes(title, x=x, y=limits, xticks=xticks, yticks=yticks, xlabel=name, ylabel=ylabel)
    size = 6 if n <= 40 else 4 if n <= 150 else 3
    plot.dots((starts[:-1] + starts[1:] + 1) / 2, means, DATA, size=size, label="data")
    if n > MOST_POINTS:
        sizes = " or ".join(f"{size:,}" for size in np.unique(np.diff(starts)))
        plot.note(f"Each grey dot is the mean of {sizes} counts; the model uses every one.")


def _times_that_matter(k: Array, n: int) -> Array:
    """The fitted rate is flat except just after a k that was drawn."""
    drawn = np.sort(k)[np.linspace(0, k.size - 1, 50).astype(int)]
    return np.unique([1, n, *drawn, *(drawn + 1)])


def _likely_window(exact: Any, n: int) -> tuple[int, int]:
    first, last = (1, n - 1) if exact is None else exact.k_interval(0.999)
    margin = max(3, (last - first) // 10)
    return max(1, first - margin), min(n - 1, last + margin)


def _rate_limits(law: Any, draws: Array) -> tuple[float, float]:
    """Wide enough for nearly all the mass, unless a long tail would squash the rest."""
    shares = [0.0005, 0.25, 0.75, 0.9995]
    low, lower, upper, high = np.quantile(draws, shares) if law is None else law.ppf(shares)
    low, high = max(low, lower - 4 * (upper - lower)), min(high, upper + 4 * (upper - lower))
    margin = 0.05 * (high - low) or 1.0
    return max(0.0, low - margin), high + margin
