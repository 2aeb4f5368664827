"""A logistic regression of O-ring damage on launch temperature, with its posterior by quadrature.

logit p = α + β(T − 70), with α ~ N(0, 5²) and β ~ N(0, 1).
"""

from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks, special
from .._util.quadrature import GridLaw
from .._util.types import Array, Point
from .datasets import orings
from .target import JointTarget

MILD = 70.0  # °F: α is the log odds of damage here
ALPHA_SD, BETA_SD = 5.0, 1.0
ALPHAS, BETAS = np.linspace(-8, 4, 401), np.linspace(-1.8, 0.4, 441)  # all but 10⁻⁶ of the mass


def _log_posterior(alpha: Point, beta: Point) -> Array:
    flights = orings()
    log_odds = np.multiply.outer(beta, flights.temperature - MILD) + np.asarray(alpha)[..., None]
    log_likelihood = log_odds @ flights.damaged - np.logaddexp(0, log_odds).sum(axis=-1)
    return log_likelihood - (alpha / ALPHA_SD) ** 2 / 2 - (beta / BETA_SD) ** 2 / 2


@cache
def _masses() -> Array:
    """The posterior probability of each cell, shaped (α, β)."""
    return special.softmax([_log_posterior(alpha, BETAS) for alpha in ALPHAS])  # to spare memory


def _log_odds_law(offset: float) -> GridLaw:
    """Of α + β × offset: for each β, the density along α is shifted and added in."""
    reach = BETAS[[0, -1]] * offset
    points = np.linspace(ALPHAS[0] + reach.min(), ALPHAS[-1] + reach.max(), 2001)
    columns = zip(BETAS, _masses().T, strict=True)
    shifted = (np.interp(points - beta * offset, ALPHAS, along, 0, 0) for beta, along in columns)
    return GridLaw(points, sum(shifted, np.zeros_like(points)))


@lru_cache(maxsize=32)
def oring_posterior(centre: float = MILD) -> JointTarget:
    """The posterior of (the log odds of damage at `centre` °F, β).

    Every centre describes the same posterior. Far from the data, as at 0, it is a narrow ridge.
    """
    offset = checks.between("centre", centre, -50, 150) - MILD
    flights = orings()
    degrees, damaged = flights.temperature - MILD, flights.damaged.astype(float)
    zeros = np.zeros_like(degrees)

    def log_density(point: Array) -> Any:  # a float, or an array for a grid of points
        alpha, beta = point[0] - point[1] * offset, point[1]
        if not isinstance(alpha, float):
            return _log_posterior(alpha, beta)[()]
        # The same sums, in half the time: a chain asks for one point at every step.
        log_odds = beta * degrees + alpha
        log_likelihood = log_odds.dot(damaged) - np.add.reduce(np.logaddexp(zeros, log_odds))
        return log_likelihood - (alpha / ALPHA_SD) ** 2 / 2 - (beta / BETA_SD) ** 2 / 2

    def gradient(point: Array) -> Array:
        alpha, beta = point[0] - point[1] * offset, point[1]
        surprise = damaged - special.expit(alpha + beta * degrees)
        by_alpha = surprise.sum() - alpha / ALPHA_SD**2
        return np.array([by_alpha, surprise @ degrees - beta / BETA_SD**2 - offset * by_alpha])

    def draw(rng: np.random.Generator, size: int) -> Array:
        cell, across, along = rng.random((size, 3)).T
        totals = _masses().cumsum()
        i, j = np.unravel_index(np.searchsorted(totals, cell * totals[-1]), _masses().shape)
        alpha = ALPHAS[i] + (across - 0.5) * (ALPHAS[1] - ALPHAS[0])
        beta = BETAS[j] + (along - 0.5) * (BETAS[1] - BETAS[0])
        return np.column_stack([alpha + beta * offset, beta])

    marginals = (_log_odds_law(offset), GridLaw(BETAS, _masses().sum(axis=0)))
    name = f"O-rings, centred at {centre:g} °F"
    return JointTarget(name, log_density, draw, marginals, gradient=gradient)


def oring_risk(temperature: ArrayLike) -> Array:
    """The posterior mean of the chance of damage at a `temperature` in °F, or at several."""
    degrees = checks.finite_array("temperature", temperature) - MILD
    coarse = _masses()[::4, ::4]  # ample for so smooth an integrand
    log_odds = ALPHAS[::4, None] + np.multiply.outer(degrees, BETAS[::4])[..., None, :]
    return (special.expit(log_odds) * coarse).sum(axis=(-2, -1)) / coarse.sum()
