"""Did the coal rate change? Under proper gamma priors, both models have a closed-form evidence."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from mcmc_core._util import checks, special
from mcmc_core._util.types import Array, Seed
from mcmc_core.models.datasets import coal

SHAPE = 2


@dataclass(frozen=True, eq=False)
class CoalChange:
    """A point is (k, θ, λ). The whole part of k counts the years at the old rate, 1 to n − 1.

    The log prior and log likelihood take points as rows. `beta` is the power of the likelihood.
    """

    prior_mean: float

    @cached_property
    def _splits(self) -> tuple[Array, Array]:
        """The years and the explosions, before and after each k: both shaped (n − 1, 2)."""
        counts = coal().counts
        k, sums = np.arange(1.0, len(counts)), counts.cumsum()[:-1]
        return np.column_stack([k, k[::-1]]), np.column_stack([sums, counts.sum() - sums])

    @cached_property
    def _log_factorials(self) -> float:
        return float(special.gammaln(coal().counts + 1).sum())

    def log_prior(self, points: Array) -> Array:
        """Up to a constant."""
        k, old, new = points.T
        inside = (k >= 1) & (k < len(coal().counts)) & (old > 0) & (new > 0)
        logs = np.log(np.where(inside, old * new, 1))
        return np.where(inside, (SHAPE - 1) * logs - SHAPE * (old + new) / self.prior_mean, -np.inf)

    def log_likelihood(self, points: Array) -> Array:
        """With all its constants, and -inf for a point that is no model."""
        k, rates = points[:, 0], points[:, 1:]
        inside = (k >= 1) & (k < len(coal().counts)) & (rates[:, 0] > 0) & (rates[:, 1] > 0)
        years, sums = (part.take(k.astype(int) - 1, 0, mode="clip") for part in self._splits)
        terms = sums * np.log(np.where(rates > 0, rates, 1)) - years * rates
        return np.where(inside, terms[:, 0] + terms[:, 1] - self._log_factorials, -np.inf)

    def rvs(self, size: int | tuple[int, ...], random_state: Seed = None, *, beta: float) -> Array:
        """Exact draws: from the prior if `beta` is 0, and from the posterior if it is 1."""
        rng, (shapes, rates) = np.random.default_rng(random_state), self.rates_given_k(beta)
        index = rng.choice(len(shapes), size, p=self.k_probabilities(beta))
        k = index + 1 + rng.random(size)
        return np.concatenate([k[..., None], rng.gamma(shapes[index], 1 / rates[index])], axis=-1)

    def k_probabilities(self, beta: float = 1) -> Array:
        return special.softmax(self._log_integrals(*self._splits, beta).sum(axis=1))

    def rates_given_k(self, beta: float = 1) -> tuple[Array, Array]:
        """The shapes and rates of the gamma laws of θ and λ, both shaped (n − 1, 2)."""
        years, sums = self._splits
        return SHAPE + beta * sums, SHAPE / self.prior_mean + beta * years

    def log_evidence(self, beta: float = 1) -> float:
        each = self._log_integrals(*self._splits, beta).sum(axis=1)
        return float(np.logaddexp.reduce(each) - math.log(len(each)) - beta * self._log_factorials)

    def log_evidence_of_no_change(self) -> float:
        years, sums = (part[0].sum() for part in self._splits)
        return float(self._log_integrals(years, sums, 1) - self._log_factorials)

    def log_bayes_factor(self) -> float:
        return self.log_evidence() - self.log_evidence_of_no_change()

    def _log_integrals(self, years: Array, sums: Array, beta: float) -> Array:
        """log ∫ prior(θ) (θ^sum e^(−years θ))^beta dθ."""
        rate, shapes = SHAPE / self.prior_mean, SHAPE + beta * sums
        constant = SHAPE * math.log(rate) - math.lgamma(SHAPE)
        return constant + special.gammaln(shapes) - shapes * np.log(rate + beta * years)


@lru_cache(maxsize=64)
def coal_change(prior_mean: float = 2) -> CoalChange:
    """One change in the coal rate, with k uniform and each rate Gamma(2, 2 / prior_mean)."""
    return CoalChange(checks.positive("prior_mean", prior_mean))
