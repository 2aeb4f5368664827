"""The exact transition matrix of Metropolis–Hastings on finitely many states."""

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks, stochastic
from ..samplers.metropolis import RULES
from .markov import MarkovChain


def metropolis_kernel(
    weights: ArrayLike, proposal_matrix: ArrayLike, *, rule: str = "metropolis"
) -> MarkovChain:
    """The chain that proposes j from i by `proposal_matrix`[i, j], then accepts or not.

    It leaves the law proportional to `weights` invariant. `rule` is "metropolis" or "barker".
    """
    target = stochastic.normalised("weights", weights)
    q = stochastic.transition_matrix("proposal_matrix", proposal_matrix)
    _, probability = RULES[checks.one_of("rule", rule, RULES)]
    if len(target) != len(q):
        raise ValueError(
            f"weights={checks.brief(weights)}: give {len(q)}, one for each row of proposal_matrix."
        )
    with np.errstate(divide="ignore", invalid="ignore"):
        log_flow = np.log(target)[:, None] + np.log(q)  # log πᵢqᵢⱼ
        # From a state of weight 0, every candidate is accepted.
        log_ratio = np.where(log_flow > -np.inf, log_flow.T - log_flow, np.inf)
    moves = q * probability(log_ratio)
    rejected = (q - moves).sum(axis=1)
    return MarkovChain(moves + np.diag(rejected))  # a rejection stays where it is
