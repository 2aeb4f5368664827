"""Gibbs sweeps."""

import itertools
import math

import numpy as np
from scipy import special, stats

from mcmc_core import models
from mcmc_workbook.checkers import check_chain, check_step
from tests.workbook.checkers.public_bugs import (
    bug,
    normal,
)
from tests.workbook.checkers.solutions import PAIR


@bug(
    "LiangZhisama/Probability-Theory/blob/HEAD/Gibbs采样方法模拟.py",
    check_step,
    normal([2, 4], [1, 1], 0.7),
    "wrong-law(spread)/variance-for-sd",
)
def conditional_variances(x, rng):
    first = rng.normal(2 + 0.7 * (x[1] - 4), 0.51)
    return first, rng.normal(4 + 0.7 * (first - 2), 0.51)


@bug(
    "jdemp/Prob-Models/blob/HEAD/hw5p2.m",
    check_step,
    normal([1, 0], [1, 3], -0.5),
    "wrong-law(spread)/variance-for-sd",
)
def variances_and_always_the_first_y(x, rng):
    first = rng.normal(1 - 0.4 / 6, 11 / 12)
    return first, rng.normal(-0.5 * (first - 1), 2.75)


@bug(
    "jcapitz/CompStats/blob/HEAD/Stat572/homework/inclass_ch14/ex14_7.m",
    check_step,
    normal([1, 2], [2, 1], 0.7),
    "wrong-law(spread)",
)
def one_sd_for_both(x, rng):
    first = 1 + 0.7 * (x[1] - 2) + 0.755**0.5 * rng.normal()
    return first, 2 + 0.35 * (first - 1) + 0.755**0.5 * rng.normal()


@bug(
    "illool/TensorFlow/blob/HEAD/mcmc_gibbs.py",
    check_step,
    normal([5, -1], [1, 2], 0.5),
    "wrong-law(spread)",
)
def covariance_entries_as_sds_and_correlation(x, rng):
    first = rng.normal(5 + 0.5 / 2 * (x[1] + 1), 0.75**0.5)
    return first, rng.normal(-1 + 0.5 * 2 * (first - 5), 0.75**0.5 * 2)


@bug(
    "ActiveState/code/blob/HEAD/recipes/Python/413086_Gibbs_Sampler/recipe-413086.py",
    check_step,
    normal([10, 20], [1, 1], 0.99),
    "old-values",
)
def both_from_the_last_row(x, rng):
    sd = (1 - 0.99**2) ** 0.5
    return rng.normal(10 + 0.99 * (x[1] - 20), sd), rng.normal(20 + 0.99 * (x[0] - 10), sd)


@bug(
    "ankur-manikandan/Playground/blob/HEAD/gibbs_sampling.py",
    check_step,
    normal([5, 5], [1, 1], 0.9),
    "wrong-law(spread)/variance-for-sd",
)
def variances_for_sds(x, rng):
    first = rng.normal(5 + 0.9 * (x[1] - 5), 0.19)
    return first, rng.normal(5 + 0.9 * (first - 5), 0.19)


@bug(
    "tirthasheshpatel/random_python_things/blob/HEAD/gibbs_sampling.py",
    check_step,
    normal([0, 0], [3, 2], 1),
    "wrong-law(spread)",
)
def the_other_variance_with_a_plus(x, rng):
    first = rng.normal(x[1] / 2, 2 + 1 / 3)
    return first, rng.normal(first / 3, 3 + 1 / 2)


@bug("banboooo044/statistics/blob/HEAD/gibbs_sampling.py", check_step, PAIR, "wrong-law(spread)")
def marginal_sd_in_the_conditionals(x, rng):
    first = rng.normal(0.8 * x[1], 1)
    return first, rng.normal(0.8 * first, 1)


@bug(
    "slwu89/MCMC/pull/1",
    check_step,
    normal([1, 2], [1, 1], 0.8),
    "ignores-others",
)
def x_less_itself(x, rng):
    for i, mean in enumerate([1, 2]):
        x[i] = rng.normal(mean + 0.8 * (x[1 - i] - x[1 - i]), 0.6)
    return x


@bug("nimble-dev/nimble/issues/1157", check_step, normal([1, 2], [1, 1], 0.8), "wrong-law(centre)")
def own_mean_for_the_neighbours(x, rng):
    for i, mean in enumerate([1, 2]):
        x[i] = rng.normal(mean + 0.8 * (x[1 - i] - mean), 0.6)
    return x


def log_ramp(x):
    inside = (x[0] >= 0) & (x[0] <= 2) & (x[1] >= 0) & (x[1] <= 2)
    return np.where(inside, np.log(np.where(inside, 2 * x[0] + 3 * x[1] + 2, 1)), -np.inf)[()]


def draw_ramp(rng, size):
    part = rng.choice(3, size, p=[2 / 7, 3 / 7, 2 / 7])  # the terms in x, in y, and the constant
    u = rng.random((size, 2))
    return 2 * np.where(part[:, None] == np.arange(2), u**0.5, u)


@bug(
    "ErickS12/Mineria-de-datos/blob/HEAD/Gibbs.py",
    check_step,
    models.JointTarget("ramp", log_ramp, draw_ramp, (None, None)),
    "wrong-form",
)
def lower_root_and_old_values(x, rng):
    """Inverts each conditional CDF with the wrong root of the quadratic, which leaves the support.
    Both coordinates are also drawn given the old values."""
    a, b = 3 * x[1] + 2, x[0] + 1
    first = -(a + max(0, a * a + 8 * rng.random() * (a + 2)) ** 0.5) / 2
    second = -2 * (b + max(0, b * b + 3 * rng.random() * (2 * b + 3)) ** 0.5) / 3
    return first, second


@bug(
    "anilhakanyarici/computational-physics/blob/HEAD/gibbs_sampling.py",
    check_step,
    normal([5, 5], [1, 1], 0.9),
    "wrong-law(spread)/variance-for-sd",
)
def schur_complement_as_the_sd(x, rng):
    """Each conditional's variance is passed as its standard deviation."""
    first = rng.normal(5 + 0.9 * (x[1] - 5), 0.19)
    return first, rng.normal(5 + 0.9 * (first - 5), 0.19)


@bug(
    "deep11194g/stochastic_ex/blob/HEAD/gibbs_sampling.py",
    check_step,
    normal([3, 2], [4, 9], 3),  # the law that the two slopes and the first variance determine
    "wrong-law(spread)",
)
def second_variance_uses_rho_squared(x, rng):
    """The second conditional has variance 9/4 in place of 27/4, so no joint law has both."""
    first = rng.normal(3 + (x[1] - 2) / 3, 3**0.5)
    return first, rng.normal(2 + 0.75 * (first - 3), 1.5)


def independent(log_f, *laws):
    def draw(rng, size):
        return np.column_stack([law.rvs(size, random_state=rng) for law in laws])

    return models.JointTarget(log_f.__name__, log_f, draw, laws)


def normal_model(data, weight, shape, scale):
    """The posterior of (mean, variance), given N(0, variance / weight) and inverse-gamma priors."""
    weight += len(data)
    centre, shape = data.sum() / weight, shape + len(data) / 2
    scale += (data @ data - weight * centre**2) / 2

    def log_f(x):
        if x[1] <= 0:
            return -math.inf
        return -(shape + 1.5) * math.log(x[1]) - (scale + weight * (x[0] - centre) ** 2 / 2) / x[1]

    def draw(rng, size):
        variance = scale / rng.gamma(shape, size=size)
        return np.column_stack([rng.normal(centre, np.sqrt(variance / weight)), variance])

    width = (scale / shape / weight) ** 0.5
    laws = stats.t(2 * shape, centre, width), stats.invgamma(shape, 0, scale)
    return models.JointTarget("mean and variance", log_f, draw, laws)


HEIGHTS = np.array([2.9, 1.2, 2.3, 0.4, 3.1, 1.8, 2.6, 1.5])


@bug(
    "tanvzr/ds/blob/HEAD/gibbs.R",
    check_step,
    normal_model(HEIGHTS, 0.001, 0.5, 0.5),
    "wrong-law(shape)",
)
def variance_forgets_the_coefficient(x, rng):
    """The coefficient's prior scales with the variance, but the variance's conditional leaves that
    prior out: its shape is too small by p/2, and its scale lacks the prior's square."""
    weight = len(HEIGHTS) + 0.001
    mean = rng.normal(HEIGHTS.sum() / weight, (x[1] / weight) ** 0.5)
    scale = 0.5 + np.sum((HEIGHTS - mean) ** 2) / 2
    return mean, scale / rng.gamma(0.5 + len(HEIGHTS) / 2)


LOG_RAIN = np.array([2.1, -0.4, 1.3, 3.2, 0.2, 1.9, 2.8, -1.0, 1.1, 2.4, 0.7, 1.5])


@bug(
    "Sinbad-The-Sailor/Bayesian-Methods/blob/HEAD/gibbs_sampling.py",
    check_step,
    normal_model(LOG_RAIN, 1, 0, 0),
    "wrong-law(shape,rate)",
)
def two_priors_for_one_mean(x, rng):
    """The mean's conditional uses a prior that scales with the variance. The variance's conditional
    leaves that prior out, so it lacks a degree of freedom and the prior's square."""
    n = len(LOG_RAIN)
    variance = np.sum((LOG_RAIN - x[0]) ** 2) / rng.chisquare(n)
    return rng.normal(LOG_RAIN.sum() / (n + 1), (variance / (n + 1)) ** 0.5), variance


def log_two_coins(x):
    return float(stats.beta.logpdf(x, 6, 10).sum())


@bug(
    "NetherNova/RScripts/blob/HEAD/gibbs.R",
    check_step,
    independent(log_two_coins, stats.beta(6, 10), stats.beta(6, 10)),
    "no-randomness",
)
def density_in_place_of_a_draw(x, rng):
    """Each coordinate is set to the value of a conditional density, not drawn from it, so nothing
    is random. The second also uses the first one's conditional."""
    first = x[0] ** 5 * (1 - x[0]) ** 9
    return first, first**5 * (1 - first) ** 9


@bug(
    "hlalit/Random-Walk/blob/HEAD/gibbs_sampling.py",
    check_step,
    normal([0, 0], [1, 1], 0.9),
    "wrong-law(spread)/variance-for-sd",
)
def one_less_rho_squared_without_a_root(x, rng):
    """Each conditional's variance is passed as its standard deviation."""
    first = rng.normal(0.9 * x[1], 1 - 0.9**2)
    return first, rng.normal(0.9 * first, 1 - 0.9**2)


@bug(
    "ACFaul/Sampling-Matlab/blob/HEAD/Gibbs.m",
    check_chain,
    normal([2, 3], [1, 3], 1.5),
    "wrong-law(centre)",
)
def second_conditional_has_the_wrong_slope(x, steps, rng):
    """The second coordinate's conditional mean is 2 + a/2, where it should be 1.5 a.
    (Recording a draw after each single update is by design.)"""
    (a, b), draws = x, []
    for turn in range(steps):
        if turn % 2:
            a = rng.normal((b + 1) / 2, 0.5)
        else:
            b = 2 + rng.normal(a / 2, 0.75**0.5)
        draws.append((a, b))
    return draws


@bug("joanneim/code_samples/blob/HEAD/gibbs_sampler.R", check_step, PAIR, "old-values")
def every_block_given_the_last_sweep(x, rng):
    """Each block is drawn given the previous sweep's values, not the newest ones."""
    return np.array([rng.normal(0.8 * x[1], 0.6), rng.normal(0.8 * x[0], 0.6)])


@bug(
    "anhnguyendepocen/AMCM/blob/HEAD/gibbs_sampler.R",
    check_step,
    normal([0, 0], [1, 1], 0.3),
    "wrong-law(centre,spread)/variance-for-sd",
)
def divides_by_the_other_coordinate(x, rng):
    """Misplaced brackets make each conditional mean 0.3 divided by the other coordinate, not times
    it. The conditional variance is also passed as the standard deviation."""
    a = rng.normal(0.3 / x[1], 0.91)
    return np.array([a, rng.normal(0.3 / a, 0.91)])


@bug(
    "dongzhuoyao/bayesianbox/blob/HEAD/gibbs_sampling/gibbs_sampling.py",
    check_step,
    normal([5, 5], [1, 1], 0.9),
    "wrong-law(spread)/variance-for-sd",
)
def conditional_variance_as_the_scale(x, rng):
    """Each conditional's variance is passed as its standard deviation. (Each slope also divides by
    the wrong variance, which does nothing here, as the two are equal.)"""
    a = rng.normal(5 + 0.9 * (x[1] - 5), 0.19)
    return np.array([a, rng.normal(5 + 0.9 * (a - 5), 0.19)])


@bug(
    "wiseodd/MCMC/blob/HEAD/algo/gibbs_sampling.py",
    check_step,
    stats.multivariate_normal([5, 5], [[1, 0.9], [0.9, 1]]),
    "wrong-law(spread)/variance-for-sd",
)
def variance_for_each_scale(x, rng):
    """Each conditional's variance is passed as its standard deviation. (The slopes also divide by
    the wrong variance, which has no effect on this target.)"""
    a = rng.normal(5 + 0.9 * (x[1] - 5), 0.19)
    return np.array([a, rng.normal(5 + 0.9 * (a - 5), 0.19)])


@bug("yiminghu/AnnoPred/pull/4", check_step, PAIR, "wrong-law(spread)/variance-for-sd")
def effects_drawn_with_the_variance(x, rng):
    """Each Gibbs update passes the conditional variance as the standard deviation."""
    a = 0.8 * x[1] + 0.36 * rng.normal()
    return np.array([a, 0.8 * a + 0.36 * rng.normal()])


WINDOW = np.linspace(-1, 1, 41)


@bug(
    "razvanmarinescu/inverse_problems/blob/HEAD/examples/stochastic_optimisation/Gibbsfunc.m",
    check_step,
    PAIR,
    "update-loses-target",
)
def conditional_on_a_moving_window(x, rng):
    """Each conditional is cut to a grid within 1 of the current value, with no correction, and
    the index found is turned into a position without subtracting 1, which shifts every draw up."""
    x = np.array(x, float)
    for i in (1, 0):
        weights = np.exp(-((x[i] + WINDOW - 0.8 * x[1 - i]) ** 2) / 0.72)
        weights[0] = 0
        cdf, u = weights.cumsum() / weights.sum(), rng.random()
        low, middle, high = 1, 20.5, 41
        for _ in range(6):
            low, high = (low, middle) if u < cdf[int(middle + 0.5) - 1] else (middle, high)
            middle = (low + high) / 2
        x[i] += 0.05 * middle - 1
    return x


def regime_path(switches, rng):
    """Four regimes after an unseen one, which is 1 with chance 0.1."""
    path = [int(rng.random() < 0.1)]
    for _ in range(4):
        path.append(path[-1] ^ int(rng.random() < switches[path[-1]]))
    return path[1:]


def log_regimes(x):
    p, q = x[:2]
    if not (0 < p < 1 and 0 < q < 1 and all(s in (0, 1) for s in x[2:])):
        return -math.inf
    moves, path = np.array([[1 - p, p], [q, 1 - q]]), np.array(x[2:], int)
    chance = ([0.9, 0.1] @ moves)[path[0]] * moves[path[:-1], path[1:]].prod()
    return math.log(chance) - math.log(p * (1 - p) * q * (1 - q)) / 2


def draw_regimes(rng, size):
    return np.array([[*pair, *regime_path(pair, rng)] for pair in rng.beta(0.5, 0.5, (size, 2))])


@bug(
    "xquanbin/metropolis_hastings/blob/HEAD/gibbs_sampling.py",
    check_step,
    models.JointTarget("regimes", log_regimes, draw_regimes, (None,) * 6),
    "wrong-form",
)
def transition_counts_transposed(x, rng):
    """The conditional of a row of the transition matrix counts moves into its regime in place of
    moves out of it, and leaves out the move into the first regime. (Restated with no data.)"""
    path, counts = regime_path(x[:2], rng), np.full((2, 2), 0.5)
    for before, after in itertools.pairwise(path):
        counts[after, before] += 1
    p, q = rng.beta(counts[0, 1], counts[0, 0]), rng.beta(counts[1, 0], counts[1, 1])
    return np.array([p, q, *path])


@bug("pymc-devs/pymc/pull/5816", check_step, PAIR, "update-loses-target")
def slice_ends_keep_stale_coordinates(x, rng):
    """The right end starts a whole width away, wherever the left is. Once tuning is over, the
    ends keep the last bracket of earlier coordinates, so stepping out tests points off the line."""

    def log_f(z):
        return -(z[0] ** 2 - 1.6 * z[0] * z[1] + z[1] ** 2) / 0.72

    point, left, right = (np.array(x, float) for _ in range(3))
    for i in range(2):
        level = log_f(point) - rng.exponential()
        left[i], right[i] = x[i] - rng.random(), x[i] + 1
        while log_f(left) >= level:
            left[i] -= 1
        while log_f(right) >= level:
            right[i] += 1
        point[i] = rng.uniform(left[i], right[i])
        while log_f(point) < level:
            (right if point[i] > x[i] else left)[i] = point[i]
            point[i] = rng.uniform(left[i], right[i])
    return point


RATE_CHANGE_SUMS = np.random.default_rng(0).poisson(np.repeat([5, 10], 100)).cumsum()


def rate_change_log(point):
    """The two rates and the change point, with the rates' hyperparameters integrated out."""
    early, late, k = point
    if min(early, late) <= 0 or k != int(k) or not 1 <= k < 200:
        return -math.inf
    before = RATE_CHANGE_SUMS[int(k) - 1]
    parts = (early, before, k), (late, RATE_CHANGE_SUMS[-1] - before, 200 - k)
    return sum((s - 0.5) * math.log(r) - n * r - math.log1p(r) / 2 for r, s, n in parts)


def rate_change_draw(rng, size):
    ks, before = np.arange(1, 200), RATE_CHANGE_SUMS[:-1]
    shapes = np.column_stack([before, RATE_CHANGE_SUMS[-1] - before]) + 0.5
    spans = np.column_stack([ks, 200 - ks])
    chances = special.softmax((special.gammaln(shapes) - shapes * np.log(spans)).sum(axis=1))
    draws = np.empty((0, 3))
    while len(draws) < size:
        at = rng.choice(199, 4 * size, p=chances)
        rates = rng.gamma(shapes[at], 1 / spans[at])
        kept = rng.random(4 * size) < (1 + rates).prod(axis=1) ** -0.5
        draws = np.vstack([draws, np.column_stack([rates, ks[at]])[kept]])
    return draws[:size]


RATE_CHANGE = models.JointTarget("change point", rate_change_log, rate_change_draw, (None,) * 3)


@bug(
    "jntrcs/Fun-in-R/blob/HEAD/BayesChangePoint.R",
    check_step,
    RATE_CHANGE,
    "update-loses-target",
)
def change_point_log_weight_loses_its_brackets(x, rng):
    """The change point's log weight has late - early * j for (late - early) * j. With no late
    period, the late rate's shape counts all the data. (Hyperparameters are drawn first.)"""
    k, total = int(x[2]), RATE_CHANGE_SUMS[-1]
    hyper = rng.gamma(0.5, 1 / (np.asarray(x[:2]) + 1))
    before = RATE_CHANGE_SUMS[k - 1]
    early = rng.gamma(0.5 + before, 1 / (k + hyper[0]))
    late = rng.gamma(0.5 + (total if k == 200 else total - before), 1 / (200 - k + hyper[1]))
    ks = np.arange(1, 201)
    logs = late - early * ks + RATE_CHANGE_SUMS * math.log(early / late)
    return np.array([early, late, rng.choice(ks, p=special.softmax(logs))])
