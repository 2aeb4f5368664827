"""Exact answers for Langevin steps with σ = 2 on the logistic density, from a kernel on a grid."""

from functools import cache

import numpy as np

from mcmc_core._util import laws
from mcmc_core._util.quadrature import GridLaw
from mcmc_core._util.types import Array
from mcmc_core.finite.grid import accepted_moves, normal_steps, with_rejections
from mcmc_core.finite.markov import MarkovChain

X, WIDTH = np.linspace(-20, 20, 400, retstep=True)


def _moves(hastings_power: int) -> Array:
    """The chance of each accepted move. The power is 1 when the ratio is right."""
    log_q = normal_steps(X, 2.0, centres=X - 2 * np.tanh(X / 2))
    log_hastings = hastings_power * (log_q.T - log_q)
    return accepted_moves(laws.Logistic().logpdf(X), np.exp(log_q), log_hastings)


@cache
def acceptance_rate() -> float:
    return float(laws.Logistic().pdf(X) * WIDTH @ _moves(1).sum(axis=1))


@cache
def law(hastings_power: int) -> GridLaw:
    """Where the chain settles."""
    return GridLaw(X, MarkovChain(with_rejections(_moves(hastings_power))).stationary())
