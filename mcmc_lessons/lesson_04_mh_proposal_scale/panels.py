"""Panels that take a Metropolis–Hastings step apart, and measure what the walk achieves."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core.diagnostics.ess import ess
from mcmc_core.samplers.metropolis import Chain
from mcmc_workbook.lab.colours import ACCEPTED, DRAWS, PROPOSAL, REJECTED, SECOND, TARGET
from mcmc_workbook.lab.experiment import View
from mcmc_workbook.lab.panels.base import acceptances, scalar_draws
from mcmc_workbook.lab.panels.histogram import exact_curve
from mcmc_workbook.lab.plot import Limits, Plot

from ..shared.normal_rates import standard_normal_walk_jump
from .mixing import walk_mixing

DIMS = np.arange(1, 31)
WIDER = 1.5  # the envelope's sd


@dataclass(frozen=True, kw_only=True)
class MetropolisStep:
    """The step chosen by the control `step`: the state, the proposal density and the candidate."""

    exact: Any
    proposal: Any
    limits: Limits = (-5, 5)
    top: float = 0.62

    def __call__(self, plot: Plot, view: View, run: Chain, step: int) -> None:
        law, proposal = view.resolve(self.exact), view.resolve(self.proposal)
        x, y = run.path[step - 1], run.candidates[step - 1]
        plot.axes("Propose", x=self.limits, y=(0, self.top), xlabel="x", ylabel="density")
        grid, density = exact_curve(law, self.limits)
        q = np.exp([proposal.log_q(point, x) for point in grid[::2].tolist()])
        plot.band(grid[::2], 0, q, PROPOSAL, alpha=0.35, label="proposal q(y | x)")
        plot.line(grid, density, TARGET, label="exact")
        accepted, (at_x, at_y) = run.accepted[step - 1], law.pdf([x, y])
        plot.line([x, x], [0, at_x], DRAWS, width=2.5)
        plot.dots(x, at_x, DRAWS, size=10)
        self._name(plot, "x", x, at_x, DRAWS)
        # A hop along the axis, then up to the target's height there.
        along = np.linspace(0, 1, 25)
        hop = min(0.12, 0.08 * abs(y - x)) * self.top * 4 * along * (1 - along)
        plot.fly([*(x + along * (y - x)), y], [*hop, at_y], accepted=accepted, width=2.5)
        self._name(plot, "y", y, at_y, ACCEPTED if accepted else REJECTED)
        plot.count_outside(x=[x, y], what="points")
        plot.report("state x", x)
        plot.report("candidate y", y)

    def _name(self, plot: Plot, name: str, place: float, height: float, colour: str) -> None:
        if self.limits[0] < place < self.limits[1]:
            plot.text(place, height + 0.13 * self.top, name, colour, size=15)


def decision(plot: Plot, run: Chain, step: int) -> None:
    """The uniform against the acceptance probability, for the control `step`."""
    chance, uniform = run.acceptance_probabilities[step - 1], run.uniforms[step - 1]
    plot.axes("Decide", x=(0, 1), y=(0, 1), xticks={}, ylabel="u")
    plot.band([0, 1], 0, chance, ACCEPTED, alpha=0.55, label="accepted")
    plot.band([0, 1], chance, 1, REJECTED, alpha=0.3, label="rejected")
    plot.hline(uniform, TARGET)
    plot.dots(0.5, uniform, TARGET, size=10, shape="D")
    plot.report("ratio r", np.exp(min(run.log_ratios[step - 1], 700)))
    plot.report("α = min(1, r)", chance)
    plot.report("uniform u", uniform)
    plot.report("decision", "u < α: move" if run.accepted[step - 1] else "u ≥ α: stay")


@dataclass(frozen=True, kw_only=True)
class History:
    """The chain up to the control `step`, with the candidates that it turned down."""

    limits: Limits = (-5, 5)
    steps: int | None = None  # on its axis, if the replay covers only the beginning of the run

    def __call__(self, plot: Plot, run: Chain, step: int) -> None:
        plot.axes(
            "Record",
            x=(-1, (self.steps or len(run.draws)) + 1),
            y=self.limits,
            xlabel="step",
            ylabel="x",
        )
        steps, taken = np.arange(1, step + 1), run.accepted[:step]
        plot.line(np.arange(step + 1), run.path[: step + 1], DRAWS, label="draws")
        plot.dots(steps, run.draws[:step], DRAWS, size=5)
        plot.dots(steps[taken], run.draws[:step][taken], ACCEPTED, size=6)
        plot.dots(steps[~taken], run.candidates[:step][~taken], REJECTED, size=6, shape="x")
        plot.count_outside(y=run.candidates[:step], what="candidates")


def efficiency_curve(plot: Plot, run: Any, walk: Callable[[float], Any], scale: float) -> None:
    """The exact ESS per step of `walk` on N(0, 1) at every scale, and this run's estimate."""
    limits = (0.1, 50)
    plot.axes(
        "Efficiency", x=limits, y=(0, 0.36), xlabel="scale", ylabel="ESS per step", log_x=True
    )
    scales = np.geomspace(*limits, 60).tolist()
    plot.line(scales, [walk_mixing(walk(s)).efficiency() for s in scales], TARGET, label="exact")
    draws, exact = scalar_draws(run), walk_mixing(walk(scale))
    estimate, exact_ess = ess(draws, method="mean"), exact.efficiency() * draws.size
    plot.vline(scale, DRAWS, width=1, dashed=True)
    plot.dots(scale, estimate / draws.size, DRAWS, size=10, label="this run")
    plot.report("acceptance rate", acceptances(run).mean(), exact.acceptance_rate)
    plot.report("ESS", estimate, exact_ess, digits=0)
    plot.report("MCSE", draws.std(ddof=1) / np.sqrt(estimate), 1 / np.sqrt(exact_ess))


@cache
def _best_jumps() -> Array:
    return np.array([standard_normal_walk_jump(2.4 / np.sqrt(d), d) for d in DIMS.tolist()])


def ess_by_dimension(plot: Plot, run: Mapping[str, Array], dim: int) -> None:
    """The effective sample sizes of the "walk" and "rejection" draws of `run`, at equal cost."""
    cost = len(run["walk"])
    ticks = {1: "1", 10: "10", 100: "100", 1000: "1,000"}
    title = f"ESS from {cost:,} evaluations"
    plot.axes(title, x=(0, 31), y=(0.5, cost), xlabel="dimensions d", yticks=ticks, log_y=True)
    plot.line(DIMS, cost * WIDER**-DIMS, SECOND, label="rejection")
    # A coordinate's autocorrelation is close to geometric, and its mean squared jump sets the rate.
    jumps = _best_jumps()
    plot.line(DIMS, cost * jumps / (4 - jumps), DRAWS, label="the walk, roughly")
    size = np.mean([ess(coordinate, method="mean") for coordinate in run["walk"].T[:4]])
    kept = len(run["rejection"])
    plot.dots(dim, size, DRAWS, size=10)
    plot.dots(dim, kept or np.nan, SECOND, size=10)
    plot.report("walk's ESS", size, digits=0)
    plot.report("rejection's draws", kept, cost * WIDER**-dim)
