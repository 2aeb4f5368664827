"""Panels for tempering, for annealing a tour, and for the coal model's evidence."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mcmc_core._util import laws
from mcmc_core._util.types import Array
from mcmc_core.models.datasets import coal
from mcmc_core.samplers.driver import Run
from mcmc_core.samplers.tempering import TemperingInfo
from mcmc_workbook.lab import Plot
from mcmc_workbook.lab.colours import BURN_IN, DATA, DRAWS, SECOND, TARGET, of_chain

from .coal_evidence import CoalChange, coal_change
from .heated import heated_modes, swap_rate
from .tours import twelve_towns

TEMPERATURES = (1, 1.2, 1.5, 2, 3, 5, 7, 10, 15, 20, 30, 50)
Stages = Sequence[tuple[float, Array, float]]  # β, the particles, and the log evidence so far
PRIOR_MEANS = {1: "1", 100: "100", 1e4: "10⁴", 1e6: "10⁶", 1e8: "10⁸"}


def share_by_temperature(plot: Plot, run: Array, temperature: float, width: float) -> None:
    """The mass of the right-hand mode at every temperature, and its share of the draws `run`."""
    plot.axes(
        "Probability on the right",
        x=(0.9, 55),
        y=(-0.04, 1.04),
        xlabel="temperature T",
        xticks={1: "1", 3: "3", 10: "10", 30: "30"},
        yticks={0: "0", 0.5: "0.5", 0.7: "0.7", 1: "1"},
        log_x=True,
    )
    *curve, exact = (1 - heated_modes(t, width=width).cdf(0) for t in (*TEMPERATURES, temperature))
    plot.line(TEMPERATURES, curve, TARGET, label="exact")
    share = np.mean(np.asarray(run) > 0)
    plot.dots(temperature, share, DRAWS, size=11)
    plot.report("probability on the right", share, exact, digits=2)


def round_trips(records: Sequence[TemperingInfo]) -> int:
    """How often a state went from the coldest rung to the hottest, and came back."""
    has_been_hot: dict[int, bool] = {}
    trips = 0
    for record in records:
        coldest, *_, hottest = record.ladder.replicas
        trips += has_been_hot.get(coldest, False)
        has_been_hot[coldest] = False
        if hottest in has_been_hot:
            has_been_hot[hottest] = True
    return trips


@dataclass(frozen=True)
class Rungs:
    """Two panels on a run of `ParallelTempering` for `heated_modes`, with a geometric ladder."""

    hottest: float
    sweeps: int  # that the replay covers

    def states(self, plot: Plot, run: Run[TemperingInfo], step: int) -> None:
        """Each replica's state at the sweep `step`, over the target of its rung."""
        ladder = run.records[0][step - 1].ladder
        ticks = {float(_squeezed(x)): str(x).replace("-", "−") for x in (-100, -30, -8, 8, 30, 100)}
        levels = self._axes(plot, run, "The ladder", x=(-3.5, 3.5), xlabel="x", xticks=ticks)
        across = np.linspace(-3.5, 3.5, 281)
        for level in levels:
            heights = heated_modes(self.hottest**level).pdf(8 * np.sinh(across))
            top = level + 0.11 * heights / heights.max()
            plot.band(across, level, top, BURN_IN, alpha=0.6, label="that rung's target")
        for replica, rung in enumerate(np.argsort(ladder.replicas)):
            place = _squeezed(ladder.positions[rung, 0]).clip(-3.4, 3.4)
            plot.dots(place, levels[rung], of_chain(replica), size=13)

    def journeys(self, plot: Plot, run: Run[TemperingInfo], step: int) -> None:
        """Each replica's rung up to the sweep `step`, with the swap rate and round trips."""
        records = run.records[0]
        levels = self._axes(plot, run, "Who is on which rung", x=(0, self.sweeps), xlabel="sweep")
        order = [range(len(levels)), *(record.ladder.replicas for record in records[:step])]
        for replica, rungs in reversed(list(enumerate(np.argsort(order, axis=1).T))):
            style = {"width": 1.2, "alpha": 0.45} if replica else {"width": 3.5}
            plot.line(np.arange(step + 1), levels[rungs], of_chain(replica), **style)
        taken = np.mean([record.swaps[0] for record in records[::2]])
        exact = swap_rate(1, self.hottest ** levels[1])
        plot.report("sweeps in the whole run", len(records))
        plot.report("swap rate, coldest pair", taken, exact, digits=2)
        plot.report("round trips", round_trips(records))

    def _axes(
        self,
        plot: Plot,
        run: Run[TemperingInfo],
        title: str,
        *,
        x: tuple[float, float],
        xlabel: str,
        xticks: dict[float, str] | None = None,
    ) -> Array:
        """Each rung's height, which is log T as a share of the hottest's."""
        ticks = {level: f"{self.hottest**level:,.0f}" for level in (0, 1 / 3, 2 / 3, 1)}
        y, ylabel = (-0.06, 1.15), "temperature T"
        plot.axes(title, x=x, y=y, xlabel=xlabel, ylabel=ylabel, xticks=xticks, yticks=ticks)
        return np.linspace(0, 1, len(run.records[0][0].ladder.replicas))


def _squeezed(x: ArrayLike) -> Array:
    """An axis on which both the cold rung's modes and the hot rung's tails can be seen."""
    return np.arcsinh(np.divide(x, 8))


def tour_map(plot: Plot, run: Mapping[str, Array], step: int) -> None:
    """The tour at `step` of 100, over the shortest one. `run["tours"]` has a row for each step."""
    towns, now = twelve_towns(), _index(run, step)
    plot.axes("The tour", x=(0, 120), y=(0, 80), equal=True, bare=True)
    best, tour = (towns.places[[*each, each[0]]].T for each in (towns.shortest, run["tours"][now]))
    plot.line(best[0], best[1], BURN_IN, width=9, alpha=0.5, label="the shortest tour")
    plot.line(tour[0], tour[1], DRAWS, width=2.5, label="this tour")
    plot.dots(towns.places[:, 0], towns.places[:, 1], DATA, size=10)


def tour_lengths(plot: Plot, run: Mapping[str, Array], step: int) -> None:
    """The tour's length up to `step`, above that of the shortest tour."""
    towns, now = twelve_towns(), _index(run, step)
    shortest = towns.length(towns.shortest)
    ticks = {count**0.5: f"{count:,}" for count in (0, 200, 1000, 2500, 5000)}
    plot.axes("Length, in km", x=(0, 75), y=(310, 760), xlabel="step", xticks=ticks)
    plot.hline(shortest, TARGET, width=1.5, label="shortest length")
    plot.line(np.sqrt(np.arange(now + 1)), run["lengths"][: now + 1], DRAWS, width=1.2)
    plot.report("temperature", run["temperatures"][now], digits=1)
    plot.report("length", run["lengths"][now], shortest, digits=1)


def _index(run: Mapping[str, Array], step: int) -> int:
    """Slowly at first, when the tour changes most."""
    return (len(run["tours"]) - 1) * step**2 // 100**2


def particle_rates(plot: Plot, run: Stages, step: int) -> None:
    """The two rates of each particle, at the stage `step`."""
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
    """The particles' years of change at the stage `step`, under their exact law."""
    beta, particles, _ = run[step]
    years = coal().labels[:-1]
    ticks = {year: str(year) for year in (1860, 1900, 1940)}
    plot.axes("Year of the change", x=(1850, 1962), y=(0, 0.3), xlabel="year", xticks=ticks)
    counts = np.bincount(particles[:, 0].astype(int) - 1, minlength=len(years))
    plot.bars(years, counts / len(particles), DRAWS, width=1, alpha=0.8)
    plot.line(years, coal_change().k_probabilities(beta), TARGET, width=1, label="exact")


def evidence_so_far(plot: Plot, run: Stages, step: int) -> None:
    """The estimate of log Z at each stage up to `step`, beside the exact value."""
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
    """The exact log Bayes factor for a change, against the rates' prior mean."""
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
    """The exact posterior densities of the two rates, under the prior of `run`."""
    plot.axes("The posterior, given a change", x=(0, 4.5), y=(0, 4.2), xlabel="explosions a year")
    plot.report("prior mean", run.prior_mean, digits=int(run.prior_mean < 1))
    chances, (shapes, rates) = run.k_probabilities(), run.rates_given_k()
    grid = np.linspace(0.02, 4.5, 225)
    for side, (name, colour) in enumerate([("old rate θ", DRAWS), ("new rate λ", of_chain(3))]):
        each = laws.Gamma(shapes[:, side], scale=1 / rates[:, side]).pdf(grid[:, None])
        plot.band(grid, 0, each @ chances, colour, alpha=0.5, label=name)
        plot.report(f"mean {name}", chances @ (shapes / rates)[:, side], digits=2)


def harmonic_means(plot: Plot, run: Array, prior_mean: float) -> None:
    """Running estimates of log Z, one in each row of `run`, against the exact value."""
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
