"""What the lessons write for themselves, in place of SciPy, agrees with SciPy."""

import numpy as np
import pytest
from numpy.random import default_rng
from numpy.testing import assert_allclose
from scipy import interpolate, optimize, special, stats

from mcmc_lessons.lesson_03_markov_chains import by_weights
from mcmc_lessons.lesson_07_gibbs_coal.pump_model import _cubic_spline
from mcmc_lessons.lesson_10_your_own_model import find_peak
from mcmc_lessons.shared.laws import Categorical, MultivariateNormal, NegativeBinomial
from mcmc_lessons.shared.pump_shapes import _digamma

CHANCES = np.array([0.2, 0, 0.5, 0.3])


@pytest.mark.parametrize("law", [Categorical(CHANCES, first=1), NegativeBinomial(3, 1 / 11)])
def test_a_discrete_law_answers_and_draws_as_scipys_does(law):
    k, levels = np.arange(-1, 9, 0.5), np.array([0.01, 0.21, 0.69, 0.99])
    for method, at in [("pmf", k), ("cdf", k), ("ppf", levels)]:
        assert_allclose(getattr(law, method)(at), getattr(law.scipy, method)(at), atol=1e-12)
    assert_allclose([law.mean(), law.var()], [law.scipy.mean(), law.scipy.var()])
    ours, theirs = (each.rvs(size=99, random_state=default_rng(1)) for each in (law, law.scipy))
    assert ours.tolist() == theirs.tolist()


def test_the_law_of_a_weighted_target_is_still_scipys():
    assert isinstance(by_weights([1, 3]).law, stats.rv_discrete)


def test_the_multivariate_normal_answers_and_draws_as_scipys_does():
    shape = [1, 2], np.array([[4, 4.8], [4.8, 9]])
    ours, theirs = MultivariateNormal(*shape), stats.multivariate_normal(*shape)
    points = theirs.rvs(9, default_rng(1))
    assert_allclose(ours.rvs(9, default_rng(1)), points)
    assert_allclose(ours.logpdf(points), theirs.logpdf(points))
    assert [(law.mean(), law.std()) for law in ours.marginals] == [(1, 2), (2, 3)]


def test_digamma_and_the_spline():
    x, at = np.geomspace(1e-9, 1e9, 60), np.linspace(1, 9, 200)
    assert_allclose(list(map(_digamma, x)), special.digamma(x), rtol=1e-13)
    knots = np.geomspace(1, 9, 12)
    wanted = interpolate.CubicSpline(knots, np.sin(knots))(at)
    assert_allclose(_cubic_spline(knots, np.sin(knots), at), wanted, atol=1e-12)


def test_the_peak_is_found_on_a_bent_ridge_and_sought_only_within_reach():
    assert_allclose(find_peak(lambda z: -optimize.rosen(z), 3), 1, atol=1e-4)
    assert find_peak(lambda z: z[0], 1) == 50
