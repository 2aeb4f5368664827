"""Panels for averages of independent draws, for grids, and for importance weights."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mcmc_core._util import laws
from mcmc_core._util.types import Array, Law
from mcmc_core.direct.monte_carlo import WeightedDraws, estimate_mean, running_estimate
from mcmc_workbook.lab.colours import DATA, DRAWS, PROPOSAL, REJECTED, SECOND, TARGET, of_chain
from mcmc_workbook.lab.experiment import View
from mcmc_workbook.lab.panels.base import sparse_steps
from mcmc_workbook.lab.panels.histogram import exact_curve
from mcmc_workbook.lab.plot import Limits, Plot

from ..shared.marks import draw_shares
from ..shared.normal_rates import standard_normal_weight_efficiency

# The values alone, or a student's own "values", "estimates" and "errors".
Experiments = Array | Mapping[str, Array]
THETA = np.linspace(0, 1, 201)
LIGHTEST, HEAVIEST = 0.01, 2500  # times the average weight

# Our record, or a student's own "draws" and "weights".
Weighted = WeightedDraws | Mapping[str, Array]


def _summarised(run: Experiments) -> tuple[Array, Array, Array]:
    """The values, and each experiment's estimate and standard error."""
    if isinstance(run, Mapping):
        return run["values"], run["estimates"], run["errors"]
    each = [estimate_mean(values) for values in run.T]
    return run, np.array([e.value for e in each]), np.array([e.standard_error for e in each])


@dataclass(frozen=True, kw_only=True)
class Settling:
    """The running average of the first experiment, in the band mean ± 2 sd/√n.

    The run is shaped (draw, experiment), or is a dict of "values", "estimates" and "errors".
    """

    mean: float
    sd: float
    limits: Limits
    longest: int

    def __call__(self, plot: Plot, run: Experiments) -> None:
        values, estimates, errors = _summarised(run)
        _draw_axes(plot, "One experiment", self.longest, self.limits)
        n = np.geomspace(1, self.longest, 100)
        reach = 2 * self.sd / np.sqrt(n)
        plot.hline(self.mean, TARGET, width=1.5, label="exact")
        plot.band(n, self.mean - reach, self.mean + reach, TARGET, alpha=0.1, label="± 2 sd/√n")
        running, counts = running_estimate(values[:, 0]), sparse_steps(len(values))
        plot.line(counts, running.value[counts - 1], DRAWS, label="estimate")
        plot.dots(len(values), estimates[0], DRAWS, size=8)
        plot.count_outside(y=running.value, what="averages")
        plot.report("estimate", estimates[0], self.mean, digits=4)
        plot.report("standard error", errors[0], self.sd / len(values) ** 0.5, 4)


@dataclass(frozen=True, kw_only=True)
class ErrorBars:
    """Each experiment's estimate ± 2 standard errors, and whether that covers the mean."""

    mean: float
    limits: Limits

    def __call__(self, plot: Plot, run: Experiments) -> None:
        _, centres, errors = _summarised(run)
        count, covers = len(centres), np.abs(centres - self.mean) <= 2 * errors
        title = f"{count} experiments, each ± 2 standard errors"
        plot.axes(title, x=(-1, count + 2), y=self.limits, xlabel="experiment")
        plot.hline(self.mean, TARGET, width=1.5)
        numbers = np.arange(1, count + 1)
        lows, highs = (np.column_stack([numbers, centres + k * errors]) for k in (-2, 2))
        for which, colour in ((covers, DRAWS), (~covers, REJECTED)):
            plot.segments(lows[which], highs[which], colour, width=1.3)
            plot.dots(numbers[which], centres[which], colour, size=3.5)
        floor = np.interp(0.03, (0, 1), self.limits)  # a very short bar hides its colour
        plot.dots(numbers[~covers], floor, REJECTED, size=7, shape="x", label="a miss")
        plot.count_outside(y=centres, what="estimates")
        plot.report("bars that miss", int(count - covers.sum()))


@dataclass(frozen=True, kw_only=True)
class Averages:
    """The running averages of the first few experiments in `run[of]`, about a centre of 0."""

    of: str
    longest: int
    limits: Limits = (-6, 6)
    shown: int = 6

    def __call__(self, plot: Plot, run: dict[str, Array]) -> None:
        _draw_axes(plot, f"{self.of} draws", self.longest, self.limits)
        plot.hline(0, TARGET, width=1)
        values = run[self.of][:, : self.shown]
        counts = sparse_steps(len(values), most=250)
        averages = values.cumsum(axis=0)[counts - 1] / counts[:, None]
        for index, line in enumerate(averages.T):
            plot.line(counts, line, of_chain(index), width=1.3)
            plot.dots(len(values), line[-1], of_chain(index), size=5)
        plot.count_outside(y=averages[-1], what="final averages")


def _draw_axes(plot: Plot, title: str, longest: int, limits: Limits) -> None:
    x = (0.9, 1.2 * longest)
    plot.axes(title, x=x, y=limits, xlabel="draws so far", ylabel="average", log_x=True)


def binomial_pmf(wins: int, trials: int, theta: Array) -> Array:
    """The probability of `wins` successes in `trials`, for each chance of success in `theta`."""
    return laws.Binomial(trials, theta).pmf(wins)


def bayes_rule(prior: Law, likelihood: Callable[[Array, int], Array]) -> list[Callable[..., None]]:
    """Three panels: the prior and `likelihood(theta, wins)`, their product f, and the posterior.

    The lab has a control `wins`, and its run is f at the middles of equal cells.
    """
    density = prior.pdf(THETA)

    def ingredients(plot: Plot, wins: int) -> None:
        plot.axes("Prior and likelihood", x=(0, 1), y=(0, 2.1), xlabel="θ")
        plot.line(THETA, density, PROPOSAL, label="prior")
        plot.line(THETA, likelihood(THETA, wins), DATA, dashed=True, label="likelihood")

    def product(plot: Plot, run: Array, wins: int) -> None:
        plot.axes("Multiply: f, with area Z", x=(0, 1), y=(0, 0.5), xlabel="θ")
        _cells(plot, run, label="grid")
        plot.line(THETA, density * likelihood(THETA, wins), TARGET, label="exact")

    def posterior(plot: Plot, run: Array, wins: int) -> None:
        plot.axes("Divide by Z: the posterior", x=(0, 1), y=(0, 5.5), xlabel="θ")
        f = density * likelihood(THETA, wins)
        _cells(plot, run / run.mean())
        plot.vline(0.5, DATA, width=1)
        plot.line(THETA, f / f[1:].mean(), TARGET)  # the trapezoid rule, as f is 0 at both ends

    return [ingredients, product, posterior]


def _cells(plot: Plot, heights: Array, label: str | None = None) -> None:
    width = 1 / len(heights)
    middles = (np.arange(len(heights)) + 0.5) * width
    plot.bars(middles, heights, SECOND, width=0.96 * width, label=label)


@dataclass(frozen=True, kw_only=True)
class Projection:
    """The first two coordinates of the points `run[of]`, which lie in the unit cube."""

    of: str
    title: str
    colour: str

    def __call__(self, plot: Plot, run: dict[str, Array]) -> None:
        ticks: dict[Any, str] = {0: "0", 1: "1"}
        options: dict[str, Any] = {"xticks": ticks, "yticks": ticks, "xlabel": "x₁", "ylabel": "x₂"}
        plot.axes(self.title, x=(0, 1), y=(0, 1), equal=True, **options)
        points = run[self.of]
        places = np.unique(points[:, 0] + 1j * points[:, 1])
        # Points that hide one another pool their ink.
        size = min(16, 1.7 * (len(points) / len(places)) ** 0.35)
        plot.dots(places.real, places.imag, self.colour, size=size)


@dataclass(frozen=True, kw_only=True)
class GridAgainstRandom:
    """The error in the integral of exp(−|x|²/2) over the unit cube, against its dimension `d`."""

    budget: int
    dimensions: Sequence[int]

    def __call__(self, plot: Plot, run: dict[str, Array], d: int) -> None:
        plot.axes(
            "Error",
            x=(1, max(self.dimensions) + 1),
            y=(5e-6, 0.3),
            xlabel="dimensions d",
            xticks={each: str(each) for each in self.dimensions},
            yticks={1e-5: "0.001%", 1e-4: "0.01%", 1e-3: "0.1%", 1e-2: "1%", 0.1: "10%"},
            log_y=True,
        )
        errors = np.array([self.errors(each) for each in self.dimensions]).T
        plot.vline(d, DATA, width=1, dashed=True)
        labels = ("grid", "random points (standard error)")
        for curve, now, colour, label in zip(
            errors, self.errors(d), (SECOND, DRAWS), labels, strict=True
        ):
            plot.line(self.dimensions, curve, colour, label=label)
            plot.dots(d, now, colour, size=10)
        plot.report("grid points per axis", len(np.unique(run["grid"][:, 0])))

    def errors(self, d: int) -> tuple[float, float]:
        """The grid's relative error, and the relative standard error of random points."""
        # The integrand is a product, so each answer is a power of the one-dimensional answer.
        count = round(self.budget ** (1 / d))
        on_grid = np.exp(-(((np.arange(count) + 0.5) / count) ** 2) / 2).mean()
        mean = math.sqrt(math.pi / 2) * math.erf(math.sqrt(0.5))
        mean_square = math.sqrt(math.pi) / 2 * math.erf(1)
        variance = (mean_square / mean**2) ** d - 1
        return abs((on_grid / mean) ** d - 1), math.sqrt(variance / self.budget)


def _draws_and_weights(run: Weighted) -> tuple[Array, Array]:
    return (run["draws"], run["weights"]) if isinstance(run, Mapping) else (run.draws, run.weights)


@dataclass(frozen=True, kw_only=True)
class Unweighted:
    """The draws as they came from the proposal, under the `exact` target that they miss."""

    exact: Any
    limits: Limits
    top: Any
    name: str = "x"
    bins: int = 40

    def __call__(self, plot: Plot, view: View, run: Weighted) -> None:
        draws, _ = _draws_and_weights(run)
        law: Law = view.resolve(self.exact)
        y = (0, view.resolve(self.top))
        plot.axes("1. Draw", x=self.limits, y=y, xlabel=self.name, ylabel="density")
        draw_shares(plot, draws, PROPOSAL, "draws from the proposal", self.bins)
        plot.line(*exact_curve(law, self.limits), TARGET, label="exact")
        plot.count_outside(x=draws)


@dataclass(frozen=True, kw_only=True)
class Weights:
    """Each draw's weight against its value, on a log scale."""

    limits: Limits
    name: str = "x"

    def __call__(self, plot: Plot, run: Weighted) -> None:
        draws, weights = _draws_and_weights(run)
        plot.axes(
            "2. Weigh",
            x=self.limits,
            y=(0.7 * LIGHTEST, HEAVIEST),
            xlabel=self.name,
            ylabel="weight ÷ average weight",
            yticks={LIGHTEST: "≈ 0", 0.1: "0.1", 1: "1", 10: "10", 100: "100", 1000: "1000"},
            log_y=True,
        )
        plot.hline(1, DATA, width=1, dashed=True)
        relative = np.maximum(weights / np.mean(weights), LIGHTEST)
        plot.dots(draws, relative, PROPOSAL, size=4.5, alpha=0.7)
        plot.count_outside(y=relative, what="weights")


def weight_shares(plot: Plot, run: WeightedDraws) -> None:
    """The share of the total weight that the heaviest draws hold between them."""
    count = len(run.draws)
    plot.axes(
        "Cumulative weight",
        x=(0.9, 1.1 * count),
        y=(0, 1.03),
        xlabel="number of draws, heaviest first",
        ylabel="normalised weight",
        log_x=True,
    )
    ranks, held = np.arange(1, count + 1), np.sort(run.weights)[::-1].cumsum()
    plot.line(ranks, ranks / count, DATA, width=1.5, dashed=True, label="equal weights")
    plot.line(ranks, held, DRAWS, label="this run")
    plot.dots(ranks[:10], held[:10], DRAWS, size=6)
    plot.report("draws with half the weight", int(np.searchsorted(held, 0.5)) + 1)


@dataclass(frozen=True, kw_only=True)
class WeightedEss:
    """ESS against the dimension `d`, when draws of N(0, s²I) are weighted towards N(0, I)."""

    most: int

    def __call__(self, plot: Plot, run: WeightedDraws, d: int, s: float) -> None:
        count, each = len(run.draws), standard_normal_weight_efficiency(s)
        plot.axes(
            "Effective sample size",
            x=(0, self.most + 2),
            y=(0.5, 1.5 * count),
            xlabel="dimensions d",
            log_y=True,
        )
        dimensions = np.arange(1, self.most + 1)
        plot.line(dimensions, count * each**dimensions, TARGET, label="exact long-run rate")
        plot.vline(d, DRAWS, width=1, dashed=True)
        plot.dots(d, run.ess, DRAWS, size=10)
        plot.report("ESS", run.ess, count * each**d)
