"""Exact answers for a random walk in one dimension: by quadrature, or from its kernel on a grid.

On N(0, 1), the kernel P is projected onto the odd Hermite polynomials, the first of which is x.
The matrix of I − P has entries ½ E[(g(Y) − g(X))(h(Y) − h(X))] over one stationary step, and
its eigenvalues and vectors give the autocorrelation of x at every lag.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.polynomial import hermite_e, legendre
from numpy.typing import ArrayLike

from mcmc_core._util import checks, special
from mcmc_core._util.types import Array
from mcmc_core.finite.grid import accepted_moves, normal_steps, with_rejections
from mcmc_core.models.target import Target
from mcmc_core.proposals.walks import NormalWalk, UniformWalk

DEGREES = np.arange(1, 24, 2)
NORMS = np.sqrt([float(math.factorial(degree)) for degree in DEGREES])
REACH = 13.0  # beyond this the polynomials have no weight left


@dataclass(frozen=True, repr=False, eq=False)
class WalkMixing:
    """The autocorrelation of x is a weighted mean of powers of the kernel's eigenvalues."""

    acceptance_rate: float
    gaps: Array  # 1 − eigenvalue
    weights: Array

    def autocorrelation(self, lag: ArrayLike) -> Array:
        return (1 - self.gaps) ** np.asarray(lag)[..., None] @ self.weights

    def efficiency(self, thin: int = 1) -> float:
        """Effective draws for the mean per draw kept, keeping every `thin`-th."""
        powers = (1 - self.gaps) ** checks.whole("thin", thin)
        return float(1 / (self.weights @ ((1 + powers) / (1 - powers))))

    def __repr__(self) -> str:
        return (
            f"WalkMixing(acceptance_rate={self.acceptance_rate:.4f}, "
            f"efficiency={self.efficiency():.4f})"
        )


def walk_mixing(proposal: NormalWalk | UniformWalk) -> WalkMixing:
    """The exact acceptance rate, autocorrelation and efficiency of a walk on N(0, 1)."""
    if isinstance(proposal, NormalWalk):
        return _mixing(True, checks.number("sigma", proposal.sigma))
    if isinstance(proposal, UniformWalk):
        return _mixing(False, checks.number("epsilon", proposal.epsilon))
    raise ValueError(f"proposal={checks.brief(proposal)}: give a NormalWalk or a UniformWalk.")


@lru_cache(maxsize=512)
def _mixing(normal_steps: bool, scale: float) -> WalkMixing:
    # By symmetry, integrate over a step's length d > 0 and its midpoint m > 0.
    nodes, node_weights = _unit_rule()
    longest = min(8 * scale if normal_steps else scale, 2 * REACH)
    d, m = np.meshgrid(longest * nodes, REACH * nodes)
    proposed = _phi(d / scale) / scale if normal_steps else 0.5 / scale
    flow = 4 * longest * REACH * np.outer(node_weights, node_weights) * proposed * _phi(m + d / 2)
    changes = _basis((m + d / 2).ravel()) - _basis((m - d / 2).ravel())
    gaps, vectors = np.linalg.eigh(0.5 * (changes.T * flow.ravel()) @ changes)
    return WalkMixing(float(flow.sum()), gaps, vectors[0] ** 2)


@cache
def _unit_rule() -> tuple[Array, Array]:
    nodes, weights = legendre.leggauss(56)
    return (nodes + 1) / 2, weights / 2


def _phi(x: Array) -> Array:
    return np.exp(-x * x / 2) / np.sqrt(2 * np.pi)


def _basis(x: Array) -> Array:
    return hermite_e.hermevander(x, DEGREES[-1])[:, DEGREES] / NORMS


@cache
def uniform_walk(target: Target, epsilon: float) -> tuple[float, float]:
    """The acceptance rate, and the effective draws for the mean per step."""
    x, width = np.linspace(target.ppf(1e-6), target.ppf(1 - 1e-6), 400, retstep=True)
    log_f = np.array([target.log_density(point) for point in x.tolist()])
    overlap = np.clip((epsilon - np.abs(x[:, None] - x)) / width + 0.5, 0, 1)
    proposal = overlap * width / (2 * epsilon)
    kernel, pi = with_rejections(accepted_moves(log_f, proposal)), special.softmax(log_f)
    acceptance = 1 - pi @ (np.diag(kernel) - np.diag(proposal))
    centred = x - pi @ x
    summed = np.linalg.solve(np.eye(len(x)) - kernel + pi, centred)  # Σₜ Pᵗ(x − mean)
    variance = pi @ centred**2
    return float(acceptance), float(variance / (2 * pi @ (centred * summed) - variance))


@cache
def burn_in_errors(sigma: float, start: float, steps: int) -> Array:
    """The mean squared error of the kept draws' mean, for each burn-in, in a walk on N(0, 1)."""
    x = np.linspace(-6, abs(start) + 1, 300)
    kernel = with_rejections(accepted_moves(-0.5 * x * x, np.exp(normal_steps(x, sigma))))
    # The mean and mean square of the sum of the next n draws, from each state.
    total, squares = np.zeros(len(x)), [np.zeros(len(x))]
    for _ in range(steps):
        squares.append(kernel @ (x * x + 2 * x * total + squares[-1]))
        total = kernel @ (x + total)
    law, errors = np.eye(len(x))[np.argmin(np.abs(x - abs(start)))], []
    for kept in range(steps, 0, -1):
        errors.append(law @ squares[kept] / kept**2)
        law = law @ kernel
    return np.array(errors)
