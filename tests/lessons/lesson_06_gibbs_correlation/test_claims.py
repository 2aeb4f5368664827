"""The numbers and promises in the prose of lesson 6, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from mcmc_core import models
from mcmc_lessons.lesson_06_gibbs_correlation import beta_binomial, binary_pair
from tests.exact import agrees, follows
from tests.lessons.course import FIRST_SEEDS, edited, exact, load, nearly_always, over_seeds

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


@pytest.mark.parametrize("rho", [0.8, -0.5])
def test_the_open_sampler_is_right_and_its_two_bugs_are_not(lesson, rho):
    assert is_the_bivariate_normal(lesson["gibbs"], rho)
    assert not is_the_bivariate_normal(edited(NAME, "gibbs", UPDATES, AT_ONCE), rho)
    assert not is_the_bivariate_normal(edited(NAME, "gibbs", "np.sqrt", ""), rho)


def test_the_worked_conditional():
    grid = np.linspace(-4, 9, 1301)
    heights = np.exp(models.bivariate_normal(0.8).log_density(np.array([grid, 4 + 0 * grid])))
    mean = np.average(grid, weights=heights)
    assert [mean, np.average((grid - mean) ** 2, weights=heights)] == approx([2.6, 0.36])


def test_the_price_of_correlation(lesson):
    lab = lesson["gibbs"]
    sizes = [exact(lab, "ESS", rho=rho) for rho in (0, 0.5, 0.9, 0.99, 0.999, -0.9)]
    assert sizes == approx([5000, 3000, 525, 50, 5, 525], rel=0.006)
    for rho in (0.9, -0.9):
        assert over_seeds(lab, "ESS", FIRST_SEEDS, rho=rho).mean() == approx(525, rel=0.15)
        x = lab(rho, 1)[:, 0]
        assert np.corrcoef(x[1:], x[:-1])[0, 1] == approx(0.81, abs=0.04)
    assert over_seeds(lab, "ESS", FIRST_SEEDS, rho=0.99) == approx(50, abs=40)


def test_every_update_has_ratio_one_and_the_stated_conditional(lesson):
    lab = lesson["slow_motion"]
    for rho, sd in ((0.9, 0.44), (0.999, 0.045), (-0.9, 0.44)):
        for update in (1, 2, 80):
            outcome = lab.evaluate(rho=rho, update=update)
            x, y = outcome.run.path()[update]
            mean = 1 + rho * (y - 2) if update % 2 else 2 + rho * (x - 1)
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


def test_only_the_height_of_the_start_matters(lesson):
    lab = lesson["slow_motion"]
    sideways = lab.evaluate(**lab.presets["from (−8, 10)"]).run.path()
    assert sideways[0, 0] == -8 and np.array_equal(sideways[1:], lab.run.path()[1:])
    assert nearly_always([updates_to_arrive(lab(0.9, 10, 2, s), 0.9) == 1 for s in range(1, 41)])


def test_the_journey_from_the_start(lesson):
    runs = {
        rho: [lesson["slow_motion"](rho, 10, 10, seed) for seed in range(1, 41)]
        for rho in (0, 0.9, 0.999)
    }
    at_once, stairs = ([updates_to_arrive(run, rho) for run in runs[rho]] for rho in (0, 0.9))
    assert nearly_always(np.equal(at_once, 2)) and at_once[0] == 2
    assert np.median(stairs) == approx(10, abs=2) and stairs[0] == approx(10, abs=5)
    assert min(run["x"][-1] for run in runs[0.999]) > 7


@pytest.mark.parametrize(
    ("rho", "degrees", "size"),
    [(0.99, 0, 20), (0.99, 30, 80), (0.99, 40, 530), (0.99, 45, 2000), (-0.5, 45, 2000)],
)
def test_turning_the_board(lesson, rho, degrees, size):
    lab, settings = lesson["turned"], {"rho": rho, "degrees": degrees}
    assert exact(lab, "ESS", **settings) == approx(size, rel=0.05)
    assert over_seeds(lab, "ESS", range(1, 13), **settings).mean() == approx(size, rel=0.3)


@pytest.mark.parametrize(
    ("bug", "variance", "correlation"),
    [("none", 1, 0.8), ("variance for sd", 0.36, 0.8), ("old values", 1, 0)],
)
def test_each_bug_spoils_one_thing(lesson, bug, variance, correlation):
    lab = lesson["two_bugs"]
    x, y = np.concatenate([lab(0.8, bug, seed) for seed in FIRST_SEEDS]).T
    assert follows(x, stats.norm(1, variance**0.5)) and follows(y, stats.norm(2, variance**0.5))
    assert agrees((x - 1) * (y - 2) / variance, correlation)
    assert np.array_equal(lab(0, bug, 1), lab(0, "none", 1))


def test_the_one_line_sweep_is_the_bug_of_old_values(lesson):
    at_once = edited(NAME, "gibbs", UPDATES, AT_ONCE)
    assert np.array_equal(at_once(0.8, 1)[:3000], lesson["two_bugs"](0.8, "old values", 1))


def test_one_metropolis_step_a_sweep_keeps_the_banana(lesson):
    def is_the_banana(draws):
        x, y = draws.T
        return follows(x, stats.norm()) and follows(y - x**2 / 2, stats.norm()) and agrees(x**2, 1)

    runs = [lesson["metropolis_within"](1, 50_000, seed) for seed in (1, 2, 3)]
    assert all(map(is_the_banana, runs))
    assert [run[:, 0].var() for run in runs] == approx([1, 1, 1], abs=0.06)
    assert is_the_banana(lesson["banana"].rvs(20_000, random_state=1))
    assert lesson["banana"].log_density([1.5, -0.5]) == lesson["log_banana"](1.5, -0.5)
    only_uphill = edited(NAME, "metropolis_within", "np.log(rng.random())", "0")
    assert not is_the_banana(only_uphill(1, 20_000, 1))


def test_more_metropolis_steps_are_not_worth_their_cost(lesson):
    lab = lesson["metropolis_within"]
    one, ten, long = (
        over_seeds(lab, "ESS of x", (1, 2, 3), **preset) for preset in lab.presets.values()
    )
    assert ten / one == approx(4, abs=1.3) and long / ten == approx(2.2, abs=0.7)


def test_the_random_scan_and_direct_draws(lesson):
    lab = lesson["other_ways"]
    for scan, size in (("fixed", 210), ("random", 105)):
        assert exact(lab, "ESS", scan=scan) == approx(size, rel=0.05)
        assert over_seeds(lab, "ESS", range(1, 13), scan=scan).mean() == approx(size, rel=0.3)
    assert over_seeds(lab, "ESS of direct draws", FIRST_SEEDS, rho=0.99) == approx(2000, rel=0.25)
    assert is_the_bivariate_normal(lambda rho, seed: lab(rho, "fixed", seed)["direct"], 0.9)


def test_averaging_beats_counting(lesson):
    lab = lesson["coins"]
    assert beta_binomial(2, 1, 1).rao_blackwell(0.3) == approx([0.49, 0.42, 0.09])
    for model in lesson["COINS"]:
        shown = [lab.evaluate(seed=seed, model=model).readings for seed in range(1, 101)]
        counting, averaging = (
            np.array([readings[f"{method}: distance"].value for readings in shown])
            for method in ("counting", "averaging")
        )
        assert nearly_always(averaging < counting) and nearly_always((averaging < counting)[:11])
        assert np.median(averaging / counting) == approx(0.5, abs=0.15)
    assert exact(lab, "counting: P(x = n)") == approx(0.0008, abs=5e-5)
    assert np.mean(over_seeds(lab, "counting: P(x = n)") == 0) > 0.7
    assert over_seeds(lab, "averaging: P(x = n)").min() > 0
    astray = over_seeds(lab, "averaging: distance", sweeps=20) > 0.15
    assert astray.mean() > 0.4 and astray[:6].sum() >= 2


def test_short_chains_pay_for_burn_in_again_and_again(lesson):
    lab, coin = lesson["long_or_short"], beta_binomial(16, 2, 4)
    means = {t: coin.after(t, start_y=0.95) @ np.arange(17) for t in (5, 6, 20)}
    truth = exact(lab, "short: mean")
    assert [means[5], truth, means[20]] == approx([8.1, 5.33, 5.33], abs=0.03)
    assert (means[6] - truth) / (means[5] - truth) == approx(lesson["memory"])
    assert lesson["memory"] == approx(0.73, abs=0.005)
    assert over_seeds(lab, "short: mean", FIRST_SEEDS) == approx(8.1, abs=0.6)
    assert over_seeds(lab, "long: mean", FIRST_SEEDS) == approx(truth, abs=0.7)
    assert lab.evaluate(length=20).readings["short: draws"].value == 100
    sizes = over_seeds(lab, "long: ESS", range(1, 21))
    assert [sizes.mean(), exact(lab, "long: ESS")] == approx([300, 300], rel=0.15)
    assert sizes.min() > 100


def test_a_steady_trace_has_not_converged(lesson):
    lab = lesson["two_bits"]
    ends = [lab.readings[f"last P(x = 1), from x = {start}"] for start in (0, 1)]
    assert [end.exact for end in ends] == approx([0.2, 0.8], abs=0.001)
    assert [end.value for end in ends] == approx([0.2, 0.8], abs=0.1)
    distance_left = 1 - 2 * binary_pair(0.999).after([1, 128], start_x=0)
    assert distance_left == approx([0.996, 0.6], abs=0.002)
    steady, jumpy = (over_seeds(lab, "first chain's mean", FIRST_SEEDS, p=p) for p in (0.999, 0.9))
    assert steady[0] == 0 and np.sum(steady == 0) >= 3 and jumpy == approx(0.5, abs=0.25)
    flat = over_seeds(lab, lambda run: np.mean(run["x"][:, 0].max(axis=0) == 0), FIRST_SEEDS)
    assert flat.mean() == approx(0.75, abs=0.06)
    before, after = binary_pair(0.999).after([900, 1024], start_x=0)
    assert before < 0.49 < after
