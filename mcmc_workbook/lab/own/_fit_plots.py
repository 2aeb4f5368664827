"""Still pictures of a fit, in the labs' style, with its divergences marked."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from mcmc_core._util import checks
from mcmc_core._util.types import Array
from mcmc_core.diagnostics.draws import Draws

from ..chart import Chart
from ..colours import DRAWS, REJECTED, of_chain
from ..experiment import View
from ..panels.convergence import Ranks
from ..plot import MOST_DOTS, Limits, Plot
from ._panels import axis_name, shorten_ticks, steady_limits

MOST_SINGLES, MOST_PAIRED = 12, 4  # unless they are asked for by name
MOST_PANELS = 60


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
