import numpy as np
import pytest
from scipy import stats

import mcmc_core as mc
from mcmc_core import models
from mcmc_lessons.shared import normal_rates as jumps
from tests.exact import agrees


@pytest.mark.parametrize("dim", [1, 8])
@pytest.mark.parametrize(
    ("proposal", "jump", "other"),
    [
        (mc.NormalWalk(1.2), jumps.standard_normal_walk_jump, jumps.standard_normal_langevin_jump),
        (
            mc.Langevin(np.negative, 1.2),
            jumps.standard_normal_langevin_jump,
            jumps.standard_normal_walk_jump,
        ),
    ],
)
def test_mean_squared_jumps(proposal, jump, other, dim):
    log_f = models.standard_normal(dim).log_density
    chain = mc.metropolis_hastings(log_f, proposal, start=np.ones(dim), steps=20_000, seed=1)
    squares = np.mean(np.diff(chain.draws, axis=0) ** 2, axis=1)
    assert agrees(squares, jump(1.2, dim)) and not agrees(squares, other(1.2, dim))


@pytest.mark.parametrize(
    ("walk", "step"), [(mc.NormalWalk(3), stats.norm(0, 3)), (mc.StudentWalk(1), stats.cauchy())]
)
def test_crossings(walk, step):
    target = models.two_modes(5, right_weight=0.7)
    chain = mc.metropolis_hastings(target.log_density, walk, start=2, steps=60_000, seed=1)
    crossed = np.diff(chain.draws > 0)
    assert agrees(crossed, jumps.crossing_rate(target, step.pdf))
    assert not agrees(crossed, jumps.crossing_rate(models.two_modes(3), step.pdf))


def test_tiny_steps_cross_as_often_as_they_straddle_zero():
    rate = jumps.crossing_rate(models.normal(), stats.norm(0, 0.05).pdf)
    assert rate == pytest.approx(0.05 / np.pi, rel=0.01)


def test_bad_settings_are_named():
    with pytest.raises(ValueError, match="sigma"):
        jumps.standard_normal_langevin_jump(0, 2)
    with pytest.raises(ValueError, match="dim"):
        jumps.standard_normal_walk_jump(1, 0)
