"""Panels for model checking: replicated data, test statistics, and leave-one-out scores."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mcmc_core import models
from mcmc_core._util.types import Array
from mcmc_workbook.lab import Plot
from mcmc_workbook.lab.colours import DATA, DRAWS, REJECTED, SECOND, TARGET
from mcmc_workbook.lab.experiment import View

from .light import exact_fit, moved

ROWS = 7
TIMING = "timing, ns above 24,800"
STATISTICS: dict[str, tuple[Callable[..., Array], tuple[float, float]]] = {
    "smallest value": (np.min, (-80, 25)),
    "variance": (np.var, (0, 300)),
    "largest value": (np.max, (30, 85)),
}


def replicate_rows(plot: Plot, run: Mapping[str, Array]) -> None:
    """The timings, above the first few rows of `run["replicates"]`."""
    shown, y = np.asarray(run["replicates"])[:ROWS], models.newcomb()
    ticks = {ROWS: "data"} | {ROWS - n: str(n) for n in range(1, ROWS + 1)}
    plot.axes("Data and replicates", x=(-50, 70), y=(-0.7, ROWS + 0.7), xlabel=TIMING, yticks=ticks)
    jitter = np.linspace(-0.22, 0.22, len(y))  # so that equal timings do not hide each other
    plot.dots(y, ROWS + jitter, DATA, size=5, label="data")
    rows = np.arange(ROWS)[::-1, None] + jitter
    plot.dots(shown, rows, DRAWS, size=4, alpha=0.6, label="replicates")
    plot.count_outside(x=shown, what="values")


@dataclass(frozen=True)
class ReplicatedStatistic:
    """A statistic of each row of `run["replicates"]`, and of the timings.

    `name` is "smallest value", "variance" or "largest value", or a function of the settings.
    """

    name: Any

    def __call__(self, plot: Plot, view: View) -> None:
        name = view.resolve(self.name)
        statistic, limits = STATISTICS[name]
        values, seen = statistic(view.run["replicates"], axis=1), statistic(models.newcomb())
        counts, edges = np.histogram(values, 42, limits)
        width = edges[1] - edges[0]
        plot.axes(f"The {name}", x=limits, y=(0, 0.4), xlabel=name, ylabel="share of replicates")
        shares = counts / len(values)
        plot.bars(edges[1:] - width / 2, shares, DRAWS, width=0.92 * width, label="replicates")
        plot.vline(float(seen), DATA, width=3, label="data")
        plot.count_outside(x=values, what="replicates")
        plot.report("share of replicates below the data", np.mean(values <= seen), digits=3)


def pareto_shapes(plot: Plot, run: Mapping[str, Any], lowest: float) -> None:
    """The k̂ of each timing in `run["score"]`. The slider `lowest` can be dragged."""
    y, shapes = moved(lowest), run["score"].pareto_k
    plot.axes("Drag the dashed line", x=(-62, 45), y=(-0.5, 2.6), xlabel=TIMING, ylabel="Pareto k̂")
    plot.hline(0.7, REJECTED, width=1.5, label="the limit, 0.7")
    plot.vline(lowest, SECOND, width=1.5, dashed=True, label="the timing that you move")
    values, first = np.unique(y, return_index=True)  # equal timings have the same k̂
    plot.dots(values, shapes[first], DRAWS, size=8, label="timings")
    plot.handle(x="lowest", colour=SECOND)
    plot.count_outside(y=shapes, what="timings")


def elpd_differences(plot: Plot, run: Array, df: float) -> None:
    """How much better the t model predicts each timing than the normal does: `run`, and exactly."""
    y, exact = models.newcomb(), exact_fit(df).pointwise - exact_fit().pointwise
    plot.axes("Each timing's gain", x=(-50, 45), y=(-6, 32), xlabel=TIMING, ylabel="t minus normal")
    plot.hline(0, DATA, width=1, dashed=True)
    plot.dots(y, run, DRAWS, size=11, alpha=0.6, label="estimate")
    plot.dots(y, exact, TARGET, size=4, label="exact")
    plot.report("difference in elpd", np.sum(run), exact.sum(), digits=1)
    error, exact_error = np.sqrt(len(y) * np.var([run, exact], axis=1, ddof=1))
    plot.report("its standard error", error, exact_error, digits=1)
