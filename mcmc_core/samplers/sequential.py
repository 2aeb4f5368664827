"""Sequential Monte Carlo: several tempered populations, whose disagreement gives the errors."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks
from .._util.streams import streams
from .._util.types import Array, Seed
from .._util.warning import warn
from ..diagnostics.draws import Draws
from .driver import step_each
from .population import OfRows, Stage, TemperedPopulation

FEWEST_POPULATIONS, PARTICLES_PER_COORDINATE, MOST_STAGES = 4, 10, 1000


@dataclass(frozen=True, repr=False, eq=False)
class Populations:
    """`stages[population]` leads from its prior draws to its posterior ones."""

    stages: list[list[Stage]]

    @property
    def draws(self) -> Array:
        """Shaped (population, particle, coordinate), and equally weighted."""
        return np.array([stages[-1].position for stages in self.stages])

    @property
    def log_evidences(self) -> Array:
        return np.array([stages[-1].log_evidence for stages in self.stages])

    @property
    def log_evidence(self) -> float:
        """The log of the mean of the populations' estimates of ∫ prior × likelihood."""
        return float(np.logaddexp.reduce(self.log_evidences) - math.log(len(self.stages)))

    @property
    def log_evidence_error(self) -> float:
        """Its standard error. A region that every population missed leaves no trace in it."""
        return float(self.log_evidences.std(ddof=1) / math.sqrt(len(self.stages)))

    def by_chain(self) -> Draws:
        """The draws as `summary` reads them, shaped (chain, draw, ...)."""
        return Draws({"x": self.draws}, populations=True)

    def __repr__(self) -> str:
        count, particles, _ = self.draws.shape
        evidence = f"{self.log_evidence:.2f} ± {self.log_evidence_error:.2g}"
        return f"Populations(populations={count}, particles={particles}, log_evidence={evidence})"


def sequential_monte_carlo(
    log_prior: OfRows,
    log_likelihood: OfRows,
    *,
    starts: ArrayLike,
    moves: int = 10,
    seed: Seed = None,
) -> Populations:
    """Carry draws from the prior to the posterior, and estimate the evidence on the way.

    `starts` holds independent draws from the prior, shaped (population, particle, coordinate).
    `log_prior` and `log_likelihood` take an array shaped (particle, coordinate), and return a value
    for each row. The prior may lack its constant, but any that the likelihood lacks, the evidence
    lacks too. Every particle takes `moves` Metropolis steps at each stage. See Del Moral, Doucet
    and Jasra (2006).
    """
    kernel = TemperedPopulation(
        checks.require_function("log_prior", log_prior),
        checks.require_function("log_likelihood", log_likelihood),
        checks.whole("moves", moves),
    )
    points = _checked_starts(starts)
    with np.errstate(all="ignore"):
        stages = [[kernel.start(population)] for population in points]
    for path, rng in zip(stages, streams(seed, len(points)), strict=True):
        while path[-1].beta < 1:
            if len(path) > MOST_STAGES:
                raise ValueError(
                    f"After {MOST_STAGES:,} stages the likelihood's power is only "
                    f"{path[-1].beta:.3g}. Check that the likelihood is bounded, or use a prior "
                    "nearer the data."
                )
            path += step_each(kernel, path[-1:], [rng])[0]
    found = Populations(stages)
    if (spread := found.log_evidences.std(ddof=1)) > 1:
        warn(
            f"The populations' log evidences have sd {spread:.2g}, so the estimate and its "
            "error are unreliable. Use more particles or more moves."
        )
    return found


def _checked_starts(starts: ArrayLike) -> Array:
    points = checks.finite_array("starts", starts)
    if points.ndim != 3 or len(points) < FEWEST_POPULATIONS:
        raise ValueError(
            f"starts has shape {points.shape}: give prior draws shaped (population, particle, "
            f"coordinate). The errors come from comparing populations, so give at least "
            f"{FEWEST_POPULATIONS}, and preferably 10."
        )
    _, particles, dim = points.shape
    if particles < PARTICLES_PER_COORDINATE * dim:
        raise ValueError(
            f"starts has shape {points.shape}: give at least {PARTICLES_PER_COORDINATE * dim:,} "
            f"particles in each population, which is {PARTICLES_PER_COORDINATE} to a coordinate."
        )
    if (np.ptp(points, axis=1) == 0).any() or (points[1:] == points[0]).all(axis=(1, 2)).any():
        raise ValueError(
            "starts repeats a population, or one value of a coordinate throughout one. "
            "Draw every particle afresh from the prior."
        )
    return points
