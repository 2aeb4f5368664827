"""The exact answers of lesson 13, each against a slower way to the same number."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from mcmc_core import models
from mcmc_lessons.lesson_13_tempering import coal_change, heated_modes
from mcmc_lessons.lesson_13_tempering.heated import swap_rate
from mcmc_lessons.lesson_13_tempering.tours import Towns
from tests.exact import EXACT, agrees


@pytest.mark.parametrize(("temperature", "width"), [(1, 1), (1, 0.2), (20, 0.2), (1000, 1)])
def test_a_heated_law_is_the_integral_of_its_density(temperature, width):
    target = heated_modes(temperature, width=width)
    left, right = (
        integrate.quad(lambda x: math.exp(target.log_density(x)), *ends, points=[mode, 2 * mode])[0]
        for ends, mode in [((-300, 0), -8), ((0, 300), 8)]
    )
    assert target.cdf(0) == approx(left / (left + right), abs=1e-4)


def test_the_swap_rate_is_the_mean_chance_of_a_swap():
    rng, log_f = np.random.default_rng(1), np.vectorize(heated_modes().log_density)
    cold, hot = (log_f(heated_modes(t).rvs(20_000, rng)) for t in (2, 30))
    assert agrees(np.exp(np.minimum((1 / 2 - 1 / 30) * (hot - cold), 0)), swap_rate(2, 30))


@pytest.mark.parametrize("count", range(2, 9))
def test_held_karp_agrees_with_trying_every_tour(count):
    towns = Towns(np.random.default_rng(count).random((count, 2)))
    least = min(towns.length([0, *rest]) for rest in itertools.permutations(range(1, count)))
    assert sorted(towns.shortest) == list(range(count))
    assert towns.length(towns.shortest) == approx(least)


def test_a_tour_returns_home():
    assert Towns(np.array([[0, 0], [3, 0], [3, 4]])).length([2, 0, 1]) == 12


def test_the_coal_evidence():
    model, counts = coal_change(), models.coal().counts
    assert model.log_bayes_factor() == approx(EXACT["coal_log_bayes_factor"], abs=1e-4)
    rates = np.linspace(1, 2.6, 400)
    heights = stats.poisson.pmf(counts[:, None], rates).prod(axis=0) * stats.gamma.pdf(rates, 2)
    assert model.log_evidence_of_no_change() == approx(
        math.log(integrate.trapezoid(heights, rates))
    )
    by_year = stats.poisson.logpmf(counts, np.repeat([3.0, 0.9], [41, 71])).sum()
    assert model.log_likelihood(np.array([[41.7, 3, 0.9]])) == approx([by_year])


@pytest.mark.parametrize(("prior_mean", "beta"), [(2, 0), (20, 0.3), (2, 1)])
def test_heated_coal_draws_give_the_ratio_of_evidences(prior_mean, beta):
    model = coal_change(prior_mean)
    weights = np.exp(0.01 * model.log_likelihood(model.rvs(20_000, 1, beta=beta)))
    assert agrees(weights, math.exp(model.log_evidence(beta + 0.01) - model.log_evidence(beta)))
