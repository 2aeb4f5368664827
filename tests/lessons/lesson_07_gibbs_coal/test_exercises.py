"""The exact posteriors and the claims in lesson 07's exercises."""

import numpy as np
from pytest import approx

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons import exercise
from mcmc_lessons.lesson_07_gibbs_coal import _posteriors, pump_exact
from tests.exact import agrees, follows


def test_exact_pump_draws_follow_the_marginals():
    target = _posteriors.pumps()
    *rates, beta = target.rvs(20_000, random_state=0).T
    assert all(map(follows, rates, target.marginals))
    assert follows(2 * beta, pump_exact().S) and not follows(beta, pump_exact().S)


def test_the_batches_density_integrates_to_the_stated_law_of_k():
    target, grid = _posteriors.faulty_batches(), np.linspace(0.002, 0.4, 100)

    def log_mass(k):  # given k, the density is a product of a function of p and one of q
        base = target.log_density([0.1, 0.1, k])
        of_p = np.exp([target.log_density([p, 0.1, k]) - base for p in grid])
        of_q = np.exp([target.log_density([0.1, q, k]) - base for q in grid])
        return base + np.log(of_p.sum() * of_q.sum())

    log_masses = np.array([log_mass(k) for k in range(1, 20)])
    masses = np.exp(log_masses - log_masses.max())
    assert masses / masses.sum() == approx(target.marginals[2].pmf(range(1, 20)), abs=1e-4)
    assert agrees(target.rvs(5000, random_state=0)[:, 2], target.marginals[2].mean())


def test_the_two_errors_cancel_in_the_printed_year(capsys):
    exec(exercise("07-off-by-one").starter, {"__name__": "__main__"})
    assert capsys.readouterr().out == "likeliest year: 1891\n"


def test_plugging_in_the_likeliest_year_overstates_the_rate_in_1890():
    posterior = mc.changepoint_exact(models.coal().counts)
    assert posterior.means_given_k[40, 0] > 3 > 2.5 > posterior.mean_rates[39] > 1
