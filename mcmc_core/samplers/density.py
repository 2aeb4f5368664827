"""A log density for samplers that look much further out than their chains go."""

import math
from collections.abc import Callable

import numpy as np

from .._util import checks
from .._util.types import Array

BREAKDOWNS = (ArithmeticError, ValueError)  # an overflow, log(−1), a singular matrix


class Density:
    """A `log_density` and perhaps its `gradient`, giving -inf wherever arithmetic breaks down.

    A sampler calls `check` when it is turned back at a point that a chain could have reached.
    """

    def __init__(
        self,
        log_density: Callable[[Array], float],
        gradient: Callable[[Array], Array] | None = None,
    ) -> None:
        self.log_density, self.gradient = log_density, gradient

    def __call__(self, point: Array) -> float:
        try:
            value = self.log_density(point)
        except BREAKDOWNS:
            return -math.inf
        value = float(value if isinstance(value, float) else np.asarray(value).item())
        return value if value < math.inf else -math.inf

    def many(self, points: Array) -> Array:
        """The value at each row."""
        return np.array([self(point) for point in points])

    def check(self, point: Array) -> None:
        """Raise an error unless the function itself gives a number or -inf here."""
        checks.log_density_value(self.log_density(point), at=point)


def value_at(log_density: Callable[[Array], float], point: Array) -> float:
    """A number or -inf. Unlike a `Density`, this refuses anything else at once."""
    value = log_density(point)
    if isinstance(value, float) and value < math.inf:
        return value
    return checks.log_density_value(value, at=point)


def value_at_start(log_density: Callable[[Array], float], point: Array) -> float:
    if (value := value_at(log_density, point)) == -math.inf:
        raise impossible_start(point)
    return value


def impossible_start(point: Array) -> ValueError:
    return ValueError(
        f"Cannot begin at {checks.brief(point)}: log_density is -inf there. "
        "Start inside the support."
    )
