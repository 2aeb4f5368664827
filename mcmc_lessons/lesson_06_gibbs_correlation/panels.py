"""Panels for the two-variable Gibbs samplers. Each asks for the lab's controls by name."""

import math

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core.models.multivariate import bivariate_normal
from mcmc_core.samplers.gibbs_run import GibbsRun
from mcmc_workbook.lab import Plot
from mcmc_workbook.lab.colours import DRAWS, INK, PROPOSAL, SECOND, TARGET
from mcmc_workbook.lab.panels.base import sparse_steps
from mcmc_workbook.lab.panels.histogram import exact_curve
from mcmc_workbook.lab.panels.plane import draw_contours

from ..shared.normal_sweeps import MEANS
from .discrete_gibbs import BetaBinomial, binary_pair

ACROSS, UP = (-10, 13), (-2.5, 11.5)  # wide enough for a path from (10, 10) at any ρ
CLOSE_UP_SDS, CLOSE_UP_UPDATES = 6, 12
TALLEST_BAR = 0.32
STARTS = ((0, DRAWS, "from x = 0"), (1, SECOND, "from x = 1"))


def zigzag(
    plot: Plot, run: GibbsRun, rho: float, update: int, start_x: float | None = None
) -> None:
    """The path so far on the bivariate normal, and the line along which the last update moved.

    In a lab with the sliders `start_x` and `start_y`, the start can be dragged.
    """
    x, y = run.path("x", "y")[: update + 1].T
    plot.axes("The path", x=ACROSS, y=UP, xlabel="x", ylabel="y", equal=True)
    draw_contours(plot, bivariate_normal(rho))
    _draw_stairs(plot, x, y, _moved(run, update))
    if start_x is not None:
        plot.handle(x="start_x", y="start_y")
    plot.count_outside(x, y, what="points")


def close_up(plot: Plot, run: GibbsRun, rho: float, update: int) -> None:
    """The last few updates, magnified so that the stairs show however thin the ridge is."""
    recent = run.path("x", "y")[max(0, update - CLOSE_UP_UPDATES) : update + 1]
    x, y = (recent - recent[-1]).T / math.sqrt(1 - rho**2)
    reach = (-CLOSE_UP_SDS, CLOSE_UP_SDS)
    plot.axes("Close-up", x=reach, y=reach, xlabel="conditional sds from here", equal=True)
    _draw_stairs(plot, x, y, _moved(run, update))


def _moved(run: GibbsRun, update: int) -> int:
    """0 if that update redrew x, and 1 if y, in whichever order the run has them."""
    return "xy".index(list(run)[run.updated[update - 1]])


def _draw_stairs(plot: Plot, x: Array, y: Array, moved: int) -> None:
    if moved == 0:
        plot.hline(y[-1], PROPOSAL, width=3, alpha=0.5)
    else:
        plot.vline(x[-1], PROPOSAL, width=3, alpha=0.5)
    plot.line(x, y, DRAWS, width=1.4, label="path")
    plot.dots(x[-2], y[-2], INK, size=7, shape="s", label="before")
    plot.dots(x[-1], y[-1], DRAWS, size=8, label="after")


def slice_drawn_from(plot: Plot, run: GibbsRun, rho: float, update: int) -> None:
    """The full conditional of that update, and its ratio as a Metropolis–Hastings move."""
    before, after = run.path("x", "y")[update - 1 : update + 1]
    moved = _moved(run, update)
    held = 1 - moved
    mean, sd = MEANS[moved] + rho * (after[held] - MEANS[held]), math.sqrt(1 - rho**2)

    def log_q(value: Array) -> Array:
        return -0.5 * ((value - mean) / sd) ** 2

    title, xlabel = "The full conditional", "distance from its mean"
    plot.axes(title, x=(-3, 3), y=(0, 1.15), yticks={}, xlabel=xlabel, ylabel="relative density")
    grid = mean + sd * np.linspace(-4, 4, 81)
    old, new = before[moved] - mean, after[moved] - mean
    plot.band(grid - mean, 0, np.exp(log_q(grid)), PROPOSAL, alpha=0.6, label="full conditional")
    plot.line([old, new], 0.12, DRAWS, arrow=True)
    plot.dots(old, 0.04, INK, size=7, shape="s")
    plot.dots(new, 0.04, DRAWS, size=8)
    log_f = bivariate_normal(rho).log_density
    log_ratio = log_f(after) - log_f(before) + log_q(before[moved]) - log_q(after[moved])
    plot.report("given", f"{'xy'[held]} = {after[held]:z.3f}".replace("-", "−"))
    plot.report("conditional mean", mean)
    plot.report("conditional sd", sd)
    plot.report("ratio r", math.exp(log_ratio))


def counted(plot: Plot, run: GibbsRun, model: BetaBinomial) -> None:
    """The marginal law of x, estimated by the proportion of draws at each value."""
    proportions = np.bincount(run["x"], minlength=model.n + 1) / run.steps
    _estimated_marginal(plot, model, proportions, "Counting", DRAWS)


def rao_blackwellised(plot: Plot, run: GibbsRun, model: BetaBinomial) -> None:
    """The same law, estimated by averaging P(x | y) over the draws of y."""
    _estimated_marginal(plot, model, model.rao_blackwell(run["y"]), "Averaging", SECOND)


def _estimated_marginal(
    plot: Plot, model: BetaBinomial, estimate: Array, method: str, colour: str
) -> None:
    x, exact = exact_curve(model.exact, (0, model.n))
    ticks = {value: str(value) for value in range(0, model.n + 1, 2)}
    limits = (-0.6, model.n + 0.6)
    plot.axes(method, x=limits, y=(0, TALLEST_BAR), xticks=ticks, xlabel="x", ylabel="probability")
    plot.bars(x, estimate, colour, width=0.85, label=f"by {method.lower()}")
    plot.dots(x, exact, TARGET, size=6, label="exact")
    plot.report(f"{method.lower()}: distance", np.abs(estimate - exact).sum() / 2)
    plot.report(f"{method.lower()}: P(x = n)", estimate[-1], exact[-1], digits=5)


def one_from_each_start(plot: Plot, run: GibbsRun) -> None:
    """A trace from each start. `run` has a row of copies of the binary pair for x = 0 and 1."""
    title, ticks = "One chain from each start", {0: "0", 1: "1"}
    plot.axes(title, x=(0, run.steps), y=(-0.1, 1.1), yticks=ticks, xlabel="sweep", ylabel="x")
    for start, colour, label in STARTS:
        nudge = 0.03 * (start - 0.5)  # so that neither trace hides the other
        plot.series(run["x"][:, start, 0] + nudge, colour, width=2, alpha=0.8, label=label)
    plot.report("first chain's mean", run["x"][:, 0, 0].mean(), 0.5)


def share_at_one(plot: Plot, run: GibbsRun, p: float) -> None:
    """P(x = 1) after each sweep, from all those copies and from the exact recursion."""
    title = f"{run['x'].shape[-1]} chains from each start"
    plot.axes(title, x=(0, run.steps), y=(-0.02, 1.02), xlabel="sweep", ylabel="P(x = 1)")
    plot.hline(0.5, TARGET, width=1, dashed=True, label="limit")
    sweeps = sparse_steps(run.steps, most=200)
    for start, colour, label in STARTS:
        proportions = run["x"][sweeps - 1, start].mean(axis=1)
        exact = binary_pair(p).after(np.append(0, sweeps), start_x=start)
        plot.line(np.append(0, sweeps), np.append(start, proportions), colour)
        plot.line(np.append(0, sweeps), exact, TARGET, width=1.2, label="exact")
        plot.report(f"last P(x = 1), {label}", proportions[-1], exact[-1])
