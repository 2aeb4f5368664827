"""The numbers and promises in the prose of lesson 6, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons.lesson_06_gibbs_correlation import beta_binomial, binary_pair
from mcmc_lessons.shared import normal_gibbs_mixing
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
from tests.lessons.presses import presses
from tests.lessons.prose import check_quotations, rounded, said

NAME = "06_gibbs_correlation"
UPDATES = """x = rng.normal(1 + rho * (y - 2), sd)  # 1. x, given y
        y = rng.normal(2 + rho * (x - 1), sd)"""
AT_ONCE = "x, y = rng.normal(1 + rho * (y - 2), sd), rng.normal(2 + rho * (x - 1), sd)"


@pytest.fixture(scope="module")
def lesson():
    return load(NAME)


def is_the_bivariate_normal(sampler, rho):
    x, y = np.concatenate([sampler(rho, seed) for seed in FIRST_SEEDS]).T
    marginals = follows(x, stats.norm(1)) and follows(y, stats.norm(2))
    return marginals and agrees((x - 1) * (y - 2), rho)


def updates_to_arrive(run, rho):
    points = run.path("x", "y").T
    inside = -2 * models.bivariate_normal(rho).log_density(points) < stats.chi2(2).ppf(0.99)
    return inside.argmax() if inside.any() else np.inf


def test_the_quotations():
    check_quotations(__file__)


@pytest.mark.parametrize("rho", [0.8, -0.5])
def test_the_open_sampler_is_right_and_its_two_bugs_are_not(lesson, rho):
    assert is_the_bivariate_normal(lesson["gibbs"], rho)
    assert not is_the_bivariate_normal(edited(NAME, "gibbs", UPDATES, AT_ONCE), rho)
    assert not is_the_bivariate_normal(edited(NAME, "gibbs", "np.sqrt", ""), rho)


def test_the_worked_conditional():
    grid = np.linspace(-4, 9, 1301)
    heights = np.exp(
        models.bivariate_normal(0.8).log_density(np.array([grid, said("and y = {4}") + 0 * grid]))
    )
    mean = np.average(grid, weights=heights)
    stated = [said("draw it around {2.6}"), said("2.6, with variance {0.36}")]
    assert [mean, np.average((grid - mean) ** 2, weights=heights)] == approx(stated)
    assert mean - 1 == approx(said("to be {1.6} above"))


def test_the_price_of_correlation(lesson):
    lab = lesson["gibbs"]
    sizes = [
        exact(lab, "ESS", rho=rho)
        for rho in (
            0,
            said("and 3,000 at {0.5}"),
            said("to 525 at {0.9}"),
            said("at {0.99}, and 5", "on to {0.99} costs"),
            said("and 5 at {0.999}", "and {0.999} another again"),
            -0.9,
        )
    ]
    stated = [
        said("is {5,000} at ρ", "(ESS) of {5,000} sweeps"),
        said("and {3,000} at 0.5"),
        said("to {525} at 0.9"),
        said("0.9, {50} at 0.99", "Answer: About {50}"),
        said("and {5} at 0.999"),
        525,
    ]
    assert sizes == approx(stated, rel=0.006)
    assert sizes[2] == approx(sizes[-1])
    said("the two are equally slow")
    for rho in (0.9, -0.9):
        assert over_seeds(lab, "ESS", FIRST_SEEDS, rho=rho).mean() == approx(525, rel=0.15)
        x = lab(rho, 1)[:, 0]
        assert np.corrcoef(x[1:], x[:-1])[0, 1] == approx(0.81, abs=0.04)
    assert over_seeds(lab, "ESS", FIRST_SEEDS, rho=0.99) == approx(50, abs=40)


def test_every_update_has_ratio_one_and_the_stated_conditional(lesson):
    lab = lesson["slow_motion"]
    for rho, sd in (
        (0.9, 0.44),
        (said("at {0.999} the run's", "at {0.999} that sd"), said("sd is only {0.045}")),
        (-0.9, 0.44),
    ):
        for update in (1, 2, said("the run's {80} updates")):
            outcome = lab.evaluate(rho=rho, update=update)
            x, y = outcome.run.path()[update]
            mean = 1 + rho * (y - 2) if update % 2 else 2 + rho * (x - 1)
            said("r is always 1")
            assert outcome.readings["ratio r"].value == approx(1)
            assert outcome.readings["conditional mean"].value == approx(mean)
            assert outcome.readings["conditional sd"].value == approx(sd, rel=0.01)


def test_the_panels_follow_a_student_who_updates_y_first(lesson):
    swapped = edited(
        NAME, "slow_motion", "(conditionals,", "(dict(reversed(conditionals.items())),"
    )
    readings = lesson["slow_motion"].using(swapped, update=1, start_x=5).readings
    assert readings["given"].value == "x = 5.000"
    assert readings["conditional mean"].value == approx(2 + 0.9 * 4)


def test_the_stairs_fill_the_close_up_on_the_thinnest_ridge(lesson):
    plot = lesson["slow_motion"].evaluate(rho=0.999, update=80).plots[1]
    (stairs,) = (mark.points for mark in plot.marks if mark.label == "path")
    assert 0.5 < np.abs(np.diff(stairs, axis=0)).sum(axis=1).mean() < 2
    assert np.ptp(stairs) > np.ptp(plot.frame.x) / 8


def test_only_the_y_of_the_start_matters(lesson):
    lab = lesson["slow_motion"]
    sideways = lab.evaluate(**lab.presets["from (−8, 10)"]).run.path()
    said("changes only the first move")
    assert sideways[0, 0] == said("10) to ({−8}, 10)")
    assert np.array_equal(sideways[1:], lab.run.path()[1:])
    assert lab.run.path()[0].tolist() == said("at ({10}, {10}", "from ({10}, {10}")
    stated = said("({10}, 2) the chain")
    assert nearly_always(
        [updates_to_arrive(lab(0.9, stated, 2, s), 0.9) == 1 for s in range(1, 41)]
    )


def test_the_journey_from_the_start(lesson):
    runs = {
        rho: [lesson["slow_motion"](rho, 10, 10, seed) for seed in range(1, 41)]
        for rho in (0, 0.9, 0.999)
    }
    at_once, stairs = ([updates_to_arrive(run, rho) for run in runs[rho]] for rho in (0, 0.9))
    said("one sweep is enough")
    assert nearly_always(np.equal(at_once, 2))
    assert on_a_students_seeds(at_once[0] == 2)
    said("at 0.9 the journey", "about ten updates")
    assert np.median(stairs) == approx(10, abs=2)
    assert on_a_students_seeds(stairs[0] == approx(10, abs=5))
    said("get almost nowhere")
    assert min(run["x"][-1] for run in runs[0.999]) > 7


@pytest.mark.parametrize(
    ("rho", "degrees", "size"),
    [
        (0.99, 0, said("have an ESS of {20}.")),
        (
            0.99,
            said("axes by {30}°", "80 at {30}°"),
            said("about {80} at 30°", "Answer: About {80}"),
        ),
        (0.99, said("530 at {40}°"), said("30°, {530} at 40°")),
        (
            0.99,
            said("runs at {45}°", "2,000 at {45}°"),
            said("full {2,000} at 45°", "{2,000} sweeps have an ESS", "ESS stays at {2,000}"),
        ),
        (-0.5, 45, 2000),
    ],
)
def test_rotating_the_axes(lesson, rho, degrees, size):
    lab, settings = lesson["turned"], {"rho": rho, "degrees": degrees}
    assert exact(lab, "ESS", **settings) == approx(size, rel=0.05)
    assert over_seeds(lab, "ESS", range(1, 13), **settings).mean() == approx(size, rel=0.3)


@pytest.mark.parametrize(
    ("bug", "variance", "correlation"),
    [
        ("none", 1, 0.8),
        ("variance for sd", said("the variance to {0.36}"), 0.8),
        ("old values", 1, 0),
    ],
)
def test_each_bug_spoils_one_thing(lesson, bug, variance, correlation):
    lab = lesson["two_bugs"]
    x, y = np.concatenate([lab(0.8, bug, seed) for seed in FIRST_SEEDS]).T
    assert follows(x, stats.norm(1, variance**0.5)) and follows(y, stats.norm(2, variance**0.5))
    assert agrees((x - 1) * (y - 2) / variance, correlation)
    said("both bugs vanish")
    assert np.array_equal(lab(0, bug, 1), lab(0, "none", 1))


def test_the_one_line_sweep_is_the_bug_of_old_values(lesson):
    at_once = edited(NAME, "gibbs", UPDATES, AT_ONCE)
    said("the correlation has dropped to 0", "is drawn given the old x")
    assert np.array_equal(at_once(0.8, 1)[:3000], lesson["two_bugs"](0.8, "old values", 1))


def test_one_metropolis_step_a_sweep_keeps_the_banana(lesson):
    def is_the_banana(draws):
        x, y = draws.T
        return follows(x, stats.norm()) and follows(y - x**2 / 2, stats.norm()) and agrees(x**2, 1)

    runs = [lesson["metropolis_within"](1, 50_000, seed) for seed in (1, 2, 3)]
    said("There is no asymptotic bias to find")
    assert all(map(is_the_banana, runs))
    assert [run[:, 0].var() for run in runs] == approx([1, 1, 1], abs=0.06)
    assert is_the_banana(lesson["banana"].rvs(20_000, random_state=1))
    assert lesson["banana"].log_density([1.5, -0.5]) == lesson["log_banana"](1.5, -0.5)
    only_uphill = edited(NAME, "metropolis_within", "np.log(rng.random())", "0")
    assert not is_the_banana(only_uphill(1, 20_000, 1))


def test_more_metropolis_steps_do_not_repay_their_cost(lesson):
    lab = lesson["metropolis_within"]
    one, ten, long = (
        over_seeds(lab, "ESS of x", range(1, 8), **preset) for preset in lab.presets.values()
    )
    said("about four times the ESS", "about twice the ESS")
    for more, less, gain in ((ten, one, approx(4, abs=1.3)), (long, ten, approx(2.2, abs=0.7))):
        assert more.mean() / less.mean() == gain
        assert on_a_students_seeds((more / less)[:3] == gain)


def test_the_walk_accepts_ever_less_and_gibbs_everything(lesson):
    lab, label = lesson["gibbs_or_walk"], "Walk: acceptance rate"
    for rho, stated in (
        (0, rounded("falls from {0.55} at")),
        (said("0.31 at {0.9} and"), rounded("to {0.31} at 0.9")),
        (0.99, rounded("accepts only {11%}")),
        (said("0.04 at {0.999}"), rounded("and {0.04} at")),
    ):
        outcome = lab.evaluate(rho=rho)
        assert outcome.readings[label].exact == stated
        moved = np.diff(outcome.run["Walk"]) != 0
        assert agrees(moved, outcome.readings[label].exact)
        assert not agrees(moved, lesson["walk_acceptance"](0.8))
        assert outcome.readings["Gibbs: acceptance rate"].value == said("Gibbs stays at {1}")


def test_the_ridge_slows_both_samplers(lesson):
    free, ridge = (presses(lesson["gibbs_or_walk"], rho, 12) for rho in ("ρ = 0", "ρ = 0.99"))
    said("about ten times the walk's ESS")
    assert np.median(free["Gibbs: ESS"] / free["Walk: ESS"]) == approx(10, rel=0.2)
    low, high = said("At {0.99} both are typically between {30} and {90}")[1:]
    for label in ("Gibbs: ESS", "Walk: ESS"):
        assert low < np.median(ridge[label]) < high
        assert on_a_students_seeds(low < ridge[label][0] < high)


def test_the_random_scan_and_direct_draws(lesson):
    fixed, random = normal_gibbs_mixing(0.9), normal_gibbs_mixing(0.9, scan="random").thinned(2)
    size = said("from {210} to about half of that")
    runs = [lesson["three_ways"](0.9, seed) for seed in range(1, 13)]
    points = said("and records {2,000} points")
    said("costs the direct draws nothing")
    for method, stated in (("fixed scan", size), ("random scan", size / 2), ("direct", points)):
        assert len(runs[0][method]) == points
        sizes = [mc.ess(run[method][:, 0], "mean") for run in runs]
        assert np.mean(sizes) == approx(stated, rel=0.3)
    exact_sizes = [points * fixed.efficiency(), points * random.efficiency()]
    assert exact_sizes == approx([size, size / 2], rel=0.05)
    assert is_the_bivariate_normal(lambda rho, seed: lesson["three_ways"](rho, seed)["direct"], 0.9)


def test_averaging_beats_counting(lesson):
    lab = lesson["coins"]
    stated = said("gives {0.49} of its vote to no heads, {0.42} to one head, and {0.09}")
    assert beta_binomial(2, 1, 1).rao_blackwell(said("y = {0.3} gives")) == approx(stated)
    for model in lesson["COINS"]:
        shown = [lab.evaluate(seed=seed, model=model).readings for seed in range(1, 101)]
        counting, averaging = (
            np.array([readings[f"{method}: distance"].value for readings in shown])
            for method in ("counting", "averaging")
        )
        said("Averaging wins nearly every time")
        assert nearly_always(averaging < counting)
        assert on_a_students_seeds(nearly_always((averaging < counting)[:11]))
        said("about half the distance")
        assert np.median(averaging / counting) == approx(0.5, abs=0.15)
    stated = said("heads has probability {0.0008}")
    assert exact(lab, "counting: P(x = n)") == approx(stated, abs=5e-5)
    said("counting declares it impossible")
    assert np.mean(over_seeds(lab, "counting: P(x = n)") == 0) > 0.7
    assert lab.defaults["sweeps"] == said("runs of {200} sweeps")
    said("which is never zero")
    assert over_seeds(lab, "averaging: P(x = n)").min() > 0
    astray = over_seeds(lab, "averaging: distance", sweeps=20) > 0.15
    said("often in the wrong place")
    assert astray.mean() > 0.4
    assert on_a_students_seeds(astray[:6].sum() >= 2)


def test_short_chains_pay_for_burn_in_again_and_again(lesson):
    lab, coin = lesson["long_or_short"], beta_binomial(said("with n = {16}"), 2, 4)
    means = {
        t: coin.after(t, start_y=said("guess y = {0.95}")) @ np.arange(17)
        for t in (
            said("chains, of {5} sweeps", "{5} sweeps the start"),
            6,
            said("and after {20} it"),
        )
    }
    truth = exact(lab, "short: mean")
    stated = [said("mean is about {8.1}"), said("it should be {5.33}"), 5.33]
    assert [means[5], truth, means[20]] == approx(stated, abs=0.03)
    assert (means[6] - truth) / (means[5] - truth) == approx(lesson["lag_one"])
    assert lesson["lag_one"] == approx(said("of {0.73} with each"), abs=0.005)
    assert over_seeds(lab, "short: mean", FIRST_SEEDS) == approx(8.1, abs=0.6)
    assert over_seeds(lab, "long: mean", FIRST_SEEDS) == approx(truth, abs=0.7)
    assert lab.evaluate(length=20).readings["short: draws"].value == said("leaves only {100} draws")
    stated = said("plans get {2,000} sweeps", "chain of {2,000} sweeps")
    assert (
        lab.evaluate().readings["short: draws"].value == said("draws of {400} chains") == stated / 5
    )
    sizes = over_seeds(lab, "long: ESS", range(1, 21))
    stated = said("an ESS of about {300}", "sound better than {300}", "the long chain's {300}")
    assert [sizes.mean(), exact(lab, "long: ESS")] == approx([stated, 300], rel=0.15)
    assert sizes.min() > 100


def test_a_steady_trace_has_not_converged(lesson):
    lab = lesson["two_bits"]
    ends = [lab.readings[f"last P(x = 1), from x = {start}"] for start in (0, 1)]
    stated = [said("1) is only {0.20}"), said("start and still {0.80}")]
    assert [end.exact for end in ends] == approx(stated, abs=0.001)
    assert [end.value for end in ends] == approx([0.2, 0.8], abs=0.1)
    distance_left = 1 - 2 * binary_pair(said("{0.999} that is 0.996")).after(
        [1, said("steady for {128} sweeps", "After {128} sweeps P(x", "so after {128} sweeps")],
        start_x=0,
    )
    stated = [said("0.999 that is {0.996}"), said("after 128 sweeps {60%}")]
    assert distance_left == approx(stated, abs=0.002)
    steady, jumpy = (over_seeds(lab, "first chain's mean", FIRST_SEEDS, p=p) for p in (0.999, 0.9))
    assert typically(jumpy, approx(0.5, abs=0.25))
    assert on_a_students_seeds(steady[0] == 0 and np.sum(steady == 0) >= 3)
    flat = over_seeds(lab, lambda run: np.mean(run["x"][:, 0].max(axis=0) == 0), FIRST_SEEDS)
    said("About three times in four")
    assert flat.mean() == approx(0.75, abs=0.06)
    before, after = binary_pair(0.999).after([900, 1024], start_x=0)
    said("need about 1,000 sweeps")
    assert before < 0.5 - said("to come within {0.01}") < after


def test_the_sizes_and_examples_as_described(lesson):
    assert len(lesson["long_or_short"](5, 1)["long"]) == 2000 - said("its first {20} sweeps")
    chains = said("runs {200} chains from", "and {200} from x = 1")
    assert lesson["two_bits"].run["x"].shape[1:] == (2, chains)
    assert lesson["three_ways"](0.9, 1)["direct"].size == said("gets {4,000} normal")
    assert said("rotate the axes by {30}°") + said("that {15}° is still") == 45
