"""Samplers of spins and other two-valued states."""

import itertools
import math

import numpy as np
from scipy import special

from mcmc_core import models
from mcmc_workbook.checkers import check_chain, check_step
from tests.workbook.checkers.public_bugs import (
    bug,
    listed,
    passes,
)


def log_ring(spins):
    return 0.4 * float(np.dot(spins, np.roll(spins, 1)))


SPINS = np.array(list(itertools.product([-1, 1], repeat=4)))


RING = models.JointTarget(
    "four spins",
    log_ring,
    lambda rng, size: rng.choice(SPINS, size, p=special.softmax([log_ring(s) for s in SPINS])),
    (None,) * 4,
)


@bug("probml/pyprobml/pull/1106", check_step, RING, "wrong-law(probabilities)")
def one_neighbour_left_out(x, rng):
    for i in range(4):
        x[i] = 1 if rng.random() < 1 / (1 + math.exp(-0.8 * x[i - 1])) else -1
    return x


@bug("ybillchen/2D-Ising-Model-Matlab/issues/1", check_step, RING, "density-power")
def every_bond_counted_twice(x, rng):
    i = rng.integers(4)
    change = 4 * 0.4 * x[i] * (x[i - 1] + x[(i + 1) % 4])
    x[i] *= -1 if rng.random() < math.exp(-change) else 1
    return x


FIELD = 0.25 ** np.arange(1, 5)


def spins_in_a_field(spins):
    return float(FIELD @ spins - spins @ np.roll(spins, 1))


@bug(
    "bkhorrami/ML/blob/HEAD/gibbs_sampler.py",
    check_chain,
    listed([-1, 1], 4, spins_in_a_field),
    "wrong-spin-update",
)
def every_sweep_from_the_start(start, steps, rng):
    pull = FIELD - np.roll(start, 1) - np.roll(start, -1)
    as_it_is = special.expit(2 * pull * start)
    return [[-1 if rng.random() < p else 1 for p in as_it_is] for _ in range(steps)]


RAIN, WET = (0.2, 0.7), (0.1, 0.9)  # given no cloud or cloud, and no rain or rain


def cloud_and_rain_given_wet_grass(x):
    cloud, rain = map(int, x)
    return math.log((RAIN[cloud] if rain else 1 - RAIN[cloud]) * WET[rain])


@bug(
    "aimacode/aima-java/pull/305",
    check_step,
    listed([0, 1], 2, cloud_and_rain_given_wet_grass),
    "wrong-law(probabilities)",
)
def children_cancel_from_the_blanket(x, rng):
    cloud = int(rng.random() < 0.5)
    return cloud, int(rng.random() < RAIN[cloud])


SITES = np.array(list(itertools.product(range(3), repeat=2)))


NEIGHBOURS = (abs(SITES[:, None] - SITES).sum(axis=2) == 1).astype(int)


LATTICES = np.array(list(itertools.product([-1, 1], repeat=9)))


def log_lattice(spins):
    return 0.1 * float(spins @ NEIGHBOURS @ spins) / 2


LATTICE_CHANCES = special.softmax([log_lattice(spins) for spins in LATTICES])


@bug(
    "jed65/Bayesian_help_me/blob/HEAD/gibbs_sampling.py",
    check_step,
    models.JointTarget(
        "nine spins",
        log_lattice,
        lambda rng, size: rng.choice(LATTICES, size, p=LATTICE_CHANCES),
        (None,) * 9,
    ),
    "wrong-law(probabilities)",
)
def coupling_doubled_twice(x, rng):
    """The conditional log odds of a spin are 4 beta times its neighbours' sum, not 2 beta."""
    for colour in slice(0, 9, 2), slice(1, 9, 2):
        pull = 2 * 0.1 * (NEIGHBOURS[colour] @ x)
        x[colour] = np.where(rng.random(len(pull)) < np.exp(pull) / (2 * np.cosh(pull)), 1, -1)
    return x


def log_warm_ring_of_four(s):
    return (s[0] + s[2]) * (s[1] + s[3]) / 2


@bug(
    "CrockAgile/IsingModel/blob/HEAD/ising.py",
    check_step,
    listed((-1, 1), 4, log_warm_ring_of_four),
    "wrong-for-some-moves",
)
def boundary_wraps_one_site_too_early(x, rng):
    """The periodic index sends the last site to the first and the first to the last, so sites next
    to an edge see a wrong neighbour. (A ring of 4 at T = 2. The source's lattice, of
    200 x 200, feels it far less.)"""

    def wrapped(i):
        return 0 if i >= 3 else 3 if i <= 0 else i

    spins, site = np.array(x), rng.integers(4)
    change = 2 * spins[site] * (spins[wrapped(site - 1)] + spins[wrapped(site + 1)])
    if passes(-change / 2, rng):
        spins[site] *= -1
    return spins


def log_critical_torus(s):
    return math.log(1 + math.sqrt(2)) * (s[0] + s[3]) * (s[1] + s[2])


@bug(
    "Moishe-1/Physics-and-Personal-Code/blob/HEAD/metropolis.py",
    check_step,
    listed((-1, 1), 4, log_critical_torus),
    "always-accepts",
)
def neighbour_loop_bounded_by_a_frozen_zero(x, rng):
    """The loop that sums the bonds runs up to a global which Numba froze at 0, so every energy
    change is 0 and every flip passes. (A sweep of a 2 x 2 torus at the critical temperature.)"""
    spins = np.array(x)
    for site in rng.integers(4, size=4):
        spins[site] *= -1
    return spins


def log_torus_in_a_unit_field(s):
    return 2 * (s[0] + s[3]) * (s[1] + s[2]) + sum(s)


@bug(
    "gismo63/Ising_model/blob/HEAD/periodicbound.py",
    check_step,
    listed((-1, 1), 4, log_torus_in_a_unit_field),
    "wrong-law(probabilities)",
)
def all_spins_at_once_with_the_sign_reversed(x, rng):
    """The energy change has the wrong sign, and all spins are tested at once against the old
    lattice. (A 2 x 2 torus, with coupling, field and temperature 1.)"""
    x = np.asarray(x)
    around = 2 * (x[[1, 0, 3, 2]] + x[[2, 3, 0, 1]])
    change = -2 * x * (around + 1)
    return np.where(rng.random(4) < np.exp(-change), -x, x)
