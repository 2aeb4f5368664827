"""What rejection gives for a beta density under a flat envelope, high enough or not."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mcmc_core._util import checks, special
from mcmc_core._util.quadrature import GridLaw
from mcmc_core._util.types import Law
from mcmc_core.models.univariate import beta


@dataclass(frozen=True, repr=False, eq=False)
class FlatRejection:
    law: Law  # of the accepted draws: proportional to min(f, c)
    acceptance_rate: float
    mass_cut_off: float  # the share of the area under f that lies above c

    def __repr__(self) -> str:
        return (
            f"FlatRejection(acceptance_rate={self.acceptance_rate:.4f}, "
            f"mass_cut_off={self.mass_cut_off:.4f})"
        )


def beta_peak(a: float, b: float) -> float:
    """The top of f(x) = x^(a − 1) (1 − x)^(b − 1), so the least valid c. Infinite if a or b < 1."""
    a, b = checks.positive("a", a), checks.positive("b", b)
    if min(a, b) < 1:
        return math.inf
    mode = (a - 1) / (a + b - 2) if a + b > 2 else 0.5
    return mode ** (a - 1) * (1 - mode) ** (b - 1)


@lru_cache(maxsize=32)
def beta_under_flat(a: float, b: float, c: float) -> FlatRejection:
    """The exact result of sampling `beta(a, b).log_density` under `FlatEnvelope(0, 1, c)`."""
    log_c, log_beta = math.log(checks.positive("c", c)), special.betaln(a, b)
    if c >= beta_peak(a, b):
        return FlatRejection(beta(a, b), math.exp(log_beta - log_c), 0.0)
    # Even steps in the log odds reach a spike at either end, or a narrow peak.
    spread = math.sqrt(1 / a + 1 / b)
    around_peak = math.log(a / b) + spread * np.linspace(-12, 12, 4001)
    log_odds = np.concatenate([np.linspace(-36, 36, 4001), around_peak])
    grid = np.union1d(special.expit(np.maximum(log_odds, -300)), np.linspace(0, 1, 4001))
    log_f = special.xlogy(a - 1, grid) + special.xlog1py(b - 1, -grid)
    chances = np.exp(np.minimum(log_f - log_c, 0))
    rate = float(np.diff(grid) @ (chances[:-1] + chances[1:]) / 2)
    cut_off = max(0.0, -math.expm1(math.log(rate) + log_c - log_beta))
    return FlatRejection(GridLaw(grid, chances), rate, cut_off)
