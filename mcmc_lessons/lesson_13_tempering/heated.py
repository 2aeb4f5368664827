"""Two unequal modes at any temperature, and how often two temperatures swap."""

import math
from functools import lru_cache

import numpy as np

from mcmc_core._util import checks
from mcmc_core._util.quadrature import GridLaw
from mcmc_core._util.types import Array
from mcmc_core.models.normal_mixture import NormalMixture
from mcmc_core.models.target import Target

MODE, LEFT, RIGHT = 8.0, 0.3, 0.7


@lru_cache(maxsize=256)
def heated_modes(temperature: float = 1, *, width: float = 1) -> Target:
    """f^(1/T), where f is 0.3 N(−8, 1) + 0.7 N(8, width²)."""
    temperature = checks.positive("temperature", temperature)
    width = checks.positive("width", width)
    log_left, log_right = math.log(LEFT), math.log(RIGHT / width)

    def log_density(x: float) -> float:
        left, right = log_left - (x + MODE) ** 2 / 2, log_right - ((x - MODE) / width) ** 2 / 2
        return (max(left, right) + math.log1p(math.exp(-abs(left - right)))) / temperature

    reach = np.linspace(-8, 8, 1201) * math.sqrt(temperature)
    grid = np.union1d(reach - MODE, width * reach + MODE)
    heights = NormalMixture([LEFT, RIGHT], [-MODE, MODE], [1, width]).logpdf(grid) / temperature
    law = GridLaw(grid, np.exp(heights - heights.max()))
    return Target(f"two modes at temperature {temperature:g}", log_density, law)


@lru_cache(maxsize=64)
def swap_rate(colder: float, hotter: float) -> float:
    """A swap that hands down the likelier state is always taken, and as many go the other way."""

    def heights(temperature: float) -> Array:
        quantiles = heated_modes(temperature).ppf((np.arange(4000) + 0.5) / 4000)
        return np.sort(NormalMixture([LEFT, RIGHT], [-MODE, MODE], 1.0).logpdf(quantiles))

    return float(2 * heights(colder).searchsorted(heights(hotter)).mean() / 4000)
