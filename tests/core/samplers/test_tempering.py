"""Parallel tempering and annealing, beyond the shared test of invariance."""

import math

import numpy as np
import pytest
from pytest import approx

import mcmc_core as mc
from mcmc_core import models
from mcmc_core.samplers import Annealing, ParallelTempering, run_kernel
from tests.exact import agrees

MODES = models.two_modes(16, right_weight=0.7)


def two_modes(x):
    return MODES.log_density(x.item())


def bell(x):
    return -(x @ x) / 2


def ladder(log_density=bell, step_size=2.4, temperatures=(1, 4, 16, 64)):
    return ParallelTempering(log_density, step_size=step_size, temperatures=temperatures)


def annealing(log_density=bell, proposal=None, temperatures=1):
    return Annealing(log_density, proposal or mc.NormalWalk(2.4), temperatures=temperatures)


@pytest.mark.slow
def test_the_cold_rung_finds_the_shares_and_is_all_that_summary_sees():
    run = run_kernel(ladder(two_modes), starts=[[-8], [-8]], steps=6000, seed=1)
    assert agrees(run.draws.ravel() > 0, 0.7)
    assert np.array_equal(run.draws[0], [r.ladder.positions[0] for r in run.records[0]])
    row = mc.summary(run)["x[1]"]
    assert abs(row.mean - MODES.mean()) < 4 * row.mcse and row.healthy
    assert row.q95 == approx(MODES.ppf(0.95), abs=0.15)

    lukewarm = ladder(two_modes, step_size=1, temperatures=[1, 1.2])
    assert not mc.summary(run_kernel(lukewarm, starts=[[-8], [8]], steps=500, seed=1)).healthy


def test_swaps_are_taken_at_the_exact_rate_and_carry_their_labels_and_heights():
    (records,) = run_kernel(ladder(), starts=[[0]], steps=4000, seed=1).records
    for pair in range(3):
        taken = [record.swaps[pair] for record in records[pair % 2 :: 2]]
        assert agrees(taken, 4 / math.pi * math.atan(0.5))
    replicas = [0, 1, 2, 3]
    for record in records[:50]:
        for pair in filter(record.swaps.get, record.swaps):
            replicas[pair], replicas[pair + 1] = replicas[pair + 1], replicas[pair]
        assert record.ladder.replicas == replicas
        assert record.ladder.log_densities == [bell(x) for x in record.ladder.positions]


def test_only_a_hot_rung_may_stray_where_the_arithmetic_fails():
    def fragile(x):
        return bell(x) if abs(x[0]) < 30 else math.nan

    run_kernel(ladder(fragile, temperatures=[1, 1e4]), starts=[[0]], steps=100, seed=1)
    with pytest.raises(ValueError, match="returned nan"):
        run_kernel(ladder(fragile, step_size=100), starts=[[0]], steps=100, seed=1)


def test_annealing_follows_its_schedule_and_then_holds():
    (records,) = run_kernel(annealing(temperatures=[3, 2]), starts=[[0]], steps=4, seed=1).records
    assert [record.temperature for record in records] == [3, 2, 2, 2]


def test_summary_passes_a_fixed_temperature_and_not_a_cooling():
    held, cooled = (
        mc.summary(run_kernel(annealing(temperatures=t), starts=[[0], [1]], steps=3000, seed=1))
        for t in (2, np.geomspace(10, 0.01, 3000))
    )
    assert held.healthy and held["x[1]"].sd == approx(math.sqrt(2), rel=0.1)
    assert not cooled.healthy


class Gives(mc.Proposal):
    def __init__(self, move, log_hastings=0.0):
        self.move, self.log_hastings = move, log_hastings

    def propose(self, x, noise):
        return self.move(x), self.log_hastings


def test_a_proposal_that_works_in_place_cannot_undo_a_rejection():
    leap = Gives(lambda x: np.add(x, 100, out=x))
    assert not run_kernel(annealing(proposal=leap), starts=[[0]], steps=3, seed=1).draws.any()


@pytest.mark.parametrize(
    ("kernel", "options", "words"),
    [
        *[(ladder, {"temperatures": t}, "rise from 1") for t in (1, [1], [2, 4], [1, 0.5], [1, 1])],
        (ladder, {"temperatures": [1, math.inf]}, "temperatures="),
        (ladder, {"step_size": 0}, "step_size=0"),
        (ladder, {"step_size": [1, 2, 3]}, "one for each coordinate"),
        (annealing, {"temperatures": [1, 0]}, "above 0"),
        (annealing, {"temperatures": []}, "temperatures="),
        (annealing, {"proposal": 2.4}, "give a proposal"),
        (annealing, {"proposal": mc.NormalWalk([1, 2, 3])}, "one for each coordinate"),
        (annealing, {"proposal": Gives(lambda x: x[:1])}, "candidate of shape"),
        (annealing, {"proposal": Gives(np.copy, math.nan)}, "Hastings ratio is NaN"),
        *[
            (kernel, {"log_density": function}, words)
            for kernel in (ladder, annealing)
            for function, words in [
                (MODES, "give a function"),
                (lambda x: -math.inf, "Cannot begin"),
                (lambda x: x, "not one real number"),
            ]
        ],
    ],
)
def test_bad_input_is_refused(kernel, options, words):
    with pytest.raises(ValueError, match=words):
        run_kernel(kernel(**options), starts=[[0, 0]], steps=5, seed=1)
