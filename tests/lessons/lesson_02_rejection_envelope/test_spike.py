import numpy as np
import pytest
from pytest import approx

from mcmc_lessons.lesson_02_rejection_envelope.spike import normal_with_spike


@pytest.mark.parametrize("width", [0.0001, 0.03, 1])
def test_the_log_density_and_its_slope_match_the_law(width):
    target, step = normal_with_spike(width), 1e-4 * width
    x = np.array([-40, -1, 2.5, 5 - width, 5 + 2 * width, 9])
    log_f = np.array([target.log_density(point) for point in x])
    assert log_f - log_f[1] == approx(target.logpdf(x) - target.logpdf(-1))
    slopes = (target.logpdf(x + step) - target.logpdf(x - step)) / (2 * step)
    assert [target.gradient(point) for point in x] == approx(slopes, rel=1e-4)
    assert target.log_density(1e200) == -np.inf


def test_a_spike_needs_a_width():
    with pytest.raises(ValueError, match="width=0"):
        normal_with_spike(0)
