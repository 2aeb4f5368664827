"""The numbers and promises in the prose of lesson 5, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons.lesson_05_independence_tails import largest_weight
from mcmc_lessons.lesson_05_independence_tails.independence_mixing import normal_candidates
from tests.exact import agrees, follows
from tests.lessons.course import (
    edited,
    exact,
    load,
    nearly_always,
    on_a_students_seeds,
    over_seeds,
    typically,
)
from tests.lessons.prose import check_quotations, rounded, said

NAME = "05_independence_tails"
HASTINGS_TERM = "log_r += log_proposal(x, sigma) - log_proposal(y, sigma)"


@pytest.fixture(scope="module")
def lesson():
    return load(NAME)


def longest_stay(draws):
    """The state that is repeated most, and how often."""
    states, counts = np.unique(draws, return_counts=True)
    return states[counts.argmax()], counts.max()


def readings(lab, seeds, **settings):
    """Each reading, over presses of "New run"."""
    found = [lab.evaluate(seed=seed, **settings).readings for seed in seeds]
    return {label: np.array([each[label].value for each in found]) for label in found[0]}


def test_the_quotations():
    check_quotations(__file__)


@pytest.mark.parametrize("sigma", [1, 1.5])
def test_the_open_cell_is_right_until_the_hastings_term_is_deleted(lesson, sigma):
    assert follows(lesson["independence"](sigma, seed=1), stats.norm())
    draws = edited(NAME, "independence", HASTINGS_TERM, "")(sigma, seed=1)
    assert not follows(draws, stats.norm())
    assert follows(draws, lesson["sampled_law"](sigma, hastings=False))


def test_the_acceptance_rate_favours_the_narrow_proposal_and_the_ess_exposes_it(lesson):
    lab = lesson["independence"]
    assert [exact(lab, "acceptance rate", sigma=s) for s in (0.2, 5)] == approx([0.2513] * 2, 2e-4)
    assert exact(lab, "acceptance rate", sigma=5) == rounded("is {0.25} for both")
    narrow, wide = readings(lab, range(1, 61), sigma=0.2), readings(lab, range(1, 21), sigma=5)
    assert np.median(narrow["acceptance rate"]) == approx(said("gets {43%} of its"), abs=0.03)
    assert wide["acceptance rate"] == approx(said("= 5 gets {25%}"), abs=0.025)
    for truths in (
        narrow["acceptance rate"] > 0.2513,
        abs(narrow["variance"] - said("variance is about {0.2}")) < 0.1,
    ):
        assert nearly_always(truths)
        assert on_a_students_seeds(truths[:5].all())
    assert wide["variance"] == approx(said("variance is close to {1}"), abs=0.15)
    assert np.median(narrow["ESS"]) == approx(said("is typically about {40}"), rel=0.3)
    assert np.median(wide["ESS"]) == approx(said("is typically about {950}"), rel=0.1)
    assert narrow["ESS"].max() < wide["ESS"].min()


def test_the_narrow_histogram_is_a_block_with_cliffs(lesson):
    runs = over_seeds(lesson["independence"], np.array, range(1, 11))
    assert abs(runs).max() < 1.1
    centre, shoulders = np.histogram(abs(runs), [0, 0.3, 0.6])[0]
    said("a ragged block with a cliff at each side")
    assert shoulders / centre == approx(1, abs=0.15)  # a bell with this variance would give 0.66
    said("Nearly a third of the target", "fewer than one candidate in a million")
    assert 2 * stats.norm.sf(1) == approx(1 / 3, abs=0.02) and 2 * stats.norm.sf(1 / 0.2) < 1e-6


def test_the_weight_is_bounded_only_for_a_wide_proposal(lesson):
    said("its largest value is σ", "Below 1 it is unbounded")
    assert [largest_weight(sigma) for sigma in (5, 1, 0.9)] == [5, 1, np.inf]
    assert largest_weight(5) == said("largest weight was {5}", "Take C = {5}")
    said("At 1 it is flat")
    assert lesson["independence"].evaluate(sigma=1).readings["acceptance rate"].value == 1


def test_without_the_hastings_term(lesson):
    lab, wrong = lesson["hastings_term"], lesson["sampled_law"]
    draws = lab.evaluate(hastings=False).run.draws
    said("You are sampling N(0, 1/2)")
    assert follows(draws, wrong(1, False)) and not follows(draws, stats.norm())
    assert follows(lab.run.draws, stats.norm())
    stated = said("which is now {0.96}")
    assert [wrong(sigma, False).var() for sigma in (1, 5)] == approx([0.5, stated], abs=0.002)
    assert over_seeds(lab, "ESS", range(1, 21), hastings=False).min() > said("ESS is over {3,000}")
    said("one run cannot reliably tell")
    assert over_seeds(lab, "variance", range(1, 21), hastings=False, sigma=5).std() > 0.04 / 2


def test_the_waits(lesson):
    lab, label = lesson["stuck"], "step of the first move"
    stated = said("just short of {0.9}")
    assert exact(lab, label, start=0.85) < 5000 < exact(lab, label, start=stated)
    stated = said("is nearly {50,000} steps", "Answer: About {50,000} steps")
    assert 45_000 < exact(lab, label, start=1) < stated
    said("over 10^20 steps", "that is millions of years")
    assert exact(lab, label, start=2) > max(1e20, 4e6 * 365.25 * 86_400 * 1e6)
    assert lab.evaluate(start=2).readings[label].value == "never"
    stated = said("the wait from {0.8}")
    assert 500 < exact(lab, label, start=stated) < exact(lab, label, start=1) / 50
    said("leaves within a few steps")
    assert over_seeds(lab, label, range(1, 11), start=2, sigma=5).max() < 10
    assert over_seeds(lab, label).mean() == approx(exact(lab, label), rel=0.5)


@pytest.mark.parametrize("sigma", [0.2, 0.5, 5])
def test_a_stay_lasts_at_least_the_weight(sigma):
    for x in (0, 0.5, 1, 2):
        weight = stats.norm.pdf(x) / stats.norm.pdf(x, 0, sigma)
        assert normal_candidates(sigma).mean_wait(x) >= weight * (1 - 1e-6)


def test_replicates_are_wrong_together(lesson):
    lab = lesson["replicates"]
    short, longer = readings(lab, range(1, 9)), readings(lab, range(1, 4), steps=20_000)
    assert typically(short["median estimate"], approx(said("about {0.17} to about"), abs=0.035))
    assert typically(longer["median estimate"], approx(said("0.17 to about {0.22}"), abs=0.035))
    said("hardly any bar reaches 1")
    covering = np.r_[short["bars that cover, of 12"], longer["bars that cover, of 12"]]
    assert covering.mean() < 1.5 and on_a_students_seeds(covering.max() <= 2)
    assert over_seeds(lab, lambda run: mc.rhat(run.draws), range(1, 6)).min() > 1.01


def test_a_run_that_is_too_high_has_stuck(lesson):
    runs = np.concatenate(
        over_seeds(lesson["replicates"], lambda run: run.draws, range(1, 6), sigma=0.5)
    )
    estimates = np.mean(runs**2, axis=1)
    assert np.mean(estimates < 1) > 0.55 and on_a_students_seeds(np.mean(estimates < 1) > 0.7)
    assert on_a_students_seeds(estimates[:36].max() > 1.5)
    for state, stay in map(longest_stay, runs[estimates > 1.5]):
        said("It reached a tail and stuck there")
        assert abs(state) > 1.5 and stay > 200


def test_runs_from_the_mode_are_too_low_on_average(lesson):
    mixing, steps = normal_candidates(0.5), lesson["replicates"].defaults["steps"]
    _, cells = mixing.laws(0, steps)  # the atom at 0 adds nothing to the mean of x²
    assert np.mean(cells[1:] @ mixing.points**2) == rounded("average only {0.85}")


def test_a_high_ess_is_no_guarantee(lesson):
    runs = np.concatenate(over_seeds(lesson["replicates"], lambda run: run.draws, range(10)))
    best = np.square(sorted(runs, key=lambda run: mc.ess(run, "mean"))[-30:])
    said("the highest ESS nearly always miss the truth")
    assert nearly_always([abs(run.mean() - 1) > 2 * mc.mcse(run) for run in best])


def test_the_variance_in_the_theorem_is_infinite():
    """It grows with the mean stay under the target, to which each further stretch adds no less."""
    for sigma, grows in [*((each, True) for each in said("σ = {0.2} and {0.5} the")), (1.5, False)]:
        near, far = (stats.norm.pdf(x) * normal_candidates(sigma).mean_wait(x) for x in (1.5, 3))
        assert (far > near) == grows


def test_a_wide_proposal_fails_in_many_dimensions():
    said("has C = 2^d, which is over a million")
    assert largest_weight(2) == 2 and largest_weight(2) ** said("when d = {20}") > 1e6


def test_error_bars_work_when_the_proposal_is_wide_enough(lesson):
    covered = over_seeds(lesson["replicates"], "bars that cover, of 12", range(1, 9), sigma=1.5)
    said("11 or 12 do")
    assert np.mean(covered >= said("Usually {11} or 12")) >= 0.75 and covered.min() >= 9
    stated = said("truth about {19} times")
    assert 2 * stats.norm.cdf(2) - 1 == approx(stated / said("19 times in {20}"), abs=0.005)


def test_the_bound_holds_and_is_met_from_the_mode(lesson):
    def distances(sigma, start):
        return lesson["convergence"].evaluate(sigma=sigma, start=start).run.distances

    steps = np.arange(said("moved after {40} steps") + 1)
    for sigma in (1, 1.2, 5, 10):
        for start in (0, 1.5, 3.5):
            assert (distances(sigma, start) <= (1 - 1 / sigma) ** steps + 1e-9).all()
    assert distances(5, 0) == approx(0.8**steps)
    stated = said("0.01 after {21} steps", "it takes {21} steps")
    assert np.argmax(distances(5, 0) < said("is below {0.01} after")) == stated
    stated = said("far out, at {3}", "and from {3} it")
    assert np.argmax(distances(5, stated) < 0.01) == said("3 it takes {17}")
    assert distances(1, 3)[1] < 1e-9
    slowing = distances(0.5, 0)
    assert slowing[1] < 0.4 and slowing[-1] > 0.05 and (np.diff(np.log(slowing), 2) > 0).all()
    assert distances(0.5, said("From {3} it has"))[-1] > 0.999


def test_student_tails(lesson):
    lab = lesson["heavy_tails"]
    said("C has passed 10^9")
    assert 1e9 < exact(lab, "largest weight", df=30) < 1e10
    stated = [said("C is about {11}"), said("it is about {3.2}")]
    assert [exact(lab, "largest weight", df=df) for df in (3, 1)] == approx(stated, rel=0.01)
    assert nearly_always(over_seeds(lab, "variance", range(1, 21), df=30) < 0.9)
    assert lab.defaults["scale"] == said("take s = {0.3}")
    assert len(lab.run.draws) == said("histogram in {5,000} steps")
    assert nearly_always(abs(over_seeds(lab, "variance", range(1, 21), df=1) - 1) < 0.1)
    said("Answer: Both", "the variance comes out about right")
    assert nearly_always(abs(over_seeds(lab, "variance", range(1, 21), df=3) - 1) < 0.2)
    stated = said("{88%} of the candidates")
    assert exact(lab, "acceptance rate", df=3, scale=1) == approx(stated, abs=0.005)
    assert agrees(lab.evaluate(df=3, scale=1).run.accepted, 0.88)


def test_the_prior_as_the_proposal(lesson):
    lab = lesson["from_the_prior"]
    run = lab.evaluate(prior="Beta(6, 4)").run
    log_likelihood = np.vectorize(lesson["log_likelihood"])
    assert run.log_ratios == approx(log_likelihood(run.candidates) - log_likelihood(run.path[:-1]))
    assert agrees(run.accepted, exact(lab, "acceptance rate", prior="Beta(6, 4)"))
    assert exact(lab, "mean of θ") == approx(said("to the exact {0.6228}"), abs=5e-5)
    assert agrees(lab.run.draws, 0.6228)
    assert exact(lab, "acceptance rate") == approx(said("{16%} of the candidates"), abs=0.005)
    assert run.acceptance_rate > 0.3
    for label in ("acceptance rate", "sd of θ"):
        said("so the rate halves too")
        assert exact(lab, label, data=4) / exact(lab, label) == approx(0.5, abs=0.01)
    moves = over_seeds(lab, lambda run: run.accepted.sum(), range(1, 11), prior="Beta(2, 12)")
    said("only about ten moves")
    assert np.median(moves) == approx(10, abs=3) and moves.max() < 25
    assert models.beta(2, 12).cdf(said("its candidates below {0.4}")) > 0.98


@pytest.mark.parametrize(
    ("height", "rate"),
    [
        (said("and at {0.05} only"), said("at 0.05 only {62%}")),
        (0.5, said("half the peak {85%}")),
        (1, 1),
    ],
)
def test_the_accept_reject_chain(lesson, height, rate):
    outcome, target = lesson["mended"].evaluate(height=height), models.beta(3, 6)
    assert outcome.readings["acceptance rate"].exact == approx(rate, abs=0.005)
    assert agrees(outcome.run.accepted, rate)
    assert follows(outcome.run.draws, target)
    assert follows(outcome.run.candidates, target) == (height == 1)


def test_a_low_envelope_cuts_off_the_peak():
    theta, target = np.linspace(0, 1, 2001), models.beta(3, 6)
    density = target.pdf(theta)
    stated = said("peak cuts off {31%}")
    assert np.maximum(density - density.max() / 2, 0).mean() == approx(stated, abs=0.005)


def test_the_fitted_t_of_the_exercise():
    theta, posterior = np.linspace(0.001, 0.999, 999), models.linkage()
    half, best, double = (
        np.max(posterior.pdf(theta) / stats.t.pdf(theta, 4, 0.625, factor * posterior.std()))
        for factor in (0.5, 1, 2)
    )
    assert best < 1.2 and double / best == approx(2, abs=0.2) and half > double
