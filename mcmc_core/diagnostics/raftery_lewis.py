"""Raftery and Lewis's estimate, from a pilot chain, of how long a run must be."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks, special
from .._util.types import Array
from . import _preparing

BURN_IN_TOLERANCE = 0.001  # how near P(below the quantile) must come to its limit


@dataclass(frozen=True, repr=False)
class RunLength:
    """Steps to discard, steps in all, and how many independent draws would do the same job."""

    burn_in: int
    total: int
    minimum: int

    @property
    def dependence(self) -> float:
        """How many times longer the run must be because its draws are not independent."""
        return self.total / self.minimum

    def __repr__(self) -> str:
        return (
            f"RunLength(burn_in={self.burn_in}, total={self.total}, minimum={self.minimum}, "
            f"dependence={self.dependence:.2f})"
        )


def raftery_lewis(
    draws: ArrayLike, *, q: float = 0.025, r: float = 0.005, s: float = 0.95
) -> RunLength:
    """How long to run so that the estimated `q`-quantile has q ± `r` below it, with chance `s`.

    `draws` is one pilot chain, at least `minimum` long: 3,746 draws at the defaults. See Raftery
    and Lewis (1992).
    """
    q, r, s = (checks.between(name, x, 0, 1) for name, x in {"q": q, "r": r, "s": s}.items())
    z_over_r = -float(special.ndtri((1 - s) / 2)) / r
    draws_per_variance = z_over_r * z_over_r
    minimum = max(1.0, np.ceil(q * (1 - q) * draws_per_variance))
    chain = _pilot(draws, minimum)

    # Keep only which side of the quantile each draw is on, and treat that as a two-state chain.
    below = (chain <= np.quantile(chain, q, method="lower")).astype(int)
    thin = 1
    while not _looks_markov(below[::thin]):
        thin += 1
    alpha, beta = _switching_probabilities(below[::thin], q)

    memory = abs(1 - alpha - beta)  # the distance from the limit shrinks by this at each step
    shrinkage = BURN_IN_TOLERANCE * (alpha + beta) / max(alpha, beta)
    burn_in = thin * math.ceil(math.log(shrinkage) / math.log(memory)) if memory else thin
    variance = alpha * beta * (2 - alpha - beta) / (alpha + beta) ** 3
    kept = thin * math.ceil(variance * draws_per_variance)
    return RunLength(burn_in, burn_in + kept, int(minimum))


def _pilot(draws: ArrayLike, minimum: float) -> Array:
    chains = _preparing.as_chains(draws, stacklevel=5)
    if len(chains) > 1:
        raise ValueError(f"draws has shape {chains.shape}: give one chain, such as draws[0].")
    if chains.size < minimum:
        raise ValueError(
            f"draws holds {chains.size:,} values, and even independent draws would need "
            f"{minimum:,.10g} for this q, r and s. Run for at least that long, or raise r."
        )
    if message := _preparing.stuck_message(chains):
        raise ValueError(f"draws are all {chains[0, 0]:g}. {message} Try smaller steps.")
    return chains[0]


def _looks_markov(states: Array) -> bool:
    """Whether BIC prefers a first-order chain to one that also remembers the state before."""
    if len(states) < 4:  # nothing left to thin
        return True
    triples = np.bincount(4 * states[:-2] + 2 * states[1:-1] + states[2:], minlength=8)
    seen = triples.reshape(2, 2, 2).astype(float)
    through_middle = np.maximum(seen.sum(axis=(0, 2), keepdims=True), 1)
    expected = seen.sum(axis=2, keepdims=True) * seen.sum(axis=0, keepdims=True) / through_middle
    deviance = 2 * (special.xlogy(seen, seen) - special.xlogy(seen, expected)).sum()
    return bool(deviance < 2 * math.log(len(states) - 2))


def _switching_probabilities(states: Array, q: float) -> tuple[float, float]:
    """P(above → below) and P(below → above)."""
    stay_above, fall, rise, stay_below = np.bincount(2 * states[:-1] + states[1:], minlength=4)
    if not (fall and rise):
        raise ValueError(
            f"draws do not cross their q={q} quantile in both directions, so no run length "
            "follows. Discard the burn-in, run for longer, or choose a q nearer 0.5."
        )
    if not (stay_above or stay_below):
        raise ValueError(
            f"draws alternate about their q={q} quantile, so the chain never forgets its start. "
            "Use a sampler that is not periodic."
        )
    return float(fall / (stay_above + fall)), float(rise / (rise + stay_below))
