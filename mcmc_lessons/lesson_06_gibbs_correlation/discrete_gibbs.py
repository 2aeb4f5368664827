"""Two small Gibbs samplers whose law is known after every sweep.

Start either with arrays in place of numbers, and it runs one independent chain for each entry.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from mcmc_core._util import checks, special
from mcmc_core._util.types import Array, Law, Point
from mcmc_core.samplers.gibbs import Conditional, State

from ..shared.laws import Categorical

MOST_TRIALS = 1000


@dataclass(frozen=True)
class BetaBinomial:
    """x ~ Binomial(n, y) and y ~ Beta(a, b). A sweep draws x and then y."""

    n: int
    a: float
    b: float

    @property
    def conditionals(self) -> dict[str, Conditional]:
        n, a, b = self.n, self.a, self.b

        def draw_x(state: State, rng: Generator) -> Point:
            return rng.binomial(n, state["y"])

        def draw_y(state: State, rng: Generator) -> Point:
            return rng.beta(a + state["x"], b + n - state["x"])

        return {"x": draw_x, "y": draw_y}

    @cached_property
    def marginal(self) -> Law:
        """The exact law of x, as a SciPy distribution."""
        from scipy import stats

        return stats.betabinom(self.n, self.a, self.b)

    @cached_property
    def exact(self) -> Law:
        """The same law, in NumPy alone."""
        return Categorical(self._pmf(self.a, self.b))

    def _pmf(self, a: Point, b: Point) -> Array:
        """P(x = 0) … P(x = n) when y is Beta(a, b)."""
        x, n = np.arange(self.n + 1), self.n
        logs = special.betaln(a + x, b + n - x) - special.betaln(x + 1, n - x + 1)
        return np.exp(logs - special.betaln(a, b)) / (n + 1)

    def rao_blackwell(self, y: ArrayLike) -> Array:
        """Estimate P(x = 0) … P(x = n) by averaging P(x | y) over draws of y."""
        chances = _probabilities("y", y).reshape(-1, 1)
        x = np.arange(self.n + 1)
        log_ways = -np.log(self.n + 1) - special.betaln(x + 1, self.n - x + 1)
        total = np.zeros(self.n + 1)
        for part in np.array_split(chances, 1 + chances.size * self.n // 500_000):
            # A chance of exactly 0 or 1 would give 0 × log 0.
            log_yes, log_no = np.log(np.maximum([part, 1 - part], 1e-300))
            total += np.exp(log_ways + x * log_yes + (self.n - x) * log_no).sum(axis=0)
        return total / len(chances)

    def after(self, sweeps: int, *, start_y: float) -> Array:
        """The exact P(x = 0) … P(x = n) after so many sweeps."""
        sweeps, x = checks.whole("sweeps", sweeps), np.arange(self.n + 1)
        first = self.rao_blackwell(_probabilities("start_y", start_y))
        kernel = self._pmf(self.a + x[:, None], self.b + self.n - x[:, None])
        return first @ np.linalg.matrix_power(kernel, sweeps - 1)


@lru_cache(maxsize=64)
def beta_binomial(n: int, a: float, b: float) -> BetaBinomial:
    """The model x ~ Binomial(n, y), y ~ Beta(a, b), with its conditionals and exact laws."""
    if checks.whole("n", n) > MOST_TRIALS:
        raise ValueError(f"n={n}: give a whole number from 1 to {MOST_TRIALS:,}.")
    return BetaBinomial(int(n), checks.positive("a", a), checks.positive("b", b))


@dataclass(frozen=True)
class BinaryPair:
    """x and y are each 0 or 1, and agree with probability p. A sweep draws y and then x."""

    p: float

    @property
    def conditionals(self) -> dict[str, Conditional]:
        def noisy_copy(other: Point, rng: Generator) -> Point:
            disagree = rng.random(getattr(other, "shape", None)) >= self.p
            return abs(other - disagree)

        return {
            "y": lambda state, rng: noisy_copy(state["x"], rng),
            "x": lambda state, rng: noisy_copy(state["y"], rng),
        }

    def after(self, sweeps: ArrayLike, *, start_x: float) -> Array:
        """The exact P(x = 1) after so many sweeps, for one number of them or an array."""
        times = checks.finite_array("sweeps", sweeps)
        if np.any((times < 0) | (times % 1 != 0)):
            raise ValueError(f"sweeps={checks.brief(sweeps)}: give whole numbers, 0 or more.")
        return 0.5 + (_probabilities("start_x", start_x) - 0.5) * ((2 * self.p - 1) ** 2) ** times


def binary_pair(p: float) -> BinaryPair:
    """Two bits that agree with probability p, with their conditionals and exact laws."""
    return BinaryPair(float(_probabilities("p", checks.number("p", p))))


def _probabilities(name: str, value: ArrayLike) -> Array:
    array = checks.finite_array(name, value)
    if array.min() < 0 or array.max() > 1:
        raise ValueError(f"{name}={checks.brief(value)}: keep it from 0 to 1.")
    return array
