"""A change in a Poisson rate, by Gibbs sampling.

    Y₁ … Yₖ ~ Poisson(θ),     θ ~ Gamma(a₁, b₁),   b₁ ~ Gamma(c₁, d₁)
    Yₖ₊₁ … Yₙ ~ Poisson(λ),   λ ~ Gamma(a₂, b₂),   b₂ ~ Gamma(c₂, d₂)

Every gamma has a shape and a rate. k is uniform on 1 … n − 1, and is the last time at the old rate.

With b integrated out, a rate has the prior θ^(a − 1) / (θ + d)^(a + c). At c = 0 its tail is 1/θ,
whose area is infinite; but one observation, even a zero, multiplies it by exp(−θ). Near 0 the area
is finite if a and d are above 0. So the posterior is proper for any counts, all zeros included,
provided that k = n is left out and d = 0 is refused.
"""

from math import log
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .._util import checks, special
from .._util.types import Array, Seed
from ..samplers.gibbs import Conditional, State, gibbs_sample
from ..samplers.gibbs_run import GibbsRun

MOST_COUNTS = 1_000_000
LARGEST_TOTAL = 10**12  # beyond this, rounding shows in the probabilities of k
TINY = 1e-300  # a gamma draw with a small shape can round to 0, which has no log

Pair = float | tuple[float, float]  # one value for both rates, or (for θ, for λ)


class RatePrior(NamedTuple):
    a: float
    c: float
    d: float


def changepoint_conditionals(
    counts: Array, first: RatePrior, second: RatePrior
) -> dict[str, Conditional]:
    """The five full conditionals. NumPy has no rate: Gamma(shape, rate) is Gamma(shape) / rate."""
    (a1, c1, d1), (a2, c2, d2) = first, second
    n, total = len(counts), float(counts.sum())
    sums = [0.0, *counts.cumsum().tolist()]  # sums[k] = Y₁ + … + Yₖ
    k_and_sum = np.array([np.arange(1, n), sums[1:n]]).T

    def draw_theta(state: State, rng: Generator) -> float:
        k = state["k"]
        return rng.standard_gamma(a1 + sums[k]) / (state["b1"] + k) + TINY

    def draw_lambda(state: State, rng: Generator) -> float:
        k = state["k"]
        return rng.standard_gamma(a2 + (total - sums[k])) / (state["b2"] + n - k) + TINY

    def draw_b1(state: State, rng: Generator) -> float:
        return rng.standard_gamma(a1 + c1) / (d1 + state["theta"])

    def draw_b2(state: State, rng: Generator) -> float:
        return rng.standard_gamma(a2 + c2) / (d2 + state["lambda"])

    def draw_k(state: State, rng: Generator) -> int:
        theta, lam = state["theta"], state["lambda"]
        # k(λ − θ) + (Y₁ + … + Yₖ) log(θ/λ), for every k at once
        log_weights = k_and_sum.dot((lam - theta, log(theta) - log(lam)))
        return 1 + draw_index(log_weights, rng)

    return {"theta": draw_theta, "lambda": draw_lambda, "b1": draw_b1, "b2": draw_b2, "k": draw_k}


def draw_index(log_weights: Array, rng: Generator) -> int:
    """An index with probability proportional to exp(log_weights), by the inverse CDF."""
    largest = log_weights[log_weights.argmax()]  # on a short array, much faster than max()
    cumulative = np.add.accumulate(np.exp(log_weights - largest))
    return int(cumulative.searchsorted((1 - rng.random()) * cumulative[-1]))


def changepoint_gibbs(
    counts: ArrayLike,
    *,
    steps: int,
    seed: Seed = None,
    a: Pair = 0.5,
    c: Pair = 0.0,
    d: Pair = 1.0,
    start_k: int | None = None,
    scan: str = "fixed",
    progress: bool = False,
) -> GibbsRun:
    """Gibbs sampling for one change in the rate of Poisson `counts`, over `steps` steps.

    It draws "k", "theta", "lambda", "b1" and "b2". The old rate, theta, ends with counts[k − 1].
    Each rate is Gamma(`a`, b), with b ~ Gamma(`c`, `d`), by shape and rate. Each of a, c and d is
    one number for both rates, or a pair. The chain begins at `start_k`, by default the split that
    fits best, with the rest of the state fitted to that split. `scan` is as in `gibbs_sample`. See
    Carlin, Gelfand and Smith (1992).
    """
    counts = checked_counts(counts)
    first, second = checked_priors(a, c, d)
    k = best_split(counts) if start_k is None else checks.whole("start_k", start_k)
    if k >= len(counts):
        raise ValueError(f"start_k={k}: give a whole number from 1 to {len(counts) - 1}.")
    theta = (first.a + counts[:k].sum()) / k
    lam = (second.a + counts[k:].sum()) / (len(counts) - k)
    b1, b2 = (first.a + first.c) / (first.d + theta), (second.a + second.c) / (second.d + lam)
    return gibbs_sample(
        changepoint_conditionals(counts, first, second),
        start={"theta": theta, "lambda": lam, "b1": b1, "b2": b2, "k": k},
        steps=steps,
        seed=seed,
        scan=scan,
        progress=progress,
    )


def best_split(counts: Array) -> int:
    """The k of greatest likelihood."""
    return 1 + int(split_fits(counts).argmax())


def split_fits(counts: Array) -> Array:
    """The log likelihood of k = 1 … n − 1, up to a constant, with each rate at its best value."""
    k, before = np.arange(1, len(counts)), counts.cumsum()[:-1]
    after = counts.sum() - before
    return special.xlogy(before, before / k) + special.xlogy(after, after / k[::-1])


def checked_counts(value: ArrayLike) -> Array:
    counts = checks.finite_array("counts", value)
    if counts.ndim != 1 or not 2 <= len(counts) <= MOST_COUNTS:
        raise ValueError(
            f"counts has shape {counts.shape}: give a flat list of 2 to {MOST_COUNTS:,} counts."
        )
    if (wrong := np.flatnonzero((counts < 0) | (counts != np.floor(counts)))).size:
        raise ValueError(f"counts[{wrong[0]}]={counts[wrong[0]]}: give whole numbers, 0 or more.")
    if counts.max() > LARGEST_TOTAL or counts.sum() > LARGEST_TOTAL:
        raise ValueError(
            f"counts={checks.brief(value)} add up to more than {LARGEST_TOTAL:.0e}, the limit. "
            "Use a shorter stretch of them."
        )
    return counts


def checked_priors(a: Pair, c: Pair, d: Pair) -> tuple[RatePrior, RatePrior]:
    first, second = map(RatePrior, _pair("a", a, 1e-9), _pair("c", c, 0), _pair("d", d, 1e-9))
    return first, second


def _pair(name: str, value: object, least: float) -> list[float]:
    pair = checks.finite_array(name, value)
    if pair.shape not in ((), (2,)) or pair.min() < least or pair.max() > 1e9:
        reason = " At 0 or below, the posterior can be improper." if pair.min() <= 0 < least else ""
        raise ValueError(
            f"{name}={checks.brief(value)}: give a number from {least:g} to 1e9, or one for "
            f"each of the two rates.{reason}"
        )
    return np.broadcast_to(pair, 2).tolist()
