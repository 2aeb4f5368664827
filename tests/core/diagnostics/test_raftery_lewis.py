import numpy as np
import pytest
from scipy import stats

from mcmc_core.diagnostics.raftery_lewis import raftery_lewis
from tests.exact import agrees
from tests.known_chains import REPORTED, ar1, reference_chains


def test_matches_r():
    found, reported = raftery_lewis(reference_chains("long_walk")), REPORTED["long_walk"]
    for field in ("burn_in", "total", "minimum"):
        assert getattr(found, field) == reported[f"rl_{field}"]
    assert found.dependence == pytest.approx(reported["rl_dependence"], rel=1e-3)
    assert repr(found) == "RunLength(burn_in=10, total=11232, minimum=3746, dependence=3.00)"


def test_independent_draws_need_about_the_minimum():
    assert raftery_lewis(ar1(0, 100_000)).dependence == pytest.approx(1, abs=0.03)


def test_a_two_state_chain_has_its_exact_dependence():
    # Switching with probability p, its autocorrelation time is (1 − p)/p.
    states = (np.random.default_rng(0).random(200_000) < 0.1).cumsum() % 2
    assert raftery_lewis(states, q=0.45, r=0.01).dependence == pytest.approx(9, rel=0.05)


def test_the_advised_length_gives_about_the_promised_accuracy():
    advice = raftery_lewis(ar1(0.8, 200_000), q=0.5, r=0.05, s=0.9)
    below = ar1(0.8, (2000, advice.total), seed=1)[:, advice.burn_in :] < 0
    # The signs' autocorrelation at lag k is 2/π arcsin φᵏ. The advice errs on the safe side.
    time = 1 + 4 / np.pi * np.arcsin(0.8 ** np.arange(1, 100)).sum()
    coverage = 1 - 2 * stats.norm.sf(0.05, scale=np.sqrt(time / 4 / below.shape[1]))
    assert 0.9 < coverage < 0.96
    assert agrees(abs(below.mean(axis=1) - 0.5) < 0.05, coverage)
    # Control: the length that independent draws would need.
    assert not agrees(abs(below[:, : advice.minimum].mean(axis=1) - 0.5) < 0.05, 0.9)


def test_a_monotone_map_changes_nothing():
    draws = ar1(0.8, 5000)
    assert raftery_lewis(1e200 * np.exp(draws)) == raftery_lewis(draws)


@pytest.mark.parametrize(
    ("draws", "options", "message"),
    [
        (ar1(0, 3745), {}, "3,745 values.*3,746"),
        (ar1(0, 5000), {"r": 1e-200}, "raise r"),
        (ar1(0, (2, 5000)), {}, "one chain"),
        (np.zeros(5000), {}, "never moved"),
        (np.arange(5000), {}, "both directions"),
        ([0, 1] * 2500, {}, "alternate"),
        (ar1(0, 5000), {"q": 1}, "q=1"),
        (ar1(0, 5000), {"r": 0}, "r=0"),
        (ar1(0, 5000), {"s": 95}, "s=95"),
    ],
)
def test_refusals(draws, options, message):
    with pytest.raises(ValueError, match=message):
        raftery_lewis(draws, **options)
