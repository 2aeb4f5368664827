"""One-dimensional targets. Their log densities use plain floats, which keeps a step fast."""

import math
from functools import cache, lru_cache

from .._util import checks, laws
from .quadrature import by_quadrature
from .target import Target


@lru_cache(maxsize=64)
def normal(mean: float = 0.0, sd: float = 1.0) -> Target:
    """The normal with this `mean` and standard deviation `sd`."""
    mean, sd = checks.number("mean", mean), checks.positive("sd", sd)
    curvature = -0.5 / sd**2

    def log_density(x: float) -> float:
        return curvature * (x - mean) * (x - mean)

    def gradient(x: float) -> float:
        return 2 * curvature * (x - mean)

    return Target(f"N({mean:g}, {sd**2:g})", log_density, laws.Normal(mean, sd), gradient)


@lru_cache(maxsize=64)
def student_t(df: float, centre: float = 0.0, scale: float = 1.0) -> Target:
    """Student's t with `df` degrees of freedom, stretched by `scale` and moved to `centre`."""
    df, scale = checks.positive("df", df), checks.positive("scale", scale)
    centre, spread = checks.number("centre", centre), df * scale**2

    def log_density(x: float) -> float:
        return -(df + 1) / 2 * math.log1p((x - centre) * (x - centre) / spread)

    def gradient(x: float) -> float:
        return -(df + 1) * ((x - centre) / (spread + (x - centre) * (x - centre)))

    law = laws.StudentT(df, centre, scale)
    return Target(f"t({df:g}, {centre:g}, {scale:g})", log_density, law, gradient)


@cache
def cauchy() -> Target:
    """The standard Cauchy, whose tails are so heavy that it has no mean."""

    def gradient(x: float) -> float:
        return -2 * (x / (1 + x * x))

    return Target("Cauchy", lambda x: -math.log1p(x * x), laws.Cauchy(), gradient)


@lru_cache(maxsize=64)
def gamma(shape: float, rate: float = 1.0) -> Target:
    """The gamma with this `shape` and `rate`. Its mean is shape / rate."""
    shape, rate = checks.positive("shape", shape), checks.positive("rate", rate)

    def log_density(x: float) -> float:
        return (shape - 1) * math.log(x) - rate * x if 0 < x < math.inf else -math.inf

    def gradient(x: float) -> float:
        return (shape - 1) / x - rate if x > 0 else 0.0

    law = laws.Gamma(shape, scale=1 / rate)
    return Target(f"Gamma({shape:g}, {rate:g})", log_density, law, gradient)


@lru_cache(maxsize=64)
def beta(a: float, b: float) -> Target:
    """Beta(`a`, `b`). Its log density is that of x^(a − 1) (1 − x)^(b − 1), with no constant."""
    a, b = checks.positive("a", a), checks.positive("b", b)

    def log_density(x: float) -> float:
        return (a - 1) * math.log(x) + (b - 1) * math.log1p(-x) if 0 < x < 1 else -math.inf

    def gradient(x: float) -> float:
        return (a - 1) / x - (b - 1) / (1 - x) if 0 < x < 1 else 0.0

    return Target(f"Beta({a:g}, {b:g})", log_density, laws.Beta(a, b), gradient)


@cache
def linkage() -> Target:
    """The genetic linkage posterior: counts 125, 18, 20 and 34, and a flat prior on (0, 1)."""

    def log_density(theta: float) -> float:
        if not 0 < theta < 1:
            return -math.inf
        return 125 * math.log(2 + theta) + 38 * math.log(1 - theta) + 34 * math.log(theta)

    return by_quadrature(log_density, 0, 1, name="genetic linkage")
