"""Panels for annealing a tour of the twelve towns. The replay's `step` runs to 100."""

from collections.abc import Mapping

import numpy as np

from mcmc_core._util.types import Array
from mcmc_workbook.lab.colours import BURN_IN, DATA, DRAWS, TARGET
from mcmc_workbook.lab.plot import Plot

from .tours import twelve_towns


def tour_map(plot: Plot, run: Mapping[str, Array], step: int) -> None:
    """`run` has the "tours", and the "lengths" and "temperatures" that go with them."""
    towns, now = twelve_towns(), _index(run, step)
    plot.axes("The tour", x=(0, 120), y=(0, 80), equal=True, bare=True)
    best, tour = (towns.places[[*each, each[0]]].T for each in (towns.shortest, run["tours"][now]))
    plot.line(best[0], best[1], BURN_IN, width=9, alpha=0.5, label="the shortest tour")
    plot.line(tour[0], tour[1], DRAWS, width=2.5, label="this tour")
    plot.dots(towns.places[:, 0], towns.places[:, 1], DATA, size=10)


def tour_lengths(plot: Plot, run: Mapping[str, Array], step: int) -> None:
    towns, now = twelve_towns(), _index(run, step)
    shortest = towns.length(towns.shortest)
    ticks = {count**0.5: f"{count:,}" for count in (0, 200, 1000, 2500, 5000)}
    plot.axes("Length, in km", x=(0, 75), y=(310, 760), xlabel="step", xticks=ticks)
    plot.hline(shortest, TARGET, width=1.5, label="shortest length")
    plot.line(np.sqrt(np.arange(now + 1)), run["lengths"][: now + 1], DRAWS, width=1.2)
    plot.report("temperature", run["temperatures"][now], digits=1)
    plot.report("length", run["lengths"][now], shortest, digits=1)


def _index(run: Mapping[str, Array], step: int) -> int:
    """Slowly at first, when the tour changes most."""
    return (len(run["tours"]) - 1) * step**2 // 100**2
