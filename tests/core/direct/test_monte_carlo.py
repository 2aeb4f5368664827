import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from mcmc_core import SamplingWarning
from mcmc_core.direct.monte_carlo import estimate_mean, importance_sample, running_estimate
from mcmc_core.models import gamma, normal, standard_normal
from mcmc_lessons.shared.normal_rates import standard_normal_weight_efficiency
from tests.exact import EXACT, LIMIT, agrees, follows

BELL, WIDE = normal().log_density, stats.norm(0.5, 2)


def z(estimate, exact):
    return (estimate.value - exact) / estimate.standard_error


def test_the_mean_of_a_square_root():
    estimate = estimate_mean(np.sqrt(np.random.default_rng(1).exponential(size=10_000)))
    assert abs(z(estimate, EXACT["mean_sqrt_of_exponential"])) < LIMIT
    assert estimate.standard_error == pytest.approx(math.sqrt(1 - math.pi / 4) / 100, rel=0.04)


@settings(max_examples=50, derandomize=True, deadline=None, database=None)
@given(st.lists(st.integers(-100, 100), min_size=2, max_size=12), st.sampled_from([0, 1e9]))
def test_the_running_estimate_is_that_of_each_prefix(values, offset):
    running = running_estimate(np.add(values, offset))
    for n in range(2, len(values) + 1):
        prefix = estimate_mean(values[:n])
        assert running.value[n - 1] - offset == pytest.approx(prefix.value, abs=1e-6)
        assert running.standard_error[n - 1] == pytest.approx(prefix.standard_error, abs=1e-6)


def test_one_value_has_no_standard_error():
    assert repr(estimate_mean([3])) == "Estimate(3 ± nan)"
    assert np.isnan(running_estimate([3]).standard_error).tolist() == [True]
    assert repr(running_estimate([1, 3])) == "Estimate(2 ± 1, after 2 draws)"


def test_weights_carry_draws_to_the_target():
    sample = importance_sample(gamma(3).log_density, stats.t(3, 2, 2), size=50_000, seed=1)
    assert sample.weights.sum() == pytest.approx(1)
    assert abs(z(sample.estimate(), 3)) < LIMIT
    assert abs(z(sample.estimate(np.sqrt), math.gamma(3.5) / 2)) < LIMIT  # not called below 0
    assert abs(z(sample.log_normaliser, math.log(2))) < LIMIT
    assert follows(sample.resample(3000, seed=1), gamma(3))
    assert not follows(sample.draws[:3000], gamma(3))


def test_standard_errors_are_the_spread_between_runs():
    samples = [importance_sample(BELL, WIDE, size=256, seed=seed) for seed in range(500)]
    assert agrees([z(sample.estimate(), 0) ** 2 for sample in samples], 1)
    constant = math.log(2 * math.pi) / 2
    assert agrees([z(sample.log_normaliser, constant) ** 2 for sample in samples], 1)
    share = [sample.ess / 256 for sample in samples]
    assert agrees(share, standard_normal_weight_efficiency(2, mean=0.5))


def test_weights_in_several_dimensions():
    proposal = stats.multivariate_normal(np.zeros(3), 4)
    sample = importance_sample(standard_normal(3).log_density, proposal, size=20_000, seed=1)
    assert abs(z(sample.estimate(lambda x: (x * x).sum(axis=1)), 3)) < LIMIT
    assert sample.ess == pytest.approx(
        20_000 * standard_normal_weight_efficiency(2, dim=3), rel=0.05
    )
    assert sample.resample(7, seed=1).shape == (7, 3)


def test_a_huge_constant_cancels_and_a_larger_sample_extends_a_smaller():
    small = importance_sample(BELL, WIDE, size=300, seed=1)
    shifted = importance_sample(lambda x: BELL(x) + 1e4, WIDE, size=300, seed=1)
    np.testing.assert_allclose(shifted.weights, small.weights)
    assert shifted.log_normaliser.value == pytest.approx(small.log_normaliser.value + 1e4)
    larger = importance_sample(BELL, WIDE, size=900, seed=1)
    np.testing.assert_array_equal(larger.draws[:300], small.draws)


def test_the_target_as_its_own_proposal_wastes_nothing():
    sample = importance_sample(BELL, normal(), size=100, seed=1)
    assert repr(sample) == "WeightedDraws(size=100, ess=100.0)"


def test_a_few_draws_with_all_the_weight_are_reported():
    with pytest.warns(SamplingWarning, match="effective draws of 1,000"):
        importance_sample(BELL, stats.norm(30, 1), size=1000, seed=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: estimate_mean([]), "values="),
        (lambda: estimate_mean([1, math.nan]), "NaN"),
        (lambda: running_estimate(np.ones((2, 2))), "values has shape"),
        (lambda: importance_sample(normal(), WIDE, size=5), "log_density="),
        (lambda: importance_sample(BELL, 2.0, size=5), "distribution=2.0"),
        (lambda: importance_sample(BELL, WIDE, size=10**12), "limit"),
        (lambda: importance_sample(lambda x: math.nan, WIDE, size=5), "returned nan at"),
        (lambda: importance_sample(lambda x: -math.inf, WIDE, size=5), "covers the target"),
        (lambda: importance_sample(BELL, normal(), size=5).estimate(np.diff), "each draw"),
        (lambda: importance_sample(BELL, normal(), size=5).resample(0), "size=0"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
