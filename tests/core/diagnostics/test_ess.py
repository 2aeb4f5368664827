import numpy as np
import pytest

from mcmc_core._util.warning import SamplingWarning
from mcmc_core.diagnostics.ess import autocorrelation, ess, mcse
from tests.exact import agrees
from tests.known_chains import REPORTED, ar1, reference_chains

METHODS = ["bulk", "tail", "mean"]


@pytest.mark.parametrize("case", REPORTED)
def test_ess_and_mcse_match_r(case):
    draws, reported = reference_chains(case), REPORTED[case]
    for method in METHODS:
        assert ess(draws, method) == pytest.approx(reported[f"ess_{method}"], rel=1e-5)
    assert ess(draws) == ess(draws, method="bulk")
    assert mcse(draws) == pytest.approx(reported["mcse_mean"], rel=1e-5)


@pytest.mark.parametrize("phi", [-0.3, 0.5, 0.9])
@pytest.mark.parametrize("method", ["bulk", "mean"])
def test_ess_follows_ar1_theory(phi, method):
    runs = ar1(phi, (50, 2, 10_000))
    exact = 20_000 * (1 - phi) / (1 + phi)
    assert agrees([ess(run, method) for run in runs], exact)
    # Control: shuffling keeps the histogram and loses the dependence.
    shuffled = np.random.default_rng(1).permuted(runs, axis=-1)
    assert not agrees([ess(run, method) for run in shuffled], exact)


def test_mcse_is_the_size_of_the_real_error():
    runs = ar1(0.8, (500, 4000))
    errors = runs.mean(axis=1)
    estimates = np.array([mcse(run) for run in runs])
    assert estimates.mean() == pytest.approx(np.sqrt(9 / 4000), rel=0.03)
    assert agrees(abs(errors) < 1.96 * estimates, 0.95)
    # Control: the formula for independent draws.
    assert not agrees(abs(errors) < 1.96 * runs.std(axis=1) / np.sqrt(4000), 0.95)


@pytest.mark.parametrize("max_lag", [None, 0, 7, 100, 5000])
def test_autocorrelation_is_the_average_of_the_direct_sums(max_lag):
    draws = ar1(0.7, (3, 101)) * [[1], [10], [0.1]] + [[0], [5], [-5]]
    centred = draws - draws.mean(axis=1, keepdims=True)
    direct = np.mean([np.correlate(x, x, "full")[100:] / (x @ x) for x in centred], axis=0)
    expected = direct if max_lag is None else direct[: max_lag + 1]
    np.testing.assert_allclose(autocorrelation(draws, max_lag), expected, atol=1e-12)


def test_autocorrelation_leaves_out_a_stuck_chain():
    chain = ar1(0.5, 200)
    with pytest.warns(SamplingWarning, match="Chain 2 of 2 never moved"):
        assert autocorrelation([chain, np.ones(200)]) == pytest.approx(autocorrelation(chain))


@pytest.mark.parametrize("max_lag", [-1, 2.5, "ten"])
def test_a_bad_lag_is_refused(max_lag):
    with pytest.raises(ValueError, match="max_lag="):
        autocorrelation(ar1(0, 50), max_lag)


def test_negative_autocorrelation_lifts_ess_as_far_as_the_cap():
    assert 1000 < ess(ar1(-0.2, 1000), "mean") < 3000
    assert ess(ar1(-0.99, 1000), "mean") == pytest.approx(3000)
    assert ess([0, 1] * 500, "mean") == pytest.approx(3000)


@pytest.mark.parametrize("method", METHODS)
def test_a_drifting_chain_has_a_small_finite_ess(method):
    assert 0 < ess(np.arange(100), method) < 20


@pytest.mark.parametrize("p", [0.02, 0.5, 0.98])
def test_binary_draws_have_a_tail_ess(p):
    draws = np.random.default_rng(0).random((4, 1000)) < p
    assert ess(draws, "tail") == pytest.approx(ess(draws, "mean"))
