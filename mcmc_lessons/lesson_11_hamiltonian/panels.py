"""Panels for Hamiltonian trajectories: their shape and energy, their cost, and NUTS."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcmc_core._util.types import Array
from mcmc_core.models.target import JointTarget
from mcmc_core.samplers.driver import Run
from mcmc_core.samplers.leapfrog import PhasePoint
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

from ..shared.normal_rates import standard_normal_langevin_jump, standard_normal_walk_jump
from .hamiltonian_rates import standard_normal_hmc_jump

ARROW = 0.8  # the arrow's length for a unit of momentum
ANGLES = np.linspace(0, 2 * np.pi, 121)
DIMS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
COLOURS = {"random walk": SECOND, "Langevin": CHAINS[3], "HMC": DRAWS}
ENDINGS = {"u-turn": "U-turn: stop", "depth": "maximum depth: stop", "diverged": "diverged: stop"}


@dataclass(frozen=True)
class TrajectoryPanels:
    """A trajectory and its `energy`. `run` has rows (x₁, x₂, p₁, p₂), `per_step` to a `step`."""

    target: JointTarget
    per_step: int
    row_height = 370

    def __call__(self, plot: Plot, run: Array, step: int) -> None:
        limits = (-5.2, 5.2)
        plot.axes(
            "Drag the arrow, and let go", x=limits, y=limits, xlabel="x₁", ylabel="x₂", equal=True
        )
        draw_contours(plot, self.target)
        shown, (x, y, p1, p2) = run[: step * self.per_step + 1], run[0].tolist()
        plot.line(shown[:, 0], shown[:, 1], DRAWS, label="trajectory")
        plot.line(
            [x, x + ARROW * p1],
            [y, y + ARROW * p2],
            PROPOSAL,
            width=3,
            arrow=True,
            label="momentum",
        )
        plot.dots(shown[-1, 0], shown[-1, 1], DRAWS, size=13)
        tip = {"x": ("p1", lambda p: x + ARROW * p), "y": ("p2", lambda p: y + ARROW * p)}
        plot.handle(x=tip["x"], y=tip["y"], colour=PROPOSAL)

    def energy(self, plot: Plot, run: Array, step: int) -> None:
        """The potential energy is measured from its lowest value on the whole trajectory."""
        potentials = -np.array([self.target.log_density(point) for point in run[:, :2]])
        potentials -= potentials.min()
        upto = step * self.per_step + 1
        potential, kinetic = potentials[:upto], (run[:upto, 2:] ** 2).sum(axis=1) / 2
        steps, last = np.arange(upto) / self.per_step, (len(run) - 1) / self.per_step
        plot.axes("Its energy", x=(0, last), y=(0, 7), xlabel="time")
        plot.line(steps, potential, SECOND, label="potential U")
        plot.line(steps, kinetic, PROPOSAL, label="kinetic K")
        plot.line(steps, potential + kinetic, TARGET, label="Hamiltonian H")
        plot.report("potential U", potential[-1], digits=2)
        plot.report("kinetic K", kinetic[-1], digits=2)
        # Drop the solver's error first, or an H of 1.125 would read 1.13 beside 1.12.
        totals = np.round(potential + kinetic, 3)
        plot.report("Hamiltonian H", totals[-1], totals[0], digits=2)


def orbit_in_phase(plot: Plot, run: Array, epsilon: float, sigma: float) -> None:
    """`run` has rows (x, p) on N(0, σ²). Euler's trajectory is drawn beside it."""
    limits = (-1.7, 1.7)
    plot.axes(
        "Phase points", x=limits, y=limits, xlabel="position x", ylabel="momentum p", equal=True
    )
    radius = np.sqrt(2 * _energies(run[:1], sigma)[0])
    for path, colour, name in _both(run, epsilon, sigma):
        plot.line(path[:, 0], path[:, 1], colour, width=1, alpha=0.5)
        plot.dots(path[:, 0], path[:, 1], colour, size=5, label=name)
    plot.line(
        radius * sigma * np.cos(ANGLES), radius * np.sin(ANGLES), TARGET, width=1.2, label="exact"
    )
    plot.dots(run[0][0], run[0][1], INK, size=7, shape="s", label="start")


def orbit_energy(plot: Plot, run: Array, epsilon: float, sigma: float) -> None:
    """The Hamiltonian along the leapfrog trajectory `run` on N(0, σ²), and along Euler's."""
    ticks = {0.01: "0.01", 0.1: "0.1", 1: "1", 10: "10", 100: "100"}
    plot.axes(
        "Hamiltonian H", x=(0, len(run) - 1), y=(0.01, 100), xlabel="step", yticks=ticks, log_y=True
    )
    exact = _energies(run[:1], sigma)[0]
    plot.hline(exact, TARGET, width=1.2)
    for path, colour, name in _both(run, epsilon, sigma):
        energies = _energies(path, sigma)
        plot.line(np.arange(len(path)), np.clip(energies, 1e-3, 1e4), colour)
        plot.report(f"{name}: highest H", energies.max(), exact)


def _both(run: Array, epsilon: float, sigma: float) -> list[tuple[Array, str, str]]:
    euler = np.array([[1, epsilon], [-epsilon / sigma**2, 1]])
    path = np.array([np.linalg.matrix_power(euler, step) @ run[0] for step in range(len(run))])
    return [(path, SECOND, "Euler"), (np.asarray(run), DRAWS, "leapfrog")]


def _energies(path: Array, sigma: float) -> Array:
    x, p = np.transpose(path)
    return ((x / sigma) ** 2 + p**2) / 2


def memory_by_time(plot: Plot, run: Array, epsilon: float, leaps: int) -> None:
    """The lag-1 correlations of x and x² on N(0, 1), beside those of an exact trajectory."""
    ticks = {0: "0", math.pi: "π", 2 * math.pi: "2π"}
    plot.axes(
        "Lag-1 correlation", x=(0, 7.2), y=(-1.1, 1.1), xlabel="integration time T", xticks=ticks
    )
    plot.hline(0, INK, width=0.7)
    times, time, draws = np.linspace(0, 7.2, 145), epsilon * leaps, np.asarray(run)
    for power, name, colour in ((1, "x", DRAWS), (2, "x²", SECOND)):
        label = f"{name}, exact dynamics"
        plot.line(times, np.cos(times) ** power, TARGET, width=1.2, dashed=power == 2, label=label)
        centred = draws**power - np.mean(draws**power)
        spread = centred @ centred
        found = centred[1:] @ centred[:-1] / spread if spread > 1e-20 else np.nan
        plot.dots(time, found, colour, size=11, label=f"{name}, this run")
    plot.report("integration time T", time, digits=2)


def tuned_for(dim: int) -> tuple[float, float, float, int]:
    """Near-best settings on N(0, I): the walk's σ, Langevin's σ, and HMC's ε and its steps."""
    n_steps = math.ceil(dim**0.25)
    return 2.38 / dim**0.5, 1.65 / dim ** (1 / 6), math.pi / 2 / n_steps, n_steps


def traces_at_equal_cost(plot: Plot, run: Mapping[str, Array]) -> None:
    """Traces against evaluations spent. `run` has each sampler's draws, shaped (draw, dim)."""
    cost, levels = len(run["random walk"]), dict(zip(COLOURS, (14, 7, 0), strict=True))
    ticks = dict(zip(levels.values(), ("walk", "Lang.", "HMC"), strict=True))
    plot.axes("Traces of x₁", x=(0, cost), y=(-3.5, 17.5), xlabel="evaluations", yticks=ticks)
    for name, level in levels.items():
        plot.band([0, cost], level - 2, level + 2, BURN_IN, label="95% of the target")
        spent = np.linspace(0, cost, len(run[name]))
        plot.line(spent, level + run[name][:, 0], COLOURS[name], width=1.2)


def ess_at_equal_cost(plot: Plot, run: Mapping[str, Array], dim: int) -> None:
    """Each sampler's effective sample size in `run`, and in theory at every dimension."""
    cost = len(run["random walk"])
    ticks = {1: "1", 10: "10", 100: "100", 1000: "1,000"}
    plot.axes(
        "Effective sample size",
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
        size = len(run[name]) * _efficiency(np.mean(np.diff(run[name], axis=0) ** 2))
        plot.dots(dim, size, colour, size=10)
        plot.report(name, size, digits=1)


def _efficiency(jump: float) -> float:
    """ESS per step, if the autocorrelation falls geometrically from 1 − jump/2."""
    return jump / (4 - jump)


@cache
def _theory(dim: int) -> dict[str, float]:
    """Effective draws for each evaluation of log f or of its gradient."""
    walk, langevin, epsilon, n_steps = tuned_for(dim)
    return {
        "random walk": _efficiency(standard_normal_walk_jump(walk, dim)),
        "Langevin": _efficiency(standard_normal_langevin_jump(langevin, dim)) / 2,
        "HMC": _efficiency(standard_normal_hmc_jump(epsilon, n_steps, dim)) / (n_steps + 1),
    }


@dataclass(frozen=True)
class Doublings:
    """Each `step` of the replay is one doubling of a NUTS trajectory, or the final choice."""

    target: JointTarget
    x: Limits
    y: Limits
    row_height = 380

    def __call__(self, plot: Plot, run: Run[Tree], step: int) -> None:
        number, stage = _stage(run, step)
        tree = run.records[0][number]
        plot.axes("The whole target", x=self.x, y=self.y, xlabel="x₁", ylabel="x₂", equal=True)
        draw_contours(plot, self.target)
        plot.dots(*_columns(run.draws[0, :number]), DRAWS, size=7, label="draws")
        _draw_tree(plot, tree, stage, arrow=0.35, size=3)

        depth = sum(doubling.kept for doubling in tree.doublings[: stage + 1])
        plot.report("draw", number + 1)
        plot.report("tree depth", depth)
        plot.report("points in the trajectory", 2**depth)
        left = len(tree.doublings) - stage
        verdicts = {0: "fresh momentum", 1: ENDINGS.get(tree.ending, "stop")}
        plot.report("next", verdicts.get(left, "double again"))

    def close_up(self, plot: Plot, run: Run[Tree], step: int) -> None:
        """The same trajectory, on axes that it will fill when it is complete."""
        number, stage = _stage(run, step)
        tree = run.records[0][number]
        points = [tree.start, *(point for each in tree.doublings for point in each.points)]
        across, up = _places(points)
        places = np.array([across.clip(*self.x), up.clip(*self.y)])  # a divergence goes far
        low, high = places.min(axis=1), places.max(axis=1)
        shape = np.array([1.5, 1])
        reach = 0.7 * max(((high - low) / shape).max(), 0.01)
        x, y = ((low + high)[:, None] / 2 + np.outer(reach * shape, [-1, 1])).tolist()
        options: dict[str, Any] = {"xlabel": "x₁", "ylabel": "x₂", "equal": True}
        if reach < 0.4:  # where the usual ticks would need more digits than there is room for
            options |= {"xticks": _tenths(*x), "yticks": _tenths(*y)}
        plot.axes("This trajectory, close up", x=x, y=y, **options)
        _draw_tree(plot, tree, stage, arrow=0.25 * reach, size=7)


def _tenths(low: float, high: float) -> dict[float, str]:
    tenths = range(math.ceil(10 * low), math.floor(10 * high) + 1)
    return {n / 10: f"{n / 10:.1f}".replace("-", "−") for n in tenths}


def _stage(run: Run[Tree], step: int) -> tuple[int, int]:
    """Which trajectory the replay has reached, and how many of its doublings came before."""
    trees = run.records[0]
    stages = [(n, k) for n, tree in enumerate(trees) for k in range(len(tree.doublings) + 1)]
    return stages[min(step, len(stages)) - 1]


def _draw_tree(plot: Plot, tree: Tree, stage: int, arrow: float, size: float) -> None:
    done, choosing = tree.doublings[: stage + 1], stage == len(tree.doublings)
    path = [tree.start]
    for doubling in done:
        edge = path[-1] if doubling.direction == 1 else path[0]
        newest = doubling is done[-1] and not choosing
        colour = REJECTED if not doubling.kept else PROPOSAL if newest else BURN_IN
        plot.line(*_places([edge, *doubling.points]), colour, width=2.5 if newest else 1.5)
        plot.dots(*_places(doubling.points), colour, size=size)
        if doubling.kept:
            ahead = doubling.direction == 1
            path = path + doubling.points if ahead else doubling.points[::-1] + path
    for colour, name in ((BURN_IN, "trajectory"), (PROPOSAL, "new half"), (REJECTED, "discarded")):
        plot.line(np.nan, np.nan, colour, label=name)
    for end, way in ((path[0], -arrow), (path[-1], arrow)):
        tip = end.position + way * end.momentum / np.linalg.norm(end.momentum)
        plot.line(*_columns([end.position, tip]), INK, width=1.5, arrow=True)
    plot.dots(*_places([tree.chosen] if choosing else []), ACCEPTED, size=size + 9, label="chosen")
    plot.dots(*_places([tree.start]), INK, size=size + 2, shape="s", label="start")


def _places(points: list[PhasePoint]) -> tuple[Array, Array]:
    return _columns([point.position for point in points])


def _columns(points: ArrayLike) -> tuple[Array, Array]:
    across, up = np.reshape(points, (-1, 2)).T
    return across, up
