"""Metropolis–Hastings steps whose proposal and Hastings term do not match."""

import math

import numpy as np
from scipy import special, stats

from mcmc_core import models
from mcmc_lessons.lesson_03_markov_chains import by_weights
from mcmc_workbook.checkers import check_chain, check_step
from tests.workbook.checkers.public_bugs import (
    PAGES,
    PLANE,
    bug,
    mixture,
    normal,
    passes,
)
from tests.workbook.checkers.solutions import (
    BETA,
    GAMMA,
    NORMAL,
    PAIR,
    gibbs,
    log_gamma,
    log_normal,
    metropolis,
    until_positive,
    walk,
)


@bug("bsvars/bsvars/pull/148", check_step, GAMMA, "hastings-inverted")
def truncation_factors_swapped(x, rng):
    below = math.erfc(x / 2**0.5) / 2
    y = x + float(special.ndtri(rng.uniform(below, 1)))
    factors = math.log(math.erfc(-y / 2**0.5) / math.erfc(-x / 2**0.5))
    return y if passes(log_gamma(y) - log_gamma(x) + factors, rng) else x


for address, target, cause, kernel in [
    (
        "rlouf/blog-benchmark-rwmetropolis/issues/4",
        NORMAL,
        "ratio-upside-down",
        metropolis(lambda x: -log_normal(x), walk(0.1)),
    ),
    (
        "dealii/code-gallery/pull/64",
        GAMMA,
        "hastings-missing",
        metropolis(log_gamma, lambda x, rng: x * math.exp(0.5 * rng.normal())),
    ),
    (
        "bandframework/surmise/issues/205",
        NORMAL,
        "one-way-step",
        metropolis(log_normal, lambda x, rng: x + 2 * rng.uniform(-0.5, 0)),
    ),
    ("lanl/PyBNF/issues/709", GAMMA, "redrawn-outside", metropolis(log_gamma, until_positive)),
    (
        "openturns/openturns/issues/1260",
        NORMAL,
        "hastings-missing",
        metropolis(log_normal, lambda x, rng: x + rng.uniform(-1, 2)),
    ),
    (
        "CliMA/CalibrateEmulateSample.jl/issues/447",
        NORMAL,
        "hastings-missing",
        metropolis(log_normal, lambda x, rng: 0.8 * x + 0.6 * rng.normal(0, 2)),
    ),
    (
        "blei-lab/edward/issues/788",
        NORMAL,
        "hastings-inverted",
        metropolis(log_normal, lambda x, rng: rng.normal(0, 2), lambda x, y: (x * x - y * y) / 8),
    ),
    (
        "TuringLang/Turing.jl/issues/2876",
        stats.expon(scale=0.5),
        "hastings-scaled",
        metropolis(lambda x: -2 * x, lambda x, rng: rng.exponential(0.5), lambda x, y: 3 * (y - x)),
    ),
    (
        "vsmolyakov/ml_algo_in_depth/issues/3",
        NORMAL,
        "not-plain-ratio/extra-term",
        metropolis(log_normal, walk(1.5), lambda x, y: (x * x - y * y) / 4.5),
    ),
    ("bvilhjal/ldpred/pull/111", PAIR, "wrong-law(spread)/variance-for-sd", gibbs(sd=0.36)),
]:
    bug(address, check_step, target, cause)(kernel)


@bug("salilab/imp/issues/1023", check_step, stats.expon(), "pile-up")
def moved_to_the_boundary(x, rng):
    y = max(0.0, x + rng.normal())
    return y if passes(x - y, rng) else x


@bug("manuhuth/NoLimits.jl/issues/283", check_step, BETA, "hastings-inverted")
def logit_jacobian_negated(x, rng):
    y = float(special.expit(math.log(x / (1 - x)) + rng.normal()))
    log_f = math.log(y * y * (1 - y) / (x * x * (1 - x)))
    return y if passes(log_f - math.log(y * (1 - y) / (x * (1 - x))), rng) else x


@bug("TuringLang/JuliaBUGS.jl/issues/531", check_step, stats.beta(2, 12), "hastings-inverted")
def prior_candidates_and_a_logit_density(x, rng):
    y = rng.beta(2, 2)
    return y if passes(2 * math.log(y / x) + 12 * math.log((1 - y) / (1 - x)), rng) else x


@bug("Dustin21/MCMC_SMC_Benchmark/blob/HEAD/code/MCMC.jl", check_step, PLANE, "hastings-missing")
def candidate_from_the_empty_row(x, rng):
    y = rng.normal(0, 0.6, 2)
    return y if passes((x @ x - y @ y) / 2, rng) else x


@bug("nanograv/enterprise_extensions/issues/207", check_step, PLANE, "density-or-hastings")
def only_the_last_factor_survives(x, rng):
    y = rng.normal(0, 2, 2)
    return y if passes((x @ x - y @ y) / 2 + (y[1] ** 2 - x[1] ** 2) / 8, rng) else x


@bug(
    PAGES + "Precision of Metropolis Monte Carlo Sampling of a PDF",
    check_step,
    stats.truncexpon(1),
    "hastings-missing",
)
def truncated_candidates(x, rng):
    low, high = special.ndtr([-x / 0.1, (1 - x) / 0.1])
    y = x + 0.1 * float(special.ndtri(rng.uniform(low, high)))
    return y if rng.random() < math.exp(-y) / math.exp(-x) else x


def hump(x):
    return x**5 * math.exp(-x)


@bug(
    "rubenjmunoz/Multivariate-Statistical-Methods/blob/HEAD/Assignment_1/knitr/01.R",
    check_step,
    stats.gamma(6),
    "hastings-mismatched",
)
def way_back_centred_on_x(x, rng):
    def q(to, centre):
        return math.exp(-(math.log(to / centre) ** 2) / 2) / to

    y, u = rng.lognormal(math.log(x), 1), rng.random()
    return y if u <= min(1, hump(y) * q(x, x) / (hump(x) * q(y, x))) else x


@bug(
    "thozh912/CompStats/blob/HEAD/CompstatsLab4.R",
    check_step,
    stats.gamma(6),
    "hastings-mismatched",
)
def way_back_with_other_degrees_of_freedom(x, rng):
    def q(to, df):
        return math.exp((df / 2 - 1) * math.log(to / 2) - to / 2 - math.lgamma(df / 2)) / 2

    y, u = rng.chisquare(math.floor(x + 1)), rng.random()
    ratio = hump(y) / hump(x) * q(x, y) / q(y, math.floor(x + 1))
    return y if u <= min(1, ratio) else x


LINKS, ENERGIES = [[1, 2, 3, 4], [0, 2], [0, 1, 3], [0, 2], [0]], np.array([2.0, 0, 1, 3, 0.5])


@bug(
    "netket/netket/pull/2254",
    check_step,
    by_weights(np.exp(-0.5 * ENERGIES)),
    "wrong-density/hastings-scaled",
)
def hastings_term_tempered_too(x, rng):
    y = LINKS[x][rng.integers(len(LINKS[x]))]
    correction = math.log(len(LINKS[x]) / len(LINKS[y]))
    return y if passes(0.5 * (ENERGIES[x] - ENERGIES[y] + correction), rng) else x


@bug("blackjax-devs/blackjax/issues/750", check_step, GAMMA, "hastings-missing")
def log_scale_with_no_jacobian(x, rng):
    y = math.exp(math.log(x) + rng.normal())
    return y if passes(log_gamma(y) - log_gamma(x), rng) else x


@bug("pints-team/pints/issues/1325", check_step, PLANE, "not-reciprocal/either-part")
def stretch_to_the_power_of_the_chains(x, rng):
    partner, z = rng.normal(size=2), (1 + rng.random()) ** 2 / 2
    y, chains = partner + z * (x - partner), 6
    return y if passes((chains - 1) * math.log(z) + (x @ x - y @ y) / 2, rng) else x


@bug("Sydney1004/mcmc/blob/HEAD/metropolis.py", check_step, stats.lognorm(0.5), "redrawn-outside")
def draws_until_positive(x, rng):
    def f(x):
        return math.exp(-2 * math.log(x) ** 2) / x

    while (y := rng.normal(x, 1)) <= 0:
        pass
    return y if rng.uniform(0, 1) < f(y) / f(x) else x


@bug(
    "imzhhl/MCMC/blob/HEAD/MH.py",
    check_step,
    stats.truncnorm(-3.43, 1.57, 3.43),
    "hastings-missing",
)
def truncated_candidates_taken_as_symmetric(x, rng):
    """The proposal is a normal truncated to the bounds, and the Hastings term is missing.
    Candidates are also rounded to three decimals."""
    low, high = special.ndtr((0 - x) / 0.5), special.ndtr((5 - x) / 0.5)
    y = round(x + 0.5 * float(special.ndtri(rng.uniform(low, high))), 3)
    return y if passes(((x - 3.43) ** 2 - (y - 3.43) ** 2) / 2, rng) else x


@bug(
    "caokyhieu/sampling_method/blob/HEAD/metropolis_hasting.py",
    check_step,
    normal([1, 1], [1, 1], 0.25),
    "stuck-on-one-side",
)
def scaling_moves_on_the_whole_line(x, rng):
    """Each coordinate's candidate lies between a fifth of it and five times it, so it never changes
    sign. A negative coordinate gives a NaN ratio and never moves."""
    for i in 1, 0:
        if x[i] > 0:
            y, centre = rng.uniform(x[i] / 5, 5 * x[i]), 1 + (x[1 - i] - 1) / 4
            gain = ((x[i] - centre) ** 2 - (y - centre) ** 2) / (2 * 15 / 16)
            if passes(gain + math.log(x[i] / y), rng):
                x[i] = y
    return x


@bug(
    PAGES + "Metropolis Hastings for Poisson Distribution",
    check_step,
    stats.gamma(70, scale=15 / 16),
    "rounded-draws",
)
def binomial_candidates_for_a_rate(x, rng):
    """Candidates are binomial, so a continuous parameter takes only whole values up to 100. The
    Hastings term is missing."""
    y = float(rng.binomial(100, min(1, x / 100)))
    return y if y and passes(69 * math.log(y / x) - (y - x) * 16 / 15, rng) else x


def independent(log_f, *laws):
    def draw(rng, size):
        return np.column_stack([law.rvs(size, random_state=rng) for law in laws])

    return models.JointTarget(log_f.__name__, log_f, draw, laws)


@bug(
    "riguee/Gibbs-sampler-and-Metropolis-Hastings/blob/HEAD/metropolis_hastings.py",
    check_step,
    NORMAL,
    "hastings-mismatched",
)
def q_divided_by_the_determinant(x, rng):
    """The proposal's variance depends on the state, and its density is divided by the variance
    (the determinant) in place of its square root, so the Hastings term is wrong."""

    def variance(at):
        return (1 + at * at) / 2

    def log_q(source, to):
        return -math.log(variance(source)) - (to - source) ** 2 / (2 * variance(source))

    y = rng.normal(x, variance(x) ** 0.5)
    return y if passes((x * x - y * y) / 2 + log_q(y, x) - log_q(x, y), rng) else x


def log_variance_and_weight(x):
    if not (0.1 <= x[0] <= 10 and 0 < x[1] < 1):
        return -math.inf
    return -math.log(x[0]) + 2 * math.log(x[1]) + math.log(1 - x[1])


@bug(
    "scandukuri/stats270-final-project/blob/HEAD/metropolis_hastings.py",
    check_step,
    independent(log_variance_and_weight, stats.loguniform(0.1, 10), stats.beta(3, 2)),
    "pile-up",
)
def clipped_and_beta_proposals_uncorrected(x, rng):
    """One coordinate's candidate is clipped to its bounds. The other's comes from an asymmetric
    beta proposal, and the ratio has no Hastings term."""
    variance = min(10, max(0.1, rng.normal(x[0], 0.1)))
    y = np.array([variance, rng.beta(2 + 10 * x[1], 2 + 10 * (1 - x[1]))])
    return y if passes(log_variance_and_weight(y) - log_variance_and_weight(x), rng) else x


@bug(
    "student-gauss/metropolis-algorithm/blob/HEAD/metropolis.R",
    check_step,
    stats.beta(4, 5),
    "stuck-on-grid",
)
def one_stride_on_a_continuous_target(x, rng):
    """Every move is exactly 0.006 up or down, so the chain never leaves a grid round its start."""
    y = x + (0.006 if rng.random() < 0.5 else -0.006)
    ratio = (y / x) ** 3 * ((1 - y) / (1 - x)) ** 4 if 0 <= y <= 1 else 0
    return y if ratio >= rng.random() else x


@bug(
    "michaeldavidjohnson/MetropolisHastings/blob/HEAD/MetropolisHastings.py",
    check_step,
    GAMMA,
    "redrawn-outside",
)
def rerolls_until_the_conditions_hold(x, rng):
    """A candidate outside the constraints is drawn again, with no Hastings term for that."""
    y = x + rng.normal()
    while y <= 0:
        y = x + rng.normal()
    return y if passes(log_gamma(y) - log_gamma(x), rng) else x


@bug("TuringLang/AdvancedMH.jl/pull/30", check_step, PLANE, "hastings-mismatched")
def walker_and_partner_swapped(x, rng):
    """The stretch move is anchored at the walker in place of its partner, so the factor z^(d-1)
    is not the Hastings term of the move that is made."""
    partner, z = rng.normal(size=2), (1 + rng.random()) ** 2 / 2
    y = x + z * (partner - x)
    return y if passes(math.log(z) + (x @ x - y @ y) / 2, rng) else x


@bug(
    "buptlida/Metropolis-Hastings/blob/HEAD/metropolis-hastings.py",
    check_step,
    mixture([0.3 * 10**0.5, 0.7 * 3**0.5], [3, 10], [5**0.5, 1.5**0.5]),
    "hastings-mismatched",
)
def independence_ratio_for_a_drifting_walk(x, rng):
    """The candidate is x plus a N(5, 10²) draw, but the Hastings term is an independence
    sampler's, q(x)/q(y), and that q has variance 50 in place of 100."""

    def weight(at):
        f = 0.3 * math.exp(-((at - 3) ** 2) / 10) + 0.7 * math.exp(-((at - 10) ** 2) / 3)
        return f / math.exp(-((at - 5) ** 2) / 100)

    y = x + rng.normal(5, 10)
    return y if rng.random() < min(1, weight(y) / weight(x)) else x


def log_cross(x):
    return -(x[0] ** 2 + x[1] ** 2 + (x[0] * x[1]) ** 2)


def draw_cross(rng, size):
    points = rng.normal(0, 0.5**0.5, (2 * size + 100, 2))
    return points[rng.random(len(points)) < np.exp(-(points.prod(axis=1) ** 2))][:size]


@bug(
    "Arkagit/Lower_bounds_cmh/blob/HEAD/RWMH/CMH_func.R",
    check_step,
    models.JointTarget("cross", log_cross, draw_cross, (None, None)),
    "not-plain-ratio/term-by-term",
)
def way_back_is_from_x_to_x(x, rng):
    """In the Metropolis update within Gibbs, the Hastings term is q(x | x)/q(y | x), where the
    symmetric proposal needs none, so long moves are accepted too often."""
    a = rng.normal(0, (2 + 2 * x[1] ** 2) ** -0.5)
    b = rng.normal(x[1], 1)
    log_ratio = (1 + a * a) * (x[1] ** 2 - b * b) + (b - x[1]) ** 2 / 2
    return np.array([a, b if passes(log_ratio, rng) else x[1]])


@bug("MikeXL/bayes/blob/HEAD/R/mcmc.r", check_step, PLANE, "stuck-in-subspace")
def one_normal_for_every_coordinate(x, rng):
    """Its so-called Hamiltonian option adds one and the same normal draw to every coordinate, so
    the chain never leaves a diagonal line through its start."""
    y = x + rng.normal()
    return y if passes((x @ x - y @ y) / 2, rng) else x


@bug(
    "rachel-kt/CSBD-summer-school/blob/HEAD/metropolis_hastings.R",
    check_step,
    GAMMA,
    "hastings-missing",
)
def lognormal_moves_with_normal_densities(x, rng):
    """The candidate is lognormal (centred too low, as one sd is not squared), but the Hastings term
    uses a symmetric normal density, so it cancels and corrects nothing."""
    centre = math.log(x) - math.log1p(0.05 / x**2) / 2
    y = rng.lognormal(centre, math.sqrt(math.log1p(0.05**2 / x**2)))
    there, back = -((y - x) ** 2) / 0.005, -((x - y) ** 2) / 0.005
    return y if passes(log_gamma(y) - log_gamma(x) + there - back, rng) else x


@bug(
    "goetzman-pdx/mcmc/blob/HEAD/metropolis_hastings.R",
    check_step,
    stats.beta(2, 5),
    "not-plain-ratio/term-by-term",
)
def walk_is_corrected_by_a_standard_normal(x, rng):
    """A symmetric walk is given a Hastings term: standard normal densities, new over old."""
    y = rng.normal(x, 1)
    if not 0 < y < 1:
        return x
    change = math.log(y / x) + 4 * math.log((1 - y) / (1 - x)) + (x * x - y * y) / 2
    return y if passes(change, rng) else x


@bug(
    "https://rstudio-pubs-static.s3.amazonaws.com/326688_7c6391b09c034250953a6eeaffcd6a3f.html",
    check_chain,
    stats.cauchy(),
    "candidates-fall-short",
)
def cauchy_by_chi_square_proposals(start, steps, rng):
    """Proposals are chi-square, and the density is cut off at 0, so no draw is negative.
    (It draws its own start, as the source does: a negative one has no proposal.)"""

    def log_flow(a, b):
        half = a / 2
        log_q = (half - 1) * math.log(b) - b / 2 - half * math.log(2) - math.lgamma(half)
        return log_q - math.log1p(a * a)

    x, draws = rng.chisquare(1), []
    for _ in range(steps):
        y = rng.chisquare(x)
        if y / 2 > 0 and passes(log_flow(y, x) - log_flow(x, y), rng):
            x = y
        draws.append(x)
    return draws


@bug(
    "jsvillalbat/VillalbaSebastian_Ejercicio24/blob/HEAD/metropolis.cpp",
    check_step,
    NORMAL,
    None,
)
def each_step_sets_out_from_a_fresh_uniform(x, rng):
    """The state is drawn afresh from U(0, 1) at each step, and the normalising constant has
    slipped inside the exponent."""
    x = rng.random()
    y = x + rng.random() - 0.5
    return y if passes((x * x - y * y) / 2 / math.sqrt(2 * math.pi), rng) else x
