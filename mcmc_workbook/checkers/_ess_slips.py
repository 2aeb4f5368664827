"""The usual slips in ESS and MCSE, as formulas to hold a student's numbers against."""

from collections.abc import Callable
from functools import reduce
from itertools import product

import numpy as np

from mcmc_core._util.types import Array

from ._causes import Cause, Diagnosis
from ._ess_sums import erratic, one_signed

NO_ONE_SLIP = (
    "Your result fits no one slip. Print ρ at the first few lags, and where the sum stops."
)
# What the autocorrelation time 1 + 2Σρ becomes, when ρ at lag k is φ to the power k.
TIMES: dict[tuple[str, ...], Callable[[Array, float], Array]] = {
    (): lambda p, _: (1 + p) / (1 - p),
    ("ignores-autocorrelation",): lambda p, _: p**0,
    ("missing-2",): lambda p, _: 1 / (1 - p),
    ("includes-lag-0",): lambda p, _: 1 + 2 / (1 - p),
    ("includes-lag-0", "missing-2"): lambda p, _: 1 + 1 / (1 - p),
    ("lag-0-for-1",): lambda p, _: 2 / (1 - p),
    ("missing-1",): lambda p, _: 2 * p / (1 - p),
    ("stops-at-lag-1",): lambda p, _: 1 + 2 * p,
    ("includes-lag-0", "all-lags"): lambda p, _: 2 * p**0,
    ("missing-2", "all-lags"): lambda p, _: p**0 / 2,
    ("stops-at-lag-2",): lambda p, _: 1 + 2 * p + 2 * p**2,
    ("skips-lag-1",): lambda p, _: 1 + 2 * p**2 / (1 - p),
    ("squared-autocorrelations",): lambda p, _: 2 / (1 - p**2) - 1,
    ("autocovariances",): lambda p, variance: 1 + 2 * variance * p / (1 - p),
    ("time-doubled",): lambda p, _: 4 / (1 - p) - 2,
    ("time-halved",): lambda p, _: 1 / (1 - p) - 0.5,
}
# What is returned, from the time, the number of draws and their variance.
RESULTS: dict[str, dict[tuple[str, ...], Callable[[Array, int, float], Array]]] = {
    "ess": {
        (): lambda tau, n, _: n / tau,
        ("time-for-ess",): lambda tau, n, _: tau,
        ("ess-per-draw",): lambda tau, n, _: 1 / tau,
        ("n-times-time",): lambda tau, n, _: n * tau,
    },
    "mcse": {
        (): lambda tau, n, v: np.sqrt(v * tau / n),
        ("variance-of-mean",): lambda tau, n, v: v * tau / n,
        ("sd-over-ess",): lambda tau, n, v: np.sqrt(v) * tau / n,
        ("variance-over-root-ess",): lambda tau, n, v: v * np.sqrt(tau / n),
    },
}


def in_ess(
    function: Callable[[Array], Array], kind: str, phis: Array, chains: Array, variance: float
) -> Diagnosis:
    """For autoregressions with this variance. Estimators vary, so the closest formula is named."""
    if cause := one_signed(function, kind, chains):
        return Diagnosis(cause)
    theirs = np.array([function(chain.copy()) for chain in chains], float).ravel()
    n = chains.shape[1]
    first = chains[0, : n // 10]
    plain, centred, doubled = (function(x) for x in (first.copy(), first - first.mean(), 2 * first))
    if kind == "ess" and (np.abs(theirs) > 1e3 * n).all():  # the time is 0, but for rounding
        return Diagnosis(Cause("all-lags"))
    sane = 1e-6 < abs(plain) < 1e3 * n  # and not the rounding error of a sum that cancels
    if sane and not np.isclose(centred, plain, 0.05, 0):
        return Diagnosis(Cause("uncentred"))
    if kind == "ess" and sane and not np.isclose(doubled, plain, 0.05, 0):
        return Diagnosis(Cause("autocovariances"))
    if cause := erratic(function, kind, chains[-1]):
        return Diagnosis(cause)
    if cause := _closest(theirs, kind, phis, n, variance):
        return Diagnosis(cause)
    if cause := _miscounted(n * (1 / theirs if kind == "ess" else theirs**2 / variance), phis):
        return Diagnosis(cause)
    if abs(theirs[-1] / RESULTS[kind][()](np.ones(()), n, variance) - 1) < 0.2:
        return Diagnosis(
            seen="Your result is right for independent draws, so look at how the autocorrelations "
            "are estimated and added, and at where the sum stops."
        )
    return Diagnosis(
        seen="Your result is wrong even for independent draws. Check that the mean is taken off, "
        "that ρ is 1 at lag 0, and that the sum stops once ρ has died away: the far lags are noise."
    )


def _closest(theirs: Array, kind: str, phis: Array, n: int, variance: float) -> Cause | None:
    """The slips of the one formula that fits well. The last chain's draws are independent."""
    fits = []
    for (outer, result), (inner, time) in product(RESULTS[kind].items(), TIMES.items()):
        tau = time(phis, variance)
        misses = np.abs(np.log(theirs / result(tau, n, variance)))[tau != 0]
        if (tau != 0).all() or abs(theirs[-1] / result(np.ones(()), n, variance) - 1) > 0.5:
            doubt = 0.02 * bool(inner) + 0.02 * bool(outer)  # fewer slips are likelier
            fits.append((np.nan_to_num(misses.max(), nan=np.inf) + doubt, inner, outer))
    (miss, inner, outer), rival = sorted(fits)[:2]
    if not (miss < min(0.14, rival[0] - 0.015) and (inner or outer)):
        return None
    first, *others = map(Cause, inner + outer)
    if len(inner) == 2:
        first = Cause(first.id, text=f"two slips at once: {first}")
    return reduce(lambda cause, other: cause.then(other, "Also, "), others, first)


def _miscounted(times: Array, phis: Array) -> Cause | None:
    """Is the student's autocorrelation time a + bΣρ? The last chain, which has no ρ, gives a."""
    a, bs = times[-1], (times[:-1] - times[-1]) * (1 - phis[:-1]) / phis[:-1]
    if not (np.ptp(bs) < 0.15 * abs(bs.mean()) and abs(bs.mean() - 2) > 0.5):
        return None
    if abs(bs.mean() + 2) < 0.4:
        return Cause("sum-subtracted")
    if abs(bs.mean() / a - 2) < 0.25:
        return Cause("time-scaled", a)
    twice = Cause("lags-twice") if abs(bs.mean() - 4) < 0.7 else None
    return Cause("wrong-weights", a, bs.mean()).then(twice)
