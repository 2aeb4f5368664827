"""The numbers and promises in the prose of lesson 13, checked on its own labs."""

import math

import numpy as np
import pytest
from pytest import approx

import mcmc_core as mc
from mcmc_core import models
from mcmc_core.samplers import Annealing, run_kernel, sequential_monte_carlo
from mcmc_lessons.lesson_13_tempering import coal_change
from mcmc_lessons.lesson_13_tempering.exercises import _narrow_share
from mcmc_lessons.lesson_13_tempering.heated import swap_rate
from tests.exact import EXACT, agrees, follows
from tests.lessons.course import (
    FIRST_SEEDS,
    edited,
    exact,
    load,
    on_a_students_seeds,
    over_seeds,
)
from tests.lessons.prose import check_quotations, rounded, said

NAME, LOG_FACTOR = "13_tempering", EXACT["coal_log_bayes_factor"]


@pytest.fixture(scope="module")
def lesson():
    return load(NAME)


def crossings(draws):
    return np.diff(draws > 0).sum()


def test_the_quotations():
    check_quotations(__file__)


def test_the_worked_examples(lesson):
    assert rounded("the data are e^{29.45}") == LOG_FACTOR
    said("e^32, or some 10^14", "only e^3.2", "six million million")
    stated = said("is about {32} lower")
    assert lesson["log_f"](said("a mode at {8}")) - lesson["log_f"](0) == approx(stated, abs=0.5)
    assert np.argmax([lesson["log_f"](x) for x in range(-20, 0)]) - 20 == said("a mode at {−8}")
    stated = said("only e^3.2, or {25}")
    assert [math.exp(32), math.exp(3.2), math.exp(LOG_FACTOR)] == approx(
        [1e14, stated, 6e12], rel=0.25
    )
    stated = said("must visit {12} towns")
    assert math.factorial(stated - 1) / 2 == approx(said("of some {20} million") * 1e6, rel=0.01)
    assert 20e6 / said("In {5,000} steps you", "chance for {5,000} blind") == 4000
    stated = said("and {0.00005} at T")
    assert np.exp([-10 / said("that adds {10} km"), -10 / 1]) == approx(
        [said("is {0.37} at T"), stated], rel=0.1
    )
    assert math.prod(said("of {0.1}, {0.2} and {0.5}")) == approx(said("the evidence is {0.01}"))
    assert said("state is {16} times") ** -(1 - 1 / 2) == 1 / 4
    assert [_narrow_share(10), _narrow_share(30)] == approx([0.01, 3e-7], rel=0.06)


def test_heat(lesson):
    lab, share = lesson["heated_walk"], "probability on the right"
    cases = [(1, 1), (10, 1), (1, 0.2), (20, 0.2)]
    shares = [exact(lab, share, temperature=t, width=width) for t, width in cases]
    stated = [
        said("{70%} in a mode", "from {70%} to 52%"),
        said("from 70% to {52%}"),
        0.7,
        said("probability is only {21%}"),
    ]
    assert shares == approx(stated, abs=0.005)
    assert 1 - shares[0] == approx(said("has {30%} of its"))
    cold, warm, hot = (
        [crossings(lab(t, 1, seed)) for seed in FIRST_SEEDS]
        for t in (1, *said("at {5}, and freely by {10}"))
    )
    assert max(cold) == 0 < min(warm) and max(warm) < 50 and min(hot) > 120
    assert over_seeds(lab, share, FIRST_SEEDS, temperature=20, width=0.2).max() < 0.4


def test_the_open_ladder_is_right_and_one_that_always_swaps_is_not(lesson):
    lab, target = lesson["parallel_tempering"], lesson["two_modes"]
    runs = np.array([lab(50, 4, seed)["cold"] for seed in FIRST_SEEDS])
    assert follows(runs.ravel(), target) and agrees(runs.ravel() > 0, 0.7)
    assert np.mean(runs > 0, axis=1) == approx(said("estimate is near {70%}"), abs=0.08)
    said("changes sides hundreds of times")
    assert min(map(crossings, runs)) > 200 and abs(runs).min() > 3
    direct = np.array([lab(50, 2, seed)["cold"] for seed in FIRST_SEEDS])
    assert follows(direct.ravel(), target)
    said("about a third as often")
    assert crossings(direct) / crossings(runs) == approx(1 / 3, abs=0.07)
    always = ("(beta[i] - beta[i + 1]) * (log_f(x[i + 1]) - log_f(x[i]))", "0")
    spilt = edited(NAME, "parallel_tempering", *always)(50, 4, 1)["cold"]
    said("spill far outside the modes")
    assert not follows(spilt, target) and np.mean(abs(abs(spilt) - 8) > 3) > 0.1
    said("No rung can cross")
    assert not any(crossings(lab(1.2, 4, seed)["cold"]) for seed in FIRST_SEEDS)
    assert swap_rate(1, 1.2 ** (1 / 3)) > 0.95


def test_round_trips(lesson):
    lab, counts = lesson["climbing"], (2, 4, 8)
    two, four, eight = (over_seeds(lab, "round trips", range(1, 25), rungs=n) for n in counts)
    stated = said("about {60}, {80} and {50}")
    assert [two.mean(), four.mean(), eight.mean()] == approx(stated, rel=0.12)
    best = four > np.maximum(two, eight)
    assert best.mean() > 0.75 and on_a_students_seeds(best[:6].all())
    rates = [lab.evaluate(rungs=n).readings["swap rate, coldest pair"] for n in counts]
    stated = said("only {6%} of swaps")
    assert [rate.exact for rate in rates] == approx([stated, 1 / 3, 2 / 3], rel=0.09)
    assert [rate.value for rate in rates] == approx([rate.exact for rate in rates], abs=0.08)


def test_annealing(lesson):
    lab, towns = lesson["anneal"], lesson["towns"]
    shortest = towns.length(towns.shortest)
    assert shortest == approx(said("shortest, of {334} km"), abs=0.5)

    def finds(hottest, steps, count):
        ends = np.array([lab(hottest, steps, seed)["lengths"][-1] for seed in range(1, count + 1)])
        assert ends.min() > shortest - 1e-9
        return ends < shortest + 1e-9

    slow, fast, cold = finds(10, 5000, 30), finds(10, 200, 200), finds(0.1, 5000, 30)
    said("About nine runs in ten")
    assert slow.mean() > 0.8
    assert on_a_students_seeds(slow[:6].sum() >= 5)
    said("less than one time in four")
    assert fast.mean() < 0.25 and 0 < cold.mean() < 0.25
    assert on_a_students_seeds(fast[:6].sum() <= 2 and cold[:6].sum() <= 2)


def test_the_package_anneals_a_tour_too(lesson):
    class Reversal(mc.Proposal):
        def propose(self, tour, noise):
            i, j = sorted(noise.argsort()[:2])
            tour[i : j + 1] = tour[i : j + 1][::-1]
            return tour, 0.0

    towns, cooling = lesson["towns"], np.linspace(10, 0.01, 3000)
    kernel = Annealing(lambda tour: -towns.length(tour), Reversal(), temperatures=cooling)
    run = run_kernel(kernel, starts=[np.arange(12)] * 3, steps=3000, seed=1, keep_records=False)
    assert -run.stats["lp"].max() == approx(towns.length(towns.shortest))


def test_the_open_population_is_right_and_needs_its_moves(lesson):
    lab, steady = lesson["population"], lesson["coal"].log_evidence_of_no_change()

    def errors(sampler, moves, count):
        ends = [sampler(moves, seed)[-1][2] for seed in range(1, count + 1)]
        return np.array(ends) - steady - LOG_FACTOR

    right, still = errors(lab, 3, 50), errors(lab, 0, 20)
    assert agrees(np.exp(right), 1) and np.mean(abs(right) < said("is usually within {0.3}")) > 0.8
    assert rounded("of the exact {29.45}") == LOG_FACTOR
    assert on_a_students_seeds(abs(right[:6]).max() < 0.3)
    said("often out by 2 or more")
    assert np.mean(abs(still) > 2) > 0.3
    assert on_a_students_seeds(np.sum(abs(still[:6]) > 2) >= 2)
    whole_power = edited(NAME, "population", "(next_beta - beta)", "next_beta")
    assert errors(whole_power, 3, 1) < -100
    said("thins to a few points")
    assert over_seeds(lab, "distinct particles", FIRST_SEEDS, moves=0).max() <= 6
    assert len(lab(0, 1)) == said("After {20} stages, how") + 1
    after_one = lab.evaluate(moves=0, step=1).readings["distinct particles"]
    assert after_one.value == approx(300, abs=30)


def test_the_prior(lesson):
    readings = [lesson["vaguer"].evaluate(power=power).readings for power in range(-1, 9)]
    factors, means = (
        np.array([each[label].value for each in readings])
        for label in ("log Bayes factor", "mean old rate θ")
    )
    stated = said("about {4.6} at every", "\\log 100 = {4.6}")
    assert np.diff(factors[2:]) == approx(-stated, abs=0.25)
    assert factors[-1] < 0
    assert math.log(said("it is {100} times")) == approx(4.6, abs=0.05)
    said("the change wins easily", "from 0.2 to 200")
    assert factors[:4].min() > 15 and np.ptp(means[2:]) < 0.01
    assert len(models.coal().counts) == said("{112} years of data")


def test_the_harmonic_mean(lesson):
    lab, truths = (
        lesson["harmonic_mean"],
        [coal_change(m).log_evidence() for m in (2, said("2 to {2,000} lowers"))],
    )
    plain, vague = (np.array([lab(m, seed)[:, -1] for seed in FIRST_SEEDS]) for m in (2, 2000))
    assert lab(2, 1).shape == (4, said("each of {10,000} exact"))
    assert np.median(plain) - truths[0] == approx(said("are about {4} too"), abs=0.3)
    assert plain.min() > truths[0]
    assert math.exp(4) == approx(said("of {50} in Z"), rel=0.1)
    said("agree to within 1 or so")
    gaps = abs(plain - np.median(plain))
    assert np.mean(gaps < 1) > 0.6 and on_a_students_seeds(np.mean(gaps < 0.6) > 0.75)
    assert truths[0] - truths[1] == approx(said("log Z by {24}"), abs=0.5)
    said("the estimates stay")
    assert np.median(vague) == approx(np.median(plain), abs=0.5)


def test_the_package_finds_the_bayes_factor_to_within_its_error(lesson):
    found, model = lesson["found"], lesson["coal"]
    error = found.log_evidence - model.log_evidence_of_no_change() - LOG_FACTOR
    assert abs(error) < 4 * found.log_evidence_error < 0.2
    table, (shapes, rates) = mc.summary(found), model.rates_given_k()
    assert table.healthy
    for name, mean in zip(
        ["x[2]", "x[3]"], model.k_probabilities() @ (shapes / rates), strict=True
    ):
        assert abs(table[name].mean - mean) < 4 * table[name].mcse


def test_under_a_very_vague_prior_some_populations_lose_the_mode():
    vague = coal_change(said("prior mean of {2,000}"))
    assert vague.k_probabilities(0.02)[[0, 1, -2, -1]].sum() > 0.5  # in 4 years of 111
    starts = vague.rvs((10, said("ten populations of {500}")), 1, beta=0)
    with pytest.warns(mc.SamplingWarning, match="unreliable"):
        found = sequential_monte_carlo(vague.log_prior, vague.log_likelihood, starts=starts, seed=1)
    assert found.log_evidences.min() < vague.log_evidence() - 5


def test_the_sizes_and_examples_as_described(lesson):
    particles = said("of the {500} particles", "always {500} particles")
    assert len(lesson["population"](0, 1)[-1][1]) == particles
    assert (
        2 * 10.0 ** lesson["vaguer"].controls["power"].stops[-1] == said("in {200} million") * 1e6
    )
