"""HMC on the eight schools, quick enough for a slider: all the chains move in one array."""

from collections.abc import Callable

import numpy as np

from mcmc_core._aliases import keep_old_paths
from mcmc_core._util import checks
from mcmc_core._util.types import Array, Seed
from mcmc_core.models.schools import Schools, eight_schools
from mcmc_core.samplers.leapfrog import DIVERGENT

LogDensityAndGradient = Callable[[Array], tuple[Array, Array]]  # of (coordinate, chain)
NUDGE, JITTER = 1e-6, 0.2
CHAINS, WARM_UP, ACCEPTANCE = 20, 25, 0.9


def schools_hmc(
    log_density: Callable[..., Array],
    *,
    centred: bool,
    strength: float = 1,
    epsilon: float | None = None,
    leapfrog_steps: int = 8,
    draws: int = 100,
    seed: Seed = None,
) -> dict[str, Array]:
    """Twenty chains on `log_density(mu, tau, effects, y, s)`, which sums over its first axis.

    The effects are θ if `centred`, and otherwise (θ − μ)/τ. The chains move on log τ, with the
    Jacobian, and each coordinate is in units of its posterior sd, as after a warm-up. They start
    from exact draws in the upper half of τ. Without `epsilon`, the step is tuned to accept 90%.

    Returns "mu", "tau", "effects" and "diverging", each shaped (chain, draw, ...). A divergent
    trajectory is rejected, so its draw is the state that it set out from.
    """
    schools, rng = eight_schools(strength), np.random.default_rng(seed)
    leapfrog_steps = checks.whole("leapfrog_steps", leapfrog_steps)
    draws = checks.run_length("draws", draws, 10 * CHAINS)
    step = 0.1 if epsilon is None else checks.positive("epsilon", epsilon)
    exact = schools.rvs(2000, rng)
    effects = exact["theta"].T if centred else (exact["theta"].T - exact["mu"]) / exact["tau"]
    points = np.vstack([exact["mu"], np.log(exact["tau"]), effects])
    widths = points.std(axis=1, keepdims=True)
    evaluate = _with_gradient(log_density, schools, widths)
    z = points[:, exact["tau"] > schools.tau.ppf(0.5)][:, :CHAINS] / widths

    state: tuple[Array, ...] = (z, *evaluate(z))
    kept = []
    if not np.isfinite(state[1]).all():
        raise ValueError("log_density is not finite at some draws of the exact posterior.")
    with np.errstate(all="ignore"):  # a divergence may overflow
        for number in range(WARM_UP + draws):
            state, chances, diverging = _transition(evaluate, state, step, leapfrog_steps, rng)
            if epsilon is None and number < WARM_UP:
                step *= np.exp(3 * (chances.mean() - ACCEPTANCE) / np.sqrt(number + 1))
            kept.append((state[0] * widths, diverging))
    places, diverging = (np.array(part[WARM_UP:]) for part in zip(*kept, strict=True))
    places = places.transpose(2, 0, 1)
    return {
        "mu": places[..., 0],
        "tau": np.exp(places[..., 1]),
        "effects": places[..., 2:],
        "diverging": diverging.T,
    }


def _with_gradient(
    log_density: Callable[..., Array], schools: Schools, widths: Array
) -> LogDensityAndGradient:
    """One call of the function gives every chain's log density, and its gradient by differences."""
    dim = len(widths)
    nudges = (NUDGE * widths * np.eye(dim, dim + 1, 1))[..., None]
    y, s = schools.effects[:, None], schools.standard_errors[:, None]

    def evaluate(z: Array) -> tuple[Array, Array]:
        points = ((z * widths)[:, None] + nudges).reshape(dim, -1)
        log_f = log_density(points[0], np.exp(points[1]), points[2:], y, s) + points[1]
        log_f = log_f.reshape(dim + 1, -1)
        return log_f[0], (log_f[1:] - log_f[0]) / NUDGE

    return evaluate


def _transition(
    evaluate: LogDensityAndGradient,
    state: tuple[Array, ...],
    step: float,
    leapfrog_steps: int,
    rng: np.random.Generator,
) -> tuple[tuple[Array, ...], Array, Array]:
    z, log_f, gradient = state
    p = rng.standard_normal(z.shape)
    steps = step * rng.uniform(1 - JITTER, 1 + JITTER, z.shape[1])
    before = (p**2).sum(axis=0) / 2 - log_f
    for _ in range(leapfrog_steps):
        p = p + steps / 2 * gradient
        z = z + steps * p
        log_f, gradient = evaluate(z)
        p = p + steps / 2 * gradient
    rise = np.nan_to_num((p**2).sum(axis=0) / 2 - log_f - before, nan=np.inf, neginf=np.inf)
    chances = np.exp(-np.maximum(rise, 0))
    accepted = rng.random(len(chances)) < chances
    pairs = zip((z, log_f, gradient), state, strict=True)
    return tuple(np.where(accepted, new, old) for new, old in pairs), chances, rise > DIVERGENT


keep_old_paths(__name__)
