"""Draws from a target or a frozen SciPy distribution, each with its log density."""

import numpy as np

from .._util import checks
from .._util.types import Array, Law, Point


def family_name(distribution: Law) -> str:
    """What to call a distribution: a target by its own name, and SciPy's by its family's."""
    family = distribution if hasattr(distribution, "name") else getattr(distribution, "dist", None)
    return getattr(family, "name", type(distribution).__name__)


class Frozen:
    """One way to call a distribution, whether it is discrete, continuous or joint."""

    def __init__(self, distribution: Law) -> None:
        log_pdf = getattr(distribution, "logpmf", None) or getattr(distribution, "logpdf", None)
        if log_pdf is None or not hasattr(distribution, "rvs"):
            raise ValueError(
                f"distribution={checks.brief(distribution)}: give a frozen SciPy distribution, "
                "such as scipy.stats.norm(0, 2), or a target such as models.normal(0, 2)."
            )
        self._distribution, self._log_pdf = distribution, log_pdf
        # SciPy's Dirichlet alone wants its points in columns.
        self._in_columns = type(distribution).__name__.startswith("dirichlet_frozen")

    def point_shape(self) -> tuple[int, ...]:
        return np.squeeze(self._distribution.rvs(random_state=np.random.default_rng(0))).shape

    def log_pdf(self, points: Array) -> Array:
        return self._log_pdf(points.T if self._in_columns else points)

    def block(self, rng: np.random.Generator, shape: tuple[int, ...]) -> list[tuple[Point, float]]:
        """shape[0] points and their log densities at once: SciPy is slow one at a time."""
        joint = not hasattr(self._distribution, "ppf")
        draws = self._distribution.rvs(size=shape[0] if joint else shape, random_state=rng)
        points = np.asarray(draws, dtype=float).reshape(shape)
        log_q = np.reshape(self.log_pdf(points), (shape[0], -1)).sum(axis=1)
        return list(
            zip(points.tolist() if len(shape) == 1 else points, log_q.tolist(), strict=True)
        )
