"""The numbers and claims in lesson 08's exercises."""

import numpy as np
from pytest import approx

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons import exercise
from mcmc_lessons.lesson_08_gelman_rubin.exercises import cauchy_prior_posterior, log_location
from tests.exact import EXACT


def test_the_posterior_under_a_cauchy_prior():
    posterior, known = cauchy_prior_posterior(), EXACT["cauchy_prior_n_20_zbar_0.06"]
    assert [posterior.mean(), posterior.var()] == approx(
        [known["mean"], known["variance"]], abs=5e-5
    )
    assert posterior.std() / np.sqrt(400) == approx(0.011, abs=5e-4)


def test_the_readings_have_two_modes_of_like_mass():
    posterior = models.by_quadrature(log_location, 0, 60)
    assert np.diff(posterior.cdf([7, 13, 47, 53])) == approx([0.5, 0, 0.5], abs=0.02)


def test_other_fair_starts_pass():
    for starts in ([10, 10, 50, 50], [5, 20, 40, 55], [10, 11, 12, 48]):
        assert exercise("08-starts").check(starts).passed


def test_chains_from_the_package_count_as_independent():
    log_f = models.normal().log_density
    chains = mc.run_chains(log_f, mc.NormalWalk(2.4), starts=[0] * 8, steps=1000, seed=1)
    assert exercise("08-too-good").check(chains).passed
