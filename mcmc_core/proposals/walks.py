"""Random walks: with normal, uniform, heavy-tailed or correlated steps."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks
from .._util.types import Array, Point
from .base import LOG_2, LOG_ROOT_2PI, Proposal, Rows, check_fits, log_stretch, squared_length

FEWEST_DEGREES = 0.2  # below this, a step can overflow


class NormalWalk(Proposal[Point]):
    """y = x + σz, with z standard normal. `sigma` is an sd: one, or one per coordinate."""

    def __init__(self, sigma: ArrayLike) -> None:
        self.sigma = checks.scale("sigma", sigma)

    def propose(self, x: Point, noise: Point) -> tuple[Point, float]:
        return x + self.sigma * noise, 0.0  # symmetric, so the Hastings ratio is 1

    def log_q(self, y: Point, x: Point) -> float:
        z = (y - x) / self.sigma
        return -0.5 * squared_length(z) - log_stretch(self.sigma, LOG_ROOT_2PI, z)

    def check(self, start: Point) -> None:
        check_fits("sigma", self.sigma, start)

    def __repr__(self) -> str:
        return f"NormalWalk({checks.brief(self.sigma)})"


class UniformWalk(Proposal[Point]):
    """y is uniform between x − ε and x + ε. `epsilon` is a half-width, or one per coordinate."""

    def __init__(self, epsilon: ArrayLike) -> None:
        self.epsilon = checks.scale("epsilon", epsilon)

    def noise(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Rows[Point]:
        return rng.uniform(-1, 1, shape)

    def propose(self, x: Point, noise: Point) -> tuple[Point, float]:
        return x + self.epsilon * noise, 0.0

    def log_q(self, y: Point, x: Point) -> float:
        z = (y - x) / self.epsilon
        farthest = abs(z) if isinstance(z, float) else max(map(abs, z.tolist()))
        return -log_stretch(self.epsilon, LOG_2, z) if farthest <= 1 else -math.inf

    def check(self, start: Point) -> None:
        check_fits("epsilon", self.epsilon, start)

    def __repr__(self) -> str:
        return f"UniformWalk({checks.brief(self.epsilon)})"


class StudentWalk(Proposal[Point]):
    """y = x + `scale` × t, with t Student's in each coordinate. `df`=1 gives Cauchy steps."""

    def __init__(self, scale: ArrayLike, *, df: float = 1.0) -> None:
        self.scale = checks.scale("scale", scale)
        self.df = df = checks.between("df", df, FEWEST_DEGREES, math.inf)
        self._log_unit = (
            math.lgamma(df / 2) - math.lgamma((df + 1) / 2) + 0.5 * math.log(df * math.pi)
        )

    def noise(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Rows[Point]:
        """Bailey's polar method. Unlike rng.standard_t, it changes smoothly with df."""
        radius = np.sqrt(self.df * np.expm1(2 * rng.standard_exponential(shape) / self.df))
        return radius * np.cos(rng.uniform(0, 2 * math.pi, shape))

    def propose(self, x: Point, noise: Point) -> tuple[Point, float]:
        return x + self.scale * noise, 0.0

    def log_q(self, y: Point, x: Point) -> float:
        t = (y - x) / self.scale
        excess = t * t / self.df
        decay = math.log1p(excess) if isinstance(t, float) else float(np.log1p(excess).sum())
        return -(self.df + 1) / 2 * decay - log_stretch(self.scale, self._log_unit, t)

    def check(self, start: Point) -> None:
        check_fits("scale", self.scale, start)

    def __repr__(self) -> str:
        return f"StudentWalk({checks.brief(self.scale)}, df={self.df:g})"


class CorrelatedWalk(Proposal[Point]):
    """y = x + a normal step with this `covariance` matrix (variances, not standard deviations)."""

    def __init__(self, covariance: ArrayLike) -> None:
        self.covariance = checks.finite_array("covariance", covariance)
        self._cholesky = _cholesky(self.covariance)
        self._whiten = np.linalg.inv(self._cholesky)
        self._log_constant = float(np.sum(np.log(np.diag(self._cholesky)) + LOG_ROOT_2PI))

    def noise(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Rows[Point]:
        return rng.standard_normal(shape) @ self._cholesky.T

    def propose(self, x: Point, noise: Point) -> tuple[Point, float]:
        return x + noise, 0.0

    def log_q(self, y: Point, x: Point) -> float:
        return -0.5 * squared_length(self._whiten.dot(y - x)) - self._log_constant

    def check(self, start: Point) -> None:
        if np.shape(start) != self.covariance.shape[:1]:
            raise ValueError(
                f"covariance has shape {self.covariance.shape}, but start={checks.brief(start)}: "
                "give a list as the start, and one row and column for each of its coordinates."
            )

    def __repr__(self) -> str:
        return f"CorrelatedWalk({checks.brief(self.covariance)})"


def _cholesky(covariance: Array) -> Array:
    shown = f"covariance={checks.brief(covariance)}"
    if covariance.ndim != 2 or covariance.shape[0] != covariance.shape[1]:
        raise ValueError(f"{shown}: give a square matrix, such as np.diag(variances).")
    sds = np.sqrt(np.abs(np.diag(covariance)))
    if (np.abs(covariance - covariance.T) > 1e-8 * np.outer(sds, sds)).any():
        raise ValueError(f"{shown} is not symmetric: make entry (i, j) equal entry (j, i).")
    try:
        return np.linalg.cholesky(covariance)
    except np.linalg.LinAlgError:
        raise ValueError(
            f"{shown} is not positive definite: its smallest eigenvalue is "
            f"{np.linalg.eigvalsh(covariance)[0]:.3g}. Weaken the correlations or raise the "
            "variances."
        ) from None
