"""Exact long-run rates of HMC on N(0, I), where a trajectory is a linear map."""

import numpy as np

from mcmc_core._util import checks, special
from mcmc_core._util.types import Array


def _leapfrog(epsilon: float, leaps: int) -> Array:
    """The matrix that takes one coordinate's (x, p) to the end of the trajectory."""
    kick = np.array([[1, 0], [-checks.positive("epsilon", epsilon) / 2, 1]])
    drift = np.array([[1, epsilon], [0, 1]])
    return np.linalg.matrix_power(kick @ drift @ kick, checks.whole("leaps", leaps))


def _accepted(stretch: float, stretched: int, squeezed: int) -> float:
    """The mean acceptance, if the stretched and squeezed parts are χ² of these sizes.

    The energy falls if the second exceeds stretch² times the first. The uphill ones, weighted
    by their acceptance, are the same event with the roles swapped.
    """
    share, m, n = 1 / (1 + stretch**2), stretched / 2, squeezed / 2
    uphill = stretch ** (squeezed - stretched) * special.betainc(n, m, share)
    return float(special.betainc(m, n, share) + uphill)


def standard_normal_hmc_acceptance(epsilon: float, leaps: int, dim: int = 1) -> float:
    """The acceptance rate of HMC on N(0, I), with `leaps` leapfrog steps of size `epsilon`.

    A trajectory stretches one direction of each (x, p) plane, and squeezes another by as much.
    """
    dim = checks.whole("dim", dim)
    return _accepted(float(np.linalg.norm(_leapfrog(epsilon, leaps), 2)), dim, dim)


def standard_normal_hmc_jump(epsilon: float, leaps: int, dim: int) -> float:
    """One coordinate's mean squared jump. Weighting a χ² by itself adds two degrees of freedom."""
    matrix, dim = _leapfrog(epsilon, leaps), checks.whole("dim", dim)
    _, (stretch, _), directions = np.linalg.svd(matrix)
    along, across = (directions @ (matrix[0] - [1, 0])) ** 2
    return along * _accepted(stretch, dim + 2, dim) + across * _accepted(stretch, dim, dim + 2)
