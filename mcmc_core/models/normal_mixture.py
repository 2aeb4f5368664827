"""Mixtures of normal laws, and the one-dimensional target with two modes."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks, special
from .._util.types import Array, Seed, Size
from .target import Target

BISECTIONS, MOST_STEPS = 8, 60


class NormalMixture:
    """N(means[k], sds[k]²) with probability ∝ weights[k], with SciPy's method names."""

    def __init__(self, weights: ArrayLike, means: ArrayLike, sds: ArrayLike) -> None:
        weights, self.means, self.sds = np.broadcast_arrays(weights, means, sds)
        self.weights = weights / weights.sum()

    def _scores(self, x: ArrayLike) -> Array:
        return (np.asarray(x, dtype=float)[..., None] - self.means) / self.sds

    def _log_parts(self, x: ArrayLike) -> Array:
        with np.errstate(over="ignore"):
            return -0.5 * self._scores(x) ** 2 - np.log(self.sds * math.sqrt(2 * math.pi))

    def pdf(self, x: ArrayLike) -> Array:
        return np.exp(self._log_parts(x)) @ self.weights

    def logpdf(self, x: ArrayLike) -> Array:
        return np.logaddexp.reduce(self._log_parts(x) + np.log(self.weights), axis=-1)

    def cdf(self, x: ArrayLike) -> Array:
        return special.ndtr(self._scores(x)) @ self.weights

    def sf(self, x: ArrayLike) -> Array:
        return special.ndtr(-self._scores(x)) @ self.weights

    @special.quietly
    def ppf(self, probability: ArrayLike) -> Array:
        """By bisection between the extremes of the parts' own quantiles, then Newton's method."""
        probability = np.asarray(probability, dtype=float)
        quantiles = self.means + self.sds * special.ndtri(probability)[..., None]
        low, high = quantiles.min(axis=-1), quantiles.max(axis=-1)
        x = (low + high) / 2
        for step in range(MOST_STEPS):
            excess = self.cdf(x) - probability
            low, high = np.where(excess <= 0, x, low), np.where(excess >= 0, x, high)
            last, x = x, (low + high) / 2
            if step >= BISECTIONS:
                newton = last - excess / self.pdf(last)
                x = np.where((low <= newton) & (newton <= high), newton, x)
                if not np.any(abs(x - last) > 1e-9 * self.sds.min()):
                    break
        return x[()]

    def rvs(self, size: Size = None, random_state: Seed = None) -> Array:
        rng = np.random.default_rng(random_state)
        part = rng.choice(len(self.weights), size=size, p=self.weights)
        return rng.normal(self.means[part], self.sds[part])

    def support(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def expect(self, function: Callable[[Array], Array]) -> float:
        """E function(X), for a function that takes an array."""
        z = np.linspace(-9, 9, 20_000)
        weights = special.softmax(-0.5 * z * z)
        parts = zip(self.means, self.sds, strict=True)
        return float(self.weights @ [weights @ function(mean + sd * z) for mean, sd in parts])

    def mean(self) -> float:
        return float(self.weights @ self.means)

    def var(self) -> float:
        return float(self.weights @ (self.sds**2 + (self.means - self.mean()) ** 2))

    def std(self) -> float:
        return math.sqrt(self.var())


@lru_cache(maxsize=64)
def two_modes(gap: float, *, right_weight: float = 0.5) -> Target:
    """Normals of unit variance at ±`gap`/2, with the share `right_weight` on the right.

    If equal, they merge for gaps up to 2.
    """
    if checks.number("gap", gap) < 0:
        raise ValueError(f"gap={checks.brief(gap)}: give a distance, 0 or more.")
    right_weight = checks.between("right_weight", right_weight, 0, 1)
    gap, mode = float(gap), float(gap) / 2
    log_odds = math.log(right_weight / (1 - right_weight))

    def log_density(x: float) -> float:
        lean = log_odds + gap * x if gap else log_odds  # log odds that x is from the right part
        if lean > 0:
            return log_odds - 0.5 * (x - mode) * (x - mode) + math.log1p(math.exp(-lean))
        return -0.5 * (x + mode) * (x + mode) + math.log1p(math.exp(lean))

    def gradient(x: float) -> float:
        return mode * math.tanh((log_odds + gap * x) / 2) - x

    law = NormalMixture([1 - right_weight, right_weight], [-mode, mode], 1.0)
    return Target(f"two modes, gap {gap:g}", log_density, law, gradient)
