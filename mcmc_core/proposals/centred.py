"""Proposals that first move the present state by a fixed rule, and then add noise."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks
from .._util.types import Point
from .._util.warning import warn
from ._recent import Recent
from .base import Proposal, Rows, check_fits, require_proposal, squared_length
from .walks import NormalWalk, UniformWalk


class Centred(Proposal[Point]):
    """y = centre(x) + a step of the walk `step`. The centre could be the nearest mode, say."""

    def __init__(self, centre: Callable[[Point], Point], step: Proposal) -> None:
        self.centre = Recent(checks.require_function("centre", centre))
        self.step = require_proposal("step", step)

    def noise(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Rows[Point]:
        return self.step.noise(rng, shape)

    def propose(self, x: Point, noise: Point) -> tuple[Point, float]:
        centre = self.centre(x)
        y, _ = self.step.propose(centre, noise)
        return y, self.step.log_q(x, self.centre(y)) - self.step.log_q(y, centre)

    def log_q(self, y: Point, x: Point) -> float:
        return self.step.log_q(y, self.centre.function(x))

    def check(self, start: Point) -> None:
        self.step.check(start)
        _check_like_start("centre", self.centre(start), start)
        self.log_q(start, start)  # refuses a step that has no density

    def __repr__(self) -> str:
        return f"Centred({getattr(self.centre.function, '__name__', 'centre')}, {self.step!r})"


class Autoregressive(Centred):
    """y = a + B(x − a) + a step, where a is `mean` and B, `coefficient`, a number or a matrix.

    B = 1 is a random walk, B = 0 ignores the present state, and B = −1 reflects it through a.
    `step` is a walk, such as NormalWalk(1). See Chib and Greenberg (1995).
    """

    def __init__(self, mean: Point, coefficient: ArrayLike, step: Proposal) -> None:
        self.mean = a = checks.point("mean", mean)
        matrix = checks.finite_array("coefficient", coefficient)
        self.coefficient: Point = matrix if matrix.ndim else float(matrix)
        if matrix.ndim:
            super().__init__(lambda x: a + matrix.dot(x - a), step)
        else:
            b, offset = self.coefficient, (1 - self.coefficient) * a
            super().__init__(lambda x: offset + b * x, step)

    def reach(self) -> Point:
        """How far from the mean the chain can go along each coordinate, if B is a number.

        A move needs a way back. With steps of at most ε there is none beyond ε / |1 − |B||.
        """
        if np.ndim(self.coefficient):
            raise ValueError("coefficient is a matrix: the reach is known only for a number.")
        if not isinstance(self.step, UniformWalk) or abs(self.coefficient) == 1:
            return np.inf
        return self.step.epsilon / abs(1 - abs(float(self.coefficient)))

    def check(self, start: Point) -> None:
        check_fits("mean", self.mean, start)
        if np.shape(self.coefficient) not in ((), 2 * np.shape(start)):
            raise ValueError(
                f"coefficient={checks.brief(self.coefficient)} does not fit "
                f"start={checks.brief(start)}: give one number, or a square matrix with a row "
                "for each coordinate."
            )
        super().check(start)
        if not np.ndim(self.coefficient) and np.isfinite(reach := np.min(self.reach())):
            warn(
                f"With uniform steps and B = {self.coefficient:g}, no move begins or ends more "
                f"than {reach:.3g} from the mean: the chain misses any mass beyond. Normal steps "
                "have no such limit.",
                stacklevel=4,
            )

    def __repr__(self) -> str:
        settings = ", ".join(map(checks.brief, (self.mean, self.coefficient)))
        return f"Autoregressive({settings}, {self.step!r})"


class Langevin(Centred):
    """y = x + (σ²/2) gradient(x) + σz: a normal step, pushed uphill.

    `gradient` is that of the log density. It is called once a step, at the candidate, so it must
    not raise an error outside the support. What it returns there does not matter. `sigma` is σ. See
    Roberts and Tweedie (1996).
    """

    def __init__(self, gradient: Callable[[Point], Point], sigma: Point) -> None:
        self.gradient = checks.require_function("gradient", gradient)
        self.sigma = checks.scale("sigma", sigma)
        push = self.sigma * self.sigma / 2

        def uphill(x: Point) -> Point:
            return x + push * (gradient(x) if isinstance(x, float) else np.asarray(gradient(x)))

        super().__init__(uphill, NormalWalk(sigma))

    def propose(self, x: Point, noise: Point) -> tuple[Point, float]:
        y = self.centre(x) + self.sigma * noise
        noise_back = (x - self.centre(y)) / self.sigma  # what it would take to return
        return y, (squared_length(noise) - squared_length(noise_back)) / 2

    def check(self, start: Point) -> None:
        self.step.check(start)
        _check_like_start("gradient", self.gradient(start), start)

    def __repr__(self) -> str:
        return f"Langevin(sigma={checks.brief(self.sigma)})"


def _check_like_start(name: str, value: object, start: Point) -> None:
    returned = f"{name} returned {checks.brief(value)} at start={checks.brief(start)}"
    array = np.asarray(value)
    if array.dtype.kind not in "fiu" or array.shape != np.shape(start):
        wanted = f"an array of shape {np.shape(start)}" if np.ndim(start) else "one number"
        raise ValueError(f"{returned}. Return {wanted}, like the start.")
    if not np.isfinite(array).all():
        raise ValueError(f"{returned}. Start inside the support, where it is finite.")
