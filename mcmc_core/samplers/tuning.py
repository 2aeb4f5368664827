"""Tune a proposal's scale during warm-up, then freeze it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks, special
from .._util.streams import streams
from .._util.types import Array, LogDensity, Point, Seed
from .._util.warning import warn
from ..proposals.base import Proposal
from ..proposals.walks import NormalWalk
from .metropolis import Chain, metropolis_hastings

BATCH = 25  # steps between changes of scale
FIRST_GAIN, GAIN_DECAY = 3.0, 0.8
SMALLEST, LARGEST = 1e-100, 1e100
LARGEST_MISS = 0.2  # between the acceptance rate reached and the one asked for


@dataclass(frozen=True, repr=False, eq=False)
class Tuning:
    """Sample with `proposal`, from `end`. The draws of `warm_up` are not from the target."""

    proposal: Proposal
    scale: float
    acceptance: float  # the rate that was aimed at
    scales: Array  # the scale in use at each step of the warm-up
    warm_up: Chain

    @property
    def end(self) -> Point:
        return self.warm_up.draws[-1]

    def __repr__(self) -> str:
        return f"Tuning(steps={len(self.scales)}, scale={self.scale:.3g})"


def best_walk_acceptance(dim: int) -> float:
    """The acceptance rate of a normal walk with σ = 2.38/√d on N(0, I)."""
    return float(2 * special.stdtr(dim, -2.38 / 2))


def tuning_loop(
    run: Callable[[float, Point, int], Chain], scale: float, x: Point, steps: int, goal: float
) -> tuple[list[Chain], list[float]]:
    """Robbins and Monro's search, with Kesten's rule: slow down only after overshooting."""
    batches, scales = [], [scale]
    overshoots, last_miss = 0, 0.0
    for done in range(0, steps, BATCH):
        batch = run(scale, x, min(BATCH, steps - done))
        miss = (batch.acceptance_probabilities - goal).sum() / BATCH  # above 0: be bolder
        overshoots += miss * last_miss < 0
        scale *= math.exp(miss * FIRST_GAIN / (1 + overshoots) ** GAIN_DECAY)
        scale = min(max(scale, SMALLEST), LARGEST)
        x, last_miss = batch.draws[-1], miss
        batches.append(batch)
        scales.append(scale)
    return batches, scales


def tune(
    log_density: LogDensity,
    family: Callable[[float], Proposal] = NormalWalk,
    *,
    start: ArrayLike,
    steps: int = 1000,
    scale: float = 1.0,
    acceptance: float | None = None,
    seed: Seed = None,
) -> Tuning:
    """Adjust the scale of the proposal `family(scale)` until it has the given acceptance rate.

    The default rate suits a random walk: 0.44 in one dimension, falling to 0.234 in many. Give
    0.574 for `Langevin`, and 0.44 for `OneCoordinate`. The chain runs on `log_density` for `steps`
    steps from `start`, and begins with `scale`. `acceptance` sets the rate. See Andrieu and Thoms
    (2008), and Roberts and Rosenthal (2001) for the rates.
    """
    start, scale = checks.point("start", start), checks.positive("scale", scale)
    steps = checks.run_length("steps", steps, width=np.size(start))
    if acceptance is None:
        acceptance = best_walk_acceptance(np.size(start))
    goal = checks.between("acceptance", acceptance, 0, 1)
    if not callable(family) or not isinstance(family(scale), Proposal):
        raise ValueError(
            f"family={checks.brief(family)}: give a function from a scale to a proposal, such as "
            "NormalWalk (with no brackets) or lambda sigma: Langevin(gradient, sigma)."
        )
    (rng,) = streams(seed, 1)

    def run(scale: float, x: Point, steps: int) -> Chain:
        return metropolis_hastings(log_density, family(scale), start=x, steps=steps, seed=rng)

    batches, (*used, frozen) = tuning_loop(run, scale, start, steps, goal)
    warm_up = _joined(batches)
    reached = warm_up.acceptance_probabilities[2 * steps // 3 :].mean()
    if abs(reached - goal) > LARGEST_MISS:
        warn(
            f"The last third of the warm-up accepted {reached:.2f} of its candidates, not "
            f"{goal:.2f}, so the scale {frozen:.3g} has not settled. Tune for more steps."
        )
    return Tuning(family(frozen), frozen, goal, np.repeat(used, BATCH)[:steps], warm_up)


def _joined(batches: list[Chain]) -> Chain:
    per_step = [field.name for field in fields(Chain) if field.name != "start"]
    columns = {name: np.concatenate([getattr(b, name) for b in batches]) for name in per_step}
    return Chain(start=batches[0].start, **columns)
