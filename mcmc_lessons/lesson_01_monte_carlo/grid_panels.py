"""Panels for integrals done on a grid: Bayes' rule on (0, 1), and then many dimensions."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mcmc_core._util.types import Array, Law
from mcmc_workbook.lab.colours import DATA, DRAWS, PROPOSAL, SECOND, TARGET
from mcmc_workbook.lab.plot import Plot

THETA = np.linspace(0, 1, 201)


def bayes_rule(prior: Law, likelihood: Callable[[Array, int], Array]) -> list[Callable[..., None]]:
    """Three panels, for a control `wins` and a run that is f at the middles of equal cells."""
    density = prior.pdf(THETA)

    def ingredients(plot: Plot, wins: int) -> None:
        plot.axes("Prior and likelihood", x=(0, 1), y=(0, 2.1), xlabel="θ")
        plot.line(THETA, density, PROPOSAL, label="prior")
        plot.line(THETA, likelihood(THETA, wins), DATA, dashed=True, label="likelihood")

    def product(plot: Plot, run: Array, wins: int) -> None:
        plot.axes("Multiply: f, with area Z", x=(0, 1), y=(0, 0.5), xlabel="θ")
        _cells(plot, run, label="grid")
        plot.line(THETA, density * likelihood(THETA, wins), TARGET, label="exact")

    def posterior(plot: Plot, run: Array, wins: int) -> None:
        plot.axes("Divide by Z: the posterior", x=(0, 1), y=(0, 5.5), xlabel="θ")
        f = density * likelihood(THETA, wins)
        _cells(plot, run / run.mean())
        plot.vline(0.5, DATA, width=1)
        plot.line(THETA, f / f[1:].mean(), TARGET)  # the trapezoid rule, as f is 0 at both ends

    return [ingredients, product, posterior]


def _cells(plot: Plot, heights: Array, label: str | None = None) -> None:
    width = 1 / len(heights)
    middles = (np.arange(len(heights)) + 0.5) * width
    plot.bars(middles, heights, SECOND, width=0.96 * width, label=label)


@dataclass(frozen=True, kw_only=True)
class Shadow:
    """The first two coordinates of the points `run[of]`, which lie in the unit cube."""

    of: str
    title: str
    colour: str

    def __call__(self, plot: Plot, run: dict[str, Array]) -> None:
        ticks: dict[Any, str] = {0: "0", 1: "1"}
        options: dict[str, Any] = {"xticks": ticks, "yticks": ticks, "xlabel": "x₁", "ylabel": "x₂"}
        plot.axes(self.title, x=(0, 1), y=(0, 1), equal=True, **options)
        points = run[self.of]
        places = np.unique(points[:, 0] + 1j * points[:, 1])
        # Points that hide one another pool their ink.
        size = min(16, 1.7 * (len(points) / len(places)) ** 0.35)
        plot.dots(places.real, places.imag, self.colour, size=size)


@dataclass(frozen=True, kw_only=True)
class GridAgainstRandom:
    """The error in the integral of exp(−|x|²/2) over the unit cube, against its dimension `d`."""

    budget: int
    dimensions: Sequence[int]

    def __call__(self, plot: Plot, run: dict[str, Array], d: int) -> None:
        plot.axes(
            "Error",
            x=(1, max(self.dimensions) + 1),
            y=(5e-6, 0.3),
            xlabel="dimensions d",
            xticks={each: str(each) for each in self.dimensions},
            yticks={1e-5: "0.001%", 1e-4: "0.01%", 1e-3: "0.1%", 1e-2: "1%", 0.1: "10%"},
            log_y=True,
        )
        errors = np.array([self.errors(each) for each in self.dimensions]).T
        plot.vline(d, DATA, width=1, dashed=True)
        labels = ("grid", "random points (standard error)")
        for curve, now, colour, label in zip(
            errors, self.errors(d), (SECOND, DRAWS), labels, strict=True
        ):
            plot.line(self.dimensions, curve, colour, label=label)
            plot.dots(d, now, colour, size=10)
        plot.report("grid points per axis", len(np.unique(run["grid"][:, 0])))

    def errors(self, d: int) -> tuple[float, float]:
        """The grid's relative error, and the relative standard error of random points."""
        # The integrand is a product, so each answer is a power of the one-dimensional answer.
        count = round(self.budget ** (1 / d))
        on_grid = np.exp(-(((np.arange(count) + 0.5) / count) ** 2) / 2).mean()
        mean = math.sqrt(math.pi / 2) * math.erf(math.sqrt(0.5))
        mean_square = math.sqrt(math.pi) / 2 * math.erf(1)
        variance = (mean_square / mean**2) ** d - 1
        return abs((on_grid / mean) ** d - 1), math.sqrt(variance / self.budget)
