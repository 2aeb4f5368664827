"""Plain Monte Carlo: averages of independent draws, with or without importance weights."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._util import checks
from .._util.stochastic import choose
from .._util.streams import blocks, streams
from .._util.types import Array, Law, LogDensity, Point, Seed
from .._util.warning import warn
from ..diagnostics.draws import Draws
from .frozen import Frozen

FEWEST_EFFECTIVE = 10  # with fewer draws that count, a standard error means little


@dataclass(frozen=True, repr=False, eq=False)
class Estimate:
    """An estimate and its standard error: two numbers, or two arrays for a running estimate."""

    value: Any
    standard_error: Any

    def __repr__(self) -> str:
        value, error = np.ravel(self.value)[-1], np.ravel(self.standard_error)[-1]
        running = f", after {len(self.value)} draws" if np.ndim(self.value) else ""
        return f"Estimate({value:.5g} ± {error:.2g}{running})"


def estimate_mean(values: ArrayLike) -> Estimate:
    """The mean of independent `values`, and s/√n. For a chain, whose draws are not, use `mcse`."""
    values = _flat("values", values)
    n = len(values)
    sd = values.std(ddof=1) if n > 1 else math.nan
    return Estimate(float(values.mean()), float(sd / math.sqrt(n)))


def running_estimate(values: ArrayLike) -> Estimate:
    """`estimate_mean` of the first 1, 2, …, n `values`. The first standard error is NaN."""
    values = _flat("values", values)
    n = np.arange(1, len(values) + 1)
    means = values[0] + np.cumsum(values - values[0]) / n
    # Welford's sum of squares, which loses nothing when the mean dwarfs the spread.
    squares = np.cumsum((values[1:] - means[:-1]) ** 2 * (n[:-1] / n[1:]))
    return Estimate(means, np.append(math.nan, np.sqrt(squares / n[:-1] / n[1:])))


@dataclass(frozen=True, repr=False, eq=False)
class WeightedDraws:
    """Draws from a proposal q, each with log w = log f − log q, where f is the target."""

    draws: Array
    log_weights: Array

    @property
    def weights(self) -> Array:
        """Scaled to sum to 1, which cancels the unknown constant in f."""
        weights = np.exp(self.log_weights - self.log_weights.max())
        return weights / weights.sum()

    def by_chain(self) -> Draws:
        """The draws as `summary` reads them, shaped (chain, draw, ...)."""
        return Draws({"x": self.draws[None]}, weights=self.weights[None])

    @property
    def ess(self) -> float:
        """Kish's effective size: n if the weights are equal, and 1 if one draw has them all."""
        return float(1 / np.sum(self.weights**2))

    @property
    def log_normaliser(self) -> Estimate:
        """The log of ∫f, estimated by the log of the mean weight."""
        largest = float(self.log_weights.max())
        mean = estimate_mean(np.exp(self.log_weights - largest))
        return Estimate(largest + math.log(mean.value), mean.standard_error / mean.value)

    def estimate(self, function: Callable[[Array], ArrayLike] = np.asarray) -> Estimate:
        """E function(X) under the target. `function` takes an array of draws, one to a row."""
        inside = self.log_weights > -math.inf
        weights, values = (
            self.weights[inside],
            _flat("function(draws)", function(self.draws[inside])),
        )
        if len(values) != len(weights):
            raise ValueError(f"function gave {len(values)} values: give one for each draw.")
        mean = weights @ values
        return Estimate(float(mean), float(np.linalg.norm(weights * (values - mean))))

    def resample(self, size: int, *, seed: Seed = None) -> Array:
        """Pick draws, with replacement, in proportion to their weights."""
        size = checks.run_length("size", size, width=self.draws[0].size)
        # Stream 0 made the draws, so the same seed may safely be given here.
        return self.draws[choose(self.weights, streams(seed, 2)[1].random(size))]

    def __repr__(self) -> str:
        return f"WeightedDraws(size={len(self.draws)}, ess={self.ess:.1f})"


def importance_sample(
    log_density: LogDensity, distribution: Law, *, size: int, seed: Seed = None
) -> WeightedDraws:
    """Take `size` draws from `distribution`, and weight them towards exp(`log_density`).

    Give a target such as models.normal(0, 2), or a frozen SciPy distribution. The result has
    `draws`, `weights`, `ess`, `estimate` and `resample`. See Robert and Casella (2004).
    """
    if not callable(log_density):
        raise ValueError(f"log_density={checks.brief(log_density)}: give a function.")
    with np.errstate(all="ignore"):
        sample = weigh(log_density, _draws_and_log_densities(distribution, size, seed))
    return _checked(sample)


def weigh(log_density: LogDensity, drawn: Iterable[tuple[Point, float]]) -> WeightedDraws:
    """Give a weight to each pair (draw from q, log q at that draw)."""
    points, log_weights = [], []
    for x, log_q in drawn:
        log_f = log_density(x)
        if not (isinstance(log_f, float) and log_f < math.inf):  # just an error check
            log_f = checks.log_density_value(log_f, at=x)
        points.append(x)
        log_weights.append(log_f - log_q if log_f > -math.inf else log_f)  # w = f / q
    return WeightedDraws(np.array(points), np.array(log_weights))


def _draws_and_log_densities(distribution: Law, size: int, seed: Seed) -> list[tuple[Point, float]]:
    source = Frozen(distribution)
    shape = source.point_shape()
    size = checks.run_length("size", size, width=math.prod(shape))
    (rng,) = streams(seed, 1)
    return [
        pair for drawn, used in blocks(size) for pair in source.block(rng, (drawn, *shape))[:used]
    ]


def _checked(sample: WeightedDraws) -> WeightedDraws:
    size, largest = len(sample.draws), sample.log_weights.max()
    if not math.isfinite(largest):
        raise ValueError(
            f"The largest of the {size:,} log weights is {largest}. Give a distribution that "
            "covers the target's support, or a larger size."
        )
    if sample.ess < min(FEWEST_EFFECTIVE, size / 2):
        warn(
            f"The weights leave about {sample.ess:.1f} effective draws of {size:,}, so estimates "
            "and their standard errors are unreliable. Move or widen the distribution.",
            stacklevel=4,
        )
    return sample


def _flat(name: str, value: object) -> Array:
    array = checks.finite_array(name, value)
    if array.ndim != 1:
        raise ValueError(f"{name} has shape {array.shape}: give one number for each draw.")
    return array
