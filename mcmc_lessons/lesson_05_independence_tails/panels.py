"""Panels for independence chains: the weight, and what a large one does."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from mcmc_core._util.types import Array, Law
from mcmc_core.diagnostics.ess import mcse
from mcmc_core.models.univariate import normal
from mcmc_core.samplers.metropolis import Chain
from mcmc_core.samplers.several_chains import Chains
from mcmc_workbook.lab import Plot, Reading
from mcmc_workbook.lab.colours import DRAWS, PROPOSAL, REJECTED, SECOND, TARGET
from mcmc_workbook.lab.experiment import View
from mcmc_workbook.lab.panels.base import scalar_draws
from mcmc_workbook.lab.panels.histogram import Histogram, exact_curve

from .independence_mixing import IndependenceMixing, largest_weight, normal_candidates

LIMITS = (-4, 4)
LONGEST = 40  # steps over which the exact law is followed


@dataclass(frozen=True, kw_only=True)
class HistogramWith(Histogram):
    """A histogram with one more density: the proposal, or the law of a wrong sampler."""

    curve: Any
    curve_name: str = "proposal q"
    curve_colour: str = PROPOSAL

    def __call__(self, plot: Plot, view: View) -> None:
        super().__call__(plot, view)
        x, density = exact_curve(view.resolve(self.curve), plot.frame.x)
        plot.line(x, density, self.curve_colour, dashed=True, label=self.curve_name)


@dataclass(frozen=True, kw_only=True)
class WeightFunction:
    """w = π/q for the target N(0, 1), with the states that the chain has visited.

    Give `largest`, the exact top of w, to report it beside the largest that the chain has met.
    """

    proposal: Any
    largest: Any = None

    def __call__(self, plot: Plot, view: View) -> None:
        ticks = {0.01: "0.01", 1: "1", 100: "100", 1e4: "10⁴"}
        y = (0.003, 3e4)
        plot.axes("Weight w = π ÷ q", x=LIMITS, y=y, xlabel="x", yticks=ticks, log_y=True)
        proposal, grid = view.resolve(self.proposal), np.linspace(*LIMITS, 401)

        def weight(x: Array) -> Array:
            return np.exp(np.clip(normal().logpdf(x) - proposal.logpdf(x), -50, 50))

        draws = scalar_draws(view.run).ravel()
        visited = draws[np.unique(np.round(draws, 2), return_index=True)[1]]
        plot.dots(visited, weight(visited), DRAWS, size=7)
        plot.line(grid, weight(grid), TARGET, width=1.5, label="exact")
        if self.largest is not None:
            plot.report("largest weight", weight(draws).max(), view.resolve(self.largest))


def acceptance_reading(run: Chain, target: Law, proposal: Law, low: float, high: float) -> Reading:
    """The run's acceptance rate beside the long-run one, integrated from `low` to `high`."""
    exact = IndependenceMixing(target, proposal, low, high).acceptance_rate
    return Reading("acceptance rate", run.acceptance_rate, exact)


def waiting(plot: Plot, run: Chain, sigma: float, start: float) -> None:
    """How long the chain stays at each point, for N(0, 1) from N(0, σ²)."""
    ticks = {1: "1", 100: "100", 1e4: "10⁴", 1e6: "10⁶", 1e8: "10⁸"}
    y = (0.5, 1e9)
    plot.axes("Mean stay at x, in steps", x=(-0.1, 3.1), y=y, xlabel="x", yticks=ticks, log_y=True)
    exact, steps = normal_candidates(sigma), len(run.draws)
    plot.line(exact.points, 1 / np.maximum(exact.leaving_chances, 1e-50), TARGET, label="exact")
    plot.hline(steps, SECOND, dashed=True, label="length of the run")
    plot.vline(start, DRAWS, width=1, dashed=True)
    plot.handle(x="start")
    first = int(run.accepted.argmax()) + 1 if run.accepted.any() else None
    plot.dots(start, first or np.nan, DRAWS, size=10, label="first move")
    plot.report("step of the first move", first or "never", exact.mean_wait(start), digits=0)


def strips(plot: Plot, run: Chains) -> None:
    """Each chain's trace in a row of its own, which spans −4 to 4."""
    count, steps = run.draws.shape
    _rows(plot, "Traces", count, x=(0, steps), xlabel="step", ylabel="run")
    for row, draws in enumerate(run.draws, 1):
        plot.series(row + draws / 8, DRAWS, width=1, label="draws")


def second_moments(plot: Plot, run: Chains) -> None:
    """Each chain's estimate of E X² = 1, with the error bar that the chain itself would give."""
    squares = run.draws**2
    _rows(plot, "Estimate of E X², ± 2 MCSE", len(run), x=(0, 2), xlabel="mean of x²")
    means, errors = squares.mean(axis=1), 2 * np.array([mcse(chain) for chain in squares])
    covers, rows = abs(means - 1) <= errors, np.arange(1, len(run) + 1)
    plot.vline(1, TARGET, width=1.5, label="exact")
    for which, colour, shape, label in (
        (covers, DRAWS, "o", "covers the truth"),
        (~covers, REJECTED, "x", "misses it"),
    ):
        ends = (np.column_stack([means + side * errors, rows])[which] for side in (-1, 1))
        plot.segments(next(ends), next(ends), colour)
        plot.dots(means[which], rows[which], colour, size=7, shape=shape, label=label)
    plot.count_outside(x=means, what="estimates")
    plot.report("median estimate", np.median(means), 1.0)
    plot.report("highest", means.max())
    plot.report(f"bars that cover, of {len(run)}", int(covers.sum()))


def _rows(plot: Plot, title: str, count: int, **options: Any) -> None:
    ticks = {row: str(row) for row in range(1, count + 1)}
    plot.axes(title, y=(0.4, count + 0.6), yticks=ticks, **options)


@dataclass(frozen=True)
class Forgetting:
    """The exact law of the chain after each step, and its distance from the target."""

    points: Array
    unmoved: Array
    densities: Array
    distances: Array


@lru_cache(maxsize=2)
def forgetting(sigma: float, start: float) -> Forgetting:
    """The exact law of the first 40 states from `start`, for N(0, 1) from N(0, σ²)."""
    exact = normal_candidates(sigma)
    unmoved, cells = exact.laws(start, LONGEST)
    distances = exact.total_variation(unmoved, cells)
    return Forgetting(exact.points, unmoved, cells / exact.width, distances)


def law_after(plot: Plot, run: Forgetting, start: float, step: int) -> None:
    """The law of the state after `step` steps: an atom at the start, and a density."""
    plot.axes("Where the chain is", x=LIMITS, y=(0, 1.05), xlabel="x", ylabel="density, or chance")
    plot.band(run.points[::4], 0, run.densities[step, ::4], DRAWS, alpha=0.6, label="has moved")
    plot.line(*exact_curve(normal(), LIMITS), TARGET, label="target")
    plot.line(start, [0, run.unmoved[step]], REJECTED, width=4, label="still at the start")


def distance_to_target(plot: Plot, run: Forgetting, sigma: float, step: int) -> None:
    """The total variation distance after each step, beside its geometric bound."""
    ticks = {1: "1", 0.1: "0.1", 0.01: "0.01", 0.001: "0.001", 1e-4: "10⁻⁴"}
    x, y = (0, LONGEST), (5e-5, 1.5)
    plot.axes("Total variation", x=x, y=y, xlabel="step t", yticks=ticks, log_y=True)
    steps, largest = np.arange(LONGEST + 1), largest_weight(sigma)
    bound = (1 - 1 / largest) ** steps
    plot.line(steps, np.maximum(run.distances, 1e-12), DRAWS, width=3, label="distance")
    plot.line(steps, np.maximum(bound, 1e-12), SECOND, dashed=True, label="bound")
    plot.dots(step, max(run.distances[step], 1e-12), DRAWS, size=10)
    plot.report("total variation", run.distances[step], digits=4)
    plot.report("bound (1 − 1/C)ᵗ", bound[step], digits=4)
    plot.report("C", float(largest))
