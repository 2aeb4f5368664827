import numpy as np
import pytest
from pytest import approx
from scipy import stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons.lesson_04_mh_proposal_scale import walk_mixing
from tests.exact import EXACT, agrees


@pytest.mark.parametrize(
    ("formula", "key"),
    [
        (models.normal_walk_acceptance, "normal_walk_acceptance_by_sigma"),
        (models.uniform_walk_acceptance, "uniform_walk_acceptance_by_epsilon"),
        (models.independence_acceptance, "independence_acceptance_by_sigma"),
    ],
)
def test_acceptance_formulas_match_the_reference(formula, key):
    for scale, rate in EXACT[key].items():
        assert formula(float(scale)) == approx(rate, abs=5e-5)
    with pytest.raises(ValueError, match="above 0"):
        formula(0)


@pytest.mark.parametrize("scale", np.geomspace(0.01, 100, 9))
def test_quadrature_agrees_with_the_closed_forms(scale):
    rates = [walk_mixing(w(scale)).acceptance_rate for w in (mc.NormalWalk, mc.UniformWalk)]
    assert rates == approx(
        [models.normal_walk_acceptance(scale), models.uniform_walk_acceptance(scale)]
    )


@pytest.mark.parametrize("sigma", [0.2, 2.4, 50])
def test_mixing_agrees_with_the_kernel_on_a_fine_grid(sigma):
    x, spacing = np.linspace(-7, 7, 561, retstep=True)
    mass = stats.norm.pdf(x) * spacing
    kernel = stats.norm.pdf(x, x[:, None], sigma) * spacing * np.minimum(1, mass / mass[:, None])
    kernel += np.diag(1 - kernel.sum(axis=1))
    solved = np.linalg.solve(np.eye(len(x)) - kernel + mass, x)
    mixing = walk_mixing(mc.NormalWalk(sigma))
    assert mixing.efficiency() == approx(1 / (2 * (mass * x) @ solved - 1), rel=2e-3)
    lag_eight = (mass * x) @ np.linalg.matrix_power(kernel, 8) @ x
    assert mixing.autocorrelation(8) == approx(lag_eight, abs=1e-3)


def test_a_uniform_walk_has_its_exact_autocorrelation_and_not_another_walks():
    walk = mc.UniformWalk(3)
    x = mc.metropolis_hastings(models.normal().log_density, walk, start=0, steps=1e5, seed=1).draws
    assert agrees(x[2:] * x[:-2], walk_mixing(walk).autocorrelation(2))
    assert not agrees(x[2:] * x[:-2], walk_mixing(mc.UniformWalk(2)).autocorrelation(2))
