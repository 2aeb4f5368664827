"""More public bugs, found after the checkers were developed. Do not tune on these.

The rule for inclusion was fixed before the search: every implementation that was opened, whose
logic could be read in full, whose output is wrong, and which fits a checker's interface, with at
most one from a repository. Code with no address, code that cannot run, a constant that is merely
rounded, a valid sampler that only mixes badly, a method that is approximate by design, and a copy
of a file in bugs/ do not count.

A sampler's bug is material if a long run has a mean out by 0.05 sd, an sd by 5%, a correlation by
0.05, or 1% of the mass misplaced, or fails to explore, or returns the wrong number of draws. An
R-hat's is material if it differs from its formula at all, an ESS's if it is out by 40% on some
ordinary chain, and an MCSE's if by 20%. Any other is slight. BUGS holds the material ones, and
SLIGHT the others. These are all that one search found.

Each pattern was written before the checkers were run on its case. A verdict that offers two causes
counts if one of them is true, and so does one that only says which conditional law is wrong. If a
case guides a change, move them all to bugs/ and find fresh ones.
"""

import math
from functools import partial

import numpy as np
from scipy import special, stats

from mcmc_core import models
from mcmc_workbook.checkers import check_chain, check_diagnostic, check_sampler, check_step
from tests.workbook.checkers import public_bugs
from tests.workbook.checkers.public_bugs import (
    PLANE,
    by_rejection,
    passes,
    tabulated,
)
from tests.workbook.checkers.solutions import GAMMA, NORMAL, PAIR

BUGS, SLIGHT = {}, {}


def bug(address, checker, target, words, into=BUGS):
    return public_bugs.bug(address, checker, target, None, words, into)


slight_bug = partial(bug, into=SLIGHT)

MISSING, WRONG_TERM = "term is missing", "Hastings term (is [0-9]|does not match)"
NO_REPEATS, MISMATCH = "not recorded as repeats", "Hastings term does not match"
ALL_ACCEPTED = r"[Ee]very candidate (in the support )?is accepted(\.| in)"
CANCELS = "not the target's: it cancels"
# Not the verdicts that go on to blame a mix of x and y, a special case or an extra term.
DENSITY = (
    "density in your ratio is (the target's to the power|not the target's(?!, nor|:))"
    "(?!.*You do work out)"
)
TERM_REVERSED = f"term is upside down|Hastings term is -|{MISMATCH}|put together wrongly"
FRESH_MOMENTUM = "momentum,? afresh|momentum is (fixed|not drawn)"
FORMULA = "formula that turns your random numbers"


def conditional(index, parts):
    """Words that blame this coordinate's update, as a whole or for one of these parts."""
    fault = f"is wrong(?!: it ignores)|has the wrong (form|{parts})"
    return rf"conditional law of `x\[{index}\]` ({fault})"


HUNDRED_BIT_COUNTS = np.arange(101)
HUNDRED_BIT_ENTROPY = special.entr(HUNDRED_BIT_COUNTS / 100) + special.entr(
    1 - HUNDRED_BIT_COUNTS / 100
)
HUNDRED_BIT_WEIGHTS = stats.binom(100, 0.5).pmf(HUNDRED_BIT_COUNTS) * HUNDRED_BIT_ENTROPY
HUNDRED_BIT_LAW = stats.rv_discrete(
    values=(HUNDRED_BIT_COUNTS, HUNDRED_BIT_WEIGHTS / HUNDRED_BIT_WEIGHTS.sum())
)()
ONES_IN_HUNDRED_BITS = models.Target(
    "ones in 100 bits", lambda k: float(HUNDRED_BIT_LAW.logpmf(k)), HUNDRED_BIT_LAW
)


@bug(
    "chris-zimmer/projects/blob/HEAD/MetropolisHastings.py",
    check_chain,
    ONES_IN_HUNDRED_BITS,
    "x is never updated|made from the starting point|rejection records an earlier state"
    "|Draw the candidate's noise|downhill is accepted with probability|acceptance test is wrong,",
)
def bit_string_never_leaves_its_start(start, steps, rng):
    """The state is never updated. Its neighbours are made once, from shuffled copies, and a worse
    one is recorded half the time, whatever the ratio. [The target weighs 100 bits by their entropy.
    A draw here is the count of ones; the source records nested lists of copies of the string.]
    """
    ones = int(start)
    bits = np.arange(100) < ones
    nearby = [ones - int(rng.choice(bits)) + int(not bit) for bit in bits]
    draws = []
    for _ in range(steps):
        other = nearby[rng.integers(100)]
        no_worse = HUNDRED_BIT_ENTROPY[other] >= HUNDRED_BIT_ENTROPY[ones]
        draws.append(other if no_worse or rng.random() < 0.5 else ones)
    return draws


@bug("ryanyee3/adv_mcmc/blob/HEAD/MALA_std_normal/sampler.R", check_step, NORMAL, TERM_REVERSED)
def langevin_forward_density_on_top_at_scale_root_two(x, rng):
    """The forward and reverse proposal densities are swapped in the ratio."""
    scale = math.sqrt(2)
    shrink = 1 - scale**2 / 2
    y = rng.normal(shrink * x, scale)
    forward = -(((y - shrink * x) / scale) ** 2) / 2
    reverse = -(((x - shrink * y) / scale) ** 2) / 2
    return y if passes((x * x - y * y) / 2 + forward - reverse, rng) else x


@bug(
    "bayesianlab/CodeProjects/blob/a807182dc54acc56f49ebe035bd3b1f6d3c80bae/MATLAB/jeliazkov/batchMeans.m",
    check_diagnostic,
    "mcse",
    "a wrong factor|not divided by (the (square )?root|√)|batches (overlap|share)",
)
def spread_of_batch_means_undivided_with_shared_ends(draws):
    """The sd of the batch means is not divided by the root of their number, and neighbouring
    batches share an end point. [The caller sets the number of batches: 30 here.]"""
    chain = np.ravel(draws)
    firsts = [0, *(len(chain) // 30 * np.arange(1, 30) - 1)]
    lasts = [*firsts[1:], len(chain) - 1]
    return np.std([chain[a : b + 1].mean() for a, b in zip(firsts, lasts, strict=True)], ddof=1)


@bug(
    "shuyo/iir/blob/HEAD/sampling/hmc.r",
    check_chain,
    NORMAL,
    f"{NO_REPEATS}|half step|{FRESH_MOMENTUM}",
)
def surplus_last_kick_and_rejections_neither_stored_nor_refreshed(start, steps, rng):
    """The trajectory ends with one and a half kicks in place of a half. A rejection records no
    draw and keeps the old momentum. (The step's sign and size and their number are random.)
    """
    x, momentum, draws = float(start), rng.normal(), []
    for _ in range(steps):
        size = (0.01 if rng.random() < 0.5 else -0.01) * rng.uniform(0.9, 1.1)
        y, p = x, momentum - size * x / 2
        for _ in range(rng.integers(100, 201)):
            y += size * p
            p -= size * y
        p -= size * y / 2
        if passes((x * x + momentum**2 - y * y - p * p) / 2, rng):
            x, momentum = y, rng.normal()
            draws.append(x)
    return draws


@bug(
    "loelschlaeger/RprobitB/blob/81bb3967752fb6609bf0d68e0183dcbb1b67a3f3/R/compute_R_hat.R",
    check_diagnostic,
    "split_rhat",
    "its square root",
)
def ratio_over_half_chains_left_without_its_root(draws):
    """Returns V/W with no square root. [The source halves one chain; here each is halved.]"""
    n = draws.shape[1] // 2
    halves = np.concatenate([draws[:, :n], draws[:, -n:]])
    within = halves.var(axis=1, ddof=1).mean()
    return (n - 1) / n + halves.mean(axis=1).var(ddof=1) / within


@bug(
    "wenzehu/civs-frame/blob/HEAD/HMC.m",
    check_step,
    PLANE,
    f"{WRONG_TERM}|kinetic energy (is wrong|does not match)|variance given where",
)
def momentum_drawn_with_the_mass_of_a_tenth_as_its_sd(x, rng):
    """The momentum has sd 0.1, but the dynamics and the kinetic energy take 0.1 as its variance."""
    mass, size = 0.1, 0.05
    kick = rng.normal(0, mass, 2)
    y, p = x, kick
    for _ in range(10):
        p = p - size / 2 * y
        y = y + size * p / mass
        p = p - size / 2 * y
    return y if passes((x @ x - y @ y + (kick @ kick - p @ p) / mass) / 2, rng) else x


@bug(
    "prl405/lahmc/blob/HEAD/hmc.jl", check_step, PLANE, f"{TERM_REVERSED}|energy has the wrong sign"
)
def hamiltonian_is_potential_less_kinetic(x, rng):
    """Both energies in the accept test subtract the kinetic term from the potential."""
    kick = rng.normal(size=2)
    y, p = x, kick
    for _ in range(10):
        p = p - 0.05 * y
        y = y + 0.1 * p
        p = p - 0.05 * y
    return y if passes(((x @ x - kick @ kick) - (y @ y - p @ p)) / 2, rng) else x


@bug(
    "revbayes/revbayes/blob/HEAD/src/core/analysis/mcmc/convergence/GelmanRubinTest.cpp",
    check_diagnostic,
    "rhat",
    "its square root|V is the variance of all the draws|factor of W in V|the term in B is",
)
def variance_of_all_draws_over_within_with_no_root(draws):
    """The variance of all draws taken together stands in for V, and no square root is taken."""
    return draws.var(ddof=1) / draws.var(axis=1, ddof=1).mean()


BARTLETT_DF = 5


def bartlett_log_density(w):
    determinant = w[0] * w[2] - w[1] ** 2
    if w[0] <= 0 or determinant <= 0:
        return -math.inf
    return (BARTLETT_DF - 3) / 2 * math.log(determinant) - (w[0] + w[2]) / 2


def bartlett_exact_draws(rng, size):
    matrices = stats.wishart(BARTLETT_DF, np.eye(2)).rvs(size, random_state=rng)
    return matrices.reshape(size, 4)[:, [0, 1, 3]]


BARTLETT_TARGET = models.JointTarget(
    "Wishart", bartlett_log_density, bartlett_exact_draws, (None,) * 3
)


@bug(
    "thaines/helit/issues/1",
    check_sampler,
    BARTLETT_TARGET,
    rf"degrees of freedom|{FORMULA}|law of `x\[0\]` (is wrong|has the wrong (form|shape))",
)
def bartlett_diagonal_has_one_degrees_of_freedom_for_all_rows(size, rng):
    """Every diagonal term of the Bartlett factor has the degrees of freedom of the last row.
    [A draw is the three distinct entries of a 2 by 2 Wishart matrix.]"""
    factor = np.zeros((size, 2, 2))
    factor[:, 1, 0] = rng.normal(size=size)
    factor[:, [0, 1], [0, 1]] = np.sqrt(rng.chisquare(BARTLETT_DF - 1, (size, 2)))
    return (factor @ factor.transpose(0, 2, 1))[:, [0, 0, 1], [0, 1, 1]]


@bug(
    "j-j-murphy/HMC/blob/HEAD/HMC.py",
    check_step,
    PLANE,
    f"no random numbers, or the same|{FRESH_MOMENTUM}|normal, as a momentum must be",
)
def momentum_is_always_a_half_in_each_coordinate(x, rng):
    """Every trajectory starts with the momentum (0.5, 0.5) in place of a random one.
    (The source is a notebook export whose seeding cell comes before its import cell.)
    """
    kick = np.full(2, 0.5)
    y, p = x, kick
    for _ in range(10):
        p = p - 0.75 * y
        y = y + 1.5 * p
        p = p - 0.75 * y
    return y if passes((x @ x + kick @ kick - y @ y - p @ p) / 2, rng) else x


@bug("mumax/3/issues/1", check_sampler, NORMAL, f"wrong family|has the wrong form|{FORMULA}")
def normal_name_bound_to_the_exponential_generator(size, rng):
    """The standard normal function is bound to the standard exponential generator."""
    return rng.exponential(size=size)


def log_gamma_normal_benchmark(point):
    x, y = point
    return 2 * math.log(x) - (x + 1) * y * y + 2 * y - 4 * x if x > 0 else -math.inf


def draw_gamma_normal_benchmark(rng, size):
    xs = np.empty(0)
    while len(xs) < size:
        x = rng.gamma(3, 0.25, 2 * size)
        xs = np.append(xs, x[rng.random(2 * size) < np.exp(-x / (x + 1)) / np.sqrt(x + 1)])
    x = xs[:size]
    return np.column_stack([x, rng.normal(1 / (x + 1), np.sqrt(0.5 / (x + 1)))])


GAMMA_NORMAL_BENCHMARK = models.JointTarget(
    "gamma and normal", log_gamma_normal_benchmark, draw_gamma_normal_benchmark, (None,) * 2
)


@bug(
    "molson2/StatisticalComputingFall2015/blob/HEAD/Rcpp/Code/BeforeRcpp/gibbs.c",
    check_step,
    GAMMA_NORMAL_BENCHMARK,
    conditional(1, "spread"),
)
def normal_conditional_has_twice_its_variance(point, rng):
    """The variance of y given x is 1 / (x + 1), where it should be half of that. (The file names
    no target: this is the usual one for the benchmark. Thinning is the caller's, here none.)"""
    x = rng.gamma(3, 1 / (point[1] ** 2 + 4))
    return np.array([x, rng.normal(1 / (x + 1), (x + 1) ** -0.5)])


@bug(
    "kexiongwen/Bayesian_L0.5_regression/blob/HEAD/ESS.m",
    check_diagnostic,
    "ess",
    "skips lag 1|pair that ends the sum",
)
def variogram_sum_starts_at_lag_two(draws):
    """A one-based loop starts at lag 2, so the lag 1 autocorrelation is never added. The pair that
    ends the sum is kept in it. [The source needs several chains: the chain is cut into four.]"""
    chain = np.ravel(draws)
    n = len(chain) // 4
    parts = chain[: 4 * n].reshape(4, n)
    pooled = parts.var(axis=1).mean() + parts.mean(axis=1).var(ddof=1)
    terms = []
    for lag in range(2, n):
        terms.append(1 - np.mean((parts[:, lag:] - parts[:, :-lag]) ** 2) / (2 * pooled))
        if lag % 2 and terms[-1] + terms[-2] < 0:
            break
    return 4 * n / (1 + 2 * sum(terms))


def log_linkage_on_logit_scale(x):
    soft = np.logaddexp(0, x)
    return 125 * np.log(2 + np.exp(x - soft)) - 74 * soft + 35 * x


LINKAGE_ON_LOGIT_SCALE = models.Target(
    "linkage",
    lambda x: float(log_linkage_on_logit_scale(x)),
    tabulated(log_linkage_on_logit_scale, -2, 3),
)


@bug(
    "clarle/phylo-mcmc/blob/3e447007063760807a39e6562929a29357b434e4/etc/mcmc.pyx",
    check_step,
    LINKAGE_ON_LOGIT_SCALE,
    f"do not cover the target|reach the whole support|that is not needed|{MISMATCH}|{DENSITY}",
)
def narrow_uniform_proposal_weighted_by_a_normal_density(x, rng):
    """The independent proposal is uniform on (-1, 1), which leaves out the target's upper tail.
    The ratio also has a standard normal density, of the proposal over that of the current state.
    """
    y = rng.uniform(-1, 1)
    gain = log_linkage_on_logit_scale(y) - log_linkage_on_logit_scale(x)
    return y if passes(gain + (x * x - y * y) / 2, rng) else x


def log_blended_poisson_intercept(b):
    return 1520 * b - 54 * math.exp(b)


BLENDED_POISSON_INTERCEPT = models.Target(
    "log rate", log_blended_poisson_intercept, stats.loggamma(1520, loc=-math.log(54))
)


@bug(
    "nizamphoenix/Approximation-algorithms/blob/HEAD/metropolis.R",
    check_step,
    BLENDED_POISSON_INTERCEPT,
    f"no random number decides|{ALL_ACCEPTED}|a rejection returns a new point",
)
def acceptance_chance_used_as_a_blending_weight(x, rng):
    """No coin is tossed: the chain moves towards the proposal by the acceptance probability.
    (The source's call leaves the scale blank; 2.4 is from its comment. Intercept only here.)
    """
    y = rng.normal(x, 2.4 / math.sqrt(1520))
    weight = math.exp(min(0, log_blended_poisson_intercept(y) - log_blended_poisson_intercept(x)))
    return weight * y + (1 - weight) * x


@bug(
    "superbobry/pareto/issues/33",
    check_sampler,
    stats.expon(scale=0.5),
    "rate given where a scale|law of `x` has the wrong (rate|scale)",
)
def exponential_rate_handed_over_as_the_mean(size, rng):
    """The rate, 2 here, goes to a generator that takes the mean."""
    return rng.exponential(2.0, size)


@bug(
    "statrs-dev/statrs/pull/132",
    check_sampler,
    GAMMA,
    "density in your test is not the target's|a term in your test has the wrong sign",
)
@by_rejection
def marsaglia_tsang_subtracts_the_log_of_the_cube(rng):
    """The full test of the Marsaglia-Tsang gamma sampler subtracts log v where it should add it."""
    shifted, z, u = 3 - 1 / 3, rng.normal(), rng.random()
    cube = (1 + z / math.sqrt(9 * shifted)) ** 3
    if cube <= 0:
        return 0.0, False
    bound = z * z / 2 + shifted * (1 - cube - math.log(cube))
    return shifted * cube / 2, u < 1 - 0.0331 * z**4 or math.log(u) < bound


@slight_bug(
    "sobhanAhmadian/rSamples/blob/HEAD/RandomNumberGeneration/NormalFromCouchy.r",
    check_sampler,
    NORMAL,
    "last draw (of every run|is left unfilled)|leaves its slot in your array unfilled",
)
def first_draw_is_lost_and_last_slot_stays_zero(size, rng):
    """It counts from 0 in R, so the first draw is lost and the last slot keeps its 0. That is
    slight in a long run, though the source asks for only 5. (The bound 1.52 is rounded.)"""
    draws, filled = np.zeros(size), 0
    while filled < size:
        x = rng.standard_cauchy()
        roof = 1.52 / (math.pi * (1 + x * x))
        if rng.random() * roof < math.exp(-x * x / 2) / math.sqrt(2 * math.pi):
            if filled:
                draws[filled - 1] = x
            filled += 1
    return draws


ALIASED_LEAPFROG_PRECISION = np.linalg.inv(PAIR.cov)


@slight_bug(
    "killua1219/HMC/blob/HEAD/HMC.py",
    check_step,
    PAIR,
    f"{ALL_ACCEPTED}|changes x in place|{CANCELS}|{MISSING}|{MISMATCH}",
)
def leapfrog_overwrites_both_starting_arrays(x, rng):
    """The leapfrog changes the old position and momentum in place, so the two energies are equal
    and every move is kept. The mass is also used as the momentum's sd, harmless at the default 1.
    """
    q, p = np.array(x, dtype=float), rng.normal(size=2)
    end_q, end_p = q, p
    for _ in range(10):
        end_p -= 0.1 * ALIASED_LEAPFROG_PRECISION @ end_q
        end_q += 0.2 * end_p
        end_p -= 0.1 * ALIASED_LEAPFROG_PRECISION @ end_q
    before = q @ ALIASED_LEAPFROG_PRECISION @ q + p @ p
    after = end_q @ ALIASED_LEAPFROG_PRECISION @ end_q + end_p @ end_p
    return end_q if passes((before - after) / 2, rng) else q


# On a standard normal, 101 leapfrog steps of 0.01 are one linear map of (position, momentum).
RETRIED_HALF_KICK = np.array([[1, 0], [-0.005, 1]])
RETRIED_TRAJECTORY = np.linalg.matrix_power(
    RETRIED_HALF_KICK @ np.array([[1, 0.01], [0, 1]]) @ RETRIED_HALF_KICK, 101
)


@slight_bug(
    "Shoichiro-Tsutsui/HeavyIonTutorial2019/blob/HEAD/hmc.jl", check_step, PLANE, NO_REPEATS
)
def thinning_counts_only_accepted_trajectories(x, rng):
    """A draw is stored after nine accepted trajectories, so rejections take no time."""
    accepted = 0
    while accepted < 9:
        before = np.array([x, rng.normal(size=2)])
        after = RETRIED_TRAJECTORY @ before
        if passes((before**2 - after**2).sum() / 2, rng):
            x, accepted = after[0], accepted + 1
    return x
