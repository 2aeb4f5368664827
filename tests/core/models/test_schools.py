import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from mcmc_core import models
from mcmc_lessons.lesson_12_hierarchical_models import schools_hmc
from tests.exact import EXACT, agrees, follows


def non_centred(mu, tau, eta, y, s):
    log_likelihood = -np.sum(((y - mu - tau * eta) / s) ** 2 + eta**2, axis=0) / 2
    return log_likelihood - mu**2 / 50 - np.log1p(tau**2 / 25)


def test_the_quadrature_gives_the_reference_values():
    schools = models.eight_schools()
    means = schools.means()
    found = {
        "mean_mu": means["mu"],
        "mean_tau": means["tau"],
        "mean_theta_1": means["theta"][0],
        "p_tau_below_1": schools.tau.cdf(1),
    }
    assert found == approx(EXACT["eight_schools"], abs=1e-4)


@pytest.mark.parametrize("strength", [0.3, 2, 10])
def test_the_law_of_tau_is_that_of_the_joint_normal(strength):
    schools = models.eight_schools(strength)

    def density(tau):
        covariance = 25 + np.diag(schools.standard_errors**2 + tau**2)
        return stats.multivariate_normal.pdf(schools.effects, cov=covariance) / (25 + tau**2)

    below, above = (integrate.quad(density, *ends, epsabs=0)[0] for ends in ((0, 9), (9, 900)))
    assert schools.tau.cdf(9) == approx(below / (below + above), abs=3e-4)


def test_exact_draws_have_the_exact_moments():
    schools = models.eight_schools()
    draws, means = schools.rvs(50_000, 1), schools.means()
    assert agrees(draws["mu"], means["mu"]) and follows(draws["tau"], schools.tau)
    given, variances = schools.theta_given(draws["tau"])
    for j in range(8):
        assert agrees(draws["theta"][:, j], means["theta"][j])
        assert agrees((draws["theta"] - given)[:, j] ** 2 / variances[:, j], 1)
    best = np.random.default_rng(2).normal(draws["theta"], schools.standard_errors).max(axis=1)
    assert agrees(best >= 28, schools.chance_of_best(None))


def test_the_chains_keep_the_posterior_and_a_second_jacobian_does_not():
    def twice(mu, tau, *rest):
        return non_centred(mu, tau, *rest) + np.log(tau)

    schools = models.eight_schools()
    right, wrong = (
        schools_hmc(density, centred=False, draws=500, seed=1) for density in (non_centred, twice)
    )
    assert right["effects"].shape == (20, 500, 8) and right["diverging"].shape == (20, 500)
    assert follows(right["tau"].ravel(), schools.tau)
    assert agrees(right["mu"].ravel(), schools.means()["mu"])
    assert not follows(wrong["tau"].ravel(), schools.tau)


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="strength"):
        models.eight_schools(0)
    with pytest.raises(ValueError, match="epsilon"):
        schools_hmc(non_centred, centred=False, epsilon=-1)
    with pytest.raises(ValueError, match="not finite"):
        schools_hmc(lambda mu, *_: mu * np.nan, centred=False)
