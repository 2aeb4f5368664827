"""The biased laws against closed forms. test_broken.py holds them against the samplers."""

import numpy as np
import pytest
from scipy import stats

from mcmc_core.models import beta, by_quadrature, cauchy, normal
from mcmc_core.models.normal_mixture import two_modes
from mcmc_lessons.lesson_09_better_proposals import biased


@pytest.mark.parametrize("sd", [0.01, 0.2, 1, 100])
@pytest.mark.parametrize("mean", [0, 30])
def test_the_product_of_two_normals(mean, sd):
    law = biased.without_hastings_law(normal(), stats.norm(mean, sd))
    assert law.mean() == pytest.approx(mean / (1 + sd**2), abs=1e-4)
    assert law.var() == pytest.approx(sd**2 / (1 + sd**2), rel=1e-3)


def test_products_with_bounded_and_with_heavy_tails():
    x = np.array([0.1, 0.5, 0.9])
    bounded = biased.without_hastings_law(beta(2, 5), stats.beta(0.5, 2))
    assert bounded.cdf(x) == pytest.approx(stats.beta(1.5, 6).cdf(x), abs=1e-4)
    heavy = biased.without_hastings_law(cauchy(), stats.cauchy())
    assert heavy.cdf(x) == pytest.approx(stats.t(3, scale=3**-0.5).cdf(x), abs=1e-3)


def test_unadjusted_langevin_has_no_law_from_twice_the_standard_deviation():
    assert biased.unadjusted_langevin_law(1).var() == pytest.approx(4 / 3)
    assert biased.unadjusted_langevin_law(2) is None


@pytest.mark.parametrize("p", [0.05, 0.5, 0.95])
def test_the_redrawn_geometric_is_one_law(p):
    law, k = biased.redraw_outside_law(p), np.arange(1, 1000)
    mass, levels = law.pmf(k), [0.01, 0.45, 0.99]
    assert law.cdf(k) == pytest.approx(np.cumsum(mass))
    assert [law.mean(), law.var()] == pytest.approx([mass @ k, mass @ k**2 - (mass @ k) ** 2])
    assert law.ppf(levels).tolist() == k[np.searchsorted(np.cumsum(mass), levels)].tolist()


@pytest.mark.parametrize("target", [normal(), two_modes(12, right_weight=0.3)], ids=repr)
@pytest.mark.parametrize("sigma", [0.01, 1, 50])
def test_a_constant_scale_has_no_bias(target, sigma):
    law, x = biased.endless_adaptation_law(target, lambda x: sigma), target.ppf([0.1, 0.5, 0.9])
    assert law.cdf(x) == pytest.approx(target.cdf(x), abs=1e-3)


def test_tiny_steps_divide_the_target_by_their_variance():
    law = biased.endless_adaptation_law(normal(), lambda x: 1e-3 * (1 + x * x))
    limit = by_quadrature(lambda x: -x * x / 2 - 2 * np.log1p(x * x), -8, 8)
    assert law.var() == pytest.approx(limit.var(), rel=0.01)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: biased.without_hastings_law(beta(2, 2), stats.uniform(5, 1)), "do not overlap"),
        (lambda: biased.endless_adaptation_law(cauchy(), abs), "tails too long"),
        (lambda: biased.endless_adaptation_law(normal(), lambda x: x), "above 0"),
        (lambda: biased.redraw_outside_law(1), "p=1"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
