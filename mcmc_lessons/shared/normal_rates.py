"""Exact long-run rates, mostly on normal targets: of acceptance, squared jumps and crossings."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from mcmc_core._util import checks, special
from mcmc_core._util.types import Array, Law, Point
from mcmc_core.proposals.base import Proposal
from mcmc_core.proposals.centred import Autoregressive
from mcmc_core.proposals.walks import CorrelatedWalk, NormalWalk, UniformWalk

TAIL = 5.5  # standard deviations, beyond which the mass is negligible
NODES, WEIGHTS = np.polynomial.legendre.leggauss(32)
RAYS = 128
CELLS = 500  # on each side of 0


def standard_normal_walk_acceptance(sigma: Point, dim: int) -> Any:
    """NormalWalk(σ) on N(0, I): 2P(T > σ√d / 2), with T Student's on d degrees of freedom.

    OneCoordinate(NormalWalk(σ)) has the rate of dim=1, whatever the dimension.
    An array of σ gives an array of rates, here and in the next three functions.
    """
    sigma, dim = _scales(sigma), checks.whole("dim", dim)
    rate = 2 * special.stdtr(dim, -sigma * math.sqrt(dim) / 2)
    return rate if np.ndim(rate) else float(rate)


def standard_normal_langevin_acceptance(sigma: Point, dim: int) -> Any:
    """Langevin on N(0, I): the rate of a normal walk with σ³/4 in place of σ."""
    return standard_normal_walk_acceptance(_scales(sigma) ** 3 / 4, dim)


def standard_normal_walk_jump(sigma: Point, dim: int) -> Any:
    """The mean squared jump of one coordinate under NormalWalk(σ) on N(0, I).

    Weighting a step by its squared length, which is χ², adds two degrees of freedom.
    """
    return standard_normal_walk_acceptance(sigma, checks.whole("dim", dim) + 2) * sigma**2


def standard_normal_langevin_jump(sigma: Point, dim: int) -> Any:
    """The same under Langevin, whose steps have variance σ² from noise and σ⁴/4 from the drift."""
    rate = standard_normal_langevin_acceptance(sigma, checks.whole("dim", dim) + 2)
    return rate * (sigma**2 + sigma**4 / 4)


def _scales(sigma: Point) -> Point:
    if isinstance(sigma, np.ndarray) and np.all((sigma > 0) & (sigma < math.inf)):
        return sigma
    return checks.positive("sigma", sigma)


def standard_normal_weight_efficiency(sd: float, *, mean: float = 0.0, dim: int = 1) -> float:
    """The limit of ESS/n when draws of N(mean, sd²), in each coordinate, are weighted to N(0, I).

    It is 0 for sd ≤ 1/√2, where the weights have infinite variance.
    """
    sd, mean = checks.positive("sd", sd), checks.number("mean", mean)
    dim, room = checks.whole("dim", dim), 2 * sd**2 - 1
    return (math.sqrt(room) / sd**2 * math.exp(-(mean**2) / room)) ** dim if room > 0 else 0.0


def bivariate_normal_acceptance(
    rho: float, proposal: Proposal, *, means: Sequence[float] = (1.0, 2.0)
) -> float:
    """The acceptance rate on `bivariate_normal(rho, means)`.

    `proposal` is a NormalWalk, CorrelatedWalk or UniformWalk, or an Autoregressive about the means
    with such a step. If that has a finite `reach()`, this is the rate of a chain started within it.
    """
    rho, centre = checks.between("rho", rho, -1, 1), checks.point("means", means)
    if np.shape(centre) != (2,):
        raise ValueError(f"means={checks.brief(means)}: give two numbers.")
    step = proposal
    b: Point = 1.0
    reach: Point = math.inf
    if isinstance(proposal, Autoregressive) and np.allclose(proposal.mean, centre):
        step, b = proposal.step, proposal.coefficient
        reach = math.inf if np.ndim(b) else proposal.reach()
    if isinstance(step, NormalWalk | CorrelatedWalk):
        step.check(centre)
        steps = np.eye(2) * step.sigma**2 if isinstance(step, NormalWalk) else step.covariance
        return _normal_steps(np.array([[1, rho], [rho, 1]]), np.dot(b, np.eye(2)), steps)
    if isinstance(step, UniformWalk) and not np.ndim(b):
        step.check(centre)
        epsilon = step.epsilon * np.ones(2)
        if abs(b) == 1:
            return _uniform_walk(rho, epsilon)
        return _uniform_steps(rho, float(b), epsilon, reach * np.ones(2))
    raise ValueError(
        f"proposal={proposal!r} has no exact rate here. Give a normal or uniform walk, or an "
        "Autoregressive about the means (with one number as its coefficient if steps are uniform)."
    )


def _normal_steps(covariance: Array, b: Array, step_covariance: Array) -> float:
    """By reversibility the rate is 2P(r > 1). Here log r is a quadratic form in four normals."""
    root, step_root = np.linalg.cholesky(covariance), np.linalg.cholesky(step_covariance)
    x = np.hstack([root, np.zeros((2, 2))])
    y = np.hstack([b @ root, step_root])
    new, back = np.linalg.solve(root, y), np.linalg.solve(step_root, x - b @ y)
    eigenvalues = np.linalg.eigvalsh(np.eye(4) - new.T @ new - back.T @ back)
    if (largest := np.abs(eigenvalues).max()) < 1e-10:  # r = 1 always
        return 1.0
    # Imhof's integral, by the trapezoid rule in log u.
    spacing = 0.25
    u = np.outer(np.exp(np.arange(-25, 40, spacing)), eigenvalues / largest)
    integrand = np.sin(np.arctan(u).sum(axis=1) / 2) / np.prod(1 + u * u, axis=1) ** 0.25
    return float(np.clip(1 + 2 / math.pi * spacing * integrand.sum(), 0, 1))


def _uniform_walk(rho: float, epsilon: Array) -> float:
    """A step of Mahalanobis length m is accepted at the rate 2Φ(−m/2), reflected or not.

    Average that along each ray from the middle of the box of steps, and then round its edge.
    """
    along = (np.arange(2000) + 0.5) / 1000 - 1
    x, y = epsilon[:, None] * [np.r_[along, np.ones(2000)], np.r_[np.ones(2000), along]]
    h = np.sqrt((x * x - 2 * rho * x * y + y * y) / (1 - rho**2)) / 2
    return float(np.mean(2 * special.ndtr(-h) + special.gammainc(1.5, h * h / 2) / (h * h)))


def _uniform_steps(rho: float, b: float, epsilon: Array, reach: Array) -> float:
    """2P(the candidate is uphill and has a way back), for x from the target within reach."""
    sd = math.sqrt(1 - rho**2)
    # Place x by its Mahalanobis radius along rays. By symmetry, half of the rays will do.
    angles = (np.arange(RAYS) + 0.5) * math.pi / RAYS
    rays = np.array([np.cos(angles), rho * np.cos(angles) + sd * np.sin(angles)])
    ends = 1 / np.maximum(np.abs(rays / reach[:, None]).max(axis=0), 1 / TAIL)
    radius, weights = _nodes(np.zeros(RAYS), ends)
    mass = weights * radius * np.exp(-(radius**2) / 2)
    x1, x2 = rays[..., None] * radius

    # Uphill means inside the contour through x: add up that ellipse's chords at each y₁.
    y1, widths = _nodes(*np.clip(_returnable(x1, b, epsilon[0]), -radius, radius))
    half_chord = sd * np.sqrt(np.maximum(radius[..., None] ** 2 - y1 * y1, 0))
    low, high = _returnable(x2[..., None], b, epsilon[1])
    chords = np.minimum(high, rho * y1 + half_chord) - np.maximum(low, rho * y1 - half_chord)
    area = (widths * np.maximum(chords, 0)).sum(axis=-1)
    return float(2 * (mass * area).sum() / mass.sum() / np.prod(2 * epsilon))


def _returnable(x: Array, b: float, epsilon: float) -> tuple[Array, Array]:
    """The interval of y with |y − bx| ≤ ε and |x − by| ≤ ε."""
    low, high = b * x - epsilon, b * x + epsilon
    if abs(b) < 1e-12:
        return low, high
    back = x / b - epsilon / abs(b), x / b + epsilon / abs(b)
    return np.clip(back[0], low, high), np.clip(back[1], low, high)


def _nodes(low: Array, high: Array) -> tuple[Array, Array]:
    """Gauss–Legendre nodes and weights, along a new last axis."""
    half = (high - low)[..., None] / 2
    return low[..., None] + half * (1 + NODES), half * WEIGHTS


def crossing_rate(target: Law, step_density: Callable[[Array], Array]) -> float:
    """The share of a symmetric walk's steps that cross 0, on a target with light tails.

    `step_density` is that of y − x. The flow from x to y is q(y − x) min(π(x), π(y)).
    """
    lengths, overlaps = _overlaps(target)
    return float(2 * lengths[0] * (step_density(lengths) @ overlaps))


@lru_cache(maxsize=32)
def _overlaps(target: Law) -> tuple[Array, Array]:
    """For each length d, the integral of min(π(x), π(x + d)) over −d < x < 0."""
    width = np.abs(target.ppf([1e-7, 1 - 1e-7])).max() / CELLS
    distances = width * (np.arange(CELLS) + 0.5)
    left, right = target.pdf(-distances), target.pdf(distances)
    overlaps = np.zeros(2 * CELLS - 1)
    for cell, height in enumerate(left.tolist()):
        overlaps[cell : cell + CELLS] += width * np.minimum(height, right)
    return width * np.arange(1, 2 * CELLS), overlaps
