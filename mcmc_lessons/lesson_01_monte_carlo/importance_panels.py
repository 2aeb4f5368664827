"""Panels for draws that carry importance weights."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mcmc_core._util.types import Array, Law
from mcmc_core.direct.monte_carlo import WeightedDraws
from mcmc_workbook.lab.colours import DATA, DRAWS, PROPOSAL, TARGET
from mcmc_workbook.lab.experiment import View
from mcmc_workbook.lab.panels.histogram import exact_curve
from mcmc_workbook.lab.plot import Limits, Plot

from ..shared.marks import draw_shares
from ..shared.normal_rates import standard_normal_weight_efficiency

LIGHTEST, HEAVIEST = 0.01, 2500  # times the average weight

# Our record, or a student's own "draws" and "weights".
Weighted = WeightedDraws | Mapping[str, Array]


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
        "Who holds the weight?",
        x=(0.9, 1.1 * count),
        y=(0, 1.03),
        xlabel="number of draws, heaviest first",
        ylabel="their share of the weight",
        log_x=True,
    )
    ranks, held = np.arange(1, count + 1), np.sort(run.weights)[::-1].cumsum()
    plot.line(ranks, ranks / count, DATA, width=1.5, dashed=True, label="equal weights")
    plot.line(ranks, held, DRAWS, label="this run")
    plot.dots(ranks[:10], held[:10], DRAWS, size=6)
    plot.report("draws with half the weight", int(np.searchsorted(held, 0.5)) + 1)


@dataclass(frozen=True, kw_only=True)
class Collapse:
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
