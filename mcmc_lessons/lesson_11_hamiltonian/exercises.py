"""Lesson 11: leapfrog, and the sampler that is built on it."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from mcmc_core._util import laws
from mcmc_core._util.types import Array, Seed
from mcmc_workbook.checkers import Verdict, check_function, check_number, check_step

from ..catalogue import define

TRAJECTORIES = [
    {"x": 1.0, "p": 0.0, "epsilon": 0.5, "n_steps": 1},
    {"x": -0.4, "p": 1.3, "epsilon": 0.2, "n_steps": 2},
    {"x": 1.5, "p": -0.7, "epsilon": 0.1, "n_steps": 25},
]


def _leapfrog(
    x: float,
    p: float,
    epsilon: float,
    n_steps: int,
    kicks: tuple[float, float],
    stale: bool = False,
) -> Array:
    """On f = exp(−x⁴/4). `kicks` are the shares of ε before and after each drift."""
    for _ in range(n_steps):
        before = x
        p -= kicks[0] * epsilon * x**3
        x += epsilon * p
        x = max(-1e30, min(x, 1e30))  # a wrong sign runs away
        p -= kicks[1] * epsilon * (before if stale else x) ** 3
    return np.array([x, p])


@define(
    "11-leapfrog",
    "Leapfrog from memory",
    "write it",
    starter="""
    def integrate(x, p, epsilon, n_steps):
        # Return the new x and the new p.
        ...
    """,
    hints=[
        r"""The force is the slope of $\log f = -x^4/4$. It must point back towards 0.""",
        """Each leapfrog step is half a kick, a whole drift and half a kick. A kick changes only
        `p`, and a drift changes only `x`.""",
        """The first half kick is `p = p - epsilon / 2 * x**3`. The second is the same line, but by
        then `x` has moved.""",
    ],
    solution="""
    def integrate(x, p, epsilon, n_steps):
        for _ in range(n_steps):
            p = p - epsilon / 2 * x**3
            x = x + epsilon * p
            p = p - epsilon / 2 * x**3
        return x, p
    """,
    reasoning="""
    The three lines read the same from the bottom up as from the top down, and that is why the
    integrator is reversible. To see it, pass the result back in with its momentum negated: you
    return to where you began.

    One step's last force is the next step's first. Real samplers keep it, and so pay for only one
    gradient for each leapfrog step.
    """,
)
def own_leapfrog(integrate: Callable[..., object]) -> Verdict:
    slips = {
        "each kick is a whole step, and should be half of one.": partial(_leapfrog, kicks=(1, 1)),
        "the force has the wrong sign. It is the slope of log f.": partial(
            _leapfrog, kicks=(-0.5, -0.5)
        ),
        "the second half kick is missing.": partial(_leapfrog, kicks=(0.5, 0)),
        "one whole kick stands in for two halves.": partial(_leapfrog, kicks=(1, 0)),
        "the second kick uses the force at the old x.": partial(
            _leapfrog, kicks=(0.5, 0.5), stale=True
        ),
    }
    return check_function(
        integrate, partial(_leapfrog, kicks=(0.5, 0.5)), TRAJECTORIES, mistakes=slips
    )


@define(
    "11-half-the-energy",
    "A trajectory that is judged too harshly",
    "find the bug",
    starter="""
    def step(x, rng):
        p = rng.normal()
        x_new, p_new = x, p
        for _ in range(3):
            p_new = p_new - 0.25 * x_new
            x_new = x_new + 0.5 * p_new
            p_new = p_new - 0.25 * x_new
        log_ratio = (x**2 - x_new**2) / 2
        return x_new if np.log(rng.random()) < log_ratio else x
    """,
    hints=[
        """With an exact trajectory, every candidate should be accepted. Would it be here?""",
        """When the potential energy rises, the momentum shrinks. What does `log_ratio` ignore?""",
    ],
    solution="""
    def step(x, rng):
        p = rng.normal()
        x_new, p_new = x, p
        for _ in range(3):
            p_new = p_new - 0.25 * x_new
            x_new = x_new + 0.5 * p_new
            p_new = p_new - 0.25 * x_new
        log_ratio = (x**2 - x_new**2) / 2 + (p**2 - p_new**2) / 2
        return x_new if np.log(rng.random()) < log_ratio else x
    """,
    reasoning="""
    The starter judged the trajectory by its potential energy alone, as a random walk would. But
    the dynamics already favour high density, so that favours it twice, and the variance falls to
    about a half. The kinetic energy gives HMC's Hastings ratio: `p` is the momentum that leads
    there, and `-p_new` is the momentum that would lead back.
    """,
)
def half_the_energy(step: Any, seed: Seed) -> Verdict:
    # A proposal that keeps N(0, v) has Hastings ratio π_v(x)/π_v(x_new), with v = 1/(1 − ε²/4).
    too_narrow = laws.Normal(0, (2 - 0.5**2 / 4) ** -0.5)
    slips = {"the accept step leaves out the kinetic energy.": too_narrow}
    return check_step(step, laws.Normal(), seed, mistakes=slips, method="metropolis")


@define(
    "11-speed-limit",
    "The speed limit on a ridge",
    "work it out",
    starter="""
    limit = ...
    n_steps = ...
    """,
    hints=[
        r"""Each diagonal is a normal of its own, and leapfrog must be stable in both. Mind the
        difference between a variance and a standard deviation.""",
        r"""On $N(0, \sigma^2)$ a whole orbit takes the time $2\pi\sigma$.""",
    ],
    solution="""
    limit = 2 * math.sqrt(1 - 0.98)
    n_steps = round(math.pi / 2 * math.sqrt(1 + 0.98) / (limit / 2))
    """,
    reasoning=r"""
    The narrow direction sets the step size, and the wide one sets the integration time. So the cost
    of a draw grows with the ratio of the two widths, which is 10 here. A random walk pays the
    *square* of that ratio, and a good mass matrix brings it down to 1.
    """,
)
def speed_limit(limit: float, n_steps: float) -> Verdict:
    narrow, wide = math.sqrt(0.02), math.sqrt(1.98)
    slips = {
        "that uses the variance, and the limit is twice the standard deviation.": 2 * narrow**2,
        "that is the limit along the ridge. The narrow direction fails first.": 2 * wide,
        "each coordinate has width 1, but the ridge is much thinner than that.": 2,
    }
    first = check_number(limit, 2 * narrow, tolerance=0.001, mistakes=slips, name="limit")
    if not first:
        return first
    exact = math.pi / 2 * wide / narrow
    slips = {
        "that is at the limit, and not at half of it.": exact / 2,
        "that is a whole orbit.": 4 * exact,
    }
    return check_number(n_steps, exact, tolerance=0.7, mistakes=slips, name="n_steps")


@define(
    "11-gamma",
    "HMC with an edge",
    "write it",
    starter="""
    def step(z, rng):
        # Draw a momentum, integrate, accept or reject, and return the next z.
        ...
    """,
    hints=[
        r"""The density of $z$ is $f(e^z)\, e^z$. Take its logarithm, and differentiate.""",
        r"""The log density is $3z - e^z$, so the force is $3 - e^z$.""",
        """The Hamiltonian is `np.exp(z) - 3 * z + p**2 / 2`. Accept if the log of a uniform is
        below its old value minus its new one.""",
    ],
    solution="""
    def hamiltonian(z, p):
        return math.exp(z) - 3 * z + p**2 / 2


    def step(z, rng):
        p = rng.normal()
        z_new, p_new = z, p
        for _ in range(3):
            p_new = p_new + 0.175 * (3 - math.exp(z_new))
            z_new = z_new + 0.35 * p_new
            p_new = p_new + 0.175 * (3 - math.exp(z_new))
        log_ratio = hamiltonian(z, p) - hamiltonian(z_new, p_new)
        return z_new if math.log(rng.random()) < log_ratio else z
    """,
    reasoning="""
    The factor $dx/dz$ is the Jacobian, and here it turns the power 2 into a 3. Leave it out, and a
    perfectly healthy chain samples Gamma(2, 1). `mc.sample` makes this same change of variable, and
    adds the Jacobian, whenever you give it a bound.

    A wrong *force* would be a lesser fault. As long as the energy is right, the accept step keeps
    the target, and you pay only in rejections.
    """,
)
def gamma_by_logs(step: Any, seed: Seed) -> Verdict:
    from scipy import stats

    slips = {"the Jacobian dx/dz is missing from the log density.": stats.loggamma(2)}
    return check_step(step, stats.loggamma(3), seed, mistakes=slips, method="metropolis")
