"""`--shift-seeds` changes the draws, however they were seeded."""

import numpy as np
import pytest
from scipy import stats

import mcmc_core as mc
from tests.seeds import shifted

DRAWS = {
    "a number": lambda: np.random.default_rng(1).random(),
    "a list": lambda: np.random.default_rng([1, 2]).random(),
    "a bit generator": lambda: np.random.Generator(np.random.PCG64(1)).random(),
    "a spawned stream": lambda: np.random.SeedSequence(1).spawn(2)[1].generate_state(1)[0],
    "SciPy": lambda: stats.norm.rvs(random_state=1),
    "a sampler": lambda: np.sum(
        mc.metropolis_hastings(
            lambda x: -(x**2), mc.NormalWalk(1), start=0.0, steps=20, seed=1
        ).draws
    ),
}


@pytest.mark.parametrize("source", DRAWS)
def test_each_shift_gives_its_own_draws_and_repeats_them(source):
    def draw(shift):
        with shifted(shift):
            return DRAWS[source]()

    assert len({draw(shift) for shift in (0, 1, 2)}) == 3
    assert draw(1) == draw(1)


def test_a_shift_of_zero_undoes_another():
    with shifted(3), shifted(0):
        assert np.random.default_rng(1).random() == 0.5118216247002567


def test_the_ways_to_give_one_seed_still_agree():
    with shifted(1):
        seeds = [7, np.random.SeedSequence(7), np.random.PCG64(7)]
        assert len({np.random.default_rng(seed).random() for seed in seeds}) == 1


def test_the_option_is_in_force(pytestconfig):
    draw = DRAWS["a number"]()
    with shifted(pytestconfig.getoption("shift_seeds")):
        assert DRAWS["a number"]() == draw
