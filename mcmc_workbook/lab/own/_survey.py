"""A pilot run that finds where an unknown density lies, how wide it is and how it leans.

After the climb that `sample` makes, it takes slice-sampling steps (Neal, 2003), which find their
own size. It adapts as it goes, and none of its points is kept as a draw.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mcmc_core._util import checks
from mcmc_core._util.types import Array, LogDensity
from mcmc_core._util.warning import warn
from mcmc_core.samplers.climb import FARTHEST, Probe, climb, no_top, triangular
from mcmc_core.samplers.density import Density

MOST_ROUNDS = 15
SETTLED = 2.0  # a round may change a width by this factor


@dataclass(frozen=True, eq=False)
class Survey:
    centre: Array
    root: Array  # lower triangular; root @ root.T is roughly the covariance
    points: Array  # (point, dim), the last round


def probe_of(log_density: LogDensity, scalar: bool) -> Probe:
    """If a chain does meet a point where the arithmetic breaks down, its sampler reports it."""
    return Density((lambda point: log_density(point.item())) if scalar else log_density)


def survey(probe: Probe, start: Array, names: Sequence[str], rng: np.random.Generator) -> Survey:
    sweeps = 40 + 10 * len(start)
    summit = climb(probe, start, np.where(start == 0, 1, np.abs(start)), names, rng)
    found = Survey(summit.point, triangular(summit.root), summit.point[None])
    with np.errstate(all="ignore"):
        for _ in range(MOST_ROUNDS):
            before, found = found, _round(probe, found, sweeps, rng)
            change = np.linalg.svd(np.linalg.solve(before.root, found.root), compute_uv=False)
            if change.min() > 1 / SETTLED and change.max() < SETTLED:
                break
        else:
            warn(
                "The pilot run did not settle. The density may be improper, or have very long "
                "tails or a narrow curved ridge: check the priors, or change variables."
            )
        return _round(probe, found, 5 * sweeps, rng)


def scattered(probe: Probe, found: Survey, offsets: Array) -> Array:
    """Points at these offsets, in standard deviations, each drawn in until it is in the support."""
    points = []
    anchors = found.points[np.linspace(0, len(found.points) - 1, len(offsets)).astype(int)]
    with np.errstate(all="ignore"):
        for anchor, aim in zip(anchors, found.centre + offsets @ found.root.T, strict=True):
            nearer = (anchor + (aim - anchor) / 2**halvings for halvings in range(30))
            points.append(next((point for point in nearer if probe(point) > -math.inf), anchor))
    return np.array(points)


def _round(probe: Probe, found: Survey, sweeps: int, rng: np.random.Generator) -> Survey:
    x, visited = found.points[-1], []
    height, directions = probe(x), list(3 * found.root.T)
    for _ in range(sweeps):
        for direction in directions:
            x, height = _slice_step(probe, x, height, direction, rng)
        visited.append(x)
    points = np.array(visited[sweeps // 4 :])
    centre = np.median(points, axis=0)
    whitened = np.linalg.solve(found.root, (points - centre).T)
    # Far points are drawn in, so that a long tail does not set the width.
    reach = 3 * np.quantile(np.abs(whitened), 0.68, axis=1, keepdims=True)
    if not reach.all():
        raise ValueError(
            f"log_density leaves no room to move from {checks.brief(x)}. Every parameter must "
            "be continuous, and free to change while the others stay as they are."
        )
    covariance = np.atleast_2d(np.cov(np.clip(whitened / reach, -1, 1))) + 1e-12 * np.eye(len(x))
    return Survey(centre, found.root @ (reach * np.linalg.cholesky(covariance)), points)


def _slice_step(
    probe: Probe, x: Array, height: float, direction: Array, rng: np.random.Generator
) -> tuple[Array, float]:
    level, ends = height - rng.standard_exponential(), []
    for end in (-0.5 - rng.random(), 0.5 + rng.random()):
        while probe(far := x + end * direction) >= level:
            end *= 2
            if not np.abs(far).max() < FARTHEST:
                raise no_top(f"by {checks.brief(far)}", rising=False)
        ends.append(end)
    for _ in range(2000):  # enough to halve any interval to nothing
        t = ends[0] + rng.random() * (ends[1] - ends[0])
        if (value := probe(y := x + t * direction)) >= level:
            return y, value
        ends[t > 0] = t
    return x, height
