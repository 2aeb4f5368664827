"""Walkers that build their moves out of each other, and so take no notice of units or shear."""

import math
from abc import abstractmethod
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

import numpy as np

from .._util import checks
from .._util.types import Array, LogDensity
from .density import value_at, value_at_start
from .driver import Kernel

FLAT = 1e-8  # a cloud this much thinner than it is long has lost a direction
WHOLE_JUMPS = 0.1  # the share of differences taken at full length, which leads from mode to mode
JITTER = 0.1  # in the log of a difference's multiple, so that the moves form no lattice


class EnsembleState(NamedTuple):
    position: Array  # shaped (walker, coordinate)
    log_densities: Array


class EnsembleInfo(NamedTuple):
    """One step: a candidate for each walker."""

    candidates: Array
    accepted: Array

    def stats(self) -> dict[str, float]:
        return {"acceptance_rate": np.count_nonzero(self.accepted) / len(self.accepted)}


@dataclass(frozen=True)
class Ensemble(Kernel[EnsembleState, EnsembleInfo]):
    """A random half of the walkers moves while the other half stands still, and then they swap."""

    log_density: LogDensity[Array]
    axes = ("walker", "coordinate")

    def __post_init__(self) -> None:
        checks.require_function("log_density", self.log_density)

    @abstractmethod
    def propose(
        self, movers: Array, others: Array, rng: np.random.Generator
    ) -> tuple[Array, Array]:
        """A candidate for each mover, and the log of its Hastings ratio."""

    def start(self, position: Array) -> EnsembleState:
        count, dim = position.shape
        if count < (needed := max(4, 2 * dim)):
            raise ValueError(
                f"starts has {count} walkers of {dim} coordinates: give at least {needed} walkers, "
                "in an array shaped (chain, walker, coordinate)."
            )
        if (spanned := _directions(position)) < dim:
            raise ValueError(
                f"The walkers in starts span only {spanned} of the {dim} dimensions, and their "
                "moves cannot leave that subspace. Add independent noise to every coordinate."
            )
        return EnsembleState(
            position, np.array([value_at_start(self.log_density, x) for x in position])
        )

    def step(
        self, state: EnsembleState, rng: np.random.Generator
    ) -> tuple[EnsembleState, EnsembleInfo]:
        walkers, heights = state.position.copy(), state.log_densities.copy()
        candidates, accepted = np.empty_like(walkers), np.empty(len(walkers), dtype=bool)
        order = rng.permutation(len(walkers))
        halves = order[: len(order) // 2], order[len(order) // 2 :]
        for movers, others in (halves, halves[::-1]):
            offers, log_hastings = self.propose(walkers[movers], walkers[others], rng)
            if not math.isfinite(np.vdot(offers, offers)):
                raise ValueError(
                    f"The walkers have run off as far as {np.abs(walkers).max():.2g}. The target "
                    "looks improper, so give every coordinate a proper prior, or bounds."
                )
            offered = np.array([value_at(self.log_density, y) for y in offers])
            log_ratios = offered - heights[movers] + log_hastings
            taken = -rng.standard_exponential(len(movers)) < log_ratios
            candidates[movers], accepted[movers], moved = offers, taken, movers[taken]
            walkers[moved], heights[moved] = offers[taken], offered[taken]
        return EnsembleState(walkers, heights), EnsembleInfo(candidates, accepted)


@dataclass(frozen=True)
class Stretch(Ensemble):
    """The affine-invariant ensemble sampler on `log_density` (Goodman and Weare, 2010).

    A kernel for `run_kernel`, with starts shaped (chain, walker, coordinate). A walker's distance
    from a partner is scaled by between 1/`reach` and `reach`.
    """

    _: KW_ONLY
    reach: float = 2.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if checks.number("reach", self.reach) <= 1:
            raise ValueError(f"reach={checks.brief(self.reach)}: give a number above 1, such as 2.")

    def propose(
        self, movers: Array, others: Array, rng: np.random.Generator
    ) -> tuple[Array, Array]:
        pick, uniform = rng.random((2, len(movers)))
        partners = others[(pick * len(others)).astype(int)]
        z = (1 + (self.reach - 1) * uniform) ** 2 / self.reach  # its density is ∝ 1/√z
        return partners + z[:, None] * (movers - partners), (movers.shape[1] - 1) * np.log(z)


class DifferentialEvolution(Ensemble):
    """An ensemble on `log_density` that steps by its own differences (ter Braak, 2006).

    A kernel for `run_kernel`, with starts shaped (chain, walker, coordinate). A step is about
    2.38/√(2d) times the difference between two other walkers, and one in ten is the whole of it.
    The noise is in the multiple, and is not added to the candidate, which would need a scale.
    """

    def propose(
        self, movers: Array, others: Array, rng: np.random.Generator
    ) -> tuple[Array, Array]:
        count, dim = movers.shape
        pick, skip, jump = rng.random((3, count))
        first = (pick * len(others)).astype(int)
        second = (first + 1 + (skip * (len(others) - 1)).astype(int)) % len(others)
        usual = 2.38 / math.sqrt(2 * dim) * rng.lognormal(0, JITTER, count)
        multiple = np.where(jump < WHOLE_JUMPS, 1.0, usual)
        return movers + multiple[:, None] * (others[first] - others[second]), np.zeros(count)


def _directions(walkers: Array) -> int:
    """The dimension of the flat that they span, whatever the units of each coordinate."""
    offsets = walkers - walkers[0]
    sizes = np.abs(offsets).max(axis=0)
    lengths = np.linalg.svd(offsets / np.where(sizes > 0, sizes, 1), compute_uv=False)
    return int(np.sum(lengths > FLAT * lengths[0]))
