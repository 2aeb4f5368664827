"""Panels for the eight schools: pooling, the funnel, and checks by simulation."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from mcmc_core._util import laws
from mcmc_core._util.types import Array
from mcmc_core.diagnostics.ess import ess
from mcmc_core.models.schools import eight_schools
from mcmc_workbook.lab import Plot
from mcmc_workbook.lab.colours import BURN_IN, DATA, DRAWS, INK, REJECTED, SECOND, TARGET
from mcmc_workbook.lab.experiment import View

from ..shared.marks import draw_shares

Forms = Mapping[str, Mapping[str, Array]]  # a run of `schools_hmc` under each form's name
TAUS = np.linspace(0, 30, 121)
LOG_RANGE = math.log(0.03), math.log(50)
LOGS = np.linspace(*LOG_RANGE, 200)
FORMS = {"centred": DRAWS, "non-centred": SECOND}
LOG_TICKS = {math.log(tau): f"{tau:g}" for tau in (0.1, 0.3, 1, 3, 10, 30)}


def pooled_effects(plot: Plot, run: Array) -> None:
    """Each school's reported effect, beside its estimate in `run`."""
    schools = eight_schools()
    y, s, places = schools.effects, schools.standard_errors, np.arange(8)
    ticks = dict(enumerate(schools.labels.tolist()))
    plot.axes("Each school", x=(-0.6, 7.6), y=(-20, 45), ylabel="effect, points", xticks=ticks)
    plot.segments(np.c_[places, y - s], np.c_[places, y + s], BURN_IN, width=2)
    plot.dots(places, y, DATA, size=8, label="reported, ± 1 standard error")
    plot.dots(places, run, DRAWS, size=11, label="pooled estimate")
    plot.report("school A", run[0], digits=1)
    plot.report("school C", run[2], digits=1)
    plot.report("school G", run[6], digits=1)


def pooling_by_tau(plot: Plot, run: Array, tau: float) -> None:
    """Each school's exact posterior mean at every τ, and the estimates `run` at `tau`."""
    schools = eight_schools()
    plot.axes("Estimates at every τ", x=(0, 33), y=(-6, 28), xlabel="τ")
    for label, curve in zip(schools.labels, schools.theta_given(TAUS)[0].T, strict=True):
        plot.line(TAUS, curve, TARGET, width=1, label="exact")
        if label in "ACG":
            plot.text(31.5, curve[-1], label)
    plot.vline(tau, SECOND, width=1.5, dashed=True)
    plot.dots(tau, run, DRAWS, size=7)
    plot.handle(x="tau", colour=SECOND)


def belief_in_tau(plot: Plot, tau: float) -> None:
    """The exact posterior of τ, and its mass above the control `tau`."""
    law = eight_schools().tau
    plot.axes("Posterior of τ", x=(0, 30), y=(0, 0.24), xlabel="τ")
    plot.line(TAUS, law.pdf(np.maximum(TAUS, 0.01)), TARGET)
    plot.vline(tau, SECOND, width=1.5, dashed=True)
    plot.handle(x="tau", colour=SECOND)
    plot.report("probability that τ is larger", 1 - float(law.cdf(tau)), digits=3)


@dataclass(frozen=True)
class Funnel:
    """School A against τ, in the coordinates of one form: "centred" or "non-centred"."""

    form: str

    def __call__(self, plot: Plot, view: View) -> None:
        found, centred = view.run[self.form], self.form == "centred"
        exact = _exact_draws(view.settings.get("strength", 1))
        across, name = ((-30, 40), "θ − μ") if centred else ((-4, 5), "η")
        title, xlabel = self.form.capitalize(), f"{name} of school A"
        plot.axes(title, x=across, y=LOG_RANGE, xlabel=xlabel, ylabel="τ", yticks=LOG_TICKS)
        gaps = (exact["theta"][:, 0] - exact["mu"]) / (1 if centred else exact["tau"])
        plot.dots(gaps, np.log(exact["tau"]), BURN_IN, size=3, alpha=0.5, label="exact draws")
        x, y = found["effects"][..., 0] - centred * found["mu"], np.log(found["tau"])
        plot.dots(x, y, FORMS[self.form], size=3, alpha=0.35, label=self.form)
        diverging = found["diverging"]
        plot.dots(x[diverging], y[diverging], REJECTED, size=6, label="start of a divergence")
        plot.report(f"{self.form}: divergences", int(diverging.sum()))


def histogram_of_tau(plot: Plot, run: Forms) -> None:
    """The centred form's draws of log τ, under the exact posterior."""
    logs, law = np.log(run["centred"]["tau"]), eight_schools().log_tau
    options: dict[str, Any] = {"xlabel": "τ", "ylabel": "density of log τ", "xticks": LOG_TICKS}
    plot.axes("Histogram, on the log scale", x=LOG_RANGE, y=(0, 0.65), **options)
    draw_shares(plot, logs.ravel(), DRAWS, None, bins=40)
    plot.line(LOGS, law.pdf(LOGS), TARGET, label="exact")
    plot.report("P(τ < 1)", np.mean(logs < 0), float(law.cdf(0)), digits=2)
    plot.report("smallest τ", np.exp(logs.min()), digits=2)


def shares_below_tau(plot: Plot, run: Forms, strength: float) -> None:
    """Each form's empirical distribution function of τ, and the exact one."""
    plot.axes("Probability below τ", x=LOG_RANGE, y=(-0.02, 1.02), xlabel="τ", xticks=LOG_TICKS)
    for form, found in run.items():
        logs = np.log(found["tau"])
        shares = np.searchsorted(np.sort(logs, axis=None), LOGS) / logs.size
        plot.line(LOGS, shares, FORMS[form], width=3)
        plot.report(f"{form}: ESS", ess(logs), digits=0)
    plot.line(LOGS, eight_schools(strength).log_tau.cdf(LOGS), TARGET, width=1.2, label="exact")


@cache
def _exact_draws(strength: float) -> dict[str, Array]:
    return eight_schools(strength).rvs(2000, 0)


def replicated_reports(plot: Plot, run: Array) -> None:
    """The real reports above twelve replicates, which are rows of eight in `run`."""
    rows, ticks = np.repeat(np.arange(12), 8), {13: "real"}
    plot.axes(
        "Twelve replicated data sets",
        x=(-80, 80),
        y=(-1, 14),
        xlabel="reported effect",
        yticks=ticks,
    )
    plot.segments(np.c_[[-80] * 12, range(12)], np.c_[[80] * 12, range(12)], BURN_IN, width=0.5)
    plot.dots(run[:12], rows, DRAWS, size=6, alpha=0.7, label="simulated")
    plot.dots(eight_schools().effects, 13, SECOND, size=7, label="real")
    plot.count_outside(x=run[:12], what="reports")
    plot.report("median size of a report", np.median(np.abs(run)), digits=0)


def best_report(plot: Plot, run: Array, scale: float | None) -> None:
    """The largest effect in each replicate of `run`, against the largest real one."""
    schools, best = eight_schools(), run.max(axis=1)
    xlabel = "largest reported effect"
    plot.axes("The best of eight", x=(-10, 80), y=(0, 0.06), xlabel=xlabel, ylabel="density")
    draw_shares(plot, best, DRAWS, None, bins=30)
    plot.vline(seen := schools.effects.max(), SECOND)
    chance = schools.chance_of_best(scale)
    plot.report(
        f"fraction with a best of {seen:g} or more", np.mean(best >= seen), chance, digits=2
    )


def calibration_ranks(plot: Plot, run: Mapping[str, Array]) -> None:
    """A histogram of `run["ranks"]`: for each fit, the fraction of its draws below the truth."""
    counts, fits = np.histogram(run["ranks"], 10, (0, 1))[0], len(run["ranks"])
    xlabel = "fraction of the draws below the true τ"
    plot.axes(f"Ranks in {fits} fits", x=(0, 1), y=(0, 0.45 * fits), xlabel=xlabel, ylabel="fits")
    low, high = laws.Binomial(fits, 0.1).interval(0.99)
    plot.band([0, 1], low, high, INK, alpha=0.15, label="99% of bars, by chance")
    plot.bars(np.arange(0.05, 1, 0.1), counts, width=0.092)
    plot.hline(fits / 10, TARGET, label="exact")
    plot.report("fraction in the top tenth", counts[-1] / fits, 0.1, digits=2)
