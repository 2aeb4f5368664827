"""Panels for heat: what it does to the shares of two modes, and how states climb a ladder."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mcmc_core._util.types import Array
from mcmc_core.samplers.driver import Run
from mcmc_core.samplers.tempering import Exchange
from mcmc_workbook.lab.colours import BURN_IN, DRAWS, TARGET, of_chain
from mcmc_workbook.lab.plot import Plot

from .heated import heated_modes, swap_rate

TEMPERATURES = (1, 1.2, 1.5, 2, 3, 5, 7, 10, 15, 20, 30, 50)


def share_by_temperature(plot: Plot, run: Array, temperature: float, width: float) -> None:
    plot.axes(
        "Share on the right",
        x=(0.9, 55),
        y=(-0.04, 1.04),
        xlabel="temperature T",
        xticks={1: "1", 3: "3", 10: "10", 30: "30"},
        yticks={0: "0", 0.5: "0.5", 0.7: "0.7", 1: "1"},
        log_x=True,
    )
    *curve, exact = (1 - heated_modes(t, width=width).cdf(0) for t in (*TEMPERATURES, temperature))
    plot.line(TEMPERATURES, curve, TARGET, label="exact")
    share = np.mean(np.asarray(run) > 0)
    plot.dots(temperature, share, DRAWS, size=11)
    plot.report("share on the right", share, exact, digits=2)


def round_trips(records: Sequence[Exchange]) -> int:
    """How often a state went from the coldest rung to the hottest, and came back."""
    has_been_hot: dict[int, bool] = {}
    trips = 0
    for record in records:
        coldest, *_, hottest = record.ladder.replicas
        trips += has_been_hot.get(coldest, False)
        has_been_hot[coldest] = False
        if hottest in has_been_hot:
            has_been_hot[hottest] = True
    return trips


@dataclass(frozen=True)
class Rungs:
    """Two panels on a run of `ParallelTempering` for `heated_modes`, with a geometric ladder."""

    hottest: float
    sweeps: int  # that the replay covers

    def states(self, plot: Plot, run: Run[Exchange], step: int) -> None:
        ladder = run.records[0][step - 1].ladder
        ticks = {float(_squeezed(x)): str(x).replace("-", "−") for x in (-100, -30, -8, 8, 30, 100)}
        levels = self._axes(plot, run, "The ladder", x=(-3.5, 3.5), xlabel="x", xticks=ticks)
        across = np.linspace(-3.5, 3.5, 281)
        for level in levels:
            heights = heated_modes(self.hottest**level).pdf(8 * np.sinh(across))
            top = level + 0.11 * heights / heights.max()
            plot.band(across, level, top, BURN_IN, alpha=0.6, label="that rung's target")
        for replica, rung in enumerate(np.argsort(ladder.replicas)):
            place = _squeezed(ladder.positions[rung, 0]).clip(-3.4, 3.4)
            plot.dots(place, levels[rung], of_chain(replica), size=13)

    def journeys(self, plot: Plot, run: Run[Exchange], step: int) -> None:
        records = run.records[0]
        levels = self._axes(plot, run, "Who is on which rung", x=(0, self.sweeps), xlabel="sweep")
        order = [range(len(levels)), *(record.ladder.replicas for record in records[:step])]
        for replica, rungs in reversed(list(enumerate(np.argsort(order, axis=1).T))):
            style = {"width": 1.2, "alpha": 0.45} if replica else {"width": 3.5}
            plot.line(np.arange(step + 1), levels[rungs], of_chain(replica), **style)
        taken = np.mean([record.swaps[0] for record in records[::2]])
        exact = swap_rate(1, self.hottest ** levels[1])
        plot.report("sweeps in the whole run", len(records))
        plot.report("swap rate, coldest pair", taken, exact, digits=2)
        plot.report("round trips", round_trips(records))

    def _axes(
        self,
        plot: Plot,
        run: Run[Exchange],
        title: str,
        *,
        x: tuple[float, float],
        xlabel: str,
        xticks: dict[float, str] | None = None,
    ) -> Array:
        """Each rung's height, which is log T as a share of the hottest's."""
        ticks = {level: f"{self.hottest**level:,.0f}" for level in (0, 1 / 3, 2 / 3, 1)}
        y, ylabel = (-0.06, 1.15), "temperature T"
        plot.axes(title, x=x, y=y, xlabel=xlabel, ylabel=ylabel, xticks=xticks, yticks=ticks)
        return np.linspace(0, 1, len(run.records[0][0].ladder.replicas))


def _squeezed(x: ArrayLike) -> Array:
    """An axis on which both the cold rung's modes and the hot rung's tails can be seen."""
    return np.arcsinh(np.divide(x, 8))
