"""The usual slips in ESS and MCSE, as formulas to hold a student's numbers against."""

from collections.abc import Callable

import numpy as np

from mcmc_core._util.types import Array

from ._causes import Finding
from ._ess_sums import erratic, one_signed

# What the autocorrelation time 1 + 2Σρ becomes, when ρ at lag k is φ to the power k.
_LAG_0 = "the sum includes lag 0, whose autocorrelation is 1. In 1 + 2Σρ it starts at lag 1."
_NO_2 = "the 2 is missing from 1 + 2Σρ."
_ALL_LAGS = (
    "the sum runs over all lags. The far ones are noise, and together they cancel the rest. Stop "
    "once ρ has died away."
)
_UNCENTRED = "the mean is not taken off the draws before their autocorrelations are worked out."
NO_ONE_SLIP = (
    "Your result fits no one slip. Print ρ at the first few lags, and where the sum stops."
)
_UNSCALED = (
    "autocovariances are added, or divided by the wrong thing, so the scale of the draws changes "
    "the autocorrelation time. Divide each by the variance, to make it an autocorrelation."
)
_SCALED = (
    "a wrong factor. The autocorrelation time that your result implies is always about {:.2g} "
    "times the right one: check n, and any constant in the last line."
)
_SUBTRACTED = "the sum is subtracted. It is 1 + 2Σρ."
_WEIGHTS = "the sum has wrong weights. It comes to about {:.2g} + {:.2g}Σρ, in place of 1 + 2Σρ."
_TWICE = " Each lag counts twice: look for a 2 too many, or for pairs of lags that overlap."
TIMES: dict[str, Callable[[Array, float], Array]] = {
    "the autocorrelation is ignored: the draws are treated as independent.": lambda p, _: p**0,
    _NO_2: lambda p, _: 1 / (1 - p),
    _LAG_0: lambda p, _: 1 + 2 / (1 - p),
    f"two slips at once: {_LAG_0} Also, {_NO_2}": lambda p, _: 1 + 1 / (1 - p),
    "the sum includes lag 0, and the 1 is missing from 1 + 2Σρ.": lambda p, _: 2 / (1 - p),
    "the 1 is missing from 1 + 2Σρ.": lambda p, _: 2 * p / (1 - p),
    "the sum stops after lag 1. Add lags until ρ has died away.": lambda p, _: 1 + 2 * p,
    f"two slips at once: {_LAG_0} Also, {_ALL_LAGS}": lambda p, _: 2 * p**0,
    f"two slips at once: {_NO_2} Also, {_ALL_LAGS}": lambda p, _: p**0 / 2,
    "the sum stops after lag 2. Add lags until ρ has died away.": lambda p, _: 1 + 2 * p + 2 * p**2,
    "the sum skips lag 1.": lambda p, _: 1 + 2 * p**2 / (1 - p),
    "the autocorrelations are squared before they are added.": lambda p, _: 2 / (1 - p**2) - 1,
    _UNSCALED: lambda p, variance: 1 + 2 * variance * p / (1 - p),
    "the autocorrelation time is doubled: look for a 2 too many.": lambda p, _: 4 / (1 - p) - 2,
    "the autocorrelation time is halved: it is 1 + 2Σρ, not ½ + Σρ.": lambda p, _: (
        1 / (1 - p) - 0.5
    ),
}
# What is returned, from the time, the number of draws and their variance.
RESULTS: dict[str, dict[str, Callable[[Array, int, float], Array]]] = {
    "ess": {
        "": lambda tau, n, _: n / tau,
        "this is the autocorrelation time τ. ESS is n/τ.": lambda tau, n, _: tau,
        "this is ESS per draw. The factor n is lost from n/τ.": lambda tau, n, _: 1 / tau,
        "n is multiplied by the autocorrelation time τ. ESS is n/τ.": lambda tau, n, _: n * tau,
    },
    "mcse": {
        "": lambda tau, n, v: np.sqrt(v * tau / n),
        "this is the variance of the mean. Take its square root.": lambda tau, n, v: v * tau / n,
        "the sd is divided by ESS. Divide it by √ESS.": lambda tau, n, v: np.sqrt(v) * tau / n,
        "the variance is used in place of the sd.": lambda tau, n, v: v * np.sqrt(tau / n),
    },
}


def in_ess(
    function: Callable[[Array], Array], kind: str, phis: Array, chains: Array, variance: float
) -> Finding:
    """For autoregressions with this variance. Estimators vary, so the closest formula is named."""
    if cause := one_signed(function, kind, chains, _LAG_0):
        return Finding(cause)
    theirs, n = (
        np.array([function(chain.copy()) for chain in chains], float).ravel(),
        chains.shape[1],
    )
    first = chains[0, : n // 10]
    plain, centred, doubled = (function(x) for x in (first.copy(), first - first.mean(), 2 * first))
    if kind == "ess" and (np.abs(theirs) > 1e3 * n).all():  # the time is 0, but for rounding
        return Finding(_ALL_LAGS)
    sane = 1e-6 < abs(plain) < 1e3 * n  # and not the rounding error of a sum that cancels
    if sane and not np.isclose(centred, plain, 0.05, 0):
        return Finding(_UNCENTRED)
    if kind == "ess" and sane and not np.isclose(doubled, plain, 0.05, 0):
        return Finding(_UNSCALED)
    if cause := erratic(function, kind, chains[-1]):
        return Finding(cause)
    times = {"": (1 + phis) / (1 - phis)} | {c: time(phis, variance) for c, time in TIMES.items()}
    fits = []
    for outer, result in RESULTS[kind].items():
        for inner, tau in times.items():
            misses = np.abs(np.log(theirs / result(tau, n, variance)))[tau != 0]
            if (tau != 0).all() or np.abs(
                theirs[-1] / result(times[""], n, variance)[-1] - 1
            ) > 0.5:
                doubt = 0.02 * bool(inner) + 0.02 * bool(outer)  # fewer slips are likelier
                fits.append((np.nan_to_num(misses.max(), nan=np.inf) + doubt, inner, outer))
    (miss, inner, outer), rival = sorted(fits)[:2]
    if miss < min(0.14, rival[0] - 0.015) and (inner or outer):
        return Finding(f"{inner} Also, {outer}" if inner and outer else inner or outer)
    if cause := _miscounted(n * (1 / theirs if kind == "ess" else theirs**2 / variance), phis):
        return Finding(cause)
    right = np.abs(theirs / RESULTS[kind][""](times[""], n, variance) - 1) < 0.2
    if right[-1]:
        return Finding(
            seen="Your result is right for independent draws, so look at how the autocorrelations "
            "are estimated and added, and at where the sum stops."
        )
    return Finding(
        seen="Your result is wrong even for independent draws. Check that the mean is taken off, "
        "that ρ is 1 at lag 0, and that the sum stops once ρ has died away: the far lags are noise."
    )


def _miscounted(times: Array, phis: Array) -> str | None:
    """Is the student's autocorrelation time a + bΣρ? The last chain, which has no ρ, gives a."""
    a, bs = times[-1], (times[:-1] - times[-1]) * (1 - phis[:-1]) / phis[:-1]
    if not (np.ptp(bs) < 0.15 * abs(bs.mean()) and abs(bs.mean() - 2) > 0.5):
        return None
    if abs(bs.mean() + 2) < 0.4:
        return _SUBTRACTED
    if abs(bs.mean() / a - 2) < 0.25:
        return _SCALED.format(a)
    return _WEIGHTS.format(a, bs.mean()) + _TWICE * bool(abs(bs.mean() - 4) < 0.7)
