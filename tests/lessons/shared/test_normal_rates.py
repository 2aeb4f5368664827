import math

import numpy as np
import pytest
from scipy import integrate, stats

from mcmc_core import NormalWalk, UniformWalk, metropolis_hastings
from mcmc_core.models import bivariate_normal, standard_normal
from mcmc_core.proposals.centred import Autoregressive, Langevin
from mcmc_core.proposals.one_coordinate import OneCoordinate
from mcmc_core.proposals.walks import CorrelatedWalk, StudentWalk
from mcmc_lessons.shared.normal_rates import (
    bivariate_normal_acceptance,
    standard_normal_langevin_acceptance,
    standard_normal_walk_acceptance,
    standard_normal_weight_efficiency,
)
from tests.exact import EXACT, agrees

MEANS = [1, 2]


def assert_rate(target, proposal, start, exact):
    chain = metropolis_hastings(target.log_density, proposal, start=start, steps=20_000, seed=1)
    assert agrees(chain.acceptance_probabilities, exact)
    assert not agrees(chain.acceptance_probabilities, exact + 0.1)


def test_the_reference_rates():
    proposals = {
        "uniform_walk_0.75_1": UniformWalk([0.75, 1]),
        "normal_walk_variances_0.6_0.4": CorrelatedWalk(np.diag([0.6, 0.4])),
        "reflection_uniform_1_1": Autoregressive(MEANS, -1, UniformWalk(1)),
    }
    rates = {name: bivariate_normal_acceptance(0.9, q) for name, q in proposals.items()}
    assert rates == pytest.approx(EXACT["bivariate_acceptance"], abs=5e-5)
    for sigma, rate in EXACT["normal_walk_acceptance_by_sigma"].items():
        assert standard_normal_walk_acceptance(float(sigma), 1) == pytest.approx(rate, abs=5e-5)


def test_the_limits_in_high_dimension():
    dim = 10**6
    assert standard_normal_walk_acceptance(2.38 / dim**0.5, dim) == pytest.approx(0.234, abs=1e-3)
    rate = standard_normal_langevin_acceptance(1.65 / dim ** (1 / 6), dim)
    assert rate == pytest.approx(0.574, abs=1e-3)


@pytest.mark.parametrize("dim", [1, 25])
def test_chains_on_the_standard_normal(dim):
    target, sigma = standard_normal(dim), 1.7 / dim ** (1 / 6)
    start = target.rvs(1, random_state=1)[0]
    for proposal, exact in [
        (NormalWalk(0.6), standard_normal_walk_acceptance(0.6, dim)),
        (OneCoordinate(NormalWalk(3)), standard_normal_walk_acceptance(3, 1)),
        (Langevin(target.gradient, sigma), standard_normal_langevin_acceptance(sigma, dim)),
    ]:
        assert_rate(target, proposal, start, exact)


@pytest.mark.filterwarnings("ignore::mcmc_core.SamplingWarning")
@pytest.mark.parametrize(
    ("b", "step"),
    [
        *[(b, UniformWalk([0.75, 1])) for b in (-0.6, 0, 0.3, 1.4)],
        (-0.7, NormalWalk([0.8, 1])),
        ([[0.5, 0.3], [0, 0.7]], CorrelatedWalk([[0.6, 0.3], [0.3, 0.5]])),
    ],
    ids=repr,
)
def test_autoregressive_chains(b, step):
    proposal = Autoregressive(MEANS, b, step)
    assert_rate(bivariate_normal(0.9), proposal, MEANS, bivariate_normal_acceptance(0.9, proposal))


@pytest.mark.parametrize("scale", [0.01, 0.7, 3, 50])
def test_the_methods_agree_where_they_overlap(scale):
    def rate(rho, b, step):
        return bivariate_normal_acceptance(rho, Autoregressive(MEANS, b, step))

    walk, box = NormalWalk(scale), UniformWalk(scale)
    assert rate(0, 1, walk) == pytest.approx(standard_normal_walk_acceptance(scale, 2), abs=1e-7)
    langevin = standard_normal_langevin_acceptance(scale, 2)
    assert rate(0, 1 - scale**2 / 2, walk) == pytest.approx(langevin, abs=1e-7)
    for rho in (0, 0.9, -0.999):
        assert rate(rho, 1e-9 - 1, box) == pytest.approx(rate(rho, 1, box), abs=5e-4)


def test_a_proposal_that_keeps_the_target_is_always_accepted():
    assert bivariate_normal_acceptance(0, Autoregressive(MEANS, 0.6, NormalWalk(0.8))) == 1


def test_weight_efficiency_against_quadrature():
    def squared_over_q(x):
        return math.exp(2 * stats.norm.logpdf(x) - stats.norm.logpdf(x, 1, 0.9))

    exact = 1 / integrate.quad(squared_over_q, -30, 30)[0]
    assert standard_normal_weight_efficiency(0.9, mean=1) == pytest.approx(exact)
    assert standard_normal_weight_efficiency(0.7) == 0


@pytest.mark.parametrize(
    "proposal",
    [
        StudentWalk(1),
        Autoregressive([0, 0], -1, NormalWalk(1)),
        Autoregressive(MEANS, np.eye(2), UniformWalk(1)),
    ],
    ids=repr,
)
def test_no_rate_is_made_up(proposal):
    with pytest.raises(ValueError, match="no exact rate"):
        bivariate_normal_acceptance(0.9, proposal)
