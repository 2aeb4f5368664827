"""Panels for named chains, whose names may be any text and whose numbers any size."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from mcmc_core._util.types import Array, Law
from mcmc_core.diagnostics._verdict import shown_ess, shown_rhat

from ..colours import TARGET, of_chain
from ..experiment import View
from ..panels._axes import number_ticks
from ..panels.base import limits_for
from ..panels.convergence import Ranks
from ..panels.histogram import Histogram
from ..panels.series import Trace
from ..plot import Limits, Plot
from ..styles import short_label
from ._kept import Kept

LONGEST_NAME, MOST_TRACES, MOST_PAIRS = 22, 16, 400
QUANTILES = {"5%": 0.05, "median": 0.5, "95%": 0.95}


def axis_name(name: str, otherwise: str) -> str:
    return short_label(name, LONGEST_NAME, otherwise)


def steady_limits(draws: Array, law: Law | None = None) -> Limits:
    """As `limits_for`, but never so close together that rounding would merge the ticks."""
    low, high = limits_for(None, draws, law)
    margin = max(0.0, 1e-12 * max(abs(low), abs(high)) - (high - low))
    return float(low - margin), float(high + margin)


def draw_trace(plot: Plot, run: Kept, name: str, limits: Limits) -> None:
    whole = run.whole[name]
    shown = View(whole[:MOST_TRACES], {})
    Trace(limits=limits, burn_in=run.burn_in, name=axis_name(name, "value"))(plot, shown)
    shorten_ticks(plot, "y")
    if len(whole) > MOST_TRACES:
        plot.note(f"The trace shows the first {MOST_TRACES} of {len(whole):,} chains.")


def draw_histogram(
    plot: Plot, run: Kept, name: str, limits: Limits, law: Law | None = None
) -> None:
    panel = Histogram(exact=law, limits=limits, name=axis_name(name, "value"), report=False)
    panel(plot, View(run[name], {}))
    plot.frame = replace(plot.frame, yticks=())
    plot.notes.clear()  # the trace has counted the draws off the axes
    shorten_ticks(plot, "x")
    row = run.summary[name]
    _report_place(plot, "mean", row.mean, _exact_mean(law), limits)
    plot.report("its MCSE", row.mcse)
    for label, share in QUANTILES.items():
        exact = None if law is None else law.ppf(share)
        _report_place(plot, label, np.quantile(run[name], share), exact, limits)


def draw_pair(plot: Plot, run: Kept, limits: dict[str, Limits], outlines: list[Array]) -> None:
    """Two parameters against each other, as named in `limits`."""
    (across, x), (up, y) = limits.items()
    xlabel, ylabel = axis_name(across, "value"), axis_name(up, "value")
    plot.axes("Two at a time", x=x, y=y, xlabel=xlabel, ylabel=ylabel)
    shorten_ticks(plot, "x", "y")
    stride = math.ceil(run[across].shape[1] / MOST_PAIRS)
    for index, pair in enumerate(zip(run[across], run[up], strict=True)):
        plot.dots(pair[0][::stride], pair[1][::stride], of_chain(index), size=3, alpha=0.4)
    for curve in outlines:
        plot.line(curve[:, 0], curve[:, 1], TARGET, width=1, alpha=0.7, label="exact")


def ranks_panel(plot: Plot, run: Kept, parameter: str) -> None:
    Ranks()(plot, View(run[parameter], {}))


def report_checks(plot: Plot, run: Kept, name: str) -> None:
    """One parameter's diagnostics, and the verdict on them all."""
    row = run.summary[name]
    if run.acceptance_rate is not None:
        plot.report("acceptance rate", run.acceptance_rate)
    plot.report("R-hat", shown_rhat(row.rhat), digits=3)
    plot.report("bulk ESS", shown_ess(row.ess_bulk), digits=0)
    plot.report("tail ESS", shown_ess(row.ess_tail), digits=0)
    passed = sum(each.healthy for each in run.summary.values())
    plot.report("parameters that pass", f"{passed:,} of {len(run):,}")
    plot.notes.insert(0, f"{run.summary.verdict} Next: {run.summary.next_step}")


def _exact_mean(law: Law | None) -> float | None:
    """None if the tails are so long that there may be no mean, as for the Cauchy."""
    if law is None:
        return None
    low, lower, upper, high = law.ppf([1e-5, 0.25, 0.75, 1 - 1e-5])
    return law.mean() if high - low < 500 * (upper - lower) else None


def _report_place(plot: Plot, label: str, value: float, exact: Any, limits: Limits) -> None:
    """With enough digits to tell places apart within the limits, however far they are from 0."""
    unit = math.floor(math.log10(limits[1] - limits[0])) - 2
    size = max(map(abs, limits))
    if size < 1e9 and unit > -9:
        plot.report(label, value, exact, digits=max(0, -unit))
    else:
        form = f".{math.floor(math.log10(size)) - unit}e"
        plot.report(label, format(value, form), None if exact is None else format(exact, form))


def shorten_ticks(plot: Plot, *axes: str) -> None:
    frame = plot.frame
    for axis in axes:
        label, ticks = number_ticks(getattr(frame, f"{axis}label"), getattr(frame, axis), most=5)
        changes: dict[str, Any] = {f"{axis}label": label, f"{axis}ticks": tuple(ticks.items())}
        plot.frame = replace(plot.frame, **changes)
