"""Newcomb's timings under a normal or Student t model, flat on (μ, log σ), by quadrature."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mcmc_core import models
from mcmc_core._util import special
from mcmc_core._util.types import Array

LOWEST = -44
MEANS, SCALES = np.linspace(17, 36, 381), np.geomspace(1.2, 24, 45)


def log_student(y: ArrayLike, mu: ArrayLike, sigma: ArrayLike, df: float) -> Array:
    """The log density of Student's t, with every constant. `df=np.inf` gives the normal."""
    squares = (np.subtract(y, mu) / sigma) ** 2
    if df == math.inf:
        return -squares / 2 - np.log(sigma) - math.log(2 * math.pi) / 2
    constant = math.lgamma((df + 1) / 2) - math.lgamma(df / 2) - math.log(df * math.pi) / 2
    return constant - np.log(sigma) - (df + 1) / 2 * np.log1p(squares / df)


def moved(lowest: float) -> Array:
    """Newcomb's timings, with `lowest` in place of the one at −44."""
    return np.where(models.newcomb() == LOWEST, float(lowest), models.newcomb())


class ExactFit(NamedTuple):
    """The posterior law of μ, and each timing's log density given all the others."""

    mu: models.GridLaw
    pointwise: Array


@lru_cache(maxsize=64)
def exact_fit(df: float = math.inf, lowest: float = LOWEST) -> ExactFit:
    """The model with `df` degrees of freedom, fitted to `moved(lowest)` and refitted 66 times."""
    values, which, counts = np.unique(moved(lowest), return_inverse=True, return_counts=True)
    each = log_student(values[:, None, None], MEANS[:, None], SCALES, df)
    log_f = np.tensordot(counts, each, 1)
    # p(yᵢ | the rest) is the evidence of all the data over that of the rest.
    without = special.logsumexp((log_f - each).reshape(len(values), -1), axis=1)
    mu = models.GridLaw(MEANS, special.softmax(log_f).sum(axis=1))
    return ExactFit(mu, (special.logsumexp(log_f) - without)[which])
