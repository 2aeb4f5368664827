import numpy as np
import pytest
from scipy import stats

from mcmc_core.direct.envelopes import FlatEnvelope
from mcmc_core.direct.rejection import rejection_sample
from mcmc_core.models.wedges import wedge
from tests.exact import agrees, follows


@pytest.mark.parametrize("t", [0, 0.3, 0.8, 0.95])
def test_rejection_and_direct_draws_follow_the_marginals(t):
    target = wedge(t)
    run = rejection_sample(target.log_density, FlatEnvelope([0, 0], [1, 1], 1), size=3000, seed=1)
    direct = target.rvs(5000, random_state=1)
    assert agrees(run.accepted, 1 - t)
    assert np.all(target.log_density(direct.T) == 0)
    for draws in (run.draws, direct):
        assert all(map(follows, draws.T, target.marginals))
        assert follows(draws[:, 0], stats.uniform()) == (t == 0)


def test_the_marginal_and_the_outline_have_their_closed_forms():
    assert wedge(0.8).marginals[0].pdf([0.4, 0.9]) == pytest.approx([0.9, 1.4])
    x, y = wedge(0.8).outlines[0].T
    assert (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2 == pytest.approx(0.2)


@pytest.mark.parametrize("t", [-0.1, 1])
def test_an_impossible_wedge_is_refused(t):
    with pytest.raises(ValueError, match=f"t={t}"):
        wedge(t)
