"""Panels for three samplers on N(0, I), for the controls `sampler`, `dim` and `sigma`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import optimize

from mcmc_core._util.types import Array
from mcmc_core.samplers.metropolis import Chain
from mcmc_workbook.lab.colours import CHAINS, DRAWS, INK, SECOND
from mcmc_workbook.lab.plot import Plot

from ..shared.jumps import standard_normal_langevin_jump, standard_normal_walk_jump
from ..shared.normal_rates import (
    standard_normal_langevin_acceptance,
    standard_normal_walk_acceptance,
)

SIGMAS = np.geomspace(0.002, 300, 240)  # wide enough to accept nearly all, and nearly none
LOWEST = 0.001


@dataclass(frozen=True)
class Theory:
    """A sampler's exact rates, as functions of σ and the dimension."""

    acceptance: Callable[[float, int], float]
    jump: Callable[[float, int], float]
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
    plot.axes("J as a share of its best", x=(0, 1), y=(0, 1.15), xlabel="acceptance", xticks=ticks)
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
    return optimize.fminbound(
        lambda sigma: -THEORY[sampler].jump(sigma, dim), SIGMAS[peak - 1], SIGMAS[peak + 1]
    )


@lru_cache(maxsize=128)
def _curves(sampler: str, dim: int) -> Array:
    theory = THEORY[sampler]
    return np.array([(theory.acceptance(s, dim), theory.jump(s, dim)) for s in SIGMAS.tolist()]).T


def _jump(run: Chain) -> float:
    return float(np.mean(np.diff(run.path, axis=0) ** 2))
