"""Leapfrog's geometry, and the records of HMC and NUTS that labs replay."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from mcmc_core.samplers.density import Density
from mcmc_core.samplers.driver import run_kernel
from mcmc_core.samplers.hamiltonian import HMC
from mcmc_core.samplers.leapfrog import Hamiltonian, leapfrog
from mcmc_core.samplers.nuts import NUTS, u_turn
from tests.core.samplers.invariance import DIFFERENCED, WITH_GRADIENT, gradient
from tests.exact import agrees

ROOT = np.array([[0.9, 0.0], [0.4, 1.2]])
SKEWED = Hamiltonian(WITH_GRADIENT, ROOT)
PAIRS = st.lists(st.floats(-1.5, 1.5), min_size=2, max_size=2).map(np.array)


def bowl(dim=1, sd=1.0):
    return Hamiltonian(Density(lambda x: -x.dot(x) / 2 / sd**2, lambda x: -x / sd**2), np.eye(dim))


def slide(hamiltonian, position, momentum, step_size, leapfrog_steps):
    path = [
        hamiltonian.with_momentum(
            hamiltonian.at_rest(np.array(position, float)), np.array(momentum, float)
        )
    ]
    for _ in range(leapfrog_steps):
        path.append(leapfrog(hamiltonian, path[-1], step_size))
    return path


@settings(derandomize=True, deadline=None, max_examples=25)
@given(PAIRS, PAIRS, st.floats(0.01, 0.3), st.sampled_from([WITH_GRADIENT, DIFFERENCED]))
def test_leapfrog_is_reversible_and_keeps_volume(position, momentum, step_size, density):
    def flow(state):
        end = slide(Hamiltonian(density, ROOT), state[:2], state[2:], step_size, 5)[-1]
        return np.concatenate([end.position, -end.momentum])

    state = np.concatenate([position, momentum])
    assert flow(flow(state)) == approx(state, abs=1e-9)
    jacobian = [(flow(state + h) - flow(state - h)) / 2e-4 for h in 1e-4 * np.eye(4)]
    assert np.linalg.det(jacobian) == approx(1, abs=1e-4)


def test_halving_the_step_quarters_the_error():
    paths = [slide(SKEWED, [0.3, -1], [1, 0.5], 1 / n, n) for n in (10, 20, 40, 2000)]
    energies = np.array([path[-1].energy - path[0].energy for path in paths[:3]])
    places = np.array([path[-1].position - paths[3][-1].position for path in paths[:3]])
    assert energies[:-1] / energies[1:] == approx(4, rel=0.02)
    assert places[:-1] / places[1:] == approx(4, rel=0.02)


@pytest.mark.parametrize(("step_size", "ending"), [(0.98, "complete"), (1.02, "diverged")])
def test_leapfrog_is_stable_only_below_twice_the_width(step_size, ending):
    run = run_kernel(HMC(bowl(sd=0.5), step_size, 100), starts=[[0.3]], steps=5, seed=1)
    assert {flight.ending for flight in run.records[0]} == {ending}
    assert run.stats["diverging"].tolist() == [[ending == "diverged"] * 5]


@pytest.mark.slow
def test_the_lag_one_correlation_is_the_cosine_of_the_time():
    x = run_kernel(HMC(bowl(), 0.25, 4), starts=[[0]], steps=2000, seed=1).draws.ravel()
    assert agrees((x[1:] - math.cos(1) * x[:-1]) * x[:-1], 0)
    assert not agrees((x[1:] - math.cos(1.25) * x[:-1]) * x[:-1], 0)


def test_finite_differences_give_the_force_even_beside_a_wall():
    point = np.array([0.4, -0.2])
    walled = Density(lambda x: DIFFERENCED(x) if x[0] < 0.4001 else -math.inf)
    for density in (DIFFERENCED, walled):
        assert Hamiltonian(density, ROOT)(point)[1] == approx(gradient(point) @ ROOT, abs=2e-3)


def test_a_flight_holds_its_path_and_its_decision():
    run = run_kernel(HMC(SKEWED, 1.0, 3), starts=[[0, 0]], steps=50, seed=1)
    before = np.vstack([run.starts, run.draws[0, :-1]])
    for flight, old, new in zip(run.records[0], before, run.draws[0], strict=True):
        first, last = flight.path[0], flight.path[-1]
        assert np.array_equal(first.position, old)
        assert flight.accepted == (math.log(flight.uniform) < first.energy - last.energy)
        assert np.array_equal(new, last.position if flight.accepted else old)
    assert {flight.accepted for flight in run.records[0]} == {True, False}


def test_any_point_of_a_tree_could_have_grown_it():
    """Which is why NUTS is right: no aligned part of a kept path has turned."""
    run = run_kernel(NUTS(SKEWED, 0.2), starts=[[0, 0]], steps=200, seed=1)
    for tree, draw, depth in zip(*run.records, *run.draws, *run.stats["tree_depth"], strict=True):
        path, last = tree.path, tree.doublings[-1]
        assert len(path) == 2**depth and tree.ending == "u-turn"
        assert any(point is tree.chosen for point in path) and (tree.chosen.position == draw).all()
        for size in 2 ** np.arange(1, depth + (not last.kept)):
            assert not any(u_turn(path[i : i + size]) for i in range(0, len(path), size))
        assert u_turn(list(tree.turn))
        assert [len(one.points) for one in tree.doublings if one.kept] == [
            2**n for n in range(depth)
        ]
        again = slide(SKEWED, path[0].position, path[0].momentum, 0.2, len(path) - 1)
        assert [point.energy for point in again] == approx([point.energy for point in path])
    assert {tree.doublings[-1].kept for tree in run.records[0]} == {True, False}


def test_a_path_that_comes_full_circle_is_still_stopped():
    run = run_kernel(NUTS(bowl(50), 0.42), starts=np.ones((1, 50)), steps=60, seed=1)
    assert run.stats["tree_depth"].max() == 4


def test_the_depth_is_capped_and_reported():
    stats = run_kernel(NUTS(bowl(), 1e-4, max_depth=3), starts=[[0]], steps=5, seed=1).stats
    assert stats["reached_max_treedepth"].all() and (stats["n_steps"] == 7).all()


@pytest.mark.slow
def test_divergences_fall_in_the_neck_of_a_funnel():
    funnel = Density(lambda x: -(x[0] ** 2) / 18 - x[0] / 2 - x[1] ** 2 * np.exp(-x[0]) / 2)
    v, z = np.random.default_rng(1).normal(0, [3, 1], size=(400, 2)).T
    starts = np.column_stack([v, z * np.exp(v / 2)])  # exact draws, so that many begin in the neck
    run = run_kernel(NUTS(Hamiltonian(funnel, np.eye(2)), 0.7, 4), starts=starts, steps=2, seed=1)
    trees = [tree for chain in run.records for tree in chain if tree.ending == "diverged"]
    assert len(trees) == run.stats["diverging"].sum() > 10
    assert np.median([tree.chosen.position[0] for tree in trees]) < -1
    assert "wall" not in {tree.ending for chain in run.records for tree in chain}


def test_nearby_steps_give_nearby_draws():
    a, b = (run_kernel(NUTS(SKEWED, e), starts=[[0, 0]], steps=200, seed=1) for e in (0.5, 0.501))
    assert np.median(np.abs(a.draws - b.draws)) < 0.05
