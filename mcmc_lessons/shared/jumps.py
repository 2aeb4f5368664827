"""How far a sampler moves in the long run: its squared jumps, and its crossings between modes."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from mcmc_core._util import checks
from mcmc_core._util.types import Array, Law

CELLS = 500  # on each side of 0


def standard_normal_walk_jump(sigma: float, dim: int) -> float:
    """The mean squared jump of one coordinate under NormalWalk(σ) on N(0, I)."""
    sigma = checks.positive("sigma", sigma)
    return sigma**2 * _accepted_share(sigma / 2, dim)


def standard_normal_langevin_jump(sigma: float, dim: int) -> float:
    """The same under Langevin, whose steps have variance σ² from noise and σ⁴/4 from the push."""
    sigma = checks.positive("sigma", sigma)
    return (sigma**2 + sigma**4 / 4) * _accepted_share(sigma**3 / 8, dim)


def _accepted_share(steepness: float, dim: int) -> float:
    """Of the squared length proposed, if a step of χ² = R is accepted at the rate 2Φ(−c√R).

    Weighting χ² on d degrees of freedom by R makes it χ² on d + 2.
    """
    df = checks.whole("dim", dim) + 2
    return float(2 * special.stdtr(df, -steepness * math.sqrt(df)))


def crossing_rate(target: Law, step_density: Callable[[Array], Array]) -> float:
    """The share of a symmetric walk's steps that cross 0, on a target with light tails.

    `step_density` is that of y − x. The flow from x to y is q(y − x) min(π(x), π(y)).
    """
    lengths, overlaps = _overlaps(target)
    return float(2 * lengths[0] * (step_density(lengths) @ overlaps))


@lru_cache(maxsize=32)
def _overlaps(target: Law) -> tuple[Array, Array]:
    """For each length d, the integral of min(π(x), π(x + d)) over −d < x < 0."""
    width = np.abs(target.ppf([1e-7, 1 - 1e-7])).max() / CELLS
    distances = width * (np.arange(CELLS) + 0.5)
    left, right = target.pdf(-distances), target.pdf(distances)
    overlaps = np.zeros(2 * CELLS - 1)
    for cell, height in enumerate(left.tolist()):
        overlaps[cell : cell + CELLS] += width * np.minimum(height, right)
    return width * np.arange(1, 2 * CELLS), overlaps
