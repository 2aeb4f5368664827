"""Hamiltonian Monte Carlo: draw a momentum, follow a trajectory, and accept or reject its end."""

from dataclasses import dataclass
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


class Trajectory(NamedTuple):
    """One step of HMC."""

    path: list[PhasePoint]  # from the fresh momentum to the candidate
    ending: str  # "complete", "wall" or "diverged"
    uniform: float
    accepted: bool
    step_size: float

    def stats(self) -> dict[str, float]:
        start, *tried = self.path
        chosen = tried[-1] if self.accepted else start
        stats = trajectory_stats(start, tried, chosen, self.ending, self.step_size)
        return stats | {"acceptance_rate": acceptance_probability(start, tried[-1])}


@dataclass(frozen=True)
class HMC(Kernel[PhasePoint, Trajectory]):
    """Hamiltonian Monte Carlo (Duane, Kennedy, Pendleton and Roweth, 1987; Neal, 2011).

    A kernel for `run_kernel`. Each step draws a momentum, takes `leapfrog_steps` steps of
    `step_size` under `hamiltonian`, and accepts or rejects the end. `jitter` varies the step size
    by up to that share, so that no orbit always closes.
    """

    hamiltonian: Hamiltonian
    step_size: float
    leapfrog_steps: int
    jitter: float = 0.0
    strict: bool = True  # whether a NaN within the chain's reach is an error

    def __post_init__(self) -> None:
        checks.positive("step_size", self.step_size)
        checks.whole("leapfrog_steps", self.leapfrog_steps)

    def start(self, position: Array) -> PhasePoint:
        return self.hamiltonian.at_rest(position)

    def step(self, state: PhasePoint, rng: np.random.Generator) -> tuple[PhasePoint, Trajectory]:
        start = self.hamiltonian.with_momentum(state, rng.standard_normal(len(state.position)))
        stretch, uniform = rng.random(2).tolist()
        step_size = self.step_size * (1 + self.jitter * (2 * stretch - 1))
        path, ending = [start], "complete"
        for _ in range(self.leapfrog_steps):
            path.append(leapfrog(self.hamiltonian, path[-1], step_size))
            if not path[-1].energy - start.energy < DIVERGENT:
                ending = wall_or_divergence(
                    self.hamiltonian, path[-2], path[-1], step_size, self.strict
                )
                break
        accepted = uniform < acceptance_probability(start, path[-1])
        return path[-1] if accepted else start, Trajectory(
            path, ending, uniform, accepted, step_size
        )
