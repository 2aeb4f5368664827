"""Tierney's accept–reject proposal, which mends an envelope that is too low."""

from math import inf

import numpy as np

from .._util import checks
from .._util.types import LogDensity, Point
from ..direct.envelopes import Envelope, require_envelope
from ..direct.rejection import try_candidates
from ._recent import Recent
from .base import Proposal, Rows


class AcceptReject(Proposal[tuple[Point, float]]):
    """Take each candidate from rejection sampling, so that q is proportional to min(f, envelope).

    From a state where the envelope covers f the chain always moves. Elsewhere it lingers, for just
    long enough to put back the mass that the envelope cut off. `log_density` is log f, and
    `envelope` is an `Envelope`. See Tierney (1994).
    """

    def __init__(self, log_density: LogDensity, envelope: Envelope) -> None:
        self.log_density = checks.require_function("log_density", log_density)
        self.envelope = require_envelope(envelope)
        self._log_q = Recent(lambda x: min(log_density(x), float(envelope.log_height(x))))

    def noise(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Rows[tuple[Point, float]]:
        """A block of accepted candidates, each with log min(f, envelope)."""
        run = try_candidates(self.log_density, self.envelope, shape[0], None, rng)
        log_q = np.minimum(run.log_densities, run.log_envelopes)[run.accepted]
        points = run.draws.tolist() if len(shape) == 1 else run.draws
        return list(zip(points, log_q.tolist(), strict=True))

    def propose(self, x: Point, noise: tuple[Point, float]) -> tuple[Point, float]:
        y, log_q_y = noise
        return y, self._log_q(x) - self._log_q.remember(y, log_q_y)  # q's constant cancels

    def check(self, start: Point) -> None:
        shape = np.shape(self.envelope.sample(np.random.default_rng(0), 2))[1:]
        if shape != np.shape(start):
            raise ValueError(
                f"envelope gives points of shape {shape}, but start={checks.brief(start)} "
                f"has shape {np.shape(start)}. Make them agree."
            )
        if not self.envelope.log_height(start) > -inf:
            raise ValueError(
                f"The envelope is 0 at start={checks.brief(start)}, so the chain could never "
                "leave. Start under the envelope, or widen it."
            )

    def __repr__(self) -> str:
        return f"AcceptReject({self.envelope!r})"
