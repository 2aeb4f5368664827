"""Models in other shapes and units, each with exact means and sds by algebra or on a grid."""

import math

import numpy as np
from scipy import linalg, special, stats

from mcmc_core import models
from tests.core.fitting.posteriordb import Problem, normal

POSITIVE = (0, None)


def on_a_grid(log_density, **axes):
    points = np.stack(np.meshgrid(*axes.values()), axis=-1).reshape(-1, len(axes))
    weights = special.softmax([log_density(*point) for point in points.tolist()])
    means = weights @ points
    sds = np.sqrt(weights @ (points - means) ** 2)
    return dict(zip(axes, zip(means, sds, strict=True), strict=True))


def moments(**laws):
    return {name: (law.mean(), law.std()) for name, law in laws.items()}


def regression(level=1e6, noise=1e4, first=1990, gap=1, n=40, seed=1):
    """A line with flat priors on its coefficients and on log σ."""
    x = first + gap * np.arange(n)
    y = level + noise * (np.arange(n) / 10 + np.random.default_rng(seed).standard_normal(n))

    def log_density(a, b, sigma):
        return normal(y, a + b * x, sigma) - math.log(sigma)

    line = stats.linregress(x, y)
    squares = line.stderr**2 * np.sum((x - x.mean()) ** 2) * (n - 2)
    sigma = math.sqrt(squares / 2) * special.poch((n - 2) / 2, -0.5)
    exact = moments(
        a=stats.t(n - 2, line.intercept, line.intercept_stderr),
        b=stats.t(n - 2, line.slope, line.stderr),
    ) | {"sigma": (sigma, math.sqrt(squares / (n - 4) - sigma**2))}
    return Problem(log_density, {"a": 0, "b": 0, "sigma": 1}, {"sigma": POSITIVE}), exact


def time_series():
    """A stationary AR(1) near its unit root, in millionths."""
    y = [0.0]
    for shock in np.random.default_rng(2).normal(0, 3e-6, 80):
        y.append(0.93 * y[-1] + shock)
    y = np.array(y[20:])

    def log_density(phi, sigma):
        return normal(y[0], 0, sigma / math.sqrt(1 - phi**2)) + normal(y[1:], phi * y[:-1], sigma)

    exact = on_a_grid(
        log_density, phi=np.arange(0.4025, 1, 0.005), sigma=np.linspace(1.5e-6, 6e-6, 40)
    )
    return Problem(log_density, {"phi": 0, "sigma": 1}, {"phi": (-1, 1), "sigma": POSITIVE}), exact


def logistic():
    """The O-rings, with temperature left uncentred: a skewed, narrow ridge."""
    target = models.oring_posterior(centre=0)
    exact = moments(alpha=target.marginals[0], beta=target.marginals[1])
    start = {"alpha": 0, "beta": 0}
    return Problem(lambda alpha, beta: target.log_density(np.array([alpha, beta])), start), exact


def gaussian_process():
    """Heights in metres along 20 km. Far from the mass, the Cholesky factor fails."""
    rng = np.random.default_rng(3)
    x = np.sort(rng.uniform(0, 20_000, 15))
    y = 300 * np.sin(x / 2500) + rng.normal(0, 40, 15)
    gaps, noise = (x[:, None] - x) ** 2, 40**2 * np.eye(15)

    def log_density(size, length):
        factor = np.linalg.cholesky(size**2 * np.exp(-gaps / (2 * length**2)) + noise)
        z = linalg.solve_triangular(factor, y, lower=True, check_finite=False)
        prior = -size / 200 + 3 * math.log(length) - length / 1000
        return prior - z @ z / 2 - np.log(factor.diagonal()).sum()

    exact = on_a_grid(log_density, size=np.arange(20, 2000, 30), length=np.arange(300, 12e3, 200))
    bounds = {"size": POSITIVE, "length": POSITIVE}
    return Problem(log_density, {"size": 1, "length": 1}, bounds), exact


def dirichlet(counts):
    """The wall a + b < 1, with no bounds. If the last count is 0 the density is a cliff there."""

    def log_density(a, b):
        if min(a, b) <= 0 or a + b >= 1:
            return -math.inf
        return counts[0] * math.log(a) + counts[1] * math.log(b) + counts[2] * math.log(1 - a - b)

    a, b = (stats.beta(count + 1, sum(counts) - count + 2) for count in counts[:2])
    return Problem(log_density, {"a": 0.1, "b": 0.1}), moments(a=a, b=b)


def every_bound():
    """Each kind of bound, on densities that the Jacobian changes a lot."""

    def log_density(p, low, high):
        return np.sum([-0.5, 1] * np.log(p - 2) + 2 * np.log(5 - p)) - (low - 7) + (high + 1) / 3

    bounds = {"p": (2, 5), "low": (7, None), "high": (None, -1)}
    exact = moments(low=stats.expon(7)) | {"high": (-4, 3)}
    exact |= moments(**{"p[1]": stats.beta(0.5, 3, 2, 3), "p[2]": stats.beta(2, 3, 2, 3)})
    return Problem(log_density, {"p": [3, 3], "low": 8, "high": -2}, bounds), exact


OWN = {
    "regression in millions on years": regression,
    "time series": time_series,
    "logistic": logistic,
    "Gaussian process": gaussian_process,
    "a cliff": lambda: dirichlet([3, 6, 0]),
    "a slope to a wall": lambda: dirichlet([4, 3, 1]),
    "every bound": every_bound,
}
