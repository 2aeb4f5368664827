"""Samplers on one target in the plane, compared at equal cost.

The lab returns a sequence of `Entrant`s, and has the controls `target` and `spent`, a percentage.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from string import ascii_uppercase

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core._util.warning import collect
from mcmc_core.diagnostics.ess import ess
from mcmc_core.models.target import JointTarget
from mcmc_core.samplers.metropolis import Chain
from mcmc_workbook.lab.colours import PAPER, TARGET, of_chain
from mcmc_workbook.lab.panels._axes import number_ticks
from mcmc_workbook.lab.panels.autocorrelation import FEWEST_DRAWS
from mcmc_workbook.lab.panels.histogram import exact_curve
from mcmc_workbook.lab.panels.plane import draw_contours
from mcmc_workbook.lab.plot import Limits, Plot

from .marks import draw_latest_moves

MOVES, BINS, CHECKPOINTS = 40, 36, 10
STRIP = 0.24  # the depth of a marginal's strip, as a share of the plane
LEVELS = np.linspace(0.005, 0.995, 199)
TAIL = 4  # the place of 0.025 in LEVELS
# Independent draws are off by more than this, over the root of their number, 1 time in 1,500.
KOLMOGOROV_LIMIT = 2.0


@dataclass(frozen=True, eq=False)
class Entrant:
    """A run, how often it called the log density and the gradient, and its method's name.

    `chain` is a Chain, or any sampler's draws, shaped (draw, 2) or (walker, draw, 2).
    """

    chain: Chain | Array
    densities: int
    gradients: int
    name: str = field(default="", kw_only=True)

    def draws(self, percent: float) -> Array:
        """Those made with this much of the budget, shaped (walker, draw, 2)."""
        return self._all_draws()[:, : self.steps(percent)]

    def steps(self, percent: float) -> int:
        return max(1, round(self._all_draws().shape[1] * percent / 100))

    def _all_draws(self) -> Array:
        draws = self.chain.draws if isinstance(self.chain, Chain) else np.asarray(self.chain)
        return draws.reshape(-1, *draws.shape[-2:])

    def evaluations(self, percent: float) -> float:
        return (self.densities + self.gradients) * percent / 100


@dataclass(frozen=True)
class Lane:
    """One entrant's draws and latest candidates, with its marginals along the top and the side."""

    index: int
    row_height = 335

    def __call__(self, plot: Plot, run: Sequence[Entrant], target: JointTarget, spent: int) -> None:
        entrant, name, colour = run[self.index], _names(run)[self.index], of_chain(self.index)
        draws, (x, y) = entrant.draws(spent).reshape(-1, 2), _window(target)
        title = name[0].upper() + name[1:]
        plot.axes(
            title,
            x=_with_strip(x),
            y=_with_strip(y),
            xlabel="x₁",
            ylabel="x₂",
            xticks=_ticks(x),
            yticks=_ticks(y),
        )
        plot.dots(draws[:, 0], draws[:, 1], colour, size=3, alpha=0.25)
        draw_contours(plot, target)
        if isinstance(entrant.chain, Chain):
            draw_latest_moves(plot, entrant.chain, len(draws), MOVES)
        plot.span(x[1], plot.frame.x[1], PAPER, alpha=1)
        plot.band(plot.frame.x, y[1], plot.frame.y[1], PAPER, alpha=1)
        for axis in (0, 1):
            _marginal(plot, draws[:, axis], target, axis, colour)
        inside = (draws >= [x[0], y[0]]) & (draws <= [x[1], y[1]])
        if hidden := np.count_nonzero(~inside.all(axis=1)):
            plot.note(f"{title}: {hidden:,} off the axes.")


def _names(run: Sequence[Entrant]) -> list[str]:
    return [entrant.name or ascii_uppercase[index] for index, entrant in enumerate(run)]


def _marginal(plot: Plot, values: Array, target: JointTarget, axis: int, colour: str) -> None:
    along, across = _window(target)[axis], _window(target)[1 - axis]
    grid, density = exact_curve(target.marginals[axis], along)
    counts, edges = np.histogram(values, BINS, along)
    heights = np.r_[0, np.repeat(counts, 2), 0] / (len(values) * (edges[1] - edges[0]))
    unit = STRIP * (across[1] - across[0]) / (1.5 * density.max())
    bars = (np.repeat(edges, 2), across[1] + unit * heights)
    curve = (grid, across[1] + unit * density)
    plot.polygon(bars[axis], bars[1 - axis], colour, alpha=0.65)
    plot.line(curve[axis], curve[1 - axis], TARGET, width=1.4)


def standings(
    plot: Plot, run: Sequence[Entrant], target: JointTarget, spent: int, *, brief: bool = False
) -> None:
    """Each entrant's ESS as its budget is spent. A `brief` readout has only ESS and error."""
    budget = max(100, round(max(entrant.evaluations(100) for entrant in run), -2))
    plot.axes("ESS so far", x=(0, 1.05 * budget), y=(1, budget), xlabel="evaluations", log_y=True)
    stride = 100 // CHECKPOINTS
    percents = [*range(stride, spent, stride), spent]
    for index, (entrant, name) in enumerate(zip(run, _names(run), strict=True)):
        costs = [entrant.evaluations(percent) for percent in percents]
        sizes = [_smaller_ess(entrant.draws(percent)) for percent in percents]
        plot.line(np.r_[0, costs], np.r_[1, sizes], of_chain(index), width=2.5, label=name)
        plot.dots(costs[-1], sizes[-1], of_chain(index), size=10)
        error = marginal_error(entrant.draws(spent).reshape(-1, 2), target)
        plot.report(f"{name}: ESS/1,000", 1000 * sizes[-1] / costs[-1], digits=1)
        plot.report(f"{name}: error", error, 0, digits=3)
        if not brief:
            _report_details(plot, entrant, name, target, spent)
        if error > KOLMOGOROV_LIMIT / np.sqrt(sizes[-1]):
            plot.note(f"Do not believe {name}'s ESS: its error is too large for it.")


def _report_details(
    plot: Plot, entrant: Entrant, name: str, target: JointTarget, spent: int
) -> None:
    if isinstance(entrant.chain, Chain):
        accepted = entrant.chain.accepted[: entrant.steps(spent)]
        plot.report(f"{name} accepts", accepted.mean(), digits=2)
    low, high = _quantiles(target)[1, [TAIL, -1 - TAIL]]
    heights = entrant.draws(spent)[..., 1]
    outside = np.mean((heights < low) | (heights > high))
    plot.report(f"{name}: tails", outside, 2 * LEVELS[TAIL], digits=3)
    calls = {"densities": entrant.densities, "gradients": entrant.gradients}
    used = (f"{count * spent / 100:,.0f} {kind}" for kind, count in calls.items() if count)
    plot.note(f"{name} used {' and '.join(used)}.")


def marginal_error(draws: Array, target: JointTarget) -> float:
    """The largest gap between the share of draws below a point and the exact probability."""
    pairs = zip(np.sort(draws.T), _quantiles(target), strict=True)
    below = np.array([np.searchsorted(values, cuts) for values, cuts in pairs])
    return float(np.abs(below / len(draws) - LEVELS).max())


def _smaller_ess(draws: Array) -> float:
    """The ESS for the mean of the slower coordinate. A chain that never moved has one draw."""
    if draws.shape[1] < FEWEST_DRAWS:
        return 1.0
    with collect():
        return float(np.fmax(np.min([ess(draws[..., axis], "mean") for axis in (0, 1)]), 1))


@lru_cache(maxsize=16)
def _quantiles(target: JointTarget) -> Array:
    return np.array([law.ppf(LEVELS) for law in target.marginals])


@lru_cache(maxsize=16)
def _window(target: JointTarget) -> tuple[Limits, Limits]:
    low, high = _quantiles(target)[:, [0, -1]].T
    x, y = zip(low - 0.18 * (high - low), high + 0.18 * (high - low), strict=True)
    return x, y


def _with_strip(limits: Limits) -> Limits:
    return limits[0], limits[1] + STRIP * (limits[1] - limits[0])


def _ticks(limits: Limits) -> dict[float, str]:
    return number_ticks("", limits, 7)[1]
