"""The numbers and promises in the prose of lesson 11, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx

from mcmc_core import models
from mcmc_lessons.lesson_11_hamiltonian import standard_normal_hmc_acceptance
from tests.exact import agrees, follows
from tests.lessons.course import (
    FIRST_SEEDS,
    edited,
    exact,
    load,
    on_a_students_seeds,
    over_seeds,
    typically,
)
from tests.lessons.prose import check_quotations, rounded, said

NAME = "11_hamiltonian"


@pytest.fixture(scope="module")
def lesson():
    return load(NAME)


def value(lab, label, **settings):
    return lab.evaluate(**settings).readings[label].value


def test_the_quotations():
    check_quotations(__file__)


def test_the_puck_follows_the_trough_and_keeps_its_energy(lesson):
    lab = lesson["flick"]
    for settings in ({}, lab.presets["along the trough"], {"p1": 0, "p2": -1.25}):
        x, y = lab.evaluate(**settings).run[:, :2].T
        said("Any firm flick along the trough")
        assert x.min() < -2.5 and (abs(np.hypot(x, y) - 3) < 0.6).all()
    for settings in lab.presets.values():
        totals = [value(lab, "total H", step=step, **settings) for step in (0, 13, 40)]
        said("their sum never changes")
        assert totals == approx([exact(lab, "total H", **settings)] * 3, abs=1e-3)
    said("would need hundreds")
    assert (3 * np.pi / 0.6) ** 2 > 200  # half the ring, in steps as long as the trough is wide


def test_the_worked_leap_and_its_way_back(lesson):
    leapfrog = lesson["leapfrog"]
    x, p = leapfrog(1, 0, np.negative, 0.5, 1)
    stated = said("+ p^2)/2 = {0.493}")
    assert (x, p, lesson["hamiltonian"](x, p)) == approx((0.875, -0.469, stated), abs=5e-4)
    assert lesson["hamiltonian"](1, 0) == said("that H = {0.5}")
    assert np.exp(-said("gains {0.1} in energy")) == rounded("probability e^-0.1 = {0.90}")
    x, p = leapfrog(0.3, 1.1, lambda x: -(x**3), 0.3, 9)
    assert leapfrog(x, -p, lambda x: -(x**3), 0.3, 9) == approx((0.3, -1.1))
    assert np.linalg.det(leapfrog(*np.eye(2), np.negative, 0.7, 5)) == approx(1)


def test_leapfrog_is_stable_below_twice_sigma(lesson):
    lab, highest = lesson["orbit"], "leapfrog: highest H"
    stated = said("and ends above {15}")
    assert (
        stated
        < value(lab, "Euler: highest H")
        == approx(0.5 * (1 + said("gains {9%} a step")) ** said("to, over {40} leaps"))
    )
    for sigma, stable, unstable in (
        (1, 0.3, 2.2),
        (1, said("At {1.9} the path"), said("At {2.05} each leap")),
        (0.25, 0.45, 0.55),
    ):
        stated = said("passes the true {0.5}")
        assert value(lab, highest, sigma=sigma, epsilon=stable) == approx(stated)
        assert value(lab, highest, sigma=sigma, epsilon=unstable) > 1e6


def test_the_formulas_for_a_leap_and_a_glide(lesson):
    leapfrog = lesson["leapfrog"]
    stated = said("now be below {0.5}")
    assert leapfrog(0.7, 0, lambda x: -x / 0.25**2, stated, 1)[0] == approx(-0.7)
    assert leapfrog(2, 0.3, np.sin, 0.5, 1)[0] == approx(2 + 0.5**2 / 2 * np.sin(2) + 0.5 * 0.3)
    assert leapfrog(2, 0.3, np.negative, 0.001, 1000)[0] == approx(2 * np.cos(1) + 0.3 * np.sin(1))


def test_the_energy_error_goes_as_epsilon_squared_times_root_d(lesson):
    def error(dim, leaps):
        start = np.random.default_rng(1).normal(size=(2, 2000, dim))
        end = lesson["leapfrog"](*start, np.negative, 1.5 / leaps, leaps)
        return (lesson["hamiltonian"](*end) - lesson["hamiltonian"](*start)).sum(axis=1).std()

    assert error(10, 5) / error(10, 10) == approx(4, rel=0.05)
    assert error(160, 10) == approx(error(10, 5), rel=0.1)


def test_the_open_sampler_is_right_and_needs_its_decision(lesson):
    decision = "np.log(rng.random()) < hamiltonian(x, p) - hamiltonian(y, q)"
    right, wrong = (
        np.array([sampler(1.5, 3, seed) for seed in range(1, 21)])
        for sampler in (lesson["hmc"], edited(NAME, "hmc", decision, "True"))
    )
    assert follows(right.ravel(), models.normal()) and not follows(wrong.ravel(), models.normal())
    assert agrees(wrong.ravel() ** 2, 1 / (1 - 1.5**2 / 4))
    assert wrong[:6].var(axis=1) == approx(said("variance is about {2.3}"), abs=0.3)
    assert right[:6].var(axis=1) == approx(said("variance is near {1}"), abs=0.2)
    rate = standard_normal_hmc_acceptance(1.5, 3)
    said("a quarter of the glides are refused")
    assert agrees((np.diff(right) != 0).ravel(), rate) and rate == approx(0.75, abs=0.02)


def test_a_glide_remembers_as_the_cosine_of_its_time(lesson):
    lab = lesson["hmc"]
    for leaps in (
        5,
        said("{16} leaps the draws", "the presets choose {16}"),
        said("{31} and 63 leaps"),
        said("At {63} you pay", "31 and {63} leaps", "{63} leaps of 0.1"),
    ):
        lag_one = over_seeds(
            lab, lambda x: np.corrcoef(x[1:], x[:-1])[0, 1], FIRST_SEEDS, leaps=leaps
        )
        assert lag_one == approx(np.cos(leaps / 10), abs=0.1)
        assert exact(lab, "acceptance rate", leaps=leaps) > 0.99
        assert 2 * np.pi / lab.defaults["epsilon"] == approx(63, abs=0.5)
        assert lab.defaults["epsilon"] == said("63 leaps of {0.1}")
    said("the draws cancel in pairs")
    assert (abs(over_seeds(lab, "mean", FIRST_SEEDS, leaps=31)) < 0.01).all()
    said("watch the variance jump about")
    assert np.ptp(over_seeds(lab, "variance", FIRST_SEEDS, leaps=31)) > 0.5


def test_the_cost_of_a_draw_by_dimension(lesson):
    lab = lesson["equal_cost"]
    runs = {
        d: [lab.evaluate(dim=d, seed=s) for s in FIRST_SEEDS[:3]]
        for d in (1, said("From {10} dimensions to"), said("10 dimensions to {1,000}"))
    }
    walk, langevin, hmc = (
        np.array([[each.readings[name].value for each in row] for row in runs.values()])
        for name in ("random walk", "Langevin", "HMC")
    )
    said("In one dimension they are close", "some seven times better", "some three hundred times")
    gains = approx(1.85, abs=1.15), approx(7, rel=0.3), approx(300, rel=0.3)
    assert all(map(typically, hmc / walk, gains))
    assert typically(walk[1] / walk[2], approx(said("walk becomes {100} times"), rel=0.25))
    said("Answer: 2 or 3 times")
    assert typically(hmc[1] / hmc[2], approx(2.65, abs=0.65))
    assert typically(hmc[2], approx(said("typically worth about {90}"), rel=0.25))
    assert typically(langevin[2], approx(said("Langevin has about {20}"), rel=0.25))
    assert (walk[2] < 1).all()
    for many in (outcome.run for outcome in runs[1000]):
        assert len(many["HMC"]) == said("takes only {142} glides")
        walked, glided = (np.ptp(many[name][:, 0]) for name in ("random walk", "HMC"))
        assert walked < glided and on_a_students_seeds(walked < 3.5 < glided)


def test_nuts_fits_its_leaps_to_the_step(lesson):
    def paths(epsilon):
        runs = (lesson["doubling"].evaluate(epsilon=epsilon, seed=seed).run for seed in FIRST_SEEDS)
        return [tree for run in runs for tree in run.records[0]]

    fine, usual, unstable = (np.mean([len(tree.path) for tree in paths(e)]) for e in (0.05, 0.2, 1))
    said("about four times as many points")
    assert fine / usual == approx(4, rel=0.2) and unstable < 3.5
    said("often stays where it was")
    assert np.mean([tree.chosen is tree.start for tree in paths(1)]) > 0.5
    assert approx(0.32, abs=0.005) == (1 - 0.9) ** 0.5


def test_only_the_dense_mass_matrix_covers_the_ridge(lesson):
    lab, covariance = lesson["rescaled"], lesson["covariance"]
    sds = np.sqrt(np.diag(covariance))
    assert sds[0] / sds[1] == approx(said("a is {70} times"), rel=0.04)
    assert covariance[0, 1] / sds.prod() == approx(said("their correlation is {−0.998}"), abs=0.001)
    none, diagonal, dense = (
        [lab.evaluate(mass=mass, seed=seed).readings for seed in FIRST_SEEDS[:3]]
        for mass in lesson["roots"]
    )
    for poor, fair, good in zip(none, diagonal, dense, strict=True):
        assert (poor["step ε"].value, good["step ε"].value) == approx(
            (0.009, said("step is about {1}")), rel=0.1
        )
        assert poor["step ε"].value < said("step is under {0.01}")
        said("sees a sliver of the ridge")
        assert poor["sd of b"].value < 0.02 < fair["sd of b"].value
        assert good["sd of b"].value == approx(sds[1], rel=0.25)
        assert good["ESS of b"].value > 3 * fair["ESS of b"].value
    said("removes most of the correlation")
    assert abs(np.corrcoef(models.oring_posterior().rvs(5000, 1).T)[0, 1]) < 0.5


def test_stopping_at_the_first_turn_is_far_too_wide(lesson):
    lab = lesson["first_turn"]
    coarse, fine = (over_seeds(lab, "variance", FIRST_SEEDS[:3], epsilon=e) for e in (0.3, 0.05))
    said("many times too large", "A smaller step makes it worse")
    assert (coarse > 5).all() and (fine > 3 * coarse).all()
    said("although nearly every glide is accepted")
    assert (over_seeds(lab, "acceptance rate", FIRST_SEEDS[:3]) > 0.9).all()


def test_the_sizes_and_examples_as_described(lesson):
    run = lesson["equal_cost"].evaluate(dim=1).run
    assert len(run["random walk"]) == approx(said("each get {1,000} evaluations"), abs=1)
