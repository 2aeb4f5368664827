"""Whole Metropolis loops."""

import math

import numpy as np
from scipy import stats

from mcmc_workbook.checkers import check_chain
from tests.workbook.checkers.public_bugs import (
    PLANE,
    bug,
    passes,
)
from tests.workbook.checkers.solutions import (
    GAMMA,
    NORMAL,
    PAIR,
    log_gamma,
    log_normal,
    metropolis,
    walk,
)


@bug("Joseph94m/MCMC/issues/2", check_chain, NORMAL, "drops-rejections")
def keeps_acceptances(x, steps, rng):
    accepted = []
    for _ in range(steps):
        y = rng.normal(x, 1)
        gain = log_normal(y) - log_normal(x)
        if gain > 0 or rng.random() < math.exp(gain):
            accepted.append(x := y)
    return accepted


@bug("thouska/spotpy/issues/313", check_chain, NORMAL, "records-candidates")
def writes_every_candidate(x, steps, rng):
    written = []
    for _ in range(steps):
        written.append(y := rng.normal(x, 1))
        x = y if passes(log_normal(y) - log_normal(x), rng) else x
    return written


@bug("ying531/MCMC-SymReg/issues/2", check_chain, NORMAL, "drops-rejections")
def saves_only_the_jumps(x, steps, rng):
    step = metropolis(log_normal, walk(2))
    path = [x] + [x := step(x, rng) for _ in range(steps)]
    return np.array(path[1:])[np.diff(path) != 0]


@bug("gnarayan/ast596_2020_Spring/pull/86", check_chain, PLANE, "state-never-updated")
def back_to_the_start_each_time(start, steps, rng):
    draws = []
    for _ in range(steps):
        x = start
        y = x + rng.normal(size=2)
        draws.append(y if passes((x @ x - y @ y) / 2, rng) else x)
    return draws


@bug("HopkinsIDD/flepiMoP/pull/523", check_chain, NORMAL, "records-candidates")
def rejected_values_left_in_the_files(x, steps, rng):
    files = []
    for _ in range(steps):
        files.append(y := x + rng.normal())
        x = y if rng.random() < math.exp(log_normal(y) - log_normal(x)) else x
    return files


@bug(
    "jalexvig/mcmc/blob/HEAD/metropolis_hastings.py",
    check_chain,
    stats.norm(0.4, 0.2**0.5),  # four observations with mean 0.5
    "stale-after-move",
)
def prior_of_the_start_is_kept(x, steps, rng):
    def log_likelihood(mu):
        return -2 * (mu - 0.5) ** 2

    fit, prior, draws = log_likelihood(x), log_normal(x), [x]
    for _ in range(steps):
        y = rng.normal(x, 0.5)
        if passes((new := log_likelihood(y)) + log_normal(y) - fit - prior, rng):
            x, fit = y, new
        draws.append(x)
    return draws


@bug(
    "trsav/hamiltonian-monte-carlo/blob/HEAD/metropolis_hastings.py",
    check_chain,
    PLANE,
    "drops-rejections",
)
def stores_acceptances_and_adapts(x, steps, rng):
    variance, draws = 0.75, [x]
    for i in range(steps):
        y = rng.normal(x, variance**0.5)
        if rng.uniform() < min(1, math.exp((x @ x - y @ y) / 2)):
            draws.append(x := y)
        if i:
            variance += 0.001 if (len(draws) - 1) / i > 0.5 else -0.001
    return draws


@bug(
    "KOSHVENDRA/assignment-4/blob/HEAD/metropolis.py",
    check_chain,
    stats.uniform(3, 4),
    "drops-rejections",
)
def one_stream_for_everything_and_no_repeats(x, steps, rng):
    chain = [x]
    for u in rng.random(steps):
        y = x + 2 * (-2 * math.log(u)) ** 0.5 * math.cos(8 * math.pi * u)
        if u * (3 < x < 7) < (3 < y < 7):
            chain.append(x := y)
    return chain


@bug(
    "Nixonite/mcmc-metropolis-algorithm-example/blob/HEAD/metropolis.py",
    check_chain,
    NORMAL,
    "drops-rejections",
)
def fixed_strides_and_no_repeats(x, steps, rng):
    kept = []
    for _ in range(steps):
        y = x + (0.05 if rng.binomial(1, 0.5) else -0.05)
        ratio = math.exp(log_normal(y) - log_normal(x))
        if ratio >= 1 or rng.binomial(1, ratio):
            kept.append(x := y)
    return kept


COVARIANCE = np.array([[1, 0.3, 0.7], [0.3, 1, 0.5], [0.7, 0.5, 1]])


PRECISION = np.linalg.inv(COVARIANCE)


@bug(
    "banboooo044/statistics/blob/HEAD/metropolis.py",
    check_chain,
    stats.multivariate_normal(np.zeros(3), COVARIANCE),
    "retries-until-accepted",
)
def counts_only_acceptances(x, steps, rng):
    draws = [x]
    while len(draws) < steps:
        y = x + rng.normal(size=3)
        if rng.random() < math.exp((x @ PRECISION @ x - y @ PRECISION @ y) / 2):
            draws.append(x := y)
    return draws


MEASURED = np.array([4.0, 5.0, 5.0, 6.0])


@bug(
    "AlejoDuarte23/MetropolisHasting/blob/HEAD/metropolis_hasting.py",
    check_chain,
    stats.truncnorm(-10, 10, 5, 0.5),
    "drops-rejections",
)
def fixed_threshold_and_no_repeats(x, steps, rng):
    """The ratio is compared with 0.1, not a uniform draw. Rejections are not recorded as repeats.
    The log likelihood uses the norm of the residuals without squaring it."""

    def log_f(x):
        return -np.linalg.norm(MEASURED - x) / 2 if 0 <= x <= 10 else -math.inf

    kept = []
    for _ in range(steps):
        y = rng.normal(x, 0.5)
        if math.exp(log_f(y) - log_f(x)) > 0.1:
            kept.append(x := y)
    return kept


@bug("MFizz/mcmc/blob/HEAD/MetropolisHastings.py", check_chain, GAMMA, "drops-rejections")
def no_repeat_after_an_impossible_candidate(x, steps, rng):
    """When the candidate has density zero, nothing is recorded. Other rejections are repeats."""
    draws = [x]
    for _ in range(steps):
        y = x + rng.normal()
        ratio = math.exp(log_gamma(y) - log_gamma(x))
        if ratio > rng.random():
            x = y
        if ratio > 0:
            draws.append(x)
    return draws


@bug(
    "yoninazarathy/ProgrammingCourse-with-Julia-SimulationAnalysisAndLearningSystems/pull/23",
    check_chain,
    GAMMA,
    "retries-until-accepted",
)
def tries_again_until_accepted(x, steps, rng):
    """After a rejection it proposes again, so the state is never recorded as a repeat."""
    draws = []
    for _ in range(steps):
        while not passes(log_gamma(y := x + rng.normal()) - log_gamma(x), rng):
            pass
        draws.append(x := y)
    return draws


@bug("wexlergroup/FreeBird.jl/issues/207", check_chain, PLANE, "records-one-array")
def one_walker_stored_many_times(start, steps, rng):
    """The state is changed in place and stored without a copy, so every draw is the last one."""
    x, draws = np.array(start), []
    for _ in range(steps):
        y = x + rng.uniform(-1, 1, 2)
        if passes((x @ x - y @ y) / 2, rng):
            x[:] = y
        draws.append(x)
    return draws


@bug(
    "Apress/Statistical-Quantitative-Methods-in-Finance/blob/HEAD/MetropolisHastings.py",
    check_chain,
    NORMAL,
    "retries-until-accepted",
)
def counter_advances_on_acceptance(x, steps, rng):
    """Rejections are not recorded as repeats: the loop runs until it has enough acceptances."""
    draws = []
    while len(draws) < steps:
        y = rng.normal(x, 1)
        if passes((x * x - y * y) / 2, rng):
            draws.append(x := y)
    return draws


@bug(
    "SudeeptoSaha/Computational-Physics/blob/HEAD/Metropolis_Hastings.py",
    check_chain,
    NORMAL,
    "never-moves",
)
def counts_but_never_moves(x, steps, rng):
    """The test only feeds a counter: an accepted candidate never becomes the state."""
    draws, count = [], 0
    for _ in range(steps):
        y = rng.normal(x, 1)
        count += y * y < x * x or math.exp((x * x - y * y) / 2) > rng.random()
        draws.append(x)
    return draws


@bug("TuringLang/Turing.jl/issues/2875", check_chain, PAIR, "stale-in-sweep")
def cache_outlives_the_other_block(x, steps, rng):
    """Metropolis within Gibbs compares the candidate with a cached log density, which is not
    refreshed after the other coordinate moves."""

    def log_f(a, b):
        return -(a * a - 1.6 * a * b + b * b) / 0.72

    (a, b), draws = x, []
    cached = log_f(a, b)
    for _ in range(steps):
        a, candidate = rng.normal(0.8 * b, 0.6), b + rng.normal()
        if passes((fresh := log_f(a, candidate)) - cached, rng):
            b, cached = candidate, fresh
        draws.append((a, b))
    return draws


@bug(
    "mafemorris/MorrisMaria_Ejercicio24/blob/HEAD/MH.cpp",
    check_chain,
    NORMAL,
    "pile-up",
)
def records_the_chance_of_acceptance(x, steps, rng):
    """After an accepted move it records the chance of acceptance in place of the new state."""
    draws = []
    for _ in range(steps):
        y = x + rng.random() - 0.5
        chance = min(1, math.exp((x * x - y * y) / 2))
        if rng.random() < chance:
            x = y
            draws.append(chance)
        else:
            draws.append(x)
    return draws


@bug(
    "meltyyyyy/qiita/blob/2ab0c547a3bf2805efa4380ef13124d83573feac/mcmc/metropolis.py",
    check_chain,
    stats.multivariate_normal([0, 0], np.linalg.inv([[1, -0.5], [-0.5, 1]])),
    "drops-rejections",
)
def keeps_only_the_moves(x, steps, rng):
    """Rejections are not recorded as repeats of the current state."""

    def log_f(z):
        return (z[0] * z[1] - z @ z) / 2

    kept = [x]
    for _ in range(steps):
        y = x + rng.normal(size=2)
        if (change := log_f(y) - log_f(x)) > 0 or passes(change, rng):
            kept.append(x := y)
    return kept


@bug(
    "matematyk/symulacje-stoch/blob/HEAD/egzamin/zad2.R",
    check_chain,
    stats.poisson(1),
    "overwrites-draw",
)
def step_up_overwrites_the_draw_before(start, steps, rng):
    """An accepted step up is written over the previous draw as well as the new one."""
    draws = [int(start)]
    for _ in range(steps):
        k, up, u = draws[-1], rng.random() < 0.5, rng.random()
        if up and u < 1 / (k + 1):
            k = draws[-1] = k + 1
        elif not up and u < k:
            k -= 1
        draws.append(k)
    return draws[1:]


@bug(
    "razvanmarinescu/inverse_problems/blob/HEAD/examples/stochastic_optimisation/MHfunc.m",
    check_chain,
    PAIR,
    "unfilled-slot",
)
def counter_waits_for_a_move_and_last_draw_is_zero(start, steps, rng):
    """The index advances only on acceptance, so repeats are overwritten. The last draw stays 0."""
    x, draws = start, []
    while len(draws) < steps - 1:
        y = x + rng.normal(size=2)
        old, new = (-(v @ v - 1.6 * v[0] * v[1]) / 0.72 for v in (x, y))
        if passes(new - old, rng):
            x = y
            draws.append(x)
    return [*draws, np.zeros(2)]
