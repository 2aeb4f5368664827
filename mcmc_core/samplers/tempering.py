"""Parallel tempering: a ladder of ever hotter walks, in which neighbours offer to swap states."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks
from .._util.types import Array
from .density import Density, value_at_start
from .driver import Kernel


class Ladder(NamedTuple):
    """A row or an entry for each rung, coldest first."""

    positions: Array
    log_densities: list[float]  # of the target itself, unheated
    replicas: list[int]  # the rung on which each state began
    first_pair: int  # the lower rung of the first pair to be offered a swap: 0 and 1 in turn

    @property
    def position(self) -> Array:
        """Only the cold rung samples the target."""
        return self.positions[0]


class TemperingInfo(NamedTuple):
    """One step of every rung, and then a round of swaps."""

    ladder: Ladder  # afterwards
    log_ratio: float  # of the cold rung's own step
    swaps: dict[int, bool]  # by the lower rung of each pair that was offered one

    def stats(self) -> dict[str, float]:
        rate = math.exp(min(self.log_ratio, 0.0))
        return {"lp": self.ladder.log_densities[0], "acceptance_rate": rate}


class ParallelTempering(Kernel[Ladder, TemperingInfo]):
    """Walks on `log_density` at several `temperatures`, which swap states (Geyer, 1991).

    A kernel for `run_kernel`. The rung at T samples f^(1/T), by normal steps of `step_size` × √T.

    Every rung begins at the start, and a step costs one evaluation for each. The even and the odd
    pairs take turns, so a state that is climbing tends to go on climbing. f^(1/T) must have a
    finite integral at the hottest T, which heavy tails may not.
    """

    def __init__(
        self,
        log_density: Callable[[Array], float],
        *,
        step_size: ArrayLike,
        temperatures: ArrayLike,
    ) -> None:
        self.density = Density(checks.require_function("log_density", log_density))
        ladder = checks.finite_array("temperatures", temperatures)
        if ladder.ndim != 1 or len(ladder) < 2 or ladder[0] != 1 or (np.diff(ladder) <= 0).any():
            raise ValueError(
                f"temperatures={checks.brief(temperatures)}: give two or more that rise from 1, "
                "such as np.geomspace(1, 100, 5)."
            )
        self.betas: list[float] = (1 / ladder).tolist()
        self.scales = np.sqrt(ladder)[:, None] * checks.scale("step_size", step_size)

    def start(self, position: Array) -> Ladder:
        if self.scales.shape[1] not in (1, len(position)):
            raise ValueError(
                f"step_size has {self.scales.shape[1]} entries, and a start has {len(position)}: "
                "give one number, or one for each coordinate."
            )
        rungs, height = len(self.betas), value_at_start(self.density.log_density, position)
        return Ladder(np.tile(position, (rungs, 1)), [height] * rungs, list(range(rungs)), 0)

    def step(self, state: Ladder, rng: np.random.Generator) -> tuple[Ladder, TemperingInfo]:
        positions, heights = state.positions.copy(), state.log_densities.copy()
        candidates = positions + self.scales * rng.standard_normal(positions.shape)
        for_steps, for_swaps = (-rng.standard_exponential((2, len(heights)))).tolist()
        log_ratios = []
        for rung, beta in enumerate(self.betas):
            height = self.density(candidates[rung])
            log_ratios.append(beta * (height - heights[rung]))
            if for_steps[rung] < log_ratios[rung]:
                positions[rung], heights[rung] = candidates[rung], height
        if log_ratios[0] == -math.inf:  # only the hot rungs may stray where arithmetic fails
            self.density.check(candidates[0])

        order, swaps = list(range(len(heights))), {}
        for rung in range(state.first_pair, len(heights) - 1, 2):
            swaps[rung] = for_swaps[rung] < self.log_swap_ratio(rung, heights)
            if swaps[rung]:
                order[rung : rung + 2] = rung + 1, rung
        heights, replicas = [heights[i] for i in order], [state.replicas[i] for i in order]
        ladder = Ladder(positions.take(order, axis=0), heights, replicas, 1 - state.first_pair)
        return ladder, TemperingInfo(ladder, log_ratios[0], swaps)

    def log_swap_ratio(self, rung: int, heights: list[float]) -> float:
        """For an exchange with the rung above."""
        return (self.betas[rung] - self.betas[rung + 1]) * (heights[rung + 1] - heights[rung])
