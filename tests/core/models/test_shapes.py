"""Targets in the plane: density, draws, marginals and gradient must all describe one law."""

import itertools
import math

import numpy as np
import pytest

from mcmc_core import metropolis_hastings
from mcmc_core.models import bivariate_normal, standard_normal
from mcmc_core.models.shapes import banana, funnel, ring, two_modes_2d
from mcmc_core.proposals.centred import Langevin
from tests.exact import agrees, follows

TARGETS = [bivariate_normal(0.9), standard_normal(2), banana(), ring(), two_modes_2d(), funnel()]
every_target = pytest.mark.parametrize("target", TARGETS, ids=repr)


@every_target
def test_marginals_are_integrals_of_the_density(target):
    t = np.linspace(-8, 8, 8001)
    across, widths = np.sinh(t), np.cosh(t)  # fine near 0, and long enough for the funnel
    for axis, marginal in enumerate(target.marginals):
        at = marginal.ppf([0.01, 0.2, 0.5, 0.7, 0.99])
        grid = np.array(np.meshgrid(at, across, indexing="ij"))
        integrals = np.exp(target.log_density(grid[::-1] if axis else grid)) @ widths
        ratios = integrals / marginal.pdf(at)
        assert ratios == pytest.approx(ratios.mean(), rel=1e-6)


@every_target
def test_draws_have_the_marginals_and_the_dependence(target):
    draws = target.rvs(10_000, random_state=1)
    assert all(map(follows, draws.T, target.marginals))

    def satisfies_stein(points):
        """By parts, E[g ∂log π/∂y] = −E[∂g/∂y]. Here g = sin(x + y) and g = cos(x)·sin(y)."""
        x, y = points.T
        slope = np.array([target.gradient(point)[1] for point in points])
        return agrees(np.sin(x + y) * slope + np.cos(x + y), 0) and agrees(
            np.cos(x) * (np.sin(y) * slope + np.cos(y)), 0
        )

    assert satisfies_stein(draws)
    assert not satisfies_stein(draws + np.array([0, 1]))


@every_target
def test_the_gradient_is_the_slope(target):
    log_f = target.log_density
    for point in [np.zeros(2), *target.rvs(10, random_state=1)]:
        slopes = [(log_f(point + h) - log_f(point - h)) / 2e-6 for h in 1e-6 * np.eye(2)]
        assert target.gradient(point) == pytest.approx(slopes, abs=1e-5)


@every_target
def test_a_grid_a_list_and_a_point_agree(target):
    points = target.rvs(5, random_state=1)
    assert target.log_density(points.T) == pytest.approx([target.log_density(p) for p in points])
    assert target.log_density([1, 2]) == target.log_density(np.array([1.0, 2.0]))


@every_target
def test_no_point_is_too_far(target):
    sizes = [sign * size for size in (1e3, 1e40, 1e160, 1.7e308) for sign in (-1, 1)]
    points = np.array([pair for pair in itertools.product([0, *sizes], repeat=2) if any(pair)])
    for point in points:
        assert target.log_density(point) < target.log_density([0, 0])
        assert np.isfinite(target.gradient(point)).all()
    assert (target.log_density(points.T) < math.inf).all()


@every_target
@pytest.mark.parametrize("sigma", [1e-3, 1, 1e3])
def test_langevin_survives_any_scale_from_far_out(target, sigma):
    proposal = Langevin(target.gradient, sigma)
    chain = metropolis_hastings(target.log_density, proposal, start=[50, -50], steps=200, seed=1)
    assert np.isfinite(chain.candidates).all()
    assert np.isfinite(chain.acceptance_probabilities).all()


@every_target
@pytest.mark.parametrize("point", [0.0, np.zeros(3)])
def test_a_point_of_the_wrong_shape_is_refused(target, point):
    with pytest.raises(ValueError, match="has 2 coordinates"):
        target.log_density(point)


def test_outlines_hold_their_mass():
    target = bivariate_normal(-0.7)
    heights = target.log_density(target.rvs(10_000, random_state=1).T)
    for outline, mass in zip(target.outlines, (0.5, 0.9, 0.99), strict=True):
        level = target.log_density(outline.T)
        assert level == pytest.approx(level[0])
        assert agrees(heights > level[0], mass)


@pytest.mark.parametrize("rho", [1, -1, 1.5, math.nan])
def test_a_correlation_must_be_inside_its_range(rho):
    with pytest.raises(ValueError, match="rho="):
        bivariate_normal(rho)
