"""A generator whose every draw can be set by hand, to find what a sampler does with each."""

import random
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, lru_cache, partialmethod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mcmc_core._util import laws, special
from mcmc_core._util.types import Array

from .._student import seed_globals
from ..verdict import Fault

EXTREME, NUDGE, MOST_CALLS, MOST_DRAWS = 8.0, 1e-5, 2000, 24
# The normal scores of some draws, by their places in the order drawn.
Forced = Mapping[int, float]
SCIPY_LAWS = ("norm", "uniform", "expon", "gamma", "beta", "chi2", "lognorm")


@cache
def _special() -> Any:
    """SciPy's functions, which a probe calls thousands of times, or else their slower twins."""
    try:
        from scipy import special as compiled
    except ImportError:
        return special
    return compiled


def ndtr(z: Any) -> Any:
    return _special().ndtr(z)


def _integers(z: Array, low: Any, high: Any = None, *, endpoint: bool = False) -> Array:
    low, high = (0, low) if high is None else (low, high)
    return (low + np.floor(ndtr(z) * (high + endpoint - low))).astype(int)


def _counts(law: Callable[..., laws.Discrete], z: Array, *parameters: Any) -> Array:
    def quantile(u: float, *own: float) -> int:
        return int(_frozen(law, *own).ppf(u))

    return np.vectorize(quantile, otypes=[int])(ndtr(z), *parameters)


@lru_cache(maxsize=256)
def _frozen(law: Callable[..., laws.Discrete], *parameters: float) -> laws.Discrete:
    return law(*parameters)  # which keeps its table of probabilities


# Each law as a monotone function of a standard normal score, with NumPy's names for its parameters.
LAWS: dict[str, Callable[..., Any]] = {
    "random": lambda z: ndtr(z),
    "uniform": lambda z, low=0.0, high=1.0: low + np.subtract(high, low) * ndtr(z),
    "standard_normal": lambda z: z,
    "normal": lambda z, loc=0.0, scale=1.0: loc + scale * z,
    "lognormal": lambda z, mean=0.0, sigma=1.0: np.exp(mean + sigma * z),
    "standard_exponential": lambda z: -_special().log_ndtr(z),
    "exponential": lambda z, scale=1.0: -_special().log_ndtr(z) * scale,
    "laplace": lambda z, loc=0.0, scale=1.0: loc - scale * np.sign(z) * np.log(2 * ndtr(-abs(z))),
    "standard_gamma": lambda z, shape: _special().gammaincinv(shape, ndtr(z)),
    "gamma": lambda z, shape, scale=1.0: _special().gammaincinv(shape, ndtr(z)) * scale,
    "chisquare": lambda z, df: 2 * _special().gammaincinv(np.divide(df, 2), ndtr(z)),
    "beta": lambda z, a, b: _special().betaincinv(a, b, ndtr(z)),
    "standard_t": lambda z, df: _special().stdtrit(df, ndtr(z)),
    "standard_cauchy": lambda z: _special().stdtrit(1, ndtr(z)),
    "logistic": lambda z, loc=0.0, scale=1.0: loc + scale * special.logit(ndtr(z)),
    "rayleigh": lambda z, scale=1.0: scale * np.sqrt(-2 * _special().log_ndtr(z)),
    "weibull": lambda z, a: (-_special().log_ndtr(z)) ** np.divide(1, a),
    "geometric": lambda z, p: (_special().log_ndtr(-z) // np.log1p(np.negative(p)) + 1).astype(int),
    "binomial": lambda z, n, p: _counts(laws.Binomial, z, n, p),
    "poisson": lambda z, lam=1.0: _counts(laws.Poisson, z, lam),
    "integers": _integers,
}


class Rigged(np.random.Generator):
    """Reads its draws from a list of normal scores. Laws that are not listed are drawn as usual."""

    def __init__(self, seed: int, forced: Forced) -> None:
        super().__init__(np.random.PCG64(seed))
        self._scores = _normal_scores(seed).copy()
        self._scores.put(list(forced), list(forced.values()), mode="wrap")
        self.laws: list[str] = []  # of each draw so far
        self.starts: list[int] = []  # the place of each call's first draw
        self.values: list[float] = []

    @property
    def probed(self) -> list[int]:
        """The places worth probing. Code that draws many numbers aims first, and decides last."""
        places = range(len(self.laws))
        return sorted({*places[: MOST_DRAWS // 2], *places[-MOST_DRAWS:]})

    def score(self, place: int) -> float:
        return float(self.scores(place))

    def scores(self, places: ArrayLike) -> Array:
        """The list repeats, for code that draws more numbers than it holds."""
        return self._scores.take(np.asarray(places, int), mode="wrap")

    def _draw(
        self, law: str, *given: Any, size: Any = None, dtype: Any = None, **named: Any
    ) -> Any:
        count = LAWS[law].__code__.co_argcount - 1
        given, size = given[:count], given[count] if len(given) > count else size
        shape = np.broadcast(0, *given, *named.values()).shape if size is None else size
        if len(self.starts) > MOST_CALLS:
            raise Fault("This loop does not end with these random numbers.")
        self.starts.append(len(self.laws))
        self.laws += [law] * int(np.prod(shape))
        z = self.scores(np.arange(self.starts[-1], len(self.laws))).reshape(shape)
        values = np.asarray(LAWS[law](z, *given, **named))
        self.values += values.ravel().tolist()
        return values.item() if size is None and not values.ndim else values


for _law in LAWS:
    setattr(Rigged, _law, partialmethod(Rigged._draw, _law))


@lru_cache(maxsize=64)
def _normal_scores(seed: int) -> Array:
    return np.random.default_rng([seed, 1]).standard_normal(1999)


@contextmanager
def _standing_in_for_globals(rng: Rigged) -> Iterator[None]:
    """Code copied from elsewhere mostly calls `np.random`, `random` or SciPy's `rvs`."""
    legacy = {law: getattr(rng, law) for law in [*LAWS, "choice", "multivariate_normal"]}
    legacy |= {
        "randint": legacy.pop("integers"),
        "random_sample": rng.random,
        "rand": lambda *shape: rng.random(shape or None),
        "randn": lambda *shape: rng.standard_normal(shape or None),
    }
    plain = {"random": rng.random, "uniform": rng.uniform}
    plain |= {"gauss": rng.normal, "normalvariate": rng.normal}
    swaps = [(vars(np.random), legacy), (vars(random), plain)]
    if stats := sys.modules.get("scipy.stats"):
        swaps += [(vars(getattr(stats, law)), {"_random_state": rng}) for law in SCIPY_LAWS]
    swaps += [(vars(np.random.mtrand), {"_rand": rng})]  # for a SciPy law that is frozen now
    saved = [(module, {name: module.get(name) for name in new}) for module, new in swaps]
    try:
        for module, new in swaps:
            module.update(new)
        yield
    finally:
        for module, old in saved:
            module.update(old)


class RiggedRun(NamedTuple):
    value: Array  # NaN if the student's code failed
    rng: Rigged


def rigged(
    action: Callable[[Rigged], Array], seed: int, forced: Forced, shape: tuple[int, ...] = (1,)
) -> RiggedRun:
    _special()  # so that SciPy does not load while np.random is replaced
    rng = Rigged(seed, forced)
    seed_globals(seed)
    with _standing_in_for_globals(rng):
        try:
            return RiggedRun(action(rng), rng)
        except Fault:
            return RiggedRun(np.full(shape, np.nan), rng)


def chance(happens: Callable[[float], bool], end: float) -> float:
    """The probability of an event that happens on one side of some score, the side of `end`."""
    inside, outside = end, -end
    for _ in range(28):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if happens(middle) else (inside, middle)
    return float(ndtr(-np.sign(end) * inside))


def agrees(chances: Array, predicted: Array, share: float = 0.75) -> bool:
    """Do the chances of acceptance follow a formula, leaving out those that both put at 1?"""
    ours = np.clip(predicted, 0, 1)
    telling = ~((chances == 1) & (ours > 1 - 2e-5)) & ~np.isnan(ours)
    theirs, ours = np.log(chances[telling]), np.log(ours[telling])
    return telling.sum() >= 4 and np.mean(np.abs(theirs - ours) < 2e-5 - 1e-3 * theirs) >= share
