"""The laws that only the lessons need, in NumPy alone. Each draws as SciPy's does."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from mcmc_core._util import special
from mcmc_core._util.laws import Discrete, Normal
from mcmc_core._util.types import Array, Seed


class MultivariateNormal:
    """N(mean, covariance), with `rvs`, `logpdf` for points in rows, and exact `marginals`."""

    def __init__(self, mean: ArrayLike, covariance: Array) -> None:
        self.mean, self.covariance = np.asarray(mean, dtype=float), covariance
        self.marginals = list(map(Normal, self.mean, np.sqrt(np.diag(covariance))))
        self._whiten = np.linalg.inv(np.linalg.cholesky(covariance))

    def rvs(self, size: int | None = None, random_state: Seed = None) -> Array:
        rng = np.random.default_rng(random_state)
        return rng.multivariate_normal(self.mean, self.covariance, size)

    def logpdf(self, x: ArrayLike) -> Array:
        z = np.subtract(x, self.mean) @ self._whiten.T
        return np.sum(np.log(np.diag(self._whiten)) - (z * z + math.log(2 * math.pi)) / 2, axis=-1)


class Categorical(Discrete):
    """The integers from `first` upwards, with these probabilities."""

    name = "categorical"

    def __init__(self, probabilities: Array, first: int = 0) -> None:
        super().__init__()
        self._values, self._chances = first + np.arange(len(probabilities)), probabilities
        self.ends = (first, first + len(probabilities) - 1)

    @cached_property
    def scipy(self) -> Any:
        from scipy import stats

        return stats.rv_discrete(values=(self._values, self._chances))

    def _logpmf(self, k: Array) -> Array:
        return np.log(np.interp(k, self._values, self._chances))

    def _draw(self, rng: Generator, size: int | None) -> Array:
        return self._ppf(rng.uniform(size=size)).astype(int)

    def _moments(self) -> tuple[Any, Any]:
        mean = self._chances @ self._values
        return mean, self._chances @ (self._values - mean) ** 2


class NegativeBinomial(Discrete):
    name, ends = "nbinom", (0, math.inf)
    _draw = staticmethod(lambda rng, size, n, p: rng.negative_binomial(n, p, size))
    _moments = staticmethod(lambda n, p: (n * (1 - p) / p, n * (1 - p) / p**2))

    def _logpmf(self, k: Array, n: float, p: Array) -> Array:
        return n * np.log(p) + special.xlog1py(k, -p) - np.log(n + k) - special.betaln(n, k + 1)
