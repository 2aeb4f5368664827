"""Special functions in NumPy alone, with the names and arguments of `scipy.special`.

Write `from mcmc_core._util import special` in place of `from scipy import special`. All broadcast,
give a number for numbers, and are silent at the edges of their domains. `find_root` and `minimise`
stand in for SciPy's `brentq` and `fminbound`. For nodes and weights, see `numpy.polynomial`.
The incomplete gamma and beta lose about a digit for each power of ten in their largest shape.
"""

import math
from collections.abc import Callable, Sequence
from functools import wraps
from itertools import count
from typing import Any

import numpy as np

EPSILON = 2.0**-52

# Wichura (1988), algorithm AS 241: numerator and denominator for the centre, tail and far tail.
_AS241 = (
    ((2509.0809287301227, 33430.57558358813, 67265.7709270087, 45921.95393154987,
      13731.69376550946, 1971.5909503065513, 133.14166789178438, 3.3871328727963665),
     (5226.495278852854, 28729.085735721943, 39307.89580009271, 21213.794301586597,
      5394.196021424751, 687.1870074920579, 42.31333070160091, 1.0)),
    ((0.0007745450142783414, 0.022723844989269184, 0.2417807251774506, 1.2704582524523684,
      3.6478483247632045, 5.769497221460691, 4.630337846156546, 1.4234371107496835),
     (1.0507500716444169e-09, 0.0005475938084995345, 0.015198666563616457, 0.14810397642748008,
      0.6897673349851, 1.6763848301838038, 2.053191626637759, 1.0)),
    ((2.0103343992922881e-07, 2.7115555687434876e-05, 0.0012426609473880784, 0.026532189526576124,
      0.29656057182850487, 1.7848265399172913, 5.463784911164114, 6.657904643501103),
     (2.0442631033899397e-15, 1.421511758316446e-07, 1.8463183175100548e-05, 0.0007868691311456133,
      0.014875361290850615, 0.1369298809227358, 0.599832206555888, 1.0)),
)  # fmt: skip


def quietly(function: Callable[..., Any]) -> Callable[..., Any]:
    """Let a function reach inf and NaN without a warning, as SciPy's do."""

    @wraps(function)
    def quiet(*arguments: Any, **options: Any) -> Any:
        with np.errstate(all="ignore"):
            return function(*arguments, **options)

    return quiet


def _each(function: Callable[[float], float], x: Any) -> Any:
    x = np.asarray(x, dtype=float)
    return np.fromiter(map(function, x.ravel().tolist()), float, x.size).reshape(x.shape)[()]


def horner(coefficients: Sequence[float], x: Any) -> Any:
    """np.polyval, but quick for a float too, and in place for an array."""
    total = 0.0
    for coefficient in coefficients:
        total *= x
        total += coefficient
    return total


def _piecewise(first: Any, if_so: Callable[..., Any], if_not: Callable[..., Any], *of: Any) -> Any:
    """Like np.where, but each function sees only its own elements, and a lone one as a float."""
    if np.size(first) == 1:
        value = (if_so if first else if_not)(*(np.asarray(x, float).item() for x in of))
        return np.full(np.shape(first), value)[()]
    result = np.empty(first.shape)
    for chosen, function in (first, if_so), (~first, if_not):
        if chosen.any():
            parts = (np.broadcast_to(x, first.shape)[chosen] if np.ndim(x) else x for x in of)
            result[chosen] = function(*parts)
    return result


def expit(x: Any) -> Any:
    if (x := np.asarray(x)).size <= 32:  # quicker, and rounds as SciPy does on any processor
        shares = [0.0 if v < -709.78 else 1.0 / (1.0 + math.exp(-v)) for v in x.ravel().tolist()]
        return np.array(shares).reshape(x.shape)[()]
    with np.errstate(over="ignore"):
        return 1 / (1 + np.exp(np.negative(x, dtype=float)))


def log_expit(x: Any) -> Any:
    return -np.logaddexp(0, np.negative(x))


@quietly
def logit(p: Any) -> Any:
    lean = 2 * np.subtract(p, 0.5)  # near a half, the odds would lose digits
    near = (lean >= -0.4) & (lean <= 0.3)
    return np.where(near, np.log1p(lean) - np.log1p(-lean), np.log(p / np.subtract(1, p)))[()]


@quietly
def xlogy(x: Any, y: Any) -> Any:
    return np.where(np.equal(x, 0), 0.0, x * np.log(y))[()]


@quietly
def xlog1py(x: Any, y: Any) -> Any:
    return np.where(np.equal(x, 0), 0.0, x * np.log1p(y))[()]


@quietly
def logsumexp(x: Any, axis: int | None = None) -> Any:
    top = np.nan_to_num(np.max(x, axis, keepdims=True), posinf=0, neginf=0)
    return np.log(np.exp(x - top).sum(axis)) + top.squeeze(axis)


def softmax(x: Any, axis: int | None = None) -> Any:
    weights = np.exp(x - np.max(x, axis, keepdims=True))
    return weights / weights.sum(axis, keepdims=True)


def gammaln(x: Any) -> Any:
    return _each(lambda v: math.inf if v > 1e305 or (v <= 0 and v % 1 == 0) else math.lgamma(v), x)


def betaln(a: Any, b: Any) -> Any:
    return gammaln(a) + gammaln(b) - gammaln(np.add(a, b))


def ndtr(z: Any) -> Any:
    x = np.multiply(z, -math.sqrt(0.5))
    if x.size < 500:
        return _each(math.erfc, x) / 2
    result, unsure = (x < 0).astype(float), ~((x < -6) | (x > 27.3))  # beyond, it is 1 or 0
    result[unsure] = _each(math.erfc, x[unsure]) / 2
    return result


@quietly
def log_ndtr(z: Any) -> Any:
    tail, square = ndtr(-np.abs(z)), np.square(z, dtype=float)
    series = horner([-945, 105, -15, 3, -1, 1], 1 / square)  # where the tail underflows
    far = np.log(series) - (square + np.log(2 * math.pi * square)) / 2
    return np.where(np.less(z, -37), far, np.where(np.less(z, 0), np.log(tail), np.log1p(-tail)))[
        ()
    ]


@quietly
def ndtri(p: Any) -> Any:
    def ratio(part: int, r: Any) -> Any:
        return horner(_AS241[part][0], r) / horner(_AS241[part][1], r)

    def tail(p: Any, q: Any) -> Any:
        r = np.sqrt(-np.log(np.minimum(p, 1 - p)))
        size = _piecewise(r <= 5, lambda r: ratio(1, r - 1.6), lambda r: ratio(2, r - 5), r)
        return np.copysign(np.where(r == math.inf, r, size), q)

    q = np.subtract(p, 0.5)
    return _piecewise(abs(q) <= 0.425, lambda _, q: q * ratio(0, 0.180625 - q * q), tail, p, q)


def _fraction(first: Any, term: Callable[[int], tuple[Any, Any]]) -> Any:
    """first + a₁/(b₁ + a₂/(b₂ + …)), where term(n) is (aₙ, bₙ), by Lentz's method."""
    value, c, d = first, first, 0.0
    for n in count(1):
        a, b = term(n)
        c, d = b + a / (c + 1e-300), 1 / (b + a * d + 1e-300)
        value = value * (c * d)
        if n % 8 == 0 and not np.count_nonzero(abs(c * d - 1) > 4 * EPSILON):
            return value


def _lower_gamma(a: Any, x: Any) -> Any:
    fraction = _fraction(a, lambda n: ((-a - n // 2 if n % 2 else n // 2) * x, a + n))
    return np.exp(a * np.log(x) - x - gammaln(a)) / fraction


def _upper_gamma(a: Any, x: Any) -> Any:
    fraction = _fraction(x + 1 - a, lambda n: (n * (a - n), x + 2 * n + 1 - a))
    return np.exp(a * np.log(x) - x - gammaln(a)) / fraction


@quietly
def gammainc(a: Any, x: Any) -> Any:
    x = np.minimum(x, 1e300)
    return _piecewise(x < np.add(a, 0.9), _lower_gamma, lambda *v: 1 - _upper_gamma(*v), a, x)


@quietly
def gammaincc(a: Any, x: Any) -> Any:
    x = np.minimum(x, 1e300)
    return _piecewise(x < np.add(a, 0.9), lambda *v: 1 - _lower_gamma(*v), _upper_gamma, a, x)


def _lower_beta(a: Any, b: Any, x: Any, y: Any) -> Any:
    def term(n: int) -> tuple[Any, float]:
        m = n // 2
        return (-(a + m) * (a + b + m) if n % 2 else m * (b - m)) / ((a + n - 1) * (a + n)) * x, 1

    return np.exp(a * np.log(x) + b * np.log(y) - betaln(a, b)) / (a * _fraction(1.0, term))


@quietly
def betainc(a: Any, b: Any, x: Any, rest: Any = None) -> Any:
    """Give `rest`, which is 1 − x, if you know it more accurately than that subtraction does."""
    y, low = np.subtract(1, x) if rest is None else rest, x < np.add(a, 0.9) / (np.add(a, b) + 1.8)
    return _piecewise(low, _lower_beta, lambda a, b, x, y: 1 - _lower_beta(b, a, y, x), a, b, x, y)


def _invert(tail: Callable[[Any], Any], log_slope: Callable[[Any], Any], p: Any, u: Any) -> Any:
    """Solve tail(u) = p by Newton's method on log tail, which must be concave and increasing."""
    last = u
    for _ in range(200):
        log_tail = np.log(tail(u))
        step = (np.log(p) - log_tail) * np.exp(log_tail - log_slope(u))
        lost = log_tail == -math.inf  # the tail has underflowed: go halfway back
        step = np.where(lost, (last - u) / 2, np.clip(step, -1 - abs(u), 1 + abs(u))) * (p > 0)
        last, u = np.where(lost, last, u), u + step
        if not np.count_nonzero(abs(step) > 1e-9):
            break
    return np.where(p > 0, u, np.where(p == 0, -math.inf, math.nan))


@quietly
def gammaincinv(a: Any, p: Any, rest: Any = None) -> Any:
    """Give `rest`, which is 1 − p, to reach far into the upper tail."""

    def lower(a: Any, p: Any, _: Any) -> Any:
        def log_slope(u: Any) -> Any:
            return a * u - np.exp(u) - gammaln(a)

        return _invert(lambda u: gammainc(a, np.exp(u)), log_slope, p, np.log(a))

    def upper(a: Any, _: Any, q: Any) -> Any:
        def log_slope(u: Any) -> Any:
            return -a * u - np.exp(-u) - gammaln(a)

        start = -np.log(a - np.log(q) + np.sqrt(-2 * a * np.log(q)))  # a bound on the quantile
        return -_invert(lambda u: gammaincc(a, np.exp(-u)), log_slope, q, start)

    q = np.subtract(1, p) if rest is None else rest
    return np.exp(_piecewise(np.add(p, np.zeros_like(a)) <= 0.5, lower, upper, a, p, q))


def _beta_log_odds(a: Any, b: Any, p: Any) -> Any:
    def lower(a: Any, b: Any, p: Any) -> Any:
        def log_slope(u: Any) -> Any:
            return a * log_expit(u) + b * log_expit(-u) - betaln(a, b)

        return _invert(lambda u: betainc(a, b, expit(u), expit(-u)), log_slope, p, np.log(a / b))

    low = np.add(p, 0 * np.add(a, b)) <= 0.5
    return _piecewise(low, lower, lambda a, b, p: -lower(b, a, 1 - p), a, b, p)


@quietly
def betaincinv(a: Any, b: Any, p: Any) -> Any:
    return expit(_beta_log_odds(a, b, p))


@quietly
def stdtr(df: Any, t: Any) -> Any:
    odds = np.square(t, dtype=float) / df
    tail = betainc(np.divide(df, 2), 0.5, 1 / (1 + odds), 1 / (1 + 1 / odds)) / 2
    return np.where(np.less(t, 0), tail, 1 - tail)[()]


@quietly
def stdtrit(df: Any, p: Any) -> Any:
    log_odds = _beta_log_odds(np.divide(df, 2), 0.5, 2 * np.minimum(p, np.subtract(1, p)))
    return np.copysign(np.sqrt(df) * np.exp(-log_odds / 2), np.subtract(p, 0.5))


def find_root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where `function` changes sign, by bisection, to the last digit."""
    if (negative := function(low) < 0) == (function(high) < 0):
        raise ValueError(f"The function has the same sign at {low} and at {high}.")
    while low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if (function(middle) < 0) == negative else (low, middle)
    return middle


def minimise(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function with one dip is least, by golden section, to 1e-9 of the interval."""
    share = (3 - math.sqrt(5)) / 2
    least = function(best := low + share * (high - low))
    for _ in range(44):  # `high` is the end that is farther from `best`, on whichever side
        if (value := function(trial := best + share * (high - best))) < least:
            low, best, least = best, trial, value
        else:
            low, high = trial, low
    return best
