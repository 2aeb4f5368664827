"""Panels for samplers that find their own scale: from a chain's past, or from other walkers."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core.diagnostics.ess import ess, mcse
from mcmc_core.diagnostics.summary import summary
from mcmc_core.models.target import JointTarget
from mcmc_core.samplers.driver import Run
from mcmc_core.samplers.ensemble import Round
from mcmc_workbook.lab.colours import DRAWS, INK, PROPOSAL, SECOND, TARGET
from mcmc_workbook.lab.panels.plane import draw_contours
from mcmc_workbook.lab.plot import Plot

ANGLES = np.linspace(0, 2 * np.pi, 61)
CIRCLE = np.array([np.cos(ANGLES), np.sin(ANGLES)])


def _plane(plot: Plot, title: str) -> None:
    plot.axes(title, x=(-4, 4), y=(-4, 4), xlabel="x₁", ylabel="x₂", equal=True)


@dataclass(frozen=True)
class LearntStep:
    """`run` has the "draws", and the "roots" that turned normal noise into each step."""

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
    """`run` is shaped (sweep, walker, 2). The axes suit a `target` of unit variances."""
    _plane(plot, "Walkers")
    plot.dots(run[:step, :, 0], run[:step, :, 1], DRAWS, size=3, alpha=0.2)
    draw_contours(plot, target)
    plot.dots(run[step - 1, :, 0], run[step - 1, :, 1], SECOND, size=9, label="walkers now")


def walker_errors(plot: Plot, run: Run[Round]) -> None:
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
