"""The exact laws that the deliberately wrong samplers of `mcmc_core.broken` settle on."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from mcmc_core._util import checks, laws, special
from mcmc_core._util.quadrature import GridLaw
from mcmc_core._util.types import Array, Law
from mcmc_core.finite.grid import accepted_moves, normal_steps, with_rejections
from mcmc_core.finite.markov import MarkovChain
from mcmc_core.models.univariate import normal

__all__ = [
    "endless_adaptation_law",
    "redraw_outside_law",
    "unadjusted_langevin_law",
    "without_hastings_law",
]

LEVELS = special.expit(np.linspace(-10, 10, 601))  # SciPy's quantiles can fail much farther out
CELLS = 200


def without_hastings_law(target: Law, distribution: Law) -> Law:
    """For WithoutHastings(Independent(distribution)) in one dimension: π(x)q(x), normalised."""

    def product(points: Array) -> GridLaw:
        points = np.unique(points[np.isfinite(points)])
        with np.errstate(all="ignore"):
            log_f = target.logpdf(points) + distribution.logpdf(points)
        if (finite := np.isfinite(log_f)).sum() < 2:
            raise ValueError("target and distribution do not overlap: move or widen distribution.")
        return GridLaw(points[finite], np.exp(log_f[finite] - log_f[finite].max()))

    ours, theirs = _landmarks(target), _landmarks(distribution)
    between = np.linspace(np.median(ours), np.median(theirs), len(LEVELS))
    rough = product(np.concatenate([ours, theirs, between]))
    low, high = rough.ppf([1e-4, 1 - 1e-4])
    return product(np.append(rough.points, np.linspace(low, high, 1001)))


def _landmarks(law: Law) -> Array:
    """Quantiles, and then points in ever longer strides into each tail."""
    quantiles = law.ppf(LEVELS)
    strides = (quantiles[-1] - quantiles[0]) * np.geomspace(1e-3, 10, 200)
    return np.concatenate([quantiles[0] - strides, quantiles, quantiles[-1] + strides])


def unadjusted_langevin_law(sigma: float, *, mean: float = 0.0, sd: float = 1.0) -> Law | None:
    """For UnadjustedLangevin on N(mean, sd²): too wide, and None from σ = 2·sd, as it diverges."""
    shrink = 1 - (checks.positive("sigma", sigma) / checks.positive("sd", sd)) ** 2 / 4
    return normal(mean, sd / math.sqrt(shrink)) if shrink > 0 else None


def redraw_outside_law(p: float) -> Law:
    """For RedrawOutside(IntegerWalk(), …) on geometric(p): too little mass at 1."""
    from scipy import stats

    class RedrawnGeometric(stats.rv_discrete):
        """From 1, only two of the three steps are ever tried, so 1 keeps 2/3 of its weight."""

        def _pmf(self, k: Array, p: Array) -> Array:
            return p * (1 - p) ** (k - 1) * np.where(k == 1, 2 / 3, 1) / (1 - p / 3)

        def _cdf(self, k: Array, p: Array) -> Array:
            return 1 - (1 - p) ** np.floor(k) / (1 - p / 3)

        def _ppf(self, q: Array, p: Array) -> Array:
            return np.maximum(1, np.ceil(np.log((1 - q) * (1 - p / 3)) / np.log1p(-p)))

        def _stats(self, p: Array) -> tuple[Array, Array, None, None]:
            mean, square = (1 / p - p / 3) / (1 - p / 3), ((2 - p) / p**2 - p / 3) / (1 - p / 3)
            return mean, square - mean**2, None, None

    return RedrawnGeometric(a=1, name="redrawn geometric")(checks.between("p", p, 0, 1))


def endless_adaptation_law(target: Law, scale: Callable[[float], float]) -> Law:
    """For EndlessAdaptation(scale) on a light-tailed target: the same chain, solved on a grid."""
    low, lower_quartile, upper_quartile, high = target.ppf([1e-8, 0.25, 0.75, 1 - 1e-8])
    width = (high - low) / CELLS
    if width > (upper_quartile - lower_quartile) / 5:
        raise ValueError(f"target={target!r} has tails too long for a grid: give a lighter one.")
    x = low + width * (np.arange(CELLS) + 0.5)
    checks.require_function("scale", scale)
    sigma = np.array([[checks.positive(f"scale({at:g})", scale(at))] for at in x.tolist()])
    # Steps shorter than a cell spread as cell-sized steps would, if taken more rarely.
    reach = np.maximum(sigma, width)
    proposal = (sigma / reach) ** 2 * np.exp(normal_steps(x, reach))
    moves = accepted_moves(target.logpdf(x), proposal) / 2
    moves[moves < 1e-150] = 0  # products of these would underflow, which is slow
    # Staying put half the time leaves the law as it is, and keeps every row's sum below 1.
    law = MarkovChain(with_rejections(moves)).stationary()
    return GridLaw(np.r_[low, x, high], np.r_[law[0], law, law[-1]])


@cache
def langevin_on_logistic(hastings_power: int) -> tuple[Law, float]:
    """The limiting law and the acceptance rate at σ = 2. The power is 1 when the ratio is right."""
    x = np.linspace(-20, 20, 400)
    log_q = normal_steps(x, 2.0, centres=x - 2 * np.tanh(x / 2))
    log_hastings = hastings_power * (log_q.T - log_q)
    moves = accepted_moves(laws.Logistic().logpdf(x), np.exp(log_q), log_hastings)
    law = MarkovChain(with_rejections(moves)).stationary()
    return GridLaw(x, law), float(law @ moves.sum(axis=1))
