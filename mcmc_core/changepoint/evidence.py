"""Did the rate change at all? A permutation test.

The posterior of k cannot say, since it spreads all its probability over the places for a change.
Nor can a Bayes factor while c = 0: an improper prior has an arbitrary constant, which enters once
with one rate and twice with two. But if nothing changed, every order of the counts is as likely as
the one observed. That needs no prior, and holds even if they vary more than Poisson counts do.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks
from .._util.streams import streams
from .._util.types import Array, Seed
from .sampler import best_split, checked_counts

BATCH = 200_000  # shuffled counts held at once


@dataclass(frozen=True, repr=False)
class ChangeEvidence:
    """`p_value` is the share of orders whose best split is as striking as that of the data.

    A small one rules out a steady rate, but a trend or a slow cycle gives one as a step does.
    `dispersion` is the variance around the best split over the Poisson variance. Well above 1,
    the model does not fit, and its posterior is too sure of itself.
    """

    p_value: float
    dispersion: float

    def __repr__(self) -> str:
        return f"ChangeEvidence(p_value={self.p_value:.3g}, dispersion={self.dispersion:.3g})"


def change_evidence(counts: ArrayLike, *, shuffles: int = 999, seed: Seed = 0) -> ChangeEvidence:
    """Test `counts` for a change in rate, by comparing them with `shuffles` shuffled copies.

    The p-value is at least 1 / (shuffles + 1).
    """
    counts, shuffles = checked_counts(counts), checks.run_length("shuffles", shuffles)
    (rng,) = streams(seed, 1)
    observed = _largest_contrast(counts) * (1 - 1e-9)  # so that rounding breaks no tie
    rows, as_striking = max(1, BATCH // len(counts)), 0
    for done in range(0, shuffles, rows):
        shuffled = rng.permuted(np.tile(counts, (min(rows, shuffles - done), 1)), axis=1)
        as_striking += int((_largest_contrast(shuffled) >= observed).sum())
    return ChangeEvidence((1 + as_striking) / (1 + shuffles), _dispersion(counts))


def _largest_contrast(counts: Array) -> Array:
    """The largest gap between the means before and after a split, for its standard error."""
    n = counts.shape[-1]
    k, sums = np.arange(1.0, n), counts.cumsum(axis=-1)
    excess = sums[..., :-1] - k * (sums.flat[n - 1] / n)
    return (np.abs(excess) / np.sqrt(k * (n - k))).max(axis=-1)


def _dispersion(counts: Array) -> float:
    """Pearson's statistic for each degree of freedom. Zeros alone, or one count, carry none."""
    parts = [part for part in np.split(counts, [best_split(counts)]) if part.any()]
    freedom = sum(len(part) - 1 for part in parts)
    pearson = sum(len(part) * part.var() / part.mean() for part in parts)
    return float(pearson / freedom) if freedom else float("nan")
