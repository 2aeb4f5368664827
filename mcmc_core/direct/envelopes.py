"""Envelopes: curves above a density, under which it is easy to draw points."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from math import inf
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks
from .._util.types import Array, Law, LogDensity, Point
from .frozen import Frozen, family_name
from .hull import Hull, Tangent

Slope = Callable[[float], float]


class Envelope(ABC):
    """The curve c·h(x), where h is a density that we can sample. Its area is c."""

    log_area: float

    @abstractmethod
    def sample(self, rng: np.random.Generator, size: int) -> Array:
        """Candidates from h, shaped (size,) or (size, dim)."""

    @abstractmethod
    def log_height(self, x: ArrayLike) -> Array:
        """log c·h(x), at one point or at an array of them shaped like a sample."""


def require_envelope(value: object) -> Envelope:
    if not isinstance(value, Envelope):
        raise ValueError(
            f"envelope={checks.brief(value)}: give FlatEnvelope(low, high, height), "
            "ScaledEnvelope(distribution, c) or TangentEnvelope(log_density, slope, points)."
        )
    return value


class FlatEnvelope(Envelope):
    """A constant `height` from `low` to `high`: the ends of an interval, or corners of a box."""

    def __init__(self, low: Point, high: Point, height: float) -> None:
        self.low, self.high = checks.point("low", low), checks.point("high", high)
        if np.shape(self.low) != np.shape(self.high) or np.any(self.low >= self.high):
            raise ValueError(
                f"low={checks.brief(low)} and high={checks.brief(high)}: give two numbers, or "
                "two lists of one length, with low below high."
            )
        self.height = checks.positive("height", height)
        self.log_area = math.log(self.height) + float(np.log(self.high - self.low).sum())

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        return rng.uniform(self.low, self.high, (size, *np.shape(self.low)))

    def log_height(self, x: ArrayLike) -> Array:
        inside = (self.low <= np.asarray(x)) & (np.asarray(x) <= self.high)
        inside = np.asarray(inside.all(axis=-1)) if np.ndim(self.low) else inside
        return np.where(inside, math.log(self.height), -inf)[()]

    def __repr__(self) -> str:
        corners = f"{checks.brief(self.low)}, {checks.brief(self.high)}"
        return f"FlatEnvelope({corners}, height={self.height:g})"


class ScaledEnvelope(Envelope):
    """`c` times a `distribution`, ours or SciPy's. Give `log_c` instead if c would overflow."""

    def __init__(
        self, distribution: Law, c: float | None = None, *, log_c: float | None = None
    ) -> None:
        self.distribution, self._frozen = distribution, Frozen(distribution)
        if (c is None) == (log_c is None):
            raise ValueError(f"c={c} and log_c={log_c}: give exactly one of them.")
        self.log_area = (
            checks.number("log_c", log_c) if c is None else math.log(checks.positive("c", c))
        )

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        return np.asarray(self.distribution.rvs(size=size, random_state=rng), dtype=float)

    def log_height(self, x: ArrayLike) -> Array:
        return self.log_area + self._frozen.log_pdf(np.asarray(x))

    def __repr__(self) -> str:
        return f"ScaledEnvelope({family_name(self.distribution)}, log_c={self.log_area:.4g})"


class TangentEnvelope(Envelope):
    """The lowest of the tangents to a concave log density at `points`, between `low` and `high`.

    `slope` is the derivative of `log_density`. Tangent j touches at (points[j], log_densities[j])
    with slope slopes[j], and is the envelope from edges[j] to edges[j + 1].
    """

    def __init__(
        self,
        log_density: LogDensity[float],
        slope: Slope,
        points: ArrayLike,
        *,
        low: float = -inf,
        high: float = inf,
    ) -> None:
        self._follow(Hull(checked_tangents(log_density, slope, points, low, high), low, high))

    @classmethod
    def of_hull(cls, hull: Hull) -> Self:
        """The envelope that a hull of adaptive rejection stands for."""
        envelope = cls.__new__(cls)
        envelope._follow(hull)
        return envelope

    def _follow(self, hull: Hull) -> None:
        self._hull, self.log_area, self.edges = hull, hull.log_area, np.array(hull.edges, float)
        self.points, self.log_densities, self.slopes = np.array(hull.tangents).T

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        return np.array([self._hull.quantile(u)[0] for u in rng.random(size).tolist()])

    def log_height(self, x: ArrayLike) -> Array:
        x = np.asarray(x, dtype=float)
        piece = np.searchsorted(self.edges[1:-1], x)
        line = self.log_densities[piece] + self.slopes[piece] * (x - self.points[piece])
        return np.where((self.edges[0] <= x) & (x <= self.edges[-1]), line, -inf)[()]

    def log_squeeze(self, x: ArrayLike) -> Array:
        """The chords between the points, which lie below the log density."""
        x = np.asarray(x, dtype=float)
        return np.interp(x, self.points, self.log_densities, left=-inf, right=-inf)

    def __repr__(self) -> str:
        return f"TangentEnvelope(tangents={len(self.points)}, log_area={self.log_area:.4g})"


def tangent_at(x: float, log_f: float, slope: Slope) -> Tangent:
    value = slope(x)
    if not (isinstance(value, float) and math.isfinite(value)):
        value = checks.number(f"slope({x:g})", value)
    return x, float(log_f), float(value)


def checked_tangents(
    log_density: LogDensity[float], slope: Slope, points: ArrayLike, low: float, high: float
) -> list[Tangent]:
    checks.require_function("log_density", log_density)
    checks.require_function("slope", slope)
    for name, end in (("low", low), ("high", high)):
        if end not in (-inf, inf):
            checks.number(name, end)
    distinct = np.unique(checks.point("points", points)).tolist()
    if not (low < high and low <= distinct[0] and distinct[-1] <= high):
        raise ValueError(
            f"points={checks.brief(points)}, low={low} and high={high}: give low below high, "
            "and points between them."
        )
    with np.errstate(all="ignore"):
        log_fs = [checks.log_density_value(log_density(x), at=x) for x in distinct]
    if -inf in log_fs:
        raise ValueError(
            f"points={checks.brief(points)}: log_density is -inf at "
            f"{distinct[log_fs.index(-inf)]:g}. Choose points inside the support."
        )
    return [tangent_at(x, log_f, slope) for x, log_f in zip(distinct, log_fs, strict=True)]
