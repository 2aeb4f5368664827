"""The numbers and promises in the prose of lesson 4, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons.lesson_04_mh_proposal_scale import walk_mixing
from mcmc_lessons.lesson_04_mh_proposal_scale.mixing import burn_in_errors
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


@pytest.fixture(scope="module")
def lesson():
    return load("04_mh_proposal_scale")


def efficiency(proposal):
    return walk_mixing(proposal).efficiency()


def test_the_quotations():
    check_quotations(__file__)


def test_the_open_sampler_is_right_and_the_planted_bug_is_not(lesson):
    right = np.array(lesson["metropolis"](2.4, 50_000, 1))
    indented = ("        draws.append(x)", "            draws.append(x)")
    wrong = np.array(edited("04_mh_proposal_scale", "metropolis", *indented)(2.4, 50_000, 1))
    assert follows(right, models.normal()) and agrees(right**2, 1)
    assert not agrees(wrong**2, said("where it should be {1}")) and agrees(
        wrong**2, said("It is about {1.13}")
    )


def test_the_worked_examples(lesson):
    stated = said("= e^-2/e^-1/2 = {0.22}")
    assert np.exp(lesson["log_bell"](2) - lesson["log_bell"](1)) == approx(stated, abs=0.005)
    assert 1 + 2 * (0.9 ** np.arange(1, 500)).sum() == approx(said("the bracket is {19}"))
    assert (0.9 ** np.arange(1, 500)).sum() == rounded("+ \\cdots = {9}")
    assert said("{1,900} draws have an") / 19 == said("draws have an ESS of {100}")


def test_step_size(lesson):
    lab = lesson["metropolis"]
    rates = [exact(lab, "acceptance rate", sigma=sigma) for sigma in (0.1, 2.4, 10, 50)]
    stated = [
        said("step sizes get {97%}"),
        said("{44%} and 13% of their", "Answer: {44%}"),
        said("and {13%} of their"),
        1 / said("in {40} is accepted"),
    ]
    assert rates == approx(stated, rel=0.04)
    assert rates[1] == rounded("with {44%} accepted", "to accept about {44%}")
    assert np.argmax([efficiency(mc.NormalWalk(sigma)) for sigma in (0.1, 2.4, 10)]) == 1
    small, best = (abs(over_seeds(lab, "mean", sigma=sigma)) for sigma in (0.1, 2.4))
    assert (said("is about {4} wide") / 0.1) ** 2 == approx(said("which is {1,600} here"))
    assert np.mean(small > said("by more than {0.2}")) > 0.35
    assert on_a_students_seeds(np.sum(small[:6] > 0.2) >= 2)
    assert (best < said("it stays within {0.1}")).all()
    said("about five independent draws")
    stated = said("{50,000} such steps estimate")
    assert stated * efficiency(mc.NormalWalk(0.02)) == approx(5, abs=0.5)


def test_writing_down_only_the_moves(lesson):
    lab = lesson["slow_motion"]
    variances = over_seeds(lab, "variance", FIRST_SEEDS, record="moves only")
    assert variances == approx(said("It is about {1.13}"), abs=0.06)
    moved = np.flatnonzero(lab.run.accepted)
    assert len(lab.run.draws) == said("chain after {20,000} steps")
    waits, places = np.diff(moved), abs(lab.run.draws[moved[:-1]])
    said("where the chain waits longest")
    assert waits[places < 0.5].mean() > 1.2 * waits[places > 1.5].mean()


def test_slow_motion_ratio_and_uphill_moves(lesson):
    run = lesson["slow_motion"].run
    ratio = np.exp((run.path[:-1] ** 2 - run.candidates**2) / 2)
    shown = [lesson["slow_motion"].evaluate(step=t).readings["ratio r"].value for t in (1, 7, 40)]
    assert shown == approx(ratio[[0, 6, 39]])
    assert run.accepted[ratio >= 1].all()
    assert on_a_students_seeds(
        run.accepted[:10][ratio[:10] < 1].any() and not run.accepted[:10].all()
    )


@pytest.mark.parametrize(
    ("walk", "best", "acceptance", "peak"),
    [
        (mc.NormalWalk, said("peaks near σ = {2.4}"), 0.44, 0.23),
        (
            mc.UniformWalk,
            said("has ε = {3.6}", "top is near ε = {3.6}"),
            said("3.6, and accepts {43%}", "where {43%} of candidates"),
            0.28,
        ),
    ],
)
def test_the_peak_of_efficiency(lesson, walk, best, acceptance, peak):
    stops = lesson["efficiency"].controls["scale"].stops
    assert max(stops, key=lambda scale: efficiency(walk(scale))) == best
    assert walk_mixing(walk(best)).acceptance_rate == approx(acceptance, abs=0.006)
    assert efficiency(walk(best)) == approx(peak, abs=0.005)


def test_the_peak_is_broad_and_small_steps_linger_longest(lesson):
    best = exact(lesson["efficiency"], "ESS", scale=3.6)
    assert best == approx(said("an ESS of about {1,400}"), abs=50)
    assert len(lesson["efficiency"].run.draws) == said("and {5,000} steps have")
    said("keeps over half of that")
    assert all(0.5 < exact(lesson["efficiency"], "ESS", scale=e) / best < 0.6 for e in (1.8, 7.2))
    slowest_first = sorted((0.1, 1, 3, 10), key=lambda scale: efficiency(mc.UniformWalk(scale)))
    assert slowest_first == [0.1, 1, 10, 3]


@pytest.mark.parametrize(
    ("epsilon", "rate"), [(1, said("It is {0.80} when")), (10, said("and {0.16} when they"))]
)
def test_epsilon_drives_a_trace_a_histogram_and_the_acceptance_rate(lesson, epsilon, rate):
    outcome = lesson["efficiency"].evaluate(scale=epsilon)
    titles = [plot.frame.title for plot in outcome.plots[:3]]
    assert titles == ["Trace", "Histogram", "Acceptance rate so far"]
    assert outcome.readings["acceptance rate"].exact == approx(rate, abs=0.005)
    assert agrees(outcome.run.accepted, outcome.readings["acceptance rate"].exact)
    said("Answer: The target's own shape")
    assert follows(outcome.run.draws, models.normal())
    assert not follows(outcome.run.draws, models.normal(0, 0.6))


def test_two_mcses_cover_the_mean(lesson):
    draws = over_seeds(lesson["efficiency"], lambda run: run.draws, scale=3.6)
    covered = [abs(each.mean()) < 2 * mc.mcse(each) for each in draws]
    assert np.mean(covered) >= said("the truth about {95%} of the time") - 0.11


def test_a_bad_start(lesson):
    lab = lesson["bad_start"]
    arrival = over_seeds(lab, lambda run: np.argmax(run.draws > -1))
    assert np.median(arrival) == approx(said("mode in about {60}"), rel=0.2)
    stated = said("chain of {1,000} steps")
    assert len(lab.run.draws) == stated == said("At {900} you keep") + said("you keep {100} draws")
    assert over_seeds(lab, "mean").mean() == approx(-0.3, abs=0.1)
    assert over_seeds(lab, "variance").mean() == approx(said("typically to about {3}"), abs=0.5)
    assert over_seeds(lab, "mean", burn_in=150).mean() == approx(0, abs=0.1)
    errors = [
        np.mean(over_seeds(lab, "mean", burn_in=cut) ** 2)
        for cut in (0, said("Answer: About {100}"), 900)
    ]
    assert np.argmin(errors) == 1
    assert np.all(np.diff(burn_in_errors(0.5, 10.0, 1000)[[100, 500, 900]]) > 0)
    assert on_a_students_seeds(2 < lab.readings["variance"].value < 4.5)
    said("an ESS of four or five")
    assert 4 < 100 * efficiency(mc.NormalWalk(0.5)) < 5


def test_the_climb_to_a_distant_target(lesson):
    lab, far = lesson["bad_start"], lesson["bad_start"].presets["N(20, 3²) from 0"]
    stated = said("takes some {200} steps")
    assert np.median(over_seeds(lab, lambda run: np.argmax(run.draws > 17), **far)) == approx(
        stated, abs=49.5
    )
    said("has not arrived when the run ends")
    assert nearly_always(over_seeds(lab, lambda run: run.draws.max() < 17, **far | {"sigma": 0.1}))


def test_the_open_posterior_is_the_exact_one(lesson):
    target = models.oring_posterior()
    gaps = [lesson["log_posterior"](x) - target.log_density(x) for x in target.rvs(20, 1)]
    assert gaps == approx([gaps[0]] * 20)
    slopes = lesson["challenger"](20_000, 1)[:, 1]
    assert agrees(slopes, EXACT["orings"]["mean_beta"]) and not agrees(slopes, -0.232)


def test_a_longer_run_shrinks_the_error_but_not_the_interval(lesson):
    lab = lesson["challenger"]
    short, long = (
        [lab.evaluate(steps=steps, seed=seed).readings for seed in FIRST_SEEDS[:4]]
        for steps in (2000, 20_000)
    )
    for before, after in zip(short, long, strict=True):
        said("The MCSE falls to about a third")
        assert 0.2 < after["its MCSE"].value / before["its MCSE"].value < 0.45
        for readings in (before, after):
            ends = [readings[f"{share}% quantile"].value for share in (5, 95)]
            assert ends == approx(said("near {0.45} to {0.97}"), abs=0.07)


def test_the_answer_about_challenger(lesson):
    flights, lab = models.orings(), lesson["challenger"]
    stated = (
        said("been damaged on {7}"),
        said("flights, {23} gave data", "did the {23} flights", "still only {23} flights"),
        53,
    )
    assert (flights.damaged.sum(), len(flights.damaged), flights.temperature.min()) == stated
    assert flights.temperature.min() - 31 == said("our line {22} degrees")
    stated = [said("damage was about {0.22}"), said("the risk is {0.92}"), said("°F it was {0.99}")]
    assert models.oring_risk([70, 53, 31]) == approx(stated, abs=0.005)
    low, high = ([exact(lab, f"{q}% quantile", temperature=t) for t in (31, 70)] for q in (5, 95))
    said("we are 95% sure", "They agree more")
    assert low[0] > said("it was above {0.95}") and high[0] - low[0] < (high[1] - low[1]) / 5


def test_most_cauchy_runs_miss_the_tail(lesson):
    truth = exact(lesson["heavy_tails"], "proportion beyond ±10")
    shares = over_seeds(lesson["heavy_tails"], "proportion beyond ±10", seeds=range(1, 101))
    said("mass lies beyond ±10")
    assert truth == approx(
        said("But {6.3%} of its", "fall short of {6.3%}", "Answer: Less than {6.3%}"), abs=0.0005
    )
    assert len(lesson["heavy_tails"].run.draws) == said("run of {10,000} steps")
    said("accepts over half of its candidates")
    assert lesson["heavy_tails"].run.acceptance_rate > 0.5
    said("two runs in three fall short")
    assert 0.6 < np.mean(shares < truth) < 0.8
    assert on_a_students_seeds(6 <= np.sum(shares[:11] < truth) <= 9)
    stated = said("has r = {0.92}")
    assert np.exp(lesson["log_cauchy"](52) - lesson["log_cauchy"](50)) == approx(stated, abs=0.005)


def test_from_a_fixed_start_even_the_average_run_misses_the_tail():
    x = np.arange(0.25, 400, 0.5)  # the chain of |x|, on a grid
    f = 1 / (1 + x**2)
    proposal = 0.5 * sum(models.normal(0, 2).pdf(x[:, None] + sign * x) for sign in (-1, 1))
    moves = proposal * np.minimum(1, f / f[:, None])
    kernel = moves + np.diag(1 - moves.sum(axis=1))
    rates, vectors = np.linalg.eigh(np.sqrt(f[:, None] / f) * kernel)
    powers = np.mean(rates ** np.arange(5, 10_000, 10)[:, None], axis=0)
    law = np.sqrt(f / f[0]) * (vectors @ (powers * vectors[0]))
    assert law[x > 10].sum() == approx(said("very many runs is {5.9%}"), abs=0.001)


def test_thinning_only_loses(lesson):
    sizes = [
        exact(lesson["thinning"], "ESS", thin=thin)
        for thin in (1, 2, said("1 in {10} you"), 20, 50, said("in {100} the draws"))
    ]
    assert sizes == sorted(sizes, reverse=True)
    assert sizes[2] / sizes[0] == approx(1 - said("you lose about {6%}"), abs=0.01)
    assert rounded("ESS and save {90%}") == 1 - 1 / 10
    assert sizes[-1] == approx(said("only {200} of them"), abs=1)
    assert sizes[-1] == approx(said("run of {20,000} steps") / 100, abs=1)
    said("three-quarters of the ESS")
    assert sizes[-1] / sizes[0] == approx(0.22, abs=0.02)


def test_linkage(lesson):
    lab = lesson["linkage"]
    assert exact(lab, "mean of θ") == approx(said("the exact {0.6228}"), abs=5e-5)
    assert exact(lab, "sd of θ") == approx(said("The sd is {0.051}"), abs=5e-4)
    assert 0.18 / exact(lab, "sd of θ") == approx(said("is about {3.6} standard"), abs=0.1)
    counts = said("counts {125}, {18}, {20} and {34}")
    assert sum(counts) == said("{197} animals fall into")
    gaps = [
        np.dot(counts, np.log([2 + t, 1 - t, 1 - t, t])) - models.linkage().log_density(t)
        for t in (0.2, 0.5, 0.8)
    ]
    assert np.ptp(gaps) < 1e-9
    errors = over_seeds(lab, lambda run: abs(run.draws.mean() - 0.6228) / mc.mcse(run.draws))
    said("about 19 runs out of 20")
    assert np.mean(errors < 2) >= 0.85
    sizes = [
        over_seeds(lab, "ESS", range(10), epsilon=e).mean()
        for e in (0.12, said("ε is near {0.18}"), 0.27)
    ]
    assert np.argmax(sizes) == 1


def test_rejection_beats_the_walk_on_the_wedge(lesson):
    lab = lesson["in_the_wedge"]
    said("more than twice as many")
    assert over_seeds(lab, "walk accepts", range(5)).min() > 2 * 0.2
    stated = said("about {100} at ε")
    assert over_seeds(lab, "walk's ESS", range(10)).mean() == approx(stated, rel=0.3)
    stated = said("Each gets {5,000} evaluations", "walk's {5,000} have an")
    assert (
        exact(lab, "rejection's draws")
        == approx(said("Rejection makes {1,000} independent"))
        == stated / 5
    )
    for epsilon in lab.controls["epsilon"].stops[::3]:
        readings = lab.evaluate(epsilon=epsilon).readings
        said("There is none")
        assert readings["walk's ESS"].value < readings["rejection's draws"].value / 2


def test_the_walk_overtakes_rejection_near_eight_dimensions(lesson):
    lab = lesson["many_dimensions"]
    walk, kept = (
        {
            dim: over_seeds(lab, label, FIRST_SEEDS[:4], dim=dim)
            for dim in (
                2,
                8,
                said("more efficient in {20}", "all {20} at once"),
                said("At {30} the walk"),
            )
        }
        for label in ("walk's ESS", "rejection's draws")
    )
    said("about three times as efficient")
    assert kept[2].mean() / walk[2].mean() == approx(3, rel=0.2)
    said("They tie near d = 8")
    assert typically(walk[8], approx(said("with about {200} effective"), rel=0.25))
    assert kept[8] == approx(200, rel=0.25)
    assert typically(walk[20], approx(said("an ESS of about {80}"), rel=0.3))
    assert typically(walk[30], approx(said("still has about {55}"), rel=0.35))
    said("can expect one or two")
    assert 1 < exact(lab, "rejection's draws", dim=20) < 2 and kept[20].max() <= 5
    said("almost never accepts a candidate")
    assert exact(lab, "rejection's draws", dim=30) < 0.03
    assert exact(lab, "rejection's draws", dim=2) == approx(
        5000 / said("made just {1.5} times") ** 2
    )
