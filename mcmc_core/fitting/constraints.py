"""Constraints that tie an array's elements together. Each builds it from freely varying parts."""

from typing import Protocol

import numpy as np

from .._util.types import Array


class Constraint(Protocol):
    """`parts` lie along the last axis, and `size` is the length of the parameter's last axis."""

    wanted: str

    def split(self, value: Array) -> tuple[Array, Array]:
        """The parts, and which of them must be positive."""

    def build(self, parts: Array, size: int) -> Array:
        """The parameter."""

    def log_jacobian(self, parts: Array, size: int) -> Array:
        """Of `build`, up to a constant."""

    def pull(self, parts: Array, slope: Array) -> Array:
        """The derivatives of log f + log |Jacobian| by the parts, from those of log f."""


class Simplex(Constraint):
    """In `bounds`: positive shares that sum to 1, along the last axis.

    The density is that of all but the last share, as a Dirichlet's is.
    """

    wanted = "two or more positive shares that sum to 1, such as [0.2, 0.3, 0.5]"

    def split(self, value: Array) -> tuple[Array, Array]:
        return value[..., :-1] / value[..., -1:], np.array(True)

    def build(self, parts: Array, size: int) -> Array:
        ratios = np.concatenate([parts, np.ones_like(parts[..., :1])], axis=-1)
        return ratios / ratios.sum(axis=-1, keepdims=True)

    def log_jacobian(self, parts: Array, size: int) -> Array:
        return -size * np.log1p(parts.sum(axis=-1))

    def pull(self, parts: Array, slope: Array) -> Array:
        shares = self.build(parts, size := slope.shape[-1])
        mean = (slope * shares).sum(axis=-1, keepdims=True)
        return (slope[..., :-1] - mean - size) * shares[..., -1:]


class Ordered(Constraint):
    """In `bounds`: values that increase along the last axis, such as a mixture's means."""

    wanted = "two or more increasing values, such as [-1, 0, 1]"

    def split(self, value: Array) -> tuple[Array, Array]:
        return np.diff(value, prepend=0), np.arange(value.shape[-1]) > 0

    def build(self, parts: Array, size: int) -> Array:
        return parts.cumsum(axis=-1)

    def log_jacobian(self, parts: Array, size: int) -> Array:
        return np.zeros(parts.shape[:-1])

    def pull(self, parts: Array, slope: Array) -> Array:
        return slope[..., ::-1].cumsum(axis=-1)[..., ::-1]


class Covariance(Constraint):
    """In `bounds`: a symmetric, positive definite matrix, sampled by its Cholesky factor.

    The density is that of the lower triangle, as a Wishart's is.
    """

    wanted = "a symmetric, positive definite matrix, such as np.eye(2)"

    def split(self, value: Array) -> tuple[Array, Array]:
        lower = np.tri(value.shape[-1], dtype=bool)
        return np.linalg.cholesky(value)[..., lower], np.eye(len(lower), dtype=bool)[lower]

    def build(self, parts: Array, size: int) -> Array:
        factor = self._factor(parts, size)
        return np.einsum("...ik,...jk->...ij", factor, factor)

    def log_jacobian(self, parts: Array, size: int) -> Array:
        return np.log(self._factor(parts, size).diagonal(0, -2, -1)) @ np.arange(size, 0, -1)

    def pull(self, parts: Array, slope: Array) -> Array:
        factor = self._factor(parts, size := slope.shape[-1])
        drift = np.diag(np.arange(size, 0, -1)) / factor.diagonal(0, -2, -1)[..., None]
        return ((slope + slope.swapaxes(-1, -2)) @ factor + drift)[..., np.tri(size, dtype=bool)]

    def _factor(self, parts: Array, size: int) -> Array:
        factor = np.zeros((*parts.shape[:-1], size, size))
        factor[..., np.tri(size, dtype=bool)] = parts
        return factor


simplex, ordered, covariance = Simplex(), Ordered(), Covariance()
CONSTRAINTS = (Simplex, Ordered, Covariance)
