"""Panels for latent variables: a probit model's scores, and a mixture's fitted density."""

from collections.abc import Mapping

import numpy as np

from mcmc_core import models
from mcmc_core._util.types import Array
from mcmc_core.models.challenger import MILD
from mcmc_workbook.lab import Plot
from mcmc_workbook.lab.colours import DATA, DRAWS, SECOND, TARGET

from .mixture import two_means

BELL = models.normal()


def latent_scores(plot: Plot, run: Mapping[str, Array], sweep: int) -> None:
    """Each flight's score `run["z"]` at a sweep, and the line that was then drawn through them."""
    flights, ends = models.orings(), np.array([50.0, 84.0])
    z, alpha, beta = (np.asarray(run[name])[sweep - 1] for name in ("z", "α", "β"))
    plot.axes(f"Scores at sweep {sweep:,}", x=(50, 84), y=(-7, 7), xlabel="°F", ylabel="score z")
    plot.hline(0, DATA, width=1, dashed=True)
    plot.line(ends, alpha + beta * (ends - MILD), DRAWS, label="α + β(T − 70)")
    damaged = flights.damaged == 1
    plot.dots(flights.temperature[damaged], z[damaged], SECOND, size=9, shape="^", label="damaged")
    plot.dots(flights.temperature[~damaged], z[~damaged], DATA, size=8, label="undamaged")
    plot.count_outside(y=z, what="scores")


def fitted_density(plot: Plot, run: Array, gap: float) -> None:
    """The mixture's density, averaged over draws shaped (chain, draw, 2), over the data."""
    exact, x = two_means(gap), np.linspace(-6, 6, 97)
    plot.axes("Fitted density", x=(-6, 6), y=(0, 0.45), xlabel="y")
    counts, edges = np.histogram(exact.y, 12, (-6, 6))
    plot.bars(edges[1:] - 0.5, counts / len(exact.y), DATA, width=0.92, alpha=0.3, label="data")
    means = np.asarray(run)[:, ::4].ravel()  # the components weigh alike, so pool their means
    plot.line(x, BELL.pdf(x[:, None] - means).mean(axis=1), DRAWS, width=5, label="draws")
    density = BELL.pdf(x[:, None] - exact.means) @ exact.masses.sum(axis=1)
    plot.line(x, density, TARGET, width=1.5, label="exact")
