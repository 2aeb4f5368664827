"""Panels for the slice sampler: one step taken apart, and the price of its width."""

from dataclasses import dataclass

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core.models.target import Target
from mcmc_core.samplers.driver import Run
from mcmc_core.samplers.slice import Cut, Sweep
from mcmc_workbook.lab.colours import ACCEPTED, DRAWS, INK, PROPOSAL, REJECTED, TARGET
from mcmc_workbook.lab.plot import Limits, Plot

from .slice_cost import normal_slice_cost

WIDTHS = np.geomspace(0.02, 2000, 60).tolist()


@dataclass(frozen=True)
class SliceStages:
    """Each `step` of the replay draws a level, lays or widens the bracket, or tries a point."""

    target: Target
    x: Limits
    row_height = 320

    def __call__(self, plot: Plot, run: Run[Sweep], step: int) -> None:
        cuts = [sweep.cuts[0] for sweep in run.records[0]]
        stages = [
            (number, stage)
            for number, cut in enumerate(cuts)
            for stage in range(1 + len(cut.brackets) + len(cut.tries))
        ]
        number, stage = stages[min(step, len(stages)) - 1]
        cut, grid = cuts[number], np.linspace(*self.x, 601)
        curve, level = self._heights(grid), np.exp(cut.level)
        top = curve.max()
        heights = (-0.15 * top, 1.1 * top)
        plot.axes("One draw at a time", x=self.x, y=heights, xlabel="x", ylabel="f(x)")
        plot.line(grid, curve, TARGET, label="target")
        plot.line(grid, np.where(curve >= level, level, np.nan), ACCEPTED, width=5, label="slice")
        plot.line([cut.start] * 2, [0, self._heights(np.array([cut.start]))[0]], INK, dashed=True)

        tried = cut.tries[: max(0, stage - len(cut.brackets))]
        done = len(tried) == len(cut.tries)
        misses = tried[:-1] if done else tried
        left, right = _bracket(cut, stage, misses)
        rungs = level + top * np.array([0.04, -0.04, -0.04, 0.04])
        plot.line([left, left, right, right], rungs, PROPOSAL, width=2.5, label="bracket")
        plot.dots(cut.start, level, INK, size=8, shape="s", label="state")
        plot.dots(misses, np.full(len(misses), level), REJECTED, size=10, shape="x", label="miss")
        plot.dots(tried[-1] if done else np.nan, level, DRAWS, size=13)
        draws = run.draws[0, : number + done, 0]
        plot.dots(draws, np.full(len(draws), -0.1 * top), DRAWS, size=7, label="draws")

        doing = ["draw a level", "lay the bracket down", *["step out"] * (len(cut.brackets) - 1)]
        doing += [*["a miss: shrink"] * (len(cut.tries) - 1), "a hit: move there"]
        plot.report("draw", number + 1)
        plot.report("this stage", doing[stage])

    def _heights(self, places: Array) -> Array:
        return np.exp([self.target.log_density(x) for x in places.tolist()])


def _bracket(cut: Cut, stage: int, misses: list[float]) -> Limits:
    if stage == 0:
        return np.nan, np.nan
    left, right = cut.brackets[:stage][-1]
    return (
        max([left, *(miss for miss in misses if miss < cut.start)]),
        min([right, *(miss for miss in misses if miss > cut.start)]),
    )


def cost_by_width(plot: Plot, run: dict[str, Array], width: float) -> None:
    """On N(0, 1). `run` has the "draws", and the "evaluations" that they took in all."""
    ticks = {0.1: "0.1", 1: "1", 10: "10", 100: "100", 1000: "1,000"}
    plot.axes(
        "Evaluations a draw",
        x=(WIDTHS[0], WIDTHS[-1]),
        y=(1, 200),
        xlabel="width w",
        xticks=ticks,
        yticks={1: "1", 10: "10", 100: "100"},
        log_x=True,
        log_y=True,
    )
    plot.line(WIDTHS, [normal_slice_cost(each) for each in WIDTHS], TARGET, label="exact")
    cost = run["evaluations"] / len(run["draws"])
    plot.dots(width, cost, DRAWS, size=11)
    plot.report("evaluations a draw", cost, normal_slice_cost(width), digits=1)
