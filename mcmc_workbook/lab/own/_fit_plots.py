"""Still pictures of a fit, in the labs' style, with its divergences marked."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from mcmc_core._util import checks
from mcmc_core._util.types import Array, Seed
from mcmc_core.diagnostics.draws import Draws
from mcmc_core.fitting.fit import Fit

from ..chart import Chart
from ..colours import DRAWS, INK, REJECTED, of_chain
from ..experiment import View
from ..panels.convergence import Ranks
from ..plot import MOST_DOTS, Limits, Plot
from ._panels import axis_name, shorten_ticks, steady_limits

MOST_SINGLES, MOST_PAIRED = 12, 4  # unless they are asked for by name
MOST_PANELS = 60
MOST_REPLICATES, CURVES, MOST_INTERVALS = 4000, 30, 300


def traces(fit: Draws, names: Sequence[str]) -> Chart:
    plots, diverged = [], np.nonzero(_diverging(fit))[1] + 1
    for name, draws in _chosen(fit, names, MOST_SINGLES).items():
        plots.append(plot := Plot())
        low, high = _limits(draws)
        y = (low - 0.1 * (high - low), high)
        plot.axes("", x=(0, draws.shape[1]), y=y, xlabel="draw", ylabel=name)
        shorten_ticks(plot, "y")
        for index, chain in enumerate(draws):
            label = f"chain {index + 1}" if len(draws) <= 6 else None
            plot.series(chain, of_chain(index), alpha=0.6, width=0.7, label=label)
        if diverged.size:
            feet, tops = (np.column_stack(np.broadcast_arrays(diverged, at)) for at in (y[0], low))
            plot.segments(feet, tops, REJECTED, width=1.2, label="divergence")
    return _chart(plots, columns=2, height=150, alt="Trace plots")


def ranks(fit: Draws, names: Sequence[str]) -> Chart:
    plots, diverging = [], _diverging(fit)
    for name, draws in _chosen(fit, names, MOST_SINGLES).items():
        plots.append(plot := Plot())
        Ranks()(plot, View(draws, {}))
        plot.frame = replace(plot.frame, title=name)
        if diverging.any():
            places = np.searchsorted(np.sort(draws, axis=None), draws[diverging]) / draws.size
            floors = plot.frame.y[1] - np.nonzero(diverging)[0] - 0.9
            plot.dots(places, floors, REJECTED, size=4, label="divergence")
    return _chart(plots, columns=3, height=190, alt="Rank plots")


def pairs(fit: Draws, names: Sequence[str]) -> Chart:
    chosen, diverging, plots = _chosen(fit, names, MOST_PAIRED), _diverging(fit), []
    if len(chosen) < 2:
        raise ValueError("A pair plot needs two parameters or more. For one, use plot_trace.")
    for (across, x), (up, y) in combinations(chosen.items(), 2):
        plots.append(plot := Plot())
        plot.axes("", x=_limits(x), y=_limits(y), xlabel=across, ylabel=up)
        shorten_ticks(plot, "x", "y")
        stride = math.ceil(x.size / MOST_DOTS)
        plot.dots(x[:, ::stride], y[:, ::stride], DRAWS, size=2.5, alpha=0.25, label="draws")
        if diverging.any():
            plot.dots(x[diverging], y[diverging], REJECTED, size=5, label="divergence")
    return _chart(plots, columns=3, height=260, alt="The parameters two at a time")


def predictive(
    fit: Fit,
    simulate: Callable[..., ArrayLike],
    data: ArrayLike,
    x: ArrayLike | None,
    statistic: Callable[[Array], float] | None,
    seed: Seed,
) -> Chart:
    observed = checks.finite_array("data", data)
    places = np.arange(observed.size) if x is None else checks.finite_array("x", x).ravel()
    room = min(MOST_REPLICATES, checks.MAX_VALUES // 2 // observed.size)
    stride = math.ceil(math.prod(next(iter(fit.values())).shape[:2]) / max(room, 1))
    made = Fit(fit.resampled().mapped(lambda draws: draws[:, ::stride])).predict(
        simulate, seed=seed
    )
    if not math.prod(made.shape[2:]) == observed.size == places.size:
        raise ValueError(
            f"simulate returned shape {made.shape[2:]}, and data has shape {observed.shape}"
            f"{'' if x is None else f' and x {np.shape(x)}'}. Give one value for each observation, "
            "as in rng.normal(mu, sigma, size=len(y))."
        )
    replicates = checks.finite_array("simulate(...)", made).reshape(-1, observed.size)
    limits = _limits(np.append(observed, np.quantile(replicates, [0.002, 0.998])))
    plots = [
        _shares_below(replicates, observed.ravel(), limits),
        _intervals(replicates, observed.ravel(), places, limits, "index" if x is None else "x"),
    ]
    if statistic is not None:
        values = [statistic(one.reshape(observed.shape)) for one in [observed, *replicates]]
        plots.append(_statistic(values, getattr(statistic, "__name__", "").strip("<>")))
    return _chart(plots, columns=3, height=280, alt="The data beside replicates from the model")


def _shares_below(replicates: Array, observed: Array, limits: Limits) -> Plot:
    plot, grid = Plot(), np.linspace(*limits, 300)
    plot.axes("As a whole", x=limits, y=(-0.03, 1.03), xlabel="value", ylabel="share below")
    shorten_ticks(plot, "x")
    *others, own = (
        np.sort(values).searchsorted(grid, "right") / len(values)
        for values in [*replicates[:: math.ceil(len(replicates) / CURVES)], observed]
    )
    for shares in others:
        plot.line(grid, shares, DRAWS, width=1, alpha=0.25, label="replicates")
    plot.line(grid, own, INK, width=2, label="data")
    return plot


def _intervals(replicates: Array, observed: Array, x: Array, limits: Limits, xlabel: str) -> Plot:
    low, high = np.quantile(replicates, [0.05, 0.95], axis=0, method="nearest")
    outside = (observed < low) | (observed > high)
    plot, shown = Plot(), slice(None, None, math.ceil(len(x) / MOST_INTERVALS))
    title = f"90% intervals hold {np.sum(~outside):,} of {len(x):,}"
    plot.axes(title, x=_limits(x), y=limits, xlabel=xlabel, ylabel="value")
    shorten_ticks(plot, "x", "y")
    feet, tops = (np.column_stack([x, end])[shown] for end in (low, high))
    plot.segments(feet, tops, DRAWS, width=2, alpha=0.35)
    plot.dots(x[~outside][shown], observed[~outside][shown], INK, size=4)
    if outside.any():
        plot.dots(x[outside][shown], observed[outside][shown], REJECTED, size=5, label="outside")
    return plot


def _statistic(values: list[float], name: str) -> Plot:
    """The first of the values is the data's."""
    if (found := checks.finite_array("statistic(...)", values)).ndim != 1:
        raise ValueError("statistic must give one number for a data set, as np.min does.")
    own, others = found[0], found[1:]
    limits = _limits(np.append(own, np.quantile(others, [0.005, 0.995])))
    counts, edges = np.histogram(others, 40, limits)
    plot, label = Plot(), axis_name(name.replace("lambda", ""), "statistic") or "statistic"
    tail, side = min((np.mean(others <= own), "low"), (np.mean(others >= own), "high"))
    title = f"{tail:.1%} of replicates are as {side}"
    plot.axes(title, x=limits, y=(0, 1.1 * counts.max()), xlabel=label, yticks={})
    shorten_ticks(plot, "x")
    plot.bars((edges[1:] + edges[:-1]) / 2, counts, DRAWS, width=edges[1] - edges[0])
    plot.vline(own, INK, width=2)
    return plot


def _diverging(fit: Draws) -> Array:
    return np.asarray(fit.sampler_stats.get("diverging", [[False]]), dtype=bool)


def _limits(draws: Array) -> Limits:
    low, high = float(draws.min()), float(draws.max())
    margin = 0.03 * (high - low)
    return (low - margin, high + margin) if margin > 1e-12 * abs(high) else steady_limits(draws)


def _chosen(fit: Draws, names: Sequence[str], most: int) -> dict[str, Array]:
    """By default the first element of each parameter, then the second, and so on up to `most`."""
    columns = fit.scalars()
    elements = {name: list(Draws({name: fit[name]}).scalars()) for name in fit}
    if names:
        for name in names:
            if not (isinstance(name, str) and name in columns):
                checks.one_of("name", name, fit)
        wanted = [element for name in names for element in elements.get(name, [name])]
    else:
        turn = {element: i for group in elements.values() for i, element in enumerate(group)}
        wanted = sorted(sorted(columns, key=turn.__getitem__)[:most], key=list(columns).index)
    return {axis_name(name, f"parameter {i + 1}"): columns[name] for i, name in enumerate(wanted)}


def _chart(plots: list[Plot], columns: int, height: int, alt: str) -> Chart:
    if len(plots) > MOST_PANELS:
        raise ValueError(
            f"That would be {len(plots):,} panels, and the limit is {MOST_PANELS}. "
            "Name fewer parameters, or single elements such as 'beta[1]'."
        )
    return Chart(plots, columns=min(columns, max(2, len(plots))), row_height=height, alt=alt)
