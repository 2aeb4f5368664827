"""Contour lines, by marching squares."""

from collections.abc import Iterable

import numpy as np

from mcmc_core._util.types import Array

GridEdge = tuple[int, int]  # two neighbouring nodes: the one above the level, then the one below


def contour_lines(x: Array, y: Array, z: Array, levels: Iterable[float]) -> list[Array]:
    """The curves, each shaped (n, 2), along which z is at one of the levels.

    x, y and z have one shape, that of a grid which need not be rectangular. A closed curve ends
    where it began, and a cell with a corner that is not finite is left out.
    """
    nodes = np.arange(z.size).reshape(z.shape)
    corners = [nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]]
    cells = np.stack(corners, axis=-1).reshape(-1, 4)
    places, heights = np.column_stack([x.ravel(), y.ravel()]), z.ravel()
    cells = cells[np.isfinite(heights)[cells].all(axis=1)]
    curves = []
    for level in levels:
        for edges in _joined(_crossings(cells, heights - level)):
            above, below = np.transpose(edges)
            share = (heights[above] - level) / (heights[above] - heights[below])
            curves.append(places[above] + share[:, None] * (places[below] - places[above]))
    return curves


def _crossings(cells: Array, heights: Array) -> dict[GridEdge, GridEdge]:
    """For each edge by which the curve of height 0 enters a cell, the edge by which it leaves."""
    above = heights > 0
    onward = {}
    for cell in cells[above[cells].sum(axis=1) % 4 > 0].tolist():
        sides = zip(cell, [*cell[1:], cell[0]], strict=True)
        cut = [(a, b) for a, b in sides if above[a] != above[b]]
        turn = 1 if heights[cell].sum() > 0 else -1  # at a saddle, the centre decides
        for index, edge in enumerate(cut):
            if above[edge[0]]:
                onward[edge] = cut[(index + turn) % len(cut)][::-1]
    return onward


def _joined(onward: dict[GridEdge, GridEdge]) -> list[list[GridEdge]]:
    """Open curves come first, so that each is followed from its very start."""
    curves = []
    for start in [*sorted(onward.keys() - onward.values()), *onward]:
        if start in onward:
            curves.append(curve := [start])
            while curve[-1] in onward:
                curve.append(onward.pop(curve[-1]))
    return curves
