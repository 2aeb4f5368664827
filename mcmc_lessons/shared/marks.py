"""Marks that the panels of several lessons draw."""

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core.samplers.metropolis import Chain
from mcmc_workbook.lab import Plot
from mcmc_workbook.lab.colours import ACCEPTED, PAPER, REJECTED, TARGET


def draw_shares(plot: Plot, values: Array, colour: str, label: str | None, bins: int = 48) -> None:
    """A histogram across the whole axis, on the scale of a density."""
    counts, edges = np.histogram(values, bins, plot.frame.x)
    width = edges[1] - edges[0]
    heights = counts / (len(values) * width)
    plot.bars(edges[1:] - width / 2, heights, colour, width=0.92 * width, label=label)


def draw_latest_moves(plot: Plot, chain: Chain, upto: int, moves: int) -> None:
    """The candidates of the last few steps before `upto`, and where the chain then stands."""
    latest = slice(max(0, upto - moves), upto)
    origins, ends, taken = chain.path[latest], chain.candidates[latest], chain.accepted[latest]
    plot.segments(origins[~taken], ends[~taken], REJECTED, width=0.7, alpha=0.35)
    plot.dots(ends[~taken, 0], ends[~taken, 1], REJECTED, size=6, shape="x", label="rejected")
    plot.segments(origins[taken], ends[taken], ACCEPTED, width=1.5)
    plot.dots(ends[taken, 0], ends[taken, 1], ACCEPTED, size=6, label="accepted")
    for colour, size in ((PAPER, 13), (TARGET, 9)):
        plot.dots(chain.draws[upto - 1, 0], chain.draws[upto - 1, 1], colour, size=size)
