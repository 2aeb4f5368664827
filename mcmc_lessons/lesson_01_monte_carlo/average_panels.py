"""Panels for averages of independent draws. Their values are shaped (draw, experiment)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core.direct.monte_carlo import estimate_mean, running_estimate
from mcmc_workbook.lab.colours import DRAWS, REJECTED, TARGET, of_chain
from mcmc_workbook.lab.panels.base import sparse_steps
from mcmc_workbook.lab.plot import Limits, Plot

# The values alone, or a student's own "values", "estimates" and "errors".
Experiments = Array | Mapping[str, Array]


def _summarised(run: Experiments) -> tuple[Array, Array, Array]:
    """The values, and each experiment's estimate and standard error."""
    if isinstance(run, Mapping):
        return run["values"], run["estimates"], run["errors"]
    each = [estimate_mean(values) for values in run.T]
    return run, np.array([e.value for e in each]), np.array([e.standard_error for e in each])


@dataclass(frozen=True, kw_only=True)
class Settling:
    """The running average of the first experiment, in the band mean ± 2 sd/√n."""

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
