"""Named, bounded parameters, and the free coordinates in which a sampler moves them."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks, special
from .._util.types import Array
from ..diagnostics.draws import element_name

Bounds = Mapping[str, tuple[ArrayLike | None, ArrayLike | None]]


class Parameters:
    """Lays the parameters end to end. One bound is removed by a log, and two by a logit."""

    def __init__(self, start: Mapping[str, Array], bounds: Bounds | None) -> None:
        self.shapes = {name: value.shape for name, value in start.items()}
        self.elements = [
            element_name(name, [i + 1 for i in index])
            for name, shape in self.shapes.items()
            for index in np.ndindex(shape)
        ]
        self.start = np.concatenate([value.ravel() for value in start.values()])
        ends = np.cumsum([value.size for value in start.values()]).tolist()
        self._places = [
            (slice(end - value.size, end), value.shape)
            for end, value in zip(ends, start.values(), strict=True)
        ]
        self.low, self.high = _limits(self.shapes, {} if bounds is None else bounds)
        for i in np.flatnonzero((self.start <= self.low) | (self.start >= self.high)):
            raise ValueError(
                f"start has {self.elements[i]}={self.start[i]:g}, which is not strictly inside "
                f"its bounds ({self.low[i]:g}, {self.high[i]:g}). Start between them."
            )
        below, above = np.isfinite(self.low), np.isfinite(self.high)
        self.bounded, self.logged, self.logit = below | above, below ^ above, below & above
        self._edge = np.where(below, self.low, np.where(above, self.high, 0.0))
        self._span = np.where(self.logit, self.high - self.low, np.where(above, -1.0, 1.0))
        self._any_logit = bool(self.logit.any())
        self._shifted = bool(self._edge.any() or (self._span != 1).any())
        self._logs = self.logged.astype(float)

    def natural(self, free: Array) -> tuple[Array, Array]:
        """For each row of free coordinates: the values, and log |Jacobian| up to a constant."""
        values, log_jacobian = (
            np.exp(free, out=free.copy(), where=self.logged),
            free.dot(self._logs),
        )
        if self._any_logit:
            logits = free[..., self.logit]
            values[..., self.logit] = special.expit(logits)
            log_jacobian += (2 * special.log_expit(logits) - logits).sum(axis=-1)
        return self._edge + self._span * values if self._shifted else values, log_jacobian

    def free(self, values: Array) -> Array:
        shares = (values - self._edge) / self._span
        shares[self.logit] = special.logit(shares[self.logit])
        return np.log(shares, out=shares, where=self.logged)

    def slopes(self, free: Array) -> tuple[Array, Array]:
        """The derivatives of each value, and of log |Jacobian|, by each free coordinate."""
        stretch, drift = np.exp(free, out=np.ones(len(free)), where=self.logged), self._logs
        if self._any_logit:
            share = special.expit(free)
            stretch = np.where(self.logit, share * (1 - share), stretch)
            drift = np.where(self.logit, 1 - 2 * share, drift)
        return self._span * stretch, drift

    def columns(self, values: Array) -> list[Any]:
        """For each parameter, its value in every row. A scalar's are plain floats, for speed."""
        return [
            values[:, place].reshape(-1, *shape) if shape else values[:, place.start].tolist()
            for place, shape in self._places
        ]

    def arguments(self, values: Array) -> list[Any]:
        """Each parameter's value at one point."""
        return [
            values[place].reshape(shape) if shape else values.item(place.start)
            for place, shape in self._places
        ]

    def by_name(self, values: Array) -> dict[str, Array]:
        """Splits the last axis."""
        return {
            name: values[..., place].reshape((*values.shape[:-1], *shape))
            for name, (place, shape) in zip(self.shapes, self._places, strict=True)
        }

    def describe(self, values: Array) -> str:
        rounded = np.array([float(f"{value:.6g}") for value in values])
        return ", ".join(f"{name}={checks.brief(x)}" for name, x in self.by_name(rounded).items())


def checked_start(start: object) -> dict[str, Array]:
    if not (isinstance(start, Mapping) and start and all(isinstance(key, str) for key in start)):
        raise ValueError(
            f"start={checks.brief(start)}: give a dict from each parameter's name to a number or "
            'a list, such as {"beta": [0, 0], "sigma": 1}.'
        )
    return {name: checks.finite_array(f"start[{name!r}]", value) for name, value in start.items()}


def _limits(shapes: Mapping[str, tuple[int, ...]], bounds: Bounds) -> Array:
    """The lower and the upper bound of every element."""
    if not isinstance(bounds, Mapping) or not set(bounds) <= set(shapes):
        raise ValueError(
            f"bounds={checks.brief(bounds)}: give a dict from some of the names in start "
            f"({', '.join(shapes)}) to pairs such as (0, None)."
        )
    limits = []
    for name, shape in shapes.items():
        pair = bounds.get(name, (None, None))
        try:
            low, high = (
                np.broadcast_to(np.array(missing if end is None else end, float), shape).ravel()
                for end, missing in zip(pair, (-math.inf, math.inf), strict=True)
            )
            fine = bool((low < high).all())
        except (TypeError, ValueError):
            fine = False
        if not fine:
            raise ValueError(
                f"bounds[{name!r}]={checks.brief(pair)}: give (low, high) with low below high. "
                "Each is a number, None for no bound, or an array shaped like the parameter."
            )
        limits.append([low, high])
    return np.concatenate(limits, axis=1)
