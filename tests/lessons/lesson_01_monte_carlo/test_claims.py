"""The numbers and promises in the prose of lesson 1, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from mcmc_core import models
from mcmc_lessons.lesson_01_monte_carlo.exercises import _draws_saved
from mcmc_lessons.lesson_01_monte_carlo.panels import GridAgainstRandom
from mcmc_lessons.shared import standard_normal_weight_efficiency
from tests.exact import EXACT, agrees, follows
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

NAME = "01_monte_carlo"
ROOT = EXACT["mean_sqrt_of_exponential"]


@pytest.fixture(scope="module")
def lesson():
    return load(NAME)


def relative_error(lab, label, **settings):
    reading = lab.evaluate(**settings).readings[label]
    return abs(reading.value / reading.exact - 1)


def likelihood(theta):
    return 220 * theta**9 * (1 - theta) ** 3


def f(theta):
    return stats.triang.pdf(theta, 0.5) * likelihood(theta)


def test_the_quotations():
    check_quotations(__file__)


def test_the_open_average_is_right_and_so_is_its_error_bar(lesson):
    run = lesson["monte_carlo"](n=1000, seed=1)
    assert agrees(run["estimates"], ROOT)
    assert follows((run["estimates"] - ROOT) / run["errors"], stats.norm())
    broken = edited(NAME, "monte_carlo", "sd / np.sqrt(n)", "sd")
    few, many = broken(n=100, seed=1), broken(n=10_000, seed=1)
    assert not follows((few["estimates"] - ROOT) / few["errors"], stats.norm())
    said("the same however many you draw")
    assert few["errors"].mean() == approx(many["errors"].mean(), rel=0.05)


def test_each_digit_costs_a_hundredfold(lesson):
    lab = lesson["monte_carlo"]
    assert [exact(lab, "estimate"), ROOT] == approx([said("\\sqrt X is {0.8862}")] * 2, abs=5e-5)
    stated = rounded("standard error of {0.05}")
    assert said("an sd of {0.5}") / np.sqrt(said("If {100} values have")) == stated
    stated = said(
        "the experiment {100} times",
        "shows all {100} estimates",
        "of the {100} error",
        "bars in {100} still",
        "12 in {100} miss",
    )
    assert len(lab.run["estimates"]) == stated
    for n, error in (
        (100, said("from {0.046} to 0.0046")),
        (10_000, said("from 0.046 to {0.0046}")),
    ):
        assert exact(lab, "standard error", n=n) == approx(error, rel=0.01)
        assert over_seeds(lab, "standard error", FIRST_SEEDS, n=n) == approx(error, rel=0.25)


@pytest.mark.parametrize(
    ("n", "runs", "misses"),
    [
        (5, 40, said("About {12} in 100")),
        (said("{100} draws in each"), 40, said("{5} of the 100")),
        (said("miss with {10,000} draws"), 20, said("Answer: About {5}", "{5} bars in 100")),
    ],
)
def test_how_many_error_bars_miss(lesson, n, runs, misses):
    counts = over_seeds(lesson["monte_carlo"], "bars that miss", range(1, runs + 1), n=n)
    assert counts.mean() == approx(misses, abs=1.5)
    assert on_a_students_seeds(counts[: len(FIRST_SEEDS)].mean() == approx(misses, abs=2))
    assert 2 * stats.norm.cdf(2) - 1 == rounded("the truth about {95%}")


def test_the_posterior_of_the_trial(lesson):
    lab = lesson["on_a_grid"]
    stated = said("the likelihood is {0.24}")
    assert [likelihood(said("= {0.7} the prior")), f(0.7)] == approx(
        [stated, said("so f = {0.29}")], abs=0.005
    )
    assert stats.triang.pdf(0.7, 0.5) == rounded("the prior is {1.2}")
    assert stats.triang.mean(0.5) == said("is centred on {0.5}")
    wins, pairs = lesson["importance_sampling"].defaults["trial"]
    assert wins == said("does better in {9}", "sometimes show {9} heads", "drug won {9} pairs")
    stated = said(
        "one in {12} pairs",
        "coin tossed {12} times",
        "9 pairs of {12}",
        "With {12} pairs of patients",
    )
    assert pairs == stated
    stated = said("is {0.75} of them", "Answer: Below {0.75}")
    assert wins / pairs == stated > exact(lab, "mean of θ")
    assert lab(wins=9, cells=5) == approx(f(np.array([0.1, 0.3, 0.5, 0.7, 0.9])))
    below, above = (integrate.quad(f, a, a + 0.5)[0] for a in (0, 0.5))
    assert exact(lab, "area Z") == approx(below + above, rel=1e-5)
    assert exact(lab, "P(θ > ½)") == approx(above / (below + above), rel=1e-5)
    for label, value in (
        (
            "P(θ > ½)",
            said(
                "{0.93}, and the posterior", "close to {0.93} again", "one with probability {0.93}"
            ),
        ),
        ("mean of θ", said("of \\theta is {0.67}")),
    ):
        reading = lab.evaluate(cells=10).readings[label]
        assert [reading.value, reading.exact] == approx([value] * 2, abs=0.005)
    said("Ten cells already")
    assert relative_error(lab, "area Z", cells=10) < said("right to within {1%}")
    areas = [exact(lab, "area Z", wins=wins) for wins in range(13)]
    assert sum(areas) == approx(1) and np.all(np.diff(areas[6:]) < 0)


def test_a_grid_in_thirty_dimensions_outlasts_the_universe():
    said("make 10^30 cells")
    stated = said("take over {2,000} times")
    assert stated < 10 ** said("With {30} unknowns, ten") / 1e9 / (13.8e9 * 365.25 * 86_400) < 3000


def test_the_three_draws_worked_by_hand():
    weights = likelihood(np.array(said("= {0.4}, {0.6} and {0.7}")))
    shares = weights / weights.sum()
    assert weights == approx(said("are {0.012}, {0.142} and {0.240}"), abs=5e-4)
    stated = [*said("to {0.03}, {0.36} and {0.61}"), said("1/2 hold {0.97} between")]
    assert [*shares, shares[1:].sum()] == approx(stated, abs=0.005)
    assert 1 / np.sum(shares ** said("0.61^2), which is {2.0}")) == approx(2.0, abs=0.05)


def test_the_open_importance_sampler_gives_the_posterior(lesson):
    def one_from_each_run(sampler):  # a run's own resampled draws are not independent
        return [sampler(trial=(9, 12), seed=seed)["resampled"][0] for seed in range(500)]

    posterior = models.by_quadrature(lambda theta: np.log(f(theta)), 0.01, 0.9999)
    assert follows(one_from_each_run(lesson["importance_sampling"]), posterior)
    unweighted = edited(NAME, "importance_sampling", ", p=normalised", "")
    assert not follows(one_from_each_run(unweighted), posterior)


def test_more_data_leave_fewer_useful_draws(lesson):
    lab = lesson["importance_sampling"]
    for label in ("P(θ > ½)", "average weight"):
        values = over_seeds(lab, label, range(1, 51))
        assert agrees(values, exact(lab, label))
        assert values == approx(exact(lab, label), abs=0.015)
    for trial, ess in zip(
        lab.controls["trial"].options,
        (
            said("ESS of about {1,000}", "about {1,000} to 280"),
            said("to {280}, and then"),
            said("and then to {90}"),
        ),
        strict=True,
    ):
        sizes = over_seeds(lab, "ESS", range(1, 101), trial=trial)
        assert sizes.mean() == approx(ess, rel=0.07) and typically(
            sizes[:12], approx(ess, rel=0.25)
        )
    assert list(lab.controls["trial"].options.values())[-1][1] == said("trial of {1,200} pairs")
    stated = said("we make {2,000} draws", "our {2,000} draws have", "are still {2,000} draws")
    assert len(lab.run["resampled"]) == stated


def squares(lab, preset):
    """Each seed's estimate of the mean of X², and how many standard errors it is from 1."""
    estimates = over_seeds(lab, lambda run: run.estimate(np.square), **lab.presets[preset])
    return np.array([(each.value, (each.value - 1) / each.standard_error) for each in estimates]).T


def test_a_wide_proposal_has_uneven_weights_and_a_true_error_bar(lesson):
    lab = lesson["any_proposal"]
    covered = abs(squares(lab, "wide")[1]) < 2
    said("It nearly always is", "Answer: Close to 1")
    assert nearly_always(covered)
    assert on_a_students_seeds(covered[: len(FIRST_SEEDS)].all())
    said("only about half of the 2,000")
    assert over_seeds(lab, "ESS", FIRST_SEEDS, **lab.presets["wide"]) == approx(1000, rel=0.15)
    assert len(lab.run.weights) == said("have only {2,000} draws")


def test_for_one_function_a_wide_proposal_beats_exact_draws(lesson):
    lab, p, q = lesson["any_proposal"], stats.norm(), stats.norm(0, 3)
    assert lab.presets["wide"]["width"] ** 2 == said("a mean square of {9}")
    variance, _ = integrate.quad(lambda x: (p.pdf(x) * (x**2 - 1)) ** 2 / q.pdf(x), -15, 15)
    assert np.sqrt(2 / 2000) == rounded("a standard error of {0.032}")
    assert np.sqrt(variance / 2000) == rounded("the standard error is {0.029}")
    errors = over_seeds(lab, "standard error", FIRST_SEEDS, **lab.presets["wide"])
    assert typically(errors, approx(0.029, abs=0.0015))


def test_a_narrow_proposal_is_confidently_wrong(lesson):
    values, misses = squares(lesson["any_proposal"], "narrow")
    assert np.median(values) == approx(said("proposal typically reports {0.4}"), abs=0.07)
    said("most runs are several standard errors short")
    assert np.mean(misses < -3) > 0.6
    assert on_a_students_seeds((misses[: len(FIRST_SEEDS)] < -3).all())
    efficiency = standard_normal_weight_efficiency
    assert efficiency(said("is {0.7} or less")) == 0 < efficiency(0.71)


def test_off_centre_a_few_draws_are_picked_over_and_over(lesson):
    lab = lesson["any_proposal"]
    heaviest = over_seeds(lab, lambda run: run.weights.max(), **lab.presets["off centre"])
    said("picked over and over")
    assert nearly_always(heaviest > 0.05)
    assert on_a_students_seeds((heaviest[: len(FIRST_SEEDS)] > 0.05).all())


@pytest.mark.parametrize("n", [1, said("averages of {5,000} draws", "average of {5,000} Cauchy")])
def test_a_cauchy_average_is_no_better_than_one_draw(lesson, n):
    lab = lesson["normal_and_cauchy"]
    said("half of the averages lie between")
    assert over_seeds(lab, "Cauchy averages within ±1", FIRST_SEEDS, n=n) == approx(0.5, abs=0.12)
    said("about as large as n itself")
    assert over_seeds(lab, "typical largest draw", FIRST_SEEDS, n=n) == approx(n, rel=0.35)


def test_random_points_overtake_the_grid(lesson):
    lab, dimensions = lesson["grid_and_random"], lesson["dimensions"]
    drawn = {d: GridAgainstRandom(budget=4096, dimensions=dimensions).errors(d) for d in dimensions}
    said("between 4 and 6")
    stated = said("Answer: By {6} dimensions", "But by {6} dimensions", "4 and {6} dimensions")
    assert [d for d, (grid, random) in drawn.items() if random < grid] == [stated, 12]
    assert drawn[2][1] > 100 * drawn[2][0]
    assert drawn[12] == approx((said("is out by {9%}"), said("standard error of {0.8%}")), rel=0.05)
    for d in dimensions:
        assert relative_error(lab, "grid estimate", d=d) == approx(drawn[d][0])
        stated = said(
            "function at {4,096} points",
            "Since 2^12 = {4,096}",
            "points try {4,096} different",
            "{4,096} times the points",
        )
        assert lab.evaluate(d=d).readings["grid points per axis"].value ** d == stated
    errors = [relative_error(lab, "random estimate", d=12, seed=seed) for seed in range(100)]
    assert agrees(np.square(errors), drawn[12][1] ** 2)
    finer = GridAgainstRandom(
        budget=said("That takes {4} times") * 4096, dimensions=dimensions
    ).errors(2)
    assert finer[0] == approx(drawn[2][0] / 4, rel=0.01)
    assert 1 / np.sqrt(said("error takes {16} times")) == 1 / 4


def test_weights_collapse():
    efficiency = standard_normal_weight_efficiency
    each = efficiency(said("proposal be {1.5} times"))
    assert each == rounded("ESS is {83%} of the", "keeps {83%} of what")
    assert each**10 == rounded("Ten dimensions leave {16%}")
    assert each ** said("and {50} leave one") == approx(1 / said("one draw in {10,000}"), rel=0.02)
    d = said("draws in {100} dimensions")
    assert efficiency(1 + said("be within about {10%}")) ** d > 0.1 > efficiency(1.15) ** d
    x = 1.5 * np.random.default_rng(1).standard_normal((50_000, 10))
    weights = np.exp(-(x**2).sum(axis=1) * (1 - 1 / 1.5**2) / 2)
    assert weights.mean() ** 2 / np.mean(weights**2) == approx(each**10, rel=0.08)


def test_numbers_in_the_exercises():
    distances = np.hypot(*np.subtract(*np.random.default_rng(1).random((2, 2, 100_000))))
    assert distances.std() == approx(0.25, abs=0.005)
    assert stats.norm.sf(4) == approx(3e-5, rel=0.1) and stats.norm.sf(5) < stats.norm.sf(4) / 100
    assert _draws_saved(0) == approx(1) and _draws_saved(4.1) == approx(7000, rel=0.02)
    x = np.random.default_rng(1).normal(4.1, 1, 100_000)
    values = stats.norm.pdf(x) / stats.norm.pdf(x, 4.1) * (x > 4)
    assert stats.norm.sf(4) / values.var() == approx(_draws_saved(4.1), rel=0.05)
