"""Hamiltonian and Langevin samplers."""

import math

import numpy as np
from scipy import stats

from mcmc_core import models
from mcmc_core.models.normal_mixture import NormalMixture
from mcmc_workbook.checkers import check_chain, check_step
from tests.workbook.checkers.public_bugs import (
    PLANE,
    bug,
    normal,
    passes,
)
from tests.workbook.checkers.solutions import NORMAL, PAIR, log_normal


def leapfrog(x, p, size=0.9, steps=2):
    for _ in range(steps):
        p -= size * x / 2
        x += size * p
        p -= size * x / 2
    return x, p


@bug("AdamCobb/hamiltorch/issues/5", check_chain, NORMAL, "drops-rejections")
def hmc_keeps_acceptances(x, steps, rng):
    draws = [x]
    for _ in range(steps):
        y, end = leapfrog(x, p := rng.normal())
        if passes((x * x + p * p - y * y - end * end) / 2, rng):
            draws.append(x := y)
    return draws


@bug("kazewong/flowMC/issues/78", check_chain, NORMAL, "random-ratio")
def energy_from_before_the_new_momentum(x, steps, rng):
    energy, draws = (x * x + rng.normal() ** 2) / 2, []
    for _ in range(steps):
        y, end = leapfrog(x, rng.normal())
        if passes(energy - (proposed := (y * y + end * end) / 2), rng):
            x, energy = y, proposed
        draws.append(x)
    return draws


@bug("bob-carpenter/walnuts/issues/27", check_step, NORMAL, "always-accepts")
def new_energy_less_itself(x, rng):
    y, end = leapfrog(x, rng.normal())
    new = -(y * y + end * end) / 2
    return y if passes(new - new, rng) else x


@bug("blackjax-devs/blackjax/issues/46", check_step, NORMAL, "not-reciprocal/either-part")
def kinetic_energy_of_the_position(x, rng):
    y, end = leapfrog(x, rng.normal())
    return y if passes((x * x + x * x - y * y - end * end) / 2, rng) else x


@bug("GPflow/GPflow/issues/894", check_step, NORMAL, "lost-factor")
def only_the_prior_is_updated(x, rng):
    y, end = leapfrog(x, p := rng.normal())
    return y if passes((x * x - y * y) / 8 + (p * p - end * end) / 2, rng) else x


@bug("Ciela-Institute/caustics/pull/388", check_step, NORMAL, "always-accepts")
def langevin_with_no_test(x, rng):
    return x - x / 2 + rng.normal()


@bug("bat/BAT.jl/issues/532", check_step, NORMAL, "hastings-scaled")
def correction_for_another_step_size(x, rng):
    y = x - x / 2 + rng.normal()
    return y if passes(log_normal(y) - log_normal(x) + (y * y - x * x) / 4, rng) else x


@bug("CUQI-DTU/CUQIpy/issues/494", check_step, stats.beta(0.5, 0.5), "accepts-outside")
def nan_ratio_is_accepted(x, rng):
    def centre(x):
        return x + 0.025 * (1 / (1 - x) - 1 / x) if 0 < x < 1 else math.nan

    y = centre(x) + 0.1**0.5 * rng.normal()
    if math.isnan(y):
        return x
    log_f = -math.log(y * (1 - y) / (x * (1 - x))) / 2 if 0 < y < 1 else -math.inf
    log_q = ((y - centre(x)) ** 2 - (x - centre(y)) ** 2) / 0.2
    return y if passes(min(0, log_f + log_q), rng) else x


@bug("google-research/ibc/issues/6", check_step, NORMAL, "noise-mismatches-drift+always-accepts")
def noise_scaled_like_the_gradient(x, rng):
    return x - 0.1 * (0.5 * x + rng.normal())


@bug("TuringLang/AdvancedMH.jl/pull/96", check_step, NORMAL, "hastings-mismatched")
def gradient_flipped_in_log_q(x, rng):
    y = x - x / 2 + rng.normal()
    log_q = ((y - 1.5 * x) ** 2 - (x - 1.5 * y) ** 2) / 2
    return y if passes(log_normal(y) - log_normal(x) + log_q, rng) else x


@bug(
    "luiarthur/ucsc_litreview/blob/HEAD/sandbox/hmc/langevinMC.R",
    check_step,
    NORMAL,
    "hastings-inverted",
)
def to_and_from_swapped(x, rng):
    def log_q(to, source):
        return -((source - to + 0.5 * to) ** 2) / 2

    y = x - 0.5 * x + rng.normal()
    ratio = math.exp(log_normal(y) + log_q(x, y) - log_normal(x) - log_q(y, x))
    return y if ratio > rng.random() else x


@bug("tqchen/ML-SGHMC/blob/HEAD/matlab/figure1/hmc.m", check_step, NORMAL, "hastings-scaled")
def kinetic_energy_times_the_mass(x, rng):
    y, p = x, rng.normal() * 2**0.5
    before = p * 2 * p / 2 - log_normal(x)
    for _ in range(5):
        p -= y * 0.3 / 2
        y += p / 2 * 0.3
        p -= y * 0.3 / 2
    after = p * 2 * p / 2 - log_normal(y)
    return x if math.exp(before - after) < rng.random() else y


@bug("bkmi/mcmc/blob/HEAD/metropolis.py", check_step, PLANE, "hastings-scaled")
def q_keeps_its_default_step(x, rng):
    def q(source, to, tau=1):
        return math.exp(-np.sum((to - source + tau * source) ** 2) / (4 * tau))

    tau = 0.5
    y = x - tau * x + (2 * tau) ** 0.5 * rng.normal(size=2)
    return y if rng.random() < math.exp((x @ x - y @ y) / 2) * q(y, x) / q(x, y) else x


@bug(
    "GeorgiosAliatimis/MCMC_Sprint/blob/HEAD/HMC.R",
    check_step,
    PLANE,
    "hastings-scaled/or-density",
)
def kinetic_energy_without_the_half(x, rng):
    """The ratio uses p·p for the kinetic energy, not p·p/2. The gradient is also summed over the
    coordinates, which alone would be valid."""
    fresh = rng.normal(size=2)
    (a, b), (p, q) = map(float, x), fresh.tolist()
    for _ in range(20):
        p, q = p - 0.025 * (a + b), q - 0.025 * (a + b)
        a, b = a + 0.05 * p, b + 0.05 * q
        p, q = p - 0.025 * (a + b), q - 0.025 * (a + b)
    gain = (x @ x - a * a - b * b) / 2 + fresh @ fresh - p * p - q * q
    return np.array([a, b]) if passes(gain, rng) else x


OBSERVED = np.random.default_rng(0).normal(3, 2, 1000)


SHARPNESS = 1 + len(OBSERVED) / 4


CENTRE, MEDIAN = float(OBSERVED.sum() / 4 / SHARPNESS), float(np.median(OBSERVED))


@bug(
    "jwsohn612/toy_examples/blob/HEAD/HMC.R",
    check_chain,
    stats.norm(CENTRE, SHARPNESS**-0.5),
    "ignores-state",
)
def every_trajectory_from_the_median(start, steps, rng):
    """The current state is never updated: every HMC step starts from the median of the data."""
    fresh = rng.normal(size=steps)
    y, p = np.full(steps, MEDIAN), fresh
    for _ in range(50):
        p = p - 0.005 * SHARPNESS * (y - CENTRE)
        y = y + 0.01 * p
        p = p - 0.005 * SHARPNESS * (y - CENTRE)
    gain = (SHARPNESS * ((MEDIAN - CENTRE) ** 2 - (y - CENTRE) ** 2) + fresh**2 - p**2) / 2
    return np.where(rng.random(steps) < np.exp(gain), y, MEDIAN)


@bug("gionuno/metropolis_langevin/blob/HEAD/main.py", check_chain, PLANE, "retries-until-accepted")
def langevin_trail_of_acceptances(x, steps, rng):
    """Rejections are not recorded as repeats. Each density is also divided by a running total that
    grows between the two in the ratio, and the drift is scaled by one less that share."""
    total = np.exp(-(rng.uniform(-2, 2, (100, 2)) ** 2).sum(axis=1) / 2).sum()

    def share_and_centre(x):
        nonlocal total
        total += (f := math.exp(-x @ x / 2))
        return f / total, x - (1 - f / total) * x / 2

    draws = [x]
    while len(draws) < steps:
        here, ahead = share_and_centre(x)
        y = ahead + rng.normal(size=2)
        there, back = share_and_centre(y)
        hastings = math.exp(((y - ahead) @ (y - ahead) - (x - back) @ (x - back)) / 2)
        if rng.random() <= there / here * hastings:
            draws.append(x := y)
    return draws


@bug(
    "TurboFreeze/sghmc/blob/HEAD/hmc.py",
    check_chain,
    NORMAL,
    None,
)
def friction_and_one_batch_for_ever(x, steps, rng):
    """Friction makes the leapfrog irreversible and shrinks volume, yet the plain HMC test follows.
    The batch never advances, so one observation stands for all the data in a whole run."""
    seen, size, draws = rng.choice([-1.5, -0.5, 0.5, 1.5]), 0.5, []
    for start in rng.normal(size=steps):
        y, p = x, start
        for share in (0.5, 1):
            p -= share * size * (y - seen + p)
            y += size * p
        p -= size * (y - seen + p) / 2
        if passes(((x - seen) ** 2 + start**2 - (y - seen) ** 2 - p * p) / 2, rng):
            x = y
        draws.append(x)
    return draws


INVERSE_MASS = np.array([[1, 0.8], [0.8, 1]])


CURVATURE = np.linalg.inv(INVERSE_MASS)


@bug("blackjax-devs/blackjax/issues/531", check_step, PAIR, "density-or-hastings")
def wrong_triangle_for_the_momentum(x, rng):
    """An upper Cholesky factor is inverted as if it were lower, which keeps only its diagonal. So
    the momentum's covariance is not the mass matrix of the kinetic energy."""

    def energy(at, p):
        return (at @ CURVATURE @ at + p @ INVERSE_MASS @ p) / 2

    start = rng.normal(size=2) / np.array([1, 0.6])
    y, p = x, start
    for _ in range(3):
        p = p - 0.25 * CURVATURE @ y
        y = y + 0.5 * INVERSE_MASS @ p
        p = p - 0.25 * CURVATURE @ y
    return y if passes(energy(x, start) - energy(y, p), rng) else x


@bug("jkondic/mcmc/blob/HEAD/hmc.py", check_step, PLANE, "hastings-mismatched")
def kicks_change_sign_after_the_first(x, rng):
    """The first half kick adds the gradient of log f and all later kicks subtract it, so the
    trajectory is not reversible."""
    size, fresh = 0.1, rng.normal(size=2)
    y, p = x, fresh - size * x / 2
    for share in [1] * 9 + [0.5]:
        y = y + size * p
        p = p + share * size * y
    return y if passes((x @ x + fresh @ fresh - y @ y - p @ p) / 2, rng) else x


def two_bumps(x):
    bells = 1.5 * math.exp(-((x - 3) ** 2) / 2) + 3.5 * math.exp(-((x - 8) ** 2) / 2)
    return bells / math.tau**0.5


BUMPS = NormalMixture([0.3, 0.7], [3, 8], 1.0)


@bug(
    "gfonseca92/MCMC/blob/HEAD/hmc.py",
    check_chain,
    models.Target("two bumps", BUMPS.logpdf, BUMPS),
    None,
)
def momentum_is_a_value_of_the_density(x, steps, rng):
    """The momentum is f at a uniform point, not a normal draw, though the energy takes it as
    normal. When the last kinetic energy was nearly 0, the path starts from a random grid point."""

    def slope(x):
        return 3 - x + 5 / (1 + 3 / 7 * math.exp(27.5 - 5 * x))

    draws, kinetic = [], 1.0
    for _ in range(steps):
        p = fresh = two_bumps(rng.uniform(0, 11))
        y = source = x if kinetic >= 1e-7 else float(rng.choice(np.linspace(0.01, 10, 51)))
        net = 2 * int(rng.binomial(100, 0.5)) - 100  # 100 leapfrog steps, each forward or back
        size = math.copysign(0.1, net)
        for _ in range(abs(net)):
            p += size * slope(y) / 2
            y += size * p
            p += size * slope(y) / 2
        kinetic = p * p / 2
        if rng.random() < two_bumps(y) / two_bumps(source) * math.exp(fresh**2 / 2 - kinetic):
            x = y
        draws.append(x)
    return draws


@bug(
    "FelSiq/statistics-related/blob/HEAD/hamiltonian_monte_carlo.py",
    check_chain,
    NORMAL,
    "records-candidates",
)
def rejections_cannot_undo_the_leapfrog(x, steps, rng):
    """The leapfrog moves the current state in place, so a rejected candidate is kept too. After a
    rejection the stored gradient and log density belong to an older state."""
    size = 0.2 * 40**0.5  # the source's step, in units of its ring's width
    draws, stored_slope, stored_log = [], -x, -x * x / 2
    for _ in range(steps):
        p, slope = rng.normal(), stored_slope
        before = p * p / 2 - stored_log
        for _ in range(50):
            p += size * slope / 2
            x += size * p
            slope = -x
            p += size * slope / 2
        if passes(before - (p * p + x * x) / 2, rng):
            stored_slope, stored_log = slope, -x * x / 2
        draws.append(x)
    return draws


@bug("EarlMilktea/CVS/blob/HEAD/src/LMC.jl", check_step, PLANE, "hastings-inverted")
def langevin_densities_swapped(x, rng):
    """The Hastings term is inverted: the forward proposal density is over the backward one."""
    time = 0.5
    forward = (2 * time) ** 0.5 * rng.normal(size=2)
    y = x - time * x + forward
    backward = x - y + time * y
    hastings = (backward @ backward - forward @ forward) / (4 * time)
    return y if passes((x @ x - y @ y) / 2 + hastings, rng) else x


@bug("yashizhang/LangevinSampling/blob/HEAD/mala.py", check_step, PLANE, "hastings-missing")
def langevin_with_the_plain_ratio(x, rng):
    """The proposal drifts along the gradient, but the ratio has no Hastings term."""
    y = x - 0.5 * x + 0.5 * rng.normal(size=2)
    return y if passes((x @ x - y @ y) / 2, rng) else x


@bug(
    "physics-machinelearning/Bayes/blob/HEAD/hamiltonian_monte_carlo.py",
    check_chain,
    stats.gamma(11),
    "drops-rare-rejections",
)
def energy_gain_rewarded_and_no_repeats(x, steps, rng):
    """The change in energy has the wrong sign in the test, and rejections are not recorded.
    At the source's step size, kept here, nearly all moves are accepted and the bias is tiny."""
    kept = []
    for _ in range(steps):
        y, p = x, (start := rng.normal())
        for _ in range(100):
            p -= 0.005 * (1 - 10 / y)
            y += 0.01 * p
            p -= 0.005 * (1 - 10 / y)
        if passes(y - x - 10 * math.log(y / x) + (p * p - start * start) / 2, rng):
            kept.append(x := y)
    return kept


STIFFNESS = np.array([[0.1, -0.2], [-0.2, 1]]) / 0.07


@bug(
    "trsav/hamiltonian-monte-carlo/blob/HEAD/hamiltonian_monte_carlo.py",
    check_chain,
    stats.multivariate_normal([0, 0], np.linalg.inv(STIFFNESS)),
    "drops-rejections",
)
def new_energy_less_old_and_no_repeats(x, steps, rng):
    """The test uses exp(H_new - H_old), the wrong sign, and rejections are not recorded.
    At the source's step size, kept here, the bias is small."""
    kept = [x]
    for _ in range(steps):
        y, p = x, (start := rng.normal(size=2))
        for _ in range(5):
            p = p - 0.025 * STIFFNESS @ y
            y = y + 0.05 * p
            p = p - 0.025 * STIFFNESS @ y
        if passes((y @ STIFFNESS @ y + p @ p - x @ STIFFNESS @ x - start @ start) / 2, rng):
            kept.append(x := y)
    return kept


def leapfrog_down(x, p, slope, size, count):
    for _ in range(count):
        p = p - size / 2 * slope(x)
        x = x + size * p
        p = p - size / 2 * slope(x)
    return x, p


@bug(
    "abugatto/Hamiltonian-Monte-Carlo/blob/HEAD/langevin.py",
    check_chain,
    PLANE,
    "drops-rejections",
)
def drift_taken_for_symmetric_and_no_repeats(x, steps, rng):
    """The proposal drifts along the gradient, but the ratio has no Hastings term. Only the
    accepted candidates count as draws, so rejections are not recorded."""
    kept = []
    for _ in range(steps):
        y = 0.9 * x + 0.05**0.5 * rng.normal(size=2)
        if passes((x @ x - y @ y) / 2, rng):
            kept.append(x := y)
    return kept


@bug(
    "dannychen0830/apma-2822g/blob/HEAD/langevin.py", check_step, stats.cosine(), "hastings-missing"
)
def langevin_on_a_circle_with_no_drift_in_q(x, rng):
    """Langevin on a sphere, here a circle's angle. Both proposal densities leave out the drift,
    so they cancel and the Hastings term is in effect missing."""
    h = 0.1
    turn = math.atan(-h * math.tan(x / 2) + (2 * h) ** 0.5 * rng.normal())
    y = math.remainder(x + turn, math.tau)
    there, back = (-(math.sin(angle) ** 2) / (4 * h) for angle in (y - x, x - y))
    ratio = (1 + math.cos(y)) / (1 + math.cos(x)) * math.exp(back - there)
    return y if rng.random() < min(1, ratio) else x


@bug(
    "jnhwkim/HMC/blob/HEAD/hmc.m",
    check_step,
    NORMAL,
    "hastings-missing",
)
def uniform_momentum_and_no_kinetic_energy(x, rng):
    """The momentum is uniform on (0, 1) in place of normal, and the test leaves out the kinetic
    energy."""
    y, _ = leapfrog_down(x, rng.random(), lambda at: at, 0.1, 10)
    return y if passes((x * x - y * y) / 2, rng) else x


@bug("JaakkoKoli/HMCdemo/blob/HEAD/src/utils/hmc.js", check_chain, NORMAL, "drops-rejections")
def hamiltonian_with_no_repeats(x, steps, rng):
    """Rejections are not recorded. At the source's step size, kept here, nearly all moves are
    accepted and the bias is tiny."""
    kept = []
    for _ in range(steps):
        y, p = leapfrog_down(x, start := rng.normal(), lambda at: at, 0.1, 10)
        if passes((x * x + start * start - y * y - p * p) / 2, rng):
            kept.append(x := y)
    return kept


PRECISION = np.linalg.inv(PAIR.cov)


@bug("bicycle1885/JuliaTokyo2HMC/blob/HEAD/hmc.jl", check_step, PAIR, "normal-for-uniform")
def normal_draw_in_the_test(x, rng):
    """The chance of acceptance is compared with a normal draw in place of a uniform one. The step
    size is the largest of the four that the source runs."""
    y, p = leapfrog_down(x, start := rng.normal(size=2), lambda at: PRECISION @ at, 0.5, 10)
    fall = (x @ PRECISION @ x + start @ start - y @ PRECISION @ y - p @ p) / 2
    return y if rng.normal() < math.exp(min(0, fall)) else x


@bug(
    "meltyyyyy/qiita/blob/2ab0c547a3bf2805efa4380ef13124d83573feac/mcmc/hmc.py",
    check_chain,
    stats.multivariate_normal([0, 0], np.linalg.inv([[1, -0.5], [-0.5, 1]])),
    "drops-rejections",
)
def one_slope_for_both_and_no_repeats(x, steps, rng):
    """Rejections are not recorded. Both coordinates also get the first one's gradient, which
    alone would be valid, but which makes rejections common."""

    def energy(a, b, p, q):
        return (a * a - a * b + b * b + p * p + q * q) / 2

    kept = [tuple(map(float, x))]
    for _ in range(steps):
        (a, b), (p, q) = kept[-1], rng.normal(size=2).tolist()
        before = energy(a, b, p, q)
        for _ in range(100):
            kick = 0.005 * (a - b / 2)
            p, q = p - kick, q - kick
            a, b = a + 0.01 * p, b + 0.01 * q
            kick = 0.005 * (a - b / 2)
            p, q = p - kick, q - kick
        if passes(before - energy(a, b, p, q), rng):
            kept.append((a, b))
    return kept


@bug(
    "xiangze/PyMC_GPU/blob/661b25a04c99e622bea59af8edaccd2f860f2d40/HMC.py",
    check_step,
    NORMAL,
    "always-accepts",
)
def result_only_picks_the_energy(x, rng):
    """The fixed-step version returns the trajectory's end whatever the test says, so the leapfrog
    error is never corrected. (The source leaves the step size open; here it is 0.5.)"""
    y, p = x, (start := rng.normal())
    for _ in range(4):
        p -= 0.25 * y
        y += 0.5 * p
        p -= 0.25 * y
    passes((x * x + start * start - y * y - p * p) / 2, rng)
    return y


@bug("blei-lab/edward/issues/722", check_chain, NORMAL, "noise-mismatches-drift+always-accepts")
def noise_scaled_by_the_rate(x, steps, rng):
    """The Langevin noise has the learning rate as its standard deviation in place of its variance,
    so the chain collapses towards the mode. (The lack of a test is by design.)"""
    draws = []
    for t in range(steps):
        rate = 0.25 / (t + 1) ** 0.55
        draws.append(x := x - rate * x / 2 + rate * rng.normal())
    return draws


# The report's own commit is not stored. This follows commit 0ef8c31 of the same file.
@bug(
    "alisiahkoohi/Langevin-dynamics/issues/3",
    check_chain,
    NORMAL,
    "retries-until-accepted",
)
def retries_from_the_rejected_point(x, steps, rng):
    """It retries until it accepts; state and candidate share memory, so a rejection undoes nothing;
    q has the drift's sign wrong and omits the preconditioner (which never settles) from its sd."""
    offset, square, draws = 1e4 / (100 ** (1 / 0.55) - 1), 0.0, []
    for t in range(steps):
        rate, last = 0.01 * (1 + t / offset) ** -0.55, x
        while True:
            square = 0.99 * square + 0.01 * x * x
            scale = math.sqrt(square) + 1e-15
            x = x - rate * x / scale + math.sqrt(2 * rate / scale) * rng.normal()
            if passes((last * last - x * x) * (0.5 + rate / (4 * scale * scale)), rng):
                break
        draws.append(x)
    return draws


@bug(
    "GenjiYin/MCMC-sampler/blob/HEAD/HMC.py",
    check_step,
    normal([5, 5], [0.8, 0.8], 0),
    "sign-and-factor",
)
def energy_gain_is_favoured_and_mass_left_out(x, rng):
    """The energy change has the wrong sign, the kinetic energy leaves out the mass of 20, and the
    gradient is half what it should be."""
    p = rng.normal(size=2) * math.sqrt(20)
    half = p - 0.25 * (x - 5)
    y = x + 0.04 * half
    end = half - 0.25 * (y - 5)
    gain = 0.625 * ((y - 5) @ (y - 5) - (x - 5) @ (x - 5)) + (end @ end - p @ p) / 2
    return y if passes(gain, rng) else x


@bug(
    "delimited0/stat-689-project/blob/2bffd30b6f4631ce78c1c24ef984d9ad9fe95549/hmc.R",
    check_chain,
    NORMAL,
    "unfilled-slot",
)
def last_row_of_the_history_stays_missing(start, steps, rng):
    """The loop stops one short, so the last draw is left as NA."""
    x, draws = start, np.full(steps, np.nan)
    for index in range(steps - 1):
        y = x
        p = first = rng.normal()
        for _ in range(10):
            p -= 0.05 * y
            y += 0.1 * p
            p -= 0.05 * y
        if passes((x * x + first * first - y * y - p * p) / 2, rng):
            x = y
        draws[index] = x
    return draws
