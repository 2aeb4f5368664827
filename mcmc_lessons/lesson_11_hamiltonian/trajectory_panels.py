"""Panels that follow one puck: its path, and its energy."""

from dataclasses import dataclass

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core.models.target import JointTarget
from mcmc_workbook.lab.colours import DRAWS, INK, PROPOSAL, SECOND, TARGET
from mcmc_workbook.lab.panels.plane import draw_contours
from mcmc_workbook.lab.plot import Plot

ARROW = 0.8  # the arrow's length for a unit of momentum
ANGLES = np.linspace(0, 2 * np.pi, 121)


@dataclass(frozen=True)
class Glide:
    """The path. `run` has rows (x₁, x₂, p₁, p₂), `per_step` to each `step` of the replay."""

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
        plot.line(shown[:, 0], shown[:, 1], DRAWS, label="path")
        plot.line(
            [x, x + ARROW * p1], [y, y + ARROW * p2], PROPOSAL, width=3, arrow=True, label="flick"
        )
        plot.dots(shown[-1, 0], shown[-1, 1], DRAWS, size=13)
        tip = {"x": ("p1", lambda p: x + ARROW * p), "y": ("p2", lambda p: y + ARROW * p)}
        plot.handle(x=tip["x"], y=tip["y"], colour=PROPOSAL)

    def energy(self, plot: Plot, run: Array, step: int) -> None:
        """Heights are measured from the lowest point of the whole path."""
        heights = -np.array([self.target.log_density(point) for point in run[:, :2]])
        heights -= heights.min()
        upto = step * self.per_step + 1
        potential, kinetic = heights[:upto], (run[:upto, 2:] ** 2).sum(axis=1) / 2
        steps, last = np.arange(upto) / self.per_step, (len(run) - 1) / self.per_step
        plot.axes("Its energy", x=(0, last), y=(0, 7), xlabel="time")
        plot.line(steps, potential, SECOND, label="height U")
        plot.line(steps, kinetic, PROPOSAL, label="kinetic K")
        plot.line(steps, potential + kinetic, TARGET, label="total H")
        plot.report("height U", potential[-1], digits=2)
        plot.report("kinetic K", kinetic[-1], digits=2)
        plot.report("total H", potential[-1] + kinetic[-1], heights[0] + kinetic[0], digits=2)


def orbit_in_phase(plot: Plot, run: Array, epsilon: float, sigma: float) -> None:
    """`run` has rows (x, p) on N(0, σ²). Euler's path from the same start is drawn beside it."""
    limits = (-2.6, 2.6)
    plot.axes("Position and momentum", x=limits, y=limits, xlabel="x", ylabel="p", equal=True)
    radius = np.sqrt(2 * _energies(run[:1], sigma)[0])
    for path, colour, name in _both(run, epsilon, sigma):
        plot.line(path[:, 0], path[:, 1], colour, width=1, alpha=0.5)
        plot.dots(path[:, 0], path[:, 1], colour, size=5, label=name)
    plot.line(
        radius * sigma * np.cos(ANGLES), radius * np.sin(ANGLES), TARGET, width=1.2, label="exact"
    )
    plot.dots(run[0][0], run[0][1], INK, size=7, shape="s", label="start")


def orbit_energy(plot: Plot, run: Array, epsilon: float, sigma: float) -> None:
    ticks = {0.01: "0.01", 0.1: "0.1", 1: "1", 10: "10", 100: "100"}
    plot.axes(
        "Energy H", x=(0, len(run) - 1), y=(0.01, 100), xlabel="leap", yticks=ticks, log_y=True
    )
    exact = _energies(run[:1], sigma)[0]
    plot.hline(exact, TARGET, width=1.2)
    for path, colour, name in _both(run, epsilon, sigma):
        energies = _energies(path, sigma)
        plot.line(np.arange(len(path)), np.clip(energies, 1e-3, 1e4), colour)
        plot.report(f"{name}: highest H", energies.max(), exact)


def _both(run: Array, epsilon: float, sigma: float) -> list[tuple[Array, str, str]]:
    euler = np.array([[1, epsilon], [-epsilon / sigma**2, 1]])
    path = np.array([np.linalg.matrix_power(euler, leap) @ run[0] for leap in range(len(run))])
    return [(path, SECOND, "Euler"), (np.asarray(run), DRAWS, "leapfrog")]


def _energies(path: Array, sigma: float) -> Array:
    x, p = np.transpose(path)
    return ((x / sigma) ** 2 + p**2) / 2
