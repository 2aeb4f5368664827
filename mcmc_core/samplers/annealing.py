"""Simulated annealing: Metropolis–Hastings on f^(1/T), while T falls, to find the highest point."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks
from .._util.types import Array
from ..proposals.base import Proposal, noise_rows, require_proposal
from .density import value_at, value_at_start
from .driver import Kernel


class AnnealingState(NamedTuple):
    position: Array
    log_density: float  # of the target itself, unheated
    steps_taken: int


class AnnealingInfo(NamedTuple):
    """One step of annealing."""

    candidate: Array
    log_ratio: float
    log_density: float  # of the draw
    temperature: float

    def stats(self) -> dict[str, float]:
        return {"lp": self.log_density, "acceptance_rate": math.exp(min(self.log_ratio, 0.0))}


class Annealing(Kernel[AnnealingState, AnnealingInfo]):
    """Search for the top of `log_density` (Kirkpatrick, Gelatt and Vecchi, 1983).

    A kernel for `run_kernel`. Step t uses `proposal` at `temperatures[t]`, and the last of them
    holds from then on. While the temperature changes, the draws are a sample of nothing.
    """

    def __init__(
        self, log_density: Callable[[Array], float], proposal: Proposal, *, temperatures: ArrayLike
    ) -> None:
        self.log_density = checks.require_function("log_density", log_density)
        self.proposal = require_proposal("proposal", proposal)
        schedule = np.atleast_1d(checks.point("temperatures", temperatures))
        if schedule.min() <= 0:
            raise ValueError(
                f"temperatures={checks.brief(temperatures)}: each must be above 0, "
                "as in np.geomspace(10, 0.01, steps)."
            )
        self.temperatures: list[float] = schedule.tolist()

    def start(self, position: Array) -> AnnealingState:
        self.proposal.check(position)
        return AnnealingState(position, value_at_start(self.log_density, position), 0)

    def step(
        self, state: AnnealingState, rng: np.random.Generator
    ) -> tuple[AnnealingState, AnnealingInfo]:
        x, height, taken = state
        temperature = self.temperatures[min(taken, len(self.temperatures) - 1)]
        (noise,) = noise_rows(self.proposal, rng, (1, len(x)))
        proposed, log_hastings = self.proposal.propose(x.copy(), noise)  # it may work in place
        if (y := np.asarray(proposed)).shape != x.shape:
            raise ValueError(
                f"The proposal gave a candidate of shape {y.shape}, but a start has shape "
                f"{x.shape}. Make them agree."
            )
        new_height, log_ratio = value_at(self.log_density, y), -math.inf
        if new_height > -math.inf:
            log_ratio = (new_height - height) / temperature + log_hastings  # q is not heated
        if math.isnan(log_ratio):
            raise ValueError(
                f"The proposal's log Hastings ratio is NaN for the candidate {checks.brief(y)}. "
                "Make it a finite number, or -inf."
            )
        if -rng.standard_exponential() < log_ratio:
            x, height = y, new_height
        return AnnealingState(x, height, taken + 1), AnnealingInfo(
            y, log_ratio, height, temperature
        )
