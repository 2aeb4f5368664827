"""`sample`: vet the model, climb, warm up, and run four chains."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks
from .._util.progress import Bar
from .._util.streams import streams
from .._util.types import Seed
from .._util.warning import warn
from ..diagnostics._preparing import FEWEST_DRAWS
from ..diagnostics._run_checks import examine
from ..samplers.driver import Kernel, run_kernel
from ..samplers.hamiltonian import HMC
from ..samplers.leapfrog import Hamiltonian
from ..samplers.nuts import NUTS
from ..samplers.walk import Walk
from ..samplers.warm_up import Tuned
from ..samplers.warm_up import warm_up as tuned_by_warm_up
from ._doubts import doubts, jumps
from ._model import Model
from ._observing import Observed
from ._pace import Pace
from ._parameters import Bounds
from ._starts import find_starts
from ._vetting import vet_start
from .fit import Fit

Family = Callable[..., Kernel[Any, Any]]

MOST_DIFFERENCED, MOST_DENSE, MOST_PARAMETERS = 100, 100, 1000
# These bound the work. A posterior that often needs over 2⁷ leapfrog steps needs rewriting.
MAX_DEPTH, RARE_DEPTH, RARELY = 7, 10, 0.2
INTEGRATION_TIME = 1.8  # of HMC: a little over a quarter of an orbit in a round bowl


def _nuts(hamiltonian: Hamiltonian, step_size: float, strict: bool) -> NUTS:
    return NUTS(hamiltonian, step_size, MAX_DEPTH, strict)


def _hmc(hamiltonian: Hamiltonian, step_size: float, strict: bool) -> HMC:
    leapfrog_steps = min(math.ceil(INTEGRATION_TIME / step_size), 2**MAX_DEPTH)
    return HMC(hamiltonian, step_size, leapfrog_steps, jitter=0.3, strict=strict)


# How to make each kernel from a Hamiltonian and a step size, and the acceptance rate that suits it.
KERNELS: dict[str, tuple[Family, float]] = {
    "nuts": (_nuts, 0.8),
    "hmc": (_hmc, 0.8),
    "metropolis": (Walk, 0.3),
}


def sample(
    log_density: Callable[..., Any],
    log_likelihood: Callable[..., Any] | None = None,
    *,
    start: Mapping[str, ArrayLike],
    bounds: Bounds | None = None,
    gradient: Callable[..., Any] | None = None,
    kernel: str = "nuts",
    chains: int = 4,
    draws: int = 1000,
    warm_up: int = 300,
    acceptance: float | None = None,
    seed: Seed = None,
    progress: bool = True,
) -> Fit:
    """Draw from the posterior whose log density, up to a constant, is this function.

    `log_density` takes each parameter by name, on its natural scale. `start` gives a number or an
    array for each, anywhere in the support. `bounds` gives some of them a pair (low, high), with
    None for no limit; the Jacobian is added for you. Return -inf at any other impossible point.
    In place of a pair, `simplex`, `ordered` or `covariance` constrains a whole array.

    With `log_likelihood`, which returns one number for each observation, the first function is the
    log prior. Each takes the parameters that it needs. This form shows more slips, and suits `loo`.

    `gradient` takes the same arguments, and returns the derivatives in a dict or in their order.
    Without it, finite differences serve for up to 100 parameters, and the draws are as exact.

    `kernel` is "nuts", "hmc" or "metropolis". Each chain takes `warm_up` steps and then keeps
    `draws`. `acceptance` is the rate to tune the step for; left out, it is 0.8 (0.3 for
    "metropolis"), and the step is then shortened if divergences threaten. The `chains` start apart.
    `seed` is an int or a Generator. See Hoffman and Gelman (2014).
    """
    family, usual = KERNELS[checks.one_of("kernel", kernel, KERNELS)]
    goal = usual if acceptance is None else checks.between("acceptance", acceptance, 0, 1)
    model = Model(log_density, start, bounds, gradient, log_likelihood)
    dim, chains = len(model.parameters.elements), checks.whole("chains", chains)
    _check_size(dim, gradient is not None)
    draws = checks.run_length("draws", checks.whole("draws", draws, FEWEST_DRAWS), chains * dim)
    warm_up = checks.run_length("warm_up", checks.whole("warm_up", warm_up, 20), chains * dim)
    climbing, warming, sampling = streams(seed, 3)

    with np.errstate(all="ignore"):
        vet_start(model, noise_allowed=family is Walk)  # whose log density may be an estimate
        observed = Observed(model)
        origin = model.parameters.free(model.parameters.start)[None]
        try:
            starts, root = find_starts(model, chains, climbing)
        except ValueError as refusal:
            for cause in chain(observed.doubts(), doubts(model, origin, troubled=True)):
                symptom = str(refusal).split(". ")[0]
                raise ValueError(f"{' '.join(cause)} That may be why {symptom}.") from None
            raise
    bar = Bar(warm_up + draws, progress)
    causes = chain(doubts(model, starts, troubled=True), jumps(model, starts[0], root))
    pace = Pace(model, bar, chains, causes, observed.slow)
    try:
        tuned = tuned_by_warm_up(
            partial(family, strict=False),  # a trial step may land anywhere
            Hamiltonian(model, root),
            starts=starts,
            steps=warm_up,
            acceptance=goal,
            dense=dim <= MOST_DENSE,
            cautious=acceptance is None,
            seed=warming,
            on_step=pace.advance,
        )
        run = run_kernel(
            _frozen(family, tuned),
            starts=tuned.positions,
            steps=draws,
            seed=sampling,
            thin=1 + round(5 * tuned.averages.get("met_wall", 0)),  # such a path does not go far
            keep_records=False,
            on_step=partial(bar.advance, "sampling"),
        )
    finally:
        bar.erase()

    named = model.parameters.by_name(values := model.parameters.natural(run.draws)[0])
    fit = Fit({name: named[name] for name in start}, sampler_stats=run.stats)
    with np.errstate(all="ignore"):
        fit.log_likelihood = model.log_likelihoods(values)
        troubled = not examine(fit.scalars()).is_sound
        found = [*observed.doubts(), *doubts(model, np.concatenate(run.draws), troubled)]
        if troubled and not found:
            found += jumps(model, run.draws[0, -1], tuned.hamiltonian.root)
        fit.doubts = tuple({cure: (finding, cure) for finding, cure in found}.values())
    if not (checked := fit._summary()).healthy:
        warn(f"{checked.verdict} {checked.next_step}")
    return fit


def _frozen(family: Family, tuned: Tuned) -> Kernel[Any, Any]:
    kernel = family(tuned.hamiltonian, tuned.step_size, strict=True)
    if isinstance(kernel, NUTS) and tuned.averages["reached_max_treedepth"] < RARELY:
        return replace(kernel, max_depth=RARE_DEPTH)
    return kernel


def _check_size(dim: int, has_gradient: bool) -> None:
    if dim > MOST_PARAMETERS:
        raise ValueError(
            f"start has {dim:,} parameters, and the limit is {MOST_PARAMETERS:,}. "
            "Use Stan, PyMC or NumPyro for a model of this size."
        )
    if dim > MOST_DIFFERENCED and not has_gradient:
        raise ValueError(
            f"start has {dim:,} parameters, too many for finite differences, which call "
            f"log_density once for each at every leapfrog step. The limit is {MOST_DIFFERENCED}: "
            "give gradient=, by hand or from a library such as JAX."
        )
