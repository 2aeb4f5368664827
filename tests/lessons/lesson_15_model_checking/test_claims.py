"""The numbers and promises in the prose of lesson 15, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons.lesson_15_model_checking import exact_fit, log_student, moved
from tests.lessons.course import load, nearly_always, over_seeds
from tests.lessons.prose import check_quotations, rounded, said

Y, FEW = models.newcomb(), range(1, 11)
BELOW = "share of replicates below the data"


@pytest.fixture(scope="module")
def lesson():
    return load("15_model_checking")


def test_the_quotations():
    check_quotations(__file__)


def test_the_data():
    assert len(Y) == said("distance, {66} times", "That takes {66} refits", "set of {66} timings")
    ordered = np.sort(Y)
    assert [*ordered[[2, -1, 1, 0]]] == said("{16} and {40}, but one is {−2} and another is {−44}")
    said("more than six standard deviations below")
    assert (Y.mean() - Y.min()) / Y.std(ddof=1) > 6
    assert Y.std(ddof=1) == rounded("grown to about {11}, which is twice")
    assert Y.std(ddof=1) / ordered[2:].std(ddof=1) == approx(2, abs=0.15)
    assert ordered[1:].std(ddof=1) == rounded("would be near {6}")


@pytest.mark.parametrize("lowest", [-60, -44, 26])
def test_the_quadrature_agrees_with_the_normal_models_closed_form(lowest):
    y, exact = moved(lowest), exact_fit(lowest=lowest)
    rests = np.array([np.delete(y, i) for i in range(66)])
    scales = rests.std(axis=1, ddof=1) * np.sqrt(1 + 1 / 65)
    assert exact.pointwise == approx(stats.t.logpdf(y, 64, rests.mean(axis=1), scales), abs=1e-3)
    assert exact.mu.ppf([0.025, 0.975]) == approx(
        stats.t.interval(0.95, 65, y.mean(), stats.sem(y)), abs=0.002
    )
    assert log_student(y, 27, 4, 3) == approx(stats.t.logpdf(y, 3, 27, 4))


def test_the_normal_model_fails_where_it_is_not_fitted(lesson):
    lab = lesson.labs[0]
    assert [*exact_fit().mu.ppf([0.025, 0.975])] == rounded("runs from {23.57} to {28.85}")
    said("It almost never does", "Answer: In the middle of them", "too wide on both sides")
    assert over_seeds(lab, BELOW, FEW, statistic="smallest value").max() < 0.001
    assert over_seeds(lab, BELOW, FEW, statistic="variance") == approx(0.5, abs=0.04)
    assert over_seeds(lab, BELOW, FEW, statistic="largest value").max() < 0.02
    smallest = lab.evaluate().run["replicates"].min(axis=1)
    assert np.median(smallest) == approx(said("typically about {1}, which"), abs=0.6)


def test_heavier_tails(lesson):
    lab, normal, robust = lesson.labs[1], exact_fit(200).mu, exact_fit(4).mu
    assert robust.mean() == rounded("moves up to {27.49}")
    assert [*robust.ppf([0.025, 0.975])] == rounded("of {26.2} to {28.8}")
    said("Answer: It narrows", "shrinks to about half the width")
    assert robust.std() / normal.std() == approx(0.5, abs=0.05)
    draws = lab.evaluate(df=4).run["μ"]
    errors = abs(draws.mean() - np.array([robust.mean(), normal.mean()])) / mc.mcse(draws)
    assert errors[0] < 4.5 < errors[1]
    rare, common = said("only about {0.3%} of the replicates"), said("about {9%} do")
    assert over_seeds(lab, BELOW, range(5), df=4).mean() == approx(rare, abs=0.002)
    assert over_seeds(lab, BELOW, range(5), df=2).mean() == approx(common, abs=0.015)
    truth = said("a true time of {33.0}")
    assert max(robust.ppf(0.975), exact_fit().mu.ppf(0.975)) < truth


def test_the_weights_fail_for_the_outlier_alone(lesson):
    lab, exact = lesson.labs[2], exact_fit().pointwise
    assert exact.sum() == rounded("the refits give {−265.22}")
    scores = [lab.evaluate(seed=seed).run["score"] for seed in FEW]
    assert np.median([one.elpd for one in scores]) == approx(said("give about {−260}"), abs=1.5)
    shapes = [one.pareto_k[Y.argmin()] for one in scores]
    assert np.median(shapes) == approx(said("typically about {1.6}"), abs=0.3)
    assert min(shapes) > said(r"\hat k exceeds {0.7}") == scores[0].k_limit
    said("Answer: For all but one")
    assert nearly_always([np.sum(abs(one.pointwise - exact) > 0.2) == 1 for one in scores])
    said("within a few tenths of the refits", "becomes the lone outlier")
    beside = over_seeds(lab, "elpd by smoothed weights", FEW, lowest=-2)
    assert np.median(abs(beside - exact_fit(lowest=-2).pointwise.sum())) < 0.3
    largest = [np.median(over_seeds(lab, "largest k̂", FEW, lowest=at)) for at in (-2, 26)]
    assert largest[0] < largest[1] < np.median(shapes)


def test_the_comparison(lesson):
    lab, gains = lesson.labs[3], exact_fit(4).pointwise - exact_fit().pointwise
    assert exact_fit(4).pointwise.sum() == rounded("an elpd of {−219.28}")
    error = np.sqrt(66 * gains.var(ddof=1))
    assert [gains.sum(), error] == rounded("leads by {45.9}, with a standard error of {25.7}")
    assert gains.sum() == rounded("by about {46} in elpd")
    assert gains.max() == rounded("alone gains {26}")
    said("Answer: From both", "gives more than half of it", "Most of the other timings gain too")
    assert 0.5 < gains.max() / gains.sum() < 0.6 and np.mean(gains > 0) > 0.7
    assert np.sqrt(65 * np.sort(gains)[:-1].var(ddof=1)) < error / 4
    assert lab.evaluate().run.sum() == approx(gains.sum(), abs=0.8)
    leads = [
        (exact_fit(df).pointwise - exact_fit().pointwise).sum() for df in lab.controls["df"].stops
    ]
    assert min(leads) > said("leads by more than {30}")
