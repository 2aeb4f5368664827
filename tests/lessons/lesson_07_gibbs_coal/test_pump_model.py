import pytest

from mcmc_lessons.lesson_07_gibbs_coal.pump_model import pump_exact, pump_gibbs
from tests.exact import EXACT, agrees, follows


@pytest.mark.parametrize("mu", [1, 2])
def test_the_exact_posterior_matches_the_reference(mu):
    exact, known = pump_exact(mu=mu), EXACT[f"pumps_mu_{mu}"]
    assert exact.nu.mean() == pytest.approx(known["mean_nu"], abs=5e-5)
    assert exact.S.mean() == pytest.approx(known["mean_S"], abs=5e-5)
    assert exact.theta_means == pytest.approx(known["mean_theta"], abs=5e-5)


@pytest.mark.parametrize("prior", [{}, {"nu": 0.02}, {"nu": 50}, {"mu": 2}, {"mu": 0.01}], ids=str)
def test_the_sampler_finds_the_exact_posterior(prior):
    run, exact = pump_gibbs(steps=6000, seed=1, **prior), pump_exact(**prior)
    assert follows(run["S"], exact.S)
    assert all(map(follows, run["theta"].T, exact.theta))
    assert all(map(agrees, run["theta"].T, exact.theta_means))
    if "mu" in prior:
        assert follows(run["nu"], exact.nu)
        assert not follows(run["nu"], pump_exact(mu=prior["mu"] / 2).nu)
    else:
        assert exact.nu is None
        assert not follows(run["S"] / 2, exact.S)


@pytest.mark.parametrize("prior", [{"nu": 2e-4}, {"nu": 9e4}, {"mu": 2e-4}, {"mu": 1e8}], ids=str)
def test_extreme_priors_give_consistent_answers(prior):
    exact = pump_exact(**prior)
    assert [law.mean() for law in exact.theta] == pytest.approx(exact.theta_means, rel=1e-4)
    assert pump_gibbs(steps=200, seed=1, **prior).scalars()["theta[10]"].min() > 0


@pytest.mark.parametrize("use", [pump_exact, lambda **prior: pump_gibbs(steps=5, **prior)])
@pytest.mark.parametrize(
    ("prior", "message"),
    [({"nu": 1, "mu": 1}, "not both"), ({"nu": 0}, "nu=0"), ({"mu": -1}, "mu")],
)
def test_bad_priors_are_refused(use, prior, message):
    with pytest.raises(ValueError, match=message):
        use(**prior)
