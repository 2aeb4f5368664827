import numpy as np
import pytest

from mcmc_core import NormalWalk, SamplingWarning, metropolis_hastings
from mcmc_core.models import gamma, normal, standard_normal
from mcmc_core.proposals.centred import Langevin
from mcmc_core.samplers.tuning import tune
from mcmc_lessons.shared.normal_rates import standard_normal_langevin_acceptance
from tests.exact import follows


@pytest.mark.parametrize("dim", [1, 2, 30])
@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
def test_it_finds_the_best_scale_from_far_off(dim, scale):
    target = standard_normal(dim)
    start = target.rvs(1, random_state=1)[0]
    tuning = tune(target.log_density, start=start, scale=scale, steps=2000, seed=1)
    assert tuning.scale == pytest.approx(2.38 / np.sqrt(dim), rel=0.2)
    assert tuning.proposal.sigma == tuning.scale


def test_another_family_and_another_rate():
    target = standard_normal(20)
    tuning = tune(
        target.log_density,
        lambda sigma: Langevin(target.gradient, sigma),
        start=np.ones(20),
        scale=0.01,
        acceptance=0.574,
        steps=2000,
        seed=1,
    )
    assert standard_normal_langevin_acceptance(tuning.scale, 20) == pytest.approx(0.574, abs=0.06)


def test_the_frozen_proposal_has_no_bias():
    log_density = gamma(3).log_density
    tuning = tune(log_density, start=40, scale=0.01, seed=1)
    chain = metropolis_hastings(
        log_density, tuning.proposal, start=tuning.end, steps=50_000, seed=1
    )
    assert follows(chain.draws, gamma(3))
    assert chain.acceptance_rate == pytest.approx(0.44, abs=0.08)


def test_the_record_is_one_chain_with_the_scale_of_each_step():
    short, long = (
        tune(normal().log_density, start=3, scale=0.1, steps=n, seed=1) for n in (510, 900)
    )
    chain = long.warm_up
    np.testing.assert_array_equal(short.scales, long.scales[:510])
    np.testing.assert_array_equal(short.warm_up.draws, chain.draws[:510])
    np.testing.assert_array_equal(chain.draws != chain.path[:-1], chain.accepted)
    assert follows((chain.candidates - chain.path[:-1]) / long.scales, normal())
    assert (chain.start, long.scales[0], long.end) == (3, 0.1, chain.draws[-1])
    assert repr(long).startswith("Tuning(steps=900, scale=")


def test_a_scale_that_never_settles_is_reported():
    with pytest.warns(SamplingWarning, match="has not settled"):
        tuning = tune(lambda x: 0.0, start=0, steps=15_000, seed=1)
    assert np.isfinite(tuning.warm_up.draws).all()


@pytest.mark.parametrize(
    "options", [{"family": NormalWalk(1)}, {"acceptance": 1}, {"scale": 0}, {"steps": 0}]
)
def test_bad_input_is_refused(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))}="):
        tune(normal().log_density, start=0, **options)
