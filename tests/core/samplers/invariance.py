"""The test that every kernel must pass: exact draws are still exact after a few of its steps.

To add a kernel, add it to RIGHT in test_invariance.py, and a plausible slip in it to BROKEN.
"""

import math

import numpy as np
from scipy import stats

from mcmc_core.samplers.density import Density
from mcmc_core.samplers.driver import run_kernel
from tests.exact import agrees, follows

# The target is skewed and leans, since symmetry hides many a slip: x₁ is the log of a Gamma(2),
# and x₂ given x₁ is N(x₁, 1).
FIRST, RESIDUAL = stats.loggamma(2), stats.norm()


def log_density(x):
    a, b = x.tolist()
    return 2 * a - math.exp(a) - (b - a) ** 2 / 2


def gradient(x):
    a, b = x.tolist()
    return np.array([2 - np.exp(a) + (b - a), a - b])


DIFFERENCED, WITH_GRADIENT = Density(log_density), Density(log_density, gradient)


def exact_draws(shape, rng):
    first = FIRST.rvs(shape, random_state=rng)
    return np.stack([first, first + rng.standard_normal(shape)], axis=-1)


def leaves_the_target_alone(kernel, chains=4000, steps=3, walkers=8, seed=1):
    """The chains are independent, so the errors are honest however slowly the kernel mixes.

    It notices a shift of about 0.08 sd. Give a kernel that moves slowly more steps to show one.
    """
    rng = np.random.default_rng(seed)
    starts = exact_draws((chains // walkers, walkers) if "walker" in kernel.axes else chains, rng)
    run = run_kernel(kernel, starts=starts, steps=steps, seed=rng, keep_records=False)
    assert np.mean(run.draws[:, -1] != starts) > 0.5, "a kernel that stands still proves nothing"
    first, second = run.draws[:, -1].reshape(-1, 2).T
    residual = second - first
    return (
        follows(first, FIRST)
        and follows(residual, RESIDUAL)
        and agrees((first - FIRST.mean()) ** 2, FIRST.var())
        and agrees(residual**2, 1)
        and agrees(first * residual, 0)
    )
