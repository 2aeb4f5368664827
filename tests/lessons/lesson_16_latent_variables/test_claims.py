"""The numbers and promises in the prose of lesson 16, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons.lesson_16_latent_variables import (
    one_event,
    oring_probit,
    truncated_normal,
    two_means,
)
from tests.lessons.course import edited, load, over_seeds
from tests.lessons.prose import check_quotations, rounded, said

NAME, FEW = "16_latent_variables", range(1, 10)


@pytest.fixture(scope="module")
def lesson():
    return load(NAME)


def errors(draws, exact):
    """How many Monte Carlo standard errors the mean is from the exact one."""
    return abs(np.mean(draws) - exact) / mc.mcse(np.asarray(draws))


def test_the_quotations():
    check_quotations(__file__)


def test_the_split_count_is_exact_and_a_best_guess_is_too_narrow(lesson):
    linkage, sample = models.linkage(), lesson["split_the_count"]
    assert sum(said("the counts {125}, {18}, {20} and {34}")) == said("{197} animals fell")
    assert linkage.mean() == rounded("close to the exact {0.6228}")
    said("Answer: It is the same")
    squares = {
        use_mean: np.concatenate([sample(0.5, use_mean, seed)[10:] for seed in FEW])
        - linkage.mean()
        for use_mean in (False, True)
    }
    assert errors(squares[False], 0) < 4.5
    assert (
        errors(squares[False] ** 2, linkage.var()) < 4.5 < errors(squares[True] ** 2, linkage.var())
    )
    assert squares[True].var() / linkage.var() == approx(said("about {0.87} of"), abs=0.025)


def test_the_split_count_forgets_its_start():
    said("It needs two or three")
    short = edited(NAME, "split_the_count", "10_000", "3")
    for start in (0.02, 0.98):
        third = [short(start, False, seed)[3] for seed in range(400)]
        assert np.mean(third) == approx(models.linkage().mean(), abs=0.3 * models.linkage().std())


def test_the_probit_posterior_and_its_sampler(lesson):
    exact, run = oring_probit(), lesson["probit_gibbs"](seed=1)
    assert [exact.slope.mean(), exact.launch_risk] == approx([-0.1546, 0.9886], abs=1e-4)
    assert exact.slope.mean() == rounded("the slope is {−0.155}")
    assert exact.launch_risk == rounded("damage is {0.989} again")
    logistic = [models.oring_posterior().marginals[1].mean(), models.oring_risk(31)]
    assert logistic == rounded(
        "slope of {−0.28} and chance of {0.99}",
        "{−0.28}, and a chance of damage at 31 °F of {0.99}",
    )
    said("a little over half of the logistic one")
    assert 0.5 < exact.slope.mean() / logistic[0] < 0.6
    said("They are always above zero")
    assert np.all((run["z"] > 0) == models.orings().damaged)
    broken = edited(
        NAME, "probit_gibbs", "truncated_normal(X @ line,", "truncated_normal(0 * signs,"
    )
    assert errors(run["β"], -0.1546) < 5 < errors(broken(seed=1)["β"], -0.1546)


@pytest.mark.parametrize(("mean", "sign"), [(1.0, 1), (-2.0, 1), (9.0, -1)])
def test_truncated_normal_draws(mean, sign):
    means, rng = np.full(4000, mean), np.random.default_rng(1)
    law = stats.truncnorm(*sorted([-mean, sign * np.inf]), loc=mean)
    assert stats.kstest(truncated_normal(means, np.full(4000, sign), rng), law.cdf).pvalue > 1e-5
    assert stats.kstest(sign * abs(rng.normal(means)), law.cdf).pvalue < 1e-5


def test_rare_events(lesson):
    lab, n = lesson.labs[2], said("With {1,000} trials", "from 10 to {1,000}")
    said("Answer: It falls")
    few, many = said("from about {350} to about {12}")
    assert np.median(over_seeds(lab, "ESS", FEW, n=10)) == approx(few, rel=0.35)
    assert many / 3 < np.median(over_seeds(lab, "ESS", FEW, n=n)) < many * 3
    assert one_event(n).std() == rounded("deviation of {0.33}")
    assert n**-0.5 == rounded("to within {0.03}")
    for trials in (5, n):
        walks = over_seeds(lab, np.asarray, FEW, n=trials, sampler="random walk")
        typical = np.median([mc.ess(walk) for walk in walks])
        assert typical == approx(said("stays at about {400}"), rel=0.35)
    said("it rejects most of its candidates")
    assert np.mean(np.diff(walks) != 0) < 0.5
    draws = over_seeds(lab, np.asarray, FEW, n=10)
    assert errors(draws, one_event(10).mean()) < 4.5 < errors(draws, one_event(20).mean())


def test_label_switching(lesson):
    lab = lesson.labs[3]
    assert len(two_means(4).y) == said("each of the {40} observations")
    apart = over_seeds(lab, "R-hat of μ₁", FEW, gap=4)
    assert apart == approx(said("R is about {1.7}"), abs=0.1)
    said("The chains now swap the two means often", "R is much closer to 1")
    overlapping = lab.evaluate(gap=1).run
    assert np.all(np.diff(overlapping[..., 0] > overlapping[..., 1]).sum(axis=1) > 5)
    assert np.median(over_seeds(lab, "R-hat of μ₁", FEW, gap=1)) < 1.1
    said("are both exactly 0, as they are for every gap", "is close to 1 at every gap")
    for gap in (0.5, 2, 5):
        exact, run = two_means(gap), lab.evaluate(gap=gap, ordered=True).run
        assert exact.first_mean(ordered=False) == 0
        assert mc.rhat(run[..., 0]) < 1.05
        assert errors(run[..., 0], exact.first_mean(ordered=True)) < 5 < errors(run[..., 0], 0)


def test_the_fitted_density_ignores_the_labels(lesson):
    said("Answer: It matches the exact one", "The fitted density does not change at all")
    plain, ordered = (lesson.labs[3].evaluate(gap=4, ordered=way).plots[2] for way in (False, True))
    drawn, exact = (mark.points[:, 1] for mark in plain.marks[-2:])
    assert drawn == approx(exact, abs=0.006)
    assert drawn == approx(ordered.marks[-2].points[:, 1])


def test_summing_the_labels_out(lesson):
    assert errors(lesson["fit"]["mu"][..., 0], two_means(4).first_mean(ordered=True)) < 4.5
