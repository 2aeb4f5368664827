import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

from mcmc_core.changepoint.posterior import changepoint_exact
from mcmc_core.models.datasets import coal
from tests.exact import EXACT

COUNTS = st.lists(st.integers(0, 6) | st.integers(0, 3000), min_size=2, max_size=12)
SCALES = st.floats(-2, 2).map(lambda power: 10**power)


def test_coal_matches_the_reference():
    exact, known = changepoint_exact(coal().counts), EXACT["coal"]
    assert exact.k_mode == known["mode_k"]
    assert coal().labels[exact.k_mode - 1] == known["mode_year"]
    assert exact.k_values.tolist() == list(range(1, 112))
    for k, probability in known["p_k"].items():
        assert exact.k_probabilities[int(k) - 1] == pytest.approx(probability, abs=5e-5)
    assert (exact.k_mean, exact.theta.mean(), exact.lambda_.mean()) == pytest.approx(
        (known["mean_k"], known["mean_theta"], known["mean_lambda"]), abs=5e-5
    )
    assert exact.k_interval(0.95) == (36, 46)


def over_b(length, total, a, c, d):
    """The other order of integration: the rate by hand, then b on a fine grid of its log."""
    log_b = np.arange(-40 / (a + c) - 15, 15, 0.02)
    b = np.exp(log_b)
    log_terms = (a + c) * log_b - d * b - (a + total) * np.log(b + length)
    return special.logsumexp(log_terms) + special.gammaln(a + total), special.softmax(log_terms), b


@settings(max_examples=25, deadline=None, derandomize=True)
@given(COUNTS, SCALES, st.just(0) | SCALES, SCALES)
def test_it_agrees_with_the_other_order_of_integration(counts, a, c, d):
    exact, n = changepoint_exact(counts, a=a, c=c, d=d), len(counts)
    before = [over_b(k, sum(counts[:k]), a, c, d) for k in range(1, n)]
    after = [over_b(n - k, sum(counts[k:]), a, c, d)[0] for k in range(1, n)]
    probabilities = special.softmax(np.add([row[0] for row in before], after))
    assert exact.k_probabilities == pytest.approx(probabilities, abs=1e-6)

    cut, below = exact.theta.ppf(0.7), 0
    for k, (_, weights, b) in enumerate(before, start=1):
        held = weights > 1e-12
        cdf = special.gammainc(a + sum(counts[:k]), (b[held] + k) * cut)
        below += probabilities[k - 1] * (weights[held] @ cdf)
    assert below == pytest.approx(0.7, abs=2e-4)
    assert exact.theta.mean() == pytest.approx(exact.mean_rates[0], rel=1e-3)


def test_a_hyperprior_that_pins_b_gives_the_conjugate_answer():
    law, known = changepoint_exact([7, 2], a=2, c=3e8, d=1e8).theta, stats.gamma(9, scale=1 / 4)
    x = np.array([-1, 0, 0.5, 2, 5, 1e9])
    assert law.pdf(x) == pytest.approx(known.pdf(x), abs=1e-5)
    assert law.cdf(x) == pytest.approx(known.cdf(x), abs=1e-5)
    assert (*law.interval(0.9), law.std()) == pytest.approx((*known.interval(0.9), 0.75), rel=1e-4)


@pytest.mark.parametrize("counts", [[0] * 9, [0, 0, 0, 5, 6], [5, 6, 0, 0, 0]])
def test_zeros_leave_the_posterior_proper(counts):
    exact, mirrored = changepoint_exact(counts), changepoint_exact(counts[::-1])
    assert exact.k_probabilities == pytest.approx(mirrored.k_probabilities[::-1])
    assert exact.mean_rates == pytest.approx(mirrored.mean_rates[::-1])
    logs = np.linspace(-40, 5, 5000)
    assert integrate.trapezoid(exact.theta.pdf(np.exp(logs)) * np.exp(logs), logs) == pytest.approx(
        1, abs=1e-4
    )


def test_the_law_of_a_rate_holds_when_every_split_is_possible():
    exact = changepoint_exact(np.random.default_rng(1).poisson(2000, 3000))
    assert exact.theta.mean() == pytest.approx(exact.mean_rates[0], abs=1e-3 * exact.theta.std())


def test_an_answer_is_cached_by_value_and_cannot_be_spoilt():
    counts = np.array([1, 2, 9])
    exact = changepoint_exact(counts)
    assert changepoint_exact([1.0, 2.0, 9.0], a=(0.5, 0.5)) is exact
    counts[0] = 9
    assert changepoint_exact(counts).k_mode != exact.k_mode
    with pytest.raises(ValueError, match="read-only"):
        exact.k_probabilities[0] = 1
