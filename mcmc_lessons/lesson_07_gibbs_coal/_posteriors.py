"""The posteriors of lesson 07's exercises, each with exact draws that use no Markov chain."""

import math
from functools import cache

import numpy as np
from numpy.random import Generator

from mcmc_core import models
from mcmc_core._util import laws, special
from mcmc_core._util.types import Array, Law, Point

from ..shared.laws import Categorical
from .pump_model import HYPER_RATE, HYPER_SHAPE, USUAL_NU, pump_exact

BATCH = 50
FAULTY = [3, 1, 4, 2, 2, 5, 1, 3, 4, 2, 6, 4, 7, 5, 9, 6, 4, 8, 7, 6]


@cache
def pumps() -> models.JointTarget:
    """The ten rates, then β = S/2, for ν = 1.4."""
    data, exact, shape = models.pumps(), pump_exact(), USUAL_NU / 2
    y, t = data.failures, data.thousand_hours

    def log_density(point: Point) -> float:
        point = np.asarray(point)
        if point.min() <= 0:
            return -math.inf
        powers = np.append(y + shape, HYPER_SHAPE + len(y) * shape) - 1
        return float(powers @ np.log(point) - point[:-1] @ (t + point[-1]) - HYPER_RATE * point[-1])

    def draw(rng: Generator, size: int) -> Array:
        beta = exact.S.rvs((size, 1), rng) / 2
        return np.hstack([rng.gamma(y + shape, 1 / (t + beta)), beta])

    return models.JointTarget("the pumps", log_density, draw, [*exact.theta, None])


@cache
def coal_k_given(theta: float, lam: float) -> Law:
    counts = models.coal().counts
    k = np.arange(1, len(counts))
    rates = np.where(np.arange(len(counts)) < k[:, None], theta, lam)
    chances = special.softmax(laws.Poisson(rates).logpmf(counts).sum(axis=1))
    return Categorical(chances, first=1)


@cache
def faulty_batches() -> models.JointTarget:
    """(p, q, k): the chance of a fault is p in the first k batches and q after. Flat priors."""
    k = np.arange(1, len(FAULTY))
    bad = np.array([np.cumsum(FAULTY)[:-1], sum(FAULTY) - np.cumsum(FAULTY)[:-1]])
    good = BATCH * np.array([k, k[::-1]]) - bad
    chances = special.softmax(special.betaln(1 + bad, 1 + good).sum(axis=0))

    def log_density(point: Point) -> float:
        rates, split = np.asarray(point)[:2], np.asarray(point)[2]
        if split not in k or rates.min() <= 0 or rates.max() >= 1:
            return -math.inf
        i = int(split) - 1
        return float(bad[:, i] @ np.log(rates) + good[:, i] @ np.log1p(-rates))

    def draw(rng: Generator, size: int) -> Array:
        i = rng.choice(len(k), size, p=chances)
        return np.column_stack([*rng.beta(1 + bad[:, i], 1 + good[:, i]), k[i]])

    marginals = [None, None, Categorical(chances, first=1)]
    return models.JointTarget("faulty batches", log_density, draw, marginals)
