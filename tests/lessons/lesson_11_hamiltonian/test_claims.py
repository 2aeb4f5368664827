"""The numbers and promises in the prose of lesson 11, checked on its own labs."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from mcmc_core import models
from mcmc_lessons.lesson_11_hamiltonian import standard_normal_hmc_acceptance
from mcmc_workbook.lab import Plot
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


def test_a_straight_step_leaves_the_typical_set_and_a_trajectory_does_not(lesson):
    dim, shell = said("In {100} dimensions"), said("lie between {8.6} and {11.4}")
    assert stats.chi(dim).interval(said("{95%} of draws lie")) == approx(shell, abs=0.05)
    assert lesson["typical_set"].__defaults__ == (dim, tuple(shell))
    x, p = np.random.default_rng(1).normal(size=(2, 2000, dim))
    straight = x + 10 * p / np.linalg.norm(p, axis=1, keepdims=True)
    said("lowers \\log f by about \\ell^2/2")
    assert agrees((straight**2 - x**2).sum(axis=1) / 2, 10**2 / 2)
    curved = lesson["leapfrog"](x, p, np.negative, 0.1, 10)[0]
    outside = [np.mean(np.linalg.norm(end, axis=1) > shell[1]) for end in (straight, curved)]
    assert outside[0] > 0.95 and outside[1] < 0.05


def test_the_trajectory_follows_the_trough_and_keeps_its_energy(lesson):
    lab = lesson["dynamics"]
    for settings in ({}, lab.presets["along the trough"], {"p1": 0, "p2": -1.25}):
        x, y = lab.evaluate(**settings).run[:, :2].T
        said("Any large momentum along the trough")
        assert x.min() < -2.5 and (abs(np.hypot(x, y) - 3) < 0.6).all()
    for settings in lab.presets.values():
        totals = [value(lab, "Hamiltonian H", step=step, **settings) for step in (0, 13, 40)]
        said("their sum never changes")
        assert totals == approx([exact(lab, "Hamiltonian H", **settings)] * 3, abs=1e-3)
    tie = lab.evaluate(p1=0, p2=1.5).readings["Hamiltonian H"]  # 1.125
    assert f"{tie.value:.2f}" == f"{tie.exact:.2f}"
    said("would need hundreds")
    assert (3 * np.pi / 0.6) ** 2 > 200  # half the ring, in steps as long as the trough is wide


def test_the_worked_step_and_its_way_back(lesson):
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
        == approx(0.5 * (1 + said("gains {9%} a step")) ** said("to, over {40} steps"))
    )
    for sigma, stable, unstable in (
        (1, 0.3, 2.2),
        (1, said("At {1.9} the trajectory"), said("At {2.05} each step")),
        (0.25, 0.45, 0.55),
    ):
        stated = said("passes the true {0.5}")
        assert value(lab, highest, sigma=sigma, epsilon=stable) == approx(stated)
        assert value(lab, highest, sigma=sigma, epsilon=unstable) > 1e6


def test_the_formulas_for_a_step_and_a_trajectory(lesson):
    leapfrog = lesson["leapfrog"]
    stated = said("now be below {0.5}")
    assert leapfrog(0.7, 0, lambda x: -x / 0.25**2, stated, 1)[0] == approx(-0.7)
    said("only a start from rest, like ours, stays bounded")
    at_rest, moving = (leapfrog(0.25, p, lambda x: -x / 0.25**2, stated, 400)[0] for p in (0, 1))
    assert abs(at_rest) == approx(0.25) and abs(moving) > 100
    assert leapfrog(2, 0.3, np.sin, 0.5, 1)[0] == approx(2 + 0.5**2 / 2 * np.sin(2) + 0.5 * 0.3)
    assert leapfrog(2, 0.3, np.negative, 0.001, 1000)[0] == approx(2 * np.cos(1) + 0.3 * np.sin(1))


def test_the_energy_error_goes_as_epsilon_squared_times_root_d(lesson):
    def error(dim, n_steps):
        start = np.random.default_rng(1).normal(size=(2, 2000, dim))
        end = lesson["leapfrog"](*start, np.negative, 1.5 / n_steps, n_steps)
        return (lesson["hamiltonian"](*end) - lesson["hamiltonian"](*start)).sum(axis=1).std()

    assert error(10, 5) / error(10, 10) == approx(4, rel=0.05)
    assert error(160, 10) == approx(error(10, 5), rel=0.1)


def test_the_open_sampler_is_right_and_needs_its_decision(lesson):
    decision = "np.log(rng.random()) < hamiltonian(x, p) - hamiltonian(x_new, p_new)"
    right, wrong = (
        np.array([sampler(1.5, 3, seed) for seed in range(1, 21)])
        for sampler in (lesson["hmc"], edited(NAME, "hmc", decision, "True"))
    )
    assert follows(right.ravel(), models.normal()) and not follows(wrong.ravel(), models.normal())
    assert agrees(wrong.ravel() ** 2, 1 / (1 - 1.5**2 / 4))
    assert wrong[:6].var(axis=1) == approx(said("variance is about {2.3}"), abs=0.3)
    assert right[:6].var(axis=1) == approx(said("variance is near {1}"), abs=0.2)
    rate = standard_normal_hmc_acceptance(1.5, 3)
    said("a quarter of the trajectories are rejected")
    assert agrees((np.diff(right) != 0).ravel(), rate) and rate == approx(0.75, abs=0.02)


def test_a_trajectory_remembers_as_the_cosine_of_its_time(lesson):
    lab = lesson["hmc"]
    for n_steps in (
        5,
        said("{16} steps the draws"),
        said("Choose {31} steps"),
        said("At {63} you pay", "{63} steps of 0.1"),
    ):
        lag_one = over_seeds(
            lab, lambda x: np.corrcoef(x[1:], x[:-1])[0, 1], FIRST_SEEDS, n_steps=n_steps
        )
        assert lag_one == approx(np.cos(n_steps / 10), abs=0.1)
        assert exact(lab, "acceptance rate", n_steps=n_steps) > 0.99
        assert 2 * np.pi / lab.defaults["epsilon"] == approx(63, abs=0.5)
        assert lab.defaults["epsilon"] == said("63 steps of {0.1}")
    said("the draws cancel in pairs")
    assert (abs(over_seeds(lab, "mean", FIRST_SEEDS, n_steps=31)) < 0.01).all()
    said("watch the variance jump about")
    assert np.ptp(over_seeds(lab, "variance", FIRST_SEEDS, n_steps=31)) > 0.5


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
    said("Answer: 3 times", "2 or 3 times slower")
    assert typically(hmc[1] / hmc[2], approx(2.65, abs=0.65))
    assert typically(hmc[2], approx(said("ESS is typically about {90}"), rel=0.25))
    assert typically(langevin[2], approx(said("Langevin has about {20}"), rel=0.25))
    assert (walk[2] < said("with an ESS below {1}")).all()
    for many in (outcome.run for outcome in runs[1000]):
        assert len(many["HMC"]) == said("takes only {142} trajectories")
        walked, integrated = (np.ptp(many[name][:, 0]) for name in ("random walk", "HMC"))
        assert walked < integrated and on_a_students_seeds(walked < 3.5 < integrated)


def test_nuts_fits_its_depth_to_the_step_size(lesson):
    lab = lesson["doubling"]

    def paths(epsilon, **settings):
        runs = (lab.evaluate(epsilon=epsilon, seed=seed, **settings).run for seed in FIRST_SEEDS)
        return [tree for run in runs for tree in run.records[0]]

    fine, usual, unstable = (np.mean([len(tree.path) for tree in paths(e)]) for e in (0.05, 0.2, 1))
    said("about four times as many points")
    assert fine / usual == approx(4, rel=0.2) and unstable < 3.5
    said("often stays where it was")
    assert np.mean([tree.chosen is tree.start for tree in paths(1)]) > 0.5
    assert approx(0.32, abs=0.005) == (1 - 0.9) ** 0.5
    deep, shallow = (np.mean([t.stats()["tree_depth"] for t in paths(e)]) for e in (0.05, 0.2))
    assert deep - shallow == approx(said("It rises by about {2}"), abs=0.5)
    cut = paths(**lab.presets["cut short"])
    said("most trajectories are stopped before their U-turn", "They creep")
    assert np.mean([tree.ending == "depth" for tree in cut]) > 0.8
    jumps = [
        np.mean([np.linalg.norm(tree.chosen.position - tree.start.position) for tree in trees])
        for trees in (cut, paths(0.05))
    ]
    assert jumps[0] < jumps[1] / 3


def test_the_maximum_tree_depth(lesson):
    nuts = lesson["NUTS"](lesson["hamiltonian_of"](lesson["ridge"], np.eye(2)), 1e-6)
    tree = nuts.step(nuts.start(np.zeros(2)), np.random.default_rng(1))[1]
    assert tree.ending == "depth" and tree.stats()["tree_depth"] == said("by default {10}")
    assert len(tree.path) - 1 == said("stopped at {1,023} leapfrog steps")


@pytest.mark.parametrize("epsilon", [0.05, 0.2])
def test_the_close_up_is_filled_by_its_trajectory(lesson, epsilon):
    run, step = lesson["doubling"].evaluate(epsilon=epsilon).run, 0
    for tree in run.records[0][:6]:
        step += len(tree.doublings) + 1
        lesson["on_the_ridge"].close_up(plot := Plot(), run, step)
        places = np.array([point.position for each in tree.doublings for point in each.points])
        spans = np.ptp([tree.start.position, *places], axis=0)
        assert 0.5 < max(spans / np.ptp([plot.frame.x, plot.frame.y], axis=1)) < 1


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
        assert (poor["step size ε"].value, good["step size ε"].value) == approx(
            (0.009, said("step size is about {1}")), rel=0.1
        )
        assert poor["step size ε"].value < said("step size is under {0.01}")
        said("sees a sliver of the ridge")
        assert poor["sd of b"].value < 0.02 < fair["sd of b"].value
        assert good["sd of b"].value == approx(sds[1], rel=0.25)
        assert good["ESS of b"].value > 3 * fair["ESS of b"].value
    said("removes most of the correlation")
    assert abs(np.corrcoef(models.oring_posterior().rvs(5000, 1).T)[0, 1]) < 0.5


def test_stopping_at_the_first_turn_is_far_too_wide(lesson):
    lab = lesson["first_turn"]
    coarse, fine = (over_seeds(lab, "variance", FIRST_SEEDS[:3], epsilon=e) for e in (0.3, 0.05))
    said("many times too large", "A smaller step size makes it worse")
    assert (coarse > 5).all() and (fine > 3 * coarse).all()
    said("although nearly every trajectory is accepted")
    assert (over_seeds(lab, "acceptance rate", FIRST_SEEDS[:3]) > 0.9).all()


def test_the_sizes_and_examples_as_described(lesson):
    run = lesson["equal_cost"].evaluate(dim=1).run
    assert len(run["random walk"]) == approx(said("each get {1,000} evaluations"), abs=1)
