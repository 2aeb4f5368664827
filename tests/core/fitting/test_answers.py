"""`sample` at its defaults, from naive starts, against exact answers and Stan's."""

import math

import numpy as np
import pytest
from pytest import approx

import mcmc_core as mc
from mcmc_core.fitting._parameters import Parameters
from tests.core.fitting import posteriordb
from tests.core.fitting.own_models import OWN, dirichlet, every_bound, regression
from tests.core.fitting.posteriordb import EFFECTS, ERRORS, POSTERIORS, centred_schools, misses
from tests.exact import agrees

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::mcmc_core.SamplingWarning")]


def matches(fit, exact):
    columns = fit.scalars()
    standard = [(columns[name].ravel() - mean) / sd for name, (mean, sd) in exact.items()]
    return all(agrees(z, 0) and agrees(z**2, 1) for z in standard)


def fitted(problem, **options):
    return mc.sample(problem.log_density, **problem.options(), seed=1, **options)


@pytest.mark.skipif(not posteriordb.FOLDER.exists(), reason=posteriordb.ABSENT)
@pytest.mark.parametrize("name", POSTERIORS)
def test_reference_posteriors(name):
    fit = fitted(POSTERIORS[name]())
    assert max(misses(name, fit)) < 0.2 and mc.summary(fit).healthy


@pytest.mark.parametrize("name", OWN)
def test_models_of_other_shapes(name):
    problem, exact = OWN[name]()
    fit = fitted(problem, **{} if name == "a cliff" else {"draws": 500})
    assert matches(fit, exact) and fit.divergences == 0 and not fit.doubts
    assert name != "a cliff" or mc.summary(fit).healthy


def test_the_same_test_notices_a_missing_jacobian(monkeypatch):
    natural = Parameters.natural
    monkeypatch.setattr(
        Parameters, "natural", lambda *args: (natural(*args)[0], 0 * natural(*args)[1])
    )
    problem, exact = regression(n=8)
    assert not matches(fitted(problem, draws=500), {"sigma": exact["sigma"]})
    monkeypatch.undo()
    assert agrees(fitted(problem, draws=500)["sigma"].ravel(), exact["sigma"][0])


@pytest.mark.parametrize(
    "units",
    [
        {"level": 3e-12, "noise": 1e-14, "first": 0, "gap": 1e6},
        {"level": -1e15, "noise": 1e13, "first": 1e-6, "gap": 1e-9},
        {"level": 1e7, "noise": 0.01, "first": 0, "n": 2000},
        {"level": 20, "noise": 1, "first": 1.7e9, "gap": 60},
    ],
)
def test_a_start_of_zero_and_one_serves_in_any_units(units):
    problem, exact = regression(**units)
    fit = fitted(problem, draws=150, warm_up=100)
    assert matches(fit, exact) and fit.sampler_stats["n_steps"].mean() < 8


def test_a_start_on_the_far_side_of_a_wall():
    problem, exact = dirichlet([1000, 8500, 500])
    assert matches(fitted(problem, draws=150, warm_up=100), exact)


@pytest.mark.parametrize(("kernel", "draws"), [("hmc", 500), ("metropolis", 2500)])
def test_the_other_kernels(kernel, draws):
    problem, exact = every_bound()
    assert matches(fitted(problem, kernel=kernel, draws=draws), exact)


def test_centred_schools_are_unhealthy_with_the_reason():
    def gradient(theta, mu, tau):
        pull = (theta - mu) / tau**2
        spread = pull @ pull * tau - 8 / tau - 2 * tau / (25 + tau**2)
        return (EFFECTS - theta) / ERRORS**2 - pull, pull.sum() - mu / 25, spread

    fit = fitted(centred_schools(), gradient=gradient, draws=500)
    checked = mc.summary(fit)
    assert fit.divergences > 0 and not checked.healthy
    assert "diverge" in checked.verdict and "non-centre" in checked.next_step
    assert np.median(fit["tau"][fit.sampler_stats["diverging"]]) < np.median(fit["tau"])


def test_with_strong_data_the_climb_stays_out_of_the_funnel():
    fit = fitted(centred_schools(ERRORS / 20), draws=100, warm_up=100)
    assert fit.divergences == 0 and fit["theta"].mean(axis=(0, 1)) == approx(EFFECTS, abs=0.5)


def test_hundreds_of_parameters_with_a_gradient():
    sds = np.geomspace(1e-3, 1e3, 120)
    fit = mc.sample(
        lambda x: -np.sum((x / sds - 5) ** 2) / 2,
        start={"x": np.zeros(120)},
        gradient=lambda x: (5 - x / sds) / sds,
        draws=100,
        warm_up=100,
        seed=1,
    )
    assert agrees(np.mean((fit["x"] / sds - 5) ** 2, axis=-1).ravel(), 1)


def test_scattered_starts_reveal_a_second_mode_but_not_a_foothill():
    def modes(log_weight):
        def log_density(x):
            return np.logaddexp(-((x - 1) ** 2) * 200, log_weight - (x + 1) ** 2 * 200)

        # About a third of the chains find the lighter mode, and R-hat needs a tenth to do so.
        return mc.sample(log_density, start={"x": 0}, chains=48, draws=30, warm_up=30, seed=1)

    assert mc.summary(modes(math.log(0.5)))["x"].rhat > 1.3
    assert modes(-60)["x"].min() > 0
