"""Rejection samplers and direct draws."""

import math

import numpy as np
from scipy import stats

from mcmc_core import models
from mcmc_core.models.normal_mixture import NormalMixture
from mcmc_workbook.checkers import check_sampler
from tests.workbook.checkers.public_bugs import (
    PAGES,
    bug,
    by_rejection,
    normal,
    tabulated,
)
from tests.workbook.checkers.solutions import BETA, NORMAL, POISSON, log_normal


@bug(
    "sjspielman/pyvolve/issues/3",
    check_sampler,
    stats.gamma(2, scale=0.5),
    "wrong-law(rate)/rate-for-scale",
)
def rate_as_scale(size, rng):
    return rng.gamma(2, 2, size)


@bug("probml/pmtk3/issues/61", check_sampler, stats.halfnorm(), "height-decides-nothing")
@by_rejection
def log_density_over_log_hull(rng):
    x = rng.exponential()
    return x, rng.random() <= (-x * x / 2) / (0.5 - x)


@bug("JayH000/Section-7-B/blob/HEAD/Task3/A.py", check_sampler, stats.truncexpon(5), "low-envelope")
@by_rejection
def low_box(rng):
    x = rng.uniform(0, 5)
    return x, rng.random() < math.exp(-x) / 0.3


@bug("jimmychou0704/Simulation", check_sampler, NORMAL, "returns-height")
@by_rejection
def returns_the_height(rng):
    x, u = -math.log(1 - rng.random()), rng.random()
    kept = u <= math.exp(-((x - 1) ** 2) / 2)
    return (u if kept and rng.random() >= 0.5 else -u), kept


@bug(
    "Nelson5923/Algorithm-Script/blob/HEAD/Numerical-Analysis/"
    "Normal-Sampling-with-Accept-Reject-Method.R",
    check_sampler,
    stats.truncnorm(3, math.inf),
    "envelope-multiplied",
)
@by_rejection
def no_brackets_round_the_envelope(rng):
    u, x = rng.random(), 3 - math.log(rng.random()) / 3
    return x, u <= 3 * math.exp(4.5 - x * x / 2) * 3 * math.exp(-3 * (x - 3))


@bug(  # the copy of the post "Ultimate R Recursion" in this collection
    "https://huggingface.co/datasets/nvidia/Nemotron-CC-Math-v1",
    check_sampler,
    stats.rayleigh(scale=0.75**0.5),
    "keeps-all",
)
def returns_the_candidates(size, rng):
    _, x = rng.random(size), rng.exponential(size=size)
    return x


@bug(PAGES + "Rejection Sampling", check_sampler, NORMAL, "low-envelope")
@by_rejection
def normalised_peak_for_a_bare_bell(rng):
    x, u = rng.uniform(-4, 4), rng.random()
    return x, u <= math.exp(-x * x / 2) / 0.39894


@bug(
    PAGES + "Problems Getting mhsample to Work",
    check_sampler,
    normal([10, 20], [3, 3], 2.7),
    "wrong-covariance/covariance-for-root",
)
def times_the_covariance(size, rng):
    return [10, 20] + rng.normal(size=(size, 2)) @ [[3, 2.7], [2.7, 3]]


@bug(
    "aorursy/KT_dataset_py/blob/HEAD/ukveteran_simple-gibbs-sampler-jma.py",
    check_sampler,
    stats.norm(10, 5**0.5),
    None,
)
def conditionals_of_no_joint_law(size, rng):
    y = rng.random(size)
    for _ in range(10):
        x = rng.normal(10 + (y - 20) / 3, 2)
        y = rng.normal(20 + (x - 10) / 2, 3)
    return x


MASSES = np.array([0.06] * 5 + [0.15, 0.13, 0.14, 0.15, 0.13] + [0] * 10)


@bug(
    "ethanyanjq/EE511/blob/HEAD/HW3/Problem5.py",
    check_sampler,
    stats.rv_discrete(values=(np.arange(1, 21), MASSES))(),
    "off-by-one",
)
@by_rejection
def position_for_value(rng):
    k = rng.integers(20)
    return k, rng.random() <= MASSES[k] / 0.2


@bug(
    "A-Humble-Joker/Sampling/blob/HEAD/Reject_Sam.m", check_sampler, NORMAL, "candidates-fall-short"
)
@by_rejection
def positive_candidates_only(rng):
    x = -math.log(1 - rng.random()) / 2
    return x, rng.random() < math.exp(-x * x / 2) / math.tau**0.5 / (6 * math.exp(-2 * x))


@bug(
    "realVinayak/PHSX815_Week5/blob/HEAD/rejection_sampling.py",
    check_sampler,
    stats.anglit(0.5, 2 / math.pi),  # the density (π/2) sin πx
    "low-envelope",
)
@by_rejection
def box_of_height_one(rng):
    x, u = rng.random(), rng.random()
    return x, u <= math.pi / 2 * math.sin(math.pi * x)


@bug(
    "https://math.stackexchange.com/questions/4812410",
    check_sampler,
    stats.truncnorm(-2, 2),
    "height-not-uniform",
)
@by_rejection
def height_from_the_range_of_x(rng):
    x, height = -2 + 4 * rng.random(), -2 + 4 * rng.random()
    return x, height <= math.exp(log_normal(x)) / math.tau**0.5


@bug(
    PAGES + "Ratio-of-Uniforms Distribution in R",
    check_sampler,
    stats.expon(),
    None,
)
@by_rejection
def sides_of_the_box_swapped(rng):
    u, v = rng.uniform(0, 1), rng.uniform(0, 2 / math.e)
    return u / v, v * v <= math.exp(-u / v)


@bug(
    "KOSHVENDRA/assignment-4/blob/HEAD/rejection.py",
    check_sampler,
    stats.halfnorm(),
    "keeps-outside",
)
@by_rejection
def height_against_a_random_share_of_f(rng):
    """Candidates are -log(10u), so most are negative, where f is not set to 0. The height is
    compared with f times a second uniform, not with f."""
    x = -math.log(10 * (1 - rng.random()))
    height = rng.random() * 1.5 * math.exp(-x)
    return x, height < rng.random() * (2 / math.pi) ** 0.5 * math.exp(-x * x / 2)


def two_bumps(x):
    return (np.exp(-((x - 30) ** 2) / 200) / 10 + np.exp(-((x - 80) ** 2) / 800) / 20) / ROOT_TAU


ROOT_TAU, EDGES = math.tau**0.5, np.linspace(0, 200, 4001)


BUMPS = stats.rv_histogram((two_bumps(EDGES[1:] - 0.025), EDGES), density=True)()


@bug("minggli/python-pp/blob/HEAD/rejection.py", check_sampler, BUMPS, "density-or-flat-envelope")
def uniform_candidates_under_a_normal_envelope(size, rng):
    """Candidates are uniform, but the envelope in the test is a normal curve. Its constant also
    starts too low and is raised on the way, while the early draws are kept."""
    draws, factor = [], 3
    while len(draws) < size:
        x = rng.uniform(0, 200)
        roof, height = factor * math.exp(-((x / 200) ** 2) / 2) / (200 * ROOT_TAU), two_bumps(x)
        factor += bool(height > roof)
        if rng.uniform(0, roof) <= height:
            draws.append(x)
    return draws


@bug(
    "ukleon123/statistics/blob/HEAD/RejectionSampling.py",
    check_sampler,
    NORMAL,
    "candidates-fall-short",
)
@by_rejection
def box_as_wide_as_one_over_its_height(rng):
    """Candidates cover only -2.51 to 2.51, so the tails are cut. The height stops at 0.999."""
    x = rng.uniform(-1, 1) * math.tau**0.5
    return x, rng.uniform(0, 0.999) <= math.exp(-x * x / 2)


@bug("msharp/elixir-statistics/pull/29", check_sampler, stats.beta(2, 6), "low-envelope")
@by_rejection
def roof_at_one(rng):
    """The envelope is 1, below the density's peak of 2.8, so the top is cut flat."""
    x = rng.random()
    return x, 42 * x * (1 - x) ** 5 > rng.random()


@bug(
    "elena-sharova/samplepy/blob/HEAD/rejection.py",
    check_sampler,
    stats.truncexpon(2, scale=0.5),
    "height-not-uniform",
)
@by_rejection
def heights_start_at_the_minimum(rng):
    """The height is uniform from min f, not from 0, so the draws follow f - min f."""
    x = rng.random()
    return x, rng.uniform(2 * math.exp(-2), 2) <= 2 * math.exp(-2 * x)


@bug(
    "astronomerdamo/pyreject/blob/HEAD/rejection.py",
    check_sampler,
    stats.truncpareto(0.35, 2),
    "candidates-fall-short",
)
def limits_always_taken_as_exponents(size, rng):
    """With linear limits a and b, candidates are still 10 ** uniform(a, b): they lie outside the
    support, and the proposal's density is left out of the test."""
    draws = []
    while len(draws) < size:
        x = 10 ** rng.uniform(1, 2, 10_000)
        draws += x[1.1 * rng.random(len(x)) <= x**-1.35].tolist()
    return draws[:size]


HILLS = NormalMixture([0.3, 0.7], [-3, 5], 1.5)


@bug(
    "https://luvoatiger.notion.site/Rejection-Importance-Sampling-843ed822f49344c58187a4b315349c67",
    check_sampler,
    models.Target("two hills", HILLS.logpdf, HILLS),
    "density-or-flat-envelope",
)
@by_rejection
def sd_missing_from_the_exponents(rng):
    """The coded density leaves the sd of 1.5 out of both exponents, so each mode is too narrow."""
    x = rng.uniform(-8, 12)
    bells = 0.3 * math.exp(-((x + 3) ** 2) / 2) + 0.7 * math.exp(-((x - 5) ** 2) / 2)
    return x, rng.random() <= bells / (1.5 * math.tau**0.5) / (4 / 20)


@bug(PAGES + "Rejection Sampling with Python", check_sampler, stats.truncnorm(0, 3), "low-envelope")
@by_rejection
def roof_below_the_normal_peak(rng):
    """The envelope, 0.3, is too low: the density reaches 0.399, so its peak is flattened."""
    x = 3 * rng.random()
    return x, rng.random() <= math.exp(-x * x / 2) / math.tau**0.5 / 0.3


@bug(
    "vertgenlab/gonomics/blob/1741f317bda4b9aabf7a608601b331fd532371a1/numbers/Monte_Carlo.go",
    check_sampler,
    BETA,
    "returns-density",
)
@by_rejection
def returns_the_density(rng):
    """It returns the density at the accepted point in place of the point, and the box is always
    the unit square, lower than the density's peak."""
    x = rng.random()
    height = 12 * x * x * (1 - x)
    return height, rng.random() < height


TAU = 10


LOW, HIGH = 0.5 - math.sqrt(TAU / (TAU + 2)) / 2, 0.5 + math.sqrt(TAU / (TAU + 2)) / 2


def chance_of_keeping(share):
    return 1 - share + (2 * (TAU + 1) * share - 1) / (share * (TAU + 2) ** 2)


@bug(
    "celeritas-project/celeritas/pull/888",
    check_sampler,
    tabulated(lambda share: np.log(chance_of_keeping(share) / share), LOW, HIGH),
    "keeps-above",
)
@by_rejection
def rejects_with_the_chance_of_keeping(rng):
    """The test is reversed: a candidate is thrown away with the chance that it should be kept."""
    share = LOW * (HIGH / LOW) ** rng.random()
    return share, rng.random() >= chance_of_keeping(share)


@bug(
    "angelo6792/PHSX815_Week5/blob/1c21d6738106f1c110d00afa44f1da8c40b1ba04/Python/RayleighRandom.py",
    check_sampler,
    stats.rayleigh(scale=0.1),
    None,
)
@by_rejection
def rayleigh_envelope_with_a_gaussians_proposals(rng):
    """With the exponential option, the envelope has a factor x that the proposals lack.
    Their left tail is negative, where two negative densities give a positive ratio."""
    tail = math.sqrt(2 / math.pi) * (1 - math.exp(-3 / 8))
    share = tail / (2 * tail + 0.5 / math.sqrt(2 * math.pi))
    piece, u = rng.random(2)
    far = -2 * math.log(u * math.exp(-1 / 2) + (1 - u) * math.exp(-1 / 8))
    x = -far if piece <= share else far if piece >= 1 - share else u / 4
    decay = math.exp(1 / 8 - x / 2) if x >= 0.25 else 1
    return x, rng.random() <= math.exp(-50 * x * x) / decay


@bug(
    "https://git.arthurdanjou.fr/arthur/ArtStudies/raw/commit/"
    "bcb8c66a9dc6f1cc4ddce00a04bdfeeaeeefaac4/M1/Monte%20Carlo%20Methods/Exercise2.rmd",
    check_sampler,
    POISSON,
    "off-by-one",
)
@by_rejection
def arrivals_counted_with_the_late_one(rng):
    """The count includes the first arrival after time 1, so each draw is one too large."""
    count, clock = 0, 0.0
    while clock <= 1:
        count, clock = count + 1, clock + rng.exponential(1 / 4)
    return count, True


@bug(
    "https://stats.stackexchange.com/questions/469249",
    check_sampler,
    stats.pareto(4, scale=38),
    "not-inverse-cdf/wrong-law(scale)",
)
def pareto_scale_inside_the_root(size, rng):
    """The inverse distribution function takes the fourth root of the scale too."""
    return (38 / (1 - rng.random(size))) ** 0.25


@bug(
    "aelieber1/PHSX815_Week5/blob/HEAD/Homework_5.py",
    check_sampler,
    stats.truncnorm(-3, 3),
    "candidates-fall-short+density-or-flat-envelope",
)
@by_rejection
def flat_height_over_a_sine_envelope(rng):
    """With the exponential option, a NaN weight leaves only the proposal's flat middle piece.
    The ratio is a constant over the sine envelope, and never uses the plotted normal target."""
    x = rng.uniform(-0.75, 0.75)
    envelope = 0.02 + math.sin(2 * x) * math.sin(3 * x)
    return x, rng.random() <= 1 / math.sqrt(2 * math.pi) / envelope


@bug(
    "https://forums.miniscript.org/d/80-why-doesn-t-this-normally-distributed-prng-code-work",
    check_sampler,
    NORMAL,
    "wrong-formula",
)
def box_muller_times_its_own_uniform(size, rng):
    """The radius is multiplied by the uniform that made it."""
    u, v = rng.random((2, size))
    return u * np.sqrt(-2 * np.log(u)) * np.cos(2 * np.pi * v)
