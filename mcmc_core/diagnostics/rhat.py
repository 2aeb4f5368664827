"""R-hat: do the chains agree with each other?"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks
from .._util.types import Array
from .._util.warning import collect
from . import _preparing


@dataclass(frozen=True, repr=False)
class VarianceParts:
    """Gelman and Rubin's B, W and V."""

    between: float
    within: float
    pooled: float

    @property
    def rhat(self) -> float:
        """√(V/W). If no chain moved it is infinite, or NaN when they all sit at one value."""
        if self.within == 0:
            return math.inf if self.between else math.nan
        return math.sqrt(self.pooled / self.within)

    def __repr__(self) -> str:
        return (
            f"VarianceParts(between={self.between:.4g}, within={self.within:.4g}, "
            f"pooled={self.pooled:.4g}, rhat={self.rhat:.4f})"
        )


def variance_parts(draws: ArrayLike) -> VarianceParts:
    """B, W and V of Gelman and Rubin (1992), for `draws` shaped (chain, draw). R-hat is √(V/W)."""
    chains = _checked(draws)  # shaped (chain, draw)
    n = chains.shape[1]
    means = chains.mean(axis=1)
    variances = chains.var(axis=1, ddof=1) * _preparing.moved(chains)  # exactly 0 for a stuck chain
    between = n * means.var(ddof=1)  # B: how far apart the chains are
    within = variances.mean()  # W: how far each one roams
    pooled = (n - 1) / n * within + between / n  # V: the variance of the target, from both
    return VarianceParts(float(between), float(within), float(pooled))


def rhat(draws: ArrayLike, method: str = "rank") -> float:
    """√(V/W) for the `draws` of one quantity, shaped (draw,) or (chain, draw). Aim below 1.01.

    "classic" compares whole chains, and needs two or more. "split" compares their halves, so it
    also sees a drift. "rank" (Vehtari and others, 2021) is the larger split R-hat of the ranks of
    the draws and of their distances from the median, so it also sees unequal spreads. Choose with
    `method`. The classic one is from Gelman and Rubin (1992).
    """
    method = checks.one_of("method", method, ("rank", "split", "classic"))
    chains = _preparing.as_chains(draws)
    if method == "classic":
        _preparing.several(chains)
    _preparing.warn_if_stuck(chains)
    if method != "rank":
        return _ratio(
            _preparing.rescaled(chains if method == "classic" else _preparing.halves(chains))
        )
    halved = chains / 2  # so that no distance overflows
    distances = np.abs(halved - np.median(halved))
    bulk, tails = (
        _ratio(_preparing.normal_scores(_preparing.halves(x))) for x in (chains, distances)
    )
    # Two values, drawn equally often, are equally far from the median: then `tails` is NaN.
    return float(np.fmax(bulk, tails))


def running_rhat(draws: ArrayLike) -> Array:
    """Classic R-hat after each iteration: entry t uses the first t + 1 `draws` of every chain.

    It is NaN until some chain has moved.
    """
    chains = _preparing.several(_preparing.as_chains(draws, fewest=1))
    within, pooled = running_variances(chains / _preparing.unit(chains))
    result = np.full(chains.shape[1], np.nan)
    np.divide(np.sqrt(pooled), np.sqrt(within), out=result[1:], where=within > 0)
    return result


def running_variances(chains: Array) -> tuple[Array, Array]:
    """W and V from the first 2, 3, … draws of two or more chains."""
    starts = chains[:, :1]
    travel = chains - starts
    n = np.arange(1, chains.shape[1] + 1)
    means = travel.cumsum(axis=1) / n
    # Welford's update adds only squares, so nothing cancels as in Σx² − (Σx)²/n.
    surprises = ((travel[:, 1:] - means[:, :-1]) ** 2).mean(axis=0)
    shrink = n[:-1] / n[1:]
    within = (shrink * surprises).cumsum() / n[:-1]
    return within, shrink * within + (means[:, 1:] + (starts - starts[0])).var(axis=0, ddof=1)


def ranks(draws: ArrayLike) -> Array:
    """The rank of each draw among those of all chains, from 1, shaped like `draws`.

    Equal draws share their average rank. Chains that agree each have a flat histogram of ranks.
    """
    found = _preparing.pooled_ranks(_preparing.as_chains(draws, fewest=1))
    return found[0] if np.ndim(draws) == len(found) == 1 else found


def _ratio(chains: Array) -> float:
    with collect():  # rhat has warned already, about the draws as they were given
        return variance_parts(chains).rhat


def _checked(draws: ArrayLike) -> Array:
    """Two or more chains, shifted to start near 0, which changes no variance."""
    chains = _preparing.several(_preparing.as_chains(draws, fewest=2, stacklevel=5))
    _preparing.warn_if_stuck(chains, stacklevel=5)
    spread = float(chains.max()) - float(chains.min())
    if spread and not 1e-140 < spread < 1e140:
        raise ValueError(
            f"draws span {spread:.3g}, so their variances do not fit in a float. "
            "Rescale them, or call rhat, which does."
        )
    return chains - chains[0, 0]
