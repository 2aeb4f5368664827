"""Adaptive rejection sampling (Gilks and Wild), for log-concave densities."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import inf, nan

import numpy as np
from numpy.typing import ArrayLike

from .._aliases import keep_old_paths
from .._util import checks
from .._util.streams import streams
from .._util.types import Array, LogDensity, Seed
from .envelopes import Slope, TangentEnvelope, checked_tangents, tangent_at
from .hull import Hull, Tangent, not_log_concave, rounding
from .rejection import RejectionRun, stopping_rule

MOST_MISSES = 1000  # in a row; each one normally halves the distance to the mode
FAR = 1e150  # the product of two smaller numbers cannot overflow


@dataclass(frozen=True, repr=False, eq=False)
class AdaptiveRun(RejectionRun):
    """`envelope` is the last one. `log_densities` is NaN where the squeeze made it needless."""

    hulls: tuple[Hull, ...]  # the first, and one more after each evaluation

    @property
    def evaluated(self) -> Array:
        """Whether each candidate cost a call of the log density, and so tightened the hull."""
        return ~np.isnan(self.log_densities)

    def envelope_after(self, candidates: int) -> TangentEnvelope:
        """The envelope once so many candidates have been judged: the next one comes from it."""
        candidates = checks.whole("candidates", candidates, least=0)
        return TangentEnvelope.of_hull(self.hulls[self.evaluated[:candidates].sum()])


def adaptive_loop(
    log_density: LogDensity[float], slope: Slope, hull: Hull, uniform: Callable[[], float]
) -> Iterator[tuple[float, float, float, float, bool, Hull]]:
    """Yield (x, uniform, log envelope, log density, decision, hull) for each candidate x."""
    misses = 0
    while misses < MOST_MISSES:
        x, log_envelope = hull.quantile(uniform())  # 1. take a point under the tangents
        u = 1 - uniform()
        if math.log(u) < hull.squeeze(x) - log_envelope:  # 2. under the chords, it must be a hit
            accept = True
            yield x, u, log_envelope, nan, accept, hull
        else:
            log_f = _evaluate(log_density, x)  # 3. otherwise ask the density
            accept = math.log(u) < log_f - log_envelope
            yield x, u, log_envelope, log_f, accept, hull
            hull = _tightened(hull, x, log_f, log_density, slope)  # 4. and add a tangent there
        misses = 0 if accept else misses + 1
    raise ValueError(
        f"log_density rejected {MOST_MISSES:,} candidates in a row near {x:g}: the density is "
        "narrower than floats can resolve there. Centre and rescale the variable."
    )


def adaptive_rejection(
    log_density: LogDensity[float],
    slope: Slope,
    points: ArrayLike,
    *,
    size: int | None = None,
    candidates: int | None = None,
    low: float = -inf,
    high: float = inf,
    seed: Seed = None,
) -> AdaptiveRun:
    """Independent draws from a log-concave density, under an envelope that learns as it goes.

    `slope` is the derivative of `log_density`, and the first tangents are at `points`. If they
    leave the mode unenclosed on a side with no bound, more are added. Give `size` or
    `candidates`, as to `rejection_sample`. `low` and `high` bound the support. The density is
    refused if any point looked at shows it not log-concave. See Gilks and Wild (1992).
    """
    wanted, allowed = stopping_rule(size, candidates)
    tangents = checked_tangents(log_density, slope, points, low, high)
    (rng,) = streams(seed, 1)
    rows: list[tuple[float, ...]] = []
    with np.errstate(all="ignore"):
        hulls, log_f = [_first_hull(log_density, slope, tangents, low, high)], nan
        for row in adaptive_loop(log_density, slope, hulls[0], rng.random):
            if not math.isnan(log_f):
                hulls.append(row[5])
            if wanted == 0 or len(rows) == allowed:  # one candidate late, to see the last hull
                break
            rows.append(row[:5])
            log_f, wanted = row[3], wanted - row[4]
        envelope = TangentEnvelope.of_hull(hulls[-1])
        _look_further(log_density, envelope)
    x, u, log_envelopes, log_densities, accepted = np.array(rows).T
    return AdaptiveRun(envelope, x, u, log_envelopes, log_densities, accepted > 0, tuple(hulls))


def adaptive_draw(
    log_density: LogDensity[float],
    slope: Slope,
    points: Sequence[float],
    rng: np.random.Generator,
    *,
    low: float = -inf,
    high: float = inf,
) -> float:
    """One draw and no record, for a Gibbs conditional. `points` are distinct, in the support."""
    tangents = [tangent_at(x, _evaluate(log_density, x), slope) for x in points]
    if not tangents or not all(low <= x <= high and log_f > -inf for x, log_f, _ in tangents):
        raise ValueError(f"points={checks.brief(points)}: choose points inside the support.")
    hull = _first_hull(log_density, slope, tangents, low, high)
    return next(row[0] for row in adaptive_loop(log_density, slope, hull, rng.random) if row[4])


def _evaluate(log_density: LogDensity[float], x: float) -> float:
    try:
        log_f = log_density(x)
    except OverflowError:  # far out, a concave function can only overflow downwards
        return -inf
    if not (isinstance(log_f, float) and log_f < inf):
        log_f = checks.log_density_value(log_f, at=x)
    return float(log_f) if log_f > -FAR else -inf


def _first_hull(
    log_density: LogDensity[float], slope: Slope, tangents: list[Tangent], low: float, high: float
) -> Hull:
    """Stride outwards on each unbounded side until the density falls, or ends."""
    ends = {-1: float(low), 1: float(high)}
    for side, outermost in ((-1, min), (1, max)):
        x, _, gradient = outermost(tangents)
        stride = max(1.0, 1e-9 * abs(x))
        while math.isinf(ends[side]) and side * gradient >= 0:
            x, stride = x + side * stride, 2 * stride
            if abs(x) > FAR:
                raise ValueError(
                    f"log_density is still not falling at {x:.0e}, so its area is infinite. "
                    "Check slope, or give the ends of the support as low and high."
                )
            if (log_f := _evaluate(log_density, x)) == -inf:
                ends[side] = x
            else:
                tangents.append(tangent_at(x, log_f, slope))
                gradient = tangents[-1][2]
    return Hull(tangents, ends[-1], ends[1])


def _tightened(
    hull: Hull, x: float, log_f: float, log_density: LogDensity[float], slope: Slope
) -> Hull:
    low, high = hull.low, hull.high
    # A log-concave support is an interval, so it ends before any point where the density is 0.
    while log_f == -inf:
        if hull.points[0] <= x <= hull.points[-1]:
            raise not_log_concave(hull.points[0], hull.points[-1])
        inner = hull.points[0] if x < hull.points[0] else hull.points[-1]
        low, high = (x, high) if x < inner else (low, x)
        x = inner if x == (x + inner) / 2 else (x + inner) / 2
        log_f = _evaluate(log_density, x)
    new = [] if x in hull.points else [tangent_at(x, log_f, slope)]
    return Hull(hull.tangents + new, low, high)


def _look_further(log_density: LogDensity[float], envelope: TangentEnvelope) -> None:
    """Candidates seldom land far out, so look there for a second mode or a heavy tail."""
    first, last = envelope.points[[0, -1]]
    distances = max(last - first, 1e-9 * abs(last)) * np.geomspace(0.1, 1000, 40)
    probes = np.concatenate([first - distances, last + distances])
    probes = probes[(envelope.edges[0] < probes) & (probes < envelope.edges[-1])]
    for x, log_height in zip(probes.tolist(), envelope.log_height(probes).tolist(), strict=True):
        if _evaluate(log_density, x) > log_height + 1e4 * rounding(log_height):
            raise not_log_concave(x, first if x < first else last)


keep_old_paths(__name__)
