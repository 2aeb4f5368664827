"""The small plot in a verdict, as marks on a lab's `Plot`."""

import io
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from mcmc_core._util.types import Array

from ..lab import Plot, colours
from ..lab.chart import Chart
from ..lab.colours import DRAWS, PROPOSAL, REJECTED, TARGET

if TYPE_CHECKING:
    from ._truth import Truth

HEIGHT = 290
ALT = "A plot of your result against the exact answer"


class Illustration:
    """`draw(*data)` gives the plots. It is called only if the verdict is shown."""

    def __init__(self, draw: Callable[..., list[Plot]], *data: Any) -> None:
        self.draw, self.data = draw, data

    def chart(self) -> Chart:
        with np.errstate(all="ignore"):
            return Chart(self.draw(*self.data), row_height=HEIGHT, alt=ALT)


def figure_png(draw: Callable[[Any, Any], None]) -> bytes:
    """For a verdict that was given a function of a Matplotlib figure and our colours."""
    from matplotlib.figure import Figure

    from ..lab.drawing import RENDER_LOCK

    with RENDER_LOCK:
        draw(figure := Figure((6, 2.2), dpi=200, layout="constrained"), colours)
        figure.savefig(image := io.BytesIO(), format="png")
    return image.getvalue()


def against(rows: Array, truth: "Truth", coordinates: tuple[int, ...] = ()) -> Illustration:
    return Illustration(_against, rows, truth, coordinates or tuple(truth.varying[:2]) or (0,))


def _against(rows: Array, truth: "Truth", coordinates: tuple[int, ...]) -> list[Plot]:
    i = coordinates[0]
    if truth.dim == 1:
        return [_histogram(rows[:, i], truth, i)]
    j = coordinates[1] if len(coordinates) > 1 else (i + 1) % truth.dim
    x, y = (_bulk(rows[:, k], truth.pilot[:, k]) for k in (i, j))
    plane = _axes(truth.name(i), x, truth.name(j), y)
    for sample, colour in [(truth.pilot, TARGET), (rows, DRAWS)]:
        shown = sample[:: len(sample) // 700 + 1]
        plane.dots(shown[:, i], shown[:, j], colour, alpha=0.5)
    return [_histogram(rows[:, i], truth, i), plane]


def _axes(xlabel: str, x: Any, ylabel: str, y: Any, **options: Any) -> Plot:
    plot = Plot()
    plot.axes("", x=x, y=y, xlabel=xlabel, ylabel=ylabel, **options)
    return plot


def _around(*values: Any) -> tuple[float, float]:
    every = np.concatenate([np.ravel(part) for part in values])
    finite = every[np.abs(every) < 1e300]
    low, high = (finite.min(), finite.max()) if finite.size else (0, 0)
    margin = max(0.06 * (high - low), 1e-6 * abs(high)) or 1
    return low - margin, high + margin


def _bulk(theirs: Array, exact: Array) -> tuple[float, float]:
    """The target's bulk, and as much of theirs as leaves the target visible."""
    low, first, third, high = np.quantile(exact, [0.002, 0.25, 0.75, 0.998])
    if third > first:  # heavy tails would squash the middle
        low, high = max(low, first - 5 * (third - first)), min(high, third + 5 * (third - first))
    width = (high - low) or 1.0
    below, above = np.clip(np.quantile(theirs, [0.05, 0.95]), low - 2 * width, high + 2 * width)
    return min(low, below) - 0.04 * width, max(high, above) + 0.04 * width


def _histogram(theirs: Array, truth: "Truth", i: int) -> Plot:
    exact, law = truth.pilot[:, i], truth.marginals[i]
    low, high = _bulk(theirs, exact)
    edges = np.linspace(low, high, 46)
    if counts := bool((exact == np.round(exact)).all()):
        size = np.ceil((high - low) / 60)
        edges = np.arange(np.floor(low) - 0.5, np.ceil(high) + 0.5 + size, size)
    middles, width = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
    heights, density = (np.histogram(x, edges)[0] / len(x) / width for x in (theirs, exact))
    top, points = 1.15 * max(heights.max(), density.max()), middles
    if hasattr(law, "pdf") and not counts:
        density = law.pdf(points := np.linspace(low, high, 400))
    plot = _axes(truth.name(i), edges[[0, -1]], "probability" if counts else "density", (0, top))
    off = np.mean((theirs < edges[0]) | (theirs > edges[-1]))
    label = f"yours ({off:.0%} off the plot)" if off >= 0.01 else "yours"
    plot.bars(middles, heights, width=width, label=label)
    if counts:
        plot.dots(points, density, TARGET, size=6, label="target")
    else:
        plot.line(points, density, TARGET, label="target")
    return plot


def traces(paths: Array, truth: "Truth", i: int = 0) -> Illustration:
    return Illustration(_traces, paths[:5, :, i].copy(), truth, i)


def _traces(paths: Array, truth: "Truth", i: int) -> list[Plot]:
    low, high = np.quantile(truth.pilot[:, i], [0.025, 0.975])
    steps = np.arange(paths.shape[1])
    ticks = {step: str(step) for step in steps[::5].tolist()}
    plot = _axes("step", _around(steps), truth.name(i), _around(paths, low, high), xticks=ticks)
    plot.band(_around(steps), low, high, TARGET, alpha=0.15, label="95% of the target")
    for n, (path, colour) in enumerate(zip(paths, colours.CHAINS, strict=False)):
        label = None if n else f"{len(paths)} copies of your chain"
        plot.line(steps, path, colour, width=1.2, label=label)
        plot.dots(steps, path, colour, size=4)
    return [plot]


def envelope(x: Array, f: Array, height: Array) -> list[Plot]:
    height = np.minimum(height, 100)
    plot = _axes("x", x[[0, -1]], "height / peak of f", (0, 1.1 * np.clip(height.max(), 1, 4)))
    if (height < f * (1 - 1e-6)).any():
        plot.band(x, np.minimum(height, f), f, REJECTED, alpha=1, label="not covered")
    plot.line(x, f, TARGET, label="f")
    plot.line(x, height, PROPOSAL, label="your envelope")
    return [plot]


def values(theirs: Array, exact: Array) -> list[Plot]:
    index = np.arange(1, len(exact) + 1)
    ticks = {n: str(n) for n in index[:: len(index) // 12 + 1].tolist()}
    y = _around(theirs, exact)
    plot = _axes("values, case by case", (0.5, len(index) + 0.5), "", y, xticks=ticks)
    plot.dots(index, exact, TARGET, size=13, alpha=0.35, label="exact")
    plot.dots(index, np.clip(theirs, *y), DRAWS, size=6, label="yours")
    return [plot]


def tuning(grid: Array, scores: Array, yours: Array, name: str, measure: str) -> list[Plot]:
    log_x = bool(grid.min() > 0 and grid.max() > 30 * grid.min())
    top = 1.1 * max(scores.max(), yours[1])
    plot = _axes(name, (grid.min(), grid.max()), measure, (0, top), log_x=log_x)
    plot.line(grid, scores, TARGET, label="exact")
    plot.dots(yours[0], yours[1], DRAWS, size=9, label="yours")
    return [plot]
