"""Deliberately wrong samplers, for seeing what each mistake does. Never use them for an answer.

Each is a proposal for the ordinary loop. Lesson 9 computes the laws that they sample.
"""

import math
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from .._util import checks
from .._util.streams import FIRST_BLOCK
from .._util.types import LogDensity, Point
from .._util.warning import warn
from .base import Noise, Proposal, Rows, noise_rows, require_proposal, squared_length
from .centred import Langevin

__all__ = ["EndlessAdaptation", "RedrawOutside", "UnadjustedLangevin", "WithoutHastings"]

DIVERGED = 1e20
MOST_REDRAWS = 100_000


class _Wrapper(Proposal[Noise]):
    def __init__(self, proposal: Proposal) -> None:
        self.proposal = require_proposal("proposal", proposal)

    def noise(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Rows[Noise]:
        return self.proposal.noise(rng, shape)

    def check(self, start: Point) -> None:
        self.proposal.check(start)

    def __repr__(self) -> str:
        return _marked(self, repr(self.proposal))


class WithoutHastings(_Wrapper[Noise]):
    """Deliberately wrong: treats `proposal` as symmetric, whether it is or not."""

    def propose(self, x: Point, noise: Noise) -> tuple[Point, float]:
        y, _ = self.proposal.propose(x, noise)
        return y, 0.0  # the mistake


class RedrawOutside(_Wrapper[Iterator[object]]):
    """Deliberately wrong: draws again, and does not reject, if a candidate is outside the support.

    The chain then spends too little time near an edge.
    """

    def __init__(self, proposal: Proposal, log_density: LogDensity) -> None:
        super().__init__(proposal)
        self.log_density = checks.require_function("log_density", log_density)

    def noise(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Rows[Iterator[object]]:
        """One endless supply for the whole block, since a step may need any amount."""

        def supply(rng: np.random.Generator) -> Iterator[object]:
            while True:
                yield from noise_rows(self.proposal, rng, (FIRST_BLOCK, *shape[1:]))

        return [supply(np.random.default_rng(rng.integers(2**63)))] * shape[0]

    def propose(self, x: Point, noise: Iterator[object]) -> tuple[Point, float]:
        for attempt in islice(noise, MOST_REDRAWS):  # the mistake
            y, log_hastings = self.proposal.propose(x, attempt)
            if self.log_density(y) != -math.inf:
                return y, log_hastings
        raise ValueError(
            f"proposal={self.proposal!r} missed the support {MOST_REDRAWS:,} times running from "
            f"{checks.brief(x)}. Take smaller steps."
        )


class UnadjustedLangevin(Langevin):
    """Deliberately wrong: Langevin steps with no accept step.

    It refuses only a candidate outside the support, or one so far out that the chain has diverged.
    """

    def propose(self, x: Point, noise: Point) -> tuple[Point, float]:
        y = self.centre(x) + self.sigma * noise
        if squared_length(y) < DIVERGED**2:
            return y, math.inf  # the mistake: this ratio accepts anything
        warn("Unadjusted Langevin diverged: each step overshot by more. Lower σ.", stacklevel=5)
        return x, -math.inf

    def __repr__(self) -> str:
        return _marked(self, f"sigma={checks.brief(self.sigma)}")


class EndlessAdaptation(Proposal[Point]):
    """Deliberately wrong: a normal walk that resets σ to scale(x) at every step, for ever.

    It is treated as symmetric, so the chain lingers wherever σ is small.
    """

    def __init__(self, scale: Callable[[Point], float]) -> None:
        self.scale = checks.require_function("scale", scale)

    def propose(self, x: Point, noise: Point) -> tuple[Point, float]:
        return x + self.scale(x) * noise, 0.0  # the mistake: the way back has another σ

    def check(self, start: Point) -> None:
        checks.positive("scale(start)", self.scale(start))

    def __repr__(self) -> str:
        return _marked(self, getattr(self.scale, "__name__", "scale"))


def _marked(proposal: Proposal, settings: str) -> str:
    return f"broken.{type(proposal).__name__}({settings}) [deliberately wrong]"
