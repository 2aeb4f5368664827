"""An even mixture of N(μ₁, 1) and N(μ₂, 1), with the posterior of its means on a grid."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mcmc_core._util import special
from mcmc_core._util.types import Array

PRIOR_SD = 3.0
EACH = 20  # observations from each component
MEANS = np.linspace(-6, 6, 121)


class TwoMeans(NamedTuple):
    """The data `y`, and the posterior probability of each pair (μ₁, μ₂) from the grid `means`."""

    y: Array
    means: Array
    masses: Array

    def first_mean(self, ordered: bool) -> float:
        """The posterior mean of μ₁, or if `ordered` of the smaller of the two."""
        first = np.minimum.outer(self.means, self.means) if ordered else self.means[:, None]
        return round(float(np.sum(self.masses * first)), 9) + 0.0  # 0, and not rounding's noise


@lru_cache(maxsize=32)
def two_means(gap: float) -> TwoMeans:
    """Idealised data: 20 normal quantiles round each of two centres that lie `gap` apart."""
    spread = special.ndtri((np.arange(EACH) + 0.5) / EACH)
    y = np.concatenate([spread - gap / 2, spread + gap / 2])
    bells = np.exp(-((y[:, None] - MEANS) ** 2) / 2)
    log_prior = -((MEANS / PRIOR_SD) ** 2) / 2
    log_f = np.add.outer(log_prior, log_prior) + sum(np.log(np.add.outer(b, b)) for b in bells)
    return TwoMeans(y, MEANS, special.softmax(log_f))
