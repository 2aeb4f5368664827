"""Panels whose horizontal axis is the step."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..colours import ACCEPTED, BURN_IN, TARGET, of_chain
from ..experiment import View
from ..plot import Plot
from .base import DrawsPanel, acceptances, limits_for, sparse_steps


@dataclass(frozen=True, kw_only=True)
class Trace(DrawsPanel):
    """Each chain's draws in order.

    Args:
        limits: The vertical axis, as (low, high).
        exact: A law, which sets the limits if they are not given.
        unit: What the horizontal axis counts.
    """

    limits: Any = None
    exact: Any = None
    unit: str = "step"

    def __call__(self, plot: Plot, view: View) -> None:
        draws = self.select(view)
        limits = limits_for(view.resolve(self.limits), draws.whole, view.resolve(self.exact))
        title, x = self.heading(view, "Trace"), (0, draws.steps)
        plot.axes(title, x=x, y=limits, xlabel=self.unit, ylabel=self.quantity(view))
        if "burn_in" in view.settings or self.burn_in is not None:
            plot.span(0, draws.burn_in, BURN_IN, alpha=0.35, label="burn-in")
        single = len(draws.whole) == 1
        for index, chain in enumerate(draws.shown):
            style = {"label": "draws"} if single else {"alpha": 0.7}
            plot.series(chain, of_chain(index), **style)
        plot.count_outside(y=draws.shown)


@dataclass(frozen=True, kw_only=True)
class RunningMean(DrawsPanel):
    """The mean of the draws so far, after the burn-in.

    `exact` is the true mean, and `limits` the vertical axis as (low, high).
    """

    limits: Any = None
    exact: Any = None

    def __call__(self, plot: Plot, view: View) -> None:
        draws, exact = self.select(view), view.resolve(self.exact)
        plot.axes(
            self.heading(view, "Running mean"),
            x=(0, draws.steps),
            y=limits_for(view.resolve(self.limits), draws.whole),
            xlabel="step",
            ylabel=f"mean of {self.quantity(view)}",
        )
        if exact is not None:
            plot.hline(exact, TARGET, width=1.5, label="exact")
        if draws.kept.size:
            counts = sparse_steps(draws.kept.shape[1])
            means = draws.kept.cumsum(axis=1)[:, counts - 1] / counts
            for index, line in enumerate(means):
                plot.line(draws.burn_in + counts, line, of_chain(index))
            low, high = plot.frame.y
            if np.any((means[:, -1] < low) | (means[:, -1] > high)):
                plot.note(f"{plot.frame.title}: the line ends off the axes.")
        if self.report:
            mean = draws.kept.mean() if draws.kept.size else np.nan
            plot.report(self.label(view, "mean"), mean, exact)


@dataclass(frozen=True, kw_only=True)
class Acceptance:
    """The share of candidates accepted so far. Options may be functions of the settings.

    Args:
        exact: The rate at stationarity.
        title: The text above the panel.
        of: Where the run has no record of its decisions, a move counts as an acceptance. This
            names the quantity that must move, as for `Trace`; by default, any.
        name: Whose rate it is in the readout, where a lab compares samplers.
    """

    exact: Any = None
    title: Any = "Acceptance rate so far"
    of: Any = None
    name: str = ""

    def __call__(self, plot: Plot, view: View) -> None:
        share = acceptances(view.numbers, view.resolve(self.of)).mean(axis=0)
        exact = view.resolve(self.exact)
        ticks = {0: "0", 0.25: "0.25", 0.5: "0.5", 0.75: "0.75", 1: "1"}
        x, y = (0, len(share)), (-0.02, 1.02)
        plot.axes(view.resolve(self.title), x=x, y=y, xlabel="step", yticks=ticks)
        if exact is not None:
            plot.hline(exact, TARGET, width=1.5, label="exact")
        share = share[: max(1, int(view.settings.get("step", len(share))))]
        counts = sparse_steps(len(share))
        plot.line(counts, share.cumsum()[counts - 1] / counts, ACCEPTED, label="share accepted")
        plot.report(
            f"{self.name}: acceptance rate" if self.name else "acceptance rate", share.mean(), exact
        )
