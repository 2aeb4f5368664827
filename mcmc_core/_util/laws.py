"""A few laws in NumPy alone, which answer as SciPy's frozen distributions do and draw the same.

    stats.norm(0, 2).pdf(x)          laws.Normal(0, 2).pdf(x)
    stats.t.logpdf(x, 4, scale=s)    laws.StudentT(4, scale=s).logpdf(x)
    stats.expon()                    laws.Gamma(1)
    stats.binom.pmf(k, n, p)         laws.Binomial(n, p).pmf(k)

Parameters are SciPy's, in its order. They broadcast, and are not checked. `law.scipy` is SciPy's
own object, made on first use, and it answers for the rest, such as `expect` and `entropy`. To add
a law, subclass `Continuous` or `Discrete` beside its user. Notebooks use `mcmc_core.models`.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np

from . import special
from .special import quietly
from .types import Seed, Size

MOST_DF = 1e8  # beyond this, rounding would cost more than the change in the law
LEFT_TO_SCIPY = "a args b dist entropy expect kwds logcdf logsf moment random_state stats".split()  # noqa: SIM905


class Twin:
    """A subclass gives SciPy's `name`, and `_draw`, `_cdf`, `_ppf` and `_moments` at unit scale."""

    name: str
    ends: tuple[Any, Any] = (-math.inf, math.inf)

    def __init__(self, *shapes: Any, loc: Any = 0, scale: Any = 1) -> None:
        self.shapes, self.loc, self.scale = shapes, loc, scale

    @cached_property
    def scipy(self) -> Any:
        from scipy import stats

        placed = {"loc": self.loc, "scale": self.scale} if isinstance(self, Continuous) else {}
        return getattr(stats, self.name)(*self.shapes, **placed)

    def __getattr__(self, attribute: str) -> Any:
        try:
            if attribute in LEFT_TO_SCIPY:
                return getattr(self.scipy, attribute)
        except ImportError:
            raise AttributeError(f"{attribute!r} needs SciPy, which is not installed") from None
        raise AttributeError(f"The law {self.name} has no attribute {attribute!r}")

    def _standard(self, x: Any) -> Any:
        return (np.asarray(x, dtype=float) - self.loc) / self.scale

    def rvs(self, size: Size = None, random_state: Seed = None) -> Any:
        rng: Any = np.random if random_state is None else random_state
        rng = np.random.RandomState(rng) if isinstance(rng, int | np.integer) else rng
        size = (
            np.broadcast(self.loc, self.scale, *self.shapes).shape or None if size is None else size
        )
        return self._draw(rng, size, *self.shapes) * self.scale + self.loc

    @quietly
    def cdf(self, x: Any) -> Any:
        return self._cdf(np.clip(self._standard(x), *self.ends), *self.shapes)

    @quietly
    def sf(self, x: Any) -> Any:
        return self._sf(np.clip(self._standard(x), *self.ends), *self.shapes)

    @quietly
    def ppf(self, q: Any) -> Any:
        q = np.where(np.less(q, 0) | np.greater(q, 1), math.nan, q)
        return self._ppf(q, *self.shapes) * self.scale + self.loc

    @quietly
    def isf(self, q: Any) -> Any:
        return self._isf(np.asarray(q, dtype=float), *self.shapes) * self.scale + self.loc

    def interval(self, confidence: Any) -> tuple[Any, Any]:
        return self.ppf(np.subtract(1, confidence) / 2), self.ppf(np.add(1, confidence) / 2)

    def support(self) -> tuple[Any, Any]:
        return self.ends[0] * self.scale + self.loc, self.ends[1] * self.scale + self.loc

    def median(self) -> Any:
        return self.ppf(0.5)

    def mean(self) -> Any:
        return np.float64(self._moments(*self.shapes)[0] * self.scale + self.loc)

    def var(self) -> Any:
        return np.float64(self._moments(*self.shapes)[1] * self.scale**2)

    def std(self) -> Any:
        return np.sqrt(self.var())


class Continuous(Twin):
    """A subclass adds `_logpdf`, and `_sf` and `_isf` unless it is symmetric about 0."""

    @quietly
    def logpdf(self, x: Any) -> Any:
        z = self._standard(x)
        outside = (z < self.ends[0]) | (z > self.ends[1]) | np.isinf(z)
        return np.where(outside, -math.inf, self._logpdf(z, *self.shapes) - np.log(self.scale))[()]

    def pdf(self, x: Any) -> Any:
        return np.exp(self.logpdf(x))

    def _sf(self, z: Any, *shapes: Any) -> Any:
        return self._cdf(-z, *shapes)

    def _isf(self, q: Any, *shapes: Any) -> Any:
        return -self._ppf(q, *shapes)


class Discrete(Twin):
    """A law on the integers. A subclass adds `_logpmf`; quantiles need numbers for parameters."""

    @quietly
    def logpmf(self, k: Any) -> Any:
        k = np.asarray(k, dtype=float)
        outside = (k < self.ends[0]) | (k > self.ends[1]) | (k % 1 != 0)
        return np.where(outside, -math.inf, self._logpmf(k, *self.shapes))[()]

    def pmf(self, k: Any) -> Any:
        return np.exp(self.logpmf(k))

    @cached_property
    def _cumulative(self) -> Any:
        last = min(self.ends[1], self.mean() + 40 * self.std() + 40)
        sums = np.cumsum(self.pmf(np.arange(self.ends[0], last + 1)))
        return np.append(0, sums / sums[-1])

    def cdf(self, x: Any) -> Any:
        places = np.arange(len(self._cumulative)) + self.ends[0] - 1
        return np.interp(np.floor(x), places, self._cumulative)

    def sf(self, x: Any) -> Any:
        return 1 - self.cdf(x)

    def _ppf(self, q: Any, *_: Any) -> Any:
        found = np.searchsorted(self._cumulative, q * (1 - 1e-14)) + self.ends[0] - 1.0
        return np.where(q < 1, found, q * self.ends[1])

    def _isf(self, q: Any, *_: Any) -> Any:
        return self._ppf(1 - q)


class Normal(Continuous):
    name = "norm"
    _cdf, _ppf = staticmethod(special.ndtr), staticmethod(special.ndtri)
    _logpdf = staticmethod(lambda z: -(z**2) / 2 - math.log(math.sqrt(2 * math.pi)))
    _draw = staticmethod(lambda rng, size: rng.standard_normal(size))
    _moments = staticmethod(lambda: (0, 1))

    def __init__(self, loc: Any = 0, scale: Any = 1) -> None:
        super().__init__(loc=loc, scale=scale)


class StudentT(Continuous):
    name = "t"
    _cdf = staticmethod(lambda z, df: special.stdtr(np.minimum(df, MOST_DF), z))
    _ppf = staticmethod(lambda q, df: special.stdtrit(np.minimum(df, MOST_DF), q))
    _draw = staticmethod(lambda rng, size, df: rng.standard_t(df, size))

    def __init__(self, df: Any, loc: Any = 0, scale: Any = 1) -> None:
        super().__init__(df, loc=loc, scale=scale)

    def _logpdf(self, z: Any, df: Any) -> Any:
        df = np.minimum(df, MOST_DF)
        return -(df + 1) / 2 * np.log1p(z * z / df) - np.log(df) / 2 - special.betaln(df / 2, 0.5)

    def _moments(self, df: float) -> tuple[float, float]:
        return 0 if df > 1 else math.inf, df / (
            df - 2
        ) if df > 2 else math.inf if df > 1 else math.nan


class Cauchy(Continuous):
    name = "cauchy"
    _logpdf = staticmethod(lambda z: -2 * np.log(np.hypot(1, z)) - math.log(math.pi))
    _cdf = staticmethod(lambda z: np.arctan2(1, -z) / math.pi)
    _ppf = staticmethod(lambda q: np.sign(q - 0.5) / np.tan(math.pi * np.minimum(q, 1 - q)))
    _draw = staticmethod(lambda rng, size: Cauchy._ppf(rng.uniform(size=size)))
    _moments = staticmethod(lambda: (math.nan, math.nan))


class Logistic(Continuous):
    name = "logistic"
    _cdf, _ppf = staticmethod(special.expit), staticmethod(special.logit)
    _logpdf = staticmethod(lambda z: special.log_expit(z) + special.log_expit(-z))
    _draw = staticmethod(lambda rng, size: rng.logistic(size=size))
    _moments = staticmethod(lambda: (0, math.pi**2 / 3))


class Uniform(Continuous):
    name, ends = "uniform", (0.0, 1.0)
    _cdf = _ppf = staticmethod(lambda z: z)
    _sf = staticmethod(lambda z: 1 - z)
    _isf = staticmethod(lambda q: 1 - q)
    _logpdf = staticmethod(lambda z: 0 * z)
    _draw = staticmethod(lambda rng, size: rng.uniform(size=size))
    _moments = staticmethod(lambda: (1 / 2, 1 / 12))


class Gamma(Continuous):
    name, ends = "gamma", (0.0, math.inf)
    _logpdf = staticmethod(lambda z, a: special.xlogy(a - 1, z) - z - special.gammaln(a))
    _cdf = staticmethod(lambda z, a: special.gammainc(a, z))
    _sf = staticmethod(lambda z, a: special.gammaincc(a, z))
    _ppf = staticmethod(lambda q, a: special.gammaincinv(a, q))
    _isf = staticmethod(lambda q, a: special.gammaincinv(a, 1 - q, q))
    _draw = staticmethod(lambda rng, size, a: rng.standard_gamma(a, size))
    _moments = staticmethod(lambda a: (a, a))


class Beta(Continuous):
    name, ends = "beta", (0.0, 1.0)
    _cdf = staticmethod(lambda z, a, b: special.betainc(a, b, z))
    _sf = staticmethod(lambda z, a, b: special.betainc(b, a, 1 - z, z))
    _ppf = staticmethod(lambda q, a, b: special.betaincinv(a, b, q))
    _isf = staticmethod(lambda q, a, b: 1 - special.betaincinv(b, a, q))
    _draw = staticmethod(lambda rng, size, a, b: rng.beta(a, b, size))
    _moments = staticmethod(lambda a, b: (a / (a + b), a * b / ((a + b) ** 2 * (a + b + 1))))

    def _logpdf(self, z: Any, a: Any, b: Any) -> Any:
        return special.xlog1py(b - 1, -z) + special.xlogy(a - 1, z) - special.betaln(a, b)


class Poisson(Discrete):
    name, ends = "poisson", (0, math.inf)
    _logpmf = staticmethod(lambda k, mu: special.xlogy(k, mu) - special.gammaln(k + 1) - mu)
    _draw = staticmethod(lambda rng, size, mu: rng.poisson(mu, size))
    _moments = staticmethod(lambda mu: (mu, mu))


class Geometric(Discrete):
    name, ends = "geom", (1, math.inf)
    _logpmf = staticmethod(lambda k, p: special.xlog1py(k - 1, -p) + np.log(p))
    _draw = staticmethod(lambda rng, size, p: rng.geometric(p, size))
    _moments = staticmethod(lambda p: (1 / p, (1 - p) / p**2))


class Binomial(Discrete):
    name = "binom"
    _draw = staticmethod(lambda rng, size, n, p: rng.binomial(n, p, size))
    _moments = staticmethod(lambda n, p: (n * p, n * p * (1 - p)))

    def __init__(self, n: Any, p: Any) -> None:
        super().__init__(n, p)
        self.ends = (0, n)

    def _logpmf(self, k: Any, n: Any, p: Any) -> Any:
        log_ways = -np.log(n + 1) - special.betaln(k + 1, n - k + 1)
        return log_ways + special.xlogy(k, p) + special.xlog1py(n - k, np.negative(p))
