"""A random walk against rejection on N(0, I), as the dimension grows."""

from collections.abc import Mapping

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core.diagnostics.ess import ess
from mcmc_workbook.lab.colours import DRAWS, SECOND
from mcmc_workbook.lab.plot import Plot

from ..shared.jumps import standard_normal_walk_jump

DIMS = np.arange(1, 31)
WIDER = 1.5  # the envelope's sd


def worth_by_dimension(plot: Plot, run: Mapping[str, Array], dim: int) -> None:
    """`run` has the draws of "walk" and of "rejection", each shaped (draw, dim), at equal cost."""
    cost = len(run["walk"])
    ticks = {1: "1", 10: "10", 100: "100", 1000: "1,000"}
    title = f"What {cost:,} evaluations are worth"
    plot.axes(title, x=(0, 31), y=(0.5, cost), xlabel="dimensions d", yticks=ticks, log_y=True)
    plot.line(DIMS, cost * WIDER**-DIMS, SECOND, label="rejection")
    # A coordinate's autocorrelation is close to geometric, and its mean squared jump sets the rate.
    jumps = np.array([standard_normal_walk_jump(2.4 / np.sqrt(d), d) for d in DIMS.tolist()])
    plot.line(DIMS, cost * jumps / (4 - jumps), DRAWS, label="the walk, roughly")
    worth = np.mean([ess(coordinate, method="mean") for coordinate in run["walk"].T[:4]])
    kept = len(run["rejection"])
    plot.dots(dim, worth, DRAWS, size=10)
    plot.dots(dim, kept or np.nan, SECOND, size=10)
    plot.report("walk's ESS", worth, digits=0)
    plot.report("rejection's draws", kept, cost * WIDER**-dim)
