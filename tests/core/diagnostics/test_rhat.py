import numpy as np
import pytest
from scipy import stats

from mcmc_core._util.warning import SamplingWarning
from mcmc_core.diagnostics.rhat import ranks, rhat, running_rhat, variance_parts
from tests.known_chains import REPORTED, ar1, reference_chains

METHODS = ["rank", "split", "classic"]


@pytest.mark.parametrize(
    ("case", "method"), [(c, m) for c in REPORTED for m in METHODS if f"rhat_{m}" in REPORTED[c]]
)
def test_rhat_matches_r(case, method):
    # Far inside 0.1%, which would hardly tell one R-hat near 1 from another.
    expected = REPORTED[case][f"rhat_{method}"]
    assert rhat(reference_chains(case), method) == pytest.approx(expected, rel=1e-5)


def test_rank_is_the_default():
    draws = reference_chains("one_chain_narrow")
    assert rhat(draws) == rhat(draws, method="rank") > 1.2


def test_variance_parts_by_hand():
    parts = variance_parts([[1, 2, 3], [3, 5, 7]])
    assert (parts.between, parts.within) == (13.5, 2.5)
    assert parts.pooled == pytest.approx(37 / 6)
    assert parts.rhat == pytest.approx(np.sqrt(37 / 15))
    assert repr(parts) == "VarianceParts(between=13.5, within=2.5, pooled=6.167, rhat=1.5706)"


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_variance_parts_refuses_what_a_float_cannot_hold(scale):
    with pytest.raises(ValueError, match="Rescale"):
        variance_parts(scale * ar1(0, (2, 50)))


@pytest.mark.parametrize("function", [variance_parts, running_rhat, lambda x: rhat(x, "classic")])
def test_classic_rhat_refuses_one_chain(function):
    with pytest.raises(ValueError, match="one chain of 100"):
        function(np.arange(100))


@pytest.mark.parametrize("method", ["split", "rank"])
def test_splitting_sees_the_drift_of_one_chain(method):
    assert rhat(np.arange(100), method) > 2


@pytest.mark.parametrize("method", METHODS)
def test_chains_stuck_apart_disagree_infinitely(method):
    with pytest.warns(SamplingWarning, match="The chains never moved"):
        assert rhat(np.repeat([[0.1], [0.7], [-3.3]], 1000, axis=1), method) == np.inf


def test_two_values_drawn_equally_often_have_an_rhat():
    assert rhat(np.random.default_rng(0).permutation([0, 1] * 1000)) < 1.01


def test_running_rhat_is_classic_rhat_of_every_prefix():
    draws = ar1(0.9, (3, 200)) + np.array([[0], [1], [5]])
    expected = [rhat(draws[:, :n], "classic") for n in range(4, 201)]
    assert running_rhat(draws)[3:] == pytest.approx(expected, rel=1e-12)


@pytest.mark.filterwarnings("error")
def test_running_rhat_is_quietly_nan_until_a_chain_moves():
    draws = [[0.1, 0.1, 0.1, 0.1, 0.1], [0.7, 0.7, 0.7, 0.3, 0.3]]
    assert np.isnan(running_rhat(draws)).tolist() == [True, True, True, False, False]
    assert np.isnan(running_rhat(np.zeros((2, 50)))).all()


@pytest.mark.parametrize(("scale", "offset"), [(1, 1e12), (1e300, 0), (1e-300, 0)])
def test_running_rhat_is_stable(scale, offset):
    draws = np.round(ar1(0.5, (4, 5000)) * 1024) / 1024  # so that the offset rounds nothing
    np.testing.assert_allclose(running_rhat(scale * draws + offset), running_rhat(draws), 1e-10)


def test_running_rhat_keeps_a_small_spread_beside_a_large_gap():
    draws = ar1(0, (2, 1000)) + np.array([[0], [1e9]])
    assert running_rhat(draws)[-1] == pytest.approx(rhat(draws, "classic"), rel=1e-6)


@pytest.mark.parametrize("case", ["ties", "cauchy", "long_walk"])
def test_ranks_are_pooled_and_share_ties(case):
    draws = reference_chains(case)
    np.testing.assert_array_equal(ranks(draws), stats.rankdata(draws).reshape(draws.shape))
