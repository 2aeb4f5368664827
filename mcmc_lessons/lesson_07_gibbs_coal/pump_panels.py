"""The pumps' failure rates, before and after they borrow strength from each other."""

from collections.abc import Mapping

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core.models.datasets import pumps
from mcmc_workbook.lab.colours import DATA, DRAWS, SECOND, TARGET
from mcmc_workbook.lab.plot import Plot

from .pump_posterior import pump_exact

HIGHEST = 4.5
REPORTED = (4, 9)  # the longest record, and a short one far from the rest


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
