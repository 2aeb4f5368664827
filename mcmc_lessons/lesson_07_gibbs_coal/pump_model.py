"""Ten pumps that borrow strength from each other, by Gibbs sampling.

    yᵢ ~ Poisson(θᵢtᵢ),   θᵢ ~ Gamma(ν/2, S/2),   S/2 ~ Gamma(0.1, 1)

Every gamma has a shape and a rate. ν is either fixed, or exponential with mean μ.
"""

import numpy as np
from numpy.random import Generator

from mcmc_core._util import checks
from mcmc_core._util.types import Array, Seed
from mcmc_core.direct.adaptive_rejection import adaptive_draw
from mcmc_core.models.datasets import pumps
from mcmc_core.samplers.gibbs import Conditional, State, gibbs_sample
from mcmc_core.samplers.gibbs_run import GibbsRun

from ..shared.pump_shapes import shape_conditional

HYPER_SHAPE, HYPER_RATE = 0.1, 1.0  # of S/2
USUAL_NU = 1.4


def pump_conditionals(nu: float, mu: float | None) -> dict[str, Conditional]:
    """ν is drawn if μ is given. Otherwise it is not in the state, and stays at `nu`."""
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
