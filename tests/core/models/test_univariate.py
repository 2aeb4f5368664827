"""One-dimensional targets: the fast log density, the exact law and the gradient must agree."""

import math

import numpy as np
import pytest
from scipy import integrate

from mcmc_core.models import beta, cauchy, gamma, linkage, normal
from mcmc_core.models.normal_mixture import two_modes
from mcmc_lessons.lesson_03_markov_chains.integers import by_weights, geometric
from tests.exact import EXACT, follows

MIXTURES = [two_modes(0), two_modes(3), two_modes(40, right_weight=0.35)]
SMOOTH = [normal(), normal(20, 3), cauchy(), gamma(3, 2), gamma(0.5), beta(2, 5), *MIXTURES]
LEVELS = [0.01, 0.2, 0.45, 0.7, 0.99]


@pytest.mark.parametrize("target", [*SMOOTH, linkage()], ids=repr)
def test_the_log_density_is_that_of_the_law(target):
    x = target.ppf(LEVELS)
    assert np.ptp([target.log_density(at) for at in x.tolist()] - target.logpdf(x)) < 1e-4
    assert target.cdf(x) == pytest.approx(LEVELS)
    assert follows(target.rvs(size=5000, random_state=1), target)


@pytest.mark.parametrize("target", SMOOTH, ids=repr)
def test_the_gradient_is_the_slope(target):
    for x in target.ppf(LEVELS).tolist():
        slope = (target.log_density(x + 1e-8) - target.log_density(x - 1e-8)) / 2e-8
        assert target.gradient(x) == pytest.approx(slope, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("target", [*SMOOTH, linkage(), geometric(0.3)], ids=repr)
@pytest.mark.parametrize("x", [0.0, 1e3, -1e3, 1e160, -1e160, 1e308, -1e308])
def test_no_point_is_too_far(target, x):
    assert target.log_density(x) < math.inf
    assert target.gradient is None or not math.isnan(target.gradient(x))


def test_linkage_has_the_reference_moments():
    law = linkage()
    moments = {"mean": law.mean(), "variance": law.var(), "skewness": law.skewness()}
    assert moments == pytest.approx(EXACT["linkage"], abs=5e-5)
    assert law.log_density(0.0) == law.log_density(1.0) == -math.inf


@pytest.mark.parametrize("target", MIXTURES, ids=repr)
def test_mixture_moments_against_adaptive_quadrature(target):
    def expect(function):
        return integrate.quad(lambda x: function(x) * target.pdf(x), -40, 40, points=[-20, 20])[0]

    assert target.mean() == pytest.approx(expect(lambda x: x), abs=1e-8)
    assert target.std() ** 2 == pytest.approx(expect(lambda x: (x - target.mean()) ** 2))
    assert target.expect(np.cos) == pytest.approx(expect(np.cos))
    assert target.sf(0) == pytest.approx(expect(lambda x: x > 0))
    assert target.ppf([0, 1]).tolist() == list(target.support())


def test_the_median_of_two_distant_modes_lies_between_them():
    assert two_modes(30).ppf(0.5) == pytest.approx(0)


@pytest.mark.parametrize("target", [geometric(0.3), by_weights([2, 0, 5, 1])], ids=repr)
def test_targets_on_whole_numbers(target):
    k = np.arange(-2, 200, 0.5)
    weights = np.exp([target.log_density(at) for at in k.tolist()])
    assert weights / weights.sum() == pytest.approx(target.pmf(k))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: normal(0, 0), "sd=0"),
        (lambda: gamma(-1), "shape=-1"),
        (lambda: beta(1, 0), "b=0"),
        (lambda: geometric(0), "p=0"),
        (lambda: two_modes(-1), "gap=-1"),
        (lambda: two_modes(1, right_weight=1), "right_weight=1"),
        (lambda: by_weights([0, 0]), "weights="),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
