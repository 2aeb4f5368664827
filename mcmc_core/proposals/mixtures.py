"""Two ways to combine proposals. They draw the same candidates, and accept them differently."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks
from .._util.stochastic import choose, normalised
from .._util.types import Point
from .base import Proposal, Rows, noise_rows, require_proposal

Pick = tuple[Proposal, object]  # a part, and its noise


class _Mixture(Proposal[Pick]):
    def __init__(self, proposals: Sequence[Proposal], weights: ArrayLike | None = None) -> None:
        if not isinstance(proposals, Sequence) or not proposals:
            raise ValueError(f"proposals={checks.brief(proposals)}: give a list of proposals.")
        self.proposals = [require_proposal(f"proposals[{i}]", q) for i, q in enumerate(proposals)]
        self.weights = normalised("weights", [1] * len(proposals) if weights is None else weights)
        if len(self.weights) != len(proposals):
            raise ValueError(
                f"weights={checks.brief(weights)}: give {len(proposals)}, one for each proposal."
            )
        pairs = zip(self.proposals, self.weights.tolist(), strict=True)
        self._in_use = [(proposal, math.log(weight)) for proposal, weight in pairs if weight > 0]

    def noise(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Rows[Pick]:
        """For each step, the proposal that was picked and its noise."""
        picks = choose(self.weights, rng.random(shape[0])).tolist()
        noises = [noise_rows(proposal, rng, shape) for proposal in self.proposals]
        return [(self.proposals[pick], noises[pick][step]) for step, pick in enumerate(picks)]

    def check(self, start: Point) -> None:
        for proposal, _ in self._in_use:
            proposal.check(start)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.proposals}, {self.weights.round(3).tolist()})"


class KernelMixture(_Mixture):
    """Pick one of `proposals`, and take a whole Metropolis–Hastings step with it alone.

    `weights` are the chances of each, and are equal by default. See Tierney (1994).
    """

    def propose(self, x: Point, noise: Pick) -> tuple[Point, float]:
        picked, its_noise = noise
        return picked.propose(x, its_noise)


class ProposalMixture(_Mixture):
    """One proposal, q = λ₁q₁ + λ₂q₂ + …, from `proposals` q and `weights` λ, equal by default.

    Any part may supply the way back. Each needs a `log_q`, and they must be all densities or all
    probabilities.
    """

    def propose(self, x: Point, noise: Pick) -> tuple[Point, float]:
        picked, its_noise = noise
        y, _ = picked.propose(x, its_noise)
        return y, self.log_q(x, y) - self.log_q(y, x)

    def log_q(self, y: Point, x: Point) -> float:
        total = -math.inf
        for proposal, log_weight in self._in_use:
            term = log_weight + proposal.log_q(y, x)
            if term > total:
                total, term = term, total
            if term != -math.inf:
                total += math.log1p(math.exp(term - total))
        return total

    def check(self, start: Point) -> None:
        super().check(start)
        self.log_q(start, start)  # refuses a part that has no density
