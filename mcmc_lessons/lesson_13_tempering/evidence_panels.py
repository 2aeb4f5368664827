"""Panels for the coal model's evidence: a population on its way, the prior, a bad estimator."""

from collections.abc import Sequence

import numpy as np
from scipy import stats

from mcmc_core._util.types import Array
from mcmc_core.models.datasets import coal
from mcmc_workbook.lab.colours import DRAWS, SECOND, TARGET, of_chain
from mcmc_workbook.lab.plot import Plot

from .coal_evidence import CoalChange, coal_change

Stages = Sequence[tuple[float, Array, float]]  # β, the particles, and the log evidence so far
PRIOR_MEANS = {1: "1", 100: "100", 1e4: "10⁴", 1e6: "10⁶", 1e8: "10⁸"}


def particle_rates(plot: Plot, run: Stages, step: int) -> None:
    beta, particles, _ = run[step]
    plot.axes("The particles", x=(0, 8), y=(0, 8), xlabel="old rate θ", ylabel="new rate λ")
    # In order of θ, so that between stages the cloud is seen to shrink, and not to scramble.
    _, old, new = particles[particles[:, 1].argsort()].T
    distinct = len(np.unique(old))
    plot.dots(old, new, DRAWS, size=4 if distinct > 30 else 7, alpha=0.5, label="particles")
    plot.count_outside(old, new, "particles")
    plot.report("power β", beta, digits=3)
    plot.report("distinct particles", distinct)


def particle_years(plot: Plot, run: Stages, step: int) -> None:
    beta, particles, _ = run[step]
    years = coal().labels[:-1]
    ticks = {year: str(year) for year in (1860, 1900, 1940)}
    plot.axes("Year of the change", x=(1850, 1962), y=(0, 0.3), xlabel="year", xticks=ticks)
    counts = np.bincount(particles[:, 0].astype(int) - 1, minlength=len(years))
    plot.bars(years, counts / len(particles), DRAWS, width=1, alpha=0.8)
    plot.line(years, coal_change().k_probabilities(beta), TARGET, width=1, label="exact")


def evidence_so_far(plot: Plot, run: Stages, step: int) -> None:
    model, (betas, _, logs) = coal_change(), zip(*run, strict=True)
    steady, stages = model.log_evidence_of_no_change(), np.arange(len(run))
    ticks = {stage: str(stage) for stage in range(0, len(run), 5)}
    plot.axes("log Z so far", x=(-0.5, len(run)), y=(-220, 8), xlabel="stage", xticks=ticks)
    plot.hline(steady, SECOND, dashed=True, label="log Z with no change")
    plot.line(stages, [model.log_evidence(beta) for beta in betas], TARGET, width=1, label="exact")
    plot.dots(stages[: step + 1], logs[: step + 1], DRAWS, size=7)
    plot.report("log Z", logs[step], model.log_evidence(betas[step]), digits=2)
    plot.report("final log Bayes factor", logs[-1] - steady, model.log_bayes_factor(), digits=2)


def factor_by_prior(plot: Plot, run: CoalChange) -> None:
    xlabel = "prior mean of each rate"
    plot.axes(
        "Log Bayes factor",
        x=(0.15, 3e8),
        y=(-10, 35),
        xlabel=xlabel,
        xticks=PRIOR_MEANS,
        log_x=True,
    )
    plot.band([0.15, 3e8], -10, 0, SECOND, label="favours no change")
    means = np.geomspace(0.2, 2e8, 28).tolist()
    plot.line(
        means, [coal_change(mean).log_bayes_factor() for mean in means], TARGET, label="exact"
    )
    factor = run.log_bayes_factor()
    plot.dots(run.prior_mean, factor, DRAWS, size=11)
    plot.report("log Bayes factor", factor, digits=2)


def rates_by_prior(plot: Plot, run: CoalChange) -> None:
    plot.axes("The posterior, given a change", x=(0, 4.5), y=(0, 4.2), xlabel="explosions a year")
    plot.report("prior mean", run.prior_mean, digits=int(run.prior_mean < 1))
    chances, (shapes, rates) = run.k_probabilities(), run.rates_given_k()
    grid = np.linspace(0.02, 4.5, 225)
    for side, (name, colour) in enumerate([("old rate θ", DRAWS), ("new rate λ", of_chain(3))]):
        each = stats.gamma.pdf(grid[:, None], shapes[:, side], scale=1 / rates[:, side])
        plot.band(grid, 0, each @ chances, colour, alpha=0.5, label=name)
        plot.report(f"mean {name}", chances @ (shapes / rates)[:, side], digits=2)


def harmonic_means(plot: Plot, run: Array, prior_mean: float) -> None:
    """`run` holds several running estimates of log Z, as rows."""
    ticks = {10: "10", 100: "100", 1000: "1,000", 10_000: "10,000"}
    count, exact = run.shape[1], coal_change(prior_mean).log_evidence()
    plot.axes(
        "Estimates of log Z",
        x=(10, count),
        y=(-203, -167),
        xlabel="draws",
        xticks=ticks,
        log_x=True,
    )
    plot.hline(exact, TARGET, label="exact")
    sizes = np.unique(np.geomspace(10, count, 300).astype(int))
    for index, estimates in enumerate(run):
        plot.line(sizes, estimates[sizes - 1], of_chain(index), width=1.5)
    plot.report("lowest estimate", run[:, -1].min(), exact, digits=1)
    plot.report("highest estimate", run[:, -1].max(), exact, digits=1)
