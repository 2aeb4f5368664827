"""A normal density with a second, narrow mode, which a sampler can overlook."""

import math
from functools import lru_cache

from mcmc_core._util import checks
from mcmc_core.models.normal_mixture import NormalMixture
from mcmc_core.models.target import Target

SHARE, PLACE = 0.2, 5.0


@lru_cache(maxsize=64)
def normal_with_spike(width: float) -> Target:
    """0.8 N(0, 1) + 0.2 N(5, width²), which is not log-concave."""
    width = checks.positive("width", width)
    log_odds = math.log(SHARE / (1 - SHARE) / width)

    def log_parts(x: float) -> tuple[float, float]:
        z = (x - PLACE) / width
        return -x * x / 2, log_odds - z * z / 2

    def log_density(x: float) -> float:
        smaller, larger = sorted(log_parts(x))
        return larger + math.log1p(math.exp(smaller - larger)) if larger > -math.inf else larger

    def gradient(x: float) -> float:
        bulk, spike = (math.exp(part - log_density(x)) for part in log_parts(x))
        return -x * bulk - (x - PLACE) / width**2 * spike

    law = NormalMixture([1 - SHARE, SHARE], [0, PLACE], [1, width])
    return Target(f"normal with a spike of width {width:g}", log_density, law, gradient)
