"""Adaptive Metropolis learns a shape, changes less and less, and is right in the long run."""

import math

import numpy as np
import pytest

import mcmc_core as mc
from mcmc_core.samplers import AdaptiveMetropolis, run_kernel
from tests.core.samplers.invariance import FIRST, log_density
from tests.exact import agrees, follows


class NeverSettles(AdaptiveMetropolis):
    """It lingers near the peak. A larger gain is more biased, but too erratic to be shown so."""

    def gain(self, seen):
        return 0.15


def run(kernel, start=(0.0, 0.0), steps=3000):
    return run_kernel(kernel, starts=[start], steps=steps, seed=1)


@pytest.mark.slow
def test_a_long_run_follows_the_target_only_if_the_adaptation_dies_away():
    def is_right(done):
        first, second = done.draws[0, 1000:].T
        return (
            follows(first, FIRST)
            and agrees((second - first) ** 2, 1)
            # The mean log density adds up the bias of both coordinates: about 9 errors here.
            and agrees(done.stats["lp"][0, 1000:], 2 * FIRST.mean() - 2 - 1 / 2)
        )

    done = run(AdaptiveMetropolis(log_density), (3, -8), 60_000)
    assert is_right(done) and mc.summary(done, burn_in=1000).healthy
    assert not is_right(run(NeverSettles(log_density), steps=60_000))


def test_it_learns_a_thin_ridge_in_units_far_from_its_guess():
    root = np.array([[0.1, 0], [20, 3]])
    inverse = np.linalg.inv(root)
    done = run(AdaptiveMetropolis(lambda x: -np.sum((inverse @ x) ** 2) / 2), steps=6000)
    roots = np.array([inverse @ trial.root for trial in done.records[0]])
    assert np.linalg.cond(roots[0]) > 1000 and np.linalg.cond(roots[-1]) < 1.5
    assert done.stats["acceptance_rate"][0, -2000:].mean() == pytest.approx(0.356, abs=0.04)
    changes = np.abs(np.diff(roots, axis=0)).max(axis=(1, 2))
    assert changes[-1000:].mean() < changes[1000:2000].mean() / 2


@pytest.mark.parametrize(
    ("function", "sigma", "words"),
    [
        (lambda x: 0.0, 1, "target is proper"),
        (log_density, 1e-200, "suits its units"),
        (lambda x: -math.inf, 1, "Cannot begin at"),
        (lambda x: np.log(1 - x[0]), 1, "returned nan at"),
        (log_density, [1, -1], "sigma=.*above 0"),
        (log_density, [1, 1, 1], "each of the 2 coordinates"),
    ],
)
def test_bad_input_is_refused(function, sigma, words):
    with pytest.raises(ValueError, match=words):
        run(AdaptiveMetropolis(function, sigma=sigma))
