import math

import numpy as np
import pytest
from scipy import stats

from mcmc_core import SamplingWarning
from mcmc_core.models import beta, by_quadrature
from tests.exact import EXACT


def test_against_a_closed_form_with_a_constant_that_would_underflow():
    law, exact = by_quadrature(lambda x: beta(2, 5).log_density(x) - 1e4, 0, 1), stats.beta(2, 5)
    x = np.array([-1, 0.1, 0.33, 0.8, 2])
    assert law.pdf(x) == pytest.approx(exact.pdf(x), abs=1e-5)
    assert law.cdf(x) == pytest.approx(exact.cdf(x), abs=1e-5)
    assert law.ppf([0.1, 0.9]) == pytest.approx(exact.ppf([0.1, 0.9]), abs=1e-5)
    assert [law.mean(), law.var(), law.skewness()] == pytest.approx(exact.stats("mvs"), abs=1e-5)
    assert law.logpdf(2) == -math.inf


def test_an_open_support_keeps_its_ends():
    def von_mises(x):
        return 3 * math.cos(x) if abs(x) < math.pi else -math.inf

    law = by_quadrature(von_mises, -math.pi, math.pi)
    assert law.expect(np.cos) == pytest.approx(EXACT["von_mises_3_mean_cos"], abs=5e-5)
    assert law.pdf(math.pi) == pytest.approx(stats.vonmises(3).pdf(math.pi))


@pytest.mark.parametrize("log_density", [beta(0.5, 0.5).log_density, lambda x: -1e9 * x * x])
def test_a_spike_that_the_grid_cannot_resolve_is_reported(log_density):
    with pytest.warns(SamplingWarning, match="not exact"):
        by_quadrature(log_density, 0, 1)


@pytest.mark.parametrize(
    ("value", "high", "message"),
    [
        (0.0, 0, "low below high"),
        (0.0, math.inf, "high=inf"),
        (-math.inf, 1, "move the limits"),
        (math.nan, 1, "returned nan"),
    ],
)
def test_bad_input_is_refused(value, high, message):
    with pytest.raises(ValueError, match=message):
        by_quadrature(lambda x: value, 0, high)
