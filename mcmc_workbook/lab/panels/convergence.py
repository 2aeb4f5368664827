"""Panels that compare chains with one another."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcmc_core._util.types import Array
from mcmc_core._util.warning import collect
from mcmc_core.diagnostics._verdict import RHAT_LIMIT
from mcmc_core.diagnostics.ess import ess
from mcmc_core.diagnostics.rhat import ranks, rhat, running_rhat, running_variances, variance_parts

from ..colours import ACCEPTED, DATA, DRAWS, INK, REJECTED, TARGET, of_chain
from ..experiment import View
from ..plot import Plot
from .base import DrawsPanel, sparse_steps

# R-hat is drawn at log₁₀(R-hat − 1), so that 1.01 and 2 can both be read off one axis.
RHAT_TICKS = {-3: "≤1.001", -2: "1.01", -1: "1.1", 0: "2", 1: "≥11"}
RHAT_AXIS = (-3.2, 1.2)
VARIANCE = "#332288"  # unlike any of the first five chains
FORMULA_CALLS = 100  # for one curve
RANK_BINS, MOST_RANKED_CHAINS = 20, 8
SHARES = (0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975)


@dataclass(frozen=True, kw_only=True)
class RunningVariances(DrawsPanel):
    """W, B/n and V of Gelman and Rubin (1992), from the kept draws so far.

    `exact` is the target's variance, and `limits` the vertical log axis as (low, high).
    """

    exact: Any = None
    limits: Any = (0.001, 300)

    def __call__(self, plot: Plot, view: View) -> None:
        draws, exact = self.select(view), view.resolve(self.exact)
        limits = view.resolve(self.limits)
        title = self.heading(view, "Variances so far")
        plot.axes(title, x=(0, draws.steps), y=limits, xlabel="step", log_y=True)
        if exact is not None:
            plot.hline(exact, TARGET, width=1.5, label="exact")
        n = sparse_steps(draws.kept.shape[1])[1:]
        within, pooled = (values[n - 2] for values in running_variances(draws.kept))
        curves = (
            (pooled, VARIANCE, "V", 2.5),
            (within, VARIANCE, "W", 1.5),
            (pooled - (n - 1) / n * within, DATA, "B/n", 1.5),
        )
        for values, colour, label, width in curves:
            heights = np.maximum(values, limits[0] / 10)
            style = {"label": label, "width": width, "dashed": values is within}
            plot.line(draws.burn_in + n, heights, colour, **style)
        if self.report:
            parts = variance_parts(draws.kept)
            plot.report("draws kept, n", draws.kept.shape[1])
            plot.report("B", parts.between)
            plot.report("W", parts.within, exact)
            plot.report("V", parts.pooled, exact)


@dataclass(frozen=True, kw_only=True)
class RunningRhat(DrawsPanel):
    """Classic R-hat from the kept draws so far, against an axis labelled `xlabel`.

    `formula` returns a function to use in its place, from draws shaped (chain, draw) to a number.
    """

    xlabel: str = "step"
    formula: Callable[..., Callable[[Array], float]] | None = None

    def __call__(self, plot: Plot, view: View) -> None:
        draws = self.select(view)
        title = self.heading(view, "R-hat so far")
        _rhat_axes(plot, title, x=(0, 1.03 * draws.steps), xlabel=self.xlabel)
        n, values = _rhat_curve(draws.kept, view.resolve(self.formula))
        plot.line(draws.burn_in + n, _height(values), VARIANCE)
        plot.dots(draws.upto, _height(values[-1]), _colour(values[-1]), size=9)
        if self.report:
            plot.report(self.label(view, "R-hat"), values[-1], digits=3)


def _rhat_curve(kept: Array, formula: Callable[[Array], float] | None) -> tuple[Array, Array]:
    """Numbers of draws, and R-hat after each."""
    if kept.shape[1] < 2:
        return np.array([1]), np.array([np.nan])
    if formula is None:
        n = sparse_steps(kept.shape[1])
        return n, running_rhat(kept)[n - 1]
    n = sparse_steps(kept.shape[1], FORMULA_CALLS).clip(min=2)
    with np.errstate(divide="ignore", invalid="ignore"):  # W is 0 until some chain moves
        return n, np.array([formula(kept[:, :upto]) for upto in n], dtype=float)


@dataclass(frozen=True, kw_only=True)
class Rhats:
    """R-hats that the lab has computed itself, under `title`. `values` returns them by name."""

    values: Callable[..., Mapping[str, float]]
    title: str

    def __call__(self, plot: Plot, view: View) -> None:
        draw_rhats(plot, self.title, view.resolve(self.values), reading="{} R-hat")


@dataclass(frozen=True, kw_only=True)
class ThreeRhats(DrawsPanel):
    """Classic, split and rank R-hat of the kept draws."""

    def __call__(self, plot: Plot, view: View) -> None:
        kept = self.select(view).kept
        values = {method: rhat(kept, method) for method in ("classic", "split", "rank")}
        reading = "{} R-hat" if self.report else None
        draw_rhats(plot, self.heading(view, "Three R-hats"), values, reading=reading)


@dataclass(frozen=True, kw_only=True)
class SummaryRhats(DrawsPanel):
    """Classic R-hat for x, x² and x³: do the chains agree on centre, spread and skew?"""

    def __call__(self, plot: Plot, view: View) -> None:
        x = self.select(view).kept
        powers = {"x": x, "x²": x * x, "x³": x * x * x}
        values = {name: rhat(power, "classic") for name, power in powers.items()}
        reading = "classic, {}" if self.report else None
        draw_rhats(plot, self.heading(view, "Classic R-hat"), values, reading=reading)


@dataclass(frozen=True, kw_only=True)
class Ranks(DrawsPanel):
    """For each chain, the histogram of its ranks among all the kept draws."""

    def __call__(self, plot: Plot, view: View) -> None:
        kept = self.select(view).kept
        rows = min(len(kept), MOST_RANKED_CHAINS)
        plot.axes(
            self.heading(view, "Rank plot"),
            x=(0, 1),
            y=(0, rows),
            xlabel="rank among all draws",
            ylabel="chain",
            xticks={0.1: "lowest", 0.9: "highest"},
            yticks={rows - index - 0.8: str(index + 1) for index in range(rows)},
        )
        flat = 0.92 / min(max(len(kept), 2), 4)  # a row has room for a bin that one chain fills
        edges = np.linspace(0, 1, RANK_BINS + 1)
        sides = (edges[:-1, None] + np.array([0.04, 0.04, 0.96, 0.96]) / RANK_BINS).ravel()
        for index, places in enumerate((ranks(kept)[:rows] - 0.5) / kept.size):
            heights = flat * RANK_BINS * np.histogram(places, RANK_BINS, (0, 1))[0] / len(places)
            floor, tops = rows - index - 1, np.minimum(heights, 0.96)[:, None] * [0, 1, 1, 0]
            plot.polygon(sides, floor + tops.ravel(), of_chain(index), alpha=0.8)
            plot.hline(floor + flat, TARGET, width=1, label="if the chains agree", dashed=True)
            if (cut_off := np.flatnonzero(heights > 0.96)).size:
                plot.dots((cut_off + 0.5) / RANK_BINS, floor + 0.88, INK, size=5, shape="^")
        if rows < len(kept):
            plot.note(f"The rank plot shows the first {rows} of {len(kept):,} chains.")


@dataclass(frozen=True, kw_only=True)
class QuantileEss(DrawsPanel):
    """What the kept draws are worth for each quantile. Reports bulk and tail ESS."""

    def __call__(self, plot: Plot, view: View) -> None:
        kept = self.select(view).kept
        plot.axes(
            self.heading(view, "ESS for each quantile"),
            x=(0, 1),
            y=(2, 2 * kept.size),
            xlabel="quantile",
            xticks={0.05: "5%", 0.5: "50%", 0.95: "95%"},
            log_y=True,
        )
        plot.band([0, 1], 400, 2 * kept.size, ACCEPTED, alpha=0.25, label="good enough")
        sizes = [_indicator_ess(kept <= cut) for cut in np.quantile(kept, SHARES)]
        plot.line(SHARES, sizes, DRAWS)
        plot.dots(SHARES, sizes, DRAWS, size=6)
        if self.report:
            for method in ("bulk", "tail"):
                plot.report(f"{method} ESS", ess(kept, method), digits=0)


def draw_rhats(
    plot: Plot, title: str, values: Mapping[str, float], *, reading: str | None = None
) -> None:
    """`reading` is the label for each in the readout, with {} for its name."""
    _rhat_axes(plot, title, x=(-0.5, len(values) - 0.5), xticks=dict(enumerate(values)))
    for place, (name, value) in enumerate(values.items()):
        plot.line(place, np.append(RHAT_AXIS[0], _height(value)), _colour(value), width=3)
        plot.dots(place, _height(value), _colour(value), size=12)
        if reading:
            plot.report(reading.format(name), value, digits=3)


def _rhat_axes(plot: Plot, title: str, **options: Any) -> None:
    plot.axes(title, y=RHAT_AXIS, yticks=RHAT_TICKS, **options)
    limit = _height(RHAT_LIMIT)
    plot.band(plot.frame.x, RHAT_AXIS[0], limit, ACCEPTED, alpha=0.25, label="good enough")


def _height(value: ArrayLike) -> Array:
    return np.log10(np.clip(np.subtract(value, 1), 0.001, 10))


def _colour(value: float) -> str:
    return ACCEPTED if value < RHAT_LIMIT else REJECTED


def _indicator_ess(below: Array) -> float:
    """A chain that stays on one side is not stuck, so `ess` is not to warn that it is."""
    with collect():
        return ess(below, "mean")
