"""Haario, Saksman and Tamminen's adaptive Metropolis: a walk shaped by its own draws so far."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from .._util import checks
from .._util.types import Array, LogDensity
from .density import value_at, value_at_start
from .driver import Kernel
from .tuning import best_walk_acceptance

FIRST_GUESS = 10  # how many draws the first covariance counts for, for each dimension
RIDGE = 1e-12  # as a share of each variance: rounding must not flatten the covariance
SCALE_DECAY = 2 / 3  # the scale's gain is this power of the covariance's


class AdaptiveState(NamedTuple):
    position: Array
    log_density: float
    mean: Array
    covariance: Array
    scale: float
    seen: int  # draws, with those that the first guess counts for


class AdaptiveInfo(NamedTuple):
    """One step. The candidate is the state, plus `root` times standard normal noise."""

    candidate: Array
    root: Array
    chance: float
    log_density: float  # of the draw

    def stats(self) -> dict[str, float]:
        return {"lp": self.log_density, "acceptance_rate": self.chance}


@dataclass(frozen=True)
class AdaptiveMetropolis(Kernel[AdaptiveState, AdaptiveInfo]):
    """A walk on `log_density` that learns its covariance (Haario, Saksman and Tamminen, 2001).

    A kernel for `run_kernel`. `sigma` is a first guess at the target's sd: one number, or one for
    each coordinate. Steps have the covariance of the draws so far, times a scale that starts at
    2.38/√d and is steered towards the best acceptance rate. Both change less and less, so the draws
    are right in the limit. The early ones are not: discard them.
    """

    log_density: LogDensity[Array]
    _: KW_ONLY
    sigma: float | Array = 1.0

    def __post_init__(self) -> None:
        checks.require_function("log_density", self.log_density)
        object.__setattr__(self, "sigma", checks.scale("sigma", self.sigma))

    def start(self, position: Array) -> AdaptiveState:
        dim = len(position)
        checks.one_or_each("sigma", self.sigma, dim)
        height, guess = value_at_start(self.log_density, position), np.full(dim, self.sigma) ** 2
        scale, seen = 2.38 / math.sqrt(dim), FIRST_GUESS * dim
        return AdaptiveState(position, height, position, np.diag(guess), scale, seen)

    def gain(self, seen: int) -> float:
        """The newest draw's share in the mean and the covariance. It must die away.

        Draw t then counts in proportion to t, so a bad start or guess fades sooner than under 1/t.
        """
        return 2 / (seen + 1)

    def step(
        self, state: AdaptiveState, rng: np.random.Generator
    ) -> tuple[AdaptiveState, AdaptiveInfo]:
        x, height, mean, covariance, scale, seen = state
        ridge, best_rate = _constants(len(x))
        try:
            root = scale * np.asfortranarray(np.linalg.cholesky(covariance * ridge))
        except np.linalg.LinAlgError:
            root = covariance * math.nan
        y = x + root.dot(rng.standard_normal(len(x)))
        if not math.isfinite(y.dot(y)):
            raise ValueError(
                f"The steps from {checks.brief(x)} have left the range of a float. Check that the "
                f"target is proper, and that sigma={checks.brief(self.sigma)} suits its units."
            )
        offered = value_at(self.log_density, y)
        chance = math.exp(min(offered - height, 0.0))
        if rng.random() < chance:
            x, height = y, offered

        gain, gap = self.gain(seen + 1), x - mean
        covariance = (1 - gain) * (covariance + gain * gap * gap[:, None])
        scale *= math.exp(gain**SCALE_DECAY * (chance - best_rate))
        learnt = AdaptiveState(x, height, mean + gain * gap, covariance, scale, seen + 1)
        return learnt, AdaptiveInfo(y, root, chance, height)


@cache
def _constants(dim: int) -> tuple[Array, float]:
    """What swells the diagonal, and the acceptance rate to aim for."""
    return 1 + RIDGE * np.eye(dim), best_walk_acceptance(dim)
