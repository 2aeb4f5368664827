"""The exact laws and the claims in lesson 06's exercises."""

import numpy as np
import pytest
from pytest import approx

from mcmc_lessons import exercise
from mcmc_lessons.lesson_06_gibbs_correlation import _joint_laws as laws
from tests.exact import EXACT, agrees, follows


@pytest.mark.parametrize(
    "target",
    [
        laws.poisson_gamma(),
        laws.coupled_exponentials(),
        laws.dirichlet(5, 4, 3, 2),
        laws.truncated_exponentials(5),
    ],
    ids=repr,
)
def test_exact_draws_follow_the_stated_marginals(target):
    draws = target.rvs(20_000, random_state=0)
    assert all(map(follows, draws.T, target.marginals))
    assert not follows(1.1 * draws[:, 0], target.marginals[0])
    assert np.isfinite(target.log_density(draws[0])) and target.log_density(-draws[0]) == -np.inf


def test_the_mean_product():
    target = laws.coupled_exponentials()
    assert laws.mean_product() == approx(EXACT["coupled_exponentials_mean_product"], abs=5e-5)
    assert agrees(target.rvs(50_000, random_state=0).prod(axis=1), laws.mean_product())
    assert laws.mean_product() < 0.6 * target.marginals[0].mean() ** 3


def test_the_truncated_moments():
    law, known = laws.truncated_exponentials(5).marginals[0], EXACT["truncated_exponentials_B_5"]
    assert [law.mean(), law.var(), law.skewness()] == approx(list(known.values()), abs=5e-4)


def truncated_step(state, rng, bound=5):
    x = -np.log1p(rng.random() * np.expm1(-bound * state[1])) / state[1]
    return np.array([x, -np.log1p(rng.random() * np.expm1(-bound * x)) / x])


def test_without_a_bound_the_chain_wanders_off():
    rng, state, logs = np.random.default_rng(0), np.ones(2), []
    for _ in range(10_000):
        state = truncated_step(state, rng, bound=np.inf)
        logs.append(np.log(state[0]))
    assert np.ptp(logs) > 100
    assert agrees(np.diff(logs) ** 2, np.pi**2 / 3)  # the log of a ratio of exponentials


@pytest.mark.parametrize(
    ("chains", "words"), [(..., "Now fill in"), (np.ones((4, 100)), "should have shape")]
)
def test_a_right_sweep_with_unfinished_summaries(chains, words):
    verdict = exercise("06-truncated-exponentials").check(truncated_step, chains, [1] * 3, [1] * 3)
    assert not verdict.passed and words in verdict.message


def test_rates_given_as_scales_are_named():
    def step(state, rng):
        for i in range(3):
            state[i] = rng.exponential(1 + state[i - 1] + state[i - 2])
        return state

    verdict = exercise("06-three-exponentials").check(step, ...)
    assert not verdict.passed and "a scale is wanted" in verdict.message
