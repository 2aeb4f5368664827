"""The histogram of the draws, under the exact density."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from mcmc_core._util.types import Array, Law

from ..colours import DRAWS, TARGET
from ..experiment import View
from ..plot import Limits, Plot
from .base import DrawsPanel, limits_for

HEADROOM = 1.5  # above the exact density's peak


@dataclass(frozen=True, kw_only=True)
class Histogram(DrawsPanel):
    """The histogram of the kept draws, under the exact density. Reports their mean and variance.

    Args:
        exact: A target or a frozen SciPy distribution. A discrete one gets a bar per integer.
        limits, top: The horizontal axis as (low, high), and the height of the vertical one. Give
            both when `exact` moves with a slider.
        bins, colour, legend: The number of bars, their colour, and their name in the legend.
    """

    exact: Any = None
    limits: Any = None
    top: Any = None
    bins: int = 48
    colour: str = DRAWS
    legend: str = "draws"

    def __call__(self, plot: Plot, view: View) -> None:
        draws, law = self.select(view), view.resolve(self.exact)
        limits = tuple(limits_for(view.resolve(self.limits), draws.whole, law))
        kept, discrete = draws.kept.ravel(), hasattr(law, "pmf")
        bins, span = self.bins, (limits[0], limits[1])
        if discrete:
            span = (np.ceil(span[0]) - 0.5, np.floor(span[1]) + 0.5)
            bins = round(span[1] - span[0])
        counts, edges = np.histogram(kept, bins, span)
        width = edges[1] - edges[0]
        heights = counts / (max(1, kept.size) * width)  # draws off the axes keep their share
        x, density = (edges, heights) if law is None else exact_curve(law, span)
        top = view.resolve(self.top) or (
            2 ** np.ceil(np.log2(1.1 * (heights.max() or 1))) if law is None else _top(law, span)
        )
        plot.axes(
            self.heading(view, "Histogram"),
            x=span,
            y=(0, top),
            xlabel=self.quantity(view),
            ylabel="probability" if discrete else "density",
        )
        centres = edges[1:] - width / 2
        plot.bars(centres, heights, self.colour, width=0.92 * width, label=self.legend)
        if discrete:
            plot.dots(x, density, TARGET, size=6, label="exact")
        elif law is not None:
            plot.line(x, density, TARGET, label="exact")
        plot.count_outside(x=kept, what=self.legend)
        if self.report:
            mean, variance = (None, None) if law is None else _moments(law)
            plot.report(self.label(view, "mean"), kept.mean() if kept.size else np.nan, mean)
            plot.report(self.label(view, "variance"), kept.var() if kept.size else np.nan, variance)


@lru_cache(maxsize=32)
def exact_curve(law: Law, limits: Limits) -> tuple[Array, Array]:
    """Points on a law's density. Cached, as SciPy takes longer over this than the sampler does."""
    if hasattr(law, "pmf"):
        x = np.arange(np.ceil(limits[0]), np.floor(limits[1]) + 1)
        return x, law.pmf(x)
    x = np.linspace(*limits, 401)
    return x, np.nan_to_num(law.pdf(x), posinf=1e9)


@lru_cache(maxsize=32)
def _top(law: Law, limits: Limits) -> float:
    return HEADROOM * float(np.quantile(exact_curve(law, limits)[1], 0.99) or 1.0)


@lru_cache(maxsize=32)
def _moments(law: Law) -> tuple[float, float]:
    mean, variance = float(law.mean()), float(law.var())
    return 0.0 if mean**2 < 1e-24 * variance < np.inf else mean, variance  # not quadrature's noise
