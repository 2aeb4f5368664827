"""How an independence chain in one dimension moves and converges, by quadrature.

With v = q/π, the reciprocal of the weight, the chain moves from x to y with density
π(y)·min(v(x), v(y)). Once a grid is sorted by v, a whole step takes two running sums.
"""

import math
from functools import cached_property, lru_cache

import numpy as np

from mcmc_core._util import checks, laws, special
from mcmc_core._util.types import Array, Law

CELLS = 3600


class IndependenceMixing:
    """For candidates from `proposal`. The mass of `target` must lie between `low` and `high`."""

    def __init__(self, target: Law, proposal: Law, low: float, high: float) -> None:
        if not checks.number("low", low) < checks.number("high", high):
            raise ValueError(f"low={low} and high={high}: give low below high.")
        self.target, self.proposal, self.width = target, proposal, (high - low) / CELLS
        self.points = low + self.width * (np.arange(CELLS) + 0.5)
        self.masses = special.softmax(target.logpdf(self.points))
        self._v = self._lightness(self.points)
        self._order = np.argsort(self._v)

    def _lightness(self, x: Array) -> Array:
        with np.errstate(invalid="ignore"):
            log_v = self.proposal.logpdf(x) - self.target.logpdf(x)
        return np.exp(np.fmin(log_v, 600))  # where π is 0, nothing arrives whatever v is

    def _overlap(self, masses: Array) -> Array:
        """The sum over i of masses[i]·min(v[i], v[j]), for each j."""
        v, sorted_masses = self._v[self._order], masses[self._order]
        later = np.append(np.cumsum(sorted_masses[:0:-1])[::-1], 0)
        result = np.empty(CELLS)
        result[self._order] = np.cumsum(sorted_masses * v) + v * later
        return result

    @cached_property
    def leaving_chances(self) -> Array:
        """The chance of a move from each of `points`."""
        return self._overlap(self.masses)

    @property
    def acceptance_rate(self) -> float:
        return float(self.masses @ self.leaving_chances)

    def _first_moves(self, start: float) -> Array:
        start = checks.number("start", start)
        return self.masses * np.minimum(self._v, self._lightness(np.array(start)))

    def mean_wait(self, start: float) -> float:
        """The mean number of steps up to and including the first move."""
        chance = float(self._first_moves(start).sum())
        return 1 / chance if chance else math.inf

    def laws(self, start: float, steps: int) -> tuple[Array, Array]:
        """After 0 to `steps` steps: the chance of never having moved, and each cell's mass."""
        steps, first = checks.run_length("steps", steps, CELLS), self._first_moves(start)
        unmoved = max(0.0, 1 - first.sum()) ** np.arange(steps + 1)
        cells = np.zeros((steps + 1, CELLS))
        for t in range(steps):
            staying = cells[t] * (1 - self.leaving_chances)
            cells[t + 1] = unmoved[t] * first + staying + self.masses * self._overlap(cells[t])
        return unmoved, cells

    def total_variation(self, unmoved: Array, cells: Array) -> Array:
        """The distance from the target of each law that `laws` gave."""
        return (unmoved + np.abs(cells - self.masses).sum(axis=-1)) / 2


@lru_cache(maxsize=16)
def normal_candidates(sigma: float) -> IndependenceMixing:
    """For N(0, 1) from N(0, σ²)."""
    return IndependenceMixing(laws.Normal(), laws.Normal(0, checks.positive("sigma", sigma)), -9, 9)


def largest_weight(scale: float, df: float = math.inf) -> float:
    """The top of π/q for N(0, 1) from a centred Student t, which is normal if `df` is infinite."""
    scale = checks.positive("scale", scale)
    if df == math.inf:
        return scale if scale >= 1 else math.inf
    x = math.sqrt(max(0, checks.positive("df", df) * (1 - scale**2) + 1))  # where log w is level
    log_weight = laws.Normal().logpdf(x) - laws.StudentT(df, scale=scale).logpdf(x)
    return math.exp(log_weight) if log_weight < 700 else math.inf
