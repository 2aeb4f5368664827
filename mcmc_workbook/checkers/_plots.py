"""The small plot in a verdict. Matplotlib is loaded only when one is shown."""

import io
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from mcmc_core._util.types import Array

if TYPE_CHECKING:
    from ._truth import Truth

WIDTH, HEIGHT = 600, 220  # on the page, with twice as many pixels in the image
Illustration = Callable[[Any, Any], None]  # draws on a Figure, given the workbook's colours


def render(plot: Illustration) -> bytes:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    from ..lab import colours
    from ..lab.drawing import RENDER_LOCK

    with RENDER_LOCK, np.errstate(all="ignore"):
        figure = Figure(
            (WIDTH / 100, HEIGHT / 100), dpi=200, layout="constrained", facecolor=colours.PAPER
        )
        plot(figure, colours)
        for axes in figure.axes:
            axes.set_facecolor(colours.PAPER)
            axes.spines[["top", "right"]].set_visible(False)
            axes.spines[["left", "bottom"]].set_color(colours.INK)
            axes.tick_params(labelsize=8, colors=colours.INK)
            for label in (axes.xaxis.label, axes.yaxis.label):
                label.set(fontsize=9, color=colours.INK)
        figure.legend(
            *figure.axes[0].get_legend_handles_labels(),
            loc="outside upper center",
            ncols=3,
            fontsize=9,
            frameon=False,
            labelcolor=colours.INK,
        )
        image = io.BytesIO()
        FigureCanvasAgg(figure).print_png(image)
    return image.getvalue()


def against(rows: Array, truth: "Truth", coordinates: tuple[int, ...]) -> Illustration:
    return partial(_against, rows, truth, coordinates)


def _against(
    rows: Array, truth: "Truth", coordinates: tuple[int, ...], figure: Any, colours: Any
) -> None:
    panels = figure.subplots(1, 2 if truth.dim > 1 else 1, squeeze=False)[0]
    i = coordinates[0]
    _histogram(panels[0], rows[:, i], truth, i, colours)
    if truth.dim > 1:
        j = coordinates[1] if len(coordinates) > 1 else (i + 1) % truth.dim
        for sample, colour in [(truth.pilot, colours.TARGET), (rows, colours.DRAWS)]:
            shown = sample[:: len(sample) // 700 + 1]
            panels[1].scatter(shown[:, i], shown[:, j], s=4, color=colour, alpha=0.5, linewidths=0)
        panels[1].set(xlabel=truth.name(i), xlim=_limits(rows[:, i], truth.pilot[:, i]))
        panels[1].set(ylabel=truth.name(j), ylim=_limits(rows[:, j], truth.pilot[:, j]))


def _limits(theirs: Array, exact: Array) -> tuple[float, float]:
    """The target's bulk, and as much of theirs as leaves the target visible."""
    low, first, third, high = np.quantile(exact, [0.002, 0.25, 0.75, 0.998])
    if third > first:  # heavy tails would squash the middle
        low, high = max(low, first - 5 * (third - first)), min(high, third + 5 * (third - first))
    width = (high - low) or 1.0
    below, above = np.clip(np.quantile(theirs, [0.05, 0.95]), low - 2 * width, high + 2 * width)
    return min(low, below) - 0.04 * width, max(high, above) + 0.04 * width


def _histogram(axes: Any, theirs: Array, truth: "Truth", i: int, colours: Any) -> None:
    exact, law = truth.pilot[:, i], truth.marginals[i]
    low, high = _limits(theirs, exact)
    edges = np.linspace(low, high, 46)
    if counts := bool((exact == np.round(exact)).all()):
        size = np.ceil((high - low) / 60)
        edges = np.arange(np.floor(low) - 0.5, np.ceil(high) + 0.5 + size, size)
    middles, width = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
    heights, exact_heights = (np.histogram(x, edges)[0] / len(x) / width for x in (theirs, exact))
    off = np.mean((theirs < edges[0]) | (theirs > edges[-1]))
    label = f"yours ({off:.0%} off the plot)" if off >= 0.01 else "yours"
    axes.stairs(heights, edges, fill=True, color=colours.DRAWS, alpha=0.6, label=label)
    if hasattr(law, "pdf") and not counts:
        middles = np.linspace(low, high, 400)
        exact_heights = law.pdf(middles)
    style = "o" if counts else "-"
    axes.plot(middles, exact_heights, style, color=colours.TARGET, markersize=3.5, label="target")
    axes.set(xlabel=truth.name(i), ylabel="probability" if counts else "density")


def traces(paths: Array, truth: "Truth", i: int, figure: Any, colours: Any) -> None:
    axes = figure.subplots()
    band = np.quantile(truth.pilot[:, i], [0.025, 0.975])
    axes.axhspan(*band, color=colours.TARGET, alpha=0.15, linewidth=0, label="95% of the target")
    axes.set_prop_cycle(color=colours.CHAINS)
    lines = axes.plot(paths[..., i].T, ".-", linewidth=1, markersize=4)
    lines[0].set_label(f"{len(paths)} copies of your chain")
    axes.set(xlabel="step", ylabel=truth.name(i), xticks=range(0, paths.shape[1], 5))


def envelope(x: Array, f: Array, height: Array, figure: Any, colours: Any) -> None:
    axes, height = figure.subplots(), np.minimum(height, 100)
    axes.plot(x, f, color=colours.TARGET, label="f")
    axes.plot(x, height, color=colours.PROPOSAL, label="your envelope")
    if (short := height < f * (1 - 1e-6)).any():
        axes.fill_between(x, height, f, where=short, color=colours.REJECTED, label="not covered")
    axes.set(xlabel="x", ylabel="height / peak of f", ylim=(0, 1.1 * np.clip(height.max(), 1, 4)))


def values(theirs: Array, exact: Array, figure: Any, colours: Any) -> None:
    axes, index = figure.subplots(), np.arange(1, len(exact) + 1)
    axes.plot(index, exact, "o", color=colours.TARGET, markersize=9, mfc="none", label="exact")
    axes.plot(index, np.clip(theirs, -1e300, 1e300), ".", color=colours.DRAWS, label="yours")
    axes.locator_params(axis="x", integer=True)
    axes.set(xlabel="values, case by case")


def tuning(
    grid: Array,
    scores: Array,
    setting: float,
    score: float,
    name: str,
    measure: str,
    figure: Any,
    colours: Any,
) -> None:
    axes = figure.subplots()
    axes.plot(grid, scores, color=colours.TARGET, label="exact")
    axes.plot(setting, score, "o", color=colours.DRAWS, label="yours")
    axes.set(xlabel=name, ylabel=measure, ylim=(0, None))
    if grid.min() > 0 and grid.max() > 30 * grid.min():
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
