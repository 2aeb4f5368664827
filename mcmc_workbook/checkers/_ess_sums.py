"""Find which autocorrelations a student's ESS or MCSE adds, by matching its numbers closely."""

from collections.abc import Callable, Iterable

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core.diagnostics.ess import autocorrelation

from ._causes import Cause

Estimator = Callable[[Array], Array]
FEW_LAGS = 150  # a longer sum serves most chains, and a cap on the lags is common
ONE_SIGNED: dict[str, Callable[[Array], Array]] = {
    "every positive autocorrelation": lambda rho: np.maximum(rho, 0),
    "the absolute value of every autocorrelation": np.abs,
}


def cut_off(function: Estimator, kind: str, slow_chains: Iterable[Array]) -> Cause | None:
    """Batch means also fall short on a slow chain, but never by just the same lags on each."""
    lags = np.arange(1, FEW_LAGS + 1)
    fits = np.ones(FEW_LAGS, bool)
    for chain in slow_chains:
        times = 1 + 2 * autocorrelation(chain, FEW_LAGS)[1:].cumsum()
        misses = np.abs(_time(function, kind, chain) / times - 1)
        fits &= misses < 4 * (lags + 3) / len(chain)  # estimates of ρ differ at the chain's ends
        if not fits.any():
            return None
    return Cause("fixed-last-lag", lags[fits][misses[fits].argmin()])


def one_signed(function: Estimator, kind: str, chains: Array) -> Cause | None:
    """The sum may end at any lag, if it is the same for every chain."""
    n = chains.shape[1]
    theirs = np.array([[_time(function, kind, chain)] for chain in chains])
    plain = np.array([autocorrelation(chain, n - 1)[1:] for chain in chains])
    for rho in (plain, plain * n / np.arange(n - 1, 0, -1)):
        for terms, signed in ONE_SIGNED.items():
            sums = 2 * signed(rho).cumsum(axis=1)[:, 20:]
            for first, also in [(1, None), (3, Cause("includes-lag-0"))]:
                if np.isclose(first + sums, theirs, 1e-4, 0).all(axis=0).any():
                    return Cause("one-signed-sum", terms).then(also, "Also, ")
    return None


def crude(function: Estimator, kind: str, chains: Array) -> Cause | None:
    """Is it the formula of a first-order autoregression, or the means of short batches?"""
    theirs = np.array([_time(function, kind, chain) for chain in chains])
    first = np.array([autocorrelation(chain, 1)[1] for chain in chains])
    if np.allclose(theirs, (1 + first) / (1 - first), 2e-3, 0):
        return Cause("first-lag-only")
    for size in range(2, FEW_LAGS // 3):
        batches = chains[:, : chains.shape[1] // size * size].reshape(len(chains), -1, size)
        if np.allclose(theirs, size * batches.mean(axis=2).var(axis=1) / chains.var(axis=1), 2e-3):
            return Cause("short-batches", size)
    return None


def erratic(function: Estimator, kind: str, independent: Array) -> Cause | None:
    """For independent draws a sound estimate hardly varies. Batch means ignore a local swap."""
    parts = independent.reshape(10, -1)
    times = np.array([_time(function, kind, part) for part in parts])
    if np.abs(times).max() < 1e-6:  # over every lag the sum cancels exactly
        return Cause("far-lags")
    if not np.nanstd(times) > 0.33 * abs(np.nanmean(times)):
        return None
    swapped = parts[0].copy()
    swapped[[5, 6]] = swapped[[6, 5]]
    batched = np.isclose(_time(function, kind, swapped), times[0], 1e-11, 0)
    return Cause("few-batches" if batched else "far-lags")


def _time(function: Estimator, kind: str, chain: Array) -> float:
    """The autocorrelation time that the student's result implies."""
    result = np.asarray(function(chain.copy()), float).ravel()[0]
    return float(len(chain) * (1 / result if kind == "ess" else result**2 / chain.var()))
