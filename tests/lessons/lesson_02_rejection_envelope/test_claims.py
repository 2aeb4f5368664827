"""The numbers and promises in the prose of lesson 2, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, special, stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons.lesson_02_rejection_envelope import normal_with_spike
from mcmc_lessons.lesson_02_rejection_envelope.panels import exact_acceptance
from mcmc_lessons.shared import PUMP_RATES, beta_peak, beta_under_flat
from mcmc_workbook.checkers import check_envelope
from tests.exact import agrees, follows
from tests.lessons.course import (
    FIRST_SEEDS,
    edited,
    exact,
    load,
    nearly_always,
    on_a_students_seeds,
    over_seeds,
)
from tests.lessons.prose import check_quotations, rounded, said

NAME = "02_rejection_envelope"


@pytest.fixture(scope="module")
def lesson():
    return load(NAME)


def test_the_quotations():
    check_quotations(__file__)


@pytest.mark.parametrize("c", [0.15, 0.4])
def test_the_open_sampler_is_exact_under_any_high_envelope(lesson, c):
    settings = {"c": c, "candidates": 20_000, "seed": 1}
    said("Answer: It does not change")
    assert follows(lesson["rejection"](**settings)["draws"], stats.beta(3, 2))
    block = edited(NAME, "rejection", "if height <", "if 0.1 <")(**settings)["draws"]
    assert not follows(block, stats.beta(3, 2))
    said("You get a flat block")
    assert follows(block, stats.uniform(min(block), np.ptp(block)))


def test_the_acceptance_rate_is_a_ratio_of_areas(lesson):
    lab, f = lesson["rejection"], lesson["beta_f"]
    said("under f is 1/12")
    stated = said("probability 0.125/0.2 = {0.625}")
    assert f(said("= {0.5} the curve")) / said("and c = {0.2}") == approx(stated)
    assert integrate.quad(f, 0, 1)[0] == approx(1 / 12)
    assert f(0.5) == approx(said("curve is {0.125} high"))
    assert 0.145 < f(2 / 3) < said("down to {0.15}, where it only just clears")
    for c, rate in (
        (0.15, said("accepts {56%} of its")),
        (0.2, said("from {42%} to 21%", "is (1/12)/0.2 = {0.42}")),
        (0.4, said("from 42% to {21%}")),
    ):
        assert exact(lab, "acceptance rate", c=c) == approx(rate, abs=0.005)
        assert over_seeds(lab, "acceptance rate", FIRST_SEEDS, c=c) == approx(rate, abs=0.04)
    stated = said("1/0.42 = {2.4} candidates")
    assert 1 / exact(lab, "acceptance rate", c=said("At c = {0.2}")) == approx(stated)


def test_the_picture_shows_the_students_own_decisions(lesson):
    outcome = lesson["rejection"].evaluate()
    (kept,) = (mark for mark in outcome.plots[0].marks if mark.label == "accepted")
    assert kept.points[:, 0].tolist() == outcome.run["draws"]


def test_a_low_envelope_gives_the_lower_curve(lesson):
    lab, target = lesson["lowered"], models.beta(3, 6)
    for fraction in (0.1, 0.5):
        clipped = beta_under_flat(3, 6, fraction * beta_peak(3, 6)).law
        draws = lab.evaluate(fraction=fraction).run.draws
        assert follows(draws, clipped) and not follows(draws, target)
    stated = said("{31%} of the target")
    assert exact(lab, "mass cut off", fraction=0.5) == approx(stated, abs=0.005)
    assert exact(lab, "mass cut off", fraction=1) == 0
    assert [clipped.std(), target.std()] == approx(said("is {0.17} instead of {0.15}"), abs=0.005)
    assert over_seeds(lab, "sd", fraction=0.5) == approx(0.17, abs=0.008)
    assert exact(lab, "acceptance rate", fraction=0.5) > 1.3 * exact(lab, "acceptance rate")


@pytest.mark.parametrize(("fraction", "warned"), [(0.9, True), (1, False)])
def test_the_note_tells_of_a_slightly_low_envelope(lesson, fraction, warned):
    for seed in FIRST_SEEDS:
        notes = lesson["lowered"].evaluate(fraction=fraction, seed=seed).notes
        said("and warns you")
        assert ("biased" in " ".join(notes)) == warned


def test_a_flat_envelope_suits_a_flat_target(lesson):
    rates = [exact(lesson["lowered"], "acceptance rate", a=a, b=a) for a in (1.5, 8)]
    assert rates == approx(said("accepts {79%} of its candidates there, and {32%}"), abs=0.005)


def test_the_pumps_density_is_the_one_derived(lesson):
    rates, nu = np.array(PUMP_RATES), np.linspace(0.2, 4, 20)
    stated = said("from {0.06} to {1.94}")
    assert [len(rates), rates.min(), rates.max()] == approx([10, *stated], abs=0.005)
    said("about thirty times that of the best", "differ about forty-fold")
    assert rates.max() / rates.min() == approx(30, rel=0.05)
    raw = models.pumps().observed_rates
    assert raw.max() / raw.min() == approx(40, rel=0.05)
    population = stats.gamma(nu / 2, scale=2 / said("fix S = {1.85}"))
    assert population.std() / population.mean() == approx(np.sqrt(2 / nu))
    assert np.sqrt(2 / said("= {200} would make")) == rounded("agree to about {10%}")
    log_f = np.array([lesson["pump"].log_density(each) for each in nu])
    assert np.ptp(population.logpdf(rates[:, None]).sum(axis=0) - nu - log_f) < 1e-9
    slopes = np.diff(log_f + 10 * special.gammaln(nu / 2)) / np.diff(nu)
    assert slopes == approx(-6.20, abs=0.005)


@pytest.mark.parametrize("nu", [0.1, 2, 30])
def test_the_trigamma_series_gives_the_second_derivative(lesson, nu):
    slope, series = lesson["pump"].slope, np.sum(1 / (nu / 2 + np.arange(1e6)) ** 2)
    assert (slope(nu + 1e-5) - slope(nu - 1e-5)) / 2e-5 == approx(-10 / 4 * series, rel=1e-4)
    if nu == 2:
        stated = (said("+ \\cdots = {1.64}"), said("second derivative is {−4.1}"))
        assert (round(series, 2), round(-10 / 4 * series, 1)) == stated


def test_three_tangents(lesson):
    lab, pump = lesson["three_tangents"], lesson["pump"]
    assert pump.mode == approx(1.3862, abs=5e-5)
    assert pump.mode == rounded("= {1.39}, where f")
    assert exact(lab, "acceptance rate", spread=1.5) == approx(0.8805, abs=5e-5)
    assert exact(lab, "acceptance rate", spread=1.5) == rounded("three tangents accept {88%}")
    stated = said("a spread of {1.5}")
    assert max(lab.controls["spread"].stops, key=pump.acceptance) == approx(stated, abs=0.07)
    assert pump.acceptance(1.02) < 0.2
    for spread in (1.02, 1.5, 3):
        run = lab.evaluate(spread=spread).run
        said("the same smooth curve at every spread")
        assert follows(run.draws, pump) and agrees(run.accepted, pump.acceptance(spread))
    assert not follows(run.candidates, pump)


def test_how_much_the_pumps_differ(lesson):
    lab = lesson["three_tangents"]
    for label, nu, ratio in (
        ("5% point of ν", said("between {0.9} and 2.1"), 1.5),
        ("95% point of ν", said("between 0.9 and {2.1}"), 1),
    ):
        assert [exact(lab, label), np.sqrt(2 / exact(lab, label))] == approx([nu, ratio], abs=0.05)
        assert over_seeds(lab, label, FIRST_SEEDS, spread=1.5) == approx(nu, abs=0.08)


def test_acceptance_collapses_with_dimension(lesson):
    lab = lesson["many_dimensions"]
    assert agrees(lab.evaluate(dim=10).run.accepted, exact(lab, "acceptance rate", dim=10))
    stated = said("accepts {83%} of its", "keeps {83%} of what")
    assert exact(lab, "acceptance rate", dim=2) ** 0.5 == approx(stated, abs=0.005)
    assert lab.defaults["sigma"] == said("an envelope {1.2} times")
    stated = said("it accept in {50}", "all {50} at once")
    assert exact(lab, "acceptance rate", dim=stated) == rounded("Answer: About {0.01%}")
    assert exact(lab, "acceptance rate", dim=said("it takes {100} dimensions")) == approx(
        1e-8, rel=0.25
    )
    costs = [exact(lab, "candidates per draw", dim=dim) for dim in (10, 50, 100)]
    stated = [
        said("draw costs {6} candidates"),
        said("then {9,000}, then 83"),
        said("then {83} million") * 1e6,
    ]
    assert costs == approx(stated, rel=0.035)
    rates = [
        exact(lab, "acceptance rate", dim=100, sigma=sigma)
        for sigma in (1 + said("right to about {2%}"), 1.03)
    ]
    assert rates[0] > 0.1 > rates[1]
    radii = np.linalg.norm(lab.evaluate(dim=100).run.candidates, axis=1)
    assert stats.chi.ppf([0.025, 0.975], 100) == approx(10, abs=1.5)
    assert radii.mean() == approx(12, abs=0.1)


@pytest.mark.parametrize(
    ("t", "cost"), [(0.8, said("is {5} at t")), (0.98, said("0.98 it is {50}"))]
)
def test_the_wedge(lesson, t, cost):
    lab, x = lesson["wedge_in_square"], np.linspace(0, 1, 101)
    assert exact(lab, "candidates per draw", t=t) == approx(cost)
    stated = said("of the {5,000} candidates")
    assert over_seeds(lab, "draws", FIRST_SEEDS, t=t) == approx(stated / cost, rel=0.3)
    assert t != 0.98 or 5000 / cost == said("leaves about {100} draws")
    marginal = np.where(x < t, (1 + t) * x / t, (1 - t * x) / (1 - t))
    assert models.wedge(t).marginals[0].pdf(x) == approx(marginal)
    assert x[marginal.argmax()] == approx(t)


def test_the_inverse_cdf_of_one_piece():
    def formula(a, b, s, v):
        return a + np.log(1 + v * (np.exp(s * (b - a)) - 1)) / s

    assert formula(0, 1, -2, said("v = {0.5} gives")) == approx(said("gives x = {0.28}"), abs=0.005)
    hull = mc.direct.Hull([(2.0, 0.0, -0.7)], 1, 3)
    assert hull.quantile(0.3)[0] == approx(formula(1, 3, -0.7, 0.3))


@pytest.mark.parametrize("name", ["pumps", "N(0, 1)", "Beta(3, 2)"])
def test_the_hull_tightens(lesson, name):
    lab = lesson["adaptive"]
    target = lab.controls["target"].options[name]
    runs = over_seeds(lab, lambda run: run, target=name)
    chances = np.array(
        [
            [
                exact_acceptance(target, run.envelope_after(n))
                for n in range(said("After {60} candidates there") + 1)
            ]
            for run in runs
        ]
    )
    if name == "pumps":
        assert 1 - chances[0, 0] == approx(said("reject {70%} of its"), abs=0.005)
    waits = np.argmax(
        chances >= said("probability up to {90%}", "typically passes {90%} within"), axis=1
    )
    said("within a dozen candidates", "Answer: About 10")
    assert 4 <= np.median(waits) <= 12
    assert on_a_students_seeds(np.median(waits[: len(FIRST_SEEDS)]) <= 12)
    assert nearly_always(chances[:, -1] >= said("is {95%} or more"))
    said("about a dozen tangents")
    assert np.median([len(run.envelope.points) for run in runs]) == approx(12, abs=2)
    area, _ = integrate.quad(lambda x: np.exp(target.log_density(x)), *target.support())
    shown = lab.evaluate(target=name, dart=7).readings["acceptance probability"].value
    assert shown == approx(area / np.exp(runs[0].envelope_after(7).log_area), rel=1e-4)


def test_nearly_every_draw_of_a_long_run_is_free(lesson):
    assert lesson["counted"].calls < 200 and len(lesson["run"].draws) == 10_000


def test_a_wide_mode_is_refused_and_a_narrow_one_is_missed():
    def outcome(width, seed):
        target = normal_with_spike(width)
        try:
            return mc.adaptive_rejection(
                target.log_density, target.gradient, [-1, 1], size=2000, seed=seed
            )
        except ValueError as refusal:
            return str(refusal)

    wide, narrow = (
        [outcome(width, seed) for seed in range(1, 41)]
        for width in (said("has an sd of {0.5}"), said("its sd is {0.001}"))
    )
    said("nearly always finds it", "nearly always misses it")
    assert nearly_always([isinstance(each, str) and "not concave" in each for each in wide])
    assert nearly_always([not isinstance(each, str) for each in narrow])
    assert follows(next(each for each in narrow if not isinstance(each, str)).draws, stats.norm())
    assert normal_with_spike(0.001).mean() == approx(said("where the truth is {1}"))
    assert normal_with_spike(0.001).pdf(said("second mode at {5}")) > 1


def test_two_tangents_cannot_solve_the_envelope_exercise():
    target = models.gamma(3, 1)

    def envelope(*points):
        return mc.TangentEnvelope(target.log_density, target.gradient, points, low=0)

    pairs = [envelope(a, b) for a in np.linspace(0.2, 2, 19) for b in np.linspace(2.2, 8, 30)]
    assert max(exact_acceptance(target, pair) for pair in pairs) < 0.85
    assert check_envelope(envelope(1, 2, 4).log_height, target, min_acceptance=0.85).passed
