"""Normal targets in two or more dimensions."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._util import checks
from .._util.types import Array, Point
from .target import JointTarget
from .univariate import normal

OUTLINED_MASSES = (0.5, 0.9, 0.99)
FAR = 1e50  # even its fourth power is far from overflow


def coordinates(point: Point) -> Any:
    """x and y of a point, as fast plain floats, or of a grid, as arrays; neither beyond ±FAR."""
    point = np.asarray(point, dtype=float)
    if point.shape == (2,):
        x, y = pair = point.tolist()
        return pair if abs(x) + abs(y) < FAR else np.clip(point, -FAR, FAR).tolist()
    if point.shape[:1] != (2,):
        raise _wrong_shape(point, 2)
    return np.clip(point, -FAR, FAR)


def _wrong_shape(point: Array, dim: int) -> ValueError:
    return ValueError(
        f"The point {checks.brief(point)} has shape {point.shape}, but this target has {dim} "
        f"coordinates. Give a start such as np.zeros({dim})."
    )


def bivariate_normal(rho: float, means: Sequence[float] = (1.0, 2.0)) -> JointTarget:
    """The normal in two dimensions with unit variances, correlation `rho` and these `means`."""
    rho = checks.between("rho", rho, -1, 1)
    centre = checks.finite_array("means", means)
    if centre.shape != (2,):
        raise ValueError(f"means={checks.brief(means)}: give two numbers.")
    mean_x, mean_y = centre.tolist()
    curvature = -0.5 / (1 - rho**2)
    cholesky = np.array([[1, 0], [rho, math.sqrt(1 - rho**2)]])

    def log_density(point: Point) -> float:
        x, y = coordinates(point)
        x, y = x - mean_x, y - mean_y
        return curvature * (x * x - 2 * rho * x * y + y * y)

    def gradient(point: Point) -> Array:
        x, y = coordinates(point)
        x, y = x - mean_x, y - mean_y
        return np.array((2 * curvature * (x - rho * y), 2 * curvature * (y - rho * x)))

    def draw(rng: np.random.Generator, size: int) -> Array:
        return centre + rng.standard_normal((size, 2)) @ cholesky.T

    angles = np.linspace(0, 2 * math.pi, 121)
    ellipse = np.column_stack([np.cos(angles), np.sin(angles)]) @ cholesky.T
    outlines = [centre + math.sqrt(-2 * math.log(1 - mass)) * ellipse for mass in OUTLINED_MASSES]
    marginals = (normal(mean_x), normal(mean_y))
    name = f"bivariate normal, ρ = {rho:g}"
    return JointTarget(name, log_density, draw, marginals, outlines, gradient)


def standard_normal(dim: int) -> JointTarget:
    """N(0, I) in `dim` dimensions."""
    dim = checks.whole("dim", dim)

    def log_density(point: Point) -> float:
        point = np.asarray(point, dtype=float)
        if point.shape == (dim,):
            return -0.5 * float(np.vdot(point, point))  # unlike @, it overflows to inf in silence
        if point.shape[:1] != (dim,):
            raise _wrong_shape(point, dim)
        return -0.5 * np.sum(np.clip(point, -FAR, FAR) ** 2, axis=0)

    return JointTarget(
        f"N(0, I) in {dim} dimensions",
        log_density,
        lambda rng, size: rng.standard_normal((size, dim)),
        (normal(),) * dim,
        gradient=np.negative,
    )
