"""The numbers and claims in lesson 09's exercises."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons import exercise
from mcmc_lessons.lesson_09_better_proposals.biased import langevin_on_logistic
from mcmc_lessons.lesson_09_better_proposals.exercises import LINE_COVARIANCE, slowest_jump
from mcmc_lessons.shared import standard_normal_walk_acceptance
from mcmc_lessons.shared.normal_rates import standard_normal_walk_jump
from tests.exact import agrees


def test_long_steps_in_three_dimensions():
    assert standard_normal_walk_acceptance(3, 3) == approx(0.08, abs=0.005)
    assert standard_normal_walk_jump(1.37, 3) / standard_normal_walk_jump(3, 3) == approx(
        2, abs=0.2
    )
    log_f, starts = models.standard_normal(3).log_density, [[10, 10, 10]] * 40
    runs = mc.run_chains(log_f, mc.NormalWalk(3), starts=starts, steps=60, seed=1)
    assert np.mean(np.linalg.norm(runs.draws[:, -1], axis=1) < 4) >= 0.9


def test_langevin_without_its_hastings_term_halves_the_variance():
    def log_f(x):
        return -2 * np.log(np.cosh(x / 2))

    right = mc.Langevin(lambda x: -np.tanh(x / 2), 2)
    good, bad = (
        mc.metropolis_hastings(log_f, proposal, start=0, steps=20_000, seed=1).draws
        for proposal in (right, mc.broken.WithoutHastings(right))
    )
    assert agrees(good**2, stats.logistic.var()) and not agrees(bad**2, stats.logistic.var())
    assert bad.var() == approx(stats.logistic.var() / 2, rel=0.15)
    assert agrees(bad**2, langevin_on_logistic(hastings_power=0)[0].var())
    assert langevin_on_logistic(hastings_power=1)[0].var() == approx(stats.logistic.var(), rel=1e-3)


def test_the_slowest_jump_is_that_of_a_real_walk():
    scales, log_f = np.array([0.5, 3.0]), models.standard_normal(2).log_density
    chain = mc.metropolis_hastings(log_f, mc.NormalWalk(scales), start=[0, 0], steps=30_000, seed=1)
    squares = np.diff(chain.draws[:, 0]) ** 2
    assert agrees(squares, slowest_jump(scales))
    assert not agrees(squares, standard_normal_walk_jump(0.5, 2))


def test_no_round_step_suits_the_line():
    assert LINE_COVARIANCE[0, 1] / np.sqrt(np.diag(LINE_COVARIANCE).prod()) == approx(
        -0.99, abs=5e-3
    )
    assert not any(exercise("09-shape").check(v * np.eye(2)) for v in np.geomspace(1e-6, 100, 17))


@pytest.mark.parametrize(
    ("answer", "words"),
    [(3.0, "2 × 2"), (np.full((2, 2), np.nan), "2 × 2"), ([[1, 2], [2, 1]], "positive definite")],
)
def test_a_bad_covariance_gets_a_verdict(answer, words):
    assert words in exercise("09-shape").check(answer).message
