import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special

from mcmc_core.direct.envelopes import FlatEnvelope
from mcmc_core.direct.rejection import rejection_sample
from mcmc_core.models.univariate import beta
from mcmc_lessons.shared.flat_beta import beta_peak, beta_under_flat
from tests.exact import agrees, follows


@pytest.mark.filterwarnings("ignore::mcmc_core.SamplingWarning")
@pytest.mark.parametrize(
    ("a", "b", "c"), [(2, 2, 0.5), (3, 6, 0.005), (0.5, 0.5, 2.5), (1, 4, 0.3), (0.3, 2, 2)]
)
def test_the_exact_law_is_that_of_the_draws(a, b, c):
    exact = beta_under_flat(a, b, c)
    run = rejection_sample(beta(a, b).log_density, FlatEnvelope(0, 1, c), size=10_000, seed=1)
    assert agrees(run.accepted, exact.acceptance_rate)
    assert follows(run.draws, exact.law)
    assert follows(run.draws, beta(a, b)) == (exact.mass_cut_off == 0) == (c >= beta_peak(a, b))


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.floats(1.5, 200), st.floats(1.5, 200), st.floats(0.001, 0.999))
def test_acceptance_matches_the_incomplete_beta_function(a, b, share):
    c, mode = share * beta_peak(a, b), (a - 1) / (a + b - 2)
    left, right = (
        optimize.brentq(lambda x: x ** (a - 1) * (1 - x) ** (b - 1) / c - 1, end, mode)
        for end in (0, 1)
    )
    tails = special.betainc(a, b, left) + special.betainc(b, a, 1 - right)
    rate = right - left + special.beta(a, b) * tails / c
    exact = beta_under_flat(a, b, c)
    assert exact.acceptance_rate == pytest.approx(rate, abs=1e-5)
    assert exact.mass_cut_off == pytest.approx(1 - rate * c / special.beta(a, b), abs=2e-5)


def test_peaks():
    peaks = [beta_peak(*shapes) for shapes in [(2, 2), (1, 1), (1, 5), (0.5, 2)]]
    assert peaks == [0.25, 1, 1, math.inf]
