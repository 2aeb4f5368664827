"""Measure the law of one direct draw, and say how it differs from the right one."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mcmc_core._util import special
from mcmc_core._util.types import Array

from .._truth import Truth
from .rigged import EXTREME, NUDGE, Forced, chance

SCORES, LEVELS = np.linspace(-1.5, 1.5, 7), np.arange(0.5, 24) / 24
# How far quantiles may be out, as a share of their range: for one random number, and for several.
TIGHT, LOOSE = 0.01, 0.06
LATTICE_SIZE, LATTICE_STEP = 257, 83  # a Korobov lattice, which spreads several numbers evenly
# The terms of each family's log density, and its parameters from their coefficients.
FAMILIES: dict[str, tuple[Callable[..., list[Array]], Callable[..., dict[str, float]]]] = {
    "normal": (lambda x: [x, x * x], lambda a, b: {"centre": -a / b / 2, "sd": (-2 * b) ** -0.5}),
    "gamma": (lambda x: [np.log(x), x], lambda a, b: {"shape": a + 1, "rate": -b}),
    "inverse gamma": (lambda x: [np.log(x), 1 / x], lambda a, b: {"shape": -a - 1, "rate": -b}),
    "beta": (lambda x: [np.log(x), np.log1p(-x)], lambda a, b: {"a": a + 1, "b": b + 1}),
}


class QuantileLaw(NamedTuple):
    quantiles: Array  # or, for a coordinate with two values, the chance of the higher
    kind: str  # "binary", "discrete" or "continuous"
    slack: float = TIGHT
    family: str = ""
    parameters: dict[str, float] | None = None

    def fits(self, quantiles: Array) -> bool:
        misses, width = np.abs(self.quantiles - quantiles), np.ptp(quantiles)
        if self.kind == "discrete":
            return bool(misses.mean() <= self.slack * width + 2 / len(LEVELS))
        return bool(misses.max() <= self.slack * (width if self.kind == "continuous" else 1))


def _kind(i: int, truth: Truth) -> str:
    return "binary" if truth.binary[i] else "discrete" if truth.discrete[i] else "continuous"


def of_draws(values: Array, i: int, truth: Truth, slack: float) -> QuantileLaw:
    if truth.binary[i]:
        return QuantileLaw(np.mean(values == truth.ordered[i, -1], keepdims=True), "binary", slack)
    levels = LEVELS if truth.discrete[i] else special.ndtr(SCORES)
    return QuantileLaw(np.quantile(values, levels, method="lower"), _kind(i, truth), slack)


def measured(
    draw: Callable[[Forced], float], places: Sequence[int], i: int, truth: Truth
) -> QuantileLaw:
    """The law of coordinate i, which `draw` makes from the random numbers at `places`."""

    def at(scores: Array) -> Array:
        return np.array([draw({places[0]: z}) for z in scores])

    if len(places) == 1:
        values = at(special.ndtri(LEVELS) if truth.discrete[i] and not truth.binary[i] else SCORES)
        monotone = (np.diff(values) >= 0).all() or (np.diff(values) <= 0).all()
        if monotone and truth.binary[i] and np.isin(values, truth.ordered[i, [0, -1]]).all():

            def is_high(z: float) -> bool:
                return bool(draw({places[0]: z}) == truth.ordered[i, -1])

            return QuantileLaw(
                np.array([chance(is_high, EXTREME * (1 if is_high(EXTREME) else -1))]), "binary"
            )
        if monotone and truth.discrete[i] and not truth.binary[i]:
            return QuantileLaw(np.sort(values), "discrete")
        if monotone and not truth.discrete[i]:
            log_h = -(SCORES**2) / 2 - np.log(np.abs(at(SCORES + NUDGE) - at(SCORES - NUDGE)))
            return QuantileLaw(np.sort(values), "continuous", TIGHT, *_family(values, log_h))
    steps = [pow(LATTICE_STEP, k, LATTICE_SIZE) for k in range(len(places))]
    shifts = np.random.default_rng(0).integers(LATTICE_SIZE, size=len(places))
    cells = (np.outer(np.arange(LATTICE_SIZE), steps) + shifts) % LATTICE_SIZE
    design = special.ndtri((cells + 0.5) / LATTICE_SIZE)
    values = np.array([draw(dict(zip(places, row, strict=True))) for row in design])
    return of_draws(values, i, truth, LOOSE)


def conditional(state: Array, i: int, truth: Truth) -> QuantileLaw:
    """The exact law of coordinate i, given the rest of `state`."""

    def log_f(values: Array) -> Array:
        rows = np.where(np.arange(truth.dim) == i, values[:, None], state)
        return np.fmax(truth.log_f(rows), -np.inf)

    seen = truth.ordered[i]
    if truth.discrete[i]:
        masses = special.softmax(log_f(grid := np.unique(seen)))
        places = np.minimum(np.searchsorted(masses.cumsum(), LEVELS), len(grid) - 1)
        return QuantileLaw(masses[1:] if truth.binary[i] else grid[places], _kind(i, truth))
    grid = np.unique(seen[(len(seen) * special.ndtr(np.linspace(-4, 4, 100))).astype(int)])
    margins = np.geomspace(1e-6, 0.5, 25) * np.ptp(seen)  # fine, as an edge may be near
    grid = np.concatenate([seen[0] - margins[::-1], grid, seen[-1] + margins])
    heights = log_f(grid)
    for finer in (np.linspace(-3.5, 3.5, 150), None):  # a conditional may be far narrower
        density = special.softmax(heights)
        cdf = np.append(0, np.cumsum(np.diff(grid) * (density[1:] + density[:-1])))
        points = np.interp(special.ndtr(SCORES if finer is None else finer), cdf / cdf[-1], grid)
        grid, order = np.unique(np.append(grid, points), return_index=True)
        heights = np.append(heights, at_points := log_f(points))[order]
    return QuantileLaw(points, "continuous", TIGHT, *_family(points, at_points))


def _family(x: Array, log_density: Array) -> tuple[str, dict[str, float] | None]:
    if np.ptp(log_density) < 1e-5:
        return "uniform", None
    fits: list[tuple[float, str, dict[str, float] | None]] = [(1e-5, "", None)]
    for family, (terms, parameters) in FAMILIES.items():
        basis = np.transpose(terms(x))
        if np.isfinite(basis).all() and np.isfinite(log_density).all() and np.ptp(x):
            basis -= basis.mean(axis=0)
            heights, sizes = log_density - log_density.mean(), basis.std(axis=0)
            fit = np.linalg.lstsq(basis / sizes, heights, None)[0] / sizes
            found = parameters(*fit)
            # An exponential is a normal with no curvature, too.
            if found["sd"] < 20 * np.ptp(x) if family == "normal" else min(found.values()) > 1e-6:
                fits.append((np.abs(basis @ fit - heights).max(), family, found))
    return min(fits, key=lambda fit: fit[0])[1:]
