import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons.lesson_05_independence_tails.independence_mixing import (
    IndependenceMixing,
    largest_weight,
    normal_candidates,
)
from tests.exact import agrees


@pytest.mark.parametrize("sigma", [0.1, 0.5, 1, 3, 10])
def test_the_acceptance_rate_matches_the_closed_form(sigma):
    exact = models.independence_acceptance(sigma)
    assert normal_candidates(sigma).acceptance_rate == approx(exact, rel=1e-3)


@pytest.mark.parametrize("x", [0, 0.5, 1, 3])
def test_the_wait_matches_the_closed_form(x):
    weight = stats.norm.pdf(x) / stats.norm.pdf(x, scale=0.2)
    chance = 2 * stats.norm.sf(x / 0.2) + (1 - 2 * stats.norm.sf(x)) / weight
    assert normal_candidates(0.2).mean_wait(x) == approx(1 / chance, rel=1e-3)


def test_the_law_after_three_steps_is_that_of_the_real_sampler():
    proposal, exact = mc.Independent(stats.norm(0, 0.6)), normal_candidates(0.6)
    log_f = models.normal().log_density
    ends = mc.run_chains(log_f, proposal, starts=[1.5] * 1000, steps=3, seed=1).draws[:, -1]
    unmoved, cells = exact.laws(1.5, 3)
    central = cells[:, abs(exact.points) < 0.5].sum(axis=1)
    assert unmoved + cells.sum(axis=1) == approx(1)
    assert agrees(ends == 1.5, unmoved[3]) and not agrees(ends == 1.5, unmoved[1])
    assert agrees(abs(ends) < 0.5, central[3]) and not agrees(abs(ends) < 0.5, central[1])


@pytest.mark.parametrize(("scale", "df"), [(0.3, 1), (0.5, 30), (1, 4), (3, 2), (2, math.inf)])
def test_the_largest_weight_is_the_top_of_the_curve(scale, df):
    x = np.linspace(0, 12, 24_001)
    log_weights = stats.norm.logpdf(x) - stats.t.logpdf(x, df, scale=scale)
    assert largest_weight(scale, df) == approx(np.exp(log_weights.max()), rel=1e-5)


def test_light_tails_have_no_largest_weight():
    assert largest_weight(0.99) == math.inf


def test_bad_input_is_refused():
    with pytest.raises(ValueError, match="low below high"):
        IndependenceMixing(stats.norm(), stats.norm(), 1, -1)
    with pytest.raises(ValueError, match="start=nan"):
        normal_candidates(2).mean_wait(math.nan)
    with pytest.raises(ValueError, match="df=0"):
        largest_weight(1, 0)
