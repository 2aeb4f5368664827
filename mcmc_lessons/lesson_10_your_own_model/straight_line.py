"""Lesson 10's regression, with its posterior by one quadrature over σ.

y ~ N(α + β(x − x̄), σ²). Given σ, the posteriors of α and β are independent normals.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mcmc_core._util import special
from mcmc_core._util.quadrature import GridLaw
from mcmc_core._util.types import Array

PRIOR_WIDTH = 2.5  # of α and β, in the units that the data set


class LinePosterior(NamedTuple):
    """Each array has an entry for each node of σ."""

    sigmas: Array
    masses: Array
    means: Array  # of α and of β, shaped (2, node)
    variances: Array

    def sigma(self) -> GridLaw:
        return GridLaw(self.sigmas, self.masses / self.sigmas)

    def combination(self, of_alpha: float, of_beta: float, noise: bool = False) -> GridLaw:
        """The law of a multiple of α plus a multiple of β, with or without a new point's noise."""
        means = np.array([of_alpha, of_beta]) @ self.means
        variances = np.square([of_alpha, of_beta]) @ self.variances + noise * self.sigmas**2
        points = self.masses @ means + np.sqrt(self.masses @ variances) * np.linspace(-8, 8, 321)
        bells = np.exp(-((points[:, None] - means) ** 2) / (2 * variances)) / np.sqrt(variances)
        return GridLaw(points, bells @ self.masses)


def line_posterior(x: Array, y: Array, scaled_to: tuple[Array, Array]) -> LinePosterior:
    """The priors take their centre and their units from the x and y of `scaled_to`.

    They are α ~ N(ȳ, (2.5 sd y)²), β ~ N(0, (2.5 sd y / sd x)²), and σ exponential with mean sd y.
    """
    spread_x, spread_y = np.std(scaled_to, axis=1)
    prior_means = np.array([[scaled_to[1].mean()], [0]])
    prior_variances = (PRIOR_WIDTH * spread_y / np.array([[1], [spread_x]])) ** 2

    offsets = x - x.mean()
    information = np.array([[len(x)], [offsets @ offsets]])
    fitted = np.array([[y.sum()], [offsets @ y]]) / information
    squares = np.sum((y - fitted[0] - fitted[1] * offsets) ** 2)
    reach = np.linspace(-5, 9, 141) / np.sqrt(2 * len(x))
    sigmas = np.sqrt(squares / len(x)) * np.exp(reach)

    errors = sigmas**2 / information
    both = errors + prior_variances
    logs = -(np.log(both) + (fitted - prior_means) ** 2 / both).sum(axis=0) / 2
    logs -= (len(x) - 3) * np.log(sigmas) + squares / (2 * sigmas**2) + sigmas / spread_y
    means = (fitted * prior_variances + prior_means * errors) / both
    return LinePosterior(sigmas, special.softmax(logs), means, errors * prior_variances / both)


def find_peak(height: Callable[[Array], float], dim: int) -> Array:
    """A local maximum within 50 of the origin, by BFGS. The peak's widths should be about 1."""

    def slope(z: Array) -> Array:
        return np.array([height(z + h) - height(z - h) for h in 1e-5 * np.eye(dim)]) / 2e-5

    z, inverse = np.zeros(dim), np.eye(dim)
    gradient = slope(z)
    for _ in range(100):
        top, step = height(z), np.clip(inverse @ gradient, -1e3, 1e3)
        trials = (np.clip(z + step / 2**k, -50, 50) for k in range(30))
        better = next((trial for trial in trials if height(trial) > top), None)
        if better is None or np.abs(gradient).max() < 1e-5:
            break
        step, change = better - z, gradient - slope(better)
        z, gradient = better, gradient - change
        if (bend := step @ change) > 0:
            turn = np.eye(dim) - np.outer(step, change) / bend
            inverse = turn @ inverse @ turn.T + np.outer(step, step) / bend
    return z
