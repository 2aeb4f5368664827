"""The joint laws of lesson 06's exercises, each with exact draws that use no Markov chain."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.polynomial.laguerre import laggauss
from numpy.random import Generator

from mcmc_core._util import laws
from mcmc_core._util.types import Array, Point
from mcmc_core.models import JointTarget, by_quadrature
from mcmc_workbook.checkers._runners import STEPS

from ..shared.laws import NegativeBinomial


@cache
def poisson_gamma() -> JointTarget:
    """(count, rate), where the rate is Gamma(3, 0.1) and the count is Poisson at that rate."""

    def log_density(point: Point) -> float:
        count, rate = np.asarray(point).tolist()
        if count < 0 or count % 1 or rate <= 0:
            return -math.inf
        return (count + 2) * math.log(rate) - 1.1 * rate - math.lgamma(count + 1)

    def draw(rng: Generator, size: int) -> Array:
        rates = rng.gamma(3, 10, size)
        return np.column_stack([rng.poisson(rates), rates])

    marginals = (NegativeBinomial(3, 1 / 11), laws.Gamma(3, scale=10))
    return JointTarget("a count and its rate", log_density, draw, marginals)


@cache
def coupled_exponentials() -> JointTarget:
    """Proportional to exp(−(x + y + z + xy + xz + yz)), all positive."""

    def log_density(point: Point) -> float:
        x, y, z = np.asarray(point).tolist()
        return -(x + y + z + x * y + x * z + y * z) if min(x, y, z) > 0 else -math.inf

    def kept(rng: Generator, size: int) -> Array:
        x, y, z = points = rng.exponential(size=(3, size))
        return points.T[rng.exponential(size=size) > x * y + x * z + y * z]

    nodes, weights = laggauss(80)

    def log_marginal(x: float) -> float:
        return math.log(weights @ (1 / (nodes + (1 + x) ** 2))) - x

    marginal = by_quadrature(log_marginal, 0, 20)
    return JointTarget("coupled exponentials", log_density, _by_rejection(kept), (marginal,) * 3)


def mean_product() -> float:
    """E XYZ under that law: z is integrated out by hand, and x and y by Gauss–Laguerre."""
    nodes, weights = laggauss(80)
    x, y = np.meshgrid(nodes, nodes)
    mass = np.outer(weights, weights) * np.exp(-x * y) / (1 + x + y)
    return float(np.sum(mass * x * y / (1 + x + y)) / mass.sum())


@cache
def dirichlet(*shapes: int) -> JointTarget:
    """Every share but the last, which the others fix."""

    def log_density(point: Point) -> float:
        shares = np.append(point, 1 - np.sum(point))
        return float(np.subtract(shapes, 1) @ np.log(shares)) if shares.min() > 0 else -math.inf

    def draw(rng: Generator, size: int) -> Array:
        return rng.dirichlet(shapes, size)[:, :-1]

    marginals = [laws.Beta(a, sum(shapes) - a) for a in shapes[:-1]]
    return JointTarget(f"Dirichlet{shapes}", log_density, draw, marginals)


@cache
def truncated_exponentials(bound: float) -> JointTarget:
    """Proportional to exp(−xy) on the square (0, bound)²."""

    def log_density(point: Point) -> float:
        x, y = np.asarray(point).tolist()
        return -x * y if 0 < x < bound and 0 < y < bound else -math.inf

    def kept(rng: Generator, size: int) -> Array:
        points = rng.uniform(0, bound, (size, 2))
        return points[rng.exponential(size=size) > points.prod(axis=1)]

    marginal = by_quadrature(lambda x: math.log(-math.expm1(-bound * x) / x), 0, bound)
    return JointTarget("truncated exponentials", log_density, _by_rejection(kept), (marginal,) * 2)


@cache
def mean_and_precision(data: tuple[float, ...], *, cauchy_prior: bool = True) -> JointTarget:
    """(μ, τ) given data from N(μ, 1/τ), where τ is Gamma(2, 2), and μ is Cauchy or else flat."""
    shape = 2 + len(data) / 2

    def rate(mu: Point) -> Array:
        return 2 + (np.subtract.outer(mu, data) ** 2).sum(axis=-1) / 2

    def log_prior(mu: float) -> float:
        return -math.log1p(mu**2) if cauchy_prior else 0.0

    def log_density(point: Point) -> float:
        mu, tau = np.asarray(point).tolist()
        if tau <= 0:
            return -math.inf
        return log_prior(mu) + (shape - 1) * math.log(tau) - tau * float(rate(mu))

    of_mu = by_quadrature(lambda mu: log_prior(mu) - shape * math.log(rate(mu)), -20, 25)

    def draw(rng: Generator, size: int) -> Array:
        mu = of_mu.rvs(size, random_state=rng)
        return np.column_stack([mu, rng.gamma(shape, size=size) / rate(mu)])

    return JointTarget("a mean and a precision", log_density, draw, (of_mu, None))


def with_rates_as_scales() -> JointTarget:
    """Where that slip has taken the coupled exponentials when a check ends. It has no limit."""

    def draw(rng: Generator, size: int) -> Array:
        points = coupled_exponentials().draw(rng, size).T
        for i in [0, 1, 2] * STEPS:
            points[i] = rng.exponential(1 + points[i - 1] + points[i - 2])
        return points.T

    return replace(coupled_exponentials(), draw=draw)


def _by_rejection(kept: Callable[[Generator, int], Array]) -> Callable[[Generator, int], Array]:
    """Exact draws, from a function that returns those that it keeps of so many candidates."""

    def draw(rng: Generator, size: int) -> Array:
        points = kept(rng, size)
        while len(points) < size:
            points = np.concatenate([points, kept(rng, 2 * size)])
        return points[:size]

    return draw
