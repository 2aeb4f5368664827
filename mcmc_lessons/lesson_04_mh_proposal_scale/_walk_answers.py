"""Exact answers for a random walk in one dimension, from its kernel on a fine grid."""

from functools import cache

import numpy as np
from scipy import special

from mcmc_core._util.types import Array
from mcmc_core.finite.grid import accepted_moves, normal_steps, with_rejections
from mcmc_core.models.target import Target


@cache
def uniform_walk(target: Target, epsilon: float) -> tuple[float, float]:
    """The acceptance rate, and the effective draws for the mean per step."""
    x, width = np.linspace(target.ppf(1e-6), target.ppf(1 - 1e-6), 400, retstep=True)
    log_f = np.array([target.log_density(point) for point in x.tolist()])
    overlap = np.clip((epsilon - np.abs(x[:, None] - x)) / width + 0.5, 0, 1)
    proposal = overlap * width / (2 * epsilon)
    kernel, pi = with_rejections(accepted_moves(log_f, proposal)), special.softmax(log_f)
    acceptance = 1 - pi @ (np.diag(kernel) - np.diag(proposal))
    centred = x - pi @ x
    summed = np.linalg.solve(np.eye(len(x)) - kernel + pi, centred)  # Σₜ Pᵗ(x − mean)
    variance = pi @ centred**2
    return float(acceptance), float(variance / (2 * pi @ (centred * summed) - variance))


@cache
def burn_in_errors(sigma: float, start: float, steps: int) -> Array:
    """The mean squared error of the kept draws' mean, for each burn-in, in a walk on N(0, 1)."""
    x = np.linspace(-6, abs(start) + 1, 300)
    kernel = with_rejections(accepted_moves(-0.5 * x * x, np.exp(normal_steps(x, sigma))))
    # The mean and mean square of the sum of the next n draws, from each state.
    total, squares = np.zeros(len(x)), [np.zeros(len(x))]
    for _ in range(steps):
        squares.append(kernel @ (x * x + 2 * x * total + squares[-1]))
        total = kernel @ (x + total)
    law, errors = np.eye(len(x))[np.argmin(np.abs(x - abs(start)))], []
    for kept in range(steps, 0, -1):
        errors.append(law @ squares[kept] / kept**2)
        law = law @ kernel
    return np.array(errors)
