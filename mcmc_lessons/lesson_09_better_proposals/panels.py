"""Panels for what a proposal offers, how it scales, and what a wrong sampler settles on."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from mcmc_core._util.types import Array, Law, Point
from mcmc_core.models.target import JointTarget
from mcmc_core.proposals.centred import Autoregressive
from mcmc_core.samplers.metropolis import Chain
from mcmc_workbook.lab import Plane
from mcmc_workbook.lab.colours import BURN_IN, CHAINS, DRAWS, INK, PROPOSAL, SECOND, TARGET
from mcmc_workbook.lab.experiment import View
from mcmc_workbook.lab.panels.base import scalar_draws
from mcmc_workbook.lab.panels.histogram import Histogram, exact_curve
from mcmc_workbook.lab.plot import Limits, Plot

from ..shared.marks import draw_latest_moves
from ..shared.normal_rates import (
    crossing_rate,
    standard_normal_langevin_acceptance,
    standard_normal_langevin_jump,
    standard_normal_walk_acceptance,
    standard_normal_walk_jump,
)

SCALES = np.geomspace(0.2, 50, 60)
PALE = CHAINS[2]  # draws that lie behind a path
SIGMAS = np.geomspace(0.002, 300, 240)  # wide enough to accept nearly all, and nearly none
LOWEST = 0.001


@dataclass(frozen=True, kw_only=True)
class ProposalDensity:
    """The density of the candidate that `proposal` draws from the state `at`, over the target.

    `drag` names the slider that `at` follows, so that the state can be dragged.
    """

    exact: Any
    proposal: Any
    at: Any
    limits: Limits
    top: float
    drag: str | None = None

    def __call__(self, plot: Plot, view: View) -> None:
        law, proposal = view.resolve(self.exact), view.resolve(self.proposal)
        x = float(view.resolve(self.at))
        plot.axes("Candidates from x", x=self.limits, y=(0, self.top), xlabel="y", ylabel="density")
        grid, density = exact_curve(law, self.limits)
        q = np.exp([proposal.log_q(y, x) for y in grid.tolist()])
        plot.band(grid, 0, q, PROPOSAL, alpha=0.5, label="proposal q(y | x)")
        plot.line(grid, density, TARGET, label="exact")
        plot.line([x, x], [0, 0.88 * self.top], DRAWS, width=1.5, dashed=True)
        plot.text(x, 0.93 * self.top, "x", DRAWS, size=15)
        if self.drag:
            plot.handle(x=self.drag)


@dataclass(frozen=True, kw_only=True)
class StepShape(Plane):
    """Adds an ellipse about the chain's start: two standard deviations of its steps."""

    def __call__(self, plot: Plot, view: View) -> None:
        super().__call__(plot, view)
        chain: Chain = view.run
        variances, axes = np.linalg.eigh(np.cov((chain.candidates - chain.path[:-1]).T))
        angles = np.linspace(0, 2 * np.pi, 81)
        circle = np.column_stack([np.cos(angles), np.sin(angles)])
        x, y = (chain.start + 2 * circle * np.sqrt(variances.clip(min=0)) @ axes.T).T
        plot.line(x, y, PROPOSAL, width=2.5, label="shape of a step")


def crossings(run: Any) -> int:
    """How often the draws change sign."""
    return int(np.count_nonzero(np.diff(scalar_draws(run) > 0)))


@dataclass(frozen=True, kw_only=True)
class CrossingsByScale:
    """The exact number of crossings of 0 at every σ, for the control `walk`, and this run's."""

    exact: Any

    def __call__(self, plot: Plot, view: View, run: Any, walk: Any, sigma: float) -> None:
        target, steps = view.resolve(self.exact), scalar_draws(run).size
        plot.axes(
            "Crossings between modes",
            x=(SCALES[0], SCALES[-1]),
            y=(0.4, 2000),
            xlabel="σ",
            yticks={0.5: "none", 10: "10", 100: "100", 1000: "1000"},
            log_x=True,
            log_y=True,
        )
        lengths, density = _unit_step(walk)

        def expected(scale: float) -> float:
            return steps * crossing_rate(
                target, lambda d: np.interp(d / scale, lengths, density) / scale
            )

        curve = np.maximum([expected(scale) for scale in SCALES], 1e-3)
        plot.line(SCALES, curve, TARGET, label="exact")
        plot.vline(sigma, DRAWS, width=1, dashed=True)
        plot.dots(sigma, max(crossings(run), 0.5), DRAWS, size=10, label="this run")
        plot.report("crossings", crossings(run), expected(sigma), digits=0)


@lru_cache(maxsize=8)
def _unit_step(family: Callable[[float], Any]) -> tuple[Array, Array]:
    """The density of a step at σ = 1, tabulated because `log_q` takes one point at a time."""
    lengths, walk = np.expm1(np.linspace(0, 6, 3000)), family(1.0)
    return lengths, np.exp([walk.log_q(length, 0.0) for length in lengths.tolist()])


@dataclass(frozen=True, kw_only=True)
class BiasedHistogram(Histogram):
    """Adds `settles_on`, the law that the sampler really has, or None if it has none."""

    settles_on: Any

    def __call__(self, plot: Plot, view: View) -> None:
        super().__call__(plot, view)
        law: Law = view.resolve(self.settles_on)
        wrong = law is not None and law is not view.resolve(self.exact)
        x, density = exact_curve(law, plot.frame.x) if wrong else (np.empty(0), np.empty(0))
        plot.line(x, density, SECOND, dashed=True, label="limit of a wrong sampler")
        if wrong:
            variance, true = law.var(), view.resolve(self.exact).var()
            # Enough decimals to show the bias that the note announces.
            shown = (d for d in range(2, 7) if abs(variance - true) >= 10.0 ** (1 - d))
            text = f"{variance:.{next(shown, 2)}f}"
            plot.note(f"Deliberately wrong: however long it runs, its variance is {text}.")


@dataclass(frozen=True, kw_only=True)
class Ridge:
    """The latest moves of an autoregressive proposal, and the box that it cannot leave."""

    exact: JointTarget
    proposal: Any

    def __call__(self, plot: Plot, view: View, run: Chain) -> None:
        proposal: Autoregressive = view.resolve(self.proposal)
        x, y = ((mean - 4, mean + 4) for mean in np.asarray(proposal.mean))
        Plane(
            exact=self.exact, x=x, y=y, moves=0, title="Draws, and the last 20 steps", colour=PALE
        )(plot, view)
        draw_latest_moves(plot, run, len(run.draws), 20)
        corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]])
        box = proposal.mean + corners * np.minimum(proposal.reach(), 1000)
        plot.line(box[:, 0], box[:, 1], PROPOSAL, dashed=True, label="the proposal's reach")


def step_sizes(plot: Plot, run: Mapping[str, Array]) -> None:
    """The step size `run["σ"]` at every step. Those before `run["x"]` begins were warm-up."""
    scales = run["σ"]
    plot.axes("σ at each step", x=(0, len(scales)), y=(0.01, 50), xlabel="step", log_y=True)
    plot.span(0, len(scales) - len(run["x"]), BURN_IN, alpha=0.35, label="warm-up, discarded")
    plot.series(scales, PROPOSAL)
    plot.report("last σ", scales[-1], digits=2)


@dataclass(frozen=True)
class Theory:
    """A sampler's exact rates, as functions of σ and the dimension."""

    acceptance: Callable[[Point, int], Any]
    jump: Callable[[Point, int], Any]
    evaluations: int  # in a step
    colour: str
    dashed: bool = False


THEORY = {
    "random walk": Theory(standard_normal_walk_acceptance, standard_normal_walk_jump, 1, CHAINS[2]),
    "one coordinate": Theory(
        lambda sigma, _: standard_normal_walk_acceptance(sigma, 1),
        lambda sigma, dim: standard_normal_walk_jump(sigma, 1) / dim,
        1,
        SECOND,
        dashed=True,  # at d = 1 it lies on the random walk's curve
    ),
    "Langevin": Theory(
        standard_normal_langevin_acceptance, standard_normal_langevin_jump, 2, CHAINS[3]
    ),
}


def jump_by_scale(plot: Plot, run: Chain, sampler: str, dim: int, sigma: float) -> None:
    """J per evaluation at every σ, for all three samplers."""
    plot.axes("J per evaluation", x=(0.05, 10), y=(LOWEST, 1.5), xlabel="σ", log_x=True, log_y=True)
    for name, each in THEORY.items():
        jumps = np.maximum(_curves(name, dim)[1] / each.evaluations, LOWEST / 10)
        plot.line(SIGMAS, jumps, each.colour, dashed=each.dashed, label=f"{name}, exact")
    theory = THEORY[sampler]
    found, exact = _jump(run) / theory.evaluations, theory.jump(sigma, dim) / theory.evaluations
    plot.vline(sigma, INK, width=1, dashed=True)
    plot.dots(sigma, max(found, 1.1 * LOWEST), DRAWS, size=11, label="this run")
    plot.report("acceptance rate", run.acceptance_rate, theory.acceptance(sigma, dim), digits=3)
    plot.report("J per evaluation", found, exact, digits=4)


def jump_by_acceptance(plot: Plot, run: Chain, sampler: str, dim: int) -> None:
    """The same curves, each scaled to its own peak, against the acceptance rate."""
    ticks = {0: "0", 0.234: "0.234", 0.574: "0.574", 1: "1"}
    plot.axes("J relative to its best", x=(0, 1), y=(0, 1.15), xlabel="acceptance", xticks=ticks)
    peaks = {name: each.jump(best_scale(name, dim), dim) for name, each in THEORY.items()}
    for rate in (0.234, 0.574):
        plot.vline(rate, INK, width=0.7, alpha=0.4)
    for name, each in THEORY.items():
        rates, jumps = _curves(name, dim)
        plot.line(rates, jumps / peaks[name], each.colour, dashed=each.dashed)
    plot.dots(run.acceptance_rate, _jump(run) / peaks[sampler], DRAWS, size=11)


@lru_cache(maxsize=128)
def best_scale(sampler: str, dim: int) -> float:
    """The σ with the greatest mean squared jump."""
    peak = _curves(sampler, dim)[1].argmax()
    nearby = np.linspace(SIGMAS[peak - 1], SIGMAS[peak + 1], 1001)
    return float(nearby[THEORY[sampler].jump(nearby, dim).argmax()])


@lru_cache(maxsize=128)
def _curves(sampler: str, dim: int) -> Array:
    theory = THEORY[sampler]
    return np.array([theory.acceptance(SIGMAS, dim), theory.jump(SIGMAS, dim)])


def _jump(run: Chain) -> float:
    return float(np.mean(np.diff(run.path, axis=0) ** 2))
