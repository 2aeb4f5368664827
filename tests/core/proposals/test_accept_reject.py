import numpy as np
import pytest
from scipy import stats

from mcmc_core import metropolis_hastings
from mcmc_core.direct.envelopes import FlatEnvelope, ScaledEnvelope
from mcmc_core.models.multivariate import bivariate_normal
from mcmc_core.models.univariate import beta
from mcmc_core.proposals.accept_reject import AcceptReject
from mcmc_lessons.shared.flat_beta import beta_under_flat
from tests.exact import agrees, follows

pytestmark = pytest.mark.filterwarnings("error::mcmc_core.SamplingWarning")
BETA = beta(2, 2)


def run(envelope, target=BETA, start=0.5, steps=20_000):
    proposal = AcceptReject(target.log_density, envelope)
    return metropolis_hastings(target.log_density, proposal, start=start, steps=steps, seed=1)


def test_the_chain_mends_what_its_candidates_get_wrong():
    chain = run(FlatEnvelope(0, 1, 0.1))
    assert follows(chain.draws, BETA)
    assert not follows(chain.candidates, BETA)
    assert follows(chain.candidates, beta_under_flat(2, 2, 0.1).law)


def test_acceptance_depends_on_how_far_the_density_is_above_the_envelope():
    chain = run(FlatEnvelope(0, 1, 0.1), steps=1000)
    here, there = (np.maximum(x * (1 - x) / 0.1, 1) for x in (chain.path[:-1], chain.candidates))
    assert chain.acceptance_probabilities == pytest.approx(np.minimum(there / here, 1))
    assert np.array_equal(run(FlatEnvelope(0, 1, 0.1), steps=300).draws, chain.draws[:300])


def test_under_a_valid_envelope_it_always_moves():
    assert run(FlatEnvelope(0, 1, 0.25), steps=1000).acceptance_rate == 1


def test_two_dimensions():
    envelope = ScaledEnvelope(stats.multivariate_normal([1, 2], 2), 3)
    x, y = run(envelope, bivariate_normal(0.8), start=[1, 2], steps=10_000).draws.T
    assert agrees((x - 1) * (y - 2), 0.8)


@pytest.mark.parametrize(
    ("envelope", "message"),
    [(FlatEnvelope(0, 0.4, 1), "never leave"), (FlatEnvelope([0, 0], [1, 1], 1), "shape")],
)
def test_a_start_that_does_not_fit_is_refused(envelope, message):
    with pytest.raises(ValueError, match=message):
        run(envelope)
