"""R-hat and ESS."""

import itertools
import math

import numpy as np
from scipy import signal

import mcmc_core as mc
from mcmc_workbook.checkers import check_diagnostic
from tests.workbook.checkers.public_bugs import (
    bug,
)


def autocovariances(centred):
    return signal.correlate(centred, centred, method="fft")[centred.size - 1 :] / centred.size


def rhat_bug(address, cause, formula):
    def rhat(draws):
        return formula(draws, draws.shape[1], draws.mean(axis=1), draws.var(axis=1, ddof=1).mean())

    bug(address, check_diagnostic, "rhat", cause)(rhat)


rhat_bug(
    "tensorflow/probability/issues/1054",
    "rhat(W ddof,0)+rhat(share,1)",
    lambda d, n, means, w: (1 + means.var(ddof=1) / d.var(axis=1).mean()) ** 0.5,
)


rhat_bug(
    "Samreay/ChainConsumer/issues/21",
    "rhat(W ddof,0)+rhat(W,sd)",
    lambda d, n, means, w: ((n - 1) / n + means.var(ddof=1) / d.std(axis=1).mean()) ** 0.5,
)


rhat_bug(
    "pymc-devs/pymc2/issues/100",
    "rhat(root,none)",
    lambda d, n, means, w: (n - 1) / n + means.var(ddof=1) / w,
)


rhat_bug(
    "andresgur/mind_the_gaps/issues/82",
    "rhat(root,none)+rhat(ratio,W/V)+rhat(W ddof,0)+rhat(share,all)",
    lambda d, n, means, w: d.var(axis=1).mean() / d.var(),
)


rhat_bug(
    "TuringLang/MCMCChains.jl/pull/98",
    "rhat(factor,1/n)",
    lambda d, n, means, w: ((n - 1) / n + means.var(ddof=1) / n / w) ** 0.5,
)


rhat_bug(
    "catherinezucker/dustcurve/blob/HEAD/dustcurve/diagnostics.py",
    "rhat(W ddof,0)+rhat(B ddof,0)",
    lambda d, n, means, w: (1 - 1 / n + means.var() / d.var(axis=1).mean()) ** 0.5,
)


rhat_bug(
    "lbybee/MCMC.jl/blob/HEAD/src/diagnostics/gelman_rubin.jl",
    "rhat(B,0)",
    lambda d, n, means, w: (1 - 1 / n + (len(d) - 1) * np.sum(means - means.mean()) / w) ** 0.5,
)


@bug("pints-team/pints/blob/HEAD/pints/_diagnostics.py", check_diagnostic, "ess", "includes-lag-0")
def sum_from_lag_0(draws):
    rho = mc.autocorrelation(draws, 500)
    return len(draws) / (1 + 2 * rho[: np.argmax(rho < 0)].sum())


def parts(draws):
    return draws.shape[1], draws.mean(axis=1).var(ddof=1), draws.var(axis=1, ddof=1).mean()


@bug(
    "ShiyongYu-cloud/MatCalib/blob/HEAD/convergence.m",
    check_diagnostic,
    "rhat",
    "rhat(root,none)+rhat(factor,1/n)",
)
def no_n_and_no_root(draws):
    n, b, w = parts(draws)
    return ((n - 1) * w / n + b / n) / w


@bug("minaskar/zeus/issues/29", check_diagnostic, "split_rhat", "rhat(halves,pooled)")
def all_walkers_pooled_in_each_half(draws):
    n, b, w = parts(np.array([half.ravel() for half in np.hsplit(draws, 2)]))
    return ((n - 1) / n + b / w) ** 0.5


@bug(
    "pints-team/pints/blob/007db980079c4d2241da628de2daa3ed1afacfc3/pints/_diagnostics.py",
    check_diagnostic,
    "split_rhat",
    "rhat(ratio,B/W)",
)
def misplaced_bracket(draws):
    n, b, w = parts(np.vstack(np.hsplit(draws, 2)))
    return ((w + (n * b - w)) / (w * n)) ** 0.5


@bug(
    "MichelleLochner/hmc_analysis/blob/HEAD/gelman_rubin.py",
    check_diagnostic,
    "rhat",
    "rhat(W ddof,0)+rhat(factor,1+1/m)",
)
def squared_sds_and_the_longer_formula(draws):
    (m, n), w = draws.shape, np.mean(draws.std(axis=1) ** 2)
    b = n * draws.mean(axis=1).var(ddof=1)
    return (((n - 1) / n * w + (m + 1) / n / m * b) / w) ** 0.5


@bug(
    "jovian-explorer/Assignments/blob/HEAD/gelman_rubin.py",
    check_diagnostic,
    "rhat",
    "rhat(root,none)+rhat(B,0)+rhat(share,m)",
)
def only_the_last_chain_is_collected(draws):
    m, w, b = len(draws), np.mean([draws[-1].var()]), np.var([draws[-1].mean()])
    return ((m - 1) / m * w + b / m) / w


@bug(
    "kjdoore/Useful_IDL_codes/blob/HEAD/gelman_rubin_stat.pro",
    check_diagnostic,
    "rhat",
    "wrong-units",
)
def degrees_of_freedom_without_the_square(draws):
    (m, n), means, variances = draws.shape, draws.mean(axis=1), draws.var(axis=1, ddof=1)
    b, w, more = n * means.var(ddof=1), variances.mean(), (m + 1) / (m * n)
    v = (n - 1) / n * w + more * b
    mixed = np.cov(variances, means**2)[0, 1] - 2 * means.mean() * np.cov(variances, means)[0, 1]
    spread = ((n - 1) / n) ** 2 * variances.var(ddof=1) / m + 2 * (more * b) ** 2 / (m - 1)
    df = 2 * v / (spread + 2 * more * (n - 1) / m * mixed)
    return (df + 3) / (df + 1) * v / w


@bug(
    "Genghis-L/DS-GA-1005-Project/blob/HEAD/codes/experiments/proposal_comparison.py",
    check_diagnostic,
    "ess",
    "includes-lag-0",
)
def lag_0_and_at_most_50_lags(draws):
    """The sum includes lag 0, and stops at lag 49 however slowly the correlation decays."""
    n, centred = len(draws), draws - np.mean(draws)
    lags = range(min(50, n // 3))
    rho = [np.mean(centred[: n - lag] * centred[lag:]) / centred.var() for lag in lags]
    return max(1.0, n / (1 + 2 * sum(itertools.takewhile(lambda value: value >= 0.05, rho))))


def correlations(draws):
    spectrum = np.abs(np.fft.rfft(draws - np.mean(draws), 2 * len(draws))) ** 2
    covariances = np.fft.irfft(spectrum)[: len(draws)]
    return covariances / covariances[0]


@bug("rmcgibbo/pyhmc/blob/HEAD/pyhmc/autocorr1.py", check_diagnostic, "ess", "includes-lag-0")
def window_starts_at_lag_0(draws):
    """The sum of autocorrelations includes lag 0, so the autocorrelation time is too large by 2."""
    rho = correlations(draws)
    return len(draws) / (1 + 2 * rho[: np.argmax(rho < 0)].sum())


@bug(
    "Namtaek/bcfac/blob/HEAD/R/gelman_rubin.R",
    check_diagnostic,
    "split_rhat",
    "rhat(factor,chains/n)",
)
def between_times_the_number_of_chains(draws):
    """B is the variance of the means times the number of chains, in place of their length."""
    n = draws.shape[1] // 2
    halves = [*draws[:, :n], *draws[:, n:]]
    b = len(draws) * np.var([half.mean() for half in halves], ddof=1)
    w = np.mean([half.var(ddof=1) for half in halves])
    return ((n - 1) / n + b / (n * w)) ** 0.5


@bug(
    "SUNNYEVER1005/Code-for-paper-Benchmarking-the-Zig-Zag-sampler-against-classical-MCMC-methods-"
    "for-Bayesian-eikonal-/blob/HEAD/gelman_rubin.m",
    check_diagnostic,
    "rhat",
    "rhat(root,none)",
)
def ratio_of_variances(draws):
    """The square root is missing. The source takes two chains, and this takes any number."""
    n, w = draws.shape[1], draws.var(axis=1, ddof=1).mean()
    return (n - 1) / n + draws.mean(axis=1).var(ddof=1) / w


@bug(
    "hypatopia/MitoModel/blob/HEAD/effectiveSampleSize.m",
    check_diagnostic,
    "ess",
    "one-signed-sum/includes-lag-0",
)
def every_positive_lag(draws):
    """The sum includes lag 0, and takes every positive autocorrelation at any lag, with no cut."""
    n, centred = len(draws), draws - np.mean(draws)
    sums = np.fft.irfft(abs(np.fft.rfft(centred, 2 * n)) ** 2)[:n]
    return n / (1 + 2 * sums[sums > 0].sum() / sums[0])


@bug("TaeKyuIm/MCMC_Sampler/blob/HEAD/HMC.py", check_diagnostic, "ess", "fixed-last-lag")
def always_forty_lags(draws):
    """The sum stops at lag 40 whatever the chain, so a slow chain's ESS is far too large."""
    return len(draws) / (1 + 2 * correlations(draws)[1:41].sum())


@bug(
    "tpilz/HydroBayes/blob/HEAD/R/gelman_rubin.R",
    check_diagnostic,
    "rhat",
    "wrong-mean",
)
def means_over_the_wrong_count(draws):
    """It keeps the last n/2 + 1 draws but divides their sums by n/2 - 1, so the means and W are
    wrong and depend on the location. (Dropping the first half and the (m + 1)/m are by design.)"""
    m, n = draws.shape
    late = draws[:, math.ceil(n / 2) - 1 :]
    means = late.sum(axis=1) / (n / 2 - 1)
    w = np.sum((late - means[:, None]) ** 2) / (m * (n / 2 - 1))
    pooled = (n - 2) / n * w + means.var(ddof=1)
    return ((m + 1) / m * pooled / w - (n - 2) / (m * n)) ** 0.5


@bug("genomesh/mcmc_sphere/blob/HEAD/ess.py", check_diagnostic, "ess", "first-lag-only")
def first_lag_only(draws):
    """It uses only the lag-1 correlation, in the AR(1) formula, which is wrong for a chain whose
    correlations do not fall geometrically."""
    r = np.corrcoef(draws[:-1], draws[1:])[0, 1]
    return len(draws) * (1 - r) / (1 + r)


@bug(
    "joannajzou/ActiveSubspaces.jl/blob/HEAD/src/Validation/sampling_metrics.jl",
    check_diagnostic,
    "ess",
    "includes-lag-0",
)
def lag_zero_summed_and_few_lags(draws):
    """The sum includes lag 0, which adds 2 to the autocorrelation time. It also stops at lag
    10 log10(n) whatever the chain, which is too soon for a slow one."""
    n, centred = len(draws), np.asarray(draws) - np.mean(draws)
    lags = range(min(n - 1, round(10 * math.log10(n))) + 1)
    total = sum(centred[: n - k] @ centred[k:] for k in lags) / (centred @ centred)
    return math.floor(n / (1 + 2 * total))


@bug(
    "vittrom/The-No-U-Turn-Sampler-Adaptively-Setting-Path-Lengths-in-Hamiltonian-Monte-Carlo/"
    "blob/HEAD/metrics.py",
    check_diagnostic,
    "ess",
    "far-lags",
)
def size_from_pearson_correlations_at_every_lag(draws):
    """The sum is never cut off: it takes Pearson's correlation at each lag up to n - 2."""
    centred = np.ravel(draws) - np.mean(draws)
    n = centred.size
    covariances = autocovariances(centred)
    overlap = np.arange(n - 1, 1, -1)
    heads, tails = (np.cumsum(x)[overlap - 1] for x in (centred, centred[::-1]))
    head_squares, tail_squares = (np.cumsum(x**2)[overlap - 1] for x in (centred, centred[::-1]))
    products = n * covariances[1:-1] - heads * tails / overlap
    spreads = (head_squares - heads**2 / overlap) * (tail_squares - tails**2 / overlap)
    return n / (1 + 2 * np.sum(products / np.sqrt(spreads)))


@bug("cran/epinet/blob/HEAD/R/ess.R", check_diagnostic, "ess", "wrong-weights/lags-twice")
def size_from_pairs_that_share_a_lag(draws):
    """Geyer's pairs overlap, so most lags count twice.
    (It drops the first tenth, stops at lag 500 and never exceeds the number of draws.)"""
    x = np.ravel(draws)
    x = x[round(x.size / 10) :]
    last = np.corrcoef(x[:-1], x[1:])[0, 1]
    pair = 1 + last
    time = 2 * pair - 1
    for lag in range(2, min(500, x.size - 2) + 1):
        rho = np.corrcoef(x[:-lag], x[lag:])[0, 1]
        if not 0 < last + rho < pair:
            break
        pair, last = last + rho, rho
        time += 2 * pair
    return x.size / max(time, 1)


@bug(
    "JuliaBayes/FlexiChains.jl/issues/354",
    check_diagnostic,
    "split_rhat",
    "chain-order",
)
def chains_joined_before_the_split(draws):
    """The chains are joined end to end, and only the two halves of the whole are compared.
    (The source's library also normalises ranks, which is left out here.)"""
    joined = np.ravel(draws)
    n = joined.size // 2
    halves = np.array([joined[:n], joined[-n:]])
    within = halves.var(axis=1, ddof=1).mean()
    return math.sqrt((n - 1) / n + halves.mean(axis=1).var(ddof=1) / within)


@bug(
    "slava-nat/mcmc-comparison/blob/HEAD/effective_sample_size.py",
    check_diagnostic,
    "ess",
    "far-lags",
)
def size_from_ten_thousand_lags(draws):
    """It sums 10,000 lags whatever the chain, so noise swamps the sum."""
    centred = np.ravel(draws) - np.mean(draws)
    n = centred.size
    covariances = autocovariances(centred)
    return n / (1 + 2 * covariances[1:10_001].sum() / covariances[0])
