"""The Metropolis loop as a kernel, so that it can share a warm-up and a fit with the others."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._util.types import Array
from .driver import Kernel
from .leapfrog import Hamiltonian
from .metropolis import metropolis_loop


class WalkState(NamedTuple):
    position: Array
    log_density: float


class WalkInfo(NamedTuple):
    """One step of the walk."""

    candidate: Array
    log_ratio: float
    log_density: float  # of the draw
    step_size: float

    def stats(self) -> dict[str, float]:
        rate = math.exp(min(self.log_ratio, 0.0))
        return {"lp": self.log_density, "acceptance_rate": rate, "step_size": self.step_size}


@dataclass(frozen=True)
class Walk(Kernel[WalkState, WalkInfo]):
    """Normal steps along the whitened axes of `hamiltonian`."""

    hamiltonian: Hamiltonian
    step_size: float
    strict: bool = True  # whether a NaN within the chain's reach is an error

    def start(self, position: Array) -> WalkState:
        return WalkState(position, self.hamiltonian.at_rest(position).log_density)

    def step(self, state: WalkState, rng: np.random.Generator) -> tuple[WalkState, WalkInfo]:
        step = self.step_size * self.hamiltonian.root.dot(rng.standard_normal(len(state.position)))
        randomness = [(step, -rng.standard_exponential())]
        (x,), (y,), (log_ratio,), log_f = metropolis_loop(
            self.hamiltonian.density, lambda x, step: (x + step, 0.0), *state, randomness
        )
        if self.strict and log_ratio == -math.inf:
            self.hamiltonian.density.check(np.asarray(y))
        return WalkState(np.asarray(x), log_f), WalkInfo(
            np.asarray(y), log_ratio, log_f, self.step_size
        )
