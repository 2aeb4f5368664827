"""The exact law of a one-dimensional log density, by numerical integration."""

import math

import numpy as np

from .._util import checks
from .._util.quadrature import GridLaw
from .._util.types import LogDensity
from .._util.warning import warn
from .target import Target

LARGEST_SHARE = 0.1  # of the mass at one grid point, beyond which the grid is too coarse


def by_quadrature(
    log_density: LogDensity[float],
    low: float,
    high: float,
    *,
    name: str = "density",
    points: int = 4001,
) -> Target:
    """A target whose exact law comes from `log_density`, by the trapezoid rule.

    The grid has `points` points from `low` to `high`, and all the mass must lie between those.
    """
    if not checks.number("low", low) < checks.number("high", high):
        raise ValueError(f"low={low} and high={high}: give low below high.")
    grid = np.linspace(low, high, checks.whole("points", points, least=3))
    # Just inside the ends, since a support is often written as an open interval.
    inside = np.clip(grid, low + 1e-10 * (high - low), high - 1e-10 * (high - low))
    log_f = np.array([checks.log_density_value(log_density(x), at=x) for x in inside.tolist()])
    if log_f.max() == -math.inf:
        raise ValueError(f"log_density is -inf from low={low} to high={high}: move the limits.")
    law = GridLaw(grid, np.exp(log_f - log_f.max()))
    if law.weights.max() > LARGEST_SHARE:
        warn(
            f"One grid point, {grid[law.weights.argmax()]:g}, holds {law.weights.max():.0%} of the "
            "mass, so this law is not exact. Narrow the limits, or change variable if the "
            "density is infinite there."
        )
    return Target(name, log_density, law)
