"""Several Metropolis–Hastings chains, each with its own random stream."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks
from .._util.streams import streams
from .._util.types import Array, LogDensity, Seed
from ..diagnostics.draws import Draws
from ..proposals.base import Proposal
from .metropolis import Chain, metropolis_hastings


@dataclass(frozen=True, repr=False, eq=False)
class Chains:
    """The `chains` of `run_chains`, equally long. Index or loop over it for each `Chain`."""

    chains: tuple[Chain, ...]

    @cached_property
    def draws(self) -> Array:
        """Shaped (chain, draw) or (chain, draw, dim)."""
        return np.stack([chain.draws for chain in self])

    @property
    def accepted(self) -> Array:
        """Whether each step moved to its candidate, shaped (chain, draw)."""
        return np.stack([chain.accepted for chain in self])

    @property
    def acceptance_rate(self) -> float:
        """The share of candidates that were accepted, over all the chains."""
        return float(self.accepted.mean())

    def by_chain(self) -> Draws:
        """The draws as `summary` reads them, shaped (chain, draw, ...)."""
        return Draws({"x": self.draws})

    def __len__(self) -> int:
        return len(self.chains)

    def __getitem__(self, index: int) -> Chain:
        return self.chains[index]

    def __iter__(self) -> Iterator[Chain]:
        return iter(self.chains)

    def __repr__(self) -> str:
        return (
            f"Chains(chains={len(self)}, steps={len(self[0].draws)}, "
            f"acceptance_rate={self.acceptance_rate:.3f})"
        )


def run_chains(
    log_density: LogDensity,
    proposal: Proposal,
    *,
    starts: ArrayLike,
    steps: int,
    seed: Seed = None,
    rule: str = "metropolis",
    progress: bool = False,
) -> Chains:
    """Run `metropolis_hastings` from each of the `starts`, with the same other arguments.

    `log_density`, `proposal`, `steps` and `rule` are common to all. Adding a start leaves the
    earlier chains as they were.
    """
    points = checks.finite_array("starts", starts)
    if points.ndim not in (1, 2):
        raise ValueError(f"starts={checks.brief(starts)}: give a list, one start for each chain.")
    steps = checks.run_length("steps", steps, width=points.size)
    chains = (
        metropolis_hastings(
            log_density, proposal, start=start, steps=steps, seed=rng, rule=rule, progress=progress
        )
        for start, rng in zip(points, streams(seed, len(points)), strict=True)
    )
    return Chains(tuple(chains))
