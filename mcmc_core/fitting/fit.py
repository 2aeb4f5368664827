"""What `sample` returns."""

from typing import TYPE_CHECKING

import numpy as np

from .._util.warning import collect
from ..diagnostics.draws import Draws
from ..diagnostics.summary import Summary, summary

if TYPE_CHECKING:
    from mcmc_workbook.lab.chart import Chart


class Fit(Draws):
    """Maps each name to its draws, shaped (chain, draw, ...). It shows itself as its summary.

    Add a derived quantity as to any dict: `fit["ratio"] = fit["a"] / fit["b"]`. The plots take
    names such as "beta" or "beta[2]", and by default show the first few parameters.
    """

    @property
    def divergences(self) -> int:
        """How many steps diverged, after the warm-up."""
        return int(np.sum(self.sampler_stats.get("diverging", 0)))

    # The painter is imported late, so that `import mcmc_core` needs NumPy alone.
    def plot_trace(self, *names: str) -> "Chart":
        """Each chain's draws in order, with a tick below every divergence."""
        from mcmc_workbook.lab.own._fit_plots import traces

        return traces(self, names)

    def plot_rank(self, *names: str) -> "Chart":
        """Each chain's ranks among all draws, which are level if the chains agree."""
        from mcmc_workbook.lab.own._fit_plots import ranks

        return ranks(self, names)

    def plot_pairs(self, *names: str) -> "Chart":
        """The parameters two at a time, with the divergences marked."""
        from mcmc_workbook.lab.own._fit_plots import pairs

        return pairs(self, names)

    def _summary(self) -> Summary:
        with collect():  # the verdict says it all
            return summary(self)

    def __repr__(self) -> str:
        return repr(self._summary())

    def _repr_html_(self) -> str:
        return self._summary()._repr_html_()
