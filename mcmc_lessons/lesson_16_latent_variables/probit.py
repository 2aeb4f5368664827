"""Probit models with their posteriors by quadrature, and the draw that Gibbs needs for them."""

from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from mcmc_core import models
from mcmc_core._util import special
from mcmc_core._util.types import Array
from mcmc_core.models.challenger import ALPHA_SD, BETA_SD, MILD

from ..shared.challenger_panels import LAUNCH

NORMAL = NormalDist()


def truncated_normal(means: Array, signs: Array, rng: np.random.Generator) -> Array:
    """A draw from N(mean, 1) for each of `means`, given that its sign is that in `signs` (±1)."""
    draws = means + rng.standard_normal(len(means))
    # Most fall on the right side at once. The rest are drawn again, through the inverse CDF.
    for i in np.flatnonzero(signs * draws <= 0).tolist():
        mass = special.ndtr(float(signs[i] * means[i]))
        draws[i] = means[i] - signs[i] * NORMAL.inv_cdf(max(mass * rng.random(), 1e-300))
    return draws


class ProbitPosterior(NamedTuple):
    """The law of the slope β, and the posterior mean of the chance of damage at 31 °F."""

    slope: models.GridLaw
    launch_risk: float


@cache
def oring_probit() -> ProbitPosterior:
    """The O-rings under P(damage) = Φ(α + β(T − 70)), with α ~ N(0, 5²) and β ~ N(0, 1)."""
    flights = models.orings()
    alpha, beta = np.linspace(-3.5, 1.5, 41)[:, None], np.linspace(-0.8, 0.15, 191)
    log_f = -((alpha / ALPHA_SD) ** 2) / 2 - (beta / BETA_SD) ** 2 / 2
    for temperature, sign in zip(flights.temperature, 2 * flights.damaged - 1, strict=True):
        log_f = log_f + special.log_ndtr(sign * (alpha + beta * (temperature - MILD)))
    masses = special.softmax(log_f)
    risk = np.sum(masses * special.ndtr(alpha + beta * (LAUNCH - MILD)))
    return ProbitPosterior(models.GridLaw(beta, masses.sum(axis=0)), float(risk))


@cache
def one_event(trials: int) -> models.Target:
    """The posterior of α ~ N(0, 5²), after one event in `trials` trials of chance Φ(α)."""

    def log_density(alpha: float) -> float:
        log_likelihood = special.log_ndtr(alpha) + (trials - 1) * special.log_ndtr(-alpha)
        return float(log_likelihood) - (alpha / ALPHA_SD) ** 2 / 2

    return models.by_quadrature(log_density, -7, 3, name="one event", points=501)
