"""The numbers and promises in the prose of lesson 12, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import mcmc_core as mc
from mcmc_core import models
from tests.exact import agrees, follows
from tests.lessons.course import FIRST_SEEDS, edited, exact, load, nearly_always, over_seeds

NAME, SCHOOLS, MANY = "12_hierarchical_models", models.eight_schools(), range(1, 16)


@pytest.fixture(scope="module")
def lesson():
    return load(NAME)


def table(lab, seeds, **settings):
    """Each reading, over the seeds."""
    rows = [lab.evaluate(seed=seed, **settings).readings for seed in seeds]
    return {label: np.array([row[label].value for row in rows]) for label in rows[0]}


def test_pooling(lesson):
    pooled, y, s = lesson["pooled"], SCHOOLS.effects, SCHOOLS.standard_errors
    assert y.tolist() == [28, 8, -3, 7, -1, 1, 18, 12] and (s.min(), s.max()) == (9, 18)
    for tau in (0, 5, 30):
        assert pooled(tau) == approx(SCHOOLS.theta_given(tau)[0])
    assert np.ptp(pooled(0)) == 0 and (30**2 / (30**2 + s**2)).min() > 0.7
    assert pooled(5)[[0, 6]] == approx([7, 7], abs=0.3)
    assert 25 / (25 + s[[0, 6]] ** 2) == approx([1 / 10, 1 / 5])
    assert pooled(14)[0] < 15 < pooled(14.5)[0]
    assert 1 - SCHOOLS.tau.cdf(14.4) == approx(0.01, abs=0.003)
    assert (np.diff(SCHOOLS.tau.pdf(np.linspace(0.05, 30, 200))) < 0).all()


def test_both_forms_are_the_model_described(lesson):
    rng, gaps = np.random.default_rng(1), []
    for mu, tau, eta in zip(*rng.gamma(2, 2, (2, 6)), rng.normal(size=(6, 8)), strict=True):
        theta = mu + tau * eta
        by_scipy = stats.norm.logpdf(mu, 0, 5) + stats.halfcauchy.logpdf(tau, scale=5)
        by_scipy += stats.norm.logpdf(theta, mu, tau).sum()
        by_scipy += stats.norm.logpdf(SCHOOLS.effects, theta, SCHOOLS.standard_errors).sum()
        non_centred = lesson["non_centred"](mu, tau, eta) - 8 * np.log(tau)
        gaps.append([lesson["centred"](mu, tau, theta) - by_scipy, non_centred - by_scipy])
    assert np.ptp(gaps, axis=0).max() < 1e-9


def test_a_few_divergences_hide_a_large_region(lesson):
    lab = lesson["funnel"]
    runs = over_seeds(lab, lambda run: run["centred"], MANY)
    floors = np.array([run["tau"].min() for run in runs])
    shares = np.array([np.mean(run["tau"] < 1) for run in runs])
    rates = np.array([run["diverging"].mean() for run in runs])
    assert floors == approx(0.75, abs=0.25) and exact(lab, "P(τ < 1)") == approx(0.2, abs=1e-3)
    assert np.median(shares) == approx(0.2 / 3, abs=0.025) and shares[:6].max() < 0.12
    assert rates[:6].min() > 0.005 and rates[:6].max() < 0.025 and 0.01 < np.median(rates) < 0.02
    assert nearly_always([np.median(run["tau"][run["diverging"]]) < 2 for run in runs])
    assert np.mean([run["tau"].mean() for run in runs]) > SCHOOLS.tau.mean() + 0.3


def test_smaller_steps_lower_the_floor_and_do_not_remove_it(lesson):
    large, small = (table(lesson["funnel"], FIRST_SEEDS, epsilon=step) for step in (0.4, 0.1))
    few, many = small["centred: divergences"], large["centred: divergences"]
    assert few.all() and (few < many / 2).all()
    assert (small["smallest τ"] < large["smallest τ"] / 2).all()
    assert SCHOOLS.tau.cdf(small["smallest τ"].min()) > 0.05


def test_each_form_wins_on_its_own_kind_of_data(lesson):
    lab = lesson["two_forms"]
    weak, strong = (table(lab, FIRST_SEEDS, strength=strength) for strength in (1, 10))
    assert (weak["non-centred: ESS"] > 10 * weak["centred: ESS"]).all()
    assert weak["non-centred: divergences"].max() <= 3
    assert follows(lab.evaluate().run["non-centred"]["tau"].ravel(), SCHOOLS.tau)
    assert (strong["centred: ESS"] > 10 * strong["non-centred: ESS"]).all()
    law = models.eight_schools(10).tau
    assert law.cdf(3) < 1e-6
    assert follows(lab.evaluate(strength=10).run["centred"]["tau"].ravel(), law)


def test_the_answer(lesson):
    fit, means = lesson["fit"], SCHOOLS.means()
    assert mc.summary(fit).healthy and follows(fit["tau"].ravel(), SCHOOLS.tau)
    assert agrees(fit["mu"].ravel(), means["mu"]) and round(means["mu"]) == 4
    assert agrees(lesson["effects"][:, 0], means["theta"][0]) and round(means["theta"][0]) == 6
    theta = SCHOOLS.rvs(50_000, 1)["theta"]
    assert np.mean(theta[:, 0] > theta[:, 2]) == approx(3 / 5, abs=0.025)


def test_the_predictive_checks(lesson):
    lab, share = lesson["replicate"], "share with a best of 28 or more"
    for source in lesson["sources"]:
        best = over_seeds(lab, lambda run: run.max(axis=1), [1, 2], scale=source)
        assert agrees(best.ravel() >= 28, exact(lab, share, scale=source))
    assert exact(lab, share, scale="no differences") == approx(1 / 6, abs=0.01)
    assert exact(lab, share, scale="the posterior") == approx(1 / 3, abs=0.025)
    assert stats.norm.sf(28, 0, np.hypot(15, 5)) == approx(1 / 25, abs=0.003)
    size = "median size of a report"
    assert over_seeds(lab, size, MANY) == approx(10, abs=1.5)
    assert over_seeds(lab, size, MANY, scale="a vague prior") == approx(600, abs=70)


def test_the_ranks_catch_the_jacobian_that_r_hat_misses(lesson):
    lab, flat = lesson["calibrate"], stats.uniform()
    for bug in lesson["bugs"]:
        outcomes = [lab.evaluate(bug=bug, seed=seed) for seed in FIRST_SEEDS]
        ranks = np.array([outcome.run["ranks"] for outcome in outcomes])
        assert follows(ranks.ravel(), flat) == (bug != "no Jacobian")
        assert max(outcome.readings["typical R-hat"].value for outcome in outcomes) < 1.01
        top = np.mean(ranks >= 0.9, axis=1)
        assert top == (approx(0.3, abs=0.1) if bug == "no Jacobian" else approx(0.1, abs=0.055))


def test_under_the_half_cauchy_a_missing_jacobian_leaves_no_posterior():
    prior = "-np.log(1 + np.exp(2 * u) / 25)"
    draws = edited(NAME, "calibrate", "u - 0.4 * np.exp(u)", prior)("no Jacobian", 1)["draws"]
    assert np.median([mc.rhat(one) for one in draws[:9]]) > 1.1


def test_gibbs_creeps_in_the_neck():
    """As the solution of 12-gibbs says: μ takes the noise of the mean of θ, and its own."""
    assert np.sqrt(2 * 0.1**2 / 8) == approx(0.05)
    assert np.sqrt(SCHOOLS.mu_given(0.1)[1]) == approx(3, abs=0.2)
