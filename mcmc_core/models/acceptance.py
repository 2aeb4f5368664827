"""Acceptance rates at stationarity when the target is N(0, 1), in closed form."""

import math

from .._util import checks


def normal_walk_acceptance(sigma: float) -> float:
    """The exact acceptance rate of NormalWalk(`sigma`) on N(0, 1)."""
    return 2 / math.pi * math.atan(2 / checks.positive("sigma", sigma))


def uniform_walk_acceptance(epsilon: float) -> float:
    """The exact acceptance rate of UniformWalk(`epsilon`) on N(0, 1)."""
    # A step of length d is accepted with probability 2Φ(−d/2); this is its mean over (0, ε).
    half = checks.positive("epsilon", epsilon) / 2
    return (
        math.erfc(half / math.sqrt(2)) - math.sqrt(2 / math.pi) * math.expm1(-(half**2) / 2) / half
    )


def independence_acceptance(sigma: float) -> float:
    """The exact acceptance rate on N(0, 1) of independent candidates from N(0, `sigma`²)."""
    sigma = checks.positive("sigma", sigma)
    return 4 / math.pi * math.atan(min(sigma, 1 / sigma))
