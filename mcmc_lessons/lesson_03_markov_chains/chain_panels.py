"""Panels that follow a four-state chain through time: one visitor, or a whole distribution."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core.finite.markov import MarkovChain
from mcmc_workbook.lab.colours import DATA, DRAWS, TARGET, of_chain
from mcmc_workbook.lab.experiment import View
from mcmc_workbook.lab.plot import Plot

from .state_diagram import four_rooms

ROOMS = {room: str(room) for room in range(4)}
RECENT = 25  # steps
SMALLEST_DISTANCE = 1e-4


@dataclass(frozen=True, kw_only=True)
class Visitor:
    """The diagram of `chain`, with the last move in the run, which is a path of states."""

    chain: MarkovChain

    def __call__(self, plot: Plot, run: Array) -> None:
        before, now = run[-2:].tolist()
        four_rooms(plot, "The chain", self.chain.matrix, filled=np.eye(4)[now], lit=(before, now))


def recent_path(plot: Plot, run: Array) -> None:
    ticks = {-back: str(back) for back in range(0, RECENT + 1, 5)}
    x, y = (-RECENT - 1, 1), (-0.4, 3.4)
    plot.axes("The path", x=x, y=y, xticks=ticks, yticks=ROOMS, xlabel="steps ago", ylabel="room")
    path = run[-RECENT - 1 :]
    steps = np.arange(1 - len(path), 1)
    plot.line(steps, path, DRAWS, width=1.2)
    plot.dots(steps, path, DRAWS, size=5)


@dataclass(frozen=True, kw_only=True)
class TimeShares:
    """The share of the draws in each room, beside the probabilities `exact`."""

    of: Any
    exact: Any
    label: str

    def __call__(self, plot: Plot, view: View) -> None:
        draws, exact = view.resolve(self.of), view.resolve(self.exact)
        shares = np.bincount(np.asarray(draws, dtype=int), minlength=4) / len(draws)
        plot.axes("Share of time", x=(-0.6, 3.6), y=(0, 1.02), xticks=ROOMS, xlabel="room")
        plot.bars(list(ROOMS), shares, DRAWS, width=0.7, label="this run")
        plot.dots(list(ROOMS), exact, TARGET, size=8, label=self.label)
        for room in ROOMS:
            plot.report(f"time in room {room}", shares[room], exact[room], digits=3)


def crowd_panels(law: Array, *, steps: int, report: bool = True) -> list[Any]:
    """Three panels, for controls `t` and `start` and a run that is a chain which keeps `law`."""

    def rooms(plot: Plot, run: MarkovChain, start: int, t: int) -> None:
        now = run.distributions(start=start, steps=t)[-1]
        captions = [f"{chance:.0%}" for chance in now]
        four_rooms(plot, "The crowd at step t", run.matrix, filled=now, captions=captions)
        if report:
            plot.report("% in each room", ", ".join(f"{100 * chance:.0f}" for chance in now))

    def history(plot: Plot, run: MarkovChain, start: int, t: int) -> None:
        plot.axes("Probability of each room", x=(-1, steps + 1), y=(-0.03, 1.03), xlabel="step t")
        for level in np.unique(law.round(9)):
            plot.hline(level, TARGET, width=0.8, dashed=True, label="π")
        for room, chances in enumerate(run.distributions(start=start, steps=t).T):
            plot.line(np.arange(t + 1), chances, of_chain(room), label=f"room {room}")
            plot.dots(t, chances[-1], of_chain(room), size=7)

    def distance(plot: Plot, run: MarkovChain, start: int, t: int) -> None:
        x, y = (-1, steps + 1), (SMALLEST_DISTANCE, 1.5)
        plot.axes("Distance from π", x=x, y=y, xlabel="step t", log_y=True)
        gaps = np.abs(run.distributions(start=start, steps=t) - law).sum(axis=1) / 2
        rate, times = abs(run.second_eigenvalue), np.arange(steps + 1)
        floor = SMALLEST_DISTANCE / 100  # off the axes, but with a logarithm
        plot.line(times, np.maximum(rate**times, floor), DATA, width=1.2, label="|λ₂|ᵗ")
        plot.dots(times[: t + 1], np.maximum(gaps, floor), TARGET, size=5, label="distance")
        if report:
            plot.report("distance from π", gaps[-1] if gaps[-1] > 1e-12 else 0)
            plot.report("|λ₂|", rate, digits=3)

    return [rooms, history, distance]
