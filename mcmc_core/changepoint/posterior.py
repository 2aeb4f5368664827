"""The exact posterior of the change-point model, by one quadrature for each rate."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks, special
from .._util.types import Array, Law
from ._segments import Segments
from .sampler import Pair, RatePrior, checked_counts, checked_priors


@dataclass(frozen=True, repr=False, eq=False)
class ChangepointPosterior:
    """It takes for granted that the rate changed once: `change_evidence` asks whether it did."""

    k_probabilities: Array  # for k = 1 … n − 1
    _before: Segments
    _after: Segments

    @property
    def k_values(self) -> Array:
        return np.arange(1, len(self.k_probabilities) + 1)

    @property
    def k_mode(self) -> int:
        return 1 + int(self.k_probabilities.argmax())

    @property
    def k_mean(self) -> float:
        return float(self.k_probabilities @ self.k_values)

    def k_interval(self, confidence: float) -> tuple[int, int]:
        """The first and last k of the central interval that holds at least this probability."""
        tail = (1 - checks.between("confidence", confidence, 0, 1)) / 2
        first, last = np.searchsorted(self.k_probabilities.cumsum()[:-1], [tail, 1 - tail])
        return 1 + int(first), 1 + int(last)

    @cached_property
    def theta(self) -> Law:
        """The law of the old rate, with `pdf`, `cdf`, `ppf`, `interval`, `mean()` and `std()`."""
        return self._before.mixture(self.k_probabilities)

    @cached_property
    def lambda_(self) -> Law:
        """The law of the new rate."""
        return self._after.mixture(self.k_probabilities)

    @property
    def means_given_k(self) -> Array:
        """E θ and E λ if k were known, shaped (n − 1, 2)."""
        return np.column_stack([self._before.means, self._after.means])

    @property
    def mean_rates(self) -> Array:
        """The posterior mean of the rate at each time i = 1 … n, which is θ if i ≤ k."""
        old, new = self.k_probabilities * self.means_given_k.T
        return np.append(old[::-1].cumsum()[::-1], 0) + np.append(0, new.cumsum())

    def __repr__(self) -> str:
        theta, lam = self.k_probabilities @ self.means_given_k
        return (
            f"ChangepointPosterior(k_mode={self.k_mode}, mean_theta={theta:.4g}, "
            f"mean_lambda={lam:.4g})"
        )


def changepoint_exact(
    counts: ArrayLike, *, a: Pair = 0.5, c: Pair = 0.0, d: Pair = 1.0
) -> ChangepointPosterior:
    """The posterior that `changepoint_gibbs` samples, for the same `counts`, `a`, `c` and `d`."""
    return _posterior(checked_counts(counts).tobytes(), *checked_priors(a, c, d))


@lru_cache(maxsize=4)  # few, since one for 100,000 counts holds 15 MB
def _posterior(packed: bytes, first: RatePrior, second: RatePrior) -> ChangepointPosterior:
    counts = np.frombuffer(packed)
    k, sums = np.arange(1, len(counts)), counts.cumsum()[:-1]
    before, after = Segments(k, sums, first), Segments(k[::-1], counts.sum() - sums, second)
    probabilities = special.softmax(before.log_evidence + after.log_evidence)
    probabilities.setflags(write=False)  # every caller with these settings shares it
    return ChangepointPosterior(probabilities, before, after)
