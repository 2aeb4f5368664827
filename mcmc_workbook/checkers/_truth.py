"""One view of every kind of target, built from its exact draws."""

import sys
from contextlib import suppress
from typing import Any

import numpy as np

from mcmc_core._util import special
from mcmc_core._util.checks import brief
from mcmc_core._util.quadrature import GridLaw
from mcmc_core._util.types import Array, Law, Point

from ._student import count_calls, numbers
from .verdict import Fault

PILOT = 20_000
LEVELS = special.ndtr(np.linspace(-3, 3, 41))


class Truth:
    """A target whose points are rows of floats, whatever the student's functions take."""

    def __init__(self, target: Any, rng: np.random.Generator) -> None:
        try:
            self.shape = np.shape(target.rvs(size=3, random_state=rng))[1:]
        except (AttributeError, TypeError, ValueError):
            raise ValueError(
                f"target={brief(target)}: give a frozen SciPy distribution with valid parameters, "
                "such as scipy.stats.gamma(3), or a target from mcmc_core.models."
            ) from None
        self.target, self.dim = target, int(np.prod(self.shape))
        self.source = target if self.shape else _quick_to_draw(target, rng)
        self.pilot = self.draw(PILOT, rng)
        self.ordered = np.sort(self.pilot, axis=0).T
        self.whole = bool((self.pilot == np.round(self.pilot)).all())
        self.discrete = [len(np.unique(column)) < PILOT / 2 for column in self.ordered]
        self.binary = [len(np.unique(column)) == 2 for column in self.ordered]
        self.varying = [i for i, column in enumerate(self.ordered) if column[0] < column[-1]]
        self.scorers = [Scorer(column) for column in self.ordered]
        self.marginals: list[Law] = _marginals(target, self.dim) if self.shape else [target]
        self.centre = np.median(self.pilot, axis=0)
        self.scale = np.abs(self.pilot - self.centre).mean(axis=0)
        self.scale[self.scale == 0] = 1

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        return np.asarray(self.source.rvs(size=size, random_state=rng), float).reshape(size, -1)

    def point(self, row: Array) -> Point:
        """A row as the student sees it: a new number or array, of integers for a count."""
        if self.shape:
            return row.reshape(self.shape).astype(int if self.whole else float)
        return int(row[0]) if self.whole else float(row[0])

    def name(self, i: int) -> str:
        return f"x[{i}]" if self.shape else "x"

    def scores(self, rows: Array) -> Array:
        """Each coordinate on the scale of a standard normal, and bounded, whatever its tails."""
        return np.stack([score(rows[..., i]) for i, score in enumerate(self.scorers)], axis=-1)

    def log_density(self, rows: Array) -> Array | None:
        """Up to a constant, or None for a target that offers only draws."""
        for method in ("log_density", "logpdf", "logpmf"):
            if function := getattr(self.target, method, None):
                if method != "log_density" and not self.shape:
                    return np.asarray(function(rows[:, 0]))
                return np.array([_or_impossible(function, self.point(row)) for row in rows])
        return None

    def log_f(self, rows: Array) -> Array:
        """The same, for a target that is known to have a density."""
        return np.asarray(self.log_density(rows), dtype=float)

    def impossible(self, rows: Array) -> Array | None:
        """A row that the target cannot produce, if one is found."""
        outside = (rows != np.round(rows)).any(axis=1) & self.whole & all(self.discrete)
        off_grid = np.zeros(len(rows), dtype=bool)  # a grid may stop short of the support's end
        for column, law in zip(rows.T, self.marginals, strict=True):
            if hasattr(law, "support"):
                low, high = law.support()
                found = off_grid if isinstance(getattr(law, "_law", law), GridLaw) else outside
                found |= (column < low) | (column > high)
        if not outside.any():
            rows = np.concatenate([rows[off_grid][:50], rows[:: max(1, len(rows) // 200)]])
            theirs, ours = self.log_density(rows), self.log_density(self.pilot[:200])
            if theirs is None or ours is None or np.isneginf(ours).any():
                return None
            outside = np.isneginf(theirs)
        return rows[outside.argmax()] if outside.any() else None


def checked_rows(value: Any, truth: Truth) -> Array:
    """A student's draws, shaped (draw, dim)."""
    array = numbers(value, "an array or a list of draws")
    if array.shape == (0,):
        return array.reshape(0, truth.dim)
    if array.ndim == 0 or array.shape[1:] not in (truth.shape, truth.shape or (1,)):
        wanted = str(("draws", *truth.shape)).replace("'", "")
        advice = " Transpose them with `.T`." if array.T.shape[1:] == truth.shape != () else ""
        raise Fault(f"Your draws have shape {array.shape}, and should have shape {wanted}.{advice}")
    if not np.isfinite(array).all():
        raise Fault(
            "Some of your draws are NaN or infinite. That usually comes from the log or square "
            "root of a negative number, a division by zero, or a chain that runs away."
        )
    return array.reshape(len(array), -1)


class Scorer:
    """An increasing map that takes a sample's values to about those of a standard normal."""

    def __init__(self, ordered: Array) -> None:
        self.knots = np.unique(ordered[(LEVELS * len(ordered)).astype(int)])
        below, up_to = (np.searchsorted(ordered, self.knots, side) for side in ("left", "right"))
        self.heights = special.ndtri((below + up_to) / (2 * len(ordered)))

    def __call__(self, values: Array) -> Array:
        return np.interp(values, self.knots, self.heights)


def _marginals(target: Any, dim: int) -> list[Any]:
    """Exact laws for the messages and the plot, with None where only draws are to be had."""
    stats = sys.modules.get("scipy.stats")  # if it is not loaded, the target is not SciPy's
    if stats and isinstance(target, type(stats.multivariate_normal(0))):
        sds = np.sqrt(np.diag(target.cov))
        return [stats.norm(m, sd) if sd else None for m, sd in zip(target.mean, sds, strict=True)]
    if stats and isinstance(target, type(stats.dirichlet([1, 1]))):
        return [stats.beta(a, target.alpha.sum() - a) for a in target.alpha]
    return list(getattr(target, "marginals", [None] * dim))


def _or_impossible(log_density: Any, point: Point) -> float:
    with suppress(ValueError):  # SciPy's Dirichlet refuses a point off the simplex
        return float(np.asarray(log_density(point)).item())
    return -np.inf


def _quick_to_draw(law: Law, rng: np.random.Generator) -> Law:
    """A SciPy law defined only by its density solves an equation for each draw: tabulate it."""
    stats = sys.modules.get("scipy.stats")
    if not (stats and isinstance(getattr(law, "dist", law), stats.rv_continuous)):
        return law
    few, more = (count_calls(lambda n=n: law.rvs(size=n, random_state=rng)) for n in (1, 3))  # type: ignore[misc]
    if few < 400 or more < 1.5 * few:
        return law
    knots = np.unique(law.ppf(special.expit(np.linspace(-12, 12, 17))))
    points = np.unique(np.linspace(knots[:-1], knots[1:], 1000))
    return GridLaw(points, law.pdf(points))
