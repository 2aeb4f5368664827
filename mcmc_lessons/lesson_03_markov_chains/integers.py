"""Targets on whole numbers. A chain stores its states as floats, such as 3.0."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from mcmc_core._util import checks, laws
from mcmc_core._util.stochastic import normalised
from mcmc_core.finite.markov import MarkovChain
from mcmc_core.models.target import Target

from ..shared.laws import Categorical


@lru_cache(maxsize=64)
def geometric(p: float) -> Target:
    """The number of trials up to the first success: P(k) = p(1 − p)^(k − 1) for k = 1, 2, …"""
    p = checks.between("p", p, 0, 1)
    log_failure = math.log1p(-p)

    def log_density(k: float) -> float:
        return (k - 1) * log_failure if k >= 1 and k % 1 == 0 else -math.inf

    return Target(f"Geometric({p:g})", log_density, laws.Geometric(p))


def by_weights(weights: ArrayLike) -> Target:
    """The states 0, 1, …, n − 1, with probabilities proportional to `weights`."""
    probabilities = normalised("weights", weights)
    logs = {float(k): math.log(p) for k, p in enumerate(probabilities.tolist()) if p > 0}
    law = Categorical(probabilities)
    return Target(f"{len(probabilities)} states", lambda k: logs.get(k, -math.inf), law)


def geometric_kernel(p: float, states: int, *, redraw: bool = False) -> MarkovChain:
    """The exact kernel of IntegerWalk() on `geometric(p)`, cut off above. State i holds k = i + 1.

    `redraw` gives the deliberately wrong chain that draws again when the candidate is 0.
    """
    p, states = checks.between("p", p, 0, 1), checks.whole("states", states, least=2)
    up, down = np.full(states - 1, (1 - p) / 3), np.full(states - 1, 1 / 3)
    if redraw:
        up[0] = (1 - p) / 2
    moves = np.diag(up, 1) + np.diag(down, -1)
    return MarkovChain(moves + np.diag(1 - moves.sum(axis=1)))
