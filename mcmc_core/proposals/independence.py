"""The independence proposal: candidates that ignore the present state."""

import numpy as np

from .._util import checks
from .._util.types import Law, Point
from ..direct.frozen import Frozen, family_name
from ._recent import Recent
from .base import Proposal, Rows


class Independent(Proposal[tuple[Point, float]]):
    """Draw every candidate from one `distribution`, whatever the state (Tierney, 1994).

    Give a target such as models.student_t(3), or a frozen SciPy distribution. Its tails should be
    at least as heavy as the target's, or the chain will stick far out.
    """

    def __init__(self, distribution: Law) -> None:
        self.distribution, self._frozen = distribution, Frozen(distribution)
        self._log_q = Recent(lambda point: float(np.sum(self._frozen.log_pdf(np.asarray(point)))))

    def noise(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Rows[tuple[Point, float]]:
        return self._frozen.block(rng, shape)

    def propose(self, x: Point, noise: tuple[Point, float]) -> tuple[Point, float]:
        y, log_q_y = noise
        return y, self._log_q(x) - self._log_q.remember(y, log_q_y)

    def log_q(self, y: Point, x: Point) -> float:
        # The caller may have changed an array since we last saw it.
        return self._log_q(y) if isinstance(y, float) else self._log_q.function(y)

    def check(self, start: Point) -> None:
        shape = self._frozen.point_shape()
        if shape and shape != np.shape(start):
            raise ValueError(
                f"distribution gives points of shape {shape}, but start={checks.brief(start)} "
                f"has shape {np.shape(start)}. Make them agree."
            )
        if not np.isfinite(log_q := self._log_q(start)):
            raise ValueError(
                f"The proposal's log density is {log_q} at start={checks.brief(start)}, so the "
                "chain could never leave. Start where the proposal can reach, or widen it."
            )

    def __repr__(self) -> str:
        return f"Independent({family_name(self.distribution)})"
