"""The exact marginals of a density in one or two dimensions, on nodes that it places itself."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mcmc_core._util.quadrature import GridLaw
from mcmc_core._util.types import Array
from mcmc_core._util.warning import warn
from mcmc_core.models.multivariate import OUTLINED_MASSES
from mcmc_core.samplers.climb import Probe

from ..contours import contour_lines
from ._survey import Survey

# The first nodes, in widths from the centre: close in the middle, and far apart in the tails.
FINE, COARSE = np.sinh(np.linspace(-16, 16, 641)), np.sinh(np.linspace(-10, 10, 30))
MOST_PASSES, MOST_NODES, MOST_PEAKS = 60, 4000, 8
NEGLIGIBLE = 0.005  # of the mass


@dataclass(frozen=True, eq=False)
class Exact:
    marginals: list[GridLaw]
    outlines: list[Array]  # in two dimensions, the contours that hold 50%, 90% and 99%


@dataclass(frozen=True, eq=False)
class Curve:
    """A log density along a line."""

    nodes: Array
    heights: Array
    roughness: float  # the share of the area that is in doubt beside the worst node

    def law(self) -> GridLaw:
        return GridLaw(self.nodes, np.exp(self.heights - self.heights.max()))

    def log_area(self) -> float:
        if (top := self.heights.max()) == -math.inf:
            return top
        return top + math.log(_area(self.nodes, np.exp(self.heights - top)))


Slices = dict[float, Curve]


def integrate(probe: Probe, found: Survey) -> Exact | None:
    """None, with a warning, if the answer could not be trusted."""
    slices: Slices = {}
    with np.errstate(all="ignore"):
        if len(found.centre) == 1:
            nodes = found.centre[0] + found.root[0, 0] * FINE
            curves = [_refined(lambda x: probe(np.array([x])), nodes, 1e-7)]
        else:
            (first, slices), (second, _) = _both_orders(probe, found)
            curves = [first, second]
        if doubt := _doubt(curves):
            warn(f"There is no exact curve, because {doubt}.")
            return None
        outlines = _outlines(curves[0].law(), slices) if slices else []
        return Exact([_subdivided(curve.law()) for curve in curves], outlines)


def _subdivided(law: GridLaw) -> GridLaw:
    """A straight stretch of density needs few nodes, but its quantiles need many."""
    places = np.arange(len(law.points))
    points = np.unique(np.interp(np.arange(0, places[-1] + 0.01, 1 / 16), places, law.points))
    return GridLaw(points, law.pdf(points))


def _refined(log_f: Callable[[float], float], nodes: Array, tolerance: float) -> Curve:
    """Halve the gaps beside any node where the density bends, or where a peak may be hiding."""
    nodes = np.unique(nodes)
    heights = np.array([log_f(x) for x in nodes.tolist()])
    triangles = np.zeros(1)
    for _ in range(MOST_PASSES):
        if heights.max() == -math.inf or len(nodes) > MOST_NODES:
            break
        gaps, density = np.diff(nodes), np.exp(heights - heights.max())
        rises = np.diff(density)
        triangles = np.abs(rises[1:] * gaps[:-1] - rises[:-1] * gaps[1:])
        triangles /= 2 * _area(nodes, density)
        rough = triangles > tolerance
        rough[_sharp_peaks(heights)] = True
        split = np.append(rough, False) | np.append(False, rough)
        middles = nodes[:-1] + gaps / 2
        places = np.flatnonzero(split & (middles > nodes[:-1]) & (middles < nodes[1:]))
        if not places.size:
            break
        heights = np.insert(heights, places + 1, [log_f(x) for x in middles[places].tolist()])
        nodes = np.insert(nodes, places + 1, middles[places])
    return Curve(nodes, heights, triangles.max())


def _sharp_peaks(heights: Array) -> Array:
    """Inner nodes well above a neighbour. On the log scale even a distant mode shows as one."""
    inner, left, right = heights[1:-1], heights[:-2], heights[2:]
    drop = inner - np.minimum(left, right)
    sharp = (drop > 0.5 + 1e-3 * np.abs(inner - heights.max())) & (drop < math.inf)
    peaks = np.flatnonzero(sharp & (inner >= left) & (inner >= right))
    return peaks[np.argsort(inner[peaks])[-MOST_PEAKS:]]


def _area(nodes: Array, density: Array) -> float:
    return float(np.diff(nodes) @ (density[:-1] + density[1:])) / 2


def _both_orders(probe: Probe, found: Survey) -> list[tuple[Curve, Slices]]:
    """A slice can miss one arm of a bent ridge. So the order that found less is shown the way."""
    orders = [_marginal(probe, found, axis, {}) for axis in (0, 1)]
    areas = [curve.log_area() for curve, _ in orders]
    if max(areas) - min(areas) > NEGLIGIBLE / 5:
        poorer = int(np.argmin(areas))
        orders[poorer] = _marginal(probe, found, poorer, orders[1 - poorer][1])
    return orders


def _marginal(probe: Probe, found: Survey, axis: int, guide: Slices) -> tuple[Curve, Slices]:
    """Integrate out the other coordinate, along a slice for each node of this one.

    `guide` has slices the other way. Their peaks trace a ridge, which gets nodes where it crosses.
    """
    places = np.array(sorted(guide))
    ridge = np.array([guide[y].nodes[guide[y].heights.argmax()] for y in places.tolist()])
    own, other = found.root[axis], found.root[1 - axis]
    slope = own @ other / (own @ own)
    across = np.linalg.norm(other - slope * own) * COARSE
    slices = {}

    def log_area(x: float) -> float:
        def log_f(y: float) -> float:
            return probe(np.array([y, x] if axis else [x, y]))

        # The nearest pilot point keeps a thin or curved support from slipping between the nodes.
        nearest = found.points[np.abs(found.points[:, axis] - x).argmin(), 1 - axis]
        middle = found.centre[1 - axis] + slope * (x - found.centre[axis])
        crossings = np.flatnonzero(np.diff(ridge > x))
        hints = [nearest, *places[crossings], *places[crossings + 1]]
        slices[x] = _refined(log_f, np.append(middle + across, hints), 2e-4)
        return slices[x].log_area()

    return _refined(log_area, found.centre[axis] + np.linalg.norm(own) * COARSE, 5e-5), slices


def _doubt(curves: list[Curve]) -> str:
    areas = [curve.log_area() for curve in curves]
    if not max(areas) - min(areas) < 4 * NEGLIGIBLE:
        return "integrating in the two orders gave different answers"
    for curve in curves:
        law, (low, high) = curve.law(), curve.nodes[[0, -1]]
        margin = 0.45 * (high - low)
        if law.cdf(low + margin) + 1 - law.cdf(high - margin) > NEGLIGIBLE:
            return "much of the area lies very far out: the density may be improper"
        if curve.roughness > NEGLIGIBLE / 20:
            return "the density has a spike that is too sharp to integrate"
    return ""


def _outlines(marginal: GridLaw, slices: Slices) -> list[Array]:
    held = marginal.weights > 1e-12
    rows = [slices[x] for x in marginal.points[held].tolist()]
    heights = np.concatenate([row.heights for row in rows])
    masses = np.concatenate(
        [share * row.law().weights for share, row in zip(marginal.weights[held], rows, strict=True)]
    )
    order = np.argsort(-heights)
    levels = heights[order][np.searchsorted(masses[order].cumsum(), OUTLINED_MASSES)]
    # A grid that follows the ridge: each row spans its own slice, and ends just below every level.
    y = np.array([_span(row, levels.min() - 2) for row in rows])
    floor = levels.min() - 50
    surface = [
        np.interp(line, row.nodes, np.maximum(row.heights, floor))
        for line, row in zip(y, rows, strict=True)
    ]
    x = np.broadcast_to(marginal.points[held][:, None], y.shape)
    return contour_lines(x, y, np.array(surface), levels)


def _span(row: Curve, level: float) -> Array:
    high = np.flatnonzero(row.heights >= min(level, row.heights.max() - 2))
    first, last = max(0, high[0] - 1), min(len(row.nodes) - 1, high[-1] + 1)
    return np.linspace(row.nodes[first], row.nodes[last], 200)
