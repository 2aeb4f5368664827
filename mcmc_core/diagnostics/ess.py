"""Autocorrelation, effective sample size and Monte Carlo error: what are the draws worth?"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks
from .._util.types import Array
from . import _preparing


def autocorrelation(draws: ArrayLike, max_lag: int | None = None) -> Array:
    """The correlation of draws 0, 1, …, `max_lag` steps apart, averaged over the chains that moved.

    `draws` is shaped (draw,) or (chain, draw). The lags stop early if the chains do.
    """
    chains = _preparing.as_chains(draws)
    lags = chains.shape[1]
    if max_lag is not None:
        lags = min(lags, checks.whole("max_lag", max_lag, least=0) + 1)
    _preparing.warn_if_stuck(chains)
    moving = [_preparing.rescaled(chain[None]) for chain in chains[_preparing.moved(chains)]]
    if not moving:
        return np.full(lags, np.nan)
    scaled = np.concatenate(moving)
    covariance = _mean_autocovariance(scaled / scaled.std(axis=1, keepdims=True), lags)
    return covariance / covariance[0]


def ess(draws: ArrayLike, method: str = "bulk") -> float:
    """How many independent draws these are worth. `draws` is shaped (draw,) or (chain, draw).

    `method` "mean" is for the mean. "bulk" is the same on ranks, so it suits heavy tails too.
    "tail" is the smaller of those for the 5% and 95% quantiles. All follow Vehtari and others
    (2021). Negative autocorrelation can lift the result above the N draws, to N·log₁₀N at most.
    """
    method = checks.one_of("method", method, ("bulk", "tail", "mean"))
    chains = _preparing.as_chains(draws)
    _preparing.warn_if_stuck(chains)
    if not _preparing.moved(chains).any():
        return math.nan
    if method == "bulk":
        return _effective_size(_preparing.normal_scores(_preparing.halves(chains)))
    if method == "mean":
        return _effective_size(_preparing.halves(_preparing.rescaled(chains)))
    cuts = np.quantile(chains, [0.05, 0.95], method="lower")
    # Discrete draws may have nothing above a quantile. Their tail is then the top value itself.
    tails = (chains <= cut if cut < chains.max() else chains < cut for cut in cuts)
    lower, upper = (_effective_size(_preparing.halves(tail).astype(float)) for tail in tails)
    return float(np.fmin(lower, upper))


def mcse(draws: ArrayLike) -> float:
    """The Monte Carlo standard error of the mean of all the `draws`: sd / √ESS."""
    chains = _preparing.as_chains(draws)
    _preparing.warn_if_stuck(chains)
    if not _preparing.moved(chains).any():
        return math.nan
    scaled = _preparing.rescaled(chains)
    error = float(scaled.std(ddof=1)) / math.sqrt(_effective_size(_preparing.halves(scaled)))
    return error * _preparing.unit(chains)


def _effective_size(chains: Array) -> float:
    """N/τ for chains already split. A gap between their means counts as autocorrelation."""
    n = chains.shape[1]
    covariance = _mean_autocovariance(chains, n)
    within = covariance[0] * n / (n - 1)
    pooled = covariance[0] + chains.mean(axis=1).var(ddof=1)
    if pooled == 0:  # the only draw that differed was the middle one, which splitting drops
        return math.nan
    correlation = 1 - (within - covariance) / pooled
    correlation[0] = 1
    return chains.size / max(_autocorrelation_time(correlation), 1 / math.log10(chains.size))


def _autocorrelation_time(correlation: Array) -> float:
    """τ = 1 + 2(ρ₁ + ρ₂ + …), cut off by Geyer's rule before the sum is swamped by noise.

    For a reversible chain the pairs ρ₀ + ρ₁, ρ₂ + ρ₃, … are positive and decreasing.
    """
    most = max(1, (len(correlation) - 4) // 2)  # the last few lags rest on too few products
    pairs = correlation[0 : 2 * most : 2] + correlation[1 : 2 * most : 2]
    kept = most if (pairs > 0).all() else int(np.argmax(pairs <= 0))
    time = 2 * np.minimum.accumulate(pairs[:kept]).sum() - 1
    # Half weight for the next even lag steadies the estimate when the signs alternate.
    return float(time + correlation[2 * kept : 2 * kept + 1].clip(min=0).sum())


def _mean_autocovariance(chains: Array, lags: int) -> Array:
    """Averaged over chains, in n·log n time. The padding keeps the lags from wrapping round."""
    n = chains.shape[1]
    size = _fast_length(n + lags)
    spectrum = np.fft.rfft(chains - chains.mean(axis=1, keepdims=True), size)
    power = (spectrum.real**2 + spectrum.imag**2).mean(axis=0)
    return np.fft.irfft(power, size)[:lags] / n


@lru_cache(maxsize=64)
def _fast_length(least: int) -> int:
    """The next length with no prime factor above 5."""
    odd = (3**i * 5**j for i in range(18) for j in range(12))
    return min(factor << ((least - 1) // factor).bit_length() for factor in odd)
