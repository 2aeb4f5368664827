"""The Hamiltonian −log f + |momentum|²/2, and the leapfrog integrator of its equations."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._util.types import Array
from .density import Density, impossible_start

DIVERGENT = 1000.0  # a rise in energy that no working leapfrog makes
NUDGE = 1e-3  # of a finite difference, in widths: far above rounding, and far below a step


class PhasePoint(NamedTuple):
    """A position and a momentum. `force`, `momentum` and `travelled` are whitened."""

    position: Array
    log_density: float
    force: Array
    momentum: Array
    travelled: Array  # since the momentum was drawn, by adding up its momenta
    energy: float


class Hamiltonian:
    """The energy that `HMC` and `NUTS` follow: −log f, plus half the squared momentum.

    `density` is a `Density`. The columns of `root` are the axes of the whitened coordinates, so
    root @ root.T is the inverse mass matrix. Give np.eye(dim), or better a root of the target's
    covariance, which makes −log f a round bowl. See Neal (2011).
    """

    def __init__(self, density: Density, root: Array) -> None:
        self.density, self.root = density, root
        self.zeros = np.zeros(len(root))
        self.stencil = np.vstack([self.zeros, NUDGE * root.T])

    def __call__(self, position: Array) -> tuple[float, Array]:
        """The log density and the force, which is its slope along each axis.

        Leapfrog is reversible and keeps volume under any force that depends on position alone.
        So an error in a finite difference may cost acceptance, but cannot bias the draws.
        """
        if self.density.gradient is not None:
            height = self.density(position)
            if height == -math.inf:
                return height, self.zeros
            return height, np.dot(self.density.gradient(position), self.root)
        heights = self.density.many(position + self.stencil)
        height = heights.item(0)
        if height == -math.inf:
            return height, self.zeros
        force = (heights[1:] - height) / NUDGE
        if not force.dot(force) < math.inf:  # a wall lies just ahead, so look behind
            blocked = np.isinf(force)
            behind = (height - self.density.many(position - self.stencil[1:])) / NUDGE
            force[blocked] = np.where(np.isinf(behind), 0, behind)[blocked]
        return height, force

    def at_rest(self, position: Array) -> PhasePoint:
        """The phase point at this position, with no momentum."""
        height, force = self(position)
        if height == -math.inf:
            self.density.check(position)
            raise impossible_start(position)
        return PhasePoint(position, height, force, self.zeros, self.zeros, -height)

    def with_momentum(self, point: PhasePoint, momentum: Array) -> PhasePoint:
        """The same position, with this momentum."""
        energy = float(momentum.dot(momentum)) / 2 - point.log_density
        return PhasePoint(
            point.position, point.log_density, point.force, momentum, self.zeros, energy
        )


def leapfrog(hamiltonian: Hamiltonian, point: PhasePoint, step_size: float) -> PhasePoint:
    """Half a step of momentum, one of position, and another half. A negative step goes back."""
    momentum = point.momentum + step_size / 2 * point.force
    position = point.position + hamiltonian.root.dot(step_size * momentum)
    log_density, force = hamiltonian(position)
    momentum += step_size / 2 * force
    energy = float(momentum.dot(momentum)) / 2 - log_density
    travelled = point.travelled + step_size / 2 * (point.momentum + momentum)
    return PhasePoint(position, log_density, force, momentum, travelled, energy)


def wall_or_divergence(
    hamiltonian: Hamiltonian, before: PhasePoint, after: PhasePoint, step_size: float, strict: bool
) -> str:
    """Why the energy shot up in this step: it met a "wall" of the support, or it "diverged".

    Either way the step is refused. But a wall is part of the model, and no sign of trouble.
    """
    if after.log_density == -math.inf and after.momentum.dot(after.momentum) / 2 < DIVERGENT:
        if strict:
            hamiltonian.density.check(after.position)
        return "wall"
    for point in (before, after):  # a density that falls smoothly to zero flings the point back
        if 0 < (strength := np.linalg.norm(point.force)) < math.inf:
            downhill = hamiltonian.root.dot(point.force) * (-step_size / strength)
            if hamiltonian.density(point.position + downhill) == -math.inf:
                return "wall"
    return "diverged"


def trajectory_stats(
    start: PhasePoint,
    tried: Sequence[PhasePoint],
    chosen: PhasePoint,
    ending: str,
    step_size: float,
) -> dict[str, float]:
    """What HMC and NUTS both report."""
    errors = [point.energy - start.energy for point in tried]
    return {
        "lp": chosen.log_density,
        "energy": chosen.energy,
        "max_energy_error": max(filter(math.isfinite, errors), key=abs, default=0.0),
        "diverging": ending == "diverged",
        "met_wall": ending == "wall",
        "n_steps": len(tried),
        "step_size": step_size,
    }


def acceptance_probability(start: PhasePoint, point: PhasePoint) -> float:
    """The probability that Metropolis would accept this phase point."""
    rise = point.energy - start.energy
    return math.exp(-max(rise, 0.0)) if rise < DIVERGENT else 0.0
