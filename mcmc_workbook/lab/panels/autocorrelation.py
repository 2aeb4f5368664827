"""How long a chain remembers, and what its draws are worth."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mcmc_core.diagnostics.ess import autocorrelation, ess

from ..colours import DRAWS, INK, TARGET
from ..experiment import View
from ..plot import Plot
from .base import DrawsPanel

FEWEST_DRAWS = 12


@dataclass(frozen=True, kw_only=True)
class Autocorrelation(DrawsPanel):
    """The correlation of draws up to `lags` steps apart. Reports the ESS of the mean.

    Args:
        exact: The true correlations, or a function that asks for `lag`, an array, and gives them.
        exact_efficiency: The true ESS per draw.
        limits: The vertical axis, as (low, high).
    """

    lags: int = 50
    exact: Any = None
    exact_efficiency: Any = None
    limits: Any = (-0.25, 1.05)

    def __call__(self, plot: Plot, view: View) -> None:
        kept = self.select(view).kept
        title, x = self.heading(view, "Autocorrelation"), (-1, self.lags + 1)
        plot.axes(title, x=x, y=view.resolve(self.limits), xlabel="lag")
        plot.hline(0, INK, width=0.7)
        enough = kept.shape[1] >= FEWEST_DRAWS
        if enough:
            found = autocorrelation(kept, max_lag=min(self.lags, kept.shape[1] - 1))
            plot.bars(np.arange(len(found)), np.nan_to_num(found), DRAWS, width=0.8)
        if self.exact is not None:
            lag = np.arange(self.lags + 1)
            plot.line(lag, view.resolve(self.exact, lag=lag), TARGET, label="exact")
        if self.report:
            efficiency = view.resolve(self.exact_efficiency)
            exact = None if efficiency is None else efficiency * kept.size
            estimate = ess(kept, method="mean") if enough else np.nan
            plot.report(self.label(view, "ESS"), estimate, exact, digits=0)
