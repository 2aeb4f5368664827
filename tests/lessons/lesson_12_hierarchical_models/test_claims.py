"""The numbers and promises in the prose of lesson 12, checked on its own labs."""

from itertools import accumulate

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import mcmc_core as mc
from mcmc_core import models
from tests.exact import agrees, follows
from tests.lessons.course import (
    FIRST_SEEDS,
    edited,
    exact,
    load,
    nearly_always,
    on_a_students_seeds,
    over_seeds,
    typically,
)
from tests.lessons.prose import check_quotations, rounded, said

NAME, SCHOOLS, MANY = "12_hierarchical_models", models.eight_schools(), range(1, 16)


@pytest.fixture(scope="module")
def lesson():
    return load(NAME)


def table(lab, seeds, **settings):
    """Each reading, over the seeds."""
    rows = [lab.evaluate(seed=seed, **settings).readings for seed in seeds]
    return {label: np.array([row[label].value for row in rows]) for label in rows[0]}


def test_the_quotations():
    check_quotations(__file__)


def test_pooling(lesson):
    pooled, y, s = lesson["pooled"], SCHOOLS.effects, SCHOOLS.standard_errors
    stated = [
        said(
            "gain of {28} points",
            "A reported {28} ±",
            "School A's {28} shrinks",
            "shrinks school A's {28}",
            "best report of {28} look",
            "reaches {28} in about",
        ),
        said("The others reported {8}"),
        said("others reported 8, {−3}", "reported {−3}, are only"),
        said("reported 8, −3, {7}"),
        -1,
        1,
        said("1, {18} and 12", "G reported {18} ±"),
        said("and {12}, with errors"),
    ]
    assert y.tolist() == stated
    assert (s.min(), s.max()) == tuple(said("from {9} to {18}"))
    stated = [said("standard error of {15}", "reported 28 ± {15}"), said("reported 18 ± {10}")]
    assert [s[0], s[6]] == stated
    assert (said("of {8} is pulled") + said("and \\mu = {4}")) / 2 == said("halfway back, to {6}")
    for tau in (0, 5, said("At {30} each school")):
        assert pooled(tau) == approx(SCHOOLS.theta_given(tau)[0])
    assert np.ptp(pooled(0)) == 0 and (30**2 / (30**2 + s**2)).min() > 0.7
    stated = said("If τ is {5}", "{5}, A and G")
    assert pooled(stated)[[0, 6]] == approx([said("are both near {7}"), 7], abs=0.3)
    assert 25 / (25 + s[[0, 6]] ** 2) == approx([1 / 10, 1 / 5])
    assert pooled(said("a τ above {14}"))[0] < 15 < pooled(14.5)[0]
    assert 1 - SCHOOLS.tau.cdf(14.4) == approx(said("that is about {1%}"), abs=0.003)
    said("highest at zero")
    assert (np.diff(SCHOOLS.tau.pdf(np.linspace(0.05, 30, 200))) < 0).all()


def test_the_hyperprior_of_mu_nearly_halves_the_effect(lesson):
    y, s = SCHOOLS.effects, SCHOOLS.standard_errors
    assert lesson["pooled"](0)[0] == rounded("all eight are {4.6}")
    assert np.average(y, weights=s**-2.0) == rounded("precision-weighted mean, {7.7}")
    assert SCHOOLS.means()["mu"] == rounded("mean of \\mu is {4.4}")
    taus = np.linspace(0, 500, 20_001)
    precisions = 1 / (taus[:, None] ** 2 + s**2)
    means = precisions @ y / precisions.sum(axis=1)
    likelihood = stats.norm.pdf(y, means[:, None], precisions**-0.5).prod(axis=1)
    weights = likelihood / np.sqrt(precisions.sum(axis=1)) * stats.halfcauchy.pdf(taus, scale=5)
    assert np.average(means, weights=weights) == rounded("it would be {7.8}")


def test_autocorrelated_draws_of_the_right_posterior_give_a_u():
    rng = np.random.default_rng(1)
    truth, noise = rng.normal(size=2000), rng.normal(size=(100, 2000))

    def in_the_tails(rho):
        draws = list(accumulate(noise, lambda x, e: rho * x + np.sqrt(1 - rho**2) * e))
        return np.mean(abs(np.mean(np.array(draws) < truth, axis=0) - 0.5) > 0.4)

    said("their draws are so autocorrelated")
    assert in_the_tails(0.98) > 0.3 > 0.25 > in_the_tails(0)


def test_the_exact_values_beside_the_run_of_pymc():
    assert SCHOOLS.tau.mean() == rounded("close to the exact {3.60}")
    assert SCHOOLS.tau.ppf(said("The {5%} quantile")) == rounded("exact value is {0.25}")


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
    runs = over_seeds(lab, lambda run: run["centred"], range(1, 41))
    floors = np.array([run["tau"].min() for run in runs])
    shares = np.array([np.mean(run["tau"] < 1) for run in runs])
    rates = np.array([run["diverging"].mean() for run in runs])
    said("a floor a little below τ = 1", "A fifth of the posterior")
    assert np.median(floors) == approx(0.75, abs=0.25)
    assert on_a_students_seeds(floors[:15] == approx(0.75, abs=0.25))
    said("Answer: 10% or more")
    assert SCHOOLS.tau.cdf(np.median(floors)) > 0.1
    assert exact(lab, "P(τ < 1)") == approx(0.2, abs=1e-3)
    said("only a fifth of the time")
    assert np.median(shares) == approx(0.2 / 5, abs=0.02)
    assert on_a_students_seeds(shares[:6].max() < 0.12)
    assert 0.01 < np.median(rates) < 0.02
    assert on_a_students_seeds(rates[:6].min() > 0.005 and rates[:6].max() < 0.025)
    said("the divergences gather near it")
    assert nearly_always([np.median(run["tau"][run["diverging"]]) < 2 for run in runs])
    assert np.mean([run["tau"].mean() for run in runs]) > SCHOOLS.tau.mean() + 0.3


def test_smaller_steps_lower_the_floor_and_do_not_remove_it(lesson):
    large, small = (table(lesson["funnel"], FIRST_SEEDS, epsilon=step) for step in (0.4, 0.1))
    few, many = small["centred: divergences"], large["centred: divergences"]
    said("the divergences thin out")
    assert few.all() and (few < many / 2).all()
    assert (small["smallest τ"] < large["smallest τ"] / 2).all()
    usual, finer = (
        over_seeds(lesson["funnel"], "centred: divergences", MANY, epsilon=e) for e in (0.2, 0.1)
    )
    said("to 0.1 it often rises")
    assert (finer > usual).sum() >= 2
    said("there is still a floor")
    assert SCHOOLS.tau.cdf(small["smallest τ"].min()) > 0.05


def test_each_form_wins_on_its_own_kind_of_data(lesson):
    lab = lesson["two_forms"]
    weak, strong = (table(lab, FIRST_SEEDS, strength=strength) for strength in (1, 10))
    said("ten or more times the ESS")
    assert (weak["non-centred: ESS"] > 10 * weak["centred: ESS"]).all()
    said("few divergences or none")
    assert weak["non-centred: divergences"].max() <= 3
    assert follows(lab.evaluate().run["non-centred"]["tau"].ravel(), SCHOOLS.tau)
    said("by far the larger ESS")
    assert (strong["centred: ESS"] > 10 * strong["non-centred: ESS"]).all()
    law = models.eight_schools(10).tau
    assert law.cdf(3) < 1e-6
    assert follows(lab.evaluate(strength=10).run["centred"]["tau"].ravel(), law)


def test_the_answer(lesson):
    fit, means = lesson["fit"], SCHOOLS.means()
    assert mc.summary(fit).healthy and follows(fit["tau"].ravel(), SCHOOLS.tau)
    assert agrees(fit["mu"].ravel(), means["mu"])
    assert round(means["mu"]) == said("adds about {4} points")
    assert agrees(lesson["effects"][:, 0], means["theta"][0])
    assert round(means["theta"][0]) == said("shrinks to about {6}", "28 to about {6}")
    theta = SCHOOLS.rvs(50_000, 1)["theta"]
    said("only about three to two")
    assert np.mean(theta[:, 0] > theta[:, 2]) == approx(3 / 5, abs=0.025)


def test_the_predictive_checks(lesson):
    lab, share = lesson["replicate"], "fraction with a best of 28 or more"
    for source in lesson["sources"]:
        best = over_seeds(lab, lambda run: run.max(axis=1), [1, 2], scale=source)
        assert best.shape[1] == said("by simulating {2,000} replicated")
        assert agrees(best.ravel() >= 28, exact(lab, share, scale=source))
    said("one replicate in six")
    assert exact(lab, share, scale="no differences") == approx(1 / 6, abs=0.01)
    said("one in three with our fitted model", "Answer: Ordinary")
    assert exact(lab, share, scale="the posterior") == approx(1 / 3, abs=0.025)
    said("for one school named in advance")
    assert (
        np.mean(stats.norm.sf(28, lesson["effects"], SCHOOLS.standard_errors), axis=0).max() < 0.12
    )
    size = "median size of a report"
    said("about ten points")
    assert over_seeds(lab, size, MANY) == approx(10, abs=1.5)
    stated = said("scores by some {600}")
    assert typically(over_seeds(lab, size, MANY, scale="a vague prior"), approx(stated, abs=70))
    assert said("from 200 to {800}") - said("from {200} to 800") == 600


def test_the_ranks_catch_the_jacobian_that_r_hat_misses(lesson):
    lab, flat = lesson["calibrate"], stats.uniform()
    for bug in lesson["bugs"]:
        outcomes = [lab.evaluate(bug=bug, seed=seed) for seed in FIRST_SEEDS]
        ranks = np.array([outcome.run["ranks"] for outcome in outcomes])
        assert ranks.shape[1] == said("Repeat that {300} times", "To make {300} fits")
        assert follows(ranks.ravel(), flat) == (bug != "no Jacobian")
        said("Answer: Neither of the checks")
        stated = said("R is below {1.01}")
        assert max(outcome.readings["typical R-hat"].value for outcome in outcomes) < stated
        top = np.mean(ranks >= 0.9, axis=1)
        said("about three times as often")
        assert top == (approx(0.3, abs=0.1) if bug == "no Jacobian" else approx(0.1, abs=0.055))


def test_under_the_half_cauchy_a_missing_jacobian_leaves_no_posterior():
    prior = "-np.log(1 + np.exp(2 * u) / 25)"
    draws = edited(NAME, "calibrate", "u - 0.4 * np.exp(u)", prior)("no Jacobian", 1)["draws"]
    said("is far above 1.01")
    assert np.median([mc.rhat(one) for one in draws[:9]]) > 1.1


def test_gibbs_creeps_in_the_neck():
    """As the solution of 12-gibbs says: μ takes the noise of the mean of θ, and its own."""
    assert np.sqrt(2 * 0.1**2 / 8) == approx(0.05)
    assert np.sqrt(SCHOOLS.mu_given(0.1)[1]) == approx(3, abs=0.2)


def test_the_sizes_and_examples_as_described(lesson):
    run = lesson["funnel"].run["centred"]
    assert len(run["tau"]) == said("runs {20} short chains")
    assert stats.gamma(2, scale=1 / 0.4).mean() == said("which has mean {5}")
