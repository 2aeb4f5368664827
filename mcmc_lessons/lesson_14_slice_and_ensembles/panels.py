"""Panels for samplers that find their own scale: slices, adaptation and ensembles."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core.diagnostics.ess import ess, mcse
from mcmc_core.diagnostics.summary import summary
from mcmc_core.models.target import JointTarget, Target
from mcmc_core.samplers.driver import Run
from mcmc_core.samplers.ensemble import EnsembleInfo
from mcmc_core.samplers.slice import SliceInfo, SliceUpdate
from mcmc_workbook.lab.colours import ACCEPTED, DRAWS, INK, PROPOSAL, REJECTED, SECOND, TARGET
from mcmc_workbook.lab.panels.plane import draw_contours
from mcmc_workbook.lab.plot import Limits, Plot

WIDTHS = np.geomspace(0.02, 2000, 60).tolist()
ANGLES = np.linspace(0, 2 * np.pi, 61)
CIRCLE = np.array([np.cos(ANGLES), np.sin(ANGLES)])


@dataclass(frozen=True)
class SliceStages:
    """Each `step` of the replay draws a level, lays or widens the bracket, or tries a point."""

    target: Target
    x: Limits
    row_height = 320

    def __call__(self, plot: Plot, run: Run[SliceInfo], step: int) -> None:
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


def _bracket(cut: SliceUpdate, stage: int, misses: list[float]) -> Limits:
    if stage == 0:
        return np.nan, np.nan
    left, right = cut.brackets[:stage][-1]
    return (
        max([left, *(miss for miss in misses if miss < cut.start)]),
        min([right, *(miss for miss in misses if miss > cut.start)]),
    )


def cost_by_width(plot: Plot, run: dict[str, Array], width: float) -> None:
    """Evaluations a draw on N(0, 1), at every width and for the "evaluations" of `run`."""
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


@lru_cache(maxsize=256)
def normal_slice_cost(width: float) -> float:
    """The mean number of evaluations in a step on N(0, 1), counting the one at the state.

    For a slice of length L, stepping out looks at L/w + 2 ends, and leaves on each side a gap
    that is uniform on (0, w). A gap g takes log(1 + g/L) misses. Here L/2 has the law χ₃.
    """
    half = np.arange(0.005, 9, 0.01)
    widths = 2 * half / width
    costs = 2 + widths + 2 * (1 + widths) * np.log1p(1 / widths)
    return float(np.average(costs, weights=half**2 * np.exp(-(half**2) / 2)))


def _plane(plot: Plot, title: str) -> None:
    plot.axes(title, x=(-4, 4), y=(-4, 4), xlabel="x₁", ylabel="x₂", equal=True)


@dataclass(frozen=True)
class LearntStep:
    """The "draws" of `run`, and the next proposal, whose covariance has its root in "roots"."""

    target: JointTarget
    row_height = 300

    def __call__(self, plot: Plot, run: Mapping[str, Array], step: int) -> None:
        draws = np.asarray(run["draws"][:step])
        _plane(plot, "The draws and the next step")
        plot.dots(draws[:, 0], draws[:, 1], DRAWS, size=3, alpha=0.25, label="draws")
        draw_contours(plot, self.target)
        across, up = draws[-1, :, None] + run["roots"][len(draws) - 1] @ CIRCLE
        plot.polygon(across, up, PROPOSAL, alpha=0.5, label="proposal, to one sd")
        plot.dots(draws[-1, 0], draws[-1, 1], INK, size=7)
        plot.count_outside(*draws.T)


def walker_cloud(plot: Plot, run: Array, target: JointTarget, step: int) -> None:
    """The walkers of `run`, shaped (sweep, walker, 2), on a `target` of unit variances."""
    _plane(plot, "Walkers")
    plot.dots(run[:step, :, 0], run[:step, :, 1], DRAWS, size=3, alpha=0.2)
    draw_contours(plot, target)
    plot.dots(run[step - 1, :, 0], run[step - 1, :, 1], SECOND, size=9, label="walkers now")


def walker_errors(plot: Plot, run: Run[EnsembleInfo]) -> None:
    """Two error bars for the mean of x₁, whose exact value is 0."""
    flat, row = run.draws[..., 0].ravel(), summary(run)["x[1]"]
    ticks = {0: "flattened", 1: "by walker"}
    plot.axes("Mean ± 2 MCSE", x=(-0.6, 1.6), y=(-0.5, 0.5), xticks=ticks)
    plot.hline(0, TARGET, width=1.5, label="exact")
    for place, error in enumerate([mcse(flat), row.mcse]):
        plot.line(place, row.mean + error * np.array([-2, 2]), DRAWS, width=4)
        plot.dots(place, row.mean, INK, size=5)
    plot.report("mean of x₁", row.mean, 0.0)
    plot.report("ESS, flattened", ess(flat), digits=0)
    plot.report("ESS, by walker", row.ess_bulk, digits=0)
