"""Panels for chains of glides: what they remember, what they cost, and how NUTS grows one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from mcmc_core._util.types import Array
from mcmc_core.models.target import JointTarget
from mcmc_core.samplers.driver import Run
from mcmc_core.samplers.leapfrog import Puck
from mcmc_core.samplers.nuts import Tree
from mcmc_workbook.lab.colours import (
    ACCEPTED,
    BURN_IN,
    CHAINS,
    DRAWS,
    INK,
    PROPOSAL,
    REJECTED,
    SECOND,
    TARGET,
)
from mcmc_workbook.lab.panels.plane import draw_contours
from mcmc_workbook.lab.plot import Limits, Plot

from ..shared.jumps import standard_normal_langevin_jump, standard_normal_walk_jump
from .hamiltonian_rates import standard_normal_hmc_jump

DIMS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
COLOURS = {"random walk": SECOND, "Langevin": CHAINS[3], "HMC": DRAWS}
ENDINGS = {"u-turn": "U-turn: stop", "depth": "too long: stop", "diverged": "diverged: stop"}


def memory_by_time(plot: Plot, run: Array, epsilon: float, leaps: int) -> None:
    """The lag-1 correlations of x and x² on N(0, 1), beside those of a perfect glide."""
    ticks = {0: "0", math.pi: "π", 2 * math.pi: "2π"}
    plot.axes("Lag-1 correlation", x=(0, 7.2), y=(-1.1, 1.1), xlabel="glide time T", xticks=ticks)
    plot.hline(0, INK, width=0.7)
    times, time, draws = np.linspace(0, 7.2, 145), epsilon * leaps, np.asarray(run)
    for power, name, colour in ((1, "x", DRAWS), (2, "x²", SECOND)):
        label = f"{name}, perfect glide"
        plot.line(times, np.cos(times) ** power, TARGET, width=1.2, dashed=power == 2, label=label)
        centred = draws**power - np.mean(draws**power)
        spread = centred @ centred
        found = centred[1:] @ centred[:-1] / spread if spread > 1e-20 else np.nan
        plot.dots(time, found, colour, size=11, label=f"{name}, this run")
    plot.report("glide time T", time, digits=2)


def tuned_for(dim: int) -> tuple[float, float, float, int]:
    """Near-best settings on N(0, I): the walk's σ, Langevin's σ, and HMC's ε and leaps."""
    leaps = math.ceil(dim**0.25)
    return 2.38 / dim**0.5, 1.65 / dim ** (1 / 6), math.pi / 2 / leaps, leaps


def traces_at_equal_cost(plot: Plot, run: Mapping[str, Array]) -> None:
    """`run` has each sampler's draws, shaped (draw, dim). The walk's show the cost of each."""
    cost, levels = len(run["random walk"]), dict(zip(COLOURS, (14, 7, 0), strict=True))
    ticks = dict(zip(levels.values(), ("walk", "Lang.", "HMC"), strict=True))
    plot.axes("Traces of x₁", x=(0, cost), y=(-3.5, 17.5), xlabel="evaluations", yticks=ticks)
    for name, level in levels.items():
        plot.band([0, cost], level - 2, level + 2, BURN_IN, label="95% of the target")
        spent = np.linspace(0, cost, len(run[name]))
        plot.line(spent, level + run[name][:, 0], COLOURS[name], width=1.2)


def worth_at_equal_cost(plot: Plot, run: Mapping[str, Array], dim: int) -> None:
    cost = len(run["random walk"])
    ticks = {1: "1", 10: "10", 100: "100", 1000: "1,000"}
    plot.axes(
        "Effective draws",
        x=(0.8, 1300),
        y=(0.2, 1000),
        xlabel="dimensions d",
        xticks=ticks,
        yticks=ticks,
        log_x=True,
        log_y=True,
    )
    for name, colour in COLOURS.items():
        plot.line(DIMS, [cost * _theory(each)[name] for each in DIMS], colour, label=name)
        worth = len(run[name]) * _efficiency(np.mean(np.diff(run[name], axis=0) ** 2))
        plot.dots(dim, worth, colour, size=10)
        plot.report(name, worth, digits=1)


def _efficiency(jump: float) -> float:
    """ESS per step, if the autocorrelation falls geometrically from 1 − jump/2."""
    return jump / (4 - jump)


@cache
def _theory(dim: int) -> dict[str, float]:
    """Effective draws for each evaluation of log f or of its gradient."""
    walk, langevin, epsilon, leaps = tuned_for(dim)
    return {
        "random walk": _efficiency(standard_normal_walk_jump(walk, dim)),
        "Langevin": _efficiency(standard_normal_langevin_jump(langevin, dim)) / 2,
        "HMC": _efficiency(standard_normal_hmc_jump(epsilon, leaps, dim)) / (leaps + 1),
    }


@dataclass(frozen=True)
class Doublings:
    """Each `step` of the replay is one doubling of a NUTS path, or the choice that ends it."""

    target: JointTarget
    x: Limits
    y: Limits
    row_height = 380

    def __call__(self, plot: Plot, run: Run[Tree], step: int) -> None:
        trees = run.records[0]
        stages = [(n, k) for n, tree in enumerate(trees) for k in range(len(tree.doublings) + 1)]
        number, stage = stages[min(step, len(stages)) - 1]
        tree, done = trees[number], trees[number].doublings[: stage + 1]
        choosing = stage == len(tree.doublings)
        plot.axes("One path at a time", x=self.x, y=self.y, xlabel="x₁", ylabel="x₂", equal=True)
        draw_contours(plot, self.target)
        plot.dots(*_columns(run.draws[0, :number]), DRAWS, size=7, label="draws")
        path = [tree.start]
        for doubling in done:
            edge = path[-1] if doubling.direction == 1 else path[0]
            newest = doubling is done[-1] and not choosing
            colour = REJECTED if not doubling.kept else PROPOSAL if newest else BURN_IN
            plot.line(*_places([edge, *doubling.pucks]), colour, width=2.5 if newest else 1.5)
            plot.dots(*_places(doubling.pucks), colour, size=5)
            if doubling.kept:
                ahead = doubling.direction == 1
                path = path + doubling.pucks if ahead else doubling.pucks[::-1] + path
        for colour, name in ((BURN_IN, "path"), (PROPOSAL, "new half"), (REJECTED, "thrown away")):
            plot.line(np.nan, np.nan, colour, label=name)
        for end, way in ((path[0], -0.35), (path[-1], 0.35)):
            tip = end.position + way * end.momentum
            plot.line(*_columns([end.position, tip]), INK, width=1.5, arrow=True)
        plot.dots(*_places([tree.start]), INK, size=8, shape="s", label="start")
        plot.dots(*_places([tree.chosen] if choosing else []), ACCEPTED, size=14, label="chosen")

        stops = stage == len(tree.doublings) - 1
        plot.report("draw", number + 1)
        plot.report("points in the path", len(path))
        verdict = ENDINGS.get(tree.ending, "stop") if stops else "double again"
        plot.report("next", "flick again" if choosing else verdict)


def _places(pucks: list[Puck]) -> tuple[Array, Array]:
    return _columns([puck.position for puck in pucks])


def _columns(points: ArrayLike) -> tuple[Array, Array]:
    across, up = np.reshape(points, (-1, 2)).T
    return across, up
