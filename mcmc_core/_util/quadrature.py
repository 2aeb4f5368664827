"""Laws tabulated on a grid, and nodes for a density with a peak and a long tail."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .types import Array, Point, Seed, Size


def stretched(left: Point, right: Point, scale: Point, count: int) -> tuple[Array, Array]:
    """Nodes from `left` < 0 to `right` > 0, and their weights, along a new last axis.

    The nodes are evenly spaced within `scale` of 0 and ever sparser beyond, so a few dozen cover
    both a peak and a long tail.
    """
    first, last = np.arcsinh(left / scale)[..., None], np.arcsinh(right / scale)[..., None]
    step, scale = (last - first) / (count - 1), np.asarray(scale)[..., None]
    growth = np.exp(first + step * np.arange(count))
    return scale / 2 * (growth - 1 / growth), scale / 2 * step * (growth + 1 / growth)


class GridLaw:
    """A `density` given at increasing `points`, linear between them, with SciPy's method names."""

    def __init__(self, points: Array, density: Array) -> None:
        self.points = points
        half_widths = np.diff(points) / 2
        masses = half_widths * (density[:-1] + density[1:])
        self.density = density / masses.sum()
        self.cumulative = np.append(0, np.cumsum(masses)) / masses.sum()
        self.weights = self.density * (np.append(half_widths, 0) + np.append(0, half_widths))

    def pdf(self, x: ArrayLike) -> Array:
        return np.interp(np.asarray(x, dtype=float), self.points, self.density, left=0, right=0)

    def logpdf(self, x: ArrayLike) -> Array:
        return _log(self.pdf(x))

    def cdf(self, x: ArrayLike) -> Array:
        return np.interp(np.asarray(x, dtype=float), self.points, self.cumulative)

    def ppf(self, probability: ArrayLike) -> Array:
        return np.interp(np.asarray(probability, dtype=float), self.cumulative, self.points)

    def interval(self, confidence: float) -> tuple[float, float]:
        return float(self.ppf((1 - confidence) / 2)), float(self.ppf((1 + confidence) / 2))

    def rvs(self, size: Size = None, random_state: Seed = None) -> Array:
        return self.ppf(np.random.default_rng(random_state).random(size))

    def support(self) -> tuple[float, float]:
        return float(self.points[0]), float(self.points[-1])

    def expect(self, function: Callable[[Array], Array]) -> float:
        """E function(X), for a function that takes an array."""
        held = self.weights > 0
        return float(self.weights[held] @ function(self.points[held]))

    def mean(self) -> float:
        return self.expect(lambda x: x)

    def var(self) -> float:
        return self.expect(lambda x: (x - self.mean()) ** 2)

    def std(self) -> float:
        return math.sqrt(self.var())

    def skewness(self) -> float:
        return self.expect(lambda x: (x - self.mean()) ** 3) / self.std() ** 3

    def __repr__(self) -> str:
        return f"Law(mean={self.mean():.4g}, sd={self.std():.4g})"


class LogScaleLaw(GridLaw):
    """A positive X, from the log density of log X. Its `points` and `density` are of log X."""

    def __init__(self, logs: Array, log_density: Array) -> None:
        super().__init__(logs, np.exp(log_density - log_density.max()))
        self._log_density = log_density - log_density.max() + math.log(self.density.max())

    def logpdf(self, x: ArrayLike) -> Array:
        logs = _log(x)
        of_log = np.interp(logs, self.points, self._log_density, left=-np.inf, right=-np.inf)
        return of_log - np.clip(logs, self.points[0], self.points[-1])

    def pdf(self, x: ArrayLike) -> Array:
        return np.exp(self.logpdf(x))

    def cdf(self, x: ArrayLike) -> Array:
        return super().cdf(_log(x))

    def ppf(self, probability: ArrayLike) -> Array:
        return np.exp(super().ppf(probability))

    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def expect(self, function: Callable[[Array], Array]) -> float:
        return super().expect(lambda logs: function(np.exp(logs)))


def _log(x: ArrayLike) -> Array:
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(x, 0.0))
