"""The eight schools, with their posterior by one quadrature over τ.

yⱼ ~ N(θⱼ, sⱼ²), θⱼ ~ N(μ, τ²), μ ~ N(0, 5²) and τ ~ half-Cauchy(5). Given τ, all else is normal.
"""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks, special
from .._util.quadrature import GridLaw, LogScaleLaw
from .._util.types import Array, Seed
from .datasets import _columns

MU_SD, TAU_SCALE = 5.0, 5.0
LOG_TAUS = np.linspace(-13, 7, 1601)  # all but 10⁻⁶ of the mass


@dataclass(frozen=True, repr=False, eq=False)
class Schools:
    """The data, and their exact posterior. Wherever there are schools, theirs is the last axis."""

    labels: Array
    effects: Array
    standard_errors: Array

    def mu_given(self, tau: ArrayLike) -> tuple[Array, Array]:
        """The mean and variance of μ, with the θⱼ integrated out."""
        precisions = 1 / self._variances(tau)
        variance = 1 / (precisions.sum(axis=-1) + 1 / MU_SD**2)
        return variance * (precisions @ self.effects), variance

    def theta_given(self, tau: ArrayLike) -> tuple[Array, Array]:
        """The mean and variance of each θⱼ, with μ integrated out."""
        mean, variance = (each[..., None] for each in self.mu_given(tau))
        lost = self.standard_errors**2 / self._variances(tau)
        own = (1 - lost) * self.standard_errors**2
        return self.effects + lost * (mean - self.effects), own + lost**2 * variance

    @cached_property
    def tau(self) -> GridLaw:
        return LogScaleLaw(LOG_TAUS, self._log_density())

    @cached_property
    def log_tau(self) -> GridLaw:
        return GridLaw(LOG_TAUS, self.tau.density)

    def means(self) -> dict[str, Array]:
        taus, masses = np.exp(LOG_TAUS), self.tau.weights
        given = {"mu": self.mu_given(taus)[0], "tau": taus, "theta": self.theta_given(taus)[0]}
        return {name: masses @ values for name, values in given.items()}

    def rvs(self, size: int, random_state: Seed = None) -> dict[str, Array]:
        """Independent exact draws of "mu", "tau" and "theta"."""
        rng = np.random.default_rng(random_state)
        tau = self.tau.rvs(size, rng)
        mean, variance = self.mu_given(tau)
        mu = rng.normal(mean, np.sqrt(variance))
        kept = tau[:, None] ** 2 / self._variances(tau)
        centres = mu[:, None] + kept * (self.effects - mu[:, None])
        theta = rng.normal(centres, np.sqrt(kept) * self.standard_errors)
        return {"mu": mu, "tau": tau, "theta": theta}

    def chance_of_best(self, scale: float | None) -> float:
        """That the best of eight new reports from these schools is at least the best that was seen.

        It is under the posterior, or else the prior with this `scale` in the half-Cauchy of τ.
        """
        shares = (np.arange(400) + 0.5) / 400
        nodes, masses = np.polynomial.hermite_e.hermegauss(24)
        taus = self.tau.ppf(shares) if scale is None else scale * np.tan(np.pi / 2 * shares)
        mean, variance = self.mu_given(taus) if scale is None else (0, MU_SD**2)
        mu = (mean + np.sqrt(variance) * nodes[:, None])[..., None]
        kept = taus[:, None] ** 2 / self._variances(taus) if scale is None else 0
        doubt = kept * self.standard_errors**2 if scale is None else taus[:, None] ** 2
        gaps = self.effects.max() - mu - kept * (self.effects - mu)
        all_below = special.ndtr(gaps / np.sqrt(doubt + self.standard_errors**2)).prod(axis=-1)
        return float(1 - masses @ all_below.mean(axis=1) / masses.sum())

    def _variances(self, tau: ArrayLike) -> Array:
        """Of each yⱼ about μ."""
        return np.square(tau)[..., None] + self.standard_errors**2

    def _log_density(self) -> Array:
        """Of log τ, at each node."""
        taus = np.exp(LOG_TAUS)
        variances, (mean, variance) = self._variances(taus), self.mu_given(taus)
        data = (np.log(variances) + self.effects**2 / variances).sum(axis=-1)
        log_likelihood = (np.log(variance) + mean**2 / variance - data) / 2
        return log_likelihood - np.log1p((taus / TAU_SCALE) ** 2) + LOG_TAUS

    def __repr__(self) -> str:
        return f"Schools(n={len(self.labels)})"


@cache
def _data() -> list[Array]:
    return _columns("eight_schools.csv")


@lru_cache(maxsize=32)
def eight_schools(strength: float = 1) -> Schools:
    """Effects of coaching on test scores, from Rubin (1981). `strength` divides their errors."""
    labels, effects, errors = _data()
    errors = errors / checks.between("strength", strength, 0.01, 100)
    errors.setflags(write=False)  # every caller shares it
    return Schools(labels, effects.astype(float), errors)
