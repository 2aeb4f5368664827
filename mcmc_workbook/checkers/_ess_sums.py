"""Find which autocorrelations a student's ESS or MCSE adds, by matching its numbers closely."""

from collections.abc import Callable, Iterable

import numpy as np

from mcmc_core._util.types import Array
from mcmc_core.diagnostics.ess import autocorrelation

Estimator = Callable[[Array], Array]
FEW_LAGS = 150  # a longer sum serves most chains, and a cap on the lags is common
STOPS = "the sum stops after lag {}, however slow the chain. Add lags until ρ has died away."
NEVER_CANCELS = (
    "the sum takes {}, even at far lags. Those are noise, which then piles up and cannot cancel. "
    "Stop once ρ has died away, as at its first negative value."
)
FIRST_LAG = (
    "only lag 1 is used, as if the sum stops after lag 1 and the rest fall geometrically. Few "
    "chains are so simple: add the autocorrelations themselves until they have died away."
)
SHORT_BATCHES = "the batches of {} draws are too short: neighbouring ones are still correlated."
FEW_BATCHES = "there are too few batches, so that their variance is mostly noise."
FAR_LAGS = (
    "the sum runs over all lags, or far too many. Those are noise, so your result is erratic even "
    "for independent draws. Stop once ρ has died away."
)
ONE_SIGNED: dict[str, Callable[[Array], Array]] = {
    "every positive autocorrelation": lambda rho: np.maximum(rho, 0),
    "the absolute value of every autocorrelation": np.abs,
}


def cut_off(function: Estimator, kind: str, slow_chains: Iterable[Array]) -> str | None:
    """Batch means also fall short on a slow chain, but never by just the same lags on each."""
    lags = np.arange(1, FEW_LAGS + 1)
    fits = np.ones(FEW_LAGS, bool)
    for chain in slow_chains:
        times = 1 + 2 * autocorrelation(chain, FEW_LAGS)[1:].cumsum()
        misses = np.abs(_time(function, kind, chain) / times - 1)
        fits &= misses < 4 * (lags + 3) / len(chain)  # estimates of ρ differ at the chain's ends
        if not fits.any():
            return None
    return STOPS.format(lags[fits][misses[fits].argmin()])


def one_signed(function: Estimator, kind: str, chains: Array, lag_0: str) -> str | None:
    """The sum may end at any lag, if it is the same for every chain."""
    n = chains.shape[1]
    theirs = np.array([[_time(function, kind, chain)] for chain in chains])
    plain = np.array([autocorrelation(chain, n - 1)[1:] for chain in chains])
    for rho in (plain, plain * n / np.arange(n - 1, 0, -1)):
        for terms, signed in ONE_SIGNED.items():
            sums = 2 * signed(rho).cumsum(axis=1)[:, 20:]
            for first, also in [(1, ""), (3, f" Also, {lag_0}")]:
                if np.isclose(first + sums, theirs, 1e-4, 0).all(axis=0).any():
                    return NEVER_CANCELS.format(terms) + also
    return None


def crude(function: Estimator, kind: str, chains: Array) -> str | None:
    """Is it the formula of a first-order autoregression, or the means of short batches?"""
    theirs = np.array([_time(function, kind, chain) for chain in chains])
    first = np.array([autocorrelation(chain, 1)[1] for chain in chains])
    if np.allclose(theirs, (1 + first) / (1 - first), 2e-3, 0):
        return FIRST_LAG
    for size in range(2, FEW_LAGS // 3):
        batches = chains[:, : chains.shape[1] // size * size].reshape(len(chains), -1, size)
        if np.allclose(theirs, size * batches.mean(axis=2).var(axis=1) / chains.var(axis=1), 2e-3):
            return SHORT_BATCHES.format(size)
    return None


def erratic(function: Estimator, kind: str, independent: Array) -> str | None:
    """For independent draws a sound estimate hardly varies. Batch means ignore a local swap."""
    parts = independent.reshape(10, -1)
    times = np.array([_time(function, kind, part) for part in parts])
    if np.abs(times).max() < 1e-6:  # over every lag the sum cancels exactly
        return FAR_LAGS
    if not np.nanstd(times) > 0.33 * abs(np.nanmean(times)):
        return None
    swapped = parts[0].copy()
    swapped[[5, 6]] = swapped[[6, 5]]
    return (
        FEW_BATCHES if np.isclose(_time(function, kind, swapped), times[0], 1e-11, 0) else FAR_LAGS
    )


def _time(function: Estimator, kind: str, chain: Array) -> float:
    """The autocorrelation time that the student's result implies."""
    result = np.asarray(function(chain.copy()), float).ravel()[0]
    return float(len(chain) * (1 / result if kind == "ess" else result**2 / chain.var()))
