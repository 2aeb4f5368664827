"""The numbers and claims in lesson 04's exercises."""

import numpy as np
import pytest

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons import exercise
from mcmc_lessons.lesson_04_mh_proposal_scale import walk_mixing
from mcmc_lessons.lesson_04_mh_proposal_scale.exercises import BULB_LIFE, VON_MISES
from mcmc_lessons.lesson_04_mh_proposal_scale.mixing import burn_in_errors, uniform_walk
from tests.exact import EXACT, agrees
from tests.workbook.checkers.solutions import log_gamma, metropolis, walk


def test_the_grid_kernel_matches_known_answers():
    assert VON_MISES.expect(np.cos) == pytest.approx(EXACT["von_mises_3_mean_cos"], abs=1e-4)
    acceptance, efficiency = uniform_walk(models.normal(), 3.0)
    assert acceptance == pytest.approx(EXACT["uniform_walk_acceptance_by_epsilon"]["3"], abs=1e-3)
    assert efficiency == pytest.approx(walk_mixing(mc.UniformWalk(3)).efficiency(), abs=1e-3)


def test_the_burn_in_errors_match_simulation():
    rng, x, draws = np.random.default_rng(1), np.full(2000, 30.0), []
    for _ in range(2000):
        y = x + 0.5 * rng.normal(size=len(x))
        draws.append(x := np.where(np.log(rng.random(len(x))) < (x * x - y * y) / 2, y, x))
    errors = burn_in_errors(0.5, 30.0, 2000)
    assert agrees(np.mean(draws[250:], axis=0) ** 2, errors[250])
    assert agrees(np.mean(draws[100:], axis=0) ** 2, errors[100])
    assert not agrees(np.mean(draws[100:], axis=0) ** 2, errors[250])
    assert np.median(np.argmax(np.array(draws) < 1, axis=0)) == pytest.approx(150, abs=10)
    assert 1 - errors[250] / errors[350] == pytest.approx(0.06, abs=0.005)


def test_the_best_step_for_the_bulb():
    for epsilon, hinted_rate in [(780, 0.4), (580, 0.5)]:
        assert uniform_walk(BULB_LIFE, epsilon)[0] == pytest.approx(hinted_rate, abs=0.01)
        assert exercise("04-step-size").check(epsilon).passed


def test_the_other_solutions_that_the_reasoning_offers():
    assert exercise("04-gamma").check(metropolis(log_gamma, walk(2))).passed
    wrapped = metropolis(
        VON_MISES.log_density, lambda x, rng: (x + rng.uniform(-1, 1) + np.pi) % (2 * np.pi) - np.pi
    )
    assert exercise("04-von-mises").check(wrapped, 0.81).passed
