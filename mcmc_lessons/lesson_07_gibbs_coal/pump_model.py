"""Ten pumps that borrow strength from each other: a Gibbs sampler, and the exact posterior.

    yᵢ ~ Poisson(θᵢtᵢ),   θᵢ ~ Gamma(ν/2, S/2),   S/2 ~ Gamma(0.1, 1)

Every gamma has a shape and a rate. ν is either fixed, or exponential with mean μ.
For the exact posterior, θ is integrated out by hand, and ν and S by quadrature.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.random import Generator

from mcmc_core._util import checks, special
from mcmc_core._util.quadrature import LogScaleLaw, stretched
from mcmc_core._util.types import Array, Law, Seed
from mcmc_core.direct.adaptive_rejection import adaptive_draw
from mcmc_core.models.datasets import pumps
from mcmc_core.samplers.gibbs import Conditional, State, gibbs_sample
from mcmc_core.samplers.gibbs_run import GibbsRun

from ..shared.pump_shapes import shape_conditional

HYPER_SHAPE, HYPER_RATE = 0.1, 1.0  # of S/2
USUAL_NU = 1.4
NODES = 48
NEGLIGIBLE = 25.0  # a fall in log density beyond which no mass is left


def pump_conditionals(nu: float, mu: float | None) -> dict[str, Conditional]:
    """The pumps' full conditionals. ν is drawn if μ is given, and otherwise stays at `nu`."""
    data = list(zip(pumps().failures.tolist(), pumps().thousand_hours.tolist(), strict=True))

    def draw_theta(state: State, rng: Generator) -> Array:
        shape, rate = state.get("nu", nu) / 2, state["S"] / 2
        return np.array([rng.standard_gamma(shape + y) / (rate + t) for y, t in data])

    def draw_S(state: State, rng: Generator) -> float:
        shape = HYPER_SHAPE + len(data) * state.get("nu", nu) / 2
        return 2 * rng.standard_gamma(shape) / (HYPER_RATE + sum(state["theta"].tolist()))

    if mu is None:
        return {"theta": draw_theta, "S": draw_S}

    def draw_nu(state: State, rng: Generator) -> float:
        # With a small ν, S can round to 0, which has no log.
        log_density, slope = shape_conditional(state["theta"].tolist(), state["S"] + 1e-300, mu)
        # The draw is exact from any tangents; those near the last value save time.
        return adaptive_draw(log_density, slope, (state["nu"] / 1.5, state["nu"] * 1.5), rng, low=0)

    return {"theta": draw_theta, "S": draw_S, "nu": draw_nu}


def pump_gibbs(
    *,
    steps: int,
    seed: Seed = None,
    nu: float | None = None,
    mu: float | None = None,
    scan: str = "fixed",
    progress: bool = False,
) -> GibbsRun:
    """Draws of "theta", shaped (steps, 10), and "S". Give `nu` to fix ν, or `mu` to draw "nu" too.

    With neither, ν is fixed at 1.4.
    """
    nu, mu = checked_shape_prior(nu, mu)
    start: State = {"theta": pumps().observed_rates, "S": nu} | ({} if mu is None else {"nu": nu})
    conditionals = pump_conditionals(nu, mu)
    return gibbs_sample(
        conditionals, start=start, steps=steps, seed=seed, scan=scan, progress=progress
    )


def checked_shape_prior(nu: float | None, mu: float | None) -> tuple[float, float | None]:
    if nu is not None and mu is not None:
        raise ValueError(
            f"nu={nu} and mu={mu}: give nu to fix the shape, or mu to learn it, but not both."
        )
    return (
        USUAL_NU if nu is None else checks.between("nu", nu, 1e-4, 1e5),
        None if mu is None else checks.between("mu", mu, 1e-4, 1e9),
    )


@dataclass(frozen=True, repr=False, eq=False)
class PumpPosterior:
    """Laws with `pdf`, `cdf`, `ppf`, `interval`, `mean()` and `std()`. A fixed ν has None."""

    S: Law
    nu: Law | None
    _shapes: Array  # ν/2 at each node of the quadrature
    _rates: Array  # S/2
    _weights: Array

    @property
    def theta_means(self) -> Array:
        shapes, rates = self._given_nodes()
        return (shapes / rates) @ self._weights

    @cached_property
    def theta(self) -> tuple[Law, ...]:
        """The law of each pump's rate."""
        pairs = zip(*self._given_nodes(), strict=True)
        return tuple(_gamma_mixture(shapes, rates, self._weights) for shapes, rates in pairs)

    def _given_nodes(self) -> tuple[Array, Array]:
        """The shape and rate of the gamma law of θ, for each pump and node."""
        data = pumps()
        return self._shapes + data.failures[:, None], self._rates + data.thousand_hours[:, None]

    def __repr__(self) -> str:
        nu = "" if self.nu is None else f", mean_nu={self.nu.mean():.4g}"
        return f"PumpPosterior(mean_S={self.S.mean():.4g}{nu})"


@lru_cache(maxsize=16)
def pump_exact(*, nu: float | None = None, mu: float | None = None) -> PumpPosterior:
    """The posterior that `pump_gibbs` samples, for the same `nu` or `mu`."""
    nu, mu = checked_shape_prior(nu, mu)
    log_nu = np.array([math.log(nu)]) if mu is None else np.linspace(-20, 8, NODES)
    log_s = np.linspace(-300, 20, 4 * NODES)
    for _ in range(3):  # close in on the mass
        log_p = _log_posterior(log_nu, log_s, mu)
        log_nu, log_s = _zoom(log_nu, log_p.max(axis=1)), _zoom(log_s, log_p.max(axis=0))
    log_p = _log_posterior(log_nu, log_s, mu)
    log_nu, nu_widths = _nodes(log_nu, log_p.max(axis=1), NODES)
    log_s, s_widths = _nodes(log_s, log_p.max(axis=0), 2 * NODES)

    log_p = _log_posterior(log_nu, log_s, mu)
    s_law = _smooth_law(log_s, special.logsumexp(log_p + np.log(nu_widths)[:, None], axis=0))
    of_nu = special.logsumexp(log_p + np.log(s_widths), axis=1)
    weights = special.softmax(log_p + np.log(np.outer(nu_widths, s_widths)))
    rows, columns = held = np.nonzero(weights > 1e-10)
    nodes = np.exp(log_nu[rows]) / 2, np.exp(log_s[columns]) / 2, weights[held]
    return PumpPosterior(s_law, None if mu is None else _smooth_law(log_nu, of_nu), *nodes)


def _log_posterior(log_nu: Array, log_s: Array, mu: float | None) -> Array:
    """The log density of (log ν, log S), with a row for each ν."""
    y, t = pumps().failures, pumps().thousand_hours
    shape, rate, log_rate = np.exp(log_nu)[:, None] / 2, np.exp(log_s) / 2, log_s - math.log(2)
    log_totals = np.log(rate[:, None] + t)
    of_shape = (special.gammaln(shape + y) - special.gammaln(shape)).sum(axis=1, keepdims=True)
    if mu is not None:
        of_shape += np.log(shape) - 2 * shape / mu
    of_rate = HYPER_SHAPE * log_rate - HYPER_RATE * rate - log_totals @ y
    return of_shape + of_rate + shape * (len(y) * log_rate - log_totals.sum(axis=1))


def _zoom(grid: Array, profile: Array) -> Array:
    held = np.flatnonzero(profile > profile.max() - NEGLIGIBLE)
    return np.linspace(grid[max(held[0] - 1, 0)], grid[min(held[-1] + 1, len(grid) - 1)], len(grid))


def _nodes(grid: Array, profile: Array, count: int) -> tuple[Array, Array]:
    if len(grid) == 1:
        return grid, np.ones(1)
    centre = grid[profile.argmax()]
    offsets, widths = stretched(grid[0] - centre, grid[-1] - centre, (grid[-1] - centre) / 3, count)
    return centre + offsets, widths


def _smooth_law(logs: Array, log_density: Array) -> LogScaleLaw:
    fine = np.interp(np.linspace(0, len(logs) - 1, 4001), np.arange(len(logs)), logs)
    return LogScaleLaw(fine, _cubic_spline(logs, log_density, fine))


def _cubic_spline(x: Array, y: Array, at: Array) -> Array:
    """With not-a-knot ends: the third derivative is continuous at the knots next to them."""
    h = np.diff(x)
    system = np.diag(2 * (np.r_[0, h] + np.r_[h, 0])) + np.diag(h, 1) + np.diag(h, -1)
    system[0, :3], system[-1, -3:] = (h[1], -h[0] - h[1], h[0]), (h[-1], -h[-2] - h[-1], h[-2])
    bends = np.linalg.solve(system, np.r_[0, np.diff(np.diff(y) / h), 0])  # a sixth of y″
    i = np.clip(np.searchsorted(x, at) - 1, 0, len(h) - 1)
    t = (at - x[i]) / h[i]
    curved = t * (t - 1) * ((2 - t) * bends[i] + (1 + t) * bends[i + 1])
    return y[i] + t * (y[i + 1] - y[i]) + h[i] ** 2 * curved


def _gamma_mixture(shapes: Array, rates: Array, weights: Array) -> LogScaleLaw:
    centre, typical = math.log(weights @ (shapes / rates)), weights @ shapes
    spread = typical**-0.5
    left, right = -8 * spread - NEGLIGIBLE / typical, math.log1p(10 * spread + 30 / typical)
    logs = centre + stretched(left, right, spread, NODES)[0]
    constants = np.log(weights) + shapes * np.log(rates) - special.gammaln(shapes)
    terms = np.column_stack([logs, -np.exp(logs), np.ones(NODES)]) @ [shapes, rates, constants]
    largest = terms.max(axis=1)
    terms -= largest[:, None]
    total = np.exp(terms.clip(-50, 0, out=terms), out=terms).sum(axis=1)
    return _smooth_law(logs, largest + np.log(total))
