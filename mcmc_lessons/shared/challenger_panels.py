"""Panels for the O-ring regression: draws of (α, β), shaped (draw, 2), or one curve by hand."""

from collections.abc import Callable
from functools import cache

import numpy as np

from mcmc_core._util import special
from mcmc_core._util.types import Array
from mcmc_core.diagnostics.ess import mcse
from mcmc_core.models.challenger import MILD, oring_posterior, oring_risk
from mcmc_core.models.datasets import orings
from mcmc_workbook.lab import Plot
from mcmc_workbook.lab.colours import DATA, DRAWS, SECOND, TARGET

TEMPERATURES = np.linspace(25, 85, 61)
CURVES = 40
LAUNCH = 31  # °F


def risk_curves(plot: Plot, run: Array, temperature: float) -> None:
    """Some of the draws as curves through the flights, and the risk at `temperature`."""
    alpha, beta = np.asarray(run).T
    _risk_axes(plot, f"{CURVES} draws, as curves")
    for i in np.linspace(0, len(alpha) - 1, CURVES).astype(int):
        curve = special.expit(alpha[i] + beta[i] * (TEMPERATURES - MILD))
        plot.line(TEMPERATURES, curve, DRAWS, width=1, alpha=0.3, label="draws")
    plot.line(TEMPERATURES, _exact_risks(), TARGET, label="exact")
    draw_flights(plot)

    risks = special.expit(alpha + beta * (temperature - MILD))
    low, high = np.quantile(risks, [0.05, 0.95])
    exact_low, exact_high = special.expit(
        oring_posterior(temperature).marginals[0].ppf([0.05, 0.95])
    )
    plot.vline(temperature, SECOND, width=1.5, dashed=True)
    plot.line([temperature] * 2, [low, high], SECOND, width=5, label="90% interval")
    plot.handle(x="temperature", colour=SECOND)
    plot.report("mean chance of damage", risks.mean(), float(oring_risk(temperature)), digits=3)
    plot.report("its MCSE", mcse(risks), digits=3)
    plot.report("5% quantile", low, exact_low, digits=3)
    plot.report("95% quantile", high, exact_high, digits=3)


def risk_by_hand(plot: Plot, run: Callable[[Array], Array], cool: float, mild: float) -> None:
    """The flights, and the curve `run` whose risks at 60 °F and 70 °F are `cool` and `mild`."""
    _risk_axes(plot, "Drag the two dots")
    plot.vline(LAUNCH, SECOND, width=1.5, dashed=True, label="Challenger's launch")
    plot.line(TEMPERATURES, run(TEMPERATURES), DRAWS, label="your curve")
    draw_flights(plot)
    plot.dots([60, MILD], [cool, mild], DRAWS, size=11)
    plot.handle(x=60, y="cool")
    plot.handle(x=MILD, y="mild")


def _risk_axes(plot: Plot, title: str) -> None:
    xlabel, ylabel = "launch temperature, °F", "chance of damage"
    plot.axes(title, x=(25, 85), y=(-0.08, 1.12), xlabel=xlabel, ylabel=ylabel)


def draw_flights(plot: Plot) -> None:
    """A dot for each flight, at 1 if damaged. Flights at one temperature are stacked."""
    flights = orings()
    pairs = list(zip(flights.temperature.tolist(), flights.damaged.tolist(), strict=True))
    earlier = np.array([pairs[:i].count(pair) for i, pair in enumerate(pairs)])
    plot.dots(flights.temperature, flights.damaged + 0.035 * earlier, DATA, size=8, label="flights")


@cache
def _exact_risks() -> Array:
    return oring_risk(TEMPERATURES)
