"""Metropolis steps with a wrong ratio, test or rejection."""

import math

import numpy as np
from scipy import stats

from mcmc_core import models
from mcmc_workbook.checkers import check_step
from tests.workbook.checkers.public_bugs import (
    PAGES,
    bug,
    passes,
)
from tests.workbook.checkers.solutions import GAMMA, NORMAL, PAIR, log_gamma, log_normal


@bug(
    "https://math.stackexchange.com/questions/4644000",
    check_step,
    GAMMA,
    "random-ratio",
)
def shifted_lognormal_and_a_reversed_test(x, rng):
    y = x + 0.5 * rng.lognormal(0, 0.5)
    back = y + 0.5 * rng.lognormal(0, 0.5)
    return y if rng.random() >= math.exp(log_gamma(y) - log_gamma(x)) * back / y else x


@bug("thouska/spotpy/issues/156", check_step, NORMAL, "uniform-range")
def ratio_of_log_likelihoods(x, rng):
    y = rng.normal(x, 2)
    ratio = abs(log_normal(x) - 0.92) / abs(log_normal(y) - 0.92)
    u = rng.uniform(0.3, 1)
    return y if ratio > 1 or ratio > u else x


@bug("jamesvuc/jax-bayes/pull/1", check_step, PAIR, "joint-ratio")
def a_decision_for_each_part(x, rng):
    y = x + rng.normal(size=2)
    log_f = [-(u * u - 1.6 * u * v + v * v) / 0.72 for u, v in (x, y)]
    return np.where(np.log(rng.random(2)) < log_f[1] - log_f[0], y, x)


@bug("joshspeagle/dynesty/pull/354", check_step, NORMAL, "rejection-moves")
def a_prior_draw_after_a_rejection(x, rng):
    y = rng.normal(x, 2)
    return y if passes(log_normal(y) - log_normal(x), rng) else rng.uniform(-5, 5)


@bug(PAGES + "Metropolis-Hastings in R", check_step, NORMAL, "ratio-upside-down")
def no_minus_in_the_exponent(x, rng):
    y = x + rng.uniform(-0.5, 0.5)
    return x + rng.binomial(1, min(1, math.exp(y * y / 2) / math.exp(x * x / 2))) * (y - x)


@bug("lollcat/fab-jax/pull/14", check_step, NORMAL, "minus-log-uniform")
def threshold_without_its_minus(x, rng):
    y = x + rng.normal()
    return y if log_normal(y) - log_normal(x) > rng.exponential() else x


@bug("TuringLang/JuliaBUGS.jl/issues/250", check_step, stats.beta(8, 4), "random-ratio")
def data_drawn_again_with_the_candidate(x, rng):
    def log_likelihood(p, heads):
        return math.log(math.comb(10, heads) * p**heads * (1 - p) ** (10 - heads))

    y = rng.uniform(0, 1)
    return y if passes(log_likelihood(y, rng.binomial(10, y)) - log_likelihood(x, 7), rng) else x


@bug(
    "sundipdesai/Machine_Learning/blob/HEAD/metropolis_hastings.py",
    check_step,
    NORMAL,
    "random-ratio",
)
def draws_in_place_of_densities(x, rng):
    y = rng.normal(x, 0.5)
    of_f = math.exp(log_normal(y)) / math.exp(log_normal(x))
    of_q = abs(rng.normal(y, 0.5)) / abs(rng.normal(x, 0.5))
    return y if rng.uniform() < min(1, of_f * of_q) else x


@bug(
    "ScottMGustafson/metropolishastings/blob/HEAD/metropolis_hastings.py",
    check_step,
    NORMAL,
    "always-accepts",
)
def ratio_of_chi_squares(x, rng):
    y = x + 0.6 * rng.normal()
    return y if y * y <= x * x or rng.random() < y * y / (x * x) else x


@bug(
    "r4r4r4r4r4r4r4r4r4r4r4r4r4r4/bayesian_samplers/blob/HEAD/metropolis_hastings.py",
    check_step,
    stats.beta(5, 5),
    "test-reversed",
)
def moves_when_the_ratio_is_below_u(x, rng):
    """The comparison is reversed: it accepts when the ratio is below the uniform."""
    y = x + 0.007 * rng.normal()
    if not 0 <= y <= 1:
        return x
    return y if (y * (1 - y) / (x * (1 - x))) ** 4 < rng.random() else x


@bug(
    "elena-sharova/samplepy/blob/HEAD/metropolis_hastings.py",
    check_step,
    stats.beta(3, 2),
    "test-ignores-state",
)
def density_for_the_ratio(x, rng):
    """Accepts with chance f(y), not f(y)/f(x), which flattens the law wherever f exceeds 1."""
    for jump, u in zip(rng.normal(0, 0.61, 50).tolist(), rng.random(50).tolist(), strict=True):
        y = x + jump  # 0.61 is the sd of f's values over the interval; 50 moves make a draw
        if u <= 12 * y * y * (1 - y) * (0 < y < 1):
            x = y
    return x


@bug(
    "Riley-Adams/sta141C_project/blob/HEAD/metropolis_hastings.py",
    check_step,
    NORMAL,
    "random-ratio",
)
def generator_in_place_of_the_density(x, rng):
    """The ratio is of two random normal draws, centred on the two states, not of two densities."""
    y = x + rng.normal()
    return y if rng.normal(y) / rng.normal(x) > rng.random() else x


@bug(
    "rajeshk7/AI-Projects/blob/HEAD/Metropolis_Hastings.py",
    check_step,
    NORMAL,
    "random-ratio",
)
def draws_in_place_of_proposal_densities(x, rng):
    """The Hastings term is a second random draw divided by the candidate, in place of a ratio of
    proposal densities, which would be 1."""
    y = rng.normal(x, 1)
    ratio = math.exp((x * x - y * y) / 2) * rng.normal(y, 1) / y
    return y if rng.random() < ratio else x


def log_shape_and_rate(x):
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.sum(13 * np.log(x) - 14 / 3 * np.asarray(x), axis=0)


NEAR_THREE = stats.gamma(14, scale=3 / 14)


@bug(
    "chums2020/Bayesian/blob/HEAD/MetropolisHastings.R",
    check_step,
    models.JointTarget(
        "shape and rate",
        lambda x: np.nan_to_num(log_shape_and_rate(x), nan=-np.inf, neginf=-np.inf),
        lambda rng, size: NEAR_THREE.rvs((size, 2), random_state=rng),
        (NEAR_THREE, NEAR_THREE),
    ),
    "accepts-outside",
)
def undefined_ratio_counts_as_one(x, rng):
    """A negative candidate gives a NaN ratio, which the minimum with 1 drops, so it is accepted and
    the chain wanders outside the support. At the source's scales, kept here, that starts rarely."""
    x = np.array(x, dtype=float)
    for k in range(2):
        y = x.copy()
        y[k] = rng.normal(x[k], 0.5)
        if rng.random() < np.fmin(np.exp(log_shape_and_rate(y) - log_shape_and_rate(x)), 1):
            x = y
    return x


@bug("probcomp/Venturecxx/issues/448", check_step, NORMAL, "hastings-missing/candidate-from-loop")
def slice_draw_put_to_a_metropolis_test(x, rng):
    """A slice draw, which needs no test, is then accepted by the ratio of densities."""
    level = -x * x / 2 - rng.exponential()
    left = x - rng.random()
    right, budget = left + 1, int(rng.integers(100))
    for _ in range(budget):
        if -left * left / 2 <= level:
            break
        left -= 1
    for _ in range(99 - budget):
        if -right * right / 2 <= level:
            break
        right += 1
    while -((y := rng.uniform(left, right)) ** 2) / 2 < level:
        left, right = (y, right) if y < x else (left, y)
    return y if passes((x * x - y * y) / 2, rng) else x
