"""Named, bounded parameters, and the free coordinates in which a sampler moves them."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks, special
from .._util.types import Array
from ..diagnostics.draws import element_name
from .constraints import CONSTRAINTS, Constraint

Bounds = Mapping[str, tuple[ArrayLike | None, ArrayLike | None] | Constraint]


class Parameters:
    """Lays the parameters end to end. One bound is removed by a log, and two by a logit.

    A constrained parameter is laid out as its parts, and built when the user is to see it.
    """

    def __init__(self, start: Mapping[str, Array], bounds: Bounds | None) -> None:
        if not isinstance(bounds := {} if bounds is None else bounds, Mapping) or not set(
            bounds
        ) <= set(start):
            raise ValueError(
                f"bounds={checks.brief(bounds)}: give a dict from some of the names in start "
                f"({', '.join(start)}) to pairs such as (0, None)."
            )
        self.shapes = {name: value.shape for name, value in start.items()}
        self.constraints = {name: x for name, x in bounds.items() if isinstance(x, CONSTRAINTS)}
        start, limits = dict(start), []
        for name, value in start.items():
            if name in self.constraints:
                start[name], low = _parts(name, self.constraints[name], value)
                limits.append([low, np.full(low.size, math.inf)])
            else:
                limits.append(_limits(name, bounds.get(name, (None, None)), value))
        self.elements = [
            name if name in self.constraints else element_name(name, [i + 1 for i in index])
            for name, value in start.items()
            for index in np.ndindex(value.shape)
        ]
        self.start = np.concatenate([value.ravel() for value in start.values()])
        ends = np.cumsum([value.size for value in start.values()]).tolist()
        self.places = {
            name: (slice(end - value.size, end), value.shape)
            for end, (name, value) in zip(ends, start.items(), strict=True)
        }
        self.low, self.high = np.concatenate(limits, axis=1)
        for i in np.flatnonzero((self.start <= self.low) | (self.start >= self.high)):
            raise ValueError(
                f"start has {self.elements[i]}={self.start[i]:g}, which is not strictly inside "
                f"its bounds ({self.low[i]:g}, {self.high[i]:g}). Start between them."
            )
        below, above = np.isfinite(self.low), np.isfinite(self.high)
        self.bounded, self.logged, self.logit = below | above, below ^ above, below & above
        self._edge = np.where(below, self.low, np.where(above, self.high, 0.0))
        self._span = np.where(self.logit, self.high - self.low, np.where(above, -1.0, 1.0))
        self._any_logit, self._logits = bool(self.logit.any()), np.flatnonzero(self.logit)
        self._shifted = bool(self._edge.any() or (self._span != 1).any())
        self._logs = self.logged.astype(float)

    def natural(self, free: Array) -> tuple[Array, Array]:
        """For each row of free coordinates: the values, and log |Jacobian| up to a constant."""
        values, log_jacobian = (
            np.exp(free, out=free.copy(), where=self.logged),
            free.dot(self._logs),
        )
        if self._any_logit:
            logits = free[..., self._logits]
            values[..., self._logits] = special.expit(logits)
            log_jacobian -= np.add.reduce(2.0 * np.logaddexp(0.0, -logits) + logits, -1)
        values = self._edge + self._span * values if self._shifted else values
        for name, constraint in self.constraints.items():
            terms = constraint.log_jacobian(self.part(name, values), self.shapes[name][-1])
            log_jacobian += terms.reshape(*free.shape[:-1], -1).sum(axis=-1)
        return values, log_jacobian

    def free(self, values: Array) -> Array:
        shares = (values - self._edge) / self._span
        shares[self.logit] = special.logit(shares[self.logit])
        return np.log(shares, out=shares, where=self.logged)

    def slopes(self, free: Array) -> tuple[Array, Array]:
        """The derivatives of each value, and of its bounds' log |Jacobian|, by each coordinate."""
        stretch, drift = np.exp(free, out=np.ones(len(free)), where=self.logged), self._logs
        if self._any_logit:
            share = special.expit(free)
            stretch = np.where(self.logit, share * (1 - share), stretch)
            drift = np.where(self.logit, 1 - 2 * share, drift)
        return self._span * stretch, drift

    def columns(self, values: Array) -> list[Any]:
        """For each parameter, its value in every row. A scalar's are plain floats, for speed."""
        return [
            self._built(name, values) if shape else values[:, place.start].tolist()
            for name, (place, shape) in self.places.items()
        ]

    def arguments(self, values: Array) -> list[Any]:
        """Each parameter's value at one point."""
        return [
            self._built(name, values) if shape else values.item(place.start)
            for name, (place, shape) in self.places.items()
        ]

    def by_name(self, values: Array) -> dict[str, Array]:
        """Splits the last axis."""
        return {name: self._built(name, values) for name in self.places}

    def part(self, name: str, values: Array) -> Array:
        place, shape = self.places[name]
        return values[..., place].reshape(values.shape[:-1] + shape)

    def _built(self, name: str, values: Array) -> Array:
        if name in self.constraints:
            return self.constraints[name].build(self.part(name, values), self.shapes[name][-1])
        return self.part(name, values)

    def describe(self, values: Array) -> str:
        rounded = np.vectorize(lambda value: float(f"{value:.6g}"))
        return ", ".join(f"{n}={checks.brief(rounded(x))}" for n, x in self.by_name(values).items())


def checked_start(start: object) -> dict[str, Array]:
    if not (isinstance(start, Mapping) and start and all(isinstance(key, str) for key in start)):
        raise ValueError(
            f"start={checks.brief(start)}: give a dict from each parameter's name to a number or "
            'a list, such as {"beta": [0, 0], "sigma": 1}.'
        )
    return {name: checks.finite_array(f"start[{name!r}]", value) for name, value in start.items()}


def _parts(name: str, constraint: Constraint, start: Array) -> tuple[Array, Array]:
    """The parts of a constrained start, and the lower bound of each. Shares may be rounded."""
    with suppress(ValueError, IndexError), np.errstate(all="ignore"):
        parts, positive = constraint.split(start)
        low = np.where(positive, np.zeros_like(parts), -math.inf)
        rebuilt = constraint.build(parts, start.shape[-1])
        if (
            start.shape[-1] > 1
            and (parts > low).all()
            and np.allclose(rebuilt, start, 0.02, 1e-9 * abs(start).max())
        ):
            return parts, low.ravel()
    raise ValueError(f"start[{name!r}]={checks.brief(start)}: give {constraint.wanted}.")


def _limits(name: str, pair: Any, start: Array) -> list[Array]:
    """The lower and the upper bound of every element."""

    def filled(end: Any, missing: float) -> Any:
        if isinstance(end, list | tuple):
            return [filled(x, missing) for x in end]
        return missing if end is None else end

    def read(ends: Any) -> list[Array]:
        with suppress(TypeError, ValueError):
            low, high = (
                np.broadcast_to(np.array(filled(end, missing), float), start.shape).ravel()
                for end, missing in zip(ends, (-math.inf, math.inf), strict=True)
            )
            return [low, high] if (low < high).all() else []
        return []

    limits, shown = read(pair), f"bounds[{name!r}]={checks.brief(pair)}"
    with suppress(TypeError):
        # Unless the ends are arrays, they may be a pair for each element, as SciPy takes them.
        plain = isinstance(pair, np.ndarray) or not any(isinstance(x, np.ndarray) for x in pair)
        other = read(list(zip(*pair, strict=False))) if plain and len(pair) == start.size else []
        fits = other and (other[0] < start.ravel()).all() and (start.ravel() < other[1]).all()
        if fits and not np.array_equal(other, limits):
            limits, shown = [], f"{shown} can be read as a pair for each element"
    if not limits:
        raise ValueError(
            f"{shown}: give (low, high) with low below high. Each is a number, None for no bound, "
            "or an array shaped like the parameter, as in (np.array(lows), np.array(highs)). Or "
            "give mc.simplex, mc.ordered or mc.covariance."
        )
    return limits
