import math

import numpy as np
import pytest

from mcmc_core.changepoint.evidence import change_evidence
from mcmc_core.changepoint.posterior import changepoint_exact
from mcmc_core.changepoint.sampler import changepoint_gibbs
from mcmc_core.models.datasets import coal
from tests.exact import agrees, follows

CASES = {
    "coal": (coal().counts, {}),
    "coal, unequal priors": (coal().counts, {"a": (20, 3), "c": (2, 40), "d": (0.1, 5)}),
    "thousands": ([5010, 4950, 5075, 4990, 5100, 5160, 5090, 5150], {}),
    "all zero": ([0] * 12, {}),
    "leading zeros": ([0, 0, 0, 0, 1, 3, 2, 4], {}),
    "trailing zeros": ([2, 4, 1, 1, 0, 0, 0], {}),
    "two counts": ([3, 0], {}),
}


@pytest.mark.parametrize("name", CASES)
def test_the_sampler_finds_the_exact_posterior(name):
    counts, prior = CASES[name]
    run = changepoint_gibbs(counts, steps=20_000, seed=1, **prior)
    exact = changepoint_exact(counts, **prior)
    assert run["k"].min() >= 1
    assert run["k"].max() < len(counts)
    assert agrees(run["k"], exact.k_mean)
    assert agrees(run["k"] == exact.k_mode, exact.k_probabilities.max())
    assert follows(run["theta"], exact.theta)
    assert follows(run["lambda"], exact.lambda_)
    for i in (1, len(counts) // 3 + 1, len(counts)):
        rates = np.where(i <= run["k"], run["theta"], run["lambda"])
        assert agrees(rates, exact.mean_rates[i - 1])


def test_the_same_checks_reject_an_off_by_one_and_a_wrong_prior():
    counts, exact = coal().counts, changepoint_exact(coal().counts)
    assert not agrees(changepoint_gibbs(counts, steps=5000, seed=1)["k"] + 1, exact.k_mean)
    assert not follows(changepoint_gibbs(counts, steps=5000, seed=1, c=3)["theta"], exact.theta)


def test_the_start_is_the_best_split_unless_given():
    assert changepoint_gibbs(coal().counts, steps=1).start["k"] == 41
    run = changepoint_gibbs(coal().counts, steps=300, seed=1, start_k=5, scan="random")
    assert run.start["k"] == 5
    assert set(run) == {"k", "theta", "lambda", "b1", "b2"}
    assert run["k"].dtype.kind == "i"


def test_a_huge_jump_does_not_overflow():
    counts = [0] * 30 + [900_000] * 20
    assert set(changepoint_gibbs(counts, steps=200, seed=1)["k"]) == {30}
    assert changepoint_exact(counts).k_probabilities[29] == pytest.approx(1)


def test_a_rate_that_rounds_to_zero_does_not_stop_the_chain():
    counts = [0, 0, 0, 1, 2, 1]
    run = changepoint_gibbs(counts, steps=10_000, seed=1, a=0.001)
    assert run["theta"].min() < 1e-290
    assert agrees(run["k"], changepoint_exact(counts, a=0.001).k_mean)


def test_a_hundred_thousand_counts():
    counts = np.random.default_rng(1).poisson(np.repeat([3.0, 3.5], [60_000, 40_000]))
    exact, run = changepoint_exact(counts), changepoint_gibbs(counts, steps=1000, seed=1)
    assert abs(exact.k_mode - 60_000) < 500
    assert agrees(run["k"], exact.k_mean)
    assert follows(run["theta"], exact.theta)


@pytest.mark.parametrize(
    "use", [lambda counts: changepoint_gibbs(counts, steps=5), changepoint_exact, change_evidence]
)
@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ([1, -2, 3], r"counts\[1\]=-2"),
        ([1, 2, 0.5], r"counts\[2\]=0.5"),
        ([1, math.nan], "NaN"),
        ([4], "flat list"),
        ([[1, 2], [3, 4]], "flat list"),
        ([1e308, 1e308], "limit"),
    ],
)
def test_bad_counts_are_refused(use, counts, message):
    with pytest.raises(ValueError, match=message):
        use(counts)


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"a": 0}, "a=0.*improper"),
        ({"d": 0}, "d=0.*improper"),
        ({"c": -1}, "c=-1"),
        ({"a": (1, 2, 3)}, "two rates"),
        ({"start_k": 3}, "from 1 to 2"),
        ({"start_k": 0}, "start_k=0"),
    ],
)
def test_bad_settings_are_refused(option, message):
    with pytest.raises(ValueError, match=message):
        changepoint_gibbs([1, 2, 3], steps=5, **option)
