"""Gibbs sampling of the bivariate normal, along the axes or along any other pair of directions."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from mcmc_core._util import checks
from mcmc_core._util.types import Array, Seed
from mcmc_core.samplers.gibbs import SCANS, WRONG_SCAN, Conditional, State, gibbs_sample
from mcmc_core.samplers.gibbs_run import GibbsRun

MEANS = (1.0, 2.0)


def normal_conditionals(rho: float, means: Sequence[float] = MEANS) -> dict[str, Conditional]:
    """The full conditionals of "x" and "y" under `bivariate_normal(rho, means)`."""
    rho = checks.between("rho", rho, -1, 1)
    mean_x, mean_y = _pair("means", means).tolist()
    sd = math.sqrt(1 - rho**2)  # 1 − ρ² is the variance

    def draw_x(state: State, rng: Generator) -> float:
        return mean_x + rho * (state["y"] - mean_y) + sd * rng.standard_normal()

    def draw_y(state: State, rng: Generator) -> float:
        return mean_y + rho * (state["x"] - mean_x) + sd * rng.standard_normal()

    return {"x": draw_x, "y": draw_y}


@dataclass(frozen=True, repr=False, eq=False)
class _TurnedRun(GibbsRun):
    """A run made in other coordinates, and reported in x and y."""

    inner: GibbsRun
    basis: Array

    def _after_each_update(self, steps: int) -> dict[str, Array]:
        return _change_basis(self.basis, self.inner._after_each_update(steps))


def normal_gibbs(
    rho: float,
    *,
    steps: int,
    seed: Seed = None,
    start: Sequence[float] = (10.0, 10.0),
    degrees: float = 0.0,
    scan: str = "fixed",
    means: Sequence[float] = MEANS,
) -> GibbsRun:
    """Draws of "x" and "y", moving along axes turned anticlockwise by `degrees`.

    At 45° the two directions are independent, whatever ρ is, and so are the sweeps.
    """
    basis, correlation = _turned(rho, degrees)
    x, y = _pair("start", start).tolist()
    u, v = np.linalg.solve(basis, (x, y))
    conditionals = normal_conditionals(
        correlation, np.linalg.solve(basis, _pair("means", means)).tolist()
    )
    run = gibbs_sample(conditionals, start={"x": u, "y": v}, steps=steps, seed=seed, scan=scan)
    return _TurnedRun({"x": x, "y": y}, _change_basis(basis, run), scan, run.updated, run, basis)


@dataclass(frozen=True, repr=False, eq=False)
class GibbsMixing:
    """How x mixes at stationarity. A step multiplies the expected distance from the mean."""

    step_matrix: Array
    covariance: Array  # of the law that the chain settles to

    @property
    def correlation(self) -> float:
        """Between x and y. It is ρ unless the scan is the wrong one."""
        return float(self.covariance[0, 1] / math.sqrt(self.covariance.diagonal().prod()))

    def autocorrelation(self, lag: ArrayLike) -> Array:
        lags = np.abs(np.asarray(lag, dtype=int))
        lagged, power = self.covariance[:, :1] / self.covariance[0, 0], self.step_matrix
        while lagged.shape[1] <= lags.max(initial=0):  # each pass doubles the lags known
            lagged, power = np.hstack([lagged, power @ lagged]), power @ power
        return lagged[0, lags]

    def efficiency(self) -> float:
        """Effective draws for the mean of x, per step."""
        summed = np.linalg.solve(np.eye(2) - self.step_matrix, self.covariance[:, 0])
        return float(1 / (2 * summed[0] / self.covariance[0, 0] - 1))

    def thinned(self, every: int) -> "GibbsMixing":
        """The mixing of the chain that takes `every` steps for each draw."""
        step = np.linalg.matrix_power(self.step_matrix, checks.whole("every", every))
        return GibbsMixing(step, self.covariance)

    def __repr__(self) -> str:
        return (
            f"GibbsMixing(lag_1={self.autocorrelation(1):.4f}, efficiency={self.efficiency():.4f})"
        )


def normal_gibbs_mixing(rho: float, *, degrees: float = 0.0, scan: str = "fixed") -> GibbsMixing:
    """The exact autocorrelation and efficiency of `normal_gibbs` with the same settings."""
    basis, r = _turned(rho, degrees)
    first, second = np.array([[0, r], [0, 1]]), np.array([[1, 0], [r, 0]])
    step = {
        "fixed": second @ first,
        "random": (first + second) / 2,
        WRONG_SCAN: first + second - np.eye(2),
    }[checks.one_of("scan", scan, SCANS)]
    settled = np.eye(2) if scan == WRONG_SCAN else np.array([[1, r], [r, 1]])
    return GibbsMixing(basis @ step @ np.linalg.inv(basis), basis @ settled @ basis.T)


def _turned(rho: float, degrees: float) -> tuple[Array, float]:
    """The turned axes as columns, each one standard deviation long, and the correlation on them."""
    rho = checks.between("rho", rho, -1, 1)
    angle = math.radians(checks.number("degrees", degrees))
    cos, sin, tilt = math.cos(angle), math.sin(angle), rho * math.sin(2 * angle)
    sds = np.sqrt([1 + tilt, 1 - tilt])
    return np.array([[cos, -sin], [sin, cos]]) * sds, rho * math.cos(2 * angle) / sds.prod()


def _change_basis(basis: Array, values: Mapping[str, Array]) -> dict[str, Array]:
    x, y = basis @ np.array([values["x"], values["y"]])
    return {"x": x, "y": y}


def _pair(name: str, value: object) -> Array:
    pair = checks.finite_array(name, value)
    if pair.shape != (2,):
        raise ValueError(f"{name}={checks.brief(value)}: give two numbers.")
    return pair
