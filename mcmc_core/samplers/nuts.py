"""The No-U-Turn Sampler, with a multinomial choice of point.

The path doubles, forwards or backwards in time at the toss of a coin, until it turns back on
itself. Then any of its points could have grown the same path, with the same probability. So
choosing among them in proportion to exp(−energy) leaves the target as it is.
"""

import math
from bisect import bisect
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from .._util import checks
from .._util.types import Array
from .driver import Kernel
from .leapfrog import (
    DIVERGENT,
    Hamiltonian,
    PhasePoint,
    acceptance_probability,
    leapfrog,
    trajectory_stats,
    wall_or_divergence,
)

Turn = tuple[PhasePoint, PhasePoint]  # two points that have begun to approach each other


class Doubling(NamedTuple):
    direction: int  # in time: 1 or −1
    points: list[PhasePoint]  # in the order computed
    kept: bool  # not if it turned within itself, diverged or met a wall
    chosen: PhasePoint  # the draw, had the path stopped here


class Tree(NamedTuple):
    """One step of NUTS."""

    start: PhasePoint
    doublings: list[Doubling]
    path: list[PhasePoint]  # the start and the kept doublings, in order of time
    ending: str  # "u-turn", "depth", "wall" or "diverged"
    turn: Turn | None
    step_size: float

    @property
    def chosen(self) -> PhasePoint:
        return self.doublings[-1].chosen

    def stats(self) -> dict[str, float]:
        tried = [point for doubling in self.doublings for point in doubling.points]
        return trajectory_stats(self.start, tried, self.chosen, self.ending, self.step_size) | {
            "acceptance_rate": sum([acceptance_probability(self.start, point) for point in tried])
            / len(tried),
            "tree_depth": len(self.path).bit_length() - 1,
            "reached_max_treedepth": self.ending == "depth",
        }


@dataclass(frozen=True)
class NUTS(Kernel[PhasePoint, Tree]):
    """The No-U-Turn Sampler (Hoffman and Gelman, 2014; Betancourt, 2017).

    A kernel for `run_kernel`. It takes leapfrog steps of `step_size` under `hamiltonian`, and
    doubles the trajectory until it turns back, at most `max_depth` times.
    """

    hamiltonian: Hamiltonian
    step_size: float
    max_depth: int = 10
    strict: bool = True  # whether a NaN within the chain's reach is an error

    def __post_init__(self) -> None:
        checks.positive("step_size", self.step_size)
        checks.whole("max_depth", self.max_depth)

    def start(self, position: Array) -> PhasePoint:
        return self.hamiltonian.at_rest(position)

    def step(self, state: PhasePoint, rng: np.random.Generator) -> tuple[PhasePoint, Tree]:
        start = chosen = self.hamiltonian.with_momentum(
            state, rng.standard_normal(len(state.position))
        )
        path, log_weight, doublings = [start], -start.energy, []
        # Every step takes as many random numbers, so nearby settings give nearby pictures.
        for coin, pick, jump in rng.random((self.max_depth, 3)).tolist():
            direction = 1 if coin < 0.5 else -1
            edge = path[-1] if direction == 1 else path[0]
            new, ending, turn = self.grow(edge, direction, len(path), start.energy)
            if kept := not ending:
                candidate, log_new = choose(new, pick)
                # To favour the new half is as valid as a fair choice, and goes further.
                if jump < math.exp(min(log_new - log_weight, 0.0)):
                    chosen = candidate
                log_weight = np.logaddexp(log_weight, log_new)
                path = path + new if direction == 1 else new[::-1] + path
                if turn := u_turn(path):
                    ending = "u-turn"
            doublings.append(Doubling(direction, new, kept, chosen))
            if ending:
                break
        return chosen, Tree(start, doublings, path, ending or "depth", turn, self.step_size)

    def grow(
        self, edge: PhasePoint, direction: int, length: int, energy: float
    ) -> tuple[list[PhasePoint], str, Turn | None]:
        """Integrate on from the edge. Give up wherever a path begun in the new half would have."""
        new = []
        for count in range(1, length + 1):
            before, edge = edge, leapfrog(self.hamiltonian, edge, direction * self.step_size)
            new.append(edge)
            if not edge.energy - energy < DIVERGENT:
                return (
                    new,
                    wall_or_divergence(self.hamiltonian, before, edge, self.step_size, self.strict),
                    None,
                )
            size = 2
            while count % size == 0:  # each pair, four, eight… that this step completes
                if turn := u_turn(new[-size:][::direction]):
                    return new, "u-turn", turn
                size *= 2
        return new, "", None


def u_turn(path: list[PhasePoint]) -> Turn | None:
    """Two points of the path that would come closer if it went on at either end.

    The ends alone can miss a turn, if they have come full circle. So each is also compared with
    the nearest of the other half. The span is reckoned from momenta: in positions, an unstable
    leapfrog's zigzag would pass for a turn, and hide the divergence that it leads to.
    """
    pairs, half = [(path[0], path[-1])], len(path) // 2
    if half > 1:
        pairs += [(path[0], path[half]), (path[half - 1], path[-1])]
    for earlier, later in pairs:
        span = later.travelled - earlier.travelled
        if span.dot(earlier.momentum) <= 0 or span.dot(later.momentum) <= 0:
            return earlier, later
    return None


def choose(points: list[PhasePoint], uniform: float) -> tuple[PhasePoint, float]:
    """One point, in proportion to exp(−energy), and the log of their total weight."""
    lowest = min([point.energy for point in points])
    totals = list(accumulate([math.exp(lowest - point.energy) for point in points]))
    return points[bisect(totals, uniform * totals[-1])], math.log(totals[-1]) - lowest
