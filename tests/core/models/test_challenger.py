import numpy as np
import pytest
from pytest import approx

import mcmc_core as mc
from mcmc_core import models
from tests.exact import EXACT, agrees, follows


def test_the_exact_answers():
    alpha, beta = models.oring_posterior().marginals
    found = {
        "mean_alpha": alpha.mean(),
        "mean_beta": beta.mean(),
        "p_beta_negative": beta.cdf(0),
        "mean_p_at_31F": models.oring_risk(31),
        "p_at_31F_above_half": 1 - models.oring_posterior(31).marginals[0].cdf(0),
    }
    assert found == approx(EXACT["orings"], abs=1e-4)
    assert models.oring_risk([31, 70])[0] == approx(models.oring_risk(31))
    assert (len(models.orings().damaged), models.orings().damaged.sum()) == (23, 7)


@pytest.mark.parametrize("centre", [0, 31, 70])
def test_draws_marginals_and_gradient_agree(centre):
    target = models.oring_posterior(centre)
    draws = target.rvs(50_000, random_state=1)
    assert all(follows(draws[:, i], target.marginals[i]) for i in range(2))
    assert not follows(draws[:, 0], models.oring_posterior(centre + 2).marginals[0])
    for x in draws[:5]:
        rises = [target.log_density(x + h) - target.log_density(x - h) for h in 1e-6 * np.eye(2)]
        assert target.gradient(x) == approx(np.array(rises) / 2e-6, abs=1e-4)


@pytest.mark.parametrize("centre", [0, 70])
def test_a_point_has_the_same_density_alone_as_in_a_grid(centre):
    target = models.oring_posterior(centre)
    points = target.rvs(20, random_state=1)
    assert [*map(target.log_density, points)] == approx(target.log_density(points.T), abs=1e-12)


def test_a_chain_finds_the_same_posterior():
    target, walk = models.oring_posterior(), mc.NormalWalk([1.1, 0.2])
    chain = mc.metropolis_hastings(target.log_density, walk, start=[-1, -0.3], steps=20_000, seed=1)
    assert agrees(chain.draws[:, 1], EXACT["orings"]["mean_beta"])
    assert not agrees(chain.draws[:, 1], -0.232)  # the maximum-likelihood slope
