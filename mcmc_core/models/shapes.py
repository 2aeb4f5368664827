"""Awkward targets in two dimensions, each with exact draws, exact marginals and a gradient."""

import math
from functools import cache
from typing import Any

import numpy as np

from .._util import special
from .._util.types import Array, Point
from .multivariate import coordinates
from .normal_mixture import NormalMixture
from .target import JointTarget
from .univariate import normal

LARGEST_EXPONENT = 200.0  # so that the funnel's exp(−y) cannot overflow


@cache
def banana() -> JointTarget:
    """X ~ N(0, 1), and Y ~ N(X² − 1, ½²) given X: a curved ridge."""
    sd = 0.5

    def log_density(point: Point) -> float:
        x, y = coordinates(point)
        off_ridge = (y - x * x + 1) / sd
        return -0.5 * (x * x + off_ridge * off_ridge)

    def gradient(point: Point) -> Array:
        x, y = coordinates(point)
        pull = (y - x * x + 1) / sd**2
        return np.array((2 * x * pull - x, -pull))

    def draw(rng: np.random.Generator, size: int) -> Array:
        x, z = rng.standard_normal((size, 2)).T
        return np.column_stack([x, x * x - 1 + sd * z])

    x = np.arange(0.025, 7, 0.05)  # the midpoint rule; −x gives the same as x
    marginals = (normal(), NormalMixture(np.exp(-0.5 * x * x), x * x - 1, sd))
    return JointTarget("banana", log_density, draw, marginals, gradient=gradient)


@cache
def _bessel_series(order: int, large: bool) -> list[float]:
    """Coefficients, highest first: in 1/x for a large x, and otherwise in x²/4."""
    k = np.arange(1, 19 if large else 45)
    ratios = ((2 * k - 1) ** 2 - 4 * order) / (8 * k) if large else 1 / (k * (k + order))
    return np.cumprod([1, *ratios])[::-1].tolist()


def _scaled_bessel(order: int, x: Any, large: bool | None = None) -> Any:
    """exp(−x) times the modified Bessel function I₀ or I₁, at a float or an array, x ≥ 0."""
    if large is None and not isinstance(x, float):
        far = _scaled_bessel(order, np.maximum(x, 25), True)
        return np.where(x > 25, far, _scaled_bessel(order, np.minimum(x, 25), False))
    large = x > 25 if large is None else large
    total = special.horner(_bessel_series(order, large), 1 / x if large else x * x / 4)
    return total / (2 * math.pi * x) ** 0.5 if large else total * (x / 2) ** order * np.exp(-x)


@cache
def ring() -> JointTarget:
    """A uniform point on a circle of radius 3, plus N(0, 0.3²) noise in each coordinate."""
    radius, sd = 3.0, 0.3
    sharpness = radius / sd**2

    def log_density(point: Point) -> float:
        x, y = coordinates(point)
        r = (x * x + y * y) ** 0.5
        bessel = _scaled_bessel(0, sharpness * r)  # from averaging the noise round the circle
        log_bessel = math.log(bessel) if isinstance(r, float) else np.log(bessel)
        return log_bessel - 0.5 * ((r - radius) / sd) ** 2

    def gradient(point: Point) -> Array:
        x, y = coordinates(point)
        r = math.hypot(x, y) + 1e-100  # the centre is no special case
        lean = _scaled_bessel(1, sharpness * r) / _scaled_bessel(0, sharpness * r)
        outward = (radius * lean / r - 1) / sd**2
        return np.array((outward * x, outward * y))

    def draw(rng: np.random.Generator, size: int) -> Array:
        z = rng.standard_normal((size, 4))
        return radius * z[:, :2] / np.linalg.norm(z[:, :2], axis=1, keepdims=True) + sd * z[:, 2:]

    angles = (np.arange(48) + 0.5) * math.pi / 48
    marginal = NormalMixture(1.0, radius * np.cos(angles), sd)
    return JointTarget("ring", log_density, draw, (marginal, marginal), gradient=gradient)


@cache
def two_modes_2d() -> JointTarget:
    """Equal normals at (−2, −2) and (2, 2), with standard deviation 0.7 in every direction."""
    mode, sd = 2.0, 0.7

    def log_density(point: Point) -> float:
        x, y = coordinates(point)
        lean = abs(x + y) * mode / sd**2
        maths: Any = math if isinstance(x, float) else np
        return lean + maths.log1p(maths.exp(-2 * lean)) - 0.5 * (x * x + y * y) / sd**2

    def gradient(point: Point) -> Array:
        x, y = coordinates(point)
        centre = mode * math.tanh((x + y) * mode / sd**2)
        return np.array(((centre - x) / sd**2, (centre - y) / sd**2))

    def draw(rng: np.random.Generator, size: int) -> Array:
        z = rng.standard_normal((size, 3))
        return np.copysign(mode, z[:, :1]) + sd * z[:, 1:]

    marginal = NormalMixture(1.0, [-mode, mode], sd)
    return JointTarget("two modes", log_density, draw, (marginal, marginal), gradient=gradient)


@cache
def funnel() -> JointTarget:
    """Y ~ N(0, 2²), and X has variance exp(Y) given Y: Neal's funnel, made short enough to plot."""
    sd = 2.0

    def precision(y: Any) -> Any:
        if isinstance(y, float):
            return math.exp(-y if -y < LARGEST_EXPONENT else LARGEST_EXPONENT)
        return np.exp(np.minimum(-y, LARGEST_EXPONENT))

    def log_density(point: Point) -> float:
        x, y = coordinates(point)
        return -0.5 * (y * y / sd**2 + y + x * x * precision(y))

    def gradient(point: Point) -> Array:
        x, y = coordinates(point)
        pull = x * precision(y)
        return np.array((-pull, 0.5 * (x * pull - 1) - y / sd**2))

    def draw(rng: np.random.Generator, size: int) -> Array:
        z = rng.standard_normal((size, 2))
        return np.column_stack([z[:, 0] * np.exp(sd * z[:, 1] / 2), sd * z[:, 1]])

    z = np.linspace(-8, 8, 81)
    marginals = (NormalMixture(np.exp(-0.5 * z * z), 0.0, np.exp(sd * z / 2)), normal(0.0, sd))
    return JointTarget("funnel", log_density, draw, marginals, gradient=gradient)
